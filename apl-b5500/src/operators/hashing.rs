//! A hash table of numbers, in which one finds those equal to it within a small FUZZ.
//!
//! The host's reals are cut into buckets several times wider than the tolerance, and a number is
//! hashed by its bucket. Whatever equals it is in that bucket or, now and then, in a neighbour.

use std::borrow::Cow;
use std::cell::Cell;

use crate::context::{Context, chunks};
use crate::fault::Fault;
use crate::value::{Array, Lane};

/// About how many nanoseconds the first look into the table takes, and each further one.
const FIRST_PROBE_COST: usize = 25;
const PROBE_COST: usize = 2;

pub(super) struct HashTable<'a> {
    numbers: Cow<'a, [f64]>,
    /// Open addressing: positions among the numbers, with one past the last for none.
    slots: Vec<u32>,
    /// How far apart the bit patterns of equal numbers can be.
    reach: u64,
    /// How many low bits of a pattern differ within a bucket.
    bucket_bits: u32,
    work: Cell<usize>,
}

impl<'a> HashTable<'a> {
    /// Beyond this, too many different numbers would share a bucket.
    pub(super) const MOST_FUZZ: f64 = 2.5e-11;

    pub(super) async fn of(array: &'a Array, fuzz: f64, context: &Context) -> Result<Self, Fault> {
        let numbers = match f64::slice(&array.elements) {
            Some(reals) => Cow::Borrowed(reals),
            None => Cow::Owned(as_reals(array, context).await?),
        };
        let slots =
            context.table((2 * array.len()).next_power_of_two(), array.len() as u32).await?;
        let reach = (2.0 * fuzz * (1_u64 << f64::MANTISSA_DIGITS) as f64).ceil() as u64;
        let bucket_bits = reach.next_power_of_two().ilog2() + 3;
        let mut table = HashTable { numbers, slots, reach, bucket_bits, work: Cell::new(0) };
        for chunk in chunks(0..array.len()) {
            for position in chunk {
                let number = table.numbers[position];
                let slot = table.probe(table.bucket(number.to_bits()), |known| known == number);
                table.slots[slot] = table.slots[slot].min(position as u32);
            }
            context.spend(table.take_work()).await;
        }
        Ok(table)
    }

    /// The first position of a number that `matches`, which only those equal to `sought` may do.
    #[inline(always)]
    pub(super) fn find(&self, sought: f64, matches: impl Fn(f64) -> bool + Copy) -> u32 {
        let below = self.bucket(sought.to_bits().wrapping_sub(self.reach));
        let above = self.bucket(sought.to_bits().wrapping_add(self.reach));
        let found = self.slots[self.probe(below, matches)];
        if above == below { found } else { found.min(self.slots[self.probe(above, matches)]) }
    }

    /// What the table has cost since this was last asked.
    pub(super) fn take_work(&self) -> usize {
        self.work.take()
    }

    /// Round numbers, whose low bits are zero, are in the middle of their buckets.
    #[inline(always)]
    fn bucket(&self, bits: u64) -> u64 {
        bits.wrapping_add(1 << (self.bucket_bits - 1)) >> self.bucket_bits
    }

    /// The bucket's first slot that is empty or whose number `matches`. The numbers were entered in
    /// order, so no later slot has an earlier position of that bucket.
    #[inline(always)]
    fn probe(&self, bucket: u64, matches: impl Fn(f64) -> bool) -> usize {
        const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;
        let spread = bucket.wrapping_mul(GOLDEN_RATIO);
        let hash = (spread ^ spread >> 29).wrapping_mul(GOLDEN_RATIO);
        let mut slot = (hash >> (u64::BITS - self.slots.len().ilog2())) as usize;
        let mut work = FIRST_PROBE_COST;
        while self.numbers.get(self.slots[slot] as usize).is_some_and(|&known| !matches(known)) {
            slot = (slot + 1) & (self.slots.len() - 1);
            work += PROBE_COST;
        }
        self.work.set(self.work.get() + work);
        slot
    }
}

async fn as_reals(array: &Array, context: &Context) -> Result<Vec<f64>, Fault> {
    let mut reals = context.table(array.len(), 0.0).await?;
    for chunk in chunks(0..array.len()) {
        context.spend(chunk.len()).await;
        array.elements.read_into(chunk.start, &mut reals[chunk]);
    }
    Ok(reals)
}
