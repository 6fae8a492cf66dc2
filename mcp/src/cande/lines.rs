//! The numbered lines of a work file.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

/// The largest number that fits columns 73-80.
pub(super) const LAST_NUMBER: u32 = 99_999_999;
/// The first number, and the step, where the user gives none.
pub(super) const USUAL_STEP: u32 = 100;

/// Some ranges of line numbers.
pub(super) type Ranges = Vec<RangeInclusive<u32>>;

/// Line numbers in equal steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Numbering {
    pub base: u32,
    pub step: u32,
}

/// Text in order of line number.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Lines {
    lines: BTreeMap<u32, String>,
    characters: usize,
}

/// What a line counts against the limit on a work file's size: never less than a card.
fn size(text: &str) -> usize {
    text.len().max(80)
}

impl Lines {
    /// Lines under the numbers that they bring, if all have one and those rise; else numbered anew.
    pub fn numbered(lines: Vec<(Option<u32>, String)>) -> Lines {
        let rising = lines.iter().all(|(number, _)| number.is_some())
            && lines.is_sorted_by(|(earlier, _), (later, _)| earlier < later);
        let step = if lines.len() < (LAST_NUMBER / USUAL_STEP) as usize { USUAL_STEP } else { 1 };
        let characters = lines.iter().map(|(_, text)| size(text)).sum();
        let number = |((own, text), place): ((Option<u32>, String), u32)| {
            (own.filter(|_| rising).unwrap_or(place * step), text)
        };
        Lines { lines: lines.into_iter().zip(1..).map(number).collect(), characters }
    }

    pub fn len(&self) -> usize {
        self.lines.len()
    }

    pub fn last_number(&self) -> Option<u32> {
        self.lines.last_key_value().map(|(number, _)| *number)
    }

    pub fn get(&self, number: u32) -> Option<&str> {
        self.lines.get(&number).map(String::as_str)
    }

    pub fn within(&self, range: RangeInclusive<u32>) -> impl Iterator<Item = (u32, &str)> {
        let lines = (!range.is_empty()).then(|| self.lines.range(range));
        lines.into_iter().flatten().map(|(number, text)| (*number, text.as_str()))
    }

    pub fn iter(&self) -> impl Iterator<Item = (u32, &str)> {
        self.within(0..=LAST_NUMBER)
    }

    /// Inserts or replaces a line, unless that takes the text past `limit` characters.
    pub fn enter(&mut self, number: u32, text: String, limit: usize) -> Result<(), String> {
        let characters = self.characters - self.get(number).map_or(0, size) + size(&text);
        if characters > limit {
            return Err(format!("THE WORK FILE IS AT ITS LIMIT OF {limit} CHARACTERS"));
        }
        self.characters = characters;
        self.lines.insert(number, text);
        Ok(())
    }

    pub fn delete(&mut self, range: RangeInclusive<u32>) {
        for (_, text) in self.lines.extract_if(range, |_, _| true) {
            self.characters -= size(&text);
        }
    }

    /// Renumbers the lines in `range`, unless that would change the order of the file.
    pub fn resequence(&mut self, range: RangeInclusive<u32>, to: Numbering) -> Result<(), String> {
        let count = self.within(range.clone()).count() as u64;
        let last = u64::from(to.base) + count.saturating_sub(1) * u64::from(to.step);
        if last > LAST_NUMBER.into() {
            return Err(format!("THE NUMBERS WOULD PASS {LAST_NUMBER}"));
        }
        let before = self.lines.range(..*range.start()).next_back();
        let after = self.lines.range(range.end() + 1..).next();
        if before.is_some_and(|(number, _)| *number >= to.base)
            || after.is_some_and(|(number, _)| u64::from(*number) <= last)
        {
            return Err("THE NEW NUMBERS WOULD RUN INTO OTHER LINES".to_owned());
        }
        let moved: Vec<_> = self.lines.extract_if(range, |_, _| true).collect();
        let renumber = |((_, text), place): ((u32, String), u32)| (to.base + place * to.step, text);
        self.lines.extend(moved.into_iter().zip(0..).map(renumber));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn numbers(lines: &Lines) -> Vec<u32> {
        lines.iter().map(|(number, _)| number).collect()
    }

    fn with_numbers(given: &[Option<u32>]) -> Lines {
        Lines::numbered(given.iter().map(|number| (*number, "X".to_owned())).collect())
    }

    #[test]
    fn a_file_keeps_its_own_numbers_only_if_they_rise() {
        assert_eq!(numbers(&with_numbers(&[Some(5), Some(7)])), [5, 7]);
        assert_eq!(numbers(&with_numbers(&[Some(5), Some(5)])), [100, 200]);
        assert_eq!(numbers(&with_numbers(&[None, Some(5)])), [100, 200]);
    }

    #[test]
    fn resequencing_never_reorders() {
        let mut lines = with_numbers(&[Some(10), Some(11), Some(12), Some(30)]);
        assert!(lines.resequence(11..=12, Numbering { base: 20, step: 10 }).is_err());
        assert!(lines.resequence(11..=12, Numbering { base: 10, step: 1 }).is_err());
        lines.resequence(11..=12, Numbering { base: 15, step: 5 }).unwrap();
        assert_eq!(numbers(&lines), [10, 15, 20, 30]);
    }
}
