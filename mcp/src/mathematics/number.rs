//! The machine's single-precision arithmetic, written with Rust's operators.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Rem, Sub};

use b5500_cpu::{Word, arithmetic};

use super::power_of_ten;

/// An operand. Underflow gives zero, as under the MCP. Any other interrupt gives the largest number
/// and spoils all that is computed from it, which [`Number::checked`] tells.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Number {
    word: Word,
    overflowed: bool,
}

impl Number {
    pub(crate) const ZERO: Number = Number::octal(0);
    pub(crate) const HALF: Number = Number::octal(0o1154_0000_0000_0000);
    /// 1.0, which normalises what it multiplies.
    pub(crate) const ONE: Number = Number::octal(0o1141_0000_0000_0000);
    pub(crate) const TWO: Number = Number::octal(0o1142_0000_0000_0000);
    pub(crate) const LARGEST_INTEGER: Number = Number::integer(Word::MAX_INTEGER);
    const OVERFLOW: Number = Number { word: Word::MAX, overflowed: true };

    pub(crate) const fn octal(bits: u64) -> Number {
        Number { word: Word::new(bits), overflowed: false }
    }

    pub(crate) const fn integer(value: i64) -> Number {
        match Word::from_integer(value) {
            Some(word) => Number::octal(word.bits()),
            None => Number::OVERFLOW,
        }
    }

    /// The number, unless a step on the way to it overflowed.
    pub(crate) fn checked(self) -> Option<Number> {
        (!self.overflowed).then_some(self)
    }

    /// The value as an integer store leaves it, if it fits.
    pub(crate) fn rounded(self) -> Option<i64> {
        self.checked()?.word.to_integer()
    }

    /// The same whole number with exponent 0, if it fits.
    pub(crate) fn in_integer_form(self) -> Number {
        if self.is_in_integer_form() { self } else { self.rounded().map_or(self, Number::integer) }
    }

    pub(crate) fn is_in_integer_form(self) -> bool {
        self.word.exponent() == 0
    }

    pub(crate) fn is_zero(self) -> bool {
        self.word.is_zero()
    }

    /// Whether it is below zero, which minus zero is not.
    pub(crate) fn is_negative(self) -> bool {
        self.word.is_negative() && !self.is_zero()
    }

    pub(crate) fn to_f64(self) -> f64 {
        self.word.to_f64()
    }

    pub(crate) fn abs(self) -> Number {
        Number { word: self.word.with_sign(false), ..self }
    }

    pub(crate) fn negated_if(self, condition: bool) -> Number {
        if condition { -self } else { self }
    }

    /// Times 10^`power`, by one multiplication or division from the table of powers.
    pub(crate) fn scaled(self, power: i64) -> Number {
        match power {
            _ if self.is_zero() => self * Number::ONE,
            0.. => self * ten(power),
            _ => ten(-power).checked().map_or(Number::ZERO, |divisor| self / divisor),
        }
    }
}

/// 10^`power` from the table.
pub(crate) fn ten(power: i64) -> Number {
    u32::try_from(power).ok().and_then(power_of_ten).map_or(Number::OVERFLOW, Number::from)
}

impl From<Word> for Number {
    fn from(word: Word) -> Number {
        Number { word, overflowed: false }
    }
}

impl From<Number> for Word {
    fn from(number: Number) -> Word {
        number.word
    }
}

impl Neg for Number {
    type Output = Number;

    fn neg(self) -> Number {
        Number { word: self.word.negated(), ..self }
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Number) -> bool {
        arithmetic::compare(self.word, other.word).is_eq()
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Number) -> Option<Ordering> {
        Some(arithmetic::compare(self.word, other.word))
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident $operation:ident,)*) => {$(
        impl $operator for Number {
            type Output = Number;

            fn $method(self, other: Number) -> Number {
                match arithmetic::underflow_to_zero(arithmetic::$operation(self.word, other.word)) {
                    Ok(word) if !self.overflowed && !other.overflowed => word.into(),
                    _ => Number::OVERFLOW,
                }
            }
        }
    )*};
}

operators! {
    Add add add,
    Sub sub subtract,
    Mul mul multiply,
    Div div divide,
    Rem rem remainder,
}
