//! Kernels on integers whose results are known to fit their lane (see [`Dyad::bounds`]).

use super::zip;
use crate::operators::Dyad;
use crate::value::Lane;

#[inline(always)]
fn greater<T: Lane>(left: T, right: T) -> T {
    if left > right { left } else { right }
}

#[inline(always)]
fn lesser<T: Lane>(left: T, right: T) -> T {
    if left < right { left } else { right }
}

/// Whether [`fold`] and [`accumulate`] take the operator, for which order does not matter.
pub(in crate::operators) fn is_associative(dyad: Dyad) -> bool {
    matches!(dyad, Dyad::Add | Dyad::Maximum | Dyad::Minimum)
}

/// Add, subtract, multiply, maximum, minimum or residue.
pub(in crate::operators) fn combine<T: Lane>(
    dyad: Dyad,
    left: &[T],
    right: &[T],
    results: &mut [T],
) {
    match dyad {
        Dyad::Add => zip(left, right, results, T::plus),
        Dyad::Subtract => zip(left, right, results, T::minus),
        Dyad::Multiply => zip(left, right, results, T::times),
        Dyad::Maximum => zip(left, right, results, greater),
        Dyad::Minimum => zip(left, right, results, lesser),
        _ => zip(left, right, results, |modulus, number| {
            number.to_i64().checked_rem_euclid(modulus.to_i64()).map_or(number, T::from_i64)
        }),
    }
}

/// Residues by one positive modulus. The quotient comes from a multiplication, and is at most one
/// out, since the numbers have 39 bits and the host's reals 53.
pub(in crate::operators) fn residues<T: Lane>(modulus: i64, numbers: &[T], results: &mut [T]) {
    let reciprocal = 1.0 / modulus as f64;
    for (result, number) in results.iter_mut().zip(numbers) {
        let rest = number.to_i64() - (number.to_f64() * reciprocal) as i64 * modulus;
        let rest = if rest < 0 { rest + modulus } else { rest };
        *result = T::from_i64(if rest >= modulus { rest - modulus } else { rest });
    }
}

/// An exact comparison, giving 0 or 1.
pub(in crate::operators) fn compare<T: Lane>(
    dyad: Dyad,
    left: &[T],
    right: &[T],
    flags: &mut [i8],
) {
    match dyad {
        Dyad::Less => zip(left, right, flags, |left, right| (left < right).into()),
        Dyad::LessOrEqual => zip(left, right, flags, |left, right| (left <= right).into()),
        Dyad::Equal => zip(left, right, flags, |left, right| (left == right).into()),
        Dyad::NotEqual => zip(left, right, flags, |left, right| (left != right).into()),
        Dyad::GreaterOrEqual => zip(left, right, flags, |left, right| (left >= right).into()),
        _ => zip(left, right, flags, |left, right| (left > right).into()),
    }
}

/// The sum, the greatest or the least of some integers, of which there is at least one.
pub(in crate::operators) fn fold<T: Lane>(dyad: Dyad, items: &[T]) -> i64 {
    match dyad {
        Dyad::Add => items.iter().map(|item| item.to_i64()).sum(),
        Dyad::Maximum => items.iter().copied().fold(items[0], greater).to_i64(),
        _ => items.iter().copied().fold(items[0], lesser).to_i64(),
    }
}

/// Replaces each item by the sum, the greatest or the least of `carried` and the items up to it.
pub(in crate::operators) fn accumulate<T: Lane>(dyad: Dyad, carried: T, items: &mut [T]) {
    #[inline(always)]
    fn run<T: Lane>(mut carried: T, items: &mut [T], operator: impl Fn(T, T) -> T) {
        for item in items {
            carried = operator(carried, *item);
            *item = carried;
        }
    }
    match dyad {
        Dyad::Add => run(carried, items, T::plus),
        Dyad::Maximum => run(carried, items, greater),
        _ => run(carried, items, lesser),
    }
}
