//! The string variables that input and output go through.

use super::Buffer;
use crate::parser::{Parsed, Parser};
use crate::problem::Span;
use crate::tree::Statement;

impl Parser<'_> {
    /// A string that needs no declaration.
    pub(super) fn predeclare_buffer(&mut self, _name: &str, length: usize) -> Buffer {
        Buffer { cell: self.own_array_cell(Span::NONE), length }
    }

    /// A whole string variable.
    pub(super) fn buffer(&mut self) -> Parsed<Buffer> {
        Err(self.error(self.span(), 625, "strings are not built yet"))
    }

    /// `string-expression`, whose characters and length go to INSTR.
    pub(in crate::parser) fn name_into_instr(&mut self) -> Parsed<Statement> {
        Err(self.error(self.span(), 625, "strings are not built yet"))
    }
}
