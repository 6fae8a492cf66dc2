//! The arithmetic operators, bit for bit, as pure functions on words.
//!
//! The first argument is the left operand (register B) and the second the right (register A).
//! Flags are ignored. An operator that raises an interrupt still delivers a word, which the
//! [`Exception`] carries.

mod double;
mod single;

pub use double::{double_add, double_divide, double_multiply, double_subtract};
pub(crate) use single::remainder_of_integers;
pub use single::{
    add, compare, divide, integer_divide, multiply, normalise, remainder, round_to_integer,
    subtract,
};

use crate::{Interrupt, Word};

/// An arithmetic interrupt, with what the operator leaves on the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exception<T = Word> {
    /// Exponent overflow or underflow, integer overflow, or divide by zero.
    pub interrupt: Interrupt,
    /// What the operator delivers all the same.
    pub result: T,
}

/// What an arithmetic operator gives.
pub type Outcome<T = Word> = Result<T, Exception<T>>;

/// Treats an underflow as Burroughs' MCP does, by making the result zero.
#[inline]
pub fn underflow_to_zero<T: Default>(outcome: Outcome<T>) -> Result<T, Interrupt> {
    match outcome {
        Ok(result) => Ok(result),
        Err(Exception { interrupt: Interrupt::ExponentUnderflow, .. }) => Ok(T::default()),
        Err(Exception { interrupt, .. }) => Err(interrupt),
    }
}

/// The octal digits in a mantissa.
const DIGITS: i32 = 13;
/// The least normalised mantissa.
const NORMAL: u64 = 0o1_000_000_000_000;
/// The greatest mantissa.
const ALL_SEVENS: u64 = 0o7_777_777_777_777;

/// The significant octal digits in `value`.
#[inline]
const fn digits(value: u64) -> i32 {
    // Multiplying by 43/128 divides a number this small by 3.
    (((u64::BITS + 2 - value.leading_zeros()) * 43) >> 7) as i32
}

/// Each exponent from the least to the greatest, in its place in a word.
const EXPONENT_BITS: [u64; 2 * Word::MAX_EXPONENT as usize + 1] = {
    let (mut table, mut index) = ([0; _], 0);
    while index < table.len() {
        table[index] = Word::from_parts(false, index as i32 - Word::MAX_EXPONENT, 0).bits();
        index += 1;
    }
    table
};

/// Builds a result. An exponent out of range wraps, and raises its interrupt.
#[inline(always)]
fn pack(negative: bool, exponent: i32, mantissa: u64) -> Outcome {
    if let Some(&bits) = EXPONENT_BITS.get((exponent + Word::MAX_EXPONENT) as usize) {
        return Ok(Word::exactly(bits | mantissa).with_sign(negative));
    }
    std::hint::cold_path();
    let interrupt =
        if exponent > 0 { Interrupt::ExponentOverflow } else { Interrupt::ExponentUnderflow };
    Err(Exception { interrupt, result: Word::from_parts(negative, exponent, mantissa) })
}
