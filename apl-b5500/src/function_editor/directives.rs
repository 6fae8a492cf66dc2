//! The del editor of Xerox APL (manual, chapter 7): directives, statements and the closing del.

use std::mem;

use super::character_edit::{CharacterEdit, Next};
use super::definition::{Definition, EVERYTHING, HEADER, Reply, Submode, WHOLE, displayed};
use crate::dialect::Dialect;
use crate::fault::Fault;
use crate::function::{Header, LineNumber};
use crate::scanner;

/// What opens and closes a definition.
pub(super) const DELS: [char; 2] = ['∇', LOCKING_DEL];
pub(super) const LOCKING_DEL: char = '⍫';
/// The mark that the ATTN key left on the paper when it deleted a line.
const DELETION_MARKS: [&str; 2] = ["∧", "^"];
const WHOLE_DIGITS: usize = 4;
const DECIMALS: usize = 3;

enum Directive {
    /// `[n]`
    Line(LineNumber),
    /// `[n⎕]`
    Display(LineNumber),
    /// `[⎕n]` and `[⎕]`
    DisplayFrom(LineNumber),
    /// `[n⎕c]`
    Characters(LineNumber, u8),
    /// `[∆n]`, which stands in for the INDEX key.
    Delete(LineNumber),
}

/// One message to the del editor.
pub(super) struct DelEditor<'a> {
    pub definition: &'a mut Definition,
    /// Whether a name is in use, and so cannot become the function's.
    pub is_taken: &'a mut dyn FnMut(&str) -> bool,
    pub reply: &'a mut Reply,
}

impl DelEditor<'_> {
    /// Obeys the message from left to right. What follows an error is disregarded.
    pub fn obey(&mut self, message: &str) -> Result<(), Fault> {
        let Submode::Characters(edit) = mem::take(&mut self.definition.submode) else {
            if message.trim().is_empty() {
                advance(self.definition);
            }
            return self.directives_and_statement(message);
        };
        match edit.take(message) {
            Next::Ask(edit) => self.definition.submode = Submode::Characters(edit),
            Next::Line(line) => self.directives_and_statement(&line)?,
            Next::Quit => {}
        }
        Ok(())
    }

    fn directives_and_statement(&mut self, message: &str) -> Result<(), Fault> {
        let mut rest = message.trim();
        while let Some(opened) = rest.strip_prefix('[') {
            let (inside, after) = opened.split_once(']').ok_or(Fault::Definition)?;
            rest = after.trim_start();
            let directive = parse(inside).ok_or(Fault::Definition)?;
            let is_allowed = match directive {
                Directive::Characters(..) => rest.is_empty(),
                Directive::DisplayFrom(_) => rest.starts_with('[') || closing(rest).0.is_empty(),
                _ => true,
            };
            if !is_allowed {
                return Err(Fault::Definition);
            }
            self.follow(directive)?;
        }
        let (statement, del) = closing(rest);
        if !statement.is_empty() {
            self.store(statement)?;
        }
        self.definition.function.locked |= del == Some(LOCKING_DEL);
        self.reply.closes = del.is_some();
        Ok(())
    }

    fn follow(&mut self, directive: Directive) -> Result<(), Fault> {
        match directive {
            Directive::Line(line) => self.definition.move_to(line),
            Directive::Display(line) => {
                self.definition.move_to(line);
                self.reply.printed.extend(self.current_line());
            }
            Directive::DisplayFrom(first) => self.display_from(first),
            Directive::Characters(number, column) => {
                self.definition.move_to(number);
                let line = self.current_line().ok_or(Fault::Definition)?;
                if column > 0 || line.contains('\n') {
                    self.reply.printed.push(line.clone());
                }
                self.definition.submode = match usize::from(column).checked_sub(1) {
                    _ if line.contains('\n') => Submode::Lines,
                    Some(indent) => Submode::Characters(CharacterEdit::Marking { line, indent }),
                    None => Submode::Characters(CharacterEdit::append_to(line)),
                };
            }
            Directive::Delete(line) => {
                self.definition.move_to(line);
                self.store(DELETION_MARKS[0])?;
            }
        }
        Ok(())
    }

    fn current_line(&self) -> Option<String> {
        match self.definition.line {
            HEADER => Some(HEADER.prompt() + &self.definition.function.header.text),
            number => self.definition.lines(number..=number).first().map(displayed),
        }
    }

    fn display_from(&mut self, first: LineNumber) {
        let (definition, printed) = (&mut *self.definition, &mut self.reply.printed);
        if first == HEADER {
            printed.push(format!("    ∇ {}", definition.function.header.text));
        }
        printed.extend(definition.lines(first..=*EVERYTHING.end()).iter().map(displayed));
        if first == HEADER {
            printed.push("    ∇".to_owned());
        }
        let last = definition.function.lines.last().map_or(0, |line| line.number.0);
        definition.move_to(LineNumber(last - last % WHOLE));
        definition.advance();
    }

    fn store(&mut self, statement: &str) -> Result<(), Fault> {
        let (line, definition) = (self.definition.line, &mut *self.definition);
        if line == HEADER {
            let header = Header::parse(statement, Dialect::Xerox).map_err(|_| Fault::Definition)?;
            if header.name != definition.function.header.name && (self.is_taken)(&header.name) {
                return Err(Fault::Definition);
            }
            definition.store_header(header).map_err(|_| Fault::Definition)?;
        } else if DELETION_MARKS.contains(&statement) {
            definition.delete(line..=line);
        } else {
            definition.store(line, statement).map_err(|_| Fault::Definition)?;
            let complaint = definition.complaint(statement);
            self.reply
                .printed
                .extend(complaint.iter().flat_map(|text| text.lines()).map(Into::into));
        }
        advance(definition);
        Ok(())
    }
}

/// Adds one in the last place of the prompt as it is printed, so .89 leads to .9 and then to 1.
fn advance(definition: &mut Definition) {
    definition.move_to(definition.line);
    definition.advance();
}

/// Reads what stands between the brackets of a directive.
fn parse(inside: &str) -> Option<Directive> {
    let inside: String = inside.chars().map(scanner::canonical).collect();
    if let Some(line) = inside.strip_prefix('∆') {
        return line_number(line).map(Directive::Delete);
    }
    Some(match inside.split_once('⎕') {
        None => Directive::Line(line_number(&inside)?),
        Some(("", "")) => Directive::DisplayFrom(HEADER),
        Some(("", first)) => Directive::DisplayFrom(line_number(first)?),
        Some((line, "")) => Directive::Display(line_number(line)?),
        Some((line, column)) => Directive::Characters(line_number(line)?, column.parse().ok()?),
    })
}

fn line_number(text: &str) -> Option<LineNumber> {
    let (whole, decimals) = text.split_once('.').unwrap_or((text, ""));
    let digits = [whole, decimals].concat();
    let fits = whole.len() <= WHOLE_DIGITS && decimals.len() <= DECIMALS;
    let is_number = !digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_digit());
    let scaled = format!("{whole}{decimals:0<4}").parse().ok();
    scaled.filter(|_| fits && is_number).map(LineNumber)
}

/// Parts a statement from the del that closes it. A del in a comment or in quotes is only text.
fn closing(text: &str) -> (&str, Option<char>) {
    let Some(statement) = text.strip_suffix(DELS) else { return (text, None) };
    let is_commented = statement.split('\'').step_by(2).any(|unquoted| unquoted.contains('⍝'));
    if is_commented || scanner::has_open_quote(statement, Dialect::Xerox) {
        return (text, None);
    }
    (statement.trim_end(), text.chars().next_back())
}
