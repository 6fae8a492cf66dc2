//! The tree that the parser builds and the generator walks.
//!
//! It is close to the machine: names are resolved to cells, and loops, lists, switches and
//! input-output are already lowered to labels, calls and communicates. So it has few kinds of node,
//! and a new construct of the language seldom needs another.

mod build;
mod expression;
mod statement;
mod types;

use b5500_cpu::Word;

use b5500_mcp::code::{FileParameters, Scope};

pub use build::opposite;
pub use expression::{Callee, Expression, Node, Place, Step};
pub use statement::{Block, Choice, Conditional, Statement};
pub use types::Type;

use crate::problem::Span;
use crate::stream_code::StreamBody;

/// A whole program.
#[derive(Default)]
pub struct Program {
    /// The first is the outer block.
    pub procedures: Vec<Procedure>,
    pub labels: Vec<Label>,
    /// Formats, FILL values and tables. These are the first segments of the code file.
    pub data: Vec<Vec<Word>>,
    pub files: Vec<FileParameters>,
    /// How many cells of the PRT are taken.
    pub prt_cells: u16,
    /// The PRT cell that receives the job's COMMON value.
    pub common: Option<u16>,
    /// The name of the run-time routines that the program calls, if it calls any.
    pub intrinsics: Option<String>,
    /// The debugger's view of the blocks and procedures, still without their code.
    pub scopes: Vec<Scope>,
}

/// An index into [`Program::procedures`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ProcedureId(pub usize);

impl ProcedureId {
    /// The outer block, which the MCP calls as a procedure.
    pub const OUTER: ProcedureId = ProcedureId(0);
}

/// An index into [`Program::labels`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LabelId(pub usize);

/// A procedure, declared or made up by the compiler.
pub struct Procedure {
    /// The procedure in whose body it is declared.
    pub parent: ProcedureId,
    /// Whether it has a last, hidden parameter: the address of its parent's frame. The machine has
    /// no such link of its own. Every inner procedure has one, and so does any that can be passed.
    pub linked: bool,
    /// Whether the compiler made it up. If so, it gets code only if it is used.
    pub hidden: bool,
    /// How many cells of its frame lie above F.
    pub locals: u32,
    pub body: Body,
    /// An index into [`Program::scopes`].
    pub scope: u32,
    pub span: Span,
}

pub enum Body {
    /// Word-mode code, and the value that it returns.
    Words(Statement, Option<Expression>),
    Characters(StreamBody),
}

/// Where a label is.
#[derive(Clone, Copy)]
pub struct Label {
    pub procedure: ProcedureId,
    /// How deeply its block is nested in the procedure.
    pub level: u16,
}

/// A word of the PRT or of a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cell {
    Prt(u16),
    /// F + n in a procedure's frame. Parameters have negative n.
    Frame(ProcedureId, i32),
}

impl Cell {
    /// The cell that many words further up.
    pub fn plus(self, words: usize) -> Cell {
        match self {
            Cell::Prt(cell) => Cell::Prt(cell + words as u16),
            Cell::Frame(procedure, offset) => Cell::Frame(procedure, offset + words as i32),
        }
    }
}

/// A simple variable or parameter.
///
/// A value of several words lies in consecutive cells. Its first word in memory is the one that is
/// on top when it is in the stack: the high word of a double number, for instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variable {
    pub cell: Cell,
    pub ty: Type,
    /// Whether the cell holds an address or a thunk, rather than the value.
    pub by_name: bool,
}

impl Variable {
    /// A variable that holds its own value.
    pub fn at(cell: Cell, ty: Type) -> Variable {
        Variable { cell, ty, by_name: false }
    }

    /// One word of a variable that holds its own value.
    pub fn word(self, index: usize) -> Variable {
        Variable::at(self.cell.plus(index), Type::Real)
    }
}
