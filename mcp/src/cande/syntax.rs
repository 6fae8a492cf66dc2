//! Reads the commands in a typed line.

use std::ops::RangeInclusive;

use b5500_disk::{FileName, Name};

use super::lines::{LAST_NUMBER, Numbering, Ranges, USUAL_STEP};
use super::verbs::{self, Verb};
use crate::maintenance::Protection;

/// What the user asked for. A file named by one word is the user's own: `name/usercode`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Command {
    Nothing,
    Enter {
        number: u32,
        text: String,
    },
    /// A line typed under SEQ or `?DATA`.
    Unnumbered(String),
    Create {
        file: FileName,
        kind: Option<String>,
    },
    Load(FileName),
    Sequence {
        base: Option<u32>,
        step: u32,
    },
    Data,
    Fix {
        number: u32,
        old: String,
        new: String,
    },
    Delete(Ranges),
    Resequence(RangeInclusive<u32>, Numbering),
    List {
        file: Option<FileName>,
        ranges: Ranges,
    },
    Find(String),
    What,
    Compile {
        file: Option<FileName>,
        with: Option<String>,
        run: bool,
    },
    Save(Option<FileName>),
    Files(Name),
    Copy(FileName, FileName),
    Remove(Vec<FileName>),
    Rename(FileName, FileName),
    Retype(Option<FileName>, String),
    ChangePassword,
    Protect(Vec<FileName>, Protection),
    Guard {
        file: FileName,
        users: Vec<(Name, bool)>,
    },
    Cards(String),
    Who,
    To {
        station: Option<u32>,
        text: String,
    },
    Time,
    Help(Option<String>),
    Explain,
    Hello,
    Bye,
    /// A word that is none of the above, and may be a subsystem's.
    Other(String),
}

type Parsed<T> = Result<T, String>;

/// Reads the first command of `line`. It gives the command's verb, if it gets that far, and then the
/// command and what follows its semicolon, or else what is wrong.
pub(super) fn parse(line: &str, user: Name) -> (Option<Verb>, Parsed<(Command, &str)>) {
    let mut parser = Parser { rest: line.trim_start(), user, verb: None };
    let command = parser.command().and_then(|command| parser.end().map(|()| command));
    (parser.verb, command.map(|command| (command, parser.rest)))
}

struct Parser<'a> {
    rest: &'a str,
    user: Name,
    verb: Option<Verb>,
}

const ALL_LINES: RangeInclusive<u32> = 0..=LAST_NUMBER;

impl<'a> Parser<'a> {
    fn command(&mut self) -> Parsed<Command> {
        if self.at_end() {
            return Ok(Command::Nothing);
        }
        if let Some(number) = self.opt_number()? {
            let text = self.remainder();
            let text = text.strip_prefix(' ').unwrap_or(text).trim_end().to_owned();
            return Ok(Command::Enter { number, text });
        }
        if self.symbol('"') {
            self.remainder();
            return Ok(Command::Nothing);
        }
        if self.symbol('?') {
            return Ok(self.query());
        }
        let word = match self.symbol('*') {
            true => "FIX".to_owned(),
            false => self.run_of(char::is_ascii_alphabetic).to_ascii_uppercase(),
        };
        let Some(entry) = verbs::find(&word) else {
            let other = format!("{word}{}", self.rest.split(';').next().unwrap_or("").trim_end());
            self.rest = self.rest.find(';').map_or("", |end| &self.rest[end..]);
            return Ok(Command::Other(other.to_ascii_uppercase()));
        };
        self.verb = Some(entry.verb);
        self.arguments(entry.verb)
    }

    /// `?` | `?DATA` | `?` control cards
    fn query(&mut self) -> Command {
        match self.remainder().trim() {
            "" => Command::Explain,
            text if text.eq_ignore_ascii_case("DATA") => Command::Data,
            text => Command::Cards(text.to_owned()),
        }
    }

    fn arguments(&mut self, verb: Verb) -> Parsed<Command> {
        Ok(match verb {
            Verb::Create => self.create()?,
            Verb::Load => Command::Load(self.file()?),
            Verb::Sequence => Command::Sequence { base: self.opt_number()?, step: self.step()? },
            Verb::Fix => self.fix()?,
            Verb::Delete => Command::Delete(self.list(Parser::range)?),
            Verb::Resequence => self.resequence()?,
            Verb::List => self.listing()?,
            Verb::Find => self.find()?,
            Verb::What => Command::What,
            Verb::Compile | Verb::Run => self.compile(verb == Verb::Run)?,
            Verb::Save => {
                let named = self.keyword("AS") || !self.at_end();
                Command::Save(named.then(|| self.file()).transpose()?)
            }
            Verb::Files if self.at_end() => Command::Files(self.user),
            Verb::Files => Command::Files(self.name("A USER CODE")?),
            Verb::Copy => Command::Copy(self.file()?, self.destination()?),
            Verb::Remove if self.at_end() => Command::Remove(Vec::new()),
            Verb::Remove => Command::Remove(self.list(Parser::file)?),
            Verb::Change => self.change()?,
            Verb::Lock => self.lock()?,
            Verb::Unlock => Command::Protect(self.list(Parser::file)?, Protection::Unlocked),
            Verb::Public => Command::Protect(self.list(Parser::file)?, Protection::Public),
            Verb::Free => Command::Protect(self.list(Parser::file)?, Protection::Free),
            Verb::Guard => Command::Guard { file: self.file()?, users: self.list(Parser::guest)? },
            Verb::Cards => Command::Cards(self.text("A CONTROL CARD")?),
            Verb::Who => Command::Who,
            Verb::To => {
                let station = (!self.keyword("SPO")).then(|| self.number("A STATION NUMBER"));
                Command::To { station: station.transpose()?, text: self.text("THE MESSAGE")? }
            }
            Verb::Time => Command::Time,
            Verb::Help => Command::Help(self.opt_word()),
            Verb::Hello => Command::Hello,
            Verb::Bye => Command::Bye,
        })
    }

    /// `CREATE name [type] [SIZE n]`. Files grow by themselves, so the size is not needed.
    fn create(&mut self) -> Parsed<Command> {
        let file = self.file()?;
        let kind = if self.next_is("SIZE") { None } else { self.opt_word() };
        if self.keyword("SIZE") {
            self.number("THE SIZE")?;
        }
        Ok(Command::Create { file, kind })
    }

    /// `FIX n/old/new`, with any sign in place of the slash
    fn fix(&mut self) -> Parsed<Command> {
        let number = self.number("A LINE NUMBER")?;
        let (delimiter, text) = self.delimited()?;
        let (old, new) =
            text.split_once(delimiter).ok_or(format!("A SECOND {delimiter} IS MISSING"))?;
        let new = new.strip_suffix(delimiter).filter(|new| !new.contains(delimiter)).unwrap_or(new);
        Ok(Command::Fix { number, old: old.to_owned(), new: new.to_owned() })
    }

    /// `FIND /text/` | `FIND text`
    fn find(&mut self) -> Parsed<Command> {
        if self.rest.trim_start().starts_with(char::is_alphanumeric) {
            return Ok(Command::Find(self.text("THE TEXT")?));
        }
        let (delimiter, text) = self.delimited()?;
        Ok(Command::Find(text.strip_suffix(delimiter).unwrap_or(text).to_owned()))
    }

    /// `RESEQ [n-m] [base] [+step]`
    fn resequence(&mut self) -> Parsed<Command> {
        let start = self.rest;
        let ranged = self.opt_number()?.is_some() && (self.symbol('-') || self.keyword("TO"));
        self.rest = start;
        let range = if ranged { self.range()? } else { ALL_LINES };
        let usual_base = if ranged { *range.start() } else { USUAL_STEP };
        let base = self.opt_number()?.unwrap_or(usual_base);
        Ok(Command::Resequence(range, Numbering { base, step: self.step()? }))
    }

    /// `LIST FILES` | `LIST [name] [lines]`
    fn listing(&mut self) -> Parsed<Command> {
        if self.keyword("FILES") {
            return Ok(Command::Files(self.user));
        }
        let start = self.rest;
        let lines_come_first = self.at_end() || (self.list(Parser::range).is_ok() && self.at_end());
        self.rest = start;
        let file = (!lines_come_first).then(|| self.file()).transpose()?;
        let ranges = if self.at_end() { vec![ALL_LINES] } else { self.list(Parser::range)? };
        Ok(Command::List { file, ranges })
    }

    /// `COMPILE [name] [[WITH] type]`, and likewise RUN
    fn compile(&mut self, run: bool) -> Parsed<Command> {
        let file = (!self.at_end() && !self.next_is("WITH")).then(|| self.file()).transpose()?;
        let with = if self.keyword("WITH") { Some(self.word("A TYPE")?) } else { self.opt_word() };
        Ok(Command::Compile { file, with, run })
    }

    /// `CHANGE PASSWORD` | `CHANGE name TO name` | `CHANGE [name] TYPE [TO] type`
    fn change(&mut self) -> Parsed<Command> {
        if self.keyword("PASSWORD") {
            return Ok(Command::ChangePassword);
        }
        let file = (!self.next_is("TYPE")).then(|| self.file()).transpose()?;
        match (file, self.keyword("TYPE")) {
            (Some(file), false) => Ok(Command::Rename(file, self.destination()?)),
            (file, _) => {
                self.keyword("TO");
                Ok(Command::Retype(file, self.word("A TYPE")?))
            }
        }
    }

    /// `LOCK names [WITH guard]`
    fn lock(&mut self) -> Parsed<Command> {
        let files = self.list(Parser::file)?;
        let guard = self.keyword("WITH").then(|| self.file()).transpose()?;
        Ok(Command::Protect(files, guard.map_or(Protection::Locked, Protection::Guarded)))
    }

    /// `user [READ | WRITE]`
    fn guest(&mut self) -> Parsed<(Name, bool)> {
        let user = self.name("A USER CODE")?;
        Ok((user, !self.keyword("READ") && self.keyword("WRITE")))
    }

    /// `ALL` | `n` | `n-m` | `n TO m`, where m may be `END`
    fn range(&mut self) -> Parsed<RangeInclusive<u32>> {
        if self.keyword("ALL") {
            return Ok(ALL_LINES);
        }
        let first = self.number("A LINE NUMBER")?;
        if !self.symbol('-') && !self.keyword("TO") {
            return Ok(first..=first);
        }
        let last = if self.keyword("END") { LAST_NUMBER } else { self.number("A LINE NUMBER")? };
        if last < first { Err(format!("{first}-{last} RUNS BACKWARDS")) } else { Ok(first..=last) }
    }

    fn step(&mut self) -> Parsed<u32> {
        match self.symbol('+').then(|| self.number("THE STEP")).transpose()? {
            Some(0) => Err("THE STEP CANNOT BE 0".to_owned()),
            step => Ok(step.unwrap_or(USUAL_STEP)),
        }
    }

    fn destination(&mut self) -> Parsed<FileName> {
        if self.keyword("TO") { self.file() } else { Err(self.expected("TO")) }
    }

    fn file(&mut self) -> Parsed<FileName> {
        let first = self.name("A FILE NAME")?;
        let second = if self.symbol('/') { self.name("A USER CODE")? } else { self.user };
        Ok(FileName::new(first, second))
    }

    fn name(&mut self, what: &str) -> Parsed<Name> {
        match self.run_of(|sign| sign.is_ascii_alphanumeric() || "@#$".contains(*sign)) {
            "" => Err(self.expected(what)),
            word => crate::cards::name(word),
        }
    }

    fn list<T>(&mut self, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.symbol(',') {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn delimited(&mut self) -> Parsed<(char, &'a str)> {
        match self.rest.trim_start().chars().next().filter(|sign| !sign.is_alphanumeric()) {
            Some(sign) => Ok((sign, &self.remainder().trim_start()[sign.len_utf8()..])),
            None => Err(self.expected("A SIGN SUCH AS /")),
        }
    }

    fn text(&mut self, what: &str) -> Parsed<String> {
        match self.remainder().trim() {
            "" => Err(self.expected(what)),
            text => Ok(text.to_owned()),
        }
    }

    fn number(&mut self, what: &str) -> Parsed<u32> {
        self.opt_number()?.ok_or_else(|| self.expected(what))
    }

    fn opt_number(&mut self) -> Parsed<Option<u32>> {
        match self.run_of(char::is_ascii_digit) {
            "" => Ok(None),
            digits => match digits.parse() {
                Ok(number @ ..=LAST_NUMBER) => Ok(Some(number)),
                _ => Err("A NUMBER HAS AT MOST 8 DIGITS".to_owned()),
            },
        }
    }

    fn word(&mut self, what: &str) -> Parsed<String> {
        self.opt_word().ok_or_else(|| self.expected(what))
    }

    fn opt_word(&mut self) -> Option<String> {
        let word = self.run_of(char::is_ascii_alphanumeric);
        (!word.is_empty()).then(|| word.to_ascii_uppercase())
    }

    fn next_is(&mut self, keyword: &str) -> bool {
        let start = self.rest;
        let found = self.opt_word().is_some_and(|word| word == keyword);
        self.rest = start;
        found
    }

    fn keyword(&mut self, keyword: &str) -> bool {
        self.next_is(keyword) && self.opt_word().is_some()
    }

    fn symbol(&mut self, symbol: char) -> bool {
        self.rest.trim_start().strip_prefix(symbol).map(|rest| self.rest = rest).is_some()
    }

    fn run_of(&mut self, belongs: fn(&char) -> bool) -> &'a str {
        let text = self.rest.trim_start();
        let (run, rest) = text.split_at(text.find(|next| !belongs(&next)).unwrap_or(text.len()));
        self.rest = rest;
        run
    }

    fn remainder(&mut self) -> &'a str {
        std::mem::take(&mut self.rest)
    }

    fn at_end(&self) -> bool {
        self.rest.trim_start().chars().next().is_none_or(|next| next == ';')
    }

    fn end(&mut self) -> Parsed<()> {
        if !self.at_end() {
            return Err(format!("\"{:.20}\" DOES NOT BELONG HERE", self.rest.trim()));
        }
        self.symbol(';');
        Ok(())
    }

    fn expected(&self, what: &str) -> String {
        match self.at_end() {
            true => format!("{what} IS MISSING"),
            false => format!("{what} SHOULD STAND AT \"{:.20}\"", self.rest.trim()),
        }
    }
}
