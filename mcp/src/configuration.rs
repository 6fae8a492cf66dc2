//! What a site may set: its lines, their pace, and the limits on each user.

use b5500_datacomm::Station;
use serde::{Deserialize, Serialize};

/// A site's settings. Whatever a configuration file leaves out has its default.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Configuration {
    /// How many teletype lines take calls, at most 240.
    pub lines: usize,
    /// Characters printed each second on every line: 10 is a teletype, and 0 is no pacing.
    pub pace: u32,
    /// A line printed for each caller, under the system's own greeting.
    pub greeting: String,
    /// What one user may take.
    pub limits: Limits,
}

impl Default for Configuration {
    fn default() -> Configuration {
        Configuration {
            lines: Station::COUNT,
            pace: 0,
            greeting: String::new(),
            limits: Limits::default(),
        }
    }
}

/// What one user, line or job may take.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Limits {
    /// Seconds in which a caller must sign on.
    pub sign_on_seconds: u64,
    /// Wrong user codes or passwords after which the call is ended.
    pub sign_on_attempts: u32,
    /// Characters in one typed line.
    pub line_characters: usize,
    /// Characters typed ahead on one line. More wait in the caller's connection.
    pub queued_input_characters: usize,
    /// Characters waiting to be sent on one line. Whoever prints more is held.
    pub queued_output_characters: usize,
    /// Characters in one deck, or in one work file.
    pub source_characters: usize,
    /// Batch jobs that run at once. More wait in the schedule.
    pub mix: usize,
    /// Decks that one user's programs may have waiting or running, by ZIP.
    pub zipped_decks: usize,
    /// A job's processor time, in minutes of the B5500's.
    pub job_minutes: u64,
    /// Seconds for which a job waits for the operator to answer it.
    pub operator_seconds: u64,
    /// Lines in one job's listing.
    pub printed_lines: usize,
    /// Segments in all of one user's disk files.
    pub disk_segments: u64,
    /// Words in one job's arrays.
    pub job_words: u64,
    /// Bytes in one work area of a terminal subsystem.
    pub work_area_bytes: u64,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits {
            sign_on_seconds: 120,
            sign_on_attempts: 5,
            line_characters: 65_536,
            queued_input_characters: 1 << 20,
            queued_output_characters: 1 << 16,
            source_characters: 32 << 20,
            mix: 9,
            zipped_decks: 100,
            job_minutes: 10_080,
            operator_seconds: 600,
            printed_lines: 500_000,
            disk_segments: 2_000_000,
            job_words: 32 << 20,
            work_area_bytes: 1 << 30,
        }
    }
}

impl Configuration {
    /// Refuses settings under which the system could not serve anybody.
    pub fn check(&self) -> Result<(), String> {
        if !(1..=Station::COUNT).contains(&self.lines) {
            return Err(format!("lines is {}, but a B5500 has from 1 to 240", self.lines));
        }
        let limits = &self.limits;
        let essential = [
            ("sign_on_seconds", limits.sign_on_seconds),
            ("sign_on_attempts", limits.sign_on_attempts.into()),
            ("line_characters", limits.line_characters as u64),
            ("queued_input_characters", limits.queued_input_characters as u64),
            ("queued_output_characters", limits.queued_output_characters as u64),
            ("mix", limits.mix as u64),
            ("job_minutes", limits.job_minutes),
        ];
        match essential.iter().find(|(_, value)| *value == 0) {
            Some((name, _)) => Err(format!("the limit {name} must be at least 1")),
            None => Ok(()),
        }
    }
}
