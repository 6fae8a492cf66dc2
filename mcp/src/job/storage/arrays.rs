//! Arrays and buffers: making them, reaching their rows and giving them back.

use b5500_cpu::{Address, DataDescriptor, Kind, Word};
use b5500_disk::SEGMENT_WORDS;

use super::{Area, AreaId, Contents, Mother, Storage, not_a_descriptor};
use crate::job::{Interruption, Served};

/// One bound pair of an array.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Dimension {
    pub lower: i64,
    pub size: u16,
}

/// Some words of a row, named in a way that outlasts the row's being overlaid.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    /// `None` for words that never move.
    area: Option<AreaId>,
    /// Within the area, or else within core.
    start: Address,
    pub length: usize,
}

/// A row's subscripts, each counted from its lower bound, and its words.
type SavedRow = (Vec<u16>, Vec<Word>);

impl Storage {
    /// Makes the cell at `address` the mother of a new array. No core is taken until it is touched.
    pub fn declare_array(&mut self, address: Address, dimensions: &[Dimension], save: bool) {
        self.free_array(address);
        let sizes = dimensions[1..].iter().map(|dimension| dimension.size);
        let contents = contents_above(sizes);
        self.adopt(address, Area { size: dimensions[0].size, contents, save, ..Area::default() });
    }

    /// Gives an OWN array new bounds, keeping the elements whose subscripts exist in both.
    pub fn reshape_array(
        &mut self,
        address: Address,
        old: &[Dimension],
        new: &[Dimension],
        save: bool,
    ) -> Served {
        let mut rows = Vec::new();
        if let Some(&id) = self.mothers.get(&address).filter(|_| old.len() == new.len()) {
            self.save_rows(id, &mut Vec::new(), &mut rows)?;
        }
        self.declare_array(address, new, save);
        let moved = |dimension: usize, index: usize| {
            let (old, new) = (old.get(dimension)?, new[dimension]);
            let moved = u16::try_from(old.lower + index as i64 - new.lower).ok()?;
            (moved < new.size).then_some(moved)
        };
        for (path, words) in rows {
            let subscripts = path.iter().enumerate().map(|(at, &index)| moved(at, index.into()));
            let Some(subscripts) = subscripts.collect::<Option<Vec<u16>>>() else { continue };
            let mut id = self.mothers[&address];
            for subscript in subscripts {
                id = self.child(id, subscript)?.ok_or_else(not_a_descriptor)?;
            }
            let base = self.bring_in(id)?;
            for (index, word) in words.into_iter().enumerate() {
                if let Some(index) = moved(path.len(), index) {
                    self.core.write(base + index, word);
                }
            }
        }
        Ok(())
    }

    /// Exchanges the arrays of two mothers. Parameters that stand for either follow its mother.
    pub fn exchange_arrays(&mut self, mothers: [Address; 2]) -> Served {
        let [Some(first), Some(second)] = mothers.map(|mother| self.mothers.get(&mother).copied())
        else {
            return Err(Interruption::fault("INVALID SWAP", "only whole arrays can be swapped"));
        };
        let [first_word, second_word] = mothers.map(|mother| self.core.read(mother));
        for (mother, id, word) in
            [(mothers[0], second, second_word), (mothers[1], first, first_word)]
        {
            self.mothers.insert(mother, id);
            self.areas[id].mother = Mother::Cell(mother);
            self.core.write(mother, word.with_f_field(mother));
        }
        for address in self.stack() {
            if let Kind::Data(copy) = self.core.read(address).kind()
                && copy.size > 0
                && mothers.contains(&copy.f)
            {
                self.core.write(address, self.core.read(copy.f));
            }
        }
        Ok(())
    }

    /// Collects the rows beneath an area that have ever been touched.
    fn save_rows(&mut self, id: AreaId, path: &mut Vec<u16>, rows: &mut Vec<SavedRow>) -> Served {
        let area = &self.areas[id];
        let size = usize::from(area.size);
        match (&area.contents, area.address, area.overlay) {
            (Contents::Dope { children, .. }, ..) => {
                for (child, index) in children.clone().into_iter().zip(0..) {
                    let Some(child) = child else { continue };
                    path.push(index);
                    self.save_rows(child, path, rows)?;
                    path.pop();
                }
            }
            (_, Some(address), _) => {
                rows.push((path.clone(), self.core.words(address, size).into()))
            }
            (_, None, Some(place)) => rows.push((path.clone(), self.overlays.read(place, size)?)),
            (_, None, None) => {}
        }
        Ok(())
    }

    /// Gives back the array whose mother is at `address`, if there is one, and zeroes the cell.
    pub fn free_array(&mut self, address: Address) {
        if let Some(id) = self.mothers.remove(&address) {
            self.free(id);
            self.core.write(address, Word::ZERO);
        }
    }

    fn free(&mut self, id: AreaId) {
        let area = self.areas.remove(id);
        if let Some(address) = area.address {
            self.map.release(address);
        }
        if let Some(place) = area.overlay {
            // Scratch segments that cannot be cleared are merely lost to this job.
            let _ = self.overlays.free(place, overlay_segments(area.size));
        }
        if let Contents::Dope { children, .. } = area.contents {
            children.into_iter().flatten().for_each(|child| self.free(child));
        }
        self.usage.work += 5;
    }

    /// Takes `size` zeroed words that never move.
    pub fn allocate_buffer(&mut self, size: usize) -> Served<Address> {
        let size = size.clamp(1, u16::MAX.into()) as u16;
        let id = self.areas.insert(Area { size, save: true, ..Area::default() });
        self.bring_in(id).inspect_err(|_| self.free(id))
    }

    /// Gives back what [`allocate_buffer`](Self::allocate_buffer) took.
    pub fn free_buffer(&mut self, address: Address) {
        if let Some(block) = self.map.block_at(address) {
            self.free(block.area);
        }
    }

    /// Fails if the job would pass its limit with `words` more.
    pub fn check_room_for(&self, words: u64) -> Served {
        if self.areas.words + words <= self.word_limit {
            return Ok(());
        }
        let detail = format!("a job may use {} words of arrays at once", self.word_limit);
        Err(Interruption::fault("ARRAY OVERLAY SPACE USED UP", detail))
    }

    /// The area whose mother is at `address`.
    pub(super) fn area_of(&mut self, address: Address) -> Served<Option<AreaId>> {
        if let Some(&id) = self.mothers.get(&address) {
            return Ok(Some(id));
        }
        match self.map.block_at(address) {
            Some(block) => self.child(block.area, address - block.start),
            None => Ok(None),
        }
    }

    /// The address of a mother, then those of the mothers of the dope vectors above it.
    pub fn lineage(&self, mother: Address) -> Vec<Address> {
        let above = |&mother: &Address| self.mother_address(self.map.block_at(mother)?.area);
        std::iter::successors(Some(mother), above).take(u8::MAX.into()).collect()
    }

    /// A dope vector's child, which is made if it has never been touched.
    fn child(&mut self, parent: AreaId, index: u16) -> Served<Option<AreaId>> {
        let Area { size, save, ref contents, .. } = self.areas[parent];
        let Contents::Dope { sizes, children, .. } = contents else { return Ok(None) };
        if let Some(&Some(child)) = children.get(usize::from(index)) {
            return Ok(Some(child));
        }
        self.check_room_for(sizes[0].into())?;
        let contents = contents_above(sizes[1..].iter().copied());
        let mother = Mother::Element(parent, index);
        let child = Area { size: sizes[0], contents, mother, save, ..Area::default() };
        let child = self.areas.insert(child);
        if let Contents::Dope { children, .. } = &mut self.areas[parent].contents {
            children.resize(size.into(), None);
            children[usize::from(index)] = Some(child);
        }
        Ok(Some(child))
    }

    /// The words that a data descriptor describes. One for a single element reaches to the end of
    /// the element's row.
    pub fn row(&mut self, descriptor: Word) -> Served<Row> {
        if !matches!(descriptor.kind(), Kind::Data(_)) {
            return Err(Interruption::misuse("a row was expected"));
        }
        let DataDescriptor { present, size, f, address } = DataDescriptor::from_word(descriptor);
        let Some(id) = self.area_of(f)? else {
            let row = Row { area: None, start: address, length: size.max(1).into() };
            return if present { Ok(row) } else { Err(not_a_descriptor()) };
        };
        let area = &self.areas[id];
        let start = address.wrapping_sub(area.address.filter(|_| present).unwrap_or(0));
        let rest = area.size.saturating_sub(start);
        let length = if size == 0 { rest } else { size.min(rest) };
        Ok(Row { area: Some(id), start, length: length.into() })
    }

    /// A row's words, which are brought in if they are absent.
    pub fn words_of(&mut self, row: Row) -> Served<&mut [Word]> {
        let base = match row.area {
            Some(id) if self.areas[id].size == 0 => return Err(not_a_descriptor()),
            Some(id) => self.bring_in(id)?,
            None => 0,
        };
        Ok(self.core.words_mut(base.wrapping_add(row.start), row.length))
    }
}

/// The contents of an area that has dimensions of these sizes beneath it.
fn contents_above(sizes: impl ExactSizeIterator<Item = u16>) -> Contents {
    match sizes.len() {
        0 => Contents::Row,
        _ => Contents::Dope { sizes: sizes.collect(), children: Vec::new(), present: 0 },
    }
}

pub(super) fn overlay_segments(words: u16) -> u64 {
    usize::from(words).div_ceil(SEGMENT_WORDS) as u64
}
