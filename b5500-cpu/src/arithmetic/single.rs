//! Single-precision arithmetic.

use std::cmp::Ordering;

use super::{ALL_SEVENS, DIGITS, Exception, NORMAL, Outcome, digits, pack};
use crate::{Interrupt, Word};

/// An operand taken apart, so that its exponent may leave the range of a word.
#[derive(Clone, Copy)]
struct Parts {
    negative: bool,
    exponent: i32,
    mantissa: u64,
}

impl Parts {
    #[inline(always)]
    fn of(word: Word) -> Parts {
        Parts { negative: word.is_negative(), exponent: word.exponent(), mantissa: word.mantissa() }
    }

    /// The same value with its mantissa moved left by `limit` digits, or until it is normalised.
    #[inline(always)]
    fn shifted_left(self, limit: i32) -> Parts {
        if self.mantissa >= NORMAL {
            return self;
        }
        let shift = limit.min(DIGITS - digits(self.mantissa));
        Parts { exponent: self.exponent - shift, mantissa: self.mantissa << (3 * shift), ..self }
    }

    #[inline(always)]
    fn normalised(word: Word) -> Parts {
        Parts::of(word).shifted_left(DIGITS)
    }
}

/// The same value with a leading digit that is not zero, as far as the least exponent allows.
pub fn normalise(x: Word) -> Word {
    if x.is_zero() {
        return Word::ZERO;
    }
    let x = Parts::of(x).shifted_left(x.exponent() + Word::MAX_EXPONENT);
    Word::from_parts(x.negative, x.exponent, x.mantissa)
}

/// ADD. The sum of two integers is an integer while it fits; no sum is normalised needlessly.
#[inline(always)]
pub fn add(x: Word, y: Word) -> Outcome {
    if y.is_zero() {
        return Ok(if x.is_zero() { Word::ZERO } else { x.with_flag(false) });
    }
    let (x, y) = (Parts::of(x), Parts::of(y));
    if x.mantissa == 0 {
        return pack(y.negative, y.exponent, y.mantissa);
    }
    if x.exponent >= y.exponent { add_smaller(x, y) } else { add_smaller(y, x) }
}

/// Adds to `big` an operand whose exponent is no greater.
#[inline(always)]
fn add_smaller(big: Parts, small: Parts) -> Outcome {
    let big = big.shifted_left(big.exponent - small.exponent);
    let gap = big.exponent - small.exponent;
    if gap > DIGITS {
        return pack(big.negative, big.exponent, big.mantissa);
    }
    // The smaller operand is moved right: some digits line up with the other's, and the rest are
    // kept as a binary fraction.
    let aligned = small.mantissa >> (3 * gap);
    let dropped = small.mantissa << 1 << (63 - 3 * gap);
    if big.negative == small.negative {
        add_magnitudes(big, aligned, dropped >= 1 << 63)
    } else if dropped != 0 {
        subtract_with_guard(big, aligned, dropped)
    } else {
        match big.mantissa.cmp(&aligned) {
            Ordering::Equal => Ok(Word::ZERO),
            Ordering::Greater => pack(big.negative, big.exponent, big.mantissa - aligned),
            Ordering::Less => pack(small.negative, big.exponent, aligned - big.mantissa),
        }
    }
}

#[inline(always)]
fn add_magnitudes(big: Parts, aligned: u64, rounded_up: bool) -> Outcome {
    let sum = big.mantissa + aligned + u64::from(rounded_up);
    if sum <= ALL_SEVENS {
        return pack(big.negative, big.exponent, sum);
    }
    // A last digit that is 4 only because of the first rounding is not rounded up again.
    let round = sum % 8 > 4 || (sum % 8 == 4 && !rounded_up);
    pack(big.negative, big.exponent + 1, sum / 8 + u64::from(round))
}

/// Borrows from the difference to subtract the fraction `dropped`, keeping two guard digits.
#[inline(always)]
fn subtract_with_guard(big: Parts, aligned: u64, dropped: u64) -> Outcome {
    let (difference, guard) = (big.mantissa - aligned - 1, dropped.wrapping_neg() >> (64 - 6));
    if difference >= NORMAL {
        return pack(big.negative, big.exponent, difference + u64::from(guard / 8 >= 4));
    }
    if aligned == 0 && dropped >> (64 - 3) == 0 {
        // The hardware stops shifting an operand that has become zero, and then ignores it.
        return pack(big.negative, big.exponent, big.mantissa);
    }
    pack(big.negative, big.exponent - 1, round_last_digit(0o100 * difference + guard))
}

/// Drops a fourteenth digit, rounding up unless that would carry out of the mantissa.
#[inline(always)]
fn round_last_digit(fourteen_digits: u64) -> u64 {
    ((fourteen_digits + 4) / 8).min(ALL_SEVENS)
}

/// SUB.
#[inline(always)]
pub fn subtract(x: Word, y: Word) -> Outcome {
    add(x, y.negated())
}

/// MUL. The product of two integers is an integer while it fits; any other is normalised.
#[inline(always)]
pub fn multiply(x: Word, y: Word) -> Outcome {
    if x.is_zero() || y.is_zero() {
        return Ok(Word::ZERO);
    }
    let negative = x.is_negative() != y.is_negative();
    if x.exponent() == 0
        && y.exponent() == 0
        && let Some(product @ ..=ALL_SEVENS) = x.mantissa().checked_mul(y.mantissa())
    {
        return pack(negative, 0, product);
    }
    // The product of normalised mantissas has 25 or 26 digits, of which the last 11 never count.
    let (x, y) = (Parts::normalised(x), Parts::normalised(y));
    let leading = ((u128::from(x.mantissa) * u128::from(y.mantissa)) >> (3 * 11)) as u64;
    let extra = i32::from(leading / 8 > ALL_SEVENS);
    let exponent = x.exponent + y.exponent + DIGITS - 1 + extra;
    pack(negative, exponent, round_last_digit(leading >> (3 * extra)))
}

/// The normalised operands of one of the three divisions.
struct Division {
    x: Parts,
    y: Parts,
    negative: bool,
    /// The digits by which the dividend must move left for a quotient of 13 digits.
    scale: i32,
}

impl Division {
    /// Applies `operator`, unless a zero settles the matter.
    #[inline(always)]
    fn of(x: Word, y: Word, operator: impl FnOnce(Division) -> Outcome) -> Outcome {
        if y.is_zero() {
            return Err(Exception { interrupt: Interrupt::DivideByZero, result: x });
        }
        if x.is_zero() {
            return Ok(Word::ZERO);
        }
        let (x, y) = (Parts::normalised(x), Parts::normalised(y));
        let scale = DIGITS - i32::from(x.mantissa >= y.mantissa);
        operator(Division { x, y, negative: x.negative != y.negative, scale })
    }

    fn gap(&self) -> i32 {
        self.x.exponent - self.y.exponent
    }

    /// The quotient and remainder of the mantissas, with the dividend `shift` digits to the left.
    fn divide(&self, shift: i32) -> (u64, u64) {
        let (dividend, divisor) = (u128::from(self.x.mantissa) << (3 * shift), self.y.mantissa);
        let quotient = (dividend / u128::from(divisor)) as u64;
        (quotient, (dividend as u64).wrapping_sub(quotient.wrapping_mul(divisor)))
    }
}

/// DIV. The quotient is always normalised.
#[inline(always)]
pub fn divide(x: Word, y: Word) -> Outcome {
    Division::of(x, y, |division| {
        let (quotient, _) = division.divide(division.scale + 1);
        pack(division.negative, division.gap() - division.scale, round_last_digit(quotient))
    })
}

/// IDV: the quotient as an integer, truncated toward zero.
pub fn integer_divide(x: Word, y: Word) -> Outcome {
    Division::of(x, y, |division| {
        let (gap, scale) = (division.gap(), division.scale);
        if gap < 0 {
            return Ok(Word::ZERO);
        }
        let (quotient, _) = division.divide(gap.min(scale));
        if gap <= scale {
            return pack(division.negative, 0, quotient);
        }
        let result = Word::from_parts(division.negative, gap - scale, quotient);
        Err(Exception { interrupt: Interrupt::IntegerOverflow, result })
    })
}

/// RDV: what IDV leaves over, with the dividend's sign. It has the exponent of the normalised
/// divisor, so it is seldom in integer form.
pub fn remainder(x: Word, y: Word) -> Outcome {
    Division::of(x, y, |division| {
        let (gap, scale) = (division.gap(), division.scale);
        if gap < 0 {
            return Ok(x.with_flag(false));
        }
        let (_, rest) = division.divide(gap.min(scale));
        let result = pack(x.is_negative(), division.x.exponent - gap.min(scale), rest);
        match result {
            Err(Exception { interrupt: Interrupt::ExponentUnderflow, .. }) => result,
            _ if gap > scale => {
                Err(Exception { interrupt: Interrupt::IntegerOverflow, result: Word::ZERO })
            }
            _ if rest == 0 => Ok(Word::ZERO),
            _ => result,
        }
    })
}

/// RDV of two mantissas taken as integers, or `None` if `y` is zero.
#[inline]
pub(crate) fn remainder_of_integers(x: u64, y: u64) -> Option<Word> {
    let (rest, shift) = (x.checked_rem(y)?, DIGITS - digits(y));
    let is_shorter = x << (3 * shift) < NORMAL && x < y;
    Some(if rest == 0 || is_shorter {
        Word::exactly(rest)
    } else {
        Word::from_parts(false, -shift, rest << (3 * shift))
    })
}

/// Compares the values exactly, as the six relational operators do. All zeros are equal.
#[inline(always)]
pub fn compare(x: Word, y: Word) -> Ordering {
    x.to_f64().total_cmp(&y.to_f64())
}

/// The word that ISD and ISN store: floor(x + 0.5) in integer form. A word whose exponent is
/// already zero is untouched, flag and all. On an integer overflow the result is `x`.
#[inline]
pub fn round_to_integer(x: Word) -> Outcome {
    let (exponent, mantissa) = (x.exponent(), x.mantissa());
    let magnitude = match exponent {
        0 => return Ok(x),
        _ if mantissa == 0 || exponent < -DIGITS => 0,
        ..0 => {
            let half = (1 << (-3 * exponent - 1)) - u64::from(x.is_negative());
            (mantissa + half) >> (-3 * exponent)
        }
        _ if digits(mantissa) + exponent <= DIGITS => mantissa << (3 * exponent),
        _ => return Err(Exception { interrupt: Interrupt::IntegerOverflow, result: x }),
    };
    Ok(Word::from_parts(x.is_negative() && magnitude != 0, 0, magnitude))
}
