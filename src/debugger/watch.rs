//! Running a job to its end, with a trace, a profile, both or neither.

use std::io::{self, Write};
use std::ops::ControlFlow;

use b5500_mcp::job::{Event, Job, Report};

use super::profile::Profile;
use super::trace::Trace;
use crate::failure::Outcome;
use crate::local::LocalJob;

/// A watched job is so many times slower, and its slices are that much shorter.
const SLOWDOWN: u64 = 50;

/// The options that have a run watched.
#[derive(clap::Args)]
pub struct Watch {
    /// Write each syllable to standard error as it is run, beneath its source line
    #[arg(long)]
    trace: bool,

    /// At the end, write to standard error where the time went, by source line and procedure
    #[arg(long)]
    profile: bool,
}

impl Watch {
    /// Runs a job, so much work at a time. One that is not watched runs at full speed.
    pub fn run_to_end(&self, local: &mut LocalJob, slice: u64) -> Outcome<Report> {
        let mut trace = self.trace.then(|| Trace::of(local.job().code()));
        let mut profile = self.profile.then(|| Profile::of(local.job().code()));
        let report = loop {
            let report = match (&mut trace, &mut profile) {
                (None, None) => local.advance(slice)?,
                (trace, profile) => advance(local, slice / SLOWDOWN, trace, profile)?,
            };
            if let Some(report) = report {
                break report;
            }
        };
        if let Some(profile) = profile {
            io::stderr().write_all(profile.report(local.job()).as_bytes())?;
        }
        Ok(report)
    }
}

fn advance(
    local: &mut LocalJob,
    budget: u64,
    trace: &mut Option<Trace>,
    profile: &mut Option<Profile>,
) -> Outcome<Option<Report>> {
    let mut observer = |job: &Job, event: Event<'_>| {
        if let (Some(profile), Event::Syllable(address)) = (&mut *profile, event) {
            profile.note(job, Some(address));
        }
        let pauses = trace.as_mut().is_some_and(|trace| trace.note(job, event));
        if pauses { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let report = local.advance_by(|job, host| job.run_observed(budget, host, &mut observer))?;
    trace.as_mut().map(Trace::flush).transpose()?;
    Ok(report)
}
