//! One running program: its core and processor, and the MCP's services to it.

mod host;
mod report;

use std::sync::Arc;

pub use host::{Advance, FileLabel, Host, JobOptions, LabelEquation, Limits, Reply, Wait, Zip};
pub use report::{Call, Fault, Report, Usage};

use crate::code::CodeFile;

/// A program with 32,768 words of its own. The mix, `b5500 run` and the debugger all drive it.
pub struct Job {
    usage: Usage,
}

/// How far a job got.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Progress {
    /// It used its budget and has more to do.
    Running,
    /// It can do nothing for now. Running it too soon does no harm.
    Waiting(Wait),
    /// It is over and its files are closed.
    Ended(Report),
}

/// Why a communicate did not finish.
#[derive(Debug)]
pub enum Interruption {
    /// It must be tried again later.
    Wait(Wait),
}

/// What a communicate can reach.
pub struct Context<'a> {
    /// The job's units.
    pub host: &'a mut dyn Host,
}

impl Job {
    /// Lays a program out in core, ready to run.
    pub fn new(_code: Arc<CodeFile>, _options: JobOptions) -> Result<Job, Fault> {
        Ok(Job { usage: Usage::default() })
    }

    /// Does about `budget` units of work. [`usage`](Self::usage) tells how many it really did.
    pub fn run(&mut self, _budget: u64, host: &mut dyn Host) -> Progress {
        Progress::Ended(self.discontinue("NOT YET BUILT", host))
    }

    /// Ends the job from outside, for a reason such as `OPERATOR DS-ED`, and closes its files.
    pub fn discontinue(&mut self, reason: &str, _host: &mut dyn Host) -> Report {
        let fault = Fault { reason: reason.to_owned(), detail: String::new(), calls: Vec::new() };
        Report { fault: Some(fault), ..Report::default() }
    }

    /// Tells the job that its terminal's break key was pressed. `true` means that the program has
    /// a label for that and will see to it; otherwise the caller should discontinue the job.
    pub fn press_break(&mut self) -> bool {
        false
    }

    /// What the job has used so far.
    pub fn usage(&self) -> Usage {
        self.usage
    }

    /// Replaces the job's limits, as the operator may.
    pub fn set_limits(&mut self, _limits: Limits) {}
}
