//! Which elements of two arguments meet, and reading them as pairs of slices of one length.

use std::ops::Range;

use crate::context::pieces;
use crate::value::{Array, Lane, vectorized};

/// The elements of an argument that go into one piece of the result.
#[derive(Clone, PartialEq)]
pub(super) enum Piece {
    Run(Range<usize>),
    /// Each element of the range, so many times before the next.
    Repeated(Range<usize>, usize),
    /// The whole range, so many times over.
    Cycled(Range<usize>, usize),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Pairing {
    /// Those in the same place.
    Alike,
    /// Each of the left with all of the right. A single left element is a case of this.
    Outer,
    /// All of the left with the single right element.
    SingleRight,
}

impl Pairing {
    /// The pieces of arguments of these lengths, in the order of the result. None is longer than
    /// `size`. Short rows of an outer product come several to a piece, if they may be `grouped`.
    pub(super) fn pieces(
        self,
        [left, right]: [usize; 2],
        size: usize,
        grouped: bool,
    ) -> impl Iterator<Item = (Piece, Piece)> {
        let (rows, length) = if self == Pairing::Outer { (left, right) } else { (1, left) };
        let group = if grouped && rows > 1 { (size / length).max(1) } else { 1 };
        pieces(0..rows, group).flat_map(move |rows| {
            pieces(0..length, size).map(move |run| {
                let repeated = Piece::Repeated(rows.clone(), run.len());
                match self {
                    Pairing::Alike => (Piece::Run(run.clone()), Piece::Run(run)),
                    Pairing::SingleRight => (Piece::Run(run), repeated),
                    Pairing::Outer if rows.len() == 1 => (repeated, Piece::Run(run)),
                    Pairing::Outer => (repeated, Piece::Cycled(run, rows.len())),
                }
            })
        })
    }
}

/// Gives one argument's pieces as slices in one lane.
#[derive(Default)]
pub(super) struct Reader<T> {
    buffer: Vec<T>,
    /// What the buffer holds.
    held: Option<Piece>,
}

impl<T: Lane> Reader<T> {
    pub(super) fn read<'a>(&'a mut self, array: &'a Array, piece: Piece) -> &'a [T] {
        if let (Piece::Run(range), Some(items)) = (&piece, T::slice(&array.elements)) {
            return &items[range.clone()];
        }
        if self.held.as_ref() != Some(&piece) {
            fill(&mut self.buffer, array, piece.clone());
            self.held = Some(piece);
        }
        &self.buffer
    }
}

fn fill<T: Lane>(buffer: &mut Vec<T>, array: &Array, piece: Piece) {
    match piece {
        Piece::Run(range) => {
            buffer.resize(range.len(), T::default());
            array.elements.read_into(range.start, buffer);
        }
        Piece::Repeated(range, times) => {
            buffer.resize(range.len() * times, T::default());
            vectorized!(for (index, copies) in range.zip(buffer.chunks_exact_mut(times)) {
                copies.fill(array.get(index));
            });
        }
        Piece::Cycled(range, times) => {
            let length = range.len() * times;
            fill(buffer, array, Piece::Run(range));
            while buffer.len() < length {
                buffer.extend_from_within(..buffer.len().min(length - buffer.len()));
            }
        }
    }
}
