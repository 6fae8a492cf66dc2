//! Kernels on integers whose results are known to fit their lane (see [`Dyad::bounds`]).

use super::lines::Lines;
use super::zip;
use crate::operators::Dyad;
use crate::value::slices::extremes;
use crate::value::{Lane, Storage, vectorized, word};

/// An operator for which the order of evaluation does not matter on integers.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::operators) enum Associative {
    Sum,
    Greatest,
    Least,
    /// Not-equal, on truth values.
    Parity,
}

/// Runs `$body` with `$operator` as a function of two `T`.
macro_rules! as_function {
    ($operator:ident => $body:expr) => {
        match $operator {
            Associative::Sum => as_function!($operator = T::plus, $body),
            Associative::Greatest => as_function!($operator = T::greater, $body),
            Associative::Least => as_function!($operator = T::lesser, $body),
            Associative::Parity => as_function!($operator = parity::<T>, $body),
        }
    };
    ($operator:ident = $function:expr, $body:expr) => {{
        let $operator = $function;
        $body
    }};
}

impl Associative {
    pub(in crate::operators) fn apply<T: Lane>(self, left: T, right: T) -> T {
        let operator = self;
        as_function!(operator => operator(left, right))
    }

    /// The reduction of `length` truth values, of which so many are ones.
    pub(in crate::operators) fn on_bits(self, ones: usize, length: usize) -> i64 {
        match self {
            Associative::Sum => ones as i64,
            Associative::Greatest => (ones > 0).into(),
            Associative::Least => (ones == length).into(),
            Associative::Parity => ones as i64 % 2,
        }
    }
}

#[inline(always)]
fn parity<T: Lane>(left: T, right: T) -> T {
    T::from_i64(left.to_i64() ^ right.to_i64())
}

/// Add, subtract, multiply, maximum, minimum or residue.
pub(in crate::operators) fn combine<T: Lane>(
    dyad: Dyad,
    left: &[T],
    right: &[T],
    results: &mut [T],
) {
    match dyad {
        _ if T::IS_REAL => unreachable!("reals have no bounds"),
        Dyad::Add => zip(left, right, results, T::plus),
        Dyad::Subtract => zip(left, right, results, T::minus),
        Dyad::Multiply => zip(left, right, results, T::times),
        Dyad::Maximum => zip(left, right, results, T::greater),
        Dyad::Minimum => zip(left, right, results, T::lesser),
        _ if T::STORAGE <= Storage::I16 => zip(left, right, results, short_residue),
        _ => zip(left, right, results, residue),
    }
}

/// Vector instructions divide only reals. With the nearest whole quotient every step is exact, and
/// the rest is less than one modulus away from the residue.
#[inline(always)]
fn residue<T: Lane>(modulus: T, number: T) -> T {
    let (divisor, dividend) = (modulus.cast::<f64>().abs(), number.cast::<f64>());
    let rest = dividend - word::nearest_whole(dividend / divisor) * divisor;
    let residue = if rest < 0.0 { rest + divisor } else { rest };
    if divisor == 0.0 { number } else { residue.cast() }
}

/// The same for up to 16 bits, in the host's short reals, of which a vector holds twice as many.
#[inline(always)]
fn short_residue<T: Lane>(modulus: T, number: T) -> T {
    /// Adding this rounds to a whole number, which the low bits of the sum then hold.
    const WHOLE_SHIFT: f32 = (3 << (f32::MANTISSA_DIGITS - 2)) as f32;
    let (divisor, dividend) = ((modulus.to_i64() as f32).abs(), number.to_i64() as f32);
    let rest = dividend - ((dividend / divisor + WHOLE_SHIFT) - WHOLE_SHIFT) * divisor;
    let residue = if rest < 0.0 { rest + divisor } else { rest };
    if divisor == 0.0 { number } else { T::from_i64((residue + WHOLE_SHIFT).to_bits().into()) }
}

/// An exact comparison, giving 0 or 1.
pub(in crate::operators) fn compare<T: Lane>(
    dyad: Dyad,
    left: &[T],
    right: &[T],
    flags: &mut [i8],
) {
    match dyad {
        _ if T::IS_REAL => unreachable!("reals have no bounds"),
        Dyad::Equal => zip(left, right, flags, |left, right| (left == right).into()),
        Dyad::NotEqual => zip(left, right, flags, |left, right| (left != right).into()),
        Dyad::Less => zip(left, right, flags, |left, right| (left < right).into()),
        Dyad::LessOrEqual => zip(left, right, flags, |left, right| (left <= right).into()),
        Dyad::GreaterOrEqual => compare(Dyad::LessOrEqual, right, left, flags),
        _ => compare(Dyad::Less, right, left, flags),
    }
}

/// The reduction of at most a chunk of integers, and at least one. It need not fit their lane.
pub(in crate::operators) fn fold<T: Lane>(operator: Associative, items: &[T]) -> i64 {
    match operator {
        Associative::Sum if T::STORAGE <= Storage::I16 => sum::<T, i32>(items),
        Associative::Sum => sum::<T, i64>(items),
        Associative::Parity => fold(Associative::Sum, items) % 2,
        Associative::Greatest => extremes(items).1.to_i64(),
        Associative::Least => extremes(items).0.to_i64(),
    }
}

fn sum<T: Lane, Sum: Lane>(items: &[T]) -> i64 {
    vectorized!({
        let mut sum = Sum::default();
        for item in items {
            sum = sum.plus(item.cast());
        }
        sum.to_i64()
    })
}

/// Reduces each of the rows that `items` make, for as many `results`.
pub(in crate::operators) fn fold_rows<T: Lane>(
    operator: Associative,
    items: &[T],
    results: &mut [T],
) {
    /// A shorter row is done before vector instructions would have begun.
    const LONG: usize = 32;
    let length = items.len() / results.len();
    let rows = results.iter_mut().zip(items.chunks_exact(length));
    if length >= LONG {
        return rows.for_each(|(result, row)| *result = T::from_i64(fold(operator, row)));
    }
    as_function!(operator => for (result, row) in rows {
        *result = row[1..].iter().copied().fold(row[0], operator);
    });
}

/// Takes each of the slices that `items` make into `carried`, which is as long as one of them.
pub(in crate::operators) fn fold_slices<T: Lane>(
    operator: Associative,
    items: &[T],
    carried: &mut [T],
) {
    if T::IS_REAL {
        unreachable!("reals have no bounds");
    }
    as_function!(operator => vectorized!(for slice in items.chunks_exact(carried.len()) {
        for (carried, &item) in carried.iter_mut().zip(slice) {
            *carried = operator(*carried, item);
        }
    }));
}

/// Replaces each item by the reduction of its line up to it.
pub(in crate::operators) fn accumulate<T: Lane>(
    operator: Associative,
    lines: &mut Lines<T>,
    items: &mut [T],
) {
    as_function!(operator => lines.accumulate(items, |carried, item, _| operator(carried, item)));
}
