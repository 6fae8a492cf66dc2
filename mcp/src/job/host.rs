//! The units that a job uses, as whoever drives it provides them.

use b5500_cpu::Word;

use crate::Clock;

/// What lies outside a job: the clock, the disk, cards, paper, the operator and a terminal.
///
/// Text is in the machine's 64 characters, with `~ | { } !` for the five special ones. What a job
/// writes has no trailing blanks; what it is given may be in any case or spelling. A host that
/// leaves a method as it is has no such unit.
pub trait Host {
    /// The system's clock.
    fn clock(&self) -> &Clock;

    /// Whether STATUS finds a station attached to the job. A deck has none, although its cards and
    /// its listing may stand in for a terminal.
    fn has_station(&self) -> bool {
        self.has_terminal()
    }

    /// The system's disk. It is asked for only when the program uses a disk file by name.
    fn disk(&self) -> &dyn b5500_disk::FileStore;

    /// Whether all that was committed to the disk is safe. After `false` the job stops with
    /// [`Wait::Disk`] and asks again when it is next run.
    fn disk_is_safe(&mut self) -> bool {
        true
    }

    /// Whether the disk serves as the site's tape library: a tape that a job locks is entered there
    /// under its name, and an input file that the card reader lacks is looked for there.
    fn keeps_tapes(&self) -> bool {
        false
    }

    /// Whether the card reader has a file, if the site keeps tapes.
    fn has_cards(&self, _file: &FileLabel) -> bool {
        true
    }

    /// The next card of a file.
    fn read_card(&mut self, _file: &FileLabel) -> Reply {
        Reply::Missing("there is no card reader".to_owned())
    }

    /// Notes that the program has closed a card file that it was reading.
    fn close_cards(&mut self, _file: &FileLabel) {}

    /// The cards of a file that [`JobOptions::attached`] names, or `None` if it has yet to
    /// be made. An error is a sentence.
    fn read_attached(&mut self, _file: &FileLabel) -> Result<Option<Vec<String>>, String> {
        Ok(None)
    }

    /// Replaces the cards of an attached tape or disk file that the program has written.
    fn write_attached(&mut self, _file: &FileLabel, _cards: &[String]) -> Result<(), String> {
        Ok(())
    }

    /// Whether the printer, punch, console and terminal can take more. After `false` the job stops
    /// with [`Wait::Room`].
    fn has_room(&mut self) -> bool {
        true
    }

    /// Prints a line and then moves the paper.
    fn print(&mut self, file: &FileLabel, line: &str, advance: Advance);

    /// Punches a card, or else prints it.
    fn punch(&mut self, file: &FileLabel, card: &str) {
        self.print(file, card, Advance::Lines(1));
    }

    /// Shows the operator a line.
    fn display(&mut self, _line: &str) {}

    /// A line from the operator.
    fn accept(&mut self) -> Reply {
        Reply::Missing("there is no operator".to_owned())
    }

    /// Sends text to the job's terminal: `\n` is a new line and `\r` a bare carriage return.
    fn write_terminal(&mut self, _text: &str) {}

    /// A line from the job's terminal. While the reply is [`Reply::Pending`] it is asked for again.
    fn read_terminal(&mut self) -> Reply {
        Reply::End
    }

    /// Whether the job has a terminal at all.
    fn has_terminal(&self) -> bool {
        false
    }

    /// Starts other work on the program's behalf. An error, which is a sentence, ends the job.
    fn zip(&mut self, _request: Zip) -> Result<(), String> {
        Err("there is no mix to take the work".to_owned())
    }
}

/// A file as its unit knows it, after label equation. The names have no trailing blanks.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FileLabel {
    /// The identifier that the program declares.
    pub identifier: String,
    /// The multi-file name, which is `0000000` for a file with one name.
    pub mfid: String,
    /// The file name.
    pub fid: String,
}

/// The answer to a request for a card or a line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reply {
    /// Here it is.
    Line(String),
    /// There is none yet.
    Pending,
    /// There are no more.
    End,
    /// There is no such file or unit, or it failed, as this sentence says.
    Missing(String),
}

/// How the paper moves after a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Advance {
    /// By 0, 1 or 2 lines.
    Lines(u8),
    /// To a channel of the carriage tape. Channel 1 is the top of the next page.
    Channel(u8),
}

impl Advance {
    /// The text that follows `line` on paper that is kept as text. A new page is a form feed. What
    /// would be printed over a line goes beneath it, unless the line is blank.
    pub fn ending(self, line: &str) -> &'static str {
        match self {
            Advance::Lines(0) if line.is_empty() => "",
            Advance::Lines(0 | 1) => "\n",
            Advance::Channel(1) if line.is_empty() => "\x0c\n",
            Advance::Channel(1) => "\n\x0c\n",
            Advance::Lines(_) | Advance::Channel(_) => "\n\n",
        }
    }
}

/// Work that a program hands to the MCP.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Zip {
    /// `ZIP WITH row`: the text of control cards.
    ControlCards(String),
    /// `ZIP WITH file`: the cards of a deck.
    Deck(Vec<String>),
    /// `ZIP(mfid, fid)`: a program to start.
    Program(String, String),
}

impl Zip {
    /// The work as a deck for the card reader.
    pub fn into_cards(self) -> Vec<String> {
        match self {
            Zip::ControlCards(text) => vec![crate::reader::control_card(&text)],
            Zip::Deck(cards) => cards,
            Zip::Program(mfid, fid) => vec![format!("?EXECUTE \"{mfid}\"/\"{fid}\"")],
        }
    }
}

/// What a job is waiting for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wait {
    /// A card.
    Card,
    /// A line from its terminal, or else this time of day.
    Terminal(Option<crate::Timestamp>),
    /// A line from the operator.
    Operator,
    /// Room for its output.
    Room,
    /// The disk to be safe.
    Disk,
    /// This time of day.
    Until(crate::Timestamp),
}

/// A FILE card: what replaces the parts of a file's declaration.
#[derive(Clone, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct LabelEquation {
    /// The identifier in the declaration, of which the first seven characters count.
    pub identifier: String,
    /// The multi-file name and the file name.
    pub names: Option<(String, String)>,
    /// The type code: 1 printer, 12 serial disk, 19 remote, ...
    pub medium: Option<u8>,
}

impl LabelEquation {
    /// The type code of a file that is empty when read and discards what is written. It is ours.
    pub(crate) const DUMMY: u8 = 31;
}

/// What a job may use up. `None` is no limit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Processor time.
    pub processor_time: Option<std::time::Duration>,
    /// Time spent on input and output.
    pub io_time: Option<std::time::Duration>,
    /// Lines printed, punched and shown to the operator.
    pub lines: Option<u64>,
    /// Segments by which it may lengthen disk files and tapes.
    pub disk_segments: Option<u64>,
    /// Words of arrays in use at once, in core or overlaid.
    pub array_words: Option<u64>,
}

/// What control cards or the command line say about a job.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct JobOptions {
    /// The user code, which owns new files and is checked for access to old ones.
    pub user: Option<String>,
    /// The value for the program's first variable.
    pub common: Word,
    /// The words of stack. Left unset, the stack may grow through all the core that can be cleared.
    pub stack: Option<u32>,
    /// The words of core, if not all 32,768.
    pub core: Option<u32>,
    /// The FILE cards. Of two for one file the later wins.
    pub equations: Vec<LabelEquation>,
    /// The identifiers of files that the host stands in for: see [`Host::read_attached`].
    pub attached: Vec<String>,
    /// What it may use up.
    pub limits: Limits,
    /// Its place in the mix, for TIME(-6).
    pub mix_index: u16,
    /// The run-time routines that its code may ask for.
    pub intrinsics: Vec<std::sync::Arc<dyn crate::language::Intrinsics>>,
}
