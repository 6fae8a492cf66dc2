//! Walking some places of an array in the row order of another: what subscripts, take, drop,
//! reversal and transposition have in common.

use std::ops::Range;
use std::rc::Rc;

use super::Outcome;
use crate::context::{CHUNK, Context};
use crate::value::{Array, Elements, vectorized};

/// Rows shorter than this are walked many at a time.
pub(super) const LONG_ROW: usize = 32;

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

    /// The slices that these subscripts name, which are counted from `origin` and in range.
    pub(super) fn listed(subscripts: Rc<Array>, origin: i64, stride: usize) -> Offsets {
        let step = match subscripts.elements {
            _ if subscripts.is_empty() => return Offsets::run(0, 0, stride),
            Elements::Progression(each) => each.step as isize * stride as isize,
            _ if subscripts.len() == 1 => stride as isize,
            _ => return Offsets::Listed { subscripts, origin, stride },
        };
        let start = (subscripts.get::<i64>(0) - origin) as usize * stride;
        Offsets::Even { start, step, length: subscripts.len() }
    }

    #[inline]
    fn len(&self) -> usize {
        match self {
            Offsets::Even { length, .. } => *length,
            Offsets::Listed { subscripts, .. } => subscripts.len(),
        }
    }

    #[inline]
    fn get(&self, index: usize) -> usize {
        match self {
            Offsets::Even { start, step, .. } => start.wrapping_add_signed(step * index as isize),
            Offsets::Listed { subscripts, origin, stride } => {
                (subscripts.get::<i64>(index) - origin) as usize * stride
            }
        }
    }

    /// Fills `offsets` with those in `range`.
    fn read(&self, range: Range<usize>, offsets: &mut Vec<u32>) {
        offsets.resize(range.len(), 0);
        let offsets = &mut offsets[..];
        // An offset has 28 bits, so no step is the worse for wrapping at 32.
        match *self {
            Offsets::Even { step, .. } => {
                let mut next = self.get(range.start) as u32;
                vectorized!(for offset in offsets {
                    *offset = next;
                    next = next.wrapping_add(step as u32);
                });
            }
            Offsets::Listed { ref subscripts, origin, stride } => {
                let mut buffer = [0_i64; 256];
                for (start, offsets) in
                    range.step_by(buffer.len()).zip(offsets.chunks_mut(buffer.len()))
                {
                    let numbers = &mut buffer[..offsets.len()];
                    subscripts.elements.read_into(start, numbers);
                    vectorized!(for (offset, &number) in offsets.iter_mut().zip(&*numbers) {
                        *offset = (number - origin) as u32 * stride as u32;
                    });
                }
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
    Scattered(&'a [u32]),
}

/// A walk under way.
pub(super) struct Selection {
    /// The axes before the last, each with how far along it the walk is.
    leading: Vec<(Offsets, usize)>,
    last: Offsets,
    /// How much of the current row is done.
    done: usize,
    finished: bool,
    /// The offsets within a row of the part last walked, and which part that was.
    offsets: Vec<u32>,
    part: Range<usize>,
    /// The offsets of some short rows.
    rows: Vec<u32>,
    places: Vec<u32>,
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
        let (offsets, rows, places) = Default::default();
        Selection { leading, last, done: 0, finished, offsets, part: 0..0, rows, places }
    }

    pub(super) fn is_finished(&self) -> bool {
        self.finished
    }

    /// The next places, a few chunks of them at most.
    pub(super) fn next(&mut self) -> Option<Places<'_>> {
        if self.finished {
            return None;
        }
        if let Offsets::Even { start, step: 1, length } = self.last
            && (length >= LONG_ROW || self.leading.is_empty())
        {
            let (base, part) = self.next_part(4 * CHUNK);
            return Some(Places::Run(base + start + part.start..base + start + part.end));
        }
        let length = self.last.len();
        if length < LONG_ROW && !self.leading.is_empty() {
            return Some(Places::Scattered(self.next_short_rows()));
        }
        let (base, part) = self.next_part(CHUNK);
        self.read_offsets(part);
        if base == 0 {
            return Some(Places::Scattered(&self.offsets));
        }
        self.places.clear();
        self.places.extend(self.offsets.iter().map(|offset| base as u32 + offset));
        Some(Places::Scattered(&self.places))
    }

    fn read_offsets(&mut self, part: Range<usize>) {
        if part != self.part {
            self.last.read(part.clone(), &mut self.offsets);
            self.part = part;
        }
    }

    /// The places of as many rows as make a chunk, or as are left along the last axis but one.
    fn next_short_rows(&mut self) -> &[u32] {
        let length = self.last.len();
        self.read_offsets(0..length);
        if let Some(((axis, index), others)) = self.leading.split_last_mut() {
            let base: usize = others.iter().map(|(axis, index)| axis.get(*index)).sum();
            let rows = *index..axis.len().min(*index + CHUNK / length);
            *index = rows.end - 1;
            axis.read(rows, &mut self.rows);
            self.places.resize(self.rows.len() * length, 0);
            for (column, &offset) in self.offsets.iter().enumerate() {
                let (first, places) =
                    (base as u32 + offset, self.places[column..].chunks_mut(length));
                places.zip(&self.rows).for_each(|(places, row)| places[0] = first + row);
            }
        }
        self.next_row();
        &self.places
    }

    /// The offset of the current row, and the next `most` or fewer indices along it.
    #[inline(always)]
    fn next_part(&mut self, most: usize) -> (usize, Range<usize>) {
        let base = self.leading.iter().map(|(axis, index)| axis.get(*index)).sum();
        let part = self.done..self.last.len().min(self.done + most);
        self.done = part.end;
        if self.done == self.last.len() {
            self.next_row();
        }
        (base, part)
    }

    #[inline(always)]
    fn next_row(&mut self) {
        self.done = 0;
        for (axis, index) in self.leading.iter_mut().rev() {
            *index += 1;
            if *index < axis.len() {
                return;
            }
            *index = 0;
        }
        self.finished = true;
    }
}

impl Places<'_> {
    /// About how many nanoseconds it takes to visit them.
    pub(super) fn cost(&self) -> usize {
        match self {
            Places::Run(range) => 20 + range.len() / 2,
            Places::Scattered(places) => 20 + 2 * places.len(),
        }
    }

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
    let axes_cost = 2 * axes.len();
    let mut selection = Selection::new(axes);
    while let Some(places) = selection.next() {
        context.spend(axes_cost + places.cost()).await;
        match places {
            Places::Run(range) => result.elements.copy(&source.elements, range),
            Places::Scattered(places) => result.elements.gather(&source.elements, places),
        }
    }
    Ok(Rc::new(result))
}
