//! The `b5500` command: arguments and wiring. The machine and its software are in the other crates.

mod commands;
mod diagnostics;
mod failure;
mod host;
mod input;
mod installation;
mod local;
mod program;
mod store;

use std::process::ExitCode;

use clap::Parser;
use tracing::level_filters::LevelFilter;

/// A Burroughs B5500 with APL\B5500, GTL and Extended ALGOL.
#[derive(Parser)]
#[command(name = "b5500", version)]
struct Arguments {
    /// Write the system's log to standard error: off, error, warn, info, debug or trace
    #[arg(long, global = true, env = "B5500_LOG", default_value = "off", value_name = "LEVEL")]
    log: LevelFilter,

    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    tracing_subscriber::fmt().with_max_level(arguments.log).with_writer(std::io::stderr).init();
    match arguments.command.run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}
