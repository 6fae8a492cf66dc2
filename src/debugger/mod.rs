//! The debugger, the trace and the profile: three ways of watching one job run.
//!
//! They know a program only by its code file's debug tables, and they change nothing in it.

mod breakpoints;
mod command;
mod console;
mod drawing;
mod motion;
mod names;
mod profile;
mod running;
mod source;
mod syllables;
mod trace;
mod values;
mod watch;
mod words;

use std::path::{Path, PathBuf};
use std::rc::Rc;

use b5500_mcp::Timestamp;
use b5500_mcp::code::{CodeAddress, CodeFile};
use b5500_mcp::job::{Activation, Reply};
use crossbeam_channel::Sender;

pub use watch::Watch;

use crate::failure::{Failure, Outcome, tell};
use crate::input;
use crate::local::{Keyboard, LocalJob, RunOptions};
use breakpoints::Breakpoints;
use command::Command;
use console::{Console, Typed, say};
use motion::Tracker;
use source::Location;
use syllables::Syllables;
use values::Values;

const PROMPT: &str = "(b5500) ";

/// Why a command was not carried out.
enum Refusal {
    /// It was wrong, for this reason. The session goes on.
    Mistake(String),
    Failure(Failure),
}

impl From<String> for Refusal {
    fn from(reason: String) -> Refusal {
        Refusal::Mistake(reason)
    }
}

impl From<Failure> for Refusal {
    fn from(failure: Failure) -> Refusal {
        Refusal::Failure(failure)
    }
}

/// How far the program has come.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Ready,
    Stopped,
    Ended,
}

/// A program, and the person who is looking into it.
pub struct Session {
    local: LocalJob,
    code: Rc<CodeFile>,
    syllables: Syllables,
    console: Console,
    /// The host file that the program reads, if it does not read what is typed.
    input: Option<PathBuf>,
    /// Where lines that are typed for the program go.
    typing: Option<Sender<Reply>>,
    virtual_start: Option<Timestamp>,
    breakpoints: Breakpoints,
    tracker: Tracker,
    stage: Stage,
    has_failed: bool,
    /// The call that is being looked at, counted from the newest.
    selected: usize,
}

impl Session {
    /// Compiles or loads a program, and leaves it before its first syllable.
    pub fn start(program: &Path, input: Option<PathBuf>, options: &RunOptions) -> Outcome<Session> {
        if [Some(program), input.as_deref()].contains(&Some(Path::new("-"))) {
            return Err(Failure::host(
                "standard input is for the debugger's commands; name a file",
            ));
        }
        let (keyboard, typing) = keyboard(input.as_deref())?;
        let local = LocalJob::start(program, options, keyboard)?;
        let code = Rc::new(local.job().code().clone());
        Ok(Session {
            local,
            syllables: Syllables::of(&code),
            code,
            console: Console::open()?,
            input,
            typing,
            virtual_start: options.virtual_start(),
            breakpoints: Breakpoints::default(),
            tracker: Tracker::default(),
            stage: Stage::Ready,
            has_failed: false,
            selected: 0,
        })
    }

    /// Obeys commands until `quit` or their end.
    pub fn converse(mut self) -> Outcome {
        let outcome = self.obey_all();
        self.local.abandon()?;
        match outcome? {
            0 if self.has_failed => Err(Failure::Program),
            0 => Ok(()),
            mistakes => {
                Err(Failure::host(format!("{mistakes} of the commands could not be obeyed")))
            }
        }
    }

    /// Gives the number of mistakes in a script. A person's own are not counted.
    fn obey_all(&mut self) -> Outcome<usize> {
        let is_script = !self.console.is_terminal();
        if !is_script {
            say("The program is ready. Try `break LINE` and `run`, or `step`; `help` lists all.")?;
        }
        let (mut mistakes, mut repeated) = (0, None);
        loop {
            let line = match self.console.read(PROMPT)? {
                Typed::Line(line) => line,
                Typed::Interrupt => continue,
                Typed::End => return Ok(mistakes),
            };
            let command = match Command::parse(&line) {
                Ok(Some(Command::Quit)) => return Ok(mistakes),
                Ok(None) if is_script => continue,
                parsed => parsed.map(|command| command.or(repeated.take())),
            };
            repeated = command.clone().ok().flatten().filter(Command::is_repeatable);
            let obeyed = command.map_err(Refusal::from).and_then(|command| {
                command.map_or(Ok(String::new()), |command| self.obey(command))
            });
            match obeyed {
                Ok(answer) => say(&answer)?,
                Err(Refusal::Failure(failure)) => return Err(failure),
                Err(Refusal::Mistake(reason)) => {
                    tell!("{reason}");
                    mistakes += usize::from(is_script);
                }
            }
        }
    }

    fn obey(&mut self, command: Command) -> Result<String, Refusal> {
        let (code, job) = (Rc::clone(&self.code), self.local.job());
        Ok(match command {
            Command::Break(None) => self.breakpoints.list(),
            Command::Break(Some(place)) => {
                self.breakpoints.add(&code.debug, Location::find(&code.debug, &place)?)?
            }
            Command::Delete(number) => self.breakpoints.delete(number)?,
            Command::Presence(stops) => self.breakpoints.stop_at_presence_faults(stops),
            Command::Run => self.run()?,
            Command::Go(pace, times) => self.go(pace, times)?,
            Command::Print(targets) => {
                let mut values = self.values();
                let shown: Result<Vec<_>, _> =
                    targets.iter().map(|target| values.print(target)).collect();
                shown?.join("\n")
            }
            Command::Variables => self.values().all(),
            Command::Where => self.activation().map(|_| source::calls(job, self.selected))?,
            Command::Frame(number) => self.select(Some(number))?,
            Command::Up(count) => self.select(self.selected.checked_add(count))?,
            Command::Down(count) => self.select(self.selected.checked_sub(count))?,
            Command::List(place) => source::list(&code.debug, &self.locate(place)?, self.here()),
            Command::Code(place) => {
                self.syllables.list(&code, &self.locate(place)?, self.here())?
            }
            Command::Stack(words) => self.activation().map(|_| drawing::stack(job, words))?,
            Command::Prt => drawing::prt(job),
            Command::Registers => drawing::registers(job),
            Command::Core(addresses) => drawing::core(job, addresses),
            Command::Help => command::help(),
            Command::Quit => String::new(),
        })
    }

    /// The call that is being looked at.
    fn activation(&self) -> Result<Activation, String> {
        let reason = match self.stage {
            Stage::Ended => "the program has ended; `run` starts it again",
            _ => "the program has not begun; `run` or `step` starts it",
        };
        let activation = self.local.job().activations().nth(self.selected);
        activation.filter(|_| self.stage == Stage::Stopped).ok_or_else(|| reason.to_owned())
    }

    fn here(&self) -> Option<CodeAddress> {
        self.activation().ok().map(|activation| activation.address)
    }

    fn values(&mut self) -> Values<'_> {
        let activation = self.activation().ok();
        let (job, disk) = self.local.job_and_disk();
        Values::new(job, disk, &self.code.debug, activation)
    }

    /// The place that was named, or else the line that is being looked at.
    fn locate(&self, place: Option<String>) -> Result<Location, String> {
        let tables = &self.code.debug;
        let line = self.here().and_then(|address| tables.line_index(address)).unwrap_or(0);
        place.map_or(Ok(Location::Line(line)), |place| Location::find(tables, &place))
    }

    fn select(&mut self, number: Option<usize>) -> Result<String, String> {
        self.activation()?;
        let job = self.local.job();
        let Some((number, call)) = number.and_then(|n| Some((n, job.activations().nth(n)?))) else {
            let oldest = job.activations().count() - 1;
            return Err(format!("there is no such call; they are numbered 0 to {oldest}"));
        };
        self.selected = number;
        Ok(format!("#{number}  {}", source::position(&self.code.debug, call)))
    }
}

/// The program's keyboard, and the way to feed it if it does not read a file.
fn keyboard(input: Option<&Path>) -> Outcome<(Keyboard, Option<Sender<Reply>>)> {
    let Some(path) = input else {
        let (typing, lines) = crossbeam_channel::unbounded();
        return Ok((Keyboard::fed(lines), Some(typing)));
    };
    Ok((Keyboard::new(input::open(path)?), None))
}
