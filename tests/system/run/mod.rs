//! Programs under `b5500 run`: what the MCP does for a job, and the command's own options.

mod command;
mod faults;
mod files;
mod storage;
mod terminal;

use crate::support::{Finished, Site};

/// Runs an ALGOL block that may print on the file P.
fn run_at(site: &Site, block: &str, options: &[&str], input: &str) -> Finished {
    site.write("test.alg", format!("BEGIN FILE OUT P PRINT (1, 15);\n{block}\nEND.\n"));
    site.run_with_input(&[&["run", "test.alg"], options].concat(), input)
}

fn run(block: &str) -> Finished {
    run_at(&Site::new(), block, &[], "")
}

/// The words that a block prints, with one blank between them.
#[track_caller]
fn printed(block: &str) -> String {
    words(run(block))
}

#[track_caller]
fn words(finished: Finished) -> String {
    finished.success().split_whitespace().collect::<Vec<_>>().join(" ")
}
