//! Kernels on any numbers, straight from the scalar definitions.

use super::zip;
use crate::fault::Fault;
use crate::operators::{Arithmetic, Dyad, Monad};
use crate::value::word;

/// Runs `$body` with `$operator` a constant for each of the cheap variants named, so that the
/// compiler makes a loop of its own for it, and as it is for the rest.
macro_rules! specialised {
    ($operator:ident: $type:ident::{$($variant:ident),*} => $body:expr) => {
        match $operator {
            $($type::$variant => {
                let $operator = || $type::$variant;
                $body
            })*
            other => {
                let $operator = || other;
                $body
            }
        }
    };
}

/// Rounds each number to a word, or names the error of the first that has none.
pub(in crate::operators) fn hold(numbers: &mut [f64], arithmetic: Arithmetic) -> Result<(), Fault> {
    let mut all_fit = true;
    for number in numbers.iter_mut() {
        *number = word::round(*number);
        all_fit &= word::fits(*number);
    }
    if all_fit {
        return Ok(());
    }
    numbers.iter().try_for_each(|&number| arithmetic.held(number).map(drop))
}

pub(in crate::operators) fn combine(
    dyad: Dyad,
    left: &[f64],
    right: &[f64],
    results: &mut [f64],
    arithmetic: Arithmetic,
) -> Result<(), Fault> {
    specialised!(dyad: Dyad::{
        Add, Subtract, Multiply, Divide, Maximum, Minimum,
        Less, LessOrEqual, Equal, NotEqual, GreaterOrEqual, Greater
    } => zip(left, right, results, |left, right| dyad().define(left, right, arithmetic)));
    if dyad.is_comparison() { Ok(()) } else { hold(results, arithmetic) }
}

/// Replaces each number by the operator's result.
pub(in crate::operators) fn map(
    monad: Monad,
    numbers: &mut [f64],
    arithmetic: Arithmetic,
) -> Result<(), Fault> {
    specialised!(monad: Monad::{Negate, Signum, Reciprocal, Ceiling, Floor, Magnitude, PiTimes}
        => numbers.iter_mut().for_each(|number| *number = monad().define(*number, arithmetic)));
    hold(numbers, arithmetic)
}

/// Puts the operator between the items and `carried`, and evaluates from the right. A sum keeps
/// the host's extra digits; the caller rounds it at the end.
pub(in crate::operators) fn fold(
    dyad: Dyad,
    items: &[f64],
    carried: f64,
    arithmetic: Arithmetic,
) -> Result<f64, Fault> {
    let mut items = items.iter().rev().copied();
    match dyad {
        Dyad::Add => Ok(items.fold(carried, |sum, item| item + sum)),
        Dyad::Maximum => Ok(items.fold(carried, f64::max)),
        Dyad::Minimum => Ok(items.fold(carried, f64::min)),
        _ => items.try_fold(carried, |carried, item| dyad.apply(item, carried, arithmetic)),
    }
}

/// One step of [`fold`] for many reductions side by side.
pub(in crate::operators) fn fold_each(
    dyad: Dyad,
    items: &[f64],
    carried: &mut [f64],
    arithmetic: Arithmetic,
) -> Result<(), Fault> {
    specialised!(dyad: Dyad::{Add, Multiply, Maximum, Minimum} => {
        for (carried, &item) in carried.iter_mut().zip(items) {
            *carried = dyad().define(item, *carried, arithmetic);
        }
    });
    if dyad == Dyad::Add { Ok(()) } else { hold(carried, arithmetic) }
}

/// Adds `factor` times each item to the sum in the same place, keeping the host's extra digits.
pub(in crate::operators) fn add_multiples(factor: f64, items: &[f64], sums: &mut [f64]) {
    for (sum, item) in sums.iter_mut().zip(items) {
        *sum += factor * item;
    }
}
