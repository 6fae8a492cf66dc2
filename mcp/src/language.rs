//! What a language plugs into the MCP: a compiler, and run-time routines for the code it makes.

use std::ops::Range;

use crate::code::CodeFile;
use crate::job::{Context, Interruption};

/// Turns source into a code file. It does no I/O, so it can be run on any thread.
pub trait Compiler: Send + Sync {
    /// The name by which decks and terminals ask for it, such as `ALGOL`.
    fn name(&self) -> &str;

    /// Compiles one program.
    fn compile(
        &self,
        cards: &Source,
        options: &CompileOptions,
        library: &mut dyn SourceLibrary,
    ) -> Compilation;
}

/// A file of source cards.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Source {
    /// What messages call it: a host path, or a name such as `PAY/ROLL`.
    pub name: String,
    /// The cards in order.
    pub records: Vec<SourceRecord>,
}

/// A source card, in the machine's 64 characters with `~ | { } !` for the five special ones.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SourceRecord {
    /// The program text. Up to 72 characters stand for columns 1-72 filled out with blanks; a
    /// longer text is a free-form line, all of which counts.
    pub text: String,
    /// Columns 73-80, or nothing.
    pub sequence: String,
    /// The line's number in the file that a person would open, from 1.
    pub line: u32,
    /// A column, from 0, at which the line could be read in two ways, and how it was read.
    pub doubt: Option<(usize, String)>,
}

/// The other files that `$` cards can ask for. An error is a sentence for the user.
pub trait SourceLibrary: Send {
    /// The file TAPE, with which `$ TAPE` merges the cards.
    fn base(&mut self) -> Result<Source, String>;

    /// A module of the library CASTA, CASTB or CASTC, for `$$ A name`.
    fn module(&mut self, library: char, name: &str) -> Result<Source, String>;

    /// A disk file, for `$ INCLUDE mfid/fid`.
    fn include(&mut self, mfid: &str, fid: &str) -> Result<Source, String>;
}

/// The library of a compilation that has no files but its cards.
#[derive(Clone, Copy, Debug, Default)]
pub struct NoLibrary;

impl SourceLibrary for NoLibrary {
    fn base(&mut self) -> Result<Source, String> {
        Err("no base file was given to merge these cards with".to_owned())
    }

    fn module(&mut self, library: char, _name: &str) -> Result<Source, String> {
        Err(format!("no library CAST{library} was given"))
    }

    fn include(&mut self, mfid: &str, fid: &str) -> Result<Source, String> {
        Err(format!("{mfid}/{fid} is not on disk"))
    }
}

/// What is asked of a compilation besides its code.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CompileOptions {
    /// Make a listing even if no `$` card asks for one.
    pub list: bool,
    /// Show the syllables in the listing.
    pub code: bool,
    /// Merge the cards with the base file throughout, whatever `$` cards say.
    pub merge: bool,
    /// Give back the merged source, as if `$ NEW TAPE` were in force throughout.
    pub new_tape: bool,
}

/// All that comes of a compilation.
#[derive(Clone, Debug, Default)]
pub struct Compilation {
    /// The program, unless there were errors.
    pub code: Option<CodeFile>,
    /// Errors and warnings, in the order of the source.
    pub diagnostics: Vec<Diagnostic>,
    /// The lines of the listing, if the options or a `$` card asked for one.
    pub listing: Vec<String>,
    /// The merged source, if `$ NEW TAPE` asked for it.
    pub new_tape: Option<Vec<SourceRecord>>,
}

/// Something that a compiler has to say about a place in the source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// Whether it keeps the program from running.
    pub severity: Severity,
    /// The original compiler's number for the error, where one is known.
    pub number: Option<u16>,
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub help: Option<String>,
    /// The [`Source::name`] of the file.
    pub source: String,
    /// The card.
    pub record: SourceRecord,
    /// The characters of its text that are meant, counted from 0.
    pub columns: Range<usize>,
}

/// How much a [`Diagnostic`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// No code is made.
    Error,
    /// The program runs all the same.
    Warning,
}

/// The run-time routines of a language, which serve the COM codes from
/// [`FIRST_INTRINSIC`](crate::code::Communicate::FIRST_INTRINSIC) up.
pub trait Intrinsics: Send + Sync {
    /// The name that a code file gives in [`CodeFile::intrinsics`].
    fn name(&self) -> &str;

    /// The routines for one job, with their state.
    fn start(&self) -> Box<dyn Routines>;
}

/// One job's [`Intrinsics`].
pub trait Routines {
    /// Serves a COM. After an [`Interruption`] to wait, the stack is put back and the same COM is
    /// served again later, so a routine must be able to pick up where it left off.
    fn communicate(&mut self, code: u16, context: &mut Context<'_>) -> Result<(), Interruption>;

    /// The fault that ends the job at a break for which it has no label, if the language has one.
    fn fault_for_break(&self) -> Option<Interruption> {
        None
    }
}
