//! The double-precision functions, correct to about the last of their 26 octal digits.

use b5500_cpu::arithmetic::{self, underflow_to_zero};
use b5500_cpu::{Double, Word};

use super::single::check_logarithm;
use super::wide::Wide;
use super::{MathematicalFault, Number};

type Outcome = Result<Double, MathematicalFault>;

const LARGEST_EXPONENTIAL: f64 = 158.1;
/// Far below this an exponential is zero in any case.
const LEAST_EXPONENTIAL: f64 = -200.0;

fn narrowed(value: Wide) -> Outcome {
    value.to_double().ok_or(MathematicalFault::ExponentOverflow)
}

/// A word with the sign of `x` that is zero only if `x` is.
fn sign_of(x: Double) -> Word {
    if x.high.is_zero() { x.low.with_sign(x.high.is_negative()) } else { x.high }
}

pub(super) fn square_root(x: Double) -> Outcome {
    match Number::from(sign_of(x)).is_negative() {
        true => Err(MathematicalFault::NegativeRoot),
        false => narrowed(Wide::from(x).square_root()),
    }
}

pub(super) fn exponential(x: Double) -> Outcome {
    wide_exponential(x.into())
}

fn wide_exponential(x: Wide) -> Outcome {
    match x.approximately() {
        LARGEST_EXPONENTIAL.. => Err(MathematicalFault::LargeExponential),
        ..LEAST_EXPONENTIAL => Ok(Double::default()),
        _ => narrowed(x.exponential()),
    }
}

pub(super) fn logarithm(x: Double) -> Outcome {
    check_logarithm(sign_of(x))?;
    narrowed(Wide::from(x).logarithm())
}

pub(super) fn common_logarithm(x: Double) -> Outcome {
    check_logarithm(sign_of(x))?;
    narrowed(Wide::from(x).logarithm() / Wide::LN_10)
}

pub(super) fn sine_and_cosine(angle: Double) -> Result<(Double, Double), MathematicalFault> {
    if angle.high.to_integer().is_none() {
        return Err(MathematicalFault::LargeAngle);
    }
    let (sine, cosine) = Wide::from(angle).sine_and_cosine();
    Ok((narrowed(sine)?, narrowed(cosine)?))
}

pub(super) fn arctangent(y: Double, x: Double) -> Outcome {
    narrowed(Wide::from(y).arctangent(x.into()))
}

/// What is left of `dividend`, with its sign.
pub(super) fn remainder(dividend: Double, divisor: Double) -> Outcome {
    if sign_of(divisor).is_zero() {
        return Err(MathematicalFault::DivideByZero);
    }
    let (dividend, divisor) = (Wide::from(dividend), Wide::from(divisor));
    narrowed(dividend - (dividend / divisor).truncated() * divisor)
}

/// The nearest single-precision number.
pub(super) fn rounded(x: Double) -> Number {
    let rounds_up = x.low.field::<9, 1>();
    let last_place = Word::from_parts(x.high.is_negative(), x.high.exponent(), rounds_up);
    Number::from(x.high) + last_place.into()
}

/// A whole exponent is done by multiplying, so the base may then be negative.
pub(super) fn power(base: Double, exponent: Double) -> Outcome {
    let one = Double::from(Word::new(1));
    if sign_of(exponent).is_zero() {
        return Ok(one);
    }
    if sign_of(base).is_zero() {
        return Ok(base);
    }
    let wide = Wide::from(exponent);
    let is_whole = (wide - wide.truncated()).approximately() == 0.0;
    let times = wide.approximately().abs() as u64;
    if !is_whole || times > Word::MAX_INTEGER as u64 {
        check_logarithm(sign_of(base))?;
        return wide_exponential(Wide::from(base).logarithm() * wide);
    }
    let multiply = |x: Double, y: Double| {
        underflow_to_zero(arithmetic::double_multiply(x, y))
            .map_err(|_| MathematicalFault::ExponentOverflow)
    };
    let mut product = base;
    for bit in (0..times.ilog2()).rev() {
        product = multiply(product, product)?;
        if times >> bit & 1 == 1 {
            product = multiply(product, base)?;
        }
    }
    match wide.approximately() < 0.0 {
        true => narrowed(Wide::ONE / product.into()),
        false => Ok(product),
    }
}
