//! Which stretches of core are in use, and by what.

use std::collections::BTreeMap;
use std::ops::Range;

use b5500_cpu::Address;

use super::AreaId;

/// A stretch of core that an area occupies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Block {
    pub start: Address,
    pub end: Address,
    pub area: AreaId,
}

/// The part of core that holds rows and segments. It is handed out from the top down.
pub(super) struct CoreMap {
    bounds: Range<Address>,
    blocks: BTreeMap<Address, Block>,
    /// The start and end of each free stretch. No two touch.
    holes: BTreeMap<Address, Address>,
    /// The start of the lowest block, which the run loop asks for after every communicate.
    lowest: Address,
}

impl CoreMap {
    pub fn new(bounds: Range<Address>) -> CoreMap {
        let holes = BTreeMap::from([(bounds.start, bounds.end)]);
        CoreMap { lowest: bounds.end, bounds, blocks: BTreeMap::new(), holes }
    }

    pub fn bounds(&self) -> Range<Address> {
        self.bounds.clone()
    }

    /// The lowest address in use, or the top if none is.
    pub fn lowest(&self) -> Address {
        self.lowest
    }

    /// Takes the highest free `size` words that start no lower than `floor`.
    pub fn take(&mut self, size: u16, floor: Address, area: AreaId) -> Option<Address> {
        let fits = |&(&start, &end): &(&Address, &Address)| {
            end.checked_sub(size).is_some_and(|place| place >= start.max(floor))
        };
        let (&hole, &end) = self.holes.iter().rev().find(fits)?;
        let start = end - size;
        if start == hole {
            self.holes.remove(&hole);
        } else {
            self.holes.insert(hole, start);
        }
        self.blocks.insert(start, Block { start, end, area });
        self.lowest = self.lowest.min(start);
        Some(start)
    }

    /// Frees the block that starts at `start`.
    pub fn release(&mut self, start: Address) {
        let Some(block) = self.blocks.remove(&start) else { return };
        let end = self.holes.remove(&block.end).unwrap_or(block.end);
        match self.holes.range_mut(..start).next_back() {
            Some((_, below)) if *below == start => *below = end,
            _ => drop(self.holes.insert(start, end)),
        }
        if start == self.lowest {
            self.lowest = end;
        }
    }

    /// The block that holds `address`.
    pub fn block_at(&self, address: Address) -> Option<Block> {
        let (_, &block) = self.blocks.range(..=address).next_back()?;
        (address < block.end).then_some(block)
    }

    /// The blocks that start below `address`, highest first.
    pub fn below(&self, address: Address) -> impl Iterator<Item = Block> {
        self.blocks.range(..address).rev().map(|(_, &block)| block)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn freed_neighbours_join_into_one_hole() {
        let mut map = CoreMap::new(1000..1100);
        let starts = [30, 30, 30].map(|size| map.take(size, 0, AreaId(0)).unwrap());
        assert_eq!((starts, map.lowest()), ([1070, 1040, 1010], 1010));
        assert_eq!(map.take(11, 0, AreaId(0)), None);
        for start in [1070, 1010, 1040] {
            map.release(start);
        }
        assert_eq!(map.lowest(), 1100);
        assert_eq!(map.take(100, 1001, AreaId(0)), None);
        assert_eq!(map.take(100, 1000, AreaId(0)), Some(1000));
    }
}
