//! Places in the source, and what can be wrong at them.

/// Characters of the program's text, which is all its cards end to end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// The span of what the compiler makes up by itself.
    pub const NONE: Span = Span { start: 0, end: 0 };

    /// From the start of this span to the end of a later one, either of which may be no place.
    pub fn to(self, last: Span) -> Span {
        if self == Span::NONE {
            last
        } else {
            Span { start: self.start, end: last.end.max(self.end) }
        }
    }
}

/// A mistake in the program.
#[derive(Clone, Debug)]
pub struct Problem {
    pub span: Span,
    /// The number that the original compiler gave it.
    pub number: Option<u16>,
    pub message: String,
    pub help: Option<String>,
}

impl Problem {
    pub fn new(span: Span, number: impl Into<Option<u16>>, message: impl Into<String>) -> Problem {
        Problem { span, number: number.into(), message: message.into(), help: None }
    }

    /// Adds what to do about it.
    pub fn help(mut self, help: impl Into<String>) -> Problem {
        self.help = Some(help.into());
        self
    }
}

/// A number of things in words, such as "1 subscript" or "2 subscripts".
pub fn counted(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}
