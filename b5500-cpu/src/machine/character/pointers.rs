//! The source and destination pointers, and the one word that the processor holds for each.
//!
//! Programs can tell that those words are held: the source does not see what has been written into
//! the current destination word, and moves within one area depend on that.

use crate::machine::{Machine, Step, is_flagged_absent};
use crate::memory::wrap;
use crate::{Address, Dial, Interrupt, Word};

/// The A and B registers as character mode uses them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Buffers {
    /// The word at M, as it was when first read.
    pub source: Option<Word>,
    /// The word at S, with changes that are not yet in core.
    pub destination: Option<Word>,
}

/// Which pointer: SI, held in M, G and H, or DI, held in S, K and V.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Source,
    Destination,
}

impl Machine<'_> {
    #[inline(always)]
    fn parts(&mut self, side: Side) -> (&mut Address, &mut Dial, &mut Option<Word>) {
        let (registers, buffers) = (&mut self.registers, &mut self.buffers);
        match side {
            Side::Source => (&mut registers.m, &mut registers.dial_a, &mut buffers.source),
            Side::Destination => {
                (&mut registers.s, &mut registers.dial_b, &mut buffers.destination)
            }
        }
    }

    #[inline(always)]
    pub(super) fn address(&mut self, side: Side) -> Address {
        *self.parts(side).0
    }

    #[inline(always)]
    pub(super) fn dial(&mut self, side: Side) -> &mut Dial {
        self.parts(side).1
    }

    /// Which character of its word the pointer is at.
    #[inline(always)]
    pub(super) fn column(&mut self, side: Side) -> u8 {
        self.dial(side).character % 8
    }

    /// The word at the pointer, which is read from core unless it is already held.
    #[inline(always)]
    pub(super) fn held(&mut self, side: Side) -> Step<Word> {
        let (&mut address, _, &mut buffer) = self.parts(side);
        if let Some(word) = buffer {
            return Ok(word);
        }
        let word = self.read(address)?;
        *self.parts(side).2 = Some(word);
        Ok(word)
    }

    /// Stops holding the word at the pointer. The destination's is written back.
    #[inline(always)]
    pub(super) fn release(&mut self, side: Side) -> Step {
        match self.parts(side).2.take() {
            Some(word) if side == Side::Destination => self.write(self.registers.s, word),
            _ => Ok(()),
        }
    }

    #[inline]
    pub(super) fn release_both(&mut self) -> Step {
        self.release(Side::Source)?;
        self.release(Side::Destination)
    }

    /// Sets the pointer to a character of the word at `address`.
    #[inline(always)]
    pub(super) fn point(&mut self, side: Side, address: Address, character: u8) -> Step {
        self.release(side)?;
        let (word, dial, _) = self.parts(side);
        (*word, *dial) = (wrap(address), Dial { character, bit: 0 });
        Ok(())
    }

    /// Moves a pointer that is at the start of a character.
    #[inline(always)]
    pub(super) fn advance(&mut self, side: Side, characters: i32) -> Step {
        let column = i32::from(self.column(side)) + characters;
        if (0..8).contains(&column) {
            self.dial(side).character = column as u8;
            return Ok(());
        }
        let address = self.address(side).wrapping_add_signed(column.div_euclid(8) as i16);
        self.point(side, address, column.rem_euclid(8) as u8)
    }

    /// Moves on to the start of a character, unless the pointer is at one.
    #[inline(always)]
    pub(super) fn align(&mut self, side: Side) -> Step {
        if self.dial(side).bit == 0 {
            return Ok(());
        }
        std::hint::cold_path();
        self.dial(side).bit = 0;
        self.advance(side, 1)
    }

    /// Moves on to the start of a word, unless the pointer is at one.
    #[inline]
    pub(super) fn align_to_word(&mut self, side: Side) -> Step {
        if *self.dial(side) == Dial::default() {
            return Ok(());
        }
        let next = self.address(side).wrapping_add(1);
        self.point(side, next, 0)
    }

    #[inline(always)]
    pub(super) fn skip_characters(&mut self, side: Side, characters: i32) -> Step {
        self.align(side)?;
        self.advance(side, characters)
    }

    #[inline]
    pub(super) fn skip_bits(&mut self, side: Side, bits: u8) -> Step {
        let bits = std::mem::take(&mut self.dial(side).bit) % 8 + bits;
        self.advance(side, (bits / 6).into())?;
        self.dial(side).bit = bits % 6;
        Ok(())
    }

    /// The character at the pointer, which then moves past it.
    #[inline(always)]
    pub(super) fn take_character(&mut self, side: Side) -> Step<u8> {
        let code = self.held(side)?.character(self.column(side).into());
        self.advance(side, 1)?;
        Ok(code)
    }

    /// Writes a character at the destination, which then moves past it.
    #[inline(always)]
    pub(super) fn put_character(&mut self, code: u8) -> Step {
        let column = self.column(Side::Destination).into();
        self.buffers.destination = Some(self.held(Side::Destination)?.with_character(column, code));
        self.advance(Side::Destination, 1)
    }

    /// RSA or RDA.
    #[inline(always)]
    pub(super) fn recall(&mut self, side: Side, cell: u8) -> Step {
        self.release(side)?;
        let word = self.read(self.cell(cell))?;
        if is_flagged_absent(word) {
            self.prepare_undo(self.cell(cell));
        }
        self.point_as(side, word)
    }

    /// Sets the pointer from a descriptor, or from an operand with a character number in `[30:3]`.
    #[inline(always)]
    pub(super) fn point_as(&mut self, side: Side, word: Word) -> Step {
        let character = if word.flag() { 0 } else { word.field::<30, 3>() as u8 };
        self.point(side, word.c_field(), character)?;
        if is_flagged_absent(word) { Err(Interrupt::PresenceBit) } else { Ok(()) }
    }

    /// SSA or SDA.
    #[inline(always)]
    pub(super) fn store_pointer(&mut self, side: Side, cell: u8) -> Step {
        self.align(side)?;
        self.release(Side::Source)?;
        let word = Word::ZERO.with_c_field(self.address(side));
        let word = word.with_field::<30, 3>(self.column(side).into());
        self.write(self.cell(cell), word)
    }

    /// TSA or TDA.
    pub(super) fn follow_pointer(&mut self, side: Side) -> Step {
        self.align(side)?;
        self.release(Side::Destination)?;
        let mut bits = 0;
        for _ in 0..3 {
            bits = bits << 6 | u64::from(self.take_character(side)?);
        }
        self.release(Side::Source)?;
        self.point_as(side, Word::new(bits))
    }
}
