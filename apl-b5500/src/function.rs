//! A defined function as text: its header and its numbered lines.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::dialect::Dialect;
use crate::scanner::{Kind, Scanner};

/// A line's number, in ten-thousandths.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct LineNumber(pub u32);

impl LineNumber {
    /// How many steps lie between one whole number and the next.
    pub(crate) const SCALE: u32 = 10_000;

    pub(crate) const fn whole(number: u32) -> LineNumber {
        LineNumber(number.saturating_mul(Self::SCALE))
    }

    /// The line that `number` names, to four decimals.
    pub(crate) fn nearest(number: f64) -> Option<LineNumber> {
        let steps = (number * f64::from(Self::SCALE)).round();
        (0.0..=f64::from(u32::MAX)).contains(&steps).then_some(LineNumber(steps as u32))
    }

    pub(crate) fn to_f64(self) -> f64 {
        f64::from(self.0) / f64::from(Self::SCALE)
    }

    /// The number in brackets, padded to six columns or followed by one blank.
    pub(crate) fn prompt(self) -> String {
        format!("{:<5} ", format!("[{self}]"))
    }
}

impl fmt::Display for LineNumber {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_f64().fmt(formatter)
    }
}

/// Line zero of a function.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Header {
    /// As it was typed.
    pub text: String,
    pub name: String,
    pub result: Option<String>,
    pub left: Option<String>,
    pub right: Option<String>,
    pub locals: Vec<String>,
}

/// Why text is not a header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum HeaderError {
    /// The token at this byte offset does not belong.
    Malformed(usize),
    /// Two of the function, its result and its arguments have the same name.
    Repeated,
}

impl Header {
    /// `header = [name ←] (name | name name | name name name) {; name}`
    pub(crate) fn parse(text: &str, dialect: Dialect) -> Result<Header, HeaderError> {
        let (mut result, mut call, mut locals) = (None, Vec::new(), Vec::new());
        let mut awaits_local = false;
        for token in Scanner::new(text, dialect) {
            let token = token.map_err(|error| HeaderError::Malformed(error.at))?;
            let in_call = locals.is_empty() && !awaits_local;
            match token.kind {
                Kind::Name(name) if awaits_local => {
                    locals.push(name);
                    awaits_local = false;
                }
                Kind::Name(name) if in_call && call.len() < 3 => call.push(name),
                Kind::Assign if in_call && call.len() == 1 && result.is_none() => {
                    result = call.pop();
                }
                Kind::Semicolon if !call.is_empty() && !awaits_local => awaits_local = true,
                _ => return Err(HeaderError::Malformed(token.at)),
            }
        }
        let signature: Vec<&String> = result.iter().chain(&call).collect();
        let repeated = (1..signature.len()).any(|i| signature[..i].contains(&signature[i]));
        let right = if call.len() > 1 { call.pop() } else { None };
        match call.pop() {
            Some(_) if repeated => Err(HeaderError::Repeated),
            Some(name) if !awaits_local => {
                let text = text.trim().to_owned();
                Ok(Header { text, name, result, left: call.pop(), right, locals })
            }
            _ => Err(HeaderError::Malformed(text.len())),
        }
    }

    /// The result, the arguments and the other locals, in that order.
    pub(crate) fn names(&self) -> impl Iterator<Item = &String> {
        self.result.iter().chain(&self.left).chain(&self.right).chain(&self.locals)
    }

    /// Whether the header is nothing but the function's name.
    pub(crate) fn is_bare(&self) -> bool {
        self.names().next().is_none()
    }

    pub(crate) fn arguments(&self) -> u8 {
        u8::from(self.left.is_some()) + u8::from(self.right.is_some())
    }
}

/// One line of a function, as it was typed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Line {
    pub number: LineNumber,
    pub text: String,
}

/// A defined function.
///
/// Its fields, and theirs, are stored by position: see `library::archive` before changing any.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Function {
    pub header: Header,
    /// In ascending order of their numbers.
    pub lines: Vec<Line>,
    /// A locked function can be run, but neither shown nor changed.
    pub locked: bool,
    /// The lines whose values are printed as they run.
    pub traces: Vec<LineNumber>,
    /// The lines before which the function is suspended.
    pub stops: Vec<LineNumber>,
    /// Pairs of a line to go to and the number of the error that leads there.
    pub sidetracks: Vec<(i64, i64)>,
}

impl Function {
    pub(crate) fn new(header: Header) -> Function {
        Function {
            header,
            lines: Vec::new(),
            locked: false,
            traces: Vec::new(),
            stops: Vec::new(),
            sidetracks: Vec::new(),
        }
    }

    /// About how much storage the text takes.
    pub(crate) fn bytes(&self) -> usize {
        let lines = self.lines.iter().map(|line| line.text.len() + size_of::<Line>());
        self.header.text.len() + lines.sum::<usize>()
    }
}
