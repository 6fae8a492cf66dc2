//! The disk's geometry, and the table of what is free.

use std::collections::{BTreeMap, BTreeSet};

/// The segments of a Model IB storage module.
pub(crate) const MODULE_SEGMENTS: u64 = 80_000;
/// The segments of an electronics unit, with its five modules.
pub(crate) const UNIT_SEGMENTS: u64 = 5 * MODULE_SEGMENTS;
/// Two disk controls serve ten electronics units each.
const UNITS: u64 = 20;
/// An address is decimal: the electronics unit, then six digits of segment number.
const UNIT_ADDRESSES: u64 = 1_000_000;

/// The number of modules that a disk needs in order to have this address.
pub(crate) fn modules_through(address: u64) -> u64 {
    (address / UNIT_ADDRESSES * UNIT_SEGMENTS + address % UNIT_ADDRESSES) / MODULE_SEGMENTS + 1
}

/// Free stretches of a range of numbers, found by best fit in logarithmic time.
#[derive(Debug, Default)]
pub(crate) struct Space {
    length_at: BTreeMap<u64, u64>,
    by_length: BTreeSet<(u64, u64)>,
}

impl Space {
    /// Every segment of a full set of electronics units.
    pub fn whole_disk() -> Space {
        let mut space = Space::default();
        (0..UNITS).for_each(|unit| space.release(unit * UNIT_ADDRESSES, UNIT_SEGMENTS));
        space
    }

    /// The start of the shortest free stretch that is long enough.
    pub fn find(&self, length: u64) -> Option<u64> {
        self.by_length.range((length, 0)..).next().map(|&(_, start)| start)
    }

    /// Whether all of this stretch is free.
    pub fn is_free(&self, start: u64, length: u64) -> bool {
        self.stretch_before(start).is_some_and(|(free, room)| start + length <= free + room)
    }

    /// Takes a stretch that is free.
    pub fn claim(&mut self, start: u64, length: u64) {
        let (free, room) = self.stretch_before(start).expect("only free space is claimed");
        self.remove(free, room);
        self.insert(free, start - free);
        self.insert(start + length, free + room - (start + length));
    }

    /// Gives back a stretch that was taken.
    pub fn release(&mut self, mut start: u64, mut length: u64) {
        if let Some(&after) = self.length_at.get(&(start + length)) {
            self.remove(start + length, after);
            length += after;
        }
        if let Some((free, room)) =
            self.stretch_before(start).filter(|(free, room)| free + room == start)
        {
            self.remove(free, room);
            (start, length) = (free, room + length);
        }
        self.insert(start, length);
    }

    fn stretch_before(&self, address: u64) -> Option<(u64, u64)> {
        self.length_at.range(..=address).next_back().map(|(&start, &length)| (start, length))
    }

    fn insert(&mut self, start: u64, length: u64) {
        if length > 0 {
            self.length_at.insert(start, length);
            self.by_length.insert((length, start));
        }
    }

    fn remove(&mut self, start: u64, length: u64) {
        self.length_at.remove(&start);
        self.by_length.remove(&(length, start));
    }
}
