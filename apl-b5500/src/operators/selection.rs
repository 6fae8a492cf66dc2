//! Walking some places of an array in the row order of another: what subscripts, take, drop,
//! reversal and transposition have in common.

use std::ops::Range;
use std::rc::Rc;

use super::Outcome;
use crate::context::{CHUNK, Context};
use crate::value::{Array, Elements};

/// How one axis of the walk moves through the array. A place is the sum of an offset from each.
pub(super) enum Offsets {
    Even {
        start: usize,
        step: isize,
        length: usize,
    },
    /// Subscripts, counted from `origin` and known to be in range, of an axis with this stride.
    Listed {
        subscripts: Rc<Array>,
        origin: i64,
        stride: usize,
    },
}

impl Offsets {
    /// `length` slices in order, from slice `first` of an axis with this stride.
    pub(super) fn run(first: usize, length: usize, stride: usize) -> Offsets {
        Offsets::Even { start: first * stride, step: stride as isize, length }
    }

    fn len(&self) -> usize {
        match self {
            Offsets::Even { length, .. } => *length,
            Offsets::Listed { subscripts, .. } => subscripts.len(),
        }
    }

    fn get(&self, index: usize) -> usize {
        match self {
            Offsets::Even { start, step, .. } => start.wrapping_add_signed(step * index as isize),
            Offsets::Listed { subscripts, origin, stride } => {
                (subscripts.get::<i64>(index) - origin) as usize * stride
            }
        }
    }
}

/// How far apart the slices along each axis of `shape` are.
pub(super) fn strides(shape: &[usize]) -> Vec<usize> {
    (1..=shape.len()).map(|next| shape[next..].iter().product()).collect()
}

/// Some consecutive places of a walk.
pub(super) enum Places<'a> {
    Run(Range<usize>),
    Scattered(&'a [usize]),
}

/// A walk under way.
pub(super) struct Selection {
    /// The axes before the last, each with how far along it the walk is.
    leading: Vec<(Offsets, usize)>,
    last: Offsets,
    /// How much of the current row is done.
    done: usize,
    finished: bool,
    subscripts: Vec<i64>,
    places: Vec<usize>,
}

impl Selection {
    pub(super) fn new(mut axes: Vec<Offsets>) -> Selection {
        let finished = axes.iter().any(|axis| axis.len() == 0);
        let mut last = axes.pop().unwrap_or(Offsets::run(0, 1, 1));
        // An axis that carries on where the next one stops joins it, and so does one of a single
        // slice, which makes the rows longer.
        while let (false, Some(before), Offsets::Even { start, step, length }) =
            (finished, axes.last(), &last)
        {
            let start = start + before.get(0);
            last = match *before {
                Offsets::Even { step: step_before, length: rows, .. } if *length == 1 => {
                    Offsets::Even { start, step: step_before, length: rows }
                }
                Offsets::Even { step: step_before, length: rows, .. }
                    if step_before == step * *length as isize =>
                {
                    Offsets::Even { start, step: *step, length: rows * length }
                }
                _ => break,
            };
            axes.pop();
        }
        let leading = axes.into_iter().map(|axis| (axis, 0)).collect();
        Selection { leading, last, done: 0, finished, subscripts: Vec::new(), places: Vec::new() }
    }

    pub(super) fn is_finished(&self) -> bool {
        self.finished
    }

    /// The next places, at most a chunk of them.
    pub(super) fn next(&mut self) -> Option<Places<'_>> {
        if self.finished {
            return None;
        }
        let base: usize = self.leading.iter().map(|(axis, index)| axis.get(*index)).sum();
        let range = self.done..self.last.len().min(self.done + CHUNK);
        self.advance(range.end);
        self.places.clear();
        match &self.last {
            Offsets::Even { start, step: 1, .. } => {
                return Some(Places::Run(base + start + range.start..base + start + range.end));
            }
            Offsets::Even { start, step, .. } => self.places.extend(
                range.map(|index| (base + start).wrapping_add_signed(step * index as isize)),
            ),
            Offsets::Listed { subscripts, origin, stride } => {
                let subscripts = subscripts.elements.read(range, &mut self.subscripts);
                self.places
                    .extend(subscripts.iter().map(|at| base + (at - origin) as usize * stride));
            }
        }
        Some(Places::Scattered(&self.places))
    }

    fn advance(&mut self, done: usize) {
        self.done = done % self.last.len();
        if self.done > 0 {
            return;
        }
        for (axis, index) in self.leading.iter_mut().rev() {
            *index = (*index + 1) % axis.len();
            if *index > 0 {
                return;
            }
        }
        self.finished = true;
    }
}

impl Places<'_> {
    pub(super) fn len(&self) -> usize {
        match self {
            Places::Run(range) => range.len(),
            Places::Scattered(places) => places.len(),
        }
    }
}

/// The array of this shape whose elements are those of `source` along the walk.
pub(super) async fn select(
    source: &Array,
    axes: Vec<Offsets>,
    shape: &[usize],
    context: &Context,
) -> Outcome {
    if let (Elements::Progression(each), &[Offsets::Even { start, step, length: 1.. }]) =
        (&source.elements, &axes[..])
    {
        return Array::progression(shape, each.get(start), each.step * step as i64).map(Rc::new);
    }
    let mut result = source.allocate_like(shape, context).await?;
    let row_cost = 2 * axes.len();
    let mut selection = Selection::new(axes);
    while let Some(places) = selection.next() {
        context.spend(row_cost + 2 * places.len()).await;
        match places {
            Places::Run(range) => result.elements.copy(&source.elements, range),
            Places::Scattered(places) => result.elements.gather(&source.elements, places),
        }
    }
    Ok(Rc::new(result))
}
