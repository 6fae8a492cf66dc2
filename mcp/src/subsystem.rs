//! A terminal subsystem: one program that serves many lines, as APL\B5500 did.

use std::time::Duration;

use b5500_datacomm::{LineEvent, Station};

use crate::{Account, ErrandId, Services};

/// How a line came to a subsystem, which also decides where it goes when released.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Entry {
    /// By signing on with the subsystem's prefix. It goes back to the sign-on.
    SignOn,
    /// By the command word, in the command language. It goes back there.
    Command,
    /// As the host's own terminal. It is disconnected.
    Local,
}

/// What kind of work is waiting for the processor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Demand {
    /// None.
    Idle,
    /// Work that has already had a slice, and now shares the processor with the jobs.
    Production,
    /// Work that somebody has just asked for, which goes first.
    Immediate,
}

/// A program that the MCP hands lines to. It keeps its own tables and queues, and reaches the
/// lines, the disk and the clock through [`Services`]. Only [`run`](Subsystem::run) may take long.
pub trait Subsystem {
    /// What stands before the user code in a sign-on that leads straight here, such as `)`.
    fn sign_on_prefix(&self) -> &'static str;

    /// The word in the command language that leads here, in capitals. It also names the subsystem.
    fn command(&self) -> &'static str;

    /// Takes over a line, until [`Services::release`] or [`detach`](Subsystem::detach).
    fn attach(&mut self, station: Station, account: &Account, entry: Entry, mcp: &mut Services);

    /// Hears of a typed line, a break, or a line that has become full or has room again.
    fn line_event(&mut self, station: Station, event: LineEvent, mcp: &mut Services);

    /// Gives up a line that has dropped, or that is being shut down, and keeps the user's work.
    /// It may finish that in later slices: the system stops only when the subsystem is idle and
    /// its errands are done.
    fn detach(&mut self, station: Station, mcp: &mut Services);

    /// Hears that one of its errands is done, and its ticket can be redeemed.
    fn errand_done(&mut self, errand: ErrandId, mcp: &mut Services);

    /// The most urgent work that it has. This is asked for every slice, so it must be quick.
    fn demand(&self) -> Demand;

    /// The [uptime](crate::Clock::uptime) at which it wants to be run even though it is idle. This
    /// too is asked for every slice.
    fn wake_up(&self) -> Option<Duration>;

    /// Does about `budget` units of work at most, and says how many it did.
    fn run(&mut self, budget: u64, mcp: &mut Services) -> u64;
}
