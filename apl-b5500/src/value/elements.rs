//! The elements of an array in row order, read and written a piece at a time in any lane.

use std::ops::Range;

use super::bits::{Bits, WORD};
use super::storage::{Bounds, Lane, Storage, in_lane};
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
const BATCH: usize = 4 * WORD;

fn room_for<T>(capacity: usize) -> Result<Vec<T>, Fault> {
    let mut items = Vec::new();
    items.try_reserve_exact(capacity).map_err(|_| Fault::Full)?;
    Ok(items)
}

fn convert<T: Lane, U: Lane>(from: &[T], to: &mut [U]) {
    to.iter_mut().zip(from).for_each(|(to, from)| *to = from.cast());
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

    #[inline]
    pub(crate) fn get<T: Lane>(&self, index: usize) -> T {
        match_elements!(self, items => items[index].cast(),
            Elements::Bits(bits) => T::from_i64(bits.get(index).into()),
            Elements::Progression(progression) => T::from_i64(progression.get(index)))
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
            Elements::Progression(progression) => {
                let mut next = T::from_i64(progression.get(start));
                let step = T::from_i64(progression.step);
                for item in to {
                    *item = next;
                    next = next.plus(step);
                }
        })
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
        fn append<T: Lane, U: Lane>(from: &[T], to: &mut Vec<U>) {
            to.extend(from.iter().map(|item| item.cast::<U>()));
        }
        match_elements!(self, items => append(from, items),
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
                (0..count).step_by(WORD).for_each(|done| bits.push_word(word, WORD.min(count - done)));
            },
            Elements::Progression(_) => never_written())
    }

    /// Appends the elements of `source` in `range`.
    pub(crate) fn copy(&mut self, source: &Elements, range: Range<usize>) {
        fn append<T: Lane>(source: &Elements, range: Range<usize>, to: &mut Vec<T>) {
            if let Some(items) = T::slice(source) {
                return to.extend_from_slice(&items[range]);
            }
            let start = to.len();
            to.resize(start + range.len(), T::default());
            source.read_into(range.start, &mut to[start..]);
        }
        match_elements!(self, items => append(source, range, items),
            Elements::Bits(bits) => match source {
                Elements::Bits(from) => {
                    from.words(range).for_each(|(word, count)| bits.push_word(word, count));
                }
                _ => bits.push_flags(source.read(range, &mut Vec::new())),
            },
            Elements::Progression(_) => never_written())
    }

    /// Appends once more the elements that it already has in `range`.
    pub(crate) fn repeat(&mut self, range: Range<usize>) {
        match_elements!(self, items => items.extend_from_within(range),
            Elements::Bits(bits) => {
                let words: Vec<_> = bits.words(range).collect();
                words.into_iter().for_each(|(word, count)| bits.push_word(word, count));
            },
            Elements::Progression(_) => never_written())
    }

    /// Appends the elements of `source` at `places`.
    pub(crate) fn gather(&mut self, source: &Elements, places: &[usize]) {
        fn append<T: Lane>(source: &Elements, places: &[usize], to: &mut Vec<T>) {
            match T::slice(source) {
                Some(items) => to.extend(places.iter().map(|&place| items[place])),
                None => to.extend(places.iter().map(|&place| source.get::<T>(place))),
            }
        }
        match_elements!(self, items => append(source, places, items),
            others => places.iter().for_each(|&place| others.push(source.get::<i8>(place))))
    }

    /// The least and the greatest of the integers in `range`, which is not empty.
    pub(crate) fn extremes(&self, range: Range<usize>) -> Bounds {
        fn extremes<T: Lane>(items: &[T]) -> Bounds {
            let (low, high) = items.iter().fold((items[0], items[0]), |(low, high), &item| {
                (if item < low { item } else { low }, if item > high { item } else { high })
            });
            Bounds { low: low.to_i64(), high: high.to_i64() }
        }
        let storage = self.storage().unwrap_or(Storage::I64);
        in_lane!(storage, T => extremes(self.read::<T>(range, &mut Vec::new())))
    }
}
