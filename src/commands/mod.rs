//! The subcommands, a module each.

use clap::Subcommand;

use crate::failure::Outcome;

/// What the user asked for.
#[derive(Subcommand)]
pub enum Command {}

impl Command {
    /// Carries the command out.
    pub fn run(self) -> Outcome {
        match self {}
    }
}
