//! The threads that run errands, so that the event loop never waits for one.

use std::io;
use std::thread;

use b5500_mcp::{Errand, ErrandKind};
use crossbeam_channel::Sender;

use super::{Mailbox, Request};

/// Several, so that one long compilation does not hold up the others.
const COMPUTING_THREADS: usize = 4;
/// This bounds the memory and the processors that a crowd signing on can take.
const PASSWORD_THREADS: usize = 1;
/// The host syncs one file, so a second thread would only wait behind the first.
const BARRIER_THREADS: usize = 1;
/// At least what the main thread has, where local commands run the same errands.
const STACK_BYTES: usize = 64 << 20;

/// A queue for each kind of errand, so that no kind waits behind another.
pub(super) struct Workers {
    computations: Sender<Errand>,
    passwords: Sender<Errand>,
    barriers: Sender<Errand>,
}

impl Workers {
    pub(super) fn start(mailbox: &Mailbox) -> io::Result<Workers> {
        Ok(Workers {
            computations: pool("computation", COMPUTING_THREADS, mailbox)?,
            passwords: pool("password", PASSWORD_THREADS, mailbox)?,
            barriers: pool("barrier", BARRIER_THREADS, mailbox)?,
        })
    }

    pub(super) fn hand_out(&self, errand: Errand) {
        let queue = match errand.kind() {
            ErrandKind::Password => &self.passwords,
            ErrandKind::Barrier => &self.barriers,
            ErrandKind::Computation => &self.computations,
        };
        queue.send(errand).expect("workers last as long as their queue");
    }
}

fn pool(name: &str, threads: usize, mailbox: &Mailbox) -> io::Result<Sender<Errand>> {
    let (queue, errands) = crossbeam_channel::unbounded::<Errand>();
    for _ in 0..threads {
        let (errands, mailbox) = (errands.clone(), mailbox.clone());
        let work =
            move || errands.iter().for_each(|errand| mailbox.post(Request::Accept(errand.run())));
        thread::Builder::new().name(name.into()).stack_size(STACK_BYTES).spawn(work)?;
    }
    Ok(queue)
}
