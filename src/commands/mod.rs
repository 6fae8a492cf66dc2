//! The subcommands, a module each.

mod disk;

use clap::Subcommand;

use crate::failure::Outcome;

/// What the user asked for.
#[derive(Subcommand)]
pub enum Command {
    /// List, import, export and check the disk's files, and load tapes
    Disk(disk::Arguments),
}

impl Command {
    /// Carries the command out.
    pub fn run(self) -> Outcome {
        match self {
            Command::Disk(arguments) => disk::run(arguments),
        }
    }
}
