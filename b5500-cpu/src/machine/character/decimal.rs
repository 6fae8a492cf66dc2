//! Decimal fields: a digit in the numeric part of each character, and the sign in the last zone.

use super::pointers::Side::{self, Destination, Source};
use crate::Word;
use crate::machine::{Machine, Step};

const MINUS_ZONE: u8 = 0o40;
const ZONE: u8 = 0o60;
const NUMERIC: u8 = 0o17;

#[inline]
pub(super) fn has_minus_zone(code: u8) -> bool {
    code & ZONE == MINUS_ZONE
}

/// The digits that OCV and ICV convert for a count that is not zero.
fn conversion_width(count: u8) -> u8 {
    (count - 1) % 8 + 1
}

/// The digits of a field, the units first, with zeros beyond its length.
type Digits = [u8; 64];

impl Machine<'_> {
    /// Writes `digits`, which has the units first.
    fn put_digits(&mut self, digits: &[u8], negative: bool) -> Step {
        for (place, &digit) in digits.iter().enumerate().rev() {
            self.put_character(if negative && place == 0 { digit | MINUS_ZONE } else { digit })?;
        }
        Ok(())
    }

    /// Reads a field of at least one character, and whether it is negative.
    fn take_digits(&mut self, side: Side, count: u8) -> Step<(Digits, bool)> {
        let (mut digits, mut last) = ([0; 64], 0);
        for digit in digits[..count.into()].iter_mut().rev() {
            last = self.take_character(side)?;
            *digit = last & NUMERIC;
        }
        Ok((digits, has_minus_zone(last)))
    }

    /// OCV. It takes the mantissa and ignores the exponent.
    pub(super) fn output_convert(&mut self, count: u8) -> Step {
        self.release(Destination)?;
        self.align_to_word(Source)?;
        self.align(Destination)?;
        self.registers.toggle = true;
        if count == 0 {
            return Ok(());
        }
        let word = self.held(Source)?;
        self.advance(Source, 8)?;
        let (mut rest, mut digits) = (word.mantissa(), [0; 8]);
        let digits = &mut digits[..conversion_width(count).into()];
        for digit in digits.iter_mut() {
            (*digit, rest) = ((rest % 10) as u8, rest / 10);
        }
        self.registers.toggle = rest == 0;
        self.put_digits(digits, word.is_negative() && !word.is_zero())
    }

    /// ICV. A numeric part above 9 counts at its face value.
    pub(super) fn input_convert(&mut self, count: u8) -> Step {
        self.release(Destination)?;
        self.align(Source)?;
        self.align_to_word(Destination)?;
        if count == 0 {
            return Ok(());
        }
        let (digits, negative) = self.take_digits(Source, conversion_width(count))?;
        let value = digits[..8].iter().rev().fold(0, |value, &digit| 10 * value + u64::from(digit));
        self.write(self.registers.s, Word::from_parts(negative && value != 0, 0, value))?;
        self.advance(Destination, 8)?;
        self.release(Source)
    }

    /// FAD or FSU. The toggle says whether a carry was lost.
    pub(super) fn field_add(&mut self, count: u8, subtract: bool) -> Step {
        self.align(Source)?;
        self.align(Destination)?;
        self.registers.toggle = false;
        if count == 0 {
            return Ok(());
        }
        let (source, source_negative) = self.take_digits(Source, count)?;
        let (destination, mut negative) = self.take_digits(Destination, count)?;
        let length = usize::from(count);
        let result = if negative == (source_negative != subtract) {
            let sum = combine(&destination, &source, 1);
            self.registers.toggle = sum[length] != 0;
            sum
        } else {
            let order = destination.iter().rev().cmp(source.iter().rev());
            negative = order.is_ne() && negative == order.is_gt();
            if order.is_gt() {
                combine(&destination, &source, -1)
            } else {
                combine(&source, &destination, -1)
            }
        };
        self.advance(Destination, -i32::from(count))?;
        self.put_digits(&result[..length], negative)?;
        self.release_both()
    }
}

/// `left` + `sign` × `right`.
fn combine(left: &Digits, right: &Digits, sign: i8) -> Digits {
    let mut carry = 0;
    std::array::from_fn(|place| {
        let total = left[place] as i8 + sign * right[place] as i8 + carry;
        carry = total.div_euclid(10);
        total.rem_euclid(10) as u8
    })
}
