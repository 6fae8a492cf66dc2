//! The inner products that can be computed in integers: `∧.=`, `∨.∧`, `⌊.+`, `+.×` and their like.

use std::rc::Rc;

use super::inner_product::Meeting;
use super::kernels::integers::{self, Associative};
use super::pairing::{Piece, Reader};
use super::reduction::{associative, partial_bounds};
use super::{Arithmetic, Dyad, Outcome};
use crate::context::{Context, pieces};
use crate::value::slices::convert;
use crate::value::{Array, Bounds, Elements, Kind, Lane, Storage, in_lane};

/// An inner product with at least one result, of at least one pair.
pub(super) struct IntegerProduct<'a> {
    reducer: Associative,
    dyad: Dyad,
    left: &'a Array,
    right: &'a Array,
    meeting: &'a Meeting,
    /// Of the results, and of every partial one.
    bounds: Bounds,
    context: &'a Context,
}

/// Applies the operator that makes the pairs, with results in the lane of its arguments.
#[derive(Default)]
struct Pairer<T> {
    flags: Vec<i8>,
    paired: Vec<T>,
}

impl<T: Lane> Pairer<T> {
    fn pair(&mut self, dyad: Dyad, left: &[T], right: &[T]) -> &[T] {
        self.paired.resize(right.len(), T::default());
        if dyad.is_comparison() {
            self.flags.resize(right.len(), 0);
            integers::compare(dyad, left, right, &mut self.flags);
            convert(&self.flags, &mut self.paired);
        } else {
            integers::combine(dyad, left, right, &mut self.paired);
        }
        &self.paired
    }
}

impl<'a> IntegerProduct<'a> {
    /// `None` unless every step is sure to give an integer, in whatever order they are taken.
    pub(super) async fn of(
        reducer: Dyad,
        dyad: Dyad,
        [left, right]: [&'a Array; 2],
        meeting: &'a Meeting,
        pairing: Arithmetic,
        context: &'a Context,
    ) -> Option<IntegerProduct<'a>> {
        let (lefts, rights) =
            (left.tight_bounds(context).await?, right.tight_bounds(context).await?);
        let boolean = Bounds::BOOLEAN.contains(lefts.union(rights));
        let dyad = match dyad {
            Dyad::And if boolean => Dyad::Minimum,
            Dyad::Or if boolean => Dyad::Maximum,
            other => other,
        };
        let each = dyad.bounds(lefts, rights, pairing).filter(|_| meeting.is_even())?;
        let reducer = associative(reducer, Some(each), Arithmetic::of(context))?;
        let bounds = partial_bounds(reducer, each, meeting.length)?;
        Some(IntegerProduct { reducer, dyad, left, right, meeting, bounds, context })
    }

    pub(super) async fn run(&self) -> Outcome {
        let (bounds, context) = (Some(self.bounds), self.context);
        let mut result =
            Array::allocate(&self.meeting.shape, Kind::Numbers, bounds, context).await?;
        let all = Bounds::joined(bounds, Bounds::joined(self.left.bounds(), self.right.bounds()));
        let (lane, results) = (Storage::of(all), &mut result.elements);
        in_lane!(lane, T => match self.meeting.columns {
            1 => self.with_vector::<T>(results).await,
            _ => self.with_matrix::<T>(results).await,
        });
        Ok(Rc::new(result))
    }

    /// Each result comes from a row of the left and the whole of the right. Short rows are taken
    /// several at a time, and long ones in parts.
    async fn with_vector<T: Lane>(&self, results: &mut Elements) {
        let &Meeting { rows, length, .. } = self.meeting;
        let (mut lefts, mut rights) = (Reader::default(), Reader::default());
        let (mut pairer, mut folded, mut carried) = (Pairer::default(), Vec::new(), Vec::new());
        for rows in pieces(0..rows, (T::STORAGE.chunk() / length).max(1)) {
            folded.resize(rows.len(), T::default());
            for pairs in T::STORAGE.chunks(0..length) {
                self.context.spend(rows.len() * pairs.len()).await;
                let run = rows.start * length + pairs.start..(rows.end - 1) * length + pairs.end;
                let left = lefts.read(self.left, Piece::Run(run));
                let right = rights.read(self.right, Piece::Cycled(pairs.clone(), rows.len()));
                integers::fold_rows(self.reducer, pairer.pair(self.dyad, left, right), &mut folded);
                match pairs.start {
                    0 => carried.clone_from(&folded),
                    _ => integers::fold_slices(self.reducer, &folded, &mut carried),
                }
            }
            results.extend(&carried);
        }
    }

    /// The results of a row are reduced side by side. Short rows of the right are taken several at
    /// a time, and long ones in parts.
    async fn with_matrix<T: Lane>(&self, results: &mut Elements) {
        let &Meeting { rows, columns, length, .. } = self.meeting;
        let (mut lefts, mut rights) = (Reader::default(), Reader::default());
        let (mut pairer, mut carried) = (Pairer::<T>::default(), Vec::new());
        let together = (T::STORAGE.chunk() / columns).max(1);
        for row in 0..rows {
            for part in T::STORAGE.chunks(0..columns) {
                carried.clear();
                for pairs in pieces(0..length, together) {
                    self.context.spend(50 + T::STORAGE.work(pairs.len() * part.len())).await;
                    let factors = row * length + pairs.start..row * length + pairs.end;
                    let run =
                        pairs.start * columns + part.start..(pairs.end - 1) * columns + part.end;
                    let left = lefts.read(self.left, Piece::Repeated(factors, part.len()));
                    let right = rights.read(self.right, Piece::Run(run));
                    let paired = pairer.pair(self.dyad, left, right);
                    let (first, others) = paired.split_at(part.len() - carried.len());
                    carried.extend_from_slice(first);
                    integers::fold_slices(self.reducer, others, &mut carried);
                }
                results.extend(&carried);
            }
        }
    }
}
