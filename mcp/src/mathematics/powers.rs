//! The table of powers of ten, by which the compiler and editing both scale numbers.

use std::sync::LazyLock;

use b5500_cpu::{Double, Word};

/// The largest power of ten that a word holds.
const LARGEST_POWER: usize = 68;
/// The octal digits of a mantissa.
const DIGITS: usize = 13;

/// Each power in single and in double precision, rounded from its exact octal digits.
static TABLE: LazyLock<Vec<(Word, Double)>> = LazyLock::new(|| {
    let mut digits = vec![1];
    let mut table = Vec::new();
    for _ in 0..=LARGEST_POWER {
        let exponent = digits.len() as i32 - DIGITS as i32;
        let (single, double) = (leading(&digits, DIGITS), leading(&digits, 2 * DIGITS));
        let high = Word::from_parts(false, exponent, (double >> (3 * DIGITS)) as u64);
        let low = Word::from_parts(false, 0, double as u64);
        table.push((Word::from_parts(false, exponent, single as u64), Double { high, low }));
        multiply_by_ten(&mut digits);
    }
    table
});

/// 10^`power`, normalised and rounded, or `None` above 10^68.
pub fn power_of_ten(power: u32) -> Option<Word> {
    TABLE.get(power as usize).map(|entry| entry.0)
}

/// 10^`power` in double precision, normalised and rounded, or `None` above 10^68.
pub fn double_power_of_ten(power: u32) -> Option<Double> {
    TABLE.get(power as usize).map(|entry| entry.1)
}

/// The first `count` octal digits, rounded by the next. `digits` has the lowest first.
fn leading(digits: &[u8], count: usize) -> u128 {
    let padded = digits.iter().rev().copied().chain(std::iter::repeat(0));
    (padded.take(count + 1).fold(0, |sum, digit| 8 * sum + u128::from(digit)) + 4) / 8
}

fn multiply_by_ten(digits: &mut Vec<u8>) {
    let mut carry = 0;
    for digit in digits.iter_mut() {
        let product = 10 * *digit + carry;
        (*digit, carry) = (product % 8, product / 8);
    }
    while carry > 0 {
        digits.push(carry % 8);
        carry /= 8;
    }
}
