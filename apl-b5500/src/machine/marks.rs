//! The control words of the execution stack (the report's Figures 29 to 33).

use std::rc::Rc;

use super::label_table::LabelTable;
use crate::function::LineNumber;
use crate::statement_compiler::{Code, Place};

/// A program mark: a code string in execution, and where its values are in the stack.
pub(super) struct Mark {
    pub purpose: Purpose,
    pub code: Rc<Code>,
    /// The control index: which pseudo-code word is next.
    pub next: usize,
    /// Where the locals start that [`Place::Local`] counts from.
    pub locals: usize,
    /// Where its intermediate results start.
    pub floor: usize,
}

/// Why a code string is being executed.
pub(super) enum Purpose {
    /// It was typed in calculator mode. Below it is a suspended function, or nothing.
    Terminal,
    /// It is the text of an execute operator, and sees the names of the mark at this index.
    Execute(usize),
    /// It is the reply to a quad, or none has come yet; likewise.
    Quad(usize),
    Function(Call),
}

/// A function mark.
pub(super) struct Call {
    pub table: Rc<LabelTable>,
    /// The line index.
    pub line: usize,
    /// If it is suspended, the index of the line at which an empty branch resumes it.
    pub suspended: Option<usize>,
    /// It was erased or replaced while suspended, and cannot be resumed.
    pub damaged: bool,
    pub result: Option<Place>,
    /// Whether the caller must have a result.
    pub needed: bool,
    /// How many meanings were hidden before it hid some.
    pub shadows: usize,
}

impl Mark {
    #[inline]
    pub(super) fn call(&self) -> Option<&Call> {
        match &self.purpose {
            Purpose::Function(call) => Some(call),
            _ => None,
        }
    }

    #[inline]
    pub(super) fn call_mut(&mut self) -> Option<&mut Call> {
        match &mut self.purpose {
            Purpose::Function(call) => Some(call),
            _ => None,
        }
    }

    /// The index of the pseudo-code word that was last begun.
    pub(super) fn current(&self) -> usize {
        self.next.saturating_sub(1)
    }
}

impl Call {
    pub(super) fn name(&self) -> &str {
        &self.table.function.header.name
    }

    /// A line that editing has taken from under a suspended function counts as one past its last.
    pub(super) fn line_number(&self) -> LineNumber {
        let line = self.table.function.lines.get(self.line);
        line.map_or(LineNumber::whole(self.line as u32 + 1), |line| line.number)
    }

    /// `NAME[3]`, as Xerox APL shows where a function is.
    pub(super) fn location(&self) -> String {
        format!("{}[{}]", self.name(), self.line_number())
    }
}
