//! One number as text.

use crate::dialect::{Dialect, Printing};
use crate::value::word;

/// A word's 13 octal digits are good for this many decimal ones.
pub(crate) const SIGNIFICANT: usize = 11;

/// APL\B5500 writes an exponent from this magnitude on.
const RAGGED_LIMIT: f64 = 1e10;

/// Xerox APL writes an exponent below this power of ten.
const LEAST_ALIGNED_EXPONENT: i32 = -5;

/// Xerox APL writes its integers, which have 32 bits, in full whatever DIGITS is.
const LARGEST_XEROX_INTEGER: i64 = i32::MAX as i64;

/// A number as the dialect prints it with DIGITS at `digits`.
pub(crate) fn number(number: f64, dialect: Dialect, digits: usize) -> String {
    let rules = dialect.rules();
    let magnitude = number.abs();
    let mut text = match rules.printing {
        Printing::Ragged => ragged(magnitude, digits),
        Printing::Aligned => decimal(magnitude, digits).unwrap_or_else(|| {
            let (mantissa, exponent) = scientific(magnitude, digits.min(SIGNIFICANT));
            with_exponent(trimmed(mantissa), exponent)
        }),
    };
    if number < 0.0 {
        text.insert(0, rules.notation.minus);
    }
    text
}

/// The magnitude with so many digits after the point. A half rounds up.
pub(crate) fn fixed(magnitude: f64, places: usize) -> String {
    format!("{:.places$}", magnitude.next_up())
}

/// The magnitude as a mantissa of so many digits, from 1 to 10, and a power of ten.
pub(crate) fn scientific(magnitude: f64, significant: usize) -> (String, i32) {
    let nudged = if magnitude == 0.0 { 0.0 } else { magnitude.next_up() };
    let mut text = format!("{nudged:.*e}", significant.saturating_sub(1));
    let exponent = text.split_off(text.find('e').unwrap_or(text.len()));
    (text, exponent.trim_start_matches('e').parse().unwrap_or(0))
}

/// Xerox APL's exponent form.
pub(crate) fn with_exponent(mantissa: String, exponent: i32) -> String {
    format!("{mantissa}E{}{}", if exponent < 0 { "¯" } else { "" }, exponent.abs())
}

/// Drops the zeros that end a fraction, and the point if nothing follows it.
fn trimmed(mut text: String) -> String {
    if text.contains('.') {
        text.truncate(text.trim_end_matches('0').trim_end_matches('.').len());
    }
    text
}

/// APL\B5500's form, with `places` digits after the point.
fn ragged(magnitude: f64, places: usize) -> String {
    let tiny = magnitude != 0.0 && magnitude <= word::round(0.1_f64.powi(places as i32));
    if tiny || magnitude >= RAGGED_LIMIT {
        let (mantissa, exponent) = scientific(magnitude, SIGNIFICANT.min(places + 1));
        return format!("{}@{exponent:+03}", trimmed(mantissa));
    }
    if let Some(integer) = word::as_integer(magnitude) {
        return integer.to_string();
    }
    let (_, exponent) = scientific(magnitude, SIGNIFICANT);
    trimmed(fixed(magnitude, places.min((SIGNIFICANT as i32 - 1 - exponent).max(0) as usize)))
}

/// Xerox APL's form without an exponent, if the magnitude allows it.
pub(super) fn decimal(magnitude: f64, digits: usize) -> Option<String> {
    let in_full =
        |&integer: &i64| integer <= LARGEST_XEROX_INTEGER || (integer.ilog10() as usize) < digits;
    if let Some(integer) = word::as_integer(magnitude).filter(in_full) {
        return Some(integer.to_string());
    }
    let significant = digits.min(SIGNIFICANT) as i32;
    let (_, exponent) = scientific(magnitude, significant as usize);
    (LEAST_ALIGNED_EXPONENT..significant)
        .contains(&exponent)
        .then(|| trimmed(fixed(magnitude, (significant - 1 - exponent) as usize)))
}
