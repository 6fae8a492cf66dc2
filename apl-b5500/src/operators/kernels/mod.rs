//! The inner loops, over plain slices of at most one chunk. They neither pause nor allocate, and
//! most run on whatever vector instructions the host has.

pub(super) mod booleans;
pub(super) mod integers;
pub(super) mod lines;
pub(super) mod matrix_product;
pub(super) mod reals;

use crate::value::vectorized;

/// Runs `$body` with `$operator` giving a constant for each of the variants named, so that the
/// compiler makes a loop of its own for each, and `$otherwise` for the rest.
macro_rules! specialised {
    ($operator:ident: $type:ident::{$($variant:ident),*} => $body:expr, _ => $otherwise:expr) => {
        match $operator {
            $($type::$variant => {
                let $operator = || $type::$variant;
                $body
            })*
            _ => $otherwise,
        }
    };
}
use specialised;

/// Sets each of `results` to `operator` of the arguments in the same place.
#[inline(always)]
fn zip<T: Copy, R>(left: &[T], right: &[T], results: &mut [R], operator: impl Fn(T, T) -> R) {
    vectorized!(for ((result, &left), &right) in results.iter_mut().zip(left).zip(right) {
        *result = operator(left, right);
    });
}
