//! Where segments are kept on the host, and how they are read and written by address.
//!
//! A medium holds zones of 22 segments, because that many fill a host page. A zone of zeros is
//! not stored, so an empty disk of any size takes no room.

pub(crate) mod host_file;
mod image;
mod memory;
mod write_behind;

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use b5500_cpu::Word;
pub(crate) use image::Image;
pub(crate) use memory::Memory;
pub(crate) use write_behind::WriteBehind;

use crate::layout::WORD_BYTES;
use crate::{Barrier, Result, SEGMENT_BYTES, SEGMENT_WORDS};

const ZONE_BYTES: usize = 22 * SEGMENT_BYTES;

/// The bytes of a zone, or nothing for zeros.
pub(crate) type Zone = Option<Arc<[u8; ZONE_BYTES]>>;
/// Zones by number.
pub(crate) type Zones = BTreeMap<u64, Zone>;

/// A keeper of zones.
pub(crate) trait Medium: Send {
    fn fetch(&mut self, number: u64) -> Result<Zone>;

    /// Stores all the zones or none.
    fn store(&mut self, zones: Zones) -> Result;

    fn barrier(&self) -> Barrier;
}

/// Words as six bytes each, the most significant first.
pub(crate) fn pack(words: &[Word]) -> Vec<u8> {
    let mut bytes = vec![0; words.len() * WORD_BYTES];
    for (place, word) in bytes.chunks_exact_mut(WORD_BYTES).zip(words) {
        place.copy_from_slice(&word.bits().to_be_bytes()[2..]);
    }
    bytes
}

/// The words that [`pack`] made these bytes from. A short last word is filled with zeros.
pub(crate) fn unpack(bytes: &[u8]) -> impl Iterator<Item = Word> {
    let (whole, rest) = bytes.as_chunks::<WORD_BYTES>();
    let last = std::array::from_fn(|index| rest.get(index).copied().unwrap_or(0));
    let all = whole.iter().copied().chain((!rest.is_empty()).then_some(last));
    all.map(|[a, b, c, d, e, f]| Word::new(u64::from_be_bytes([0, 0, a, b, c, d, e, f])))
}

/// Reads and writes that reach the medium together, or not at all if they are dropped.
pub(crate) struct Transfer<'a> {
    medium: &'a mut dyn Medium,
    written: Zones,
}

/// Each zone that a run of bytes touches, with the part of the zone that the run covers.
fn pieces(start: u64, length: usize) -> impl Iterator<Item = (u64, Range<usize>)> {
    let (size, end) = (ZONE_BYTES as u64, start + length as u64);
    (start / size..end.div_ceil(size)).map(move |number| {
        let base = number * size;
        (number, (start.max(base) - base) as usize..(end - base).min(size) as usize)
    })
}

impl<'a> Transfer<'a> {
    pub fn new(medium: &'a mut dyn Medium) -> Transfer<'a> {
        Transfer { medium, written: Zones::new() }
    }

    pub fn read(&mut self, address: u64, segments: u64) -> Result<Vec<Word>> {
        let bytes =
            self.read_bytes(address * SEGMENT_BYTES as u64, segments as usize * SEGMENT_BYTES)?;
        Ok(unpack(&bytes).collect())
    }

    /// Writes words, starting `offset` words after the start of the segment at `address`.
    pub fn write(&mut self, address: u64, offset: u64, words: &[Word]) -> Result {
        self.write_bytes(
            (address * SEGMENT_WORDS as u64 + offset) * WORD_BYTES as u64,
            &pack(words),
        )
    }

    pub fn read_bytes(&mut self, start: u64, length: usize) -> Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(length);
        for (number, part) in pieces(start, length) {
            let zone = self.written.get(&number).cloned();
            match zone.map_or_else(|| self.medium.fetch(number), Ok)? {
                Some(zone) => bytes.extend_from_slice(&zone[part]),
                None => bytes.resize(bytes.len() + part.len(), 0),
            }
        }
        Ok(bytes)
    }

    pub fn write_bytes(&mut self, start: u64, mut bytes: &[u8]) -> Result {
        for (number, part) in pieces(start, bytes.len()) {
            let (piece, rest) = bytes.split_at(part.len());
            let mut zone = self.take(number, &part)?.unwrap_or_else(|| Arc::new([0; ZONE_BYTES]));
            Arc::make_mut(&mut zone)[part].copy_from_slice(piece);
            self.written.insert(number, Some(zone));
            bytes = rest;
        }
        Ok(())
    }

    /// Makes segments read as zeros, so that their next user learns nothing of the last.
    pub fn clear(&mut self, address: u64, segments: u64) -> Result {
        for (number, part) in
            pieces(address * SEGMENT_BYTES as u64, segments as usize * SEGMENT_BYTES)
        {
            let mut zone = self.take(number, &part)?;
            if let Some(zone) = &mut zone {
                Arc::make_mut(zone)[part].fill(0);
            }
            self.written.insert(number, zone.filter(|zone| **zone != [0; ZONE_BYTES]));
        }
        Ok(())
    }

    /// A zone of which `part` is about to be overwritten. It is not fetched if that is all of it.
    fn take(&mut self, number: u64, part: &Range<usize>) -> Result<Zone> {
        match self.written.remove(&number) {
            _ if part.len() == ZONE_BYTES => Ok(None),
            Some(zone) => Ok(zone),
            None => self.medium.fetch(number),
        }
    }

    pub fn into_zones(self) -> Zones {
        self.written
    }

    pub fn commit(self) -> Result {
        self.medium.store(self.written)
    }
}
