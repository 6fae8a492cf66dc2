//! `b5500 debug`: compiles one program and runs it under the debugger.

use std::path::PathBuf;

use crate::debugger::Session;
use crate::failure::Outcome;
use crate::local::RunOptions;

const EXAMPLES: &str = "\
Commands come from this terminal or from a pipe, and `help` lists them. When the program reads a
card or a line it gets the next line typed, unless --input is given.

Examples:
  b5500 debug queens.alg
  b5500 debug payroll.alg --input hours.txt
  printf 'break SUM\\nrun\\nwhere\\nstack\\n' | b5500 debug jensen.alg";

/// The options of `b5500 debug`.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A source file on the host, or a source or code file on the disk
    #[arg(value_name = "FILE")]
    program: PathBuf,

    /// Take the program's cards and typed lines from this host file
    #[arg(long, value_name = "PATH")]
    input: Option<PathBuf>,

    #[command(flatten)]
    options: RunOptions,
}

/// Obeys the debugger's commands until they end.
pub fn run(Arguments { program, input, options }: Arguments) -> Outcome {
    Session::start(&program, input, &options)?.converse()
}
