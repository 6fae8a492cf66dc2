//! The Terminal Input/Output Handler (Figures 5 to 7): the station table, and each station's
//! queues.
//!
//! Both queues are bounded. A message is asked for only when the input queue is empty, so what is
//! typed ahead waits on the line; and a user whose output queue is over its size is not run.

mod translation;

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

use b5500_datacomm::{LineEvent, LineOrder, Station};
use b5500_mcp::Services;

pub use translation::backquoted;
pub(crate) use translation::{BACKQUOTED, MNEMONICS, TerminalType};

use crate::resource_manager::UserNumber;

/// The prompt of calculator mode.
pub(crate) const INDENT: &str = "      ";
/// The size of the output queue, which is also the most that is sent in one turn.
const OUTPUT_QUEUE_BYTES: usize = 16 << 10;
/// How long a paced teletype is silent before it is jiggled.
const JIGGLE_INTERVAL: Duration = Duration::from_secs(3);

/// The stations that APL has been given, each with its user.
pub(crate) type StationTable = BTreeMap<Station, (UserNumber, StationElement)>;

/// Where a station is in asking for a message.
#[derive(Default)]
enum InputRequest {
    #[default]
    None,
    /// This prompt is to be printed once the output queue is empty.
    Wanted(String),
    Made,
}

/// The state of one terminal port.
#[derive(Default)]
pub(crate) struct StationElement {
    input: VecDeque<String>,
    request: InputRequest,
    output: VecDeque<String>,
    output_bytes: usize,
    /// The line will take no more output for now.
    is_full: bool,
    break_key: bool,
    /// When the station last printed, or was typed on.
    last_sound: Duration,
    pub input_type: TerminalType,
    pub output_type: TerminalType,
}

impl StationElement {
    /// Takes note of what the line says.
    pub fn hear(&mut self, event: LineEvent, now: Duration) {
        self.last_sound = now;
        match event {
            LineEvent::Typed(text) => {
                // Neither a teletype nor the APL typeball has small letters, even within quotes.
                self.input.push_back(self.input_type.received(&text).to_ascii_uppercase());
                self.request = InputRequest::None;
            }
            LineEvent::Break => {
                let (input_type, output_type) = (self.input_type, self.output_type);
                let fresh = StationElement { last_sound: now, ..StationElement::default() };
                *self = StationElement { break_key: true, input_type, output_type, ..fresh };
            }
            LineEvent::Full => self.is_full = true,
            LineEvent::Room => self.is_full = false,
            _ => {}
        }
    }

    /// Whether the break key has been pressed since this was last asked.
    pub fn take_break(&mut self) -> bool {
        std::mem::take(&mut self.break_key)
    }

    pub fn take_message(&mut self) -> Option<String> {
        self.input.pop_front()
    }

    /// Puts a message at the front of the input queue, as if it had been typed.
    pub fn simulate(&mut self, message: String) {
        self.input.push_front(message);
    }

    pub fn is_asking(&self) -> bool {
        !matches!(self.request, InputRequest::None)
    }

    /// Asks for a message, after all the output so far and then `prompt`.
    pub fn ask(&mut self, prompt: &str) {
        self.request = InputRequest::Wanted(self.output_type.sent(prompt.to_owned()));
    }

    /// Queues a line of output.
    pub fn print(&mut self, line: String) {
        let line = self.output_type.sent(line);
        self.output_bytes += line.len() + 1;
        self.output.push_back(line);
    }

    pub fn is_output_queue_exceeded(&self) -> bool {
        self.output_bytes >= OUTPUT_QUEUE_BYTES
    }

    pub fn has_output(&self) -> bool {
        !self.output.is_empty()
    }

    pub fn is_write_ready(&self) -> bool {
        !self.is_full
    }

    /// Sends the line what it will take, and says whether there was anything.
    pub fn transmit(&mut self, station: Station, mcp: &mut Services) -> bool {
        let mut text = String::new();
        while !self.is_full
            && text.len() < OUTPUT_QUEUE_BYTES
            && let Some(line) = self.output.pop_front()
        {
            text.extend([&line, "\n"]);
        }
        self.output_bytes -= text.len();
        mcp.write(station, &text);
        if let (InputRequest::Wanted(prompt), true) = (&self.request, self.output.is_empty()) {
            mcp.write(station, prompt);
            mcp.order(station, LineOrder::Read { secret: false });
            self.request = InputRequest::Made;
        }
        if !text.is_empty() {
            self.last_sound = mcp.clock().uptime();
        }
        !text.is_empty()
    }

    /// Rattles a paced teletype that has been silent for a while, to show that work goes on.
    pub fn jiggle(&mut self, station: Station, mcp: &mut Services) {
        let now = mcp.clock().uptime();
        if mcp.configuration().pace > 0 && now >= self.last_sound + JIGGLE_INTERVAL {
            mcp.order(station, LineOrder::Jiggle);
            self.last_sound = now;
        }
    }
}
