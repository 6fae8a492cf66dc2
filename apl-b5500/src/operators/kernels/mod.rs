//! The inner loops, over plain slices of at most one chunk. They neither pause nor allocate.

pub(super) mod booleans;
pub(super) mod integers;
pub(super) mod reals;

/// Sets each of `results` to `operator` of the arguments in the same place.
#[inline(always)]
fn zip<T: Copy, R>(left: &[T], right: &[T], results: &mut [R], operator: impl Fn(T, T) -> R) {
    for ((result, &left), &right) in results.iter_mut().zip(left).zip(right) {
        *result = operator(left, right);
    }
}
