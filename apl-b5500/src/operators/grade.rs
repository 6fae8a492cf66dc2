//! Grade up and grade down, by a radix sort that can pause between any two chunks.

use std::rc::Rc;

use super::arguments::{Along, collated};
use super::{Axis, Outcome};
use crate::context::{Context, chunks};
use crate::fault::Fault;
use crate::value::{Array, Bounds, Kind};

/// An item holds this many bits of a key above as many of an index.
const HALF: u32 = 32;
const DIGIT_BITS: u32 = 11;

/// Below this many items a comparison sort is quicker, and too short to need a pause.
const FEW: usize = 256;

/// The low bits of a host real, which are zero in every number that a word holds.
const SPARE_BITS: u32 = 14;

pub(super) async fn grade(
    descending: bool,
    axis: Axis,
    mut right: Rc<Array>,
    context: &Context,
) -> Outcome {
    if right.rank() != 1 && !context.operators().grades_arrays {
        return Err(Fault::Rank);
    }
    let along = Along::new(right.shape(), axis, context)?;
    let origin = context.origin();
    let bounds = Some(Bounds::indices(origin, along.length));
    let mut result = Array::allocate(right.shape(), Kind::Numbers, bounds, context).await?;
    if right.is_empty() {
        return Ok(Rc::new(result));
    }
    if right.is_text() {
        right = collated(&right, context).await?;
    }
    if along.inner > 1 {
        result.append_copies(origin as f64, right.len(), context).await;
    }
    let mut sorter = Sorter::new(&right, along.length, descending, context).await?;
    let mut indices = Vec::new();
    for line in 0..along.outer * along.inner {
        let start = along.start(line / along.inner, 0) + line % along.inner;
        sorter.sort(start, along.inner).await;
        for chunk in chunks(0..along.length) {
            context.spend(2 * chunk.len()).await;
            indices.clear();
            indices.extend(chunk.clone().map(|rank| origin + sorter.index(rank) as i64));
            if along.inner == 1 {
                result.elements.extend(&indices);
            } else {
                let places = chunk.map(|rank| start + rank * along.inner);
                places.zip(&indices).for_each(|(place, &index)| result.elements.set(place, index));
            }
        }
    }
    Ok(Rc::new(result))
}

/// Sorts lines of an array of numbers, keeping equal ones in their order.
pub(super) struct Sorter<'a> {
    array: &'a Array,
    /// The least element, if they are integers.
    least: Option<i64>,
    /// How many bits the keys have.
    key_bits: u32,
    descending: bool,
    items: Vec<u64>,
    spare: Vec<u64>,
    context: &'a Context,
}

impl<'a> Sorter<'a> {
    pub(super) async fn new(
        array: &'a Array,
        length: usize,
        descending: bool,
        context: &'a Context,
    ) -> Result<Sorter<'a>, Fault> {
        let bounds = array.tight_bounds(context).await;
        let span_bits = |Bounds { low, high }| u64::BITS - (high - low).leading_zeros();
        Ok(Sorter {
            array,
            least: bounds.map(|bounds| bounds.low),
            key_bits: bounds.map_or(u64::BITS - SPARE_BITS, span_bits),
            descending,
            items: context.table(length, 0).await?,
            spare: context.table(if length < FEW { 0 } else { length }, 0).await?,
            context,
        })
    }

    /// The position in its line of the element that sorts at `rank`.
    #[inline]
    pub(super) fn index(&self, rank: usize) -> usize {
        self.items[rank] as u32 as usize
    }

    /// An integer of `key_bits` bits that sorts as the element at `place` is to.
    #[inline]
    fn key(&self, place: usize) -> u64 {
        let key = match self.least {
            Some(least) => (self.array.get::<i64>(place) - least).cast_unsigned(),
            None => {
                let real: f64 = self.array.get(place);
                (if real < 0.0 { !real.to_bits() } else { real.to_bits() | 1 << 63 }) >> SPARE_BITS
            }
        };
        if self.descending { key ^ ((1 << self.key_bits) - 1) } else { key }
    }

    /// Sorts the line whose elements are `stride` apart from `start`.
    pub(super) async fn sort(&mut self, start: usize, stride: usize) {
        let length = self.items.len();
        if length < FEW {
            self.context.spend(40 * length).await;
            let mut items = std::mem::take(&mut self.items);
            (0..).zip(&mut items).for_each(|(index, item)| {
                *item = self.key(start + index as usize * stride) * FEW as u64 + index;
            });
            items.sort_unstable();
            items.iter_mut().for_each(|item| *item %= FEW as u64);
            self.items = items;
            return;
        }
        // Keys too long for an item are sorted by their low half and then by their high half.
        for done_bits in (0..self.key_bits.max(1)).step_by(HALF as usize) {
            for chunk in chunks(0..length) {
                self.context.spend(3 * chunk.len()).await;
                for rank in chunk {
                    let index = if done_bits == 0 { rank } else { self.index(rank) };
                    let key = self.key(start + index * stride) >> done_bits;
                    self.items[rank] = key << HALF | index as u64;
                }
            }
            let bits = (self.key_bits - done_bits).min(HALF);
            for shift in (HALF..HALF + bits).step_by(DIGIT_BITS as usize) {
                self.distribute(shift).await;
            }
        }
    }

    /// One pass: orders the items by the digit that starts at bit `shift`.
    async fn distribute(&mut self, shift: u32) {
        let digit = |item: u64| (item >> shift) as usize % (1 << DIGIT_BITS);
        let mut starts = vec![0_u32; 1 << DIGIT_BITS];
        for chunk in chunks(0..self.items.len()) {
            self.context.spend(chunk.len()).await;
            self.items[chunk].iter().for_each(|&item| starts[digit(item)] += 1);
        }
        self.context.spend(starts.len()).await;
        starts.iter_mut().fold(0, |before, count| before + std::mem::replace(count, before));
        for chunk in chunks(0..self.items.len()) {
            self.context.spend(3 * chunk.len()).await;
            for &item in &self.items[chunk] {
                let start = &mut starts[digit(item)];
                self.spare[*start as usize] = item;
                *start += 1;
            }
        }
        std::mem::swap(&mut self.items, &mut self.spare);
    }
}
