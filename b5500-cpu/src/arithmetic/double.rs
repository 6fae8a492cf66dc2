//! Double-precision arithmetic, on mantissas of 26 octal digits. Every result is normalised.

use super::{ALL_SEVENS, DIGITS, Exception, NORMAL, Outcome, digits, pack};
use crate::{Double, Interrupt, Word};

/// The bits in each half of a mantissa.
const HALF: u32 = 3 * DIGITS as u32;

/// A double-precision operand taken apart.
#[derive(Clone, Copy)]
struct Parts {
    negative: bool,
    exponent: i32,
    mantissa: u128,
}

impl Parts {
    #[inline]
    fn of(number: Double) -> Parts {
        Parts {
            negative: number.high.is_negative(),
            exponent: number.high.exponent(),
            mantissa: u128::from(number.high.mantissa()) << HALF
                | u128::from(number.low.mantissa()),
        }
    }

    #[inline]
    fn high(self) -> u64 {
        (self.mantissa >> HALF) as u64
    }

    #[inline]
    fn low(self) -> u64 {
        self.mantissa as u64 & ALL_SEVENS
    }

    /// The same value with its mantissa moved left by `limit` digits, or until it is normalised.
    #[inline]
    fn shifted_left(self, limit: i32) -> Parts {
        if self.high() >= NORMAL {
            return self;
        }
        if self.mantissa == 0 {
            return Parts { exponent: self.exponent - limit, ..self };
        }
        let shift = limit.min(2 * DIGITS - 1 - (self.mantissa.ilog2() / 3) as i32);
        Parts { exponent: self.exponent - shift, mantissa: self.mantissa << (3 * shift), ..self }
    }

    #[inline]
    fn normalised(self) -> Parts {
        self.shifted_left(2 * DIGITS)
    }

    #[inline]
    fn pack(self) -> Outcome<Double> {
        let with_low = |high| Double { high, low: Word::exactly(self.low()) };
        pack(self.negative, self.exponent, self.high()).map(with_low).map_err(
            |Exception { interrupt, result }| Exception { interrupt, result: with_low(result) },
        )
    }

    /// The product of normalised operands. It is not rounded, and that of the low halves is ignored.
    #[inline]
    fn times(self, other: Parts) -> Parts {
        let product = |x: u64, y: u64| u128::from(x) * u128::from(y);
        let cross = product(self.high(), other.low()) + product(other.high(), self.low());
        let mut result = Parts {
            negative: self.negative != other.negative,
            exponent: self.exponent + other.exponent + DIGITS,
            mantissa: product(self.high(), other.high()) + (cross >> HALF),
        };
        if result.high() < NORMAL {
            result.mantissa =
                8 * result.mantissa + u128::from((cross as u64 & ALL_SEVENS) / NORMAL);
            result.exponent -= 1;
        }
        result
    }
}

/// DLA.
#[inline]
pub fn double_add(x: Double, y: Double) -> Outcome<Double> {
    let (mut x, mut y) = (Parts::of(x), Parts::of(y));
    let (exponent, round) =
        if x.exponent >= y.exponent { align(&mut x, &mut y) } else { align(&mut y, &mut x) };
    let mut sum = Parts { exponent, ..x };
    if x.negative == y.negative {
        sum.mantissa = x.mantissa + y.mantissa + round;
        if sum.high() > ALL_SEVENS {
            sum.mantissa /= 8;
            sum.exponent += 1;
        }
    } else {
        // The rounding bit is subtracted whichever operand it came from.
        sum.mantissa = x.mantissa.abs_diff(y.mantissa + round);
        sum.negative ^= x.mantissa < y.mantissa + round;
    }
    if sum.mantissa == 0 { Ok(Double::default()) } else { sum.normalised().pack() }
}

/// Lines the mantissas up. Gives their common exponent, and 1 if the last digit that `small` lost
/// was 4 or more.
#[inline]
fn align(big: &mut Parts, small: &mut Parts) -> (i32, u128) {
    *big = big.shifted_left(big.exponent - small.exponent);
    let gap = (big.exponent - small.exponent).min(digits(small.high() | 1) + DIGITS);
    let with_rounding_bit = (small.mantissa << 1) >> (3 * gap);
    small.mantissa = with_rounding_bit >> 1;
    (big.exponent, with_rounding_bit & 1)
}

/// DLS.
#[inline]
pub fn double_subtract(x: Double, y: Double) -> Outcome<Double> {
    double_add(x, Double { high: y.high.negated(), ..y })
}

/// DLM.
#[inline]
pub fn double_multiply(x: Double, y: Double) -> Outcome<Double> {
    let (x, y) = (Parts::of(x), Parts::of(y));
    if x.mantissa == 0 || y.mantissa == 0 {
        return Ok(Double::default());
    }
    x.normalised().times(y.normalised()).pack()
}

/// DLD. It divides by the divisor's high half, then multiplies by 1 - low/high to allow for the rest.
pub fn double_divide(dividend: Double, divisor: Double) -> Outcome<Double> {
    let (x, y) = (Parts::of(dividend).normalised(), Parts::of(divisor).normalised());
    if y.mantissa == 0 {
        return Err(Exception { interrupt: Interrupt::DivideByZero, result: dividend });
    }
    if x.mantissa == 0 {
        return Ok(Double::default());
    }
    let scale = DIGITS - i32::from(x.high() >= y.high());
    let quotient = Parts {
        negative: x.negative != y.negative,
        exponent: x.exponent - y.exponent - scale,
        mantissa: (x.mantissa << (3 * scale)) / u128::from(y.high()),
    };
    let excess = u128::from(y.low()) * u128::from(NORMAL) / u128::from(y.high());
    if excess == 0 || quotient.exponent.abs() > Word::MAX_EXPONENT {
        return quotient.pack();
    }
    let correction = Parts {
        negative: false,
        exponent: 1 - DIGITS,
        mantissa: (u128::from(NORMAL) << HALF) - excess,
    };
    quotient.times(correction.normalised()).pack()
}
