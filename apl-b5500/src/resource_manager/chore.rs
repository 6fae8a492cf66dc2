//! The report's "functional concurrency": long work is done a little in each turn.
//!
//! While a user has a chore, nothing else is done for that user, so the chore sees a work area
//! that stands still. Other users go on as usual.

use b5500_mcp::Ticket;

use super::{CurrentUser, Wait};
use crate::fault::Fault;
use crate::refusal::Outcome;

/// Does some work within the user's budget, and gives its outcome once there is no more.
pub(crate) type Chore = Box<dyn FnMut(&mut CurrentUser) -> Option<Outcome>>;

impl CurrentUser<'_> {
    /// Has `work` called in this and later turns until it gives a result, which goes to `then`.
    pub fn undertake<T>(
        &mut self,
        mut work: impl FnMut(&mut CurrentUser) -> Option<T> + 'static,
        then: impl FnOnce(&mut CurrentUser, T) -> Outcome + 'static,
    ) {
        debug_assert!(self.register.chore.is_none(), "a user has one chore at a time");
        let mut then = Some(then);
        self.register.chore = Some(Box::new(move |user| {
            let result = work(user)?;
            then.take().map(|then| then(user, result))
        }));
    }

    /// Sleeps until the errand of `ticket` is done, and gives its result to `then`.
    pub fn await_errand<T: 'static>(
        &mut self,
        ticket: Ticket<T>,
        then: impl FnOnce(&mut CurrentUser, T) -> Outcome + 'static,
    ) {
        self.register.wait = Some(Wait::Errand(ticket.id()));
        let mut ticket = Some(ticket);
        let redeem = move |_: &mut CurrentUser| Some(ticket.take().and_then(Ticket::redeem));
        self.undertake(redeem, |user, result| then(user, result.ok_or(Fault::System)?));
    }

    /// Calls `then` once all that has been committed would survive a loss of power.
    pub fn await_disk(&mut self, then: impl FnOnce(&mut CurrentUser) -> Outcome + 'static) {
        let ticket = self.mcp.barrier();
        self.await_errand(ticket, |user, synced| {
            synced?;
            then(user)
        });
    }
}
