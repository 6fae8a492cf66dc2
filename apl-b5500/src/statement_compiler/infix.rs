//! The lexical pass: a statement's tokens, with what each name means (the report's Figure 24).

use super::{LONGEST_LINE, Meaning, Names, Options, Source};
use crate::fault::Fault;
use crate::scanner::{Kind, ScanError, Scanner, Token};

/// The report's Infix stack.
pub(super) struct Infix {
    pub tokens: Vec<Token>,
    /// For each token that is a name, once it has been looked up.
    pub meanings: Vec<Option<Meaning>>,
    /// For each token, whether it is a `]` that closes an operator's axis.
    closes_axis: Vec<bool>,
}

impl Infix {
    pub(super) fn scan(line: &str, options: Options) -> Result<Infix, ScanError> {
        if line.len() > LONGEST_LINE {
            return Err(ScanError { fault: Fault::Length, at: 0 });
        }
        let mut scanner = Scanner::new(line, options.dialect);
        if options.source == Source::Function {
            scanner.labels();
        }
        let tokens = scanner.collect::<Result<Vec<_>, _>>()?;
        if options.dialect.rules().statements.runs_up_to_syntax_error
            && let Some(token) = obviously_misplaced(&tokens)
        {
            return Err(ScanError { fault: Fault::LineScan, at: token.at });
        }
        let mut open = Vec::new();
        let mut after_operator = false;
        let closes_axis = tokens.iter().map(|token| {
            if token.kind == Kind::LeftBracket {
                open.push(after_operator);
            }
            after_operator = matches!(token.kind, Kind::Operator(_));
            token.kind == Kind::RightBracket && open.pop() == Some(true)
        });
        Ok(Infix { closes_axis: closes_axis.collect(), meanings: vec![None; tokens.len()], tokens })
    }

    pub(super) fn look_up(&mut self, names: &mut dyn Names) {
        for index in 0..self.tokens.len() {
            if let Kind::Name(name) | Kind::Trace(name) | Kind::Stop(name) =
                &self.tokens[index].kind
            {
                let assigned = matches!(self.tokens[index].kind, Kind::Name(_))
                    && self.kind(index + 1) == Some(&Kind::Assign);
                self.meanings[index] = Some(names.meaning(name, assigned));
            }
        }
    }

    pub(super) fn kind(&self, index: usize) -> Option<&Kind> {
        self.tokens.get(index).map(|token| &token.kind)
    }

    /// The token so many places to the left of the one at `index`.
    pub(super) fn kind_before(&self, index: usize, places: usize) -> Option<&Kind> {
        self.kind(index.checked_sub(places)?)
    }

    pub(super) fn closes_axis(&self, index: usize) -> bool {
        self.closes_axis[index]
    }

    /// Whether an operand ends just to the left of the token at `index`.
    pub(super) fn follows_operand(&self, index: usize) -> bool {
        match self.kind_before(index, 1) {
            Some(Kind::Constant(_) | Kind::Quad | Kind::QuoteQuad | Kind::RightParenthesis) => true,
            Some(Kind::RightBracket) => !self.closes_axis[index - 1],
            Some(Kind::Name(_)) => match self.meanings[index - 1] {
                Some(Meaning::Function(_, signature)) => signature.arguments == 0,
                _ => true,
            },
            _ => false,
        }
    }
}

/// An error of form that keeps any part of a line from running: a closing bracket at its start, a
/// colon that ends no label, or an operator or arrow at its end.
fn obviously_misplaced(tokens: &[Token]) -> Option<&Token> {
    let closes = |token: &&Token| matches!(token.kind, Kind::RightBracket | Kind::RightParenthesis);
    let wants_more = |token: &&Token| {
        matches!(token.kind, Kind::Operator(_) | Kind::Assign | Kind::Dot | Kind::Jot)
    };
    let colon = || tokens.iter().find(|token| token.kind == Kind::Colon);
    tokens.first().filter(closes).or_else(colon).or(tokens.last().filter(wants_more))
}
