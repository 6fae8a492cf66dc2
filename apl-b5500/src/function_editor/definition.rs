//! An open definition: the function being edited, its labels, and the prompt (Figures 12 and 13).

use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};

use super::character_edit::CharacterEdit;
use crate::dialect::Dialect;
use crate::function::{Function, Header, Line, LineNumber};
use crate::{scanner, statement_compiler};

/// The header counts as line zero.
pub(super) const HEADER: LineNumber = LineNumber(0);
/// The highest line number, 9999.9999.
pub(super) const HIGHEST: LineNumber = LineNumber(99_999_999);
/// The step between whole line numbers.
pub(super) const WHOLE: u32 = LineNumber::SCALE;
/// Every line that a function can have.
pub(super) const EVERYTHING: RangeInclusive<LineNumber> = HEADER..=LineNumber(u32::MAX);

/// What the next message will be taken for.
#[derive(Clone, Debug, Default)]
pub(super) enum Submode {
    /// A statement or an editor command.
    #[default]
    Lines,
    /// The next part of a Xerox character edit.
    Characters(CharacterEdit),
    /// Consent to close although that damages the state indicator.
    Consent,
}

/// A function in definition mode.
#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub(super) dialect: Dialect,
    pub(super) function: Function,
    labels: BTreeMap<String, LineNumber>,
    /// The number in the prompt.
    pub(super) line: LineNumber,
    pub(super) step: u32,
    pub(super) submode: Submode,
}

/// What comes of one message to the editor.
#[derive(Debug, Default)]
pub(super) struct Reply {
    pub printed: Vec<String>,
    pub closes: bool,
}

/// A label is already on another line, or is a name in the header.
#[derive(Debug)]
pub(super) struct LabelClash;

impl Definition {
    /// Opens `function` after its last line.
    pub fn open(function: Function, dialect: Dialect) -> Definition {
        let (labels, submode) = Default::default();
        let mut definition =
            Definition { dialect, function, labels, line: HEADER, step: WHOLE, submode };
        definition.find_labels();
        definition.move_to_end();
        definition
    }

    /// Opens `function` at a [position](Definition::position) that it had before.
    pub fn resume(function: Function, dialect: Dialect, (line, step): (u32, u32)) -> Definition {
        let (line, step) = (LineNumber(line).min(HIGHEST), step.clamp(1, WHOLE));
        Definition { line, step, ..Definition::open(function, dialect) }
    }

    /// The function as it now stands.
    pub fn function(&self) -> &Function {
        &self.function
    }

    /// The prompt's line number and its step, in ten-thousandths.
    pub fn position(&self) -> (u32, u32) {
        (self.line.0, self.step)
    }

    /// What is printed before the next message is read.
    pub fn prompt(&self) -> String {
        match &self.submode {
            Submode::Lines => self.line.prompt(),
            Submode::Characters(edit) => edit.prompt(),
            Submode::Consent => String::new(),
        }
    }

    /// Whether the next message is a line, rather than part of a character edit or an answer.
    pub fn awaits_line(&self) -> bool {
        matches!(self.submode, Submode::Lines)
    }

    /// Gives up a character edit or a question, as after a break.
    pub fn interrupt(&mut self) {
        self.submode = Submode::Lines;
    }

    /// Prompts for `line`. The step becomes one unit in its last decimal place.
    pub(super) fn move_to(&mut self, line: LineNumber) {
        let divides = |step: &u32| line.0.is_multiple_of(*step);
        self.step = [WHOLE, 1000, 100, 10].into_iter().find(divides).unwrap_or(1);
        self.line = line;
    }

    /// Prompts for the line after the last.
    pub(super) fn move_to_end(&mut self) {
        self.move_to(self.function.lines.last().map_or(HEADER, |line| line.number));
        self.advance();
    }

    /// Moves the prompt on by its step, unless it can go no higher.
    pub(super) fn advance(&mut self) {
        let next = LineNumber(self.line.0.saturating_add(self.step));
        if next <= HIGHEST {
            self.line = next;
        }
    }

    pub(super) fn label(&self, name: &str) -> Option<LineNumber> {
        self.labels.get(name).copied()
    }

    /// The lines whose numbers are in `range`, which never include the header.
    pub(super) fn lines(&self, range: RangeInclusive<LineNumber>) -> &[Line] {
        &self.function.lines[self.places(range)]
    }

    /// Stores `text` as line `number`, in place of any line there.
    pub(super) fn store(&mut self, number: LineNumber, text: &str) -> Result<(), LabelClash> {
        let labels = scanner::labels(text, self.dialect);
        let clashes = |label: &String| {
            self.label(label).is_some_and(|line| line != number)
                || is_named_in(&self.function.header, label)
        };
        if labels.iter().any(clashes) {
            return Err(LabelClash);
        }
        self.delete(number..=number);
        self.labels.extend(labels.into_iter().map(|label| (label, number)));
        let place = self.places(number..=number).start;
        self.function.lines.insert(place, Line { number, text: text.to_owned() });
        Ok(())
    }

    /// Replaces the header.
    pub(super) fn store_header(&mut self, header: Header) -> Result<(), LabelClash> {
        if self.labels.keys().any(|label| is_named_in(&header, label)) {
            return Err(LabelClash);
        }
        self.function.header = header;
        Ok(())
    }

    /// Deletes lines, with their labels, traces and stops.
    pub(super) fn delete(&mut self, range: RangeInclusive<LineNumber>) {
        for line in self.function.lines.drain(self.places(range.clone())) {
            for label in scanner::labels(&line.text, self.dialect) {
                self.labels.remove(&label);
            }
        }
        self.function.traces.retain(|number| !range.contains(number));
        self.function.stops.retain(|number| !range.contains(number));
    }

    /// Numbers the lines 1, 2, 3 and so on, and prompts for the next.
    pub(super) fn renumber(&mut self) {
        let Function { lines, traces, stops, .. } = &mut self.function;
        let number_at = |place: usize| LineNumber::whole(place as u32 + 1);
        for control in [traces, stops] {
            let place_of = |old| lines.binary_search_by_key(old, |line| line.number).ok();
            *control = control.iter().filter_map(place_of).map(number_at).collect();
        }
        lines.iter_mut().enumerate().for_each(|(place, line)| line.number = number_at(place));
        self.find_labels();
        self.move_to_end();
    }

    /// The statement compiler's complaint about `text`, if it has one.
    pub(super) fn complaint(&self, text: &str) -> Option<String> {
        statement_compiler::check(text, self.dialect).err()
    }

    fn find_labels(&mut self) {
        let labels_of = |line: &Line| {
            let number = line.number;
            scanner::labels(&line.text, self.dialect).into_iter().map(move |label| (label, number))
        };
        self.labels = self.function.lines.iter().flat_map(labels_of).collect();
    }

    fn places(&self, range: RangeInclusive<LineNumber>) -> Range<usize> {
        let lines = &self.function.lines;
        let first = lines.partition_point(|line| line.number < *range.start());
        first..lines.partition_point(|line| line.number <= *range.end()).max(first)
    }
}

/// A line as a display shows it: after its number, laid out as a prompt.
pub(super) fn displayed(line: &Line) -> String {
    line.number.prompt() + &line.text
}

fn is_named_in(header: &Header, label: &str) -> bool {
    header.names().any(|name| name == label)
}
