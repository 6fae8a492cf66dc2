//! Calls that have lost their station, and are being sent the last of their output.
//!
//! Closing a connection that still has unread input resets it, and the caller may then never see
//! that output. So each is first read to its end, or for a short time.

use std::collections::BTreeMap;
use std::time::Duration;

use b5500_datacomm::Line;
use mio::Token;
use mio::event::Event;

use super::socket::Socket;

/// With the 240 lines, this stays well under the usual limit of 1,024 open files.
const MOST_DEPARTURES: usize = 400;
/// How long a caller may take none of the output that remains.
const PATIENCE: Duration = Duration::from_secs(60);
/// How long a caller who has been sent everything has to hang up.
const FAREWELL: Duration = Duration::from_secs(2);

struct Departure {
    socket: Socket,
    /// Gone once it has sent everything.
    line: Option<Line>,
    input_ended: bool,
    deadline: Duration,
    wake_at: Duration,
}

/// The departing calls, oldest first.
#[derive(Default)]
pub(super) struct Departures(BTreeMap<Token, Departure>);

impl Departures {
    pub(super) fn add(&mut self, token: Token, socket: Socket, line: Option<Line>, now: Duration) {
        if self.0.len() >= MOST_DEPARTURES {
            self.0.pop_first();
        }
        let deadline = now + if line.is_some() { PATIENCE } else { FAREWELL };
        self.0
            .insert(token, Departure { socket, line, input_ended: false, deadline, wake_at: now });
    }

    pub(super) fn note(&mut self, event: &Event) {
        if let Some(departure) = self.0.get_mut(&event.token()) {
            departure.socket.note(event);
            departure.wake_at = Duration::ZERO;
        }
    }

    pub(super) fn attend(&mut self, now: Duration) {
        self.0.retain(|_, departure| departure.wake_at > now || departure.attend(now));
    }

    pub(super) fn wake_at(&self) -> Option<Duration> {
        self.0.values().map(|departure| departure.wake_at).min()
    }

    /// Whether any still has output to send.
    pub(super) fn are_printing(&self) -> bool {
        self.0.values().any(|departure| departure.line.is_some())
    }
}

impl Departure {
    /// Says whether the connection must be kept.
    fn attend(&mut self, now: Duration) -> bool {
        self.input_ended |= self.socket.discard();
        if let Some(line) = &mut self.line {
            if self.socket.transmit(line, now) {
                self.deadline = now + PATIENCE;
            }
            if line.is_drained() {
                self.socket.close_with("");
                (self.line, self.deadline) = (None, now + FAREWELL);
            }
        }
        let printing = self.line.as_ref().and_then(Line::wake_at).unwrap_or(self.deadline);
        self.wake_at = if self.socket.may_have_input() { now } else { printing.min(self.deadline) };
        let finished = self.line.is_none() && self.input_ended;
        !finished && !self.socket.has_failed() && now < self.deadline
    }
}
