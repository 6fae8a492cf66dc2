//! The elements of an array in row order, read and written a piece at a time in any lane.

use std::ops::Range;

use super::bits::{Bits, WORD};
use super::host_memory::room_for;
use super::slices::{convert, count_up, extremes};
use super::storage::{Bounds, Lane, Storage, in_lane};
use crate::context::pieces;
use crate::fault::Fault;

/// Numbers, or the code points of characters.
#[derive(Clone, Debug)]
pub(crate) enum Elements {
    Bits(Bits),
    I8(Vec<i8>),
    I16(Vec<i16>),
    I32(Vec<i32>),
    I64(Vec<i64>),
    Reals(Vec<f64>),
    /// Evenly spaced integers that take no storage. They are never written to.
    Progression(Progression),
}

/// `length` integers from `start`, `step` apart.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Progression {
    pub start: i64,
    pub step: i64,
    pub length: usize,
}

impl Progression {
    #[inline]
    pub(crate) fn get(self, index: usize) -> i64 {
        self.start + self.step * index as i64
    }

    pub(crate) fn bounds(self) -> Bounds {
        Bounds::only(self.start).union(Bounds::only(self.get(self.length.saturating_sub(1))))
    }
}

/// Matches `$elements` with one arm, `$plain`, for all the types stored in a vector.
macro_rules! match_elements {
    ($elements:expr, $items:ident => $plain:expr, $($pattern:pat => $arm:expr),+ $(,)?) => {
        match $elements {
            Elements::I8($items) => $plain,
            Elements::I16($items) => $plain,
            Elements::I32($items) => $plain,
            Elements::I64($items) => $plain,
            Elements::Reals($items) => $plain,
            $($pattern => $arm),+
        }
    };
}

/// How many elements are converted at a time through a buffer on the host's stack.
const BATCH: usize = 16 * WORD;

/// Lengthens `items` by `count`, and gives the new ones to be filled.
#[inline]
fn grow<T: Lane>(items: &mut Vec<T>, count: usize) -> &mut [T] {
    let start = items.len();
    items.resize(start + count, T::default());
    &mut items[start..]
}

fn never_written() -> ! {
    unreachable!("a progression is given storage before it is written to")
}

impl Elements {
    /// No elements yet.
    pub(crate) fn new(storage: Storage) -> Elements {
        match storage {
            Storage::Bits => Elements::Bits(Bits::default()),
            Storage::I8 => Elements::I8(Vec::new()),
            Storage::I16 => Elements::I16(Vec::new()),
            Storage::I32 => Elements::I32(Vec::new()),
            Storage::I64 => Elements::I64(Vec::new()),
            Storage::Reals => Elements::Reals(Vec::new()),
        }
    }

    /// A few items, which must fit the storage.
    #[inline]
    pub(crate) fn of(storage: Storage, few: &[f64]) -> Elements {
        let mut elements = Elements::new(storage);
        match_elements!(&mut elements, items => *items = few.iter().map(|item| item.cast()).collect(),
            bits => few.iter().for_each(|&item| bits.push(item)));
        elements
    }

    /// No elements yet, with room for `capacity` if the host has it.
    pub(crate) fn with_capacity(storage: Storage, capacity: usize) -> Result<Elements, Fault> {
        let mut elements = Elements::new(storage);
        match_elements!(&mut elements, items => *items = room_for(capacity)?,
            bits => *bits = Elements::Bits(Bits::within(room_for(capacity.div_ceil(WORD))?)));
        Ok(elements)
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        match_elements!(self, items => items.len(),
            Elements::Bits(bits) => bits.len(),
            Elements::Progression(progression) => progression.length)
    }

    /// `None` for a progression.
    #[inline]
    pub(crate) fn storage(&self) -> Option<Storage> {
        match self {
            Elements::Bits(_) => Some(Storage::Bits),
            Elements::I8(_) => Some(Storage::I8),
            Elements::I16(_) => Some(Storage::I16),
            Elements::I32(_) => Some(Storage::I32),
            Elements::I64(_) => Some(Storage::I64),
            Elements::Reals(_) => Some(Storage::Reals),
            Elements::Progression(_) => None,
        }
    }

    /// A real that does not fit `T` is cut down to it.
    #[inline(always)]
    pub(crate) fn get<T: Lane>(&self, index: usize) -> T {
        T::from_i64(match self {
            Elements::Bits(bits) => bits.get(index).into(),
            Elements::I8(items) => items[index].into(),
            Elements::I16(items) => items[index].into(),
            Elements::I32(items) => items[index].into(),
            Elements::I64(items) => items[index],
            Elements::Reals(items) => return T::from_f64(items[index]),
            Elements::Progression(progression) => progression.get(index),
        })
    }

    #[inline]
    pub(crate) fn set<T: Lane>(&mut self, index: usize, item: T) {
        match_elements!(self, items => items[index] = item.cast(),
            Elements::Bits(bits) => bits.set(index, item != T::default()),
            Elements::Progression(_) => never_written())
    }

    /// The elements of `range` as a slice: in place if they are stored so, else in `buffer`.
    #[inline]
    pub(crate) fn read<'a, T: Lane>(
        &'a self,
        range: Range<usize>,
        buffer: &'a mut Vec<T>,
    ) -> &'a [T] {
        if let Some(items) = T::slice(self) {
            return &items[range];
        }
        buffer.resize(range.len(), T::default());
        self.read_into(range.start, buffer);
        buffer
    }

    /// Fills `to` with the elements from `start` on.
    pub(crate) fn read_into<T: Lane>(&self, start: usize, to: &mut [T]) {
        match_elements!(self, items => convert(&items[start..start + to.len()], to),
            Elements::Bits(bits) => {
                let mut flags = [0; BATCH];
                for (batch, to) in to.chunks_mut(BATCH).enumerate() {
                    bits.unpack(start + batch * BATCH, &mut flags[..to.len()]);
                    convert(&flags, to);
                }
            },
            Elements::Progression(each) => count_up(each.get(start), each.step, to))
    }

    /// Fills `to` with the elements at `places`.
    pub(crate) fn pick<T: Lane>(&self, places: &[u32], to: &mut [T]) {
        fn pick<T>(places: &[u32], to: &mut [T], element: impl Fn(usize) -> T) {
            to.iter_mut().zip(places).for_each(|(to, &place)| *to = element(place as usize));
        }
        match_elements!(self, items => {
                let items = &items[..];
                pick(places, to, |place| items[place].cast());
            },
            Elements::Bits(bits) => pick(places, to, |place| T::from_i64(bits.get(place).into())),
            &Elements::Progression(each) => pick(places, to, |place| T::from_i64(each.get(place))))
    }

    /// Writes each of `from` at the corresponding one of `places`.
    pub(crate) fn put<T: Lane>(&mut self, places: &[u32], from: &[T]) {
        let pairs = places.iter().zip(from).map(|(&place, &item)| (place as usize, item));
        match T::vector(self).map(Vec::as_mut_slice) {
            Some(items) => pairs.for_each(|(place, item)| items[place] = item),
            None => pairs.for_each(|(place, item)| self.set(place, item)),
        }
    }

    /// Appends one element.
    #[inline]
    pub(crate) fn push<T: Lane>(&mut self, item: T) {
        match_elements!(self, items => items.push(item.cast()),
            Elements::Bits(bits) => bits.push_word(u64::from(item != T::default()), 1),
            Elements::Progression(_) => never_written())
    }

    /// Appends `from`.
    pub(crate) fn extend<T: Lane>(&mut self, from: &[T]) {
        if let Some(items) = T::vector(self) {
            return items.extend_from_slice(from);
        }
        match_elements!(self, items => convert(from, grow(items, from.len())),
            Elements::Bits(bits) => {
                let mut flags = [0; BATCH];
                for from in from.chunks(BATCH) {
                    convert(from, &mut flags);
                    bits.push_flags(&flags[..from.len()]);
                }
            },
            Elements::Progression(_) => never_written())
    }

    /// Replaces the elements from `start` on with `from`.
    pub(crate) fn overwrite<T: Lane>(&mut self, start: usize, from: &[T]) {
        match_elements!(self, items => convert(from, &mut items[start..]),
            others => (start..).zip(from).for_each(|(index, &item)| others.set(index, item)))
    }

    /// Appends `count` copies of `item`.
    pub(crate) fn fill(&mut self, item: f64, count: usize) {
        match_elements!(self, items => items.resize(items.len() + count, item.cast()),
            Elements::Bits(bits) => {
                let word = if item == 0.0 { 0 } else { u64::MAX };
                pieces(0..count, WORD).for_each(|piece| bits.push_word(word, piece.len()));
            },
            Elements::Progression(_) => never_written())
    }

    /// Appends the elements of `source` in `range`.
    #[inline]
    pub(crate) fn copy(&mut self, source: &Elements, range: Range<usize>) {
        match_elements!(self, items => match Lane::slice(source) {
                Some(from) => items.extend_from_slice(&from[range]),
                None => source.read_into(range.start, grow(items, range.len())),
            },
            Elements::Bits(bits) => match source {
                Elements::Bits(from) => bits.copy(from, range),
                _ => bits.push_flags(source.read(range, &mut Vec::new())),
            },
            Elements::Progression(_) => never_written())
    }

    /// Appends once more the elements that it already has in `range`.
    pub(crate) fn repeat(&mut self, range: Range<usize>) {
        match_elements!(self, items => items.extend_from_within(range),
            Elements::Bits(bits) => {
                for piece in pieces(range, WORD) {
                    bits.push_word(bits.word(piece.start, piece.len()), piece.len());
                }
            },
            Elements::Progression(_) => never_written())
    }

    /// Appends the elements of `source` at `places`.
    pub(crate) fn gather(&mut self, source: &Elements, places: &[u32]) {
        match_elements!(self, items => source.pick(places, grow(items, places.len())),
            Elements::Bits(bits) => {
                let mut flags = [0; BATCH];
                for places in places.chunks(BATCH) {
                    source.pick(places, &mut flags);
                    bits.push_flags(&flags[..places.len()]);
                }
            },
            Elements::Progression(_) => never_written())
    }

    /// The least and the greatest of the integers in `range`, which is not empty.
    pub(crate) fn extremes(&self, range: Range<usize>) -> Bounds {
        in_lane!(self.storage().unwrap_or(Storage::I64), T => {
            let (low, high) = extremes(self.read::<T>(range, &mut Vec::new()));
            Bounds { low: low.to_i64(), high: high.to_i64() }
        })
    }
}
