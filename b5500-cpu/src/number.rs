//! Words as numbers: a sign, an octal exponent and a mantissa of 13 octal digits.

use serde::{Deserialize, Serialize};

use crate::Word;

/// A double-precision number. The low word's mantissa adds 13 digits to the right of the high
/// word's. On the stack the high word is on top.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Double {
    /// Sign, exponent and the first 13 digits: a single-precision number.
    pub high: Word,
    /// The last 13 digits, in `[9:39]`.
    pub low: Word,
}

impl From<Word> for Double {
    fn from(high: Word) -> Double {
        Double { high, low: Word::ZERO }
    }
}

/// 8 to the power `exponent`, for any exponent that the host's range holds.
#[inline]
const fn power_of_eight(exponent: i32) -> f64 {
    f64::from_bits(((3 * exponent + f64::MAX_EXP - 1) as u64) << (f64::MANTISSA_DIGITS - 1))
}

/// The exponent for each value of `[2:7]`, its sign and magnitude. A table is quicker than a test.
const EXPONENTS: [i8; 128] = {
    let (mut exponents, mut magnitude) = ([0; 128], 0);
    while magnitude < 64 {
        exponents[magnitude] = magnitude as i8;
        exponents[64 + magnitude] = -(magnitude as i8);
        magnitude += 1;
    }
    exponents
};

impl Word {
    /// The largest integer, 549,755,813,887: a mantissa of all sevens.
    pub const MAX_INTEGER: i64 = 0o7_777_777_777_777;
    /// The largest magnitude of an exponent.
    pub const MAX_EXPONENT: i32 = 63;
    /// The largest number, about 4.31@68.
    pub const MAX: Word = Word::new(0o0777_7777_7777_7777);

    /// The operand ±`mantissa` × 8^`exponent`. Both are cut to the width of their fields.
    #[inline]
    pub const fn from_parts(negative: bool, exponent: i32, mantissa: u64) -> Word {
        Word::ZERO
            .with_bit::<1>(negative)
            .with_bit::<2>(exponent < 0)
            .with_field::<3, 6>(exponent.unsigned_abs() as u64)
            .with_field::<9, 39>(mantissa)
    }

    /// The sign bit. It may be set in a zero.
    #[inline]
    pub const fn is_negative(self) -> bool {
        self.bit::<1>()
    }

    /// This word with its sign bit set to `negative`.
    #[inline]
    #[must_use]
    pub const fn with_sign(self, negative: bool) -> Word {
        self.with_bit::<1>(negative)
    }

    /// This word with its sign bit inverted.
    #[inline]
    #[must_use]
    pub const fn negated(self) -> Word {
        Word::exactly(self.bits() ^ Word::ZERO.with_sign(true).bits())
    }

    /// The power of eight, -63 to 63.
    #[inline]
    pub const fn exponent(self) -> i32 {
        EXPONENTS[self.field::<2, 7>() as usize] as i32
    }

    /// An operand's magnitude, with the point to the right of bit 47.
    #[inline]
    pub const fn mantissa(self) -> u64 {
        self.field::<9, 39>()
    }

    /// Whether the value is zero, as it is with a zero mantissa whatever the sign and exponent.
    #[inline]
    pub const fn is_zero(self) -> bool {
        self.mantissa() == 0
    }

    /// The operand in integer form, or `None` beyond ±[`Word::MAX_INTEGER`].
    #[inline]
    pub const fn from_integer(value: i64) -> Option<Word> {
        if value.unsigned_abs() <= Word::MAX_INTEGER as u64 {
            Some(Word::from_parts(value < 0, 0, value.unsigned_abs()))
        } else {
            None
        }
    }

    /// The value rounded as an integer store rounds it, to floor(x + 0.5), or `None` where that
    /// would be an integer overflow. The flag is ignored.
    #[inline]
    pub fn to_integer(self) -> Option<i64> {
        let integer = crate::arithmetic::round_to_integer(self).ok()?;
        let magnitude = integer.mantissa() as i64;
        Some(if integer.is_negative() { -magnitude } else { magnitude })
    }

    /// The value, which the host holds exactly. The flag is ignored, and every zero gives +0.
    #[inline]
    pub const fn to_f64(self) -> f64 {
        let mantissa = self.mantissa() as i64;
        let signed = if self.is_negative() { -mantissa } else { mantissa };
        signed as f64 * power_of_eight(self.exponent())
    }

    /// The nearest operand, halves rounded away from zero, or `None` if `value` is too large or not
    /// a number. It is normalised as far as the least exponent allows, as a quotient would be; use
    /// [`Word::from_integer`] for integer form.
    #[inline]
    pub fn from_f64(value: f64) -> Option<Word> {
        let magnitude = value.abs();
        let binary_exponent =
            (magnitude.to_bits() >> (f64::MANTISSA_DIGITS - 1)) as i32 - (f64::MAX_EXP - 1);
        let mut exponent = (binary_exponent.div_euclid(3) - 12).max(-Word::MAX_EXPONENT);
        let mut mantissa = (magnitude * power_of_eight(-exponent)).round() as u64;
        if mantissa > Word::MAX_INTEGER as u64 {
            mantissa /= 8;
            exponent += 1;
        }
        if exponent > Word::MAX_EXPONENT {
            None
        } else if mantissa == 0 {
            Some(Word::ZERO)
        } else {
            Some(Word::from_parts(value < 0.0, exponent, mantissa))
        }
    }
}
