//! The deterministic core: inputs go in, slices of work are done, and outputs come out.

mod message;

use std::sync::Arc;
use std::time::Duration;

use b5500_disk::FileStore;

pub use message::{DeckId, DeckReport, Input, Output};

use crate::services::Party;
use crate::terminal::Terminals;
use crate::{Clock, Configuration, Demand, Errand, ErrandId, Installation, Services};

/// The work in one slice, which takes the host about a millisecond.
pub(crate) const SLICE: u64 = 100_000;

/// A B5500 installation without its host: the same inputs, given after the same numbers of slices,
/// always bring the same outputs.
///
/// A driver loops: it [accepts](System::accept) what has happened, [runs a
/// slice](System::run_slice), and carries out the [outputs](System::take_outputs) and
/// [errands](System::take_errands). When nothing [is ready](System::is_ready) it sleeps until
/// something happens or the [wake-up](System::wake_up) is due.
pub struct System {
    mcp: Services,
    terminals: Terminals,
    slices: u64,
    stopping: bool,
}

impl System {
    /// A system with no callers and no jobs. It touches the disk only when it needs to.
    pub fn new(
        configuration: Configuration,
        clock: Clock,
        disk: Arc<dyn FileStore>,
        installation: Installation,
    ) -> System {
        System {
            mcp: Services::new(configuration, clock, disk),
            terminals: Terminals::new(installation.subsystems),
            slices: 0,
            stopping: false,
        }
    }

    /// Takes note of something that has happened. This is quick: the work is done in slices.
    pub fn accept(&mut self, input: Input) {
        let mcp = &mut self.mcp;
        match input {
            Input::Clock(host) => mcp.clock.tick(host),
            Input::Line(station, event) => self.terminals.line_event(station, event, mcp),
            Input::Attach { station, account, command } => {
                self.terminals.attach_local(station, account, &command, mcp);
            }
            Input::ErrandDone { id, verdict } => self.errand_done(id, verdict),
            Input::Shutdown => {
                self.terminals.shut_down(mcp);
                self.stopping = true;
            }
            Input::Spo(_) => mcp.tell_operator("THE SPO IS NOT BUILT YET"),
            Input::Deck { id, .. } | Input::CancelDeck(id) => {
                mcp.report(id, DeckReport::Message("CONTROL CARDS ARE NOT BUILT YET".into()));
                mcp.report(id, DeckReport::Finished { success: false });
            }
        }
        self.settle();
    }

    fn errand_done(&mut self, id: ErrandId, verdict: bool) {
        if let Some(party) = self.mcp.errands_out.remove(&id) {
            self.terminals.errand_done(party, id, verdict, &mut self.mcp);
        }
    }

    fn settle(&mut self) {
        while let Some(party) = self.mcp.take_due_alarm() {
            if let Party::Terminal(station) = party {
                self.terminals.alarm(station, &mut self.mcp);
            }
        }
        self.terminals.take_back_released(&mut self.mcp);
        if self.stopping && !self.is_ready() && self.mcp.errands_out.is_empty() {
            self.stopping = false;
            self.mcp.outputs.push(Output::Stopped);
        }
    }

    /// Whether [`run_slice`](System::run_slice) has anything to do.
    pub fn is_ready(&self) -> bool {
        self.terminals.demand(&self.mcp) > Demand::Idle
    }

    /// Does about a millisecond of the most urgent work, and says whether more is ready. With
    /// nothing ready it does nothing, and counts no slice.
    pub fn run_slice(&mut self) -> bool {
        if self.is_ready() {
            let work = self.terminals.run(SLICE, &mut self.mcp);
            self.mcp.clock.charge(work);
            self.slices += 1;
            self.settle();
        }
        self.is_ready()
    }

    /// How many slices have been run. This is what a recording stamps each input with.
    pub fn slices(&self) -> u64 {
        self.slices
    }

    /// How long after the last [`Input::Clock`] the next is wanted, if nothing else happens.
    pub fn wake_up(&self) -> Option<Duration> {
        let due = self.mcp.next_alarm().into_iter().chain(self.terminals.wake_up()).min()?;
        Some(due.saturating_sub(self.mcp.clock.uptime()))
    }

    /// The outputs since this was last asked, in order.
    pub fn take_outputs(&mut self) -> Vec<Output> {
        std::mem::take(&mut self.mcp.outputs)
    }

    /// The errands since this was last asked. Each must be [run](Errand::run), on any thread and in
    /// any order, and its report accepted.
    pub fn take_errands(&mut self) -> Vec<Errand> {
        std::mem::take(&mut self.mcp.new_errands)
    }
}
