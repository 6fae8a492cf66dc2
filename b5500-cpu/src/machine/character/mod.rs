//! Character mode, in which there is no stack of operands and no PRT: characters move from a source
//! to a destination, and the parameters beneath F serve as variables.

mod control;
mod decimal;
mod pointers;
mod transfer;

use std::cmp::Ordering;

pub(crate) use pointers::Buffers;
use pointers::Side::{Destination, Source};
use transfer::{WHOLE, ZONES};

use super::{Machine, Step};
use crate::syllable::{CharacterOperator, CharacterSyllable};
use crate::{Address, Word, bic};

impl Machine<'_> {
    #[inline(never)]
    pub(super) fn character_syllable(&mut self, mut syllable: CharacterSyllable) -> Step {
        while let CharacterSyllable::Operator(CharacterOperator::CallRepeatField, cell) = syllable {
            syllable = self.repeated_syllable(cell)?;
        }
        match syllable {
            CharacterSyllable::Operator(operator, count) => {
                self.character_operator(operator, count)
            }
            CharacterSyllable::Unassigned(_) => Ok(()),
        }
    }

    #[inline(always)]
    pub fn character_operator(&mut self, operator: CharacterOperator, n: u8) -> Step {
        use CharacterOperator::*;
        let (forward, toggle) = (i32::from(n), self.registers.toggle);
        match operator {
            Exit => self.leave_character_mode(n % 2 == 1),
            NoOperation => Ok(()),
            SetSource => self.point(Source, self.cell(n), 0),
            SetDestination => self.point(Destination, self.cell(n), 0),
            RecallSource => self.recall(Source, n),
            RecallDestination => self.recall(Destination, n),
            StoreSource => self.store_pointer(Source, n),
            StoreDestination => self.store_pointer(Destination, n),
            TransferSource => self.follow_pointer(Source),
            TransferDestination => self.follow_pointer(Destination),
            SkipSourceForward => self.skip_characters(Source, forward),
            SkipSourceBack => self.skip_characters(Source, -forward),
            SkipDestinationForward => self.skip_characters(Destination, forward),
            SkipDestinationBack => self.skip_characters(Destination, -forward),
            SkipSourceBits => self.skip_bits(Source, n),
            SkipDestinationBits => self.skip_bits(Destination, n),
            TransferCharacters => self.transfer(n, WHOLE).map(drop),
            TransferNumerics => self.transfer_numerics(n),
            TransferZones => self.transfer(n, ZONES).map(drop),
            TransferWords => self.transfer_words(n),
            TransferLiteral => self.transfer_literal(n),
            BlankNonNumerics => self.blank_non_numerics(n),
            SetBits | ResetBits => self.write_bits(n, operator == SetBits),
            TestEqual => self.test(|code| code == n),
            TestNotEqual => self.test(|code| code != n),
            TestGreaterOrEqual => self.test(|code| bic::rank(code) >= bic::rank(n)),
            TestGreater => self.test(|code| bic::rank(code) > bic::rank(n)),
            TestLessOrEqual => self.test(|code| bic::rank(code) <= bic::rank(n)),
            TestLess => self.test(|code| bic::rank(code) < bic::rank(n)),
            TestAlphanumeric => self.test(|code| ALPHANUMERICS[usize::from(n)] >> code & 1 == 1),
            TestBit => self.test_bit(n % 2 == 1),
            CompareEqual => self.compare(n, Ordering::is_eq),
            CompareNotEqual => self.compare(n, Ordering::is_ne),
            CompareGreaterOrEqual => self.compare(n, Ordering::is_ge),
            CompareGreater => self.compare(n, Ordering::is_gt),
            CompareLessOrEqual => self.compare(n, Ordering::is_le),
            CompareLess => self.compare(n, Ordering::is_lt),
            FieldAdd | FieldSubtract => self.field_add(n, operator == FieldSubtract),
            OutputConvert => self.output_convert(n),
            InputConvert => self.input_convert(n),
            SetTally => self.set_tally(n),
            IncreaseTally => self.set_tally(self.registers.tally.wrapping_add(n)),
            StoreTally => self.store_tally(n),
            CallRepeatField => self.character_syllable(CharacterSyllable::Operator(operator, n)),
            JumpForwardIfFalse | JumpBackIfFalse | JumpOutIfFalse if toggle => Ok(()),
            JumpForward | JumpForwardIfFalse => self.jump(forward),
            JumpBack | JumpBackIfFalse => self.jump(-forward),
            JumpOut | JumpOutIfFalse => self.close_loop().and_then(|()| self.jump(forward)),
            BeginLoop => self.begin_loop(n),
            EndLoop => self.end_loop(),
            StoreControl => self.store_control(n),
            RecallControl => self.recall_control(n),
        }
    }

    /// The address of cell `n`.
    #[inline]
    fn cell(&self, n: u8) -> Address {
        self.registers.f.wrapping_sub(n.into())
    }

    #[inline]
    fn set_tally(&mut self, tally: u8) -> Step {
        self.registers.tally = tally % 64;
        Ok(())
    }

    #[inline]
    fn store_tally(&mut self, cell: u8) -> Step {
        self.release_both()?;
        self.write(self.cell(cell), Word::new(self.registers.tally.into()))
    }
}

/// For each parameter of TAN, the set of codes that pass. The collating order puts × and ≠ among the
/// letters, so they are left out.
const ALPHANUMERICS: [u64; 64] = {
    let (mut sets, mut pair) = ([0; 64], 0);
    while pair < 64 * 64 {
        let (least, code) = ((pair / 64) as u8, (pair % 64) as u8);
        let above =
            bic::rank(code) > bic::rank(least) && code != bic::TIMES && code != bic::NOT_EQUAL;
        sets[least as usize] |= ((above || code == least) as u64) << code;
        pair += 1;
    }
    sets
};
