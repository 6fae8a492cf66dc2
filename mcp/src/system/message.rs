//! What goes into the core and what comes out. Both are plain data, so both can be recorded.

use b5500_datacomm::{LineEvent, LineOrder, Station};
use b5500_disk::Name;
use serde::{Deserialize, Serialize};

use crate::{Account, ErrandId, Timestamp};

/// The driver's own number for a deck that it submits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct DeckId(pub u64);

/// Something that has happened outside the core.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Input {
    /// The host's clock reads this. Give it before other inputs when time has passed, and when the
    /// [wake-up](crate::System::wake_up) is due.
    Clock(Timestamp),
    /// Something has happened on a line.
    Line(Station, LineEvent),
    /// Takes the place of a call, on the host's own terminal: the line starts out signed on and in
    /// a subsystem, and is disconnected when it leaves that.
    Attach {
        /// The line.
        station: Station,
        /// Who is signed on. It is taken on trust, so that the disk need not be opened.
        account: Account,
        /// The subsystem's [command word](crate::Subsystem::command).
        command: String,
    },
    /// The operator has typed a line.
    Spo(String),
    /// There is no operator, or none any longer, so no job is to wait for one.
    SpoEnded,
    /// Cards have been put in the reader: one deck, or several stacked.
    Deck {
        /// The number by which outputs refer to these cards.
        id: DeckId,
        /// What messages call them, such as the name of the host's file.
        name: String,
        /// Whose they are. With nobody named, a `?USER` card decides, or else they are GUEST's.
        user: Option<Name>,
        /// The cards, as [`b5500_disk::text::lines`] gives them.
        cards: Vec<String>,
    },
    /// Whoever submitted these cards has given up: their jobs are ended and the rest dropped.
    CancelDeck(DeckId),
    /// An errand has been run.
    ErrandDone {
        /// Which.
        id: ErrandId,
        /// Whether it succeeded; for a password, whether that was right.
        verdict: bool,
    },
    /// Warn the users, keep their work, and say [`Output::Stopped`].
    Shutdown,
}

/// Something for the driver to do.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Output {
    /// An order for a line.
    Line(Station, LineOrder),
    /// A line of plain text for the operator.
    Spo(String),
    /// News for whoever submitted a deck.
    Deck(DeckId, DeckReport),
    /// The system has shut down, and everything is on the disk.
    Stopped,
}

/// What becomes of submitted cards.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum DeckReport {
    /// What the MCP has to say, in one line or several: a job's beginning or end, a bad card, a
    /// compiler's diagnostics, a fault. It belongs on standard error.
    Message(String),
    /// All that one job printed and punched, given when the job ends.
    Listing {
        /// The job's name, such as `PAY/ROLL`.
        job: String,
        /// The printed lines, each with its ending.
        text: String,
    },
    /// The last job has ended. Nothing follows this.
    Finished {
        /// Whether every card was obeyed and every job ended normally.
        success: bool,
    },
}
