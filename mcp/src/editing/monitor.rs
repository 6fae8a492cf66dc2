//! Values as MONITOR and DUMP show them.

use b5500_cpu::Word;

use super::output_fields::{decimal_exponent, exponent_text, integer};
use super::record::{decode, unpack};
use super::writer::truth;
use crate::mathematics::Number;

/// The declared type of a monitored variable, which decides how it is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MonitoredType {
    Integer,
    Real,
    Alpha,
    Boolean,
}

/// The text that follows `NAME  =`. Its width depends on the type alone.
pub(crate) fn monitored_value(kind: MonitoredType, value: Word) -> String {
    let (text, width) = match kind {
        MonitoredType::Integer => (integer(value.into(), 14), 14),
        MonitoredType::Real => (twelve_digits(value.into()), 19),
        MonitoredType::Alpha => (Some(decode(&unpack(value.bits(), 7).collect::<Vec<u8>>())), 9),
        MonitoredType::Boolean => (Some(truth(value).to_owned()), 6),
    };
    format!("{:>width$}", text.unwrap_or_else(|| "*".repeat(width)))
}

/// Like E19.11, except that the magnitude is scaled in one step.
fn twelve_digits(value: Number) -> Option<String> {
    let magnitude = value.abs() * Number::ONE;
    let power = decimal_exponent(magnitude);
    let digits = match magnitude.scaled(11 - power).rounded() {
        Some(digits) => digits,
        None => magnitude.scaled(10 - power).rounded()? * 10,
    };
    let digits = format!("{digits:012}");
    let carried = digits.len() as i64 - 12;
    Some(exponent_text(value.is_negative(), &digits[..12], power + carried))
}
