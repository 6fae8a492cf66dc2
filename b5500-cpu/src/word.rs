//! The 48-bit word.

use serde::{Deserialize, Serialize};

/// A 48-bit word. Bit 0 is the most significant, as Burroughs numbers them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(transparent)]
#[repr(transparent)]
pub struct Word(u64);

impl Word {
    /// The word with no bit set.
    pub const ZERO: Word = Word(0);

    /// The word made of the low 48 of `bits`.
    pub const fn new(bits: u64) -> Word {
        Word(bits & ((1 << 48) - 1))
    }

    /// The 48 bits, right-justified.
    pub const fn bits(self) -> u64 {
        self.0
    }
}
