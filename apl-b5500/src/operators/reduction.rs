//! Reduction: `f/[K]B`.

use std::ops::Range;
use std::rc::Rc;

use super::arguments::{Along, booleans};
use super::kernels::{integers, reals};
use super::structure::reshaped;
use super::{Arithmetic, Axis, Dyad, Outcome};
use crate::context::{Context, chunks};
use crate::fault::Fault;
use crate::value::{Array, Bounds, Elements, Kind, Lane, Storage, in_lane};

/// The host's reals add integers exactly up to this magnitude.
const EXACT_SUMS: i64 = 1 << f64::MANTISSA_DIGITS;

pub(super) async fn reduce(dyad: Dyad, axis: Axis, right: Rc<Array>, context: &Context) -> Outcome {
    let along = Along::new(right.shape(), axis, context)?;
    let shape = along.removed(right.shape());
    if along.length == 0 {
        return identities(dyad, &shape, context).await;
    }
    if right.is_empty() {
        return Ok(Rc::new(Array::of(&shape, Kind::Numbers, &[])));
    }
    let right = admitted(dyad, right, along, context).await?;
    if along.length == 1 {
        return reshaped(right, &shape, context).await;
    }
    if right.is_text() {
        return compare_characters(dyad, &right, along, &shape, context).await;
    }
    let bounds = accumulated_bounds(dyad, &right, along.length, context).await;
    let mut result = Array::allocate(&shape, Kind::Numbers, bounds, context).await?;
    let reduction = Reduction { dyad, array: &right, along, context };
    if along.inner == 1 {
        reduction.rows(&mut result.elements).await?;
    } else if bounds.is_some() {
        let lane = Storage::of(bounds).max(right.storage());
        in_lane!(lane, T => reduction.integer_columns::<T>(&mut result.elements).await);
    } else {
        reduction.real_columns(&mut result.elements).await?;
    }
    result.narrowed(context).await
}

/// An array full of the operator's identity.
pub(super) async fn identities(dyad: Dyad, shape: &[usize], context: &Context) -> Outcome {
    let Some(identity) = dyad.identity() else {
        let empty = || Ok(Rc::new(Array::of(&[0], Kind::Numbers, &[])));
        return context.rules.faults.no_identity.clone().map_or_else(empty, Err);
    };
    let mut result = Array::allocate(shape, Kind::Numbers, Bounds::of(identity), context).await?;
    result.append_copies(identity, shape.iter().product(), context).await;
    Ok(Rc::new(result))
}

/// The argument of a reduction or scan, if the dialect allows it; as bits if it must be Boolean.
pub(super) async fn admitted(
    dyad: Dyad,
    right: Rc<Array>,
    along: Along,
    context: &Context,
) -> Outcome {
    let strict = !context.operators().comparisons_reduce_anything;
    if strict && right.is_text() {
        Err(Fault::Domain)
    } else if strict && dyad.is_comparison() || dyad.is_logical() && along.length > 1 {
        booleans(right, context).await
    } else {
        Ok(right)
    }
}

/// Bounds on every partial result over `length` elements, if the integer kernels can find them.
pub(super) async fn accumulated_bounds(
    dyad: Dyad,
    array: &Array,
    length: usize,
    context: &Context,
) -> Option<Bounds> {
    let bounds = array.bounds().filter(|_| integers::is_associative(dyad))?;
    if dyad != Dyad::Add {
        return Some(bounds);
    }
    let times = |bound: i64| bound.saturating_mul(length as i64);
    let sums = |each: Bounds| Bounds::new(times(each.low.min(0)), times(each.high.max(0)));
    match sums(bounds) {
        None => sums(array.tight_bounds(context).await?),
        sums => sums,
    }
}

/// Only the last two characters of a line meet; every other one is compared with a number.
async fn compare_characters(
    dyad: Dyad,
    text: &Array,
    along: Along,
    shape: &[usize],
    context: &Context,
) -> Outcome {
    if !matches!(dyad, Dyad::Equal | Dyad::NotEqual) {
        return Err(Fault::Domain);
    }
    let mut result = Array::allocate(shape, Kind::Numbers, Some(Bounds::BOOLEAN), context).await?;
    for line in 0..along.outer * along.inner {
        context.spend(5).await;
        let first = along.start(line / along.inner, 0) + line % along.inner;
        let equal =
            along.length == 2 && text.character(first) == text.character(first + along.inner);
        result.elements.push(i8::from(equal == (dyad == Dyad::Equal)));
    }
    Ok(Rc::new(result))
}

/// The reduction of at least two numbers along each line of an array.
struct Reduction<'a> {
    dyad: Dyad,
    array: &'a Array,
    along: Along,
    context: &'a Context,
}

impl Reduction<'_> {
    /// Along the last axis, where each result comes from elements that lie side by side.
    async fn rows(&self, results: &mut Elements) -> Result<(), Fault> {
        let arithmetic = Arithmetic::of(self.context);
        let mut buffer = Vec::new();
        for row in 0..self.along.outer {
            let start = self.along.start(row, 0);
            let last = start + self.along.length - 1;
            let mut carried = self.array.get(last);
            for chunk in chunks(start..last).rev() {
                let (items, cost) = match self.shortcut(chunk.clone(), arithmetic) {
                    Some(partial) => (&[partial][..], chunk.len() / 4),
                    None => {
                        let cost = self.dyad.cost() * chunk.len();
                        (self.array.elements.read(chunk, &mut buffer), cost)
                    }
                };
                carried = reals::fold(self.dyad, items, carried, arithmetic)?;
                self.context.spend(cost).await;
            }
            results.push(arithmetic.held(carried)?);
        }
        Ok(())
    }

    /// The reduction of some integers, when the order of evaluation cannot change the result.
    fn shortcut(&self, range: Range<usize>, arithmetic: Arithmetic) -> Option<f64> {
        let elements = &self.array.elements;
        if let Elements::Bits(bits) = elements {
            let ones = bits.count_ones(range.clone());
            return match self.dyad {
                Dyad::Add => Some(ones as f64),
                Dyad::Or | Dyad::Maximum => Some((ones > 0).into()),
                Dyad::And | Dyad::Minimum | Dyad::Multiply => Some((ones == range.len()).into()),
                Dyad::NotEqual if arithmetic.separates(1) => Some((ones % 2) as f64),
                _ => None,
            };
        }
        let greatest_sum =
            self.array.bounds()?.magnitude().saturating_mul(self.along.length as i64);
        if !integers::is_associative(self.dyad) || greatest_sum > EXACT_SUMS {
            return None;
        }
        let partial = in_lane!(self.array.storage(), T => {
            integers::fold(self.dyad, elements.read::<T>(range, &mut Vec::new()))
        });
        Some(partial as f64)
    }

    /// The place of `columns` within a slice of a block.
    fn within(&self, block: usize, slice: usize, columns: &Range<usize>) -> Range<usize> {
        let start = self.along.start(block, slice);
        start + columns.start..start + columns.end
    }

    /// Each block with each group of columns that is reduced side by side.
    fn groups(&self) -> impl Iterator<Item = (usize, Range<usize>)> + use<> {
        let inner = self.along.inner;
        (0..self.along.outer).flat_map(move |block| chunks(0..inner).map(move |run| (block, run)))
    }

    async fn integer_columns<T: Lane>(&self, results: &mut Elements) {
        let (mut buffer, mut carried, mut next) = (Vec::new(), Vec::new(), Vec::new());
        let elements = &self.array.elements;
        for (block, columns) in self.groups() {
            carried.resize(columns.len(), T::default());
            next.resize(columns.len(), T::default());
            elements.read_into(self.within(block, 0, &columns).start, &mut carried);
            for slice in 1..self.along.length {
                self.context.spend(columns.len()).await;
                let items = elements.read(self.within(block, slice, &columns), &mut buffer);
                integers::combine(self.dyad, items, &carried, &mut next);
                std::mem::swap(&mut carried, &mut next);
            }
            results.extend(&carried);
        }
    }

    async fn real_columns(&self, results: &mut Elements) -> Result<(), Fault> {
        let arithmetic = Arithmetic::of(self.context);
        let (mut buffer, mut carried) = (Vec::new(), Vec::new());
        let (elements, last) = (&self.array.elements, self.along.length - 1);
        for (block, columns) in self.groups() {
            carried.resize(columns.len(), 0.0);
            elements.read_into(self.within(block, last, &columns).start, &mut carried);
            for slice in (0..last).rev() {
                self.context.spend(self.dyad.cost() * columns.len()).await;
                let items = elements.read(self.within(block, slice, &columns), &mut buffer);
                reals::fold_each(self.dyad, items, &mut carried, arithmetic)?;
            }
            reals::hold(&mut carried, arithmetic)?;
            results.extend(&carried);
        }
        Ok(())
    }
}
