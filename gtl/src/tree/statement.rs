//! Statements: the nodes that leave the stack as they found it.

use super::{Expression, LabelId};
use crate::problem::Span;

#[derive(Clone)]
pub enum Statement {
    Sequence(Vec<Statement>),
    /// A statement, with its place in the source.
    At(Span, Box<Statement>),
    /// Evaluates an expression and drops its value, if it has one.
    Evaluate(Expression),
    If(Box<Conditional<Statement>>),
    Case(Box<Choice<Statement>>),
    /// Where a label stands.
    Label(LabelId),
    /// Goes to a label word. The word 0 does nothing.
    GoTo(Expression),
    Block(Box<Block>),
}

/// `IF a THEN x ELSE IF b THEN y ELSE z`, as one flat list.
#[derive(Clone)]
pub struct Conditional<T> {
    pub arms: Vec<(Expression, T)>,
    pub otherwise: T,
}

/// One of several things, picked by a rounded index.
#[derive(Clone)]
pub struct Choice<T> {
    pub index: Expression,
    /// The index of the first arm.
    pub first: u16,
    pub arms: Vec<T>,
    /// What any other index picks. Without it, such an index is an INVALID INDEX.
    pub otherwise: Option<T>,
}

#[derive(Clone)]
pub struct Block {
    /// How deeply it is nested in its procedure, from 1.
    pub level: u16,
    /// Whether it declares arrays, files or faults, which the MCP must take back.
    pub has_storage: bool,
    /// An index into [`Program::scopes`](super::Program::scopes).
    pub scope: u32,
    /// What its declarations do, and then its statements.
    pub body: Statement,
    /// The place of its END.
    pub end: Span,
}
