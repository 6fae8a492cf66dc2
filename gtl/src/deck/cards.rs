//! The cards that have been read, and which part of the text each supplied.

use std::ops::{Deref, DerefMut, Range};

use b5500_mcp::language::SourceRecord;

pub struct Card {
    /// Where its characters start and end in the text. Control cards and omitted cards add none.
    pub(super) start: u32,
    pub(super) end: u32,
    /// An index into [`Deck::sources`](super::Deck::sources).
    pub source: u16,
    pub record: SourceRecord,
    /// Whether a listing was being made when it was read.
    pub listed: bool,
}

impl Card {
    pub fn text(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// Cards in the order read.
#[derive(Default)]
pub struct Cards(pub Vec<Card>);

impl Cards {
    /// The index of the card that holds a place in the text.
    pub fn index_at(&self, position: u32) -> usize {
        self.partition_point(|card| card.start <= position).saturating_sub(1)
    }
}

impl Deref for Cards {
    type Target = Vec<Card>;

    fn deref(&self) -> &Vec<Card> {
        &self.0
    }
}

impl DerefMut for Cards {
    fn deref_mut(&mut self) -> &mut Vec<Card> {
        &mut self.0
    }
}
