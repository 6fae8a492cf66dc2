//! The order in which cards come: patch cards merged with a base file, and inserted modules.

use std::collections::VecDeque;

use b5500_cpu::bic;
use b5500_mcp::language::SourceRecord;

/// The records still to be read from one file.
struct Input {
    /// An index into the deck's sources.
    source: u16,
    records: VecDeque<SourceRecord>,
}

impl Input {
    fn next(&mut self) -> Option<(u16, SourceRecord)> {
        Some((self.source, self.records.pop_front()?))
    }

    fn next_sequence(&self) -> Option<Sequence> {
        self.records.front().map(|record| Sequence::of(&record.sequence))
    }

    fn void(&mut self, limit: Sequence) {
        while self.next_sequence().is_some_and(|sequence| sequence < limit) {
            self.records.pop_front();
        }
    }
}

/// A sequence field, which compares in collating order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Sequence([u8; 8]);

impl Sequence {
    pub fn of(field: &str) -> Sequence {
        let mut ranks = [0; 8];
        for (rank, character) in ranks.iter_mut().zip(field.bytes()) {
            *rank = bic::rank(crate::characters::code(character));
        }
        Sequence(ranks)
    }
}

/// Every file that cards are being taken from.
pub struct Merge {
    cards: Input,
    base: Option<Input>,
    /// Whether the base file is being read.
    pub merging: bool,
    /// Library modules, the innermost last.
    insertions: Vec<Input>,
}

impl Merge {
    pub fn new(cards: Vec<SourceRecord>) -> Merge {
        let cards = Input { source: 0, records: cards.into() };
        Merge { cards, base: None, merging: false, insertions: Vec::new() }
    }

    pub fn has_base(&self) -> bool {
        self.base.is_some()
    }

    pub fn set_base(&mut self, source: u16, records: Vec<SourceRecord>) {
        self.base = Some(Input { source, records: records.into() });
    }

    /// How many insertions lie one within another.
    pub fn depth(&self) -> usize {
        self.insertions.len()
    }

    /// Makes these records the next to be read.
    pub fn insert(&mut self, source: u16, records: Vec<SourceRecord>) {
        self.insertions.push(Input { source, records: records.into() });
    }

    /// Drops base records, and cards too if asked, up to a sequence number.
    pub fn void(&mut self, limit: Sequence, cards_too: bool) {
        if let Some(insertion) = self.insertions.last_mut() {
            return insertion.void(limit);
        }
        if cards_too {
            self.cards.void(limit);
        }
        if let Some(base) = self.base.as_mut().filter(|_| self.merging) {
            base.void(limit);
        }
    }

    /// The next card, and the source that it is from. A card replaces a base record of its number.
    pub fn next(&mut self) -> Option<(u16, SourceRecord)> {
        while let Some(insertion) = self.insertions.last_mut() {
            match insertion.next() {
                Some(card) => return Some(card),
                None => self.insertions.pop(),
            };
        }
        let Some(base) = self.base.as_mut().filter(|_| self.merging) else {
            return self.cards.next();
        };
        match (self.cards.next_sequence(), base.next_sequence()) {
            (None, _) => base.next(),
            (Some(card), Some(record)) if record < card => base.next(),
            (card, record) => {
                if card == record {
                    base.next();
                }
                self.cards.next()
            }
        }
    }
}
