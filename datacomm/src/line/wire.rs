//! The bytes on their way to a caller, and the row of paper that they leave the carriage on.

use std::time::Duration;

/// The most of a row that is remembered, in bytes, for printing a prompt again.
const LONGEST_PROMPT: usize = 256;

/// Bytes that are committed to the caller: a break no longer takes them back.
#[derive(Debug, Default)]
pub(super) struct Wire {
    bytes: Vec<u8>,
    /// What the system has printed since the carriage last returned.
    row: String,
}

impl Wire {
    pub(super) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(super) fn remove(&mut self, count: usize) {
        self.bytes.drain(..count);
    }

    /// Sends bytes that are not the system's text: an echo, or a telnet command.
    pub(super) fn send(&mut self, bytes: impl AsRef<[u8]>) {
        self.bytes.extend_from_slice(bytes.as_ref());
    }

    pub(super) fn send_character(&mut self, character: char) {
        self.send(character.encode_utf8(&mut [0; 4]));
    }

    /// Prints a character of the system's text. UTF-8 has no byte that telnet needs doubled.
    pub(super) fn print(&mut self, character: char) {
        match character {
            '\n' => self.send("\r\n"),
            '\r' => self.send("\r\0"),
            _ => self.send_character(character),
        }
        if matches!(character, '\n' | '\r') {
            self.row.clear();
        } else if self.row.len() < LONGEST_PROMPT {
            self.row.push(character);
        }
    }

    pub(super) fn row(&self) -> &str {
        &self.row
    }

    /// Notes that the caller's own terminal has started a new line.
    pub(super) fn forget_row(&mut self) {
        self.row.clear();
    }
}

/// Spaces characters out in time, as a teletype's mechanism did.
#[derive(Debug)]
pub(super) struct Pace {
    /// The time that one character takes; zero on a line that is not paced.
    interval: Duration,
    next: Duration,
}

impl Pace {
    /// A late caller may catch up by this much, so that a coarse timer does not slow a fast line.
    const SLACK: Duration = Duration::from_millis(20);

    pub(super) fn new(characters_a_second: u32) -> Pace {
        let interval = Duration::from_secs(1).checked_div(characters_a_second);
        Pace { interval: interval.unwrap_or_default(), next: Duration::ZERO }
    }

    pub(super) fn is_paced(&self) -> bool {
        !self.interval.is_zero()
    }

    /// When the next character may go.
    pub(super) fn next(&self) -> Duration {
        self.next
    }

    /// Whether a character may go now. If so, it is counted.
    pub(super) fn admit(&mut self, now: Duration) -> bool {
        let due = self.next <= now;
        if due && self.is_paced() {
            let start = if now - self.next <= Pace::SLACK { self.next } else { now };
            self.next = start + self.interval;
        }
        due
    }
}
