//! GTL's random numbers: the fraction of the last one times a constant.
//!
//! The multiplier is -3 modulo 2^39, so the generator is a poor one. It is kept because the
//! manual's examples print what it gives.

use b5500_cpu::Word;

const BITS: i32 = 39;
const FIRST: u64 = 427_228_201_396;
const MULTIPLIER: u128 = 549_755_813_885;

/// The last number, in units of 2^-39.
pub struct Random(u64);

impl Default for Random {
    fn default() -> Random {
        Random(FIRST)
    }
}

impl Random {
    /// CONVAL(1)
    pub fn last(&self) -> Word {
        Word::from_parts(false, -BITS / 3, self.0)
    }

    /// CONVAL(0)
    pub fn step(&mut self) -> Word {
        self.step_from(self.last())
    }

    /// CONVAL(0, seed). A whole number leaves no fraction, and so zeros for ever.
    pub fn step_from(&mut self, seed: Word) -> Word {
        let product = u128::from(seed.mantissa()) * MULTIPLIER;
        let shift = 3 * seed.exponent() + BITS;
        let scaled = match shift {
            0.. => product.unbounded_shl(shift.unsigned_abs()),
            _ => product.unbounded_shr(shift.unsigned_abs()),
        };
        self.0 = (scaled % (1 << BITS)) as u64;
        self.last()
    }

    /// Steps, and picks one of so many things.
    pub fn below(&mut self, things: usize) -> usize {
        self.step();
        ((self.0 * things as u64) >> BITS) as usize
    }
}
