//! U form, which free-field output uses: the shortest text that keeps all of a value's digits.

use super::output_fields::{decimal_exponent, significant_digits};
use crate::mathematics::Number;

/// An integer word with more digits than this is shown like any other number.
const LONGEST_INTEGER: i64 = 10;
/// Nearer to 1 than this power of ten, F form is used even where E form would be shorter.
const LEAST_POWER_FOR_EXPONENT: i64 = 4;

/// `value` in at most `width` characters, rounded if it must be; `None` if nothing fits.
pub(super) fn shortest(value: Number, width: usize) -> Option<String> {
    let fits = |text: &String| text.len() <= width;
    if value.is_zero() {
        return Some("0".to_owned()).filter(fits);
    }
    let power = decimal_exponent(value);
    let whole = value.rounded().map(|whole| whole.to_string());
    if value.is_in_integer_form() && power < LONGEST_INTEGER && whole.as_ref().is_some_and(fits) {
        return whole;
    }
    // The twelfth digit of a fraction is noise from the conversion.
    let most_decimals = if power >= LONGEST_INTEGER && whole.is_some() { 11 } else { 10 };
    (0..=most_decimals).rev().find_map(|decimals| {
        let (digits, power) = significant_digits(value.abs(), decimals)?;
        let sign = if value.is_negative() { "-" } else { "" };
        let forms = forms(digits.trim_end_matches('0'), power, whole.is_some());
        forms.into_iter().map(|form| format!("{sign}{form}")).find(fits)
    })
}

/// The ways to write `digits` whose first stands for 10^`power`, best first.
fn forms(digits: &str, power: i64, fixed_is_possible: bool) -> Vec<String> {
    let exponent = match digits.split_at_checked(1) {
        Some((first, "")) => format!("{first}@{power}"),
        Some((first, rest)) => format!("{first}.{rest}@{power}"),
        None => return vec!["0".to_owned()],
    };
    if !fixed_is_possible {
        return vec![exponent];
    }
    let (fixed, cramped) = match usize::try_from(power) {
        Ok(power) if digits.len() > power + 1 => {
            let fixed = format!("{}.{}", &digits[..=power], &digits[power + 1..]);
            (fixed.clone(), fixed)
        }
        Ok(power) => {
            let whole = format!("{digits:0<count$}", count = power + 1);
            (format!("{whole}.0"), whole)
        }
        Err(_) => {
            let fraction = format!(".{}{digits}", "0".repeat((-power - 1) as usize));
            (format!("0{fraction}"), fraction)
        }
    };
    if power.abs() >= LEAST_POWER_FOR_EXPONENT && exponent.len() < fixed.len() {
        vec![exponent, cramped]
    } else {
        vec![fixed, cramped, exponent]
    }
}
