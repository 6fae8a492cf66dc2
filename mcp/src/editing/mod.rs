//! Editing: turning words into records of text and back, as READ and WRITE do.
//!
//! The compiler turns a format into words with [`compile_format`]. At run time a `Writer` or a
//! `Reader` stands for one statement. Compiled code offers it the list an item at a time, and it
//! says when it has a record to give or needs one. So nothing here touches a file, calls the
//! processor or waits, and a step that the MCP cannot finish can simply be asked for again.

mod control;
mod format_text;
mod free_input;
mod input_fields;
mod monitor;
mod output_fields;
mod phrase;
mod reader;
mod record;
mod shortest;
#[cfg(test)]
mod tests;
mod writer;

pub use format_text::{FormatError, FormatText, compile_format};
pub(crate) use monitor::{MonitoredType, monitored_value};
pub(crate) use reader::{InputEditing, Read, Reader};
pub(crate) use writer::{OutputEditing, Writer, Written};

/// Why an edited READ or WRITE cannot go on. Each takes the statement's parity label if it has one.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum EditError {
    /// The format, or a part of it that came from the list, makes no sense.
    #[error("FORMAT ERROR: {0}")]
    Format(&'static str),
    /// A field that is checked holds something that is no number.
    #[error(
        "DATA ERROR: \"{field}\" at column {column} is not a number that this machine can hold"
    )]
    Data { field: String, column: usize },
}
