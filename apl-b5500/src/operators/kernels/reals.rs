//! Kernels on any numbers, straight from the scalar definitions.

use super::lines::Lines;
use super::{specialised, zip};
use crate::fault::Fault;
use crate::operators::{Arithmetic, Dyad, Monad};
use crate::value::slices::extremes;
use crate::value::{Lane, vectorized, word};

/// Rounds each number to a word, or names the error of the first that has none.
pub(in crate::operators) fn hold(numbers: &mut [f64], arithmetic: Arithmetic) -> Result<(), Fault> {
    if round_all(numbers) {
        return Ok(());
    }
    numbers.iter().try_for_each(|&number| arithmetic.held(number).map(drop))
}

/// Whether they all fit.
fn round_all(numbers: &mut [f64]) -> bool {
    vectorized!({
        let mut all_fit = true;
        for number in numbers {
            *number = word::round(*number);
            all_fit &= word::fits(*number);
        }
        all_fit
    })
}

pub(in crate::operators) fn combine(
    dyad: Dyad,
    left: &[f64],
    right: &[f64],
    results: &mut [f64],
    arithmetic: Arithmetic,
) -> Result<(), Fault> {
    let exact = dyad.is_comparison() || matches!(dyad, Dyad::Maximum | Dyad::Minimum);
    if combine_usual(dyad, left, right, results, arithmetic) && (exact || round_all(results)) {
        return Ok(());
    }
    for ((result, &left), &right) in results.iter_mut().zip(left).zip(right) {
        *result = dyad.define(left, right, arithmetic);
    }
    hold(results, arithmetic)
}

/// Uses vector instructions, if they can do the operator. Where the arguments are unusual, as when
/// a divisor is zero, the result is one that fits no word, and the definition must be asked.
fn combine_usual(
    dyad: Dyad,
    left: &[f64],
    right: &[f64],
    results: &mut [f64],
    arithmetic: Arithmetic,
) -> bool {
    let power_is = |power: f64| right[0] == power && extremes(right) == (power, power);
    specialised!(dyad: Dyad::{
        Add, Subtract, Multiply, Less, LessOrEqual, Equal, NotEqual, GreaterOrEqual, Greater
    } => zip(left, right, results, move |left, right| dyad().define(left, right, arithmetic)),
    _ => match dyad {
        Dyad::Maximum => zip(left, right, results, Lane::greater),
        Dyad::Minimum => zip(left, right, results, Lane::lesser),
        Dyad::Divide => zip(left, right, results, |left, right| left / right),
        Dyad::Residue => zip(left, right, results, residue),
        Dyad::Power if power_is(2.0) => zip(left, right, results, |base, _| base * base),
        Dyad::Power if power_is(0.5) => zip(left, right, results, |base, _| base.sqrt()),
        _ => return false,
    });
    true
}

/// With the nearest whole quotient and a fused multiplication, the rest is exact.
#[inline(always)]
fn residue(modulus: f64, number: f64) -> f64 {
    const LARGEST_QUOTIENT: f64 = (1_u64 << 50) as f64;
    let (modulus, quotient) = (modulus.abs(), number / modulus.abs());
    let rest = (-word::nearest_whole(quotient)).mul_add(modulus, number);
    let rest = word::round(if rest < 0.0 { rest + modulus } else { rest });
    let residue = if rest < modulus { rest } else { 0.0 };
    if quotient.abs() < LARGEST_QUOTIENT { residue } else { f64::NAN }
}

/// Replaces each number by the operator's result, which is yet to be rounded.
pub(in crate::operators) fn map(monad: Monad, numbers: &mut [f64], arithmetic: Arithmetic) {
    specialised!(monad: Monad::{Negate, Signum, Reciprocal, Ceiling, Floor, Magnitude, PiTimes}
    => vectorized!(for number in numbers {
        *number = monad().define(*number, arithmetic);
    }),
    _ => numbers.iter_mut().for_each(|number| *number = monad.define(*number, arithmetic)));
}

/// Replaces each integer by the floor or the ceiling of its quotient by a positive one.
pub(in crate::operators) fn whole_quotients(
    rounding: Monad,
    numbers: &mut [f64],
    divisor: f64,
    arithmetic: Arithmetic,
) {
    let dividends = &mut *numbers;
    vectorized!(for number in dividends {
        *number = word::round(*number / divisor);
    });
    map(rounding, numbers, arithmetic);
}

/// Puts the operator between the items and `carried`, and evaluates from the right. A sum keeps
/// the host's extra digits; the caller rounds it at the end.
#[inline]
pub(in crate::operators) fn fold(
    dyad: Dyad,
    items: &[f64],
    carried: f64,
    arithmetic: Arithmetic,
) -> Result<f64, Fault> {
    /// Fewer items are done before vector instructions would have begun.
    const MANY: usize = 32;
    let mut backwards = items.iter().rev().copied();
    specialised!(dyad: Dyad::{Subtract, Multiply}
    => backwards.try_fold(carried, |carried, item| arithmetic.held(dyad().define(item, carried, arithmetic))),
    _ => match dyad {
        Dyad::Add => Ok(backwards.fold(carried, |sum, item| item + sum)),
        Dyad::Maximum if items.len() >= MANY => Ok(extremes(items).1.greater(carried)),
        Dyad::Minimum if items.len() >= MANY => Ok(extremes(items).0.lesser(carried)),
        Dyad::Maximum => Ok(backwards.fold(carried, Lane::greater)),
        Dyad::Minimum => Ok(backwards.fold(carried, Lane::lesser)),
        _ => backwards.try_fold(carried, |carried, item| dyad.apply(item, carried, arithmetic)),
    })
}

/// [`fold`] for many reductions side by side: `items` are slices as long as `carried`.
pub(in crate::operators) fn fold_slices(
    dyad: Dyad,
    items: &[f64],
    carried: &mut [f64],
    arithmetic: Arithmetic,
) -> Result<(), Fault> {
    let slices = items.chunks_exact(carried.len()).rev();
    specialised!(dyad: Dyad::{Add, Maximum, Minimum} => vectorized!(for slice in slices {
        for (carried, &item) in carried.iter_mut().zip(slice) {
            *carried = dyad().define(item, *carried, arithmetic);
        }
    }),
    _ => for slice in slices {
        for (carried, &item) in carried.iter_mut().zip(slice) {
            *carried = dyad.define(item, *carried, arithmetic);
        }
        hold(carried, arithmetic)?;
    });
    Ok(())
}

/// Replaces each item by the operator's result for the previous one and it. What fits no word is
/// left for [`hold`] to find.
pub(in crate::operators) fn accumulate(
    dyad: Dyad,
    lines: &mut Lines<f64>,
    items: &mut [f64],
    arithmetic: Arithmetic,
) {
    let step = |dyad: Dyad, carried, item| word::round(dyad.define(carried, item, arithmetic));
    specialised!(dyad: Dyad::{Add, Subtract, Multiply}
    => lines.accumulate(items, |carried, item, _| word::round(dyad().define(carried, item, arithmetic))),
    _ => match dyad {
        Dyad::Maximum => lines.accumulate(items, |carried, item, _| carried.greater(item)),
        Dyad::Minimum => lines.accumulate(items, |carried, item, _| carried.lesser(item)),
        _ => lines.accumulate(items, |carried, item, _| step(dyad, carried, item)),
    });
}

/// The products, with the host's extra digits.
pub(in crate::operators) fn multiply(left: &[f64], right: &[f64], products: &mut [f64]) {
    zip(left, right, products, Lane::times);
}

/// Adds `factor` times each item to the sum in the same place, keeping the host's extra digits.
pub(in crate::operators) fn add_multiples(factor: f64, items: &[f64], sums: &mut [f64]) {
    vectorized!(for (sum, item) in sums.iter_mut().zip(items) {
        *sum += factor * item;
    });
}
