//! What came out of a system, as the paper of each teletype and printer would show it.

use std::collections::BTreeMap;
use std::fmt;

use b5500_datacomm::{LineEvent, Station};
use b5500_mcp::{DeckId, DeckReport, Input};

use super::Entry;

/// Somewhere that the system prints.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Device {
    /// A teletype line, with all its calls one after another.
    Line(Station),
    /// The operator's teletype.
    Spo,
    /// Whatever went to the submitter of a deck.
    Deck(DeckId),
}

impl fmt::Display for Device {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Device::Line(station) => write!(formatter, "station {}", station.number()),
            Device::Spo => write!(formatter, "the SPO"),
            Device::Deck(DeckId(number)) => write!(formatter, "deck {number}"),
        }
    }
}

/// The paper that a device has in the recording, and the paper that it has in the replay.
#[derive(Debug, Default)]
pub struct Papers {
    /// What was printed then.
    pub recorded: String,
    /// What is printed now.
    pub replayed: String,
    /// How many bytes at the start of the two are known to be alike.
    alike: usize,
    differ: bool,
}

impl Papers {
    /// Whether the replay has printed the same so far, but less.
    fn is_behind(&self) -> bool {
        !self.differ && self.replayed.len() < self.recorded.len()
    }

    fn compare(&mut self) {
        let common = self.alike..self.recorded.len().min(self.replayed.len());
        self.alike = common.end;
        self.differ |= self.recorded.as_bytes()[common.clone()] != self.replayed.as_bytes()[common];
    }
}

/// The papers of every device. Each is compared alone, since the order in which different devices
/// print depends on how much work a slice does.
#[derive(Debug, Default)]
pub(super) struct Transcript(pub(super) BTreeMap<Device, Papers>);

impl Transcript {
    pub(super) fn recorded(&mut self, entry: &Entry) {
        self.add(entry, |papers| &mut papers.recorded);
    }

    pub(super) fn replayed(&mut self, entry: &Entry) {
        self.add(entry, |papers| &mut papers.replayed);
    }

    /// Whether some device has yet to print what it had printed by this point of the recording.
    pub(super) fn is_behind(&self) -> bool {
        self.0.values().any(Papers::is_behind)
    }

    fn add(&mut self, entry: &Entry, side: fn(&mut Papers) -> &mut String) {
        if let Some((device, text)) = appearance(entry) {
            let papers = self.0.entry(device).or_default();
            side(papers).push_str(&text);
            papers.compare();
        }
    }
}

/// Where an entry shows on paper, and how.
fn appearance(entry: &Entry) -> Option<(Device, String)> {
    Some(match entry {
        Entry::Printed(station, text) => (Device::Line(*station), text.clone()),
        Entry::Typed(station, text) => (Device::Line(*station), format!("{text}←\n")),
        Entry::Password(station, _) => (Device::Line(*station), "←\n".into()),
        Entry::Line(station, LineEvent::Break) => (Device::Line(*station), "[break]\n".into()),
        Entry::Line(station, LineEvent::Disconnected) | Entry::HungUp(station) => {
            (Device::Line(*station), "[hung up]\n".into())
        }
        Entry::Spo(text) => (Device::Spo, format!("{text}\n")),
        Entry::Given(Input::Spo(text)) => (Device::Spo, format!("{text}←\n")),
        Entry::Deck(deck, report) => (
            Device::Deck(*deck),
            match report {
                DeckReport::Message(text) => format!("{text}\n"),
                DeckReport::Listing { job, text } => format!("[listing of {job}]\n{text}"),
                other => format!("[{other:?}]\n"),
            },
        ),
        _ => return None,
    })
}
