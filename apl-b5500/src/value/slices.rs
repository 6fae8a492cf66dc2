//! Loops over plain slices that storage itself needs: conversion, and the search for extremes.

use super::simd::vectorized;
use super::storage::{Bounds, Lane};
use super::word;

/// Copies as many items as both slices have into another lane, in which they must fit.
pub(crate) fn convert<T: Lane, U: Lane>(from: &[T], to: &mut [U]) {
    vectorized!(for (to, from) in to.iter_mut().zip(from) {
        *to = from.cast();
    });
}

/// Fills `to` with the integers from `start`, `step` apart.
pub(crate) fn count_up<T: Lane>(start: i64, step: i64, to: &mut [T]) {
    vectorized!({
        let mut next = start;
        for item in to {
            *item = next.cast();
            next += step;
        }
    });
}

/// The least and the greatest of the items, of which there is at least one.
pub(crate) fn extremes<T: Lane>(items: &[T]) -> (T, T) {
    vectorized!(if T::IS_REAL {
        // The compiler may reorder comparisons of integers, but not of reals.
        let (mut low, mut high) = (i64::MAX, i64::MIN);
        for item in items {
            let ordinal = word::ordinal(item.to_f64());
            (low, high) = (low.min(ordinal), high.max(ordinal));
        }
        (T::from_f64(word::from_ordinal(low)), T::from_f64(word::from_ordinal(high)))
    } else {
        let (mut low, mut high) = (items[0], items[0]);
        for &item in items {
            (low, high) = (low.lesser(item), high.greater(item));
        }
        (low, high)
    })
}

/// The bounds of the reals, of which there is at least one, if they are all integers.
pub(crate) fn bounds_if_whole(reals: &[f64]) -> Option<Bounds> {
    word::as_integer(reals[0])?;
    let all_whole = vectorized!({
        let mut all_whole = true;
        for &real in reals {
            all_whole &= word::nearest_whole(real) == real;
        }
        all_whole
    });
    let (low, high) = all_whole.then(|| extremes(reals))?;
    Bounds::joined(Bounds::of(low), Bounds::of(high))
}
