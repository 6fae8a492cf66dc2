//! Reading what a descriptor describes without bringing it into core.

use b5500_cpu::{Core, Kind, Position, Word};

use super::{AreaId, Contents, Storage, segment_of};
use crate::code::{CodeAddress, LONGEST_ROW};

impl Storage {
    /// Where the code of a program descriptor starts.
    pub fn entry_of(&self, descriptor: Word) -> Option<CodeAddress> {
        let Kind::Program(entry) = descriptor.kind() else { return None };
        if entry.present {
            return self.code_address(Position::at(entry.address));
        }
        Some(CodeAddress {
            segment: segment_of(descriptor),
            syllable: 4 * u32::from(entry.address),
        })
    }

    /// The row that some subscripts pick. A descriptor of one word gives the rest of its row.
    pub fn copy_row(&mut self, descriptor: Word, subscripts: &[usize]) -> Option<Vec<Word>> {
        let Kind::Data(row) = descriptor.kind() else { return None };
        let Some(mut id) = self.area_of(row.f).ok()? else {
            let rest = Core::SIZE - usize::from(row.address);
            let length = if row.size == 0 { LONGEST_ROW } else { row.size.into() };
            let is_row = row.present && subscripts.is_empty();
            return is_row.then(|| self.core.words(row.address, rest.min(length)).to_vec());
        };
        if subscripts.is_empty() {
            let base = self.areas[id].address.filter(|_| row.present).unwrap_or(0);
            let words = self.copy_area(id)?;
            return Some(words.get(usize::from(row.address.checked_sub(base)?)..)?.to_vec());
        }
        for (depth, &subscript) in subscripts.iter().enumerate() {
            let Contents::Dope { sizes, children, .. } = &self.areas[id].contents else {
                return None;
            };
            let Some(&Some(child)) = children.get(subscript) else {
                let size = sizes.get(subscripts.len() - depth - 1)?;
                return Some(vec![Word::ZERO; usize::from(*size)]);
            };
            id = child;
        }
        self.copy_area(id)
    }

    fn copy_area(&mut self, id: AreaId) -> Option<Vec<Word>> {
        let area = &self.areas[id];
        let size = usize::from(area.size);
        match (&area.contents, area.address, area.overlay) {
            (Contents::Dope { .. }, ..) | (Contents::Row, None, None) => {
                Some(vec![Word::ZERO; size])
            }
            (_, Some(address), _) => Some(self.core.words(address, size).to_vec()),
            (_, None, Some(place)) => self.overlays.read(place, size).ok(),
            (&Contents::Code(segment) | &Contents::Data(segment), None, None) => {
                Some(self.code.segments[usize::from(segment)].words.clone())
            }
        }
    }
}
