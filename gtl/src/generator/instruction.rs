//! Code before it has a place: syllables, with jumps and constants still to be worked out.

use b5500_cpu::Word;
use b5500_cpu::syllable::{CharacterSyllable, Operator, Syllable};
use b5500_mcp::code::EntryKind;

use crate::tree::ProcedureId;

/// A place in the code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Mark(u32);

impl Mark {
    pub fn entry(procedure: ProcedureId) -> Mark {
        Mark(procedure.0 as u32)
    }

    /// A new mark, given how many there are.
    pub fn next(count: &mut u32) -> Mark {
        *count += 1;
        Mark(*count - 1)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A piece of code that is never divided between segments.
#[derive(Debug, PartialEq)]
pub enum Instruction {
    Syllable(Syllable),
    /// XRT and a syllable, which then reaches the upper half of the PRT.
    Extended(Syllable),
    /// Pushes a word from among the code.
    Constant(Word),
    /// The body of a stream procedure, and the first syllable and the card of each statement.
    Characters(Box<[CharacterSyllable]>, Box<[(usize, u32)]>),
    /// CMN, and the character-mode code that it enters.
    InLine(Box<[CharacterSyllable]>),
    Mark(Mark),
    /// A mark at the start of a word, where a descriptor can point.
    Entry(Mark),
    Jump(Mark),
    JumpIfFalse(Mark),
    /// Jumps to one of these marks. The top word is twice its index.
    Table(Vec<Mark>),
    /// Pushes the descriptor of an entry.
    Descriptor(EntryKind, Mark),
    /// Enters a procedure whose mark and parameters have been stacked.
    Call(EntryKind, Mark),
    /// What follows comes from this card.
    Card(u32),
    /// What follows belongs to this scope.
    Scope(u32),
}

impl Instruction {
    /// The most entries in a [`Table`](Instruction::Table).
    pub const LONGEST_TABLE: usize = 128;

    /// Whether it only says something of the code that follows.
    pub fn is_note(&self) -> bool {
        matches!(self, Instruction::Card(_) | Instruction::Scope(_))
    }

    /// Whether control never runs on to the next instruction.
    pub fn ends_flow(&self) -> bool {
        use Operator::{Exit, Return, ReturnSpecial};
        matches!(
            self,
            Instruction::Jump(_)
                | Instruction::Table(_)
                | Instruction::Syllable(Syllable::Operator(Exit | Return | ReturnSpecial))
        )
    }

    /// The marks that it may jump to.
    pub fn targets(&self) -> &[Mark] {
        match self {
            Instruction::Jump(mark) | Instruction::JumpIfFalse(mark) => std::slice::from_ref(mark),
            Instruction::Table(marks) => marks,
            _ => &[],
        }
    }

    /// The most syllables that it can come to, with its share of padding and of the constants.
    pub fn most_syllables(&self) -> usize {
        const PADDING: usize = 3;
        /// The call, the word, and a jump over it to a word boundary.
        const CONSTANT: usize = 1 + 4 + 2 + PADDING;
        /// An offset, a constant, MDS and INX.
        const DESCRIPTOR: usize = CONSTANT + 3;
        match self {
            Instruction::Card(_) | Instruction::Scope(_) => 0,
            Instruction::Syllable(_) => 1,
            Instruction::Extended(_) => 2,
            Instruction::Constant(_) => CONSTANT,
            Instruction::Characters(syllables, _) | Instruction::InLine(syllables) => {
                1 + syllables.len()
            }
            Instruction::Mark(_) | Instruction::Entry(_) => PADDING,
            Instruction::Descriptor(..) => DESCRIPTOR,
            Instruction::Jump(_) | Instruction::JumpIfFalse(_) => DESCRIPTOR + 1,
            Instruction::Table(marks) => 1 + marks.len() * (2 + DESCRIPTOR + 1),
            Instruction::Call(..) => DESCRIPTOR + 3,
        }
    }
}
