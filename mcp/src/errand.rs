//! Slow host work, which the core hands out so that it need never wait.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, PoisonError};

use b5500_disk::DiskError;
use serde::{Deserialize, Serialize};

use crate::Input;

/// Errands are numbered in the order they are handed out, so a replay numbers them alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct ErrandId(pub(crate) u64);

/// What an errand is for, so that a driver can keep quick ones from queueing behind slow ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrandKind {
    /// Computing, such as a compilation.
    Computation,
    /// Hashing a password, which takes 19 MiB while it lasts.
    Password,
    /// Waiting for the host's disk.
    Barrier,
}

/// Work for the driver to do, on any thread.
pub struct Errand {
    id: ErrandId,
    kind: ErrandKind,
    work: Box<dyn FnOnce() -> bool + Send>,
}

impl Errand {
    /// An errand that does `work`, which gives a result for the ticket's holder and a verdict.
    pub(crate) fn new<T: Send + 'static>(
        id: ErrandId,
        kind: ErrandKind,
        work: impl FnOnce() -> (T, bool) + Send + 'static,
    ) -> (Errand, Ticket<T>) {
        let ticket = Ticket { id, result: Arc::default() };
        let slot = Arc::clone(&ticket.result);
        let work = Box::new(move || {
            // A user who keeps starting compilations and breaking them off must not build a backlog.
            if kind == ErrandKind::Computation && Arc::strong_count(&slot) == 1 {
                return false;
            }
            let (result, verdict) = work();
            *slot.lock().unwrap_or_else(PoisonError::into_inner) = Some(result);
            verdict
        });
        (Errand { id, kind, work }, ticket)
    }

    /// The errand's number.
    pub fn id(&self) -> ErrandId {
        self.id
    }

    /// What the errand is for.
    pub fn kind(&self) -> ErrandKind {
        self.kind
    }

    /// Does the work, and gives the input that reports it. A panic fails only this errand.
    pub fn run(self) -> Input {
        let verdict = catch_unwind(AssertUnwindSafe(self.work)).unwrap_or(false);
        Input::ErrandDone { id: self.id, verdict }
    }

    /// Does the work again in a replay, just before the recorded [`Input::ErrandDone`] is given.
    /// A password is not recorded, so for one the recorded verdict is all there is.
    pub fn repeat(self) {
        if self.kind != ErrandKind::Password {
            self.run();
        }
    }
}

/// A claim on the result of an errand.
pub struct Ticket<T> {
    id: ErrandId,
    result: Arc<Mutex<Option<T>>>,
}

impl<T> Ticket<T> {
    /// The number of the errand.
    pub fn id(&self) -> ErrandId {
        self.id
    }

    /// The result, or nothing if the errand panicked. Ask only when told that the errand is done:
    /// before that the answer would depend on the host's timing.
    pub fn redeem(self) -> Option<T> {
        self.result.lock().unwrap_or_else(PoisonError::into_inner).take()
    }
}

impl Ticket<Result<(), DiskError>> {
    /// Whether a barrier, which is done, found the disk safe.
    pub(crate) fn passed(self) -> Result<(), DiskError> {
        self.redeem().unwrap_or_else(|| Err(DiskError::Host("the host's disk failed".into())))
    }
}
