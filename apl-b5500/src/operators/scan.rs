//! Scan: `f\[K]B`.
//!
//! APL\B5500 accumulates from the left. Xerox APL reduces each prefix from the right, which takes
//! quadratic time only for the operators that allow nothing better.

use std::rc::Rc;

use super::arguments::Along;
use super::kernels::integers;
use super::reduction::{accumulated_bounds, admitted};
use super::{Arithmetic, Axis, Dyad, Outcome};
use crate::context::{Context, chunks};
use crate::fault::Fault;
use crate::value::{Array, Bounds, Elements, Kind, Lane, Storage, in_lane};

/// How one pass over a line finds each result from what it has carried so far.
#[derive(Clone, Copy)]
enum Method {
    /// The previous result, the operator, the next element.
    Accumulate,
    /// A sum that keeps the host's extra digits, as a reduction's does.
    Sum,
    /// The same with every second element subtracted: the prefixes of `-`.
    AlternatingSum,
    /// The prefixes of an operator that gives only 0 and 1.
    Compose,
}

/// What is carried along one line.
#[derive(Clone, Copy)]
struct Carried {
    /// The running result, or for [`Method::Compose`] the previous element.
    number: f64,
    /// What the elements before the previous one make of a 0 and of a 1 on their right.
    outcomes: [bool; 2],
}

pub(super) async fn scan(dyad: Dyad, axis: Axis, right: Rc<Array>, context: &Context) -> Outcome {
    let along = Along::new(right.shape(), axis, context)?;
    if right.is_empty() {
        return Ok(Rc::new(Array::of(right.shape(), Kind::Numbers, &[])));
    }
    let right = admitted(dyad, right, along, context).await?;
    if along.length == 1 {
        return Ok(right);
    }
    if right.is_text() {
        return Err(Fault::Domain);
    }
    let boolean = dyad.is_logical() || dyad.is_comparison();
    let integer_bounds = accumulated_bounds(dyad, &right, along.length, context).await;
    let all_bits = boolean && right.storage() == Storage::Bits;
    let bounds = integer_bounds.or(all_bits.then_some(Bounds::BOOLEAN));
    let mut result = Array::allocate(right.shape(), Kind::Numbers, bounds, context).await?;
    let scan = Scan { dyad, array: &right, along, arithmetic: Arithmetic::of(context), context };
    let results = &mut result.elements;
    match dyad {
        _ if integer_bounds.is_some() && along.inner == 1 => {
            in_lane!(Storage::of(bounds), T => scan.integer_rows::<T>(results).await);
        }
        _ if !context.operators().scans_reduce_prefixes => {
            scan.one_pass(Method::Accumulate, results).await?;
        }
        Dyad::Multiply | Dyad::Maximum | Dyad::Minimum => {
            scan.one_pass(Method::Accumulate, results).await?;
        }
        Dyad::Add => scan.one_pass(Method::Sum, results).await?,
        Dyad::Subtract => scan.one_pass(Method::AlternatingSum, results).await?,
        _ if boolean => scan.one_pass(Method::Compose, results).await?,
        _ => scan.each_prefix(results).await?,
    }
    result.narrowed(context).await
}

/// The scan of at least two numbers along each line of an array.
struct Scan<'a> {
    dyad: Dyad,
    array: &'a Array,
    along: Along,
    arithmetic: Arithmetic,
    context: &'a Context,
}

impl Scan<'_> {
    async fn integer_rows<T: Lane>(&self, results: &mut Elements) {
        let mut items = Vec::new();
        for row in 0..self.along.outer {
            let start = self.along.start(row, 0);
            let mut carried: T = self.array.get(start);
            results.push(carried);
            for chunk in chunks(start + 1..start + self.along.length) {
                self.context.spend(chunk.len()).await;
                items.resize(chunk.len(), T::default());
                self.array.elements.read_into(chunk.start, &mut items);
                integers::accumulate(self.dyad, carried, &mut items);
                carried = items[chunk.len() - 1];
                results.extend(&items);
            }
        }
    }

    async fn one_pass(&self, method: Method, results: &mut Elements) -> Result<(), Fault> {
        let fresh = Carried { number: 0.0, outcomes: [false, true] };
        let mut lines = self.context.table(self.along.inner, fresh).await?;
        let (mut slice, mut column) = (0, 0);
        let mut items = Vec::new();
        for chunk in chunks(0..self.array.len()) {
            self.context.spend((self.dyad.cost() + 5) * chunk.len()).await;
            items.resize(chunk.len(), 0.0);
            self.array.elements.read_into(chunk.start, &mut items);
            for item in &mut items {
                if slice == 0 {
                    lines[column] = Carried { number: *item, ..fresh };
                } else {
                    *item = self.step(method, &mut lines[column], slice, *item)?;
                }
                column += 1;
                if column == self.along.inner {
                    column = 0;
                    slice = if slice + 1 == self.along.length { 0 } else { slice + 1 };
                }
            }
            results.extend(&items);
        }
        Ok(())
    }

    /// The result for `item`, which is in a slice after the first.
    fn step(
        &self,
        method: Method,
        line: &mut Carried,
        slice: usize,
        item: f64,
    ) -> Result<f64, Fault> {
        let apply = |left, right| self.dyad.apply(left, right, self.arithmetic);
        match method {
            Method::Accumulate => line.number = apply(line.number, item)?,
            Method::AlternatingSum if slice % 2 == 1 => line.number -= item,
            Method::Sum | Method::AlternatingSum => line.number += item,
            Method::Compose => {
                let Carried { number: previous, outcomes } = *line;
                let outcome = |right| Ok::<_, Fault>(outcomes[apply(previous, right)? as usize]);
                *line = Carried { number: item, outcomes: [outcome(0.0)?, outcome(1.0)?] };
                return outcome(item).map(f64::from);
            }
        }
        self.arithmetic.held(line.number)
    }

    async fn each_prefix(&self, results: &mut Elements) -> Result<(), Fault> {
        let Along { length, inner, .. } = self.along;
        for place in 0..self.array.len() {
            let mut carried = self.array.get(place);
            for distance in 1..=place / inner % length {
                self.context.spend(self.dyad.cost()).await;
                let item = self.array.get(place - distance * inner);
                carried = self.dyad.apply(item, carried, self.arithmetic)?;
            }
            self.context.spend(0).await;
            results.push(carried);
        }
        Ok(())
    }
}
