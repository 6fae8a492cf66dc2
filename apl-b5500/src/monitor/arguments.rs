//! Scans the name and the arguments of a monitor command.

use b5500_disk::Name;
use b5500_mcp::Account;

use crate::dialect::Dialect;
use crate::refusal::{Outcome, Refusal};
use crate::scanner;

/// What is left of a command. Whatever is missing or malformed makes it a bad command.
pub(crate) struct Arguments<'a> {
    rest: &'a str,
    dialect: Dialect,
}

impl<'a> Arguments<'a> {
    pub fn new(text: &'a str, dialect: Dialect) -> Arguments<'a> {
        Arguments { rest: text, dialect }
    }

    pub fn rest(&self) -> &'a str {
        self.rest.trim()
    }

    pub fn is_empty(&self) -> bool {
        self.rest().is_empty()
    }

    pub fn end(&self) -> Outcome {
        if self.is_empty() { Ok(()) } else { Err(Refusal::BadCommand) }
    }

    /// Takes the characters up to the first that is not `wanted`, if there are any.
    pub fn run(&mut self, wanted: impl Fn(char) -> bool) -> Option<&'a str> {
        let text = self.rest.trim_start();
        let (run, rest) = text.split_at(text.find(|next| !wanted(next)).unwrap_or(text.len()));
        (!run.is_empty()).then(|| self.rest = rest).map(|()| run)
    }

    /// Takes letters and digits, however many, and gives them in capitals.
    pub fn word(&mut self) -> Option<String> {
        self.run(|next| next.is_ascii_alphanumeric()).map(str::to_ascii_uppercase)
    }

    /// Takes `keyword` if it comes next. As many letters count as in a command's name.
    pub fn keyword(&mut self, keyword: &str) -> bool {
        let (before, letters) = (self.rest, self.dialect.conventions().command_letters);
        let is_keyword =
            |word: String| word.chars().take(letters).eq(keyword.chars().take(letters));
        let found = self.word().is_some_and(is_keyword);
        if !found {
            self.rest = before;
        }
        found
    }

    pub fn symbol(&mut self, symbol: char) -> bool {
        self.rest.trim_start().strip_prefix(symbol).map(|rest| self.rest = rest).is_some()
    }

    /// Takes the name of a variable, a function or a group.
    pub fn name(&mut self) -> Outcome<String> {
        let (name, rest) = scanner::name(self.rest, self.dialect).ok_or(Refusal::BadCommand)?;
        self.rest = rest;
        Ok(name)
    }

    /// Takes names up to the end of the command.
    pub fn names(&mut self) -> Outcome<Vec<String>> {
        std::iter::from_fn(|| (!self.is_empty()).then(|| self.name())).collect()
    }

    pub fn user_code(&mut self) -> Outcome<Name> {
        self.word().and_then(|word| Account::code_from(&word)).ok_or(Refusal::BadCommand)
    }

    pub fn number(&mut self) -> Outcome<f64> {
        let (number, rest) = scanner::number(self.rest, self.dialect).ok_or(Refusal::BadCommand)?;
        self.rest = rest;
        Ok(number)
    }

    /// Takes a number, which is rounded if the dialect rounds where it needs a whole one.
    pub fn integer(&mut self) -> Outcome<i64> {
        let number = self.number()?;
        let is_whole = number.fract() == 0.0 || self.dialect.rules().operators.rounds_to_whole;
        if is_whole { Ok(number.round() as i64) } else { Err(Refusal::BadCommand) }
    }

    /// Takes the last argument, an integer, if there is one.
    pub fn last_integer(&mut self) -> Outcome<Option<i64>> {
        let integer = (!self.is_empty()).then(|| self.integer()).transpose()?;
        self.end().map(|()| integer)
    }
}
