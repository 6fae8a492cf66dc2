//! `$` cards: options, VOID, and the calls that insert other source.

use b5500_mcp::language::{Severity, Source, SourceRecord};

use super::Deck;
use super::merge::Sequence;
use crate::problem::{Problem, Span};

/// How deeply inserted modules may insert others.
const DEEPEST_INSERTION: usize = 16;
/// How many files and modules one program may be drawn from.
const MOST_SOURCES: usize = 2000;
/// The step between sequence numbers if `$ SEQ` gives none.
const USUAL_STEP: u64 = 100;

/// The error's number, and what is wrong.
type Refusal = (u16, String);

/// What the words of an option card do to the options that they name.
#[derive(Clone, Copy, PartialEq)]
enum Action {
    Set,
    Reset,
    Pop,
}

impl Deck<'_> {
    /// Obeys the control text of a card, whose `$` is in this column.
    pub(super) fn obey(&mut self, card: usize, column: usize) {
        let text = self.cards[card].record.text.chars().skip(column + 1).collect::<String>();
        let text = text.split('%').next().unwrap_or_default().to_ascii_uppercase();
        let words = words(&text);
        let omitting = self.options.is_set("OMIT");
        let outcome = match words.as_slice() {
            [] => Ok(()),
            ["$" | "INCLUDE", ..] if omitting => Ok(()),
            ["$", call @ ..] => self.library_call(call),
            ["INCLUDE", call @ ..] => self.include(call),
            [void @ ("VOID" | "VOIDT"), limit @ ..] => {
                self.void(card, limit.first().copied(), *void == "VOID");
                Ok(())
            }
            options => {
                self.set_options(options);
                // A card of the base file, or of a module, does not stop the file being read.
                match self.cards[card].source {
                    0 => self.follow_tape_option(),
                    _ => self.options.set("TAPE", self.merge.merging),
                }
                self.cards[card].listed |= self.options.is_set("LIST");
                Ok(())
            }
        };
        if let Err((number, message)) = outcome {
            let problem = Problem::new(Span::NONE, number, message);
            self.record_at(card, column..usize::MAX, Severity::Error, problem);
        }
    }

    /// `VOID n | VOIDT n`
    fn void(&mut self, card: usize, limit: Option<&str>, cards_too: bool) {
        let own = &self.cards[card].record.sequence;
        let limit = limit.map_or_else(|| own.clone(), |limit| format!("{limit:0>8}"));
        self.merge.void(Sequence::of(&limit), cards_too);
    }

    /// `{SET | RESET | POP | option ["=" expression] | number | "+" number}`
    fn set_options(&mut self, words: &[&str]) {
        if !matches!(words, ["SET" | "RESET" | "POP" | "PUSH" | "ENTER", ..]) {
            self.options.clear();
        }
        let (mut action, mut previous) = (Action::Set, "");
        let mut words = words.iter().copied().peekable();
        while let Some(word) = words.next() {
            match (word, word.parse::<u32>()) {
                ("SET", _) => action = Action::Set,
                ("RESET", _) => action = Action::Reset,
                ("POP", _) => action = Action::Pop,
                (_, Ok(step)) if previous == "+" => self.options.sequence_step = step.into(),
                (_, Ok(base)) if previous == "SEQ" => self.options.next_sequence = base.into(),
                ("TAPE", _) if previous == "NEW" => {}
                ("CARD", _) => self.options.set("TAPE", false),
                _ if action == Action::Pop => self.options.pop(word),
                _ if words.next_if_eq(&"=").is_some() => {
                    let value = self.options.evaluate(&mut words);
                    self.options.set(word, value && action == Action::Set);
                }
                _ => self.options.set(word, action == Action::Set),
            }
            previous = word;
        }
        self.show_code |= self.options.is_set("DEBUGN");
    }

    /// Starts or stops reading the base file, as the option TAPE says.
    pub(super) fn follow_tape_option(&mut self) {
        self.merge.merging = self.always_merge || self.options.is_set("TAPE");
        if !self.merge.merging || self.merge.has_base() {
            return;
        }
        match self.library.base() {
            Ok(base) => {
                self.sources.push(base.name);
                self.merge.set_base(self.sources.len() as u16 - 1, base.records);
            }
            // Many a whole program still carries the card with which it was last patched.
            Err(reason) => {
                self.merge.set_base(0, Vec::new());
                let problem =
                    Problem::new(Span::NONE, None, format!("$ TAPE is ignored: {reason}"));
                let card = self.cards.len().saturating_sub(1);
                self.record_at(card, 0..usize::MAX, Severity::Warning, problem);
            }
        }
    }

    /// `"$$" (A | B | C) name ["[" start ":" count "]"]`
    fn library_call(&mut self, words: &[&str]) -> Result<(), Refusal> {
        let [library @ ("A" | "B" | "C"), name, range @ ..] = words else {
            return Err((500, "$$ must be followed by A, B or C and the name of a module".into()));
        };
        let library = char::from(library.as_bytes()[0]);
        let mut module = self.library.module(library, name).map_err(|reason| (501, reason))?;
        if let ["[", range @ ..] = range {
            let [start, ":", count, "]", ..] = range else {
                return Err((503, "a part of a module is written [start:count]".into()));
            };
            let records = module.records.len();
            let start = start.parse::<usize>().ok().filter(|start| (1..=records).contains(start));
            let start = start.ok_or((502, format!("{name} has records 1 to {records}")))?;
            let count = count.parse().map_err(|_| (504, format!("{count} is not a count")))?;
            module.records = module.records.drain(start - 1..).take(count).collect();
        }
        self.insert(module)
    }

    /// `INCLUDE ["+" COPY] mfid ["/" fid] [from ["-" to]]`
    fn include(&mut self, words: &[&str]) -> Result<(), Refusal> {
        let (mfid, fid, range) = match words.strip_prefix(&["+", "COPY"]).unwrap_or(words) {
            [mfid, "/", fid, range @ ..] => (*mfid, *fid, range),
            _ => return Err((613, "INCLUDE must be followed by a file's name, MFID/FID".into())),
        };
        let mut file = self.library.include(mfid, fid).map_err(|reason| (613, reason))?;
        let sequence = |number: &str| Sequence::of(&format!("{number:0>8}"));
        let range = match range {
            [] => return self.insert(file),
            [from] => sequence(from)..=sequence("99999999"),
            [from, "-", to] => sequence(from)..=sequence(to),
            _ => return Err((614, "a range of sequence numbers is written FROM-TO".into())),
        };
        file.records.retain(|record| range.contains(&Sequence::of(&record.sequence)));
        self.insert(file)
    }

    fn insert(&mut self, source: Source) -> Result<(), Refusal> {
        if self.merge.depth() == DEEPEST_INSERTION {
            return Err((612, format!("insertions may nest at most {DEEPEST_INSERTION} deep")));
        }
        if self.sources.len() == MOST_SOURCES {
            return Err((612, format!("a program may have at most {MOST_SOURCES} insertions")));
        }
        self.sources.push(source.name);
        self.merge.insert(self.sources.len() as u16 - 1, source.records);
        Ok(())
    }

    pub(super) fn copy_to_new_tape(&mut self, record: &SourceRecord) {
        if !self.always_copy && !self.options.is_set("NEW") {
            return;
        }
        let tape = self.new_tape.get_or_insert_default();
        let mut record = SourceRecord { line: tape.len() as u32 + 1, ..record.clone() };
        if self.options.is_set("SEQ") {
            let Self { options, .. } = self;
            let step = if options.sequence_step == 0 { USUAL_STEP } else { options.sequence_step };
            let number = if options.next_sequence == 0 { step } else { options.next_sequence };
            record.sequence = format!("{:08}", number % 100_000_000);
            options.next_sequence = number + step;
        }
        tape.push(record);
    }
}

/// Splits control text into runs of letters and digits, and single marks. Commas only separate.
fn words(mut text: &str) -> Vec<&str> {
    let mut words = Vec::new();
    loop {
        text = text.trim_start_matches([' ', ',']);
        let Some(first) = text.chars().next() else { return words };
        let run = text.find(|character: char| !character.is_ascii_alphanumeric());
        let (word, rest) = text.split_at(run.unwrap_or(text.len()).max(first.len_utf8()));
        words.push(word);
        text = rest;
    }
}
