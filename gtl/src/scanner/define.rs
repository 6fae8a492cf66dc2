//! DEFINE: gathering a text, and reading it in place of its name.

use std::rc::Rc;

use super::{Expansion, Scanner};
use crate::problem::{Problem, counted};

/// How deeply one DEFINE may call others.
const DEEPEST: usize = 64;
/// How many characters DEFINEs may supply, besides four for each character of the source.
const EXPANSION_ALLOWANCE: usize = 2 << 20;

/// A text that a name stands for.
pub struct Define {
    text: Rc<[u8]>,
    parameters: usize,
    /// Where in the text each use of a parameter goes, and which parameter it is.
    uses: Vec<(usize, usize)>,
}

impl Define {
    /// A DEFINE without parameters.
    pub fn plain(text: &str) -> Define {
        Define { text: text.as_bytes().into(), parameters: 0, uses: Vec::new() }
    }

    /// The length of the text with these actual parameters put in.
    fn length_with(&self, actuals: &[Vec<u8>]) -> usize {
        let added = self.uses.iter().map(|&(_, parameter)| actuals[parameter].len());
        self.text.len() + added.sum::<usize>()
    }

    fn text_with(&self, actuals: &[Vec<u8>]) -> Rc<[u8]> {
        if self.uses.is_empty() {
            return self.text.clone();
        }
        let (mut text, mut copied) = (Vec::new(), 0);
        for &(place, parameter) in &self.uses {
            text.extend(&self.text[copied..place]);
            text.extend(&actuals[parameter]);
            copied = place;
        }
        text.extend(&self.text[copied..]);
        text.into()
    }
}

/// What has just been copied into a text.
enum Piece {
    /// The word in `Scanner::word`.
    Word,
    Mark(u8),
    String,
}

impl Scanner<'_> {
    /// Takes the text of a DEFINE, whose `=` is the token, and its `#`.
    pub fn define(&mut self, parameters: &[&str]) -> Option<Define> {
        let (mut text, mut uses) = (Vec::new(), Vec::new());
        let mut inner_defines = 0;
        loop {
            match self.copy_piece(&mut text)? {
                Piece::Word if self.word == b"DEFINE" => inner_defines += 1,
                Piece::Word => {
                    let found = parameters.iter().position(|name| name.as_bytes() == self.word);
                    if let Some(parameter) = found {
                        text.truncate(text.len() - self.word.len());
                        text.extend(b"  ");
                        uses.push((text.len() - 1, parameter));
                    }
                }
                Piece::Mark(b'#') if inner_defines == 0 => break,
                Piece::Mark(b'#') if self.skip_blanks() != Some(b',') => inner_defines -= 1,
                Piece::Mark(_) | Piece::String => {}
            }
        }
        text.pop();
        Some(Define { text: text.into(), parameters: parameters.len(), uses })
    }

    /// Copies a word, a string or a mark, with one blank for any blanks and comments before it.
    fn copy_piece(&mut self, text: &mut Vec<u8>) -> Option<Piece> {
        loop {
            if matches!(self.ahead(0), None | Some(b' ' | b'%' | b'$')) {
                text.push(b' ');
            }
            let first = self.skip_blanks()?;
            if first.is_ascii_uppercase() {
                self.take_word();
                if self.word == b"COMMENT" {
                    self.skip_comment();
                    text.push(b' ');
                    continue;
                }
                text.extend(&self.word);
                return Some(Piece::Word);
            }
            self.take();
            text.push(first);
            if first != b'"' {
                return Some(Piece::Mark(first));
            }
            text.push(self.next_character()?);
            loop {
                let character = self.next_character()?;
                text.push(character);
                if character == b'"' {
                    return Some(Piece::String);
                }
            }
        }
    }

    /// Goes on in the text of a DEFINE, whose name has just been taken.
    pub(super) fn expand(&mut self, define: &Define, name: &str) {
        let call = self.here.span;
        let actuals = if define.parameters == 0 { Ok(Vec::new()) } else { self.actuals() };
        let actuals = match actuals {
            Ok(actuals) if actuals.len() == define.parameters => actuals,
            other => {
                let message =
                    format!("{name} takes {} in brackets", counted(define.parameters, "parameter"));
                return self.report(Problem::new(call, other.err().unwrap_or(174), message));
            }
        };
        self.expanded += define.length_with(&actuals) + 1;
        if self.expanded > EXPANSION_ALLOWANCE + 4 * self.deck.length() {
            let message = "the DEFINEs of this program expand to too much text";
            return self.deck.abandon(Problem::new(call, 142, message));
        }
        if self.here.expansions.len() == DEEPEST {
            self.here.expansions.clear();
            let problem = Problem::new(call, 139, format!("DEFINEs nest over {DEEPEST} deep here"));
            return self.deck.abandon(problem.help(format!("does {name} call itself?")));
        }
        self.here.expansions.push(Expansion { text: define.text_with(&actuals), position: 0 });
    }

    /// `actuals = "(" text,... ")" | "[" text,... "]"`. A failure gives the error's number.
    fn actuals(&mut self) -> Result<Vec<Vec<u8>>, u16> {
        if !matches!(self.skip_blanks(), Some(b'(' | b'[')) {
            return Err(175);
        }
        self.take();
        let (mut actuals, mut text, mut depth) = (Vec::new(), Vec::new(), 0);
        loop {
            match self.copy_piece(&mut text) {
                Some(Piece::Mark(mark @ (b',' | b')' | b']'))) if depth == 0 => {
                    text.pop();
                    actuals.push(std::mem::take(&mut text));
                    if mark != b',' {
                        return Ok(actuals);
                    }
                }
                Some(Piece::Mark(b'(' | b'[')) => depth += 1,
                Some(Piece::Mark(b')' | b']')) => depth -= 1,
                Some(Piece::Mark(b';')) if depth == 0 => return Err(174),
                Some(_) => {}
                None => return Err(174),
            }
        }
    }
}
