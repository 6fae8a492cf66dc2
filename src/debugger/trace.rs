//! `b5500 run --trace`: each syllable as it is run, beneath the line that it came from.

use std::collections::BTreeMap;
use std::io::{self, Write};

use b5500_cpu::syllable::Operator;
use b5500_mcp::code::{CodeAddress, CodeFile};
use b5500_mcp::job::{Event, Job};

use super::syllables::Syllables;
use super::{drawing, source};

/// The trace of one program, which goes to standard error.
pub struct Trace {
    syllables: Syllables,
    /// The text of each syllable that has been run.
    texts: BTreeMap<CodeAddress, String>,
    line: Option<usize>,
    unwritten: String,
    /// The last syllable was a communicate, which may have printed something.
    may_have_printed: bool,
}

impl Trace {
    /// An empty trace.
    pub fn of(code: &CodeFile) -> Trace {
        Trace {
            syllables: Syllables::of(code),
            texts: BTreeMap::new(),
            line: None,
            unwritten: String::new(),
            may_have_printed: false,
        }
    }

    /// Adds an event, and says whether the job should pause so that its output comes in order.
    pub fn note(&mut self, job: &Job, event: Event<'_>) -> bool {
        let code = job.code();
        let address = match event {
            Event::Syllable(address) => address,
            Event::PresenceFault(cell) if self.line.is_some() => {
                self.unwritten +=
                    &format!("       presence fault: {}\n", drawing::absentee(job, cell));
                return false;
            }
            _ => return false,
        };
        let line = code.debug.line_index(address);
        if let Some(line) = line.filter(|&line| self.line.replace(line) != Some(line)) {
            self.unwritten += &format!("{}\n", source::card(&code.debug, line));
        }
        let text = || format!("     {}\n", self.syllables.line(code, address));
        self.unwritten += self.texts.entry(address).or_insert_with(text);
        let communicates = code.syllable(address) == Some(Operator::Communicate.code());
        std::mem::replace(&mut self.may_have_printed, communicates) || communicates
    }

    /// Writes out what has been added.
    pub fn flush(&mut self) -> io::Result<()> {
        io::stderr().write_all(std::mem::take(&mut self.unwritten).as_bytes())
    }
}
