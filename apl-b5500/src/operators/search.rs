//! Index-of and membership: `A⍳B` and `A∊B`.
//!
//! Integers that FUZZ cannot confuse are looked up in a table, or by hashing if they are far apart.
//! Other numbers are sorted, so that those equal within FUZZ lie together. A few are just compared.

use std::ops::Range;
use std::rc::Rc;

use super::grade::Sorter;
use super::{Arithmetic, Outcome};
use crate::context::{Context, chunks};
use crate::fault::Fault;
use crate::value::{Array, Bounds, Kind};

/// With no more than this many elements on one side, an index does not repay its making.
const FEW: usize = 4;

/// A direct table may have this many entries for each element of the arguments.
const TABLE_FACTOR: usize = 8;

pub(super) async fn index_of(left: &Array, right: &Array, context: &Context) -> Outcome {
    if left.rank() > 1 || left.rank() == 0 && !context.operators().loose_shapes {
        return Err(Fault::Rank);
    }
    let origin = context.origin();
    let bounds = Bounds::indices(origin, left.len() + 1);
    Search::new(left, right, false, context).run(bounds, |found| origin + i64::from(found)).await
}

pub(super) async fn member(left: &Array, right: &Array, context: &Context) -> Outcome {
    let absent = right.len() as u32;
    Search::new(right, left, true, context)
        .run(Bounds::BOOLEAN, |found| (found != absent).into())
        .await
}

/// How first positions among the known elements are found. One past the last stands for none.
enum Index {
    /// Nothing can match.
    Empty,
    /// Each known element is compared in turn.
    None,
    /// The position of each integer from `least` on, and then one entry for all others.
    Table { least: i64, positions: Vec<u32> },
    /// Open addressing; the length is a power of two.
    Hashed(Vec<u32>),
    /// The different numbers in ascending order, each with its first position.
    Sorted(Vec<(f64, u32)>),
}

struct Search<'a> {
    known: &'a Array,
    sought: &'a Array,
    /// Whether the known elements are the right argument, to which FUZZ is relative.
    known_on_right: bool,
    arithmetic: Arithmetic,
    absent: u32,
    context: &'a Context,
}

impl<'a> Search<'a> {
    fn new(
        known: &'a Array,
        sought: &'a Array,
        known_on_right: bool,
        context: &'a Context,
    ) -> Self {
        let fuzz = if known.is_text() { 0.0 } else { context.fuzz() };
        let arithmetic = Arithmetic { fuzz, rules: context.rules };
        Search { known, sought, known_on_right, arithmetic, absent: known.len() as u32, context }
    }

    /// The array, shaped like the elements sought, of `outcome` of each one's first position.
    async fn run(self, bounds: Bounds, outcome: impl Fn(u32) -> i64) -> Outcome {
        let (sought, context) = (self.sought, self.context);
        let mut result =
            Array::allocate(sought.shape(), Kind::Numbers, Some(bounds), context).await?;
        let index = self.index().await?;
        let (mut buffer, mut outcomes) = (Vec::new(), Vec::new());
        for chunk in chunks(0..sought.len()) {
            context.spend(chunk.len() * if let Index::Hashed(_) = index { 20 } else { 2 }).await;
            outcomes.clear();
            match &index {
                Index::Empty => outcomes.resize(chunk.len(), outcome(self.absent)),
                Index::Table { least, positions } => {
                    let entry = |item: &i64| ((item - least) as usize).min(positions.len() - 1);
                    let items = sought.elements.read(chunk, &mut buffer);
                    outcomes.extend(items.iter().map(|item| outcome(positions[entry(item)])));
                }
                Index::Hashed(slots) => {
                    let items = sought.elements.read(chunk, &mut buffer);
                    outcomes
                        .extend(items.iter().map(|&item| outcome(slots[self.slot(slots, item)])));
                }
                Index::Sorted(sorted) => {
                    for place in chunk {
                        outcomes.push(outcome(self.among_sorted(sorted, sought.get(place)).await));
                    }
                }
                Index::None => {
                    for place in chunk {
                        outcomes.push(outcome(self.in_turn(sought.get(place)).await));
                    }
                }
            }
            result.elements.extend(&outcomes);
        }
        Ok(Rc::new(result))
    }

    async fn index(&self) -> Result<Index, Fault> {
        let (known, sought) = (self.known, self.sought);
        if known.kind() != sought.kind() || known.is_empty() {
            return Ok(Index::Empty);
        }
        if sought.len() <= FEW {
            return Ok(Index::None);
        }
        let exact = Bounds::joined(known.bounds(), sought.bounds())
            .is_some_and(|bounds| self.arithmetic.separates(bounds.magnitude()));
        match known.tight_bounds(self.context).await.filter(|_| exact) {
            Some(bounds) => self.exact_index(bounds).await,
            // With so large a FUZZ, equal numbers no longer lie together.
            None if known.len() <= FEW || self.arithmetic.fuzz >= 0.5 => Ok(Index::None),
            None => self.sorted().await.map(Index::Sorted),
        }
    }

    async fn exact_index(&self, Bounds { low, high }: Bounds) -> Result<Index, Fault> {
        let (known, context) = (self.known, self.context);
        let span = (high - low) as usize + 1;
        let direct = span <= TABLE_FACTOR * (known.len() + self.sought.len());
        let size = if direct { span + 1 } else { (2 * known.len()).next_power_of_two() };
        let mut positions = context.table(size, self.absent).await?;
        let mut buffer = Vec::new();
        // Going backwards leaves the first position of each.
        for chunk in chunks(0..known.len()).rev() {
            context.spend(chunk.len() * if direct { 3 } else { 20 }).await;
            let items: &[i64] = known.elements.read(chunk.clone(), &mut buffer);
            for (position, &item) in chunk.zip(items).rev() {
                let entry =
                    if direct { (item - low) as usize } else { self.slot(&positions, item) };
                positions[entry] = position as u32;
            }
        }
        Ok(if direct { Index::Table { least: low, positions } } else { Index::Hashed(positions) })
    }

    /// The slot that holds the position of `item`, or the empty one that would.
    fn slot(&self, slots: &[u32], item: i64) -> usize {
        const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;
        let spread = item.cast_unsigned().wrapping_mul(GOLDEN_RATIO);
        let hash = (spread ^ spread >> 29).wrapping_mul(GOLDEN_RATIO);
        let mut slot = (hash >> (u64::BITS - slots.len().ilog2())) as usize;
        while slots[slot] != self.absent && self.known.get::<i64>(slots[slot] as usize) != item {
            slot = (slot + 1) & (slots.len() - 1);
        }
        slot
    }

    async fn sorted(&self) -> Result<Vec<(f64, u32)>, Fault> {
        let (known, context) = (self.known, self.context);
        let mut sorter = Sorter::new(known, known.len(), false, context).await?;
        sorter.sort(0, 1).await;
        let mut sorted: Vec<(f64, u32)> = context.list(known.len()).await?;
        for chunk in chunks(0..known.len()) {
            context.spend(10 * chunk.len()).await;
            for position in chunk.map(|rank| sorter.index(rank)) {
                let number = known.get(position);
                if sorted.last().is_none_or(|&(previous, _)| previous != number) {
                    sorted.push((number, position as u32));
                }
            }
        }
        Ok(sorted)
    }

    #[inline]
    fn equal(&self, known: f64, sought: f64) -> bool {
        let (left, right) = if self.known_on_right { (sought, known) } else { (known, sought) };
        self.arithmetic.equal(left, right)
    }

    async fn among_sorted(&self, sorted: &[(f64, u32)], sought: f64) -> u32 {
        self.context.spend(10 * sorted.len().ilog2() as usize).await;
        let first =
            sorted.partition_point(|&(known, _)| known < sought && !self.equal(known, sought));
        let mut found = self.absent;
        for &(_, position) in sorted[first..].iter().take_while(|entry| self.equal(entry.0, sought))
        {
            self.context.spend(0).await;
            found = found.min(position);
        }
        found
    }

    async fn in_turn(&self, sought: f64) -> u32 {
        let mut buffer = Vec::new();
        for chunk @ Range { start, .. } in chunks(0..self.known.len()) {
            self.context.spend(20 + chunk.len()).await;
            let items = self.known.elements.read(chunk, &mut buffer);
            if let Some(offset) = items.iter().position(|&known| self.equal(known, sought)) {
                return (start + offset) as u32;
            }
        }
        self.absent
    }
}
