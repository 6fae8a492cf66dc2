//! The numbers that a B5500 word can hold: 13 octal digits, times 8 to a power within ±63.

/// The largest magnitude that a word holds with an exponent of zero.
pub(crate) const LARGEST_INTEGER: i64 = (1 << 39) - 1;

/// About 4.3135914667E68.
pub(crate) const LARGEST: f64 = LARGEST_INTEGER as f64 * power_of_two(3 * 63);

/// The least normalised magnitude, 8 to the power -51.
const SMALLEST: f64 = power_of_two(3 * (12 - 63));

const FRACTION_BITS: u64 = 52;
const EXPONENT_BIAS: i64 = 1023;

/// The bits of a host number that no word has, when the leading octal digit is 1.
const MOST_BITS_DROPPED: u64 = 53 - 37;

const fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + EXPONENT_BIAS) as u64) << FRACTION_BITS)
}

/// Rounds to 13 octal digits, a half away from zero. What is too small to hold becomes zero.
/// Whether the result is too large is for [`fits`] to say.
#[inline]
pub(crate) fn round(number: f64) -> f64 {
    let bits = number.abs().to_bits();
    // The bias is a multiple of three, so this is the length of the leading octal digit, less one.
    let leading = u64::from((bits >> FRACTION_BITS) as u32 % 3);
    let unit = 1_u64 << (MOST_BITS_DROPPED - leading);
    let magnitude = f64::from_bits((bits + unit / 2) & !(unit - 1));
    if magnitude < SMALLEST { 0.0 } else { magnitude.copysign(number) }
}

/// False for what is too large for a word, and for NaN.
#[inline]
pub(crate) fn fits(number: f64) -> bool {
    number.abs() <= LARGEST
}

/// The number as an integer, if it is whole and needs no exponent.
#[inline]
pub(crate) fn as_integer(number: f64) -> Option<i64> {
    let integer = number as i64;
    (integer as f64 == number && is_integer(integer)).then_some(integer)
}

/// Whether a word holds `integer` without an exponent.
#[inline]
pub(crate) fn is_integer(integer: i64) -> bool {
    (-LARGEST_INTEGER..=LARGEST_INTEGER).contains(&integer)
}
