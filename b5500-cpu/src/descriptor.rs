//! Descriptors: the flagged words that point at data and at code.

use crate::{Address, Word};

/// A data descriptor, taken apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DataDescriptor {
    /// Bit 2: the data are in core.
    pub present: bool,
    /// `[8:10]`: the words in the row. Size 0 points at one word and takes no index.
    pub size: u16,
    /// The F field, which is the software's. CID and CIN read bit 19 of it, and PRL bit 20.
    pub f: Address,
    /// The C field: where the data are, if present.
    pub address: Address,
}

impl DataDescriptor {
    /// The most words that a row can have.
    pub const MAX_SIZE: u16 = 1023;

    /// The present descriptor of the row of `size` words at `address`.
    #[inline]
    pub const fn row(address: Address, size: u16) -> DataDescriptor {
        DataDescriptor { present: true, size, f: 0, address }
    }

    /// Reads the fields, whatever kind of word it is.
    #[inline]
    pub const fn from_word(word: Word) -> DataDescriptor {
        DataDescriptor {
            present: word.is_present(),
            size: word.field::<8, 10>() as u16,
            f: word.f_field(),
            address: word.c_field(),
        }
    }

    /// The descriptor as a word, with the software's bits `[3:5]` clear.
    #[inline]
    pub const fn to_word(self) -> Word {
        Word::ZERO
            .with_flag(true)
            .with_presence(self.present)
            .with_field::<8, 10>(self.size as u64)
            .with_f_field(self.f)
            .with_c_field(self.address)
    }
}

/// What a call on a program descriptor does, by its mode bit (4) and argument bit (5).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entry {
    /// Enters word-mode code at once, under the descriptor's F: a parameter called by name.
    Accidental = 0b00,
    /// Enters word-mode code, if the stack has been marked.
    Procedure = 0b01,
    /// Enters nothing: the descriptor stays on the stack for a branch to use.
    Label = 0b10,
    /// Enters character-mode code, if the stack has been marked.
    Stream = 0b11,
}

/// A program or label descriptor, taken apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ProgramDescriptor {
    /// Bit 2: the code is in core.
    pub present: bool,
    /// Bits 4 and 5.
    pub entry: Entry,
    /// The F field: the frame that an accidental entry runs in.
    pub f: Address,
    /// The C field: the word whose first syllable is the entry point, if present.
    pub address: Address,
}

impl ProgramDescriptor {
    /// Reads the fields, whatever kind of word it is.
    #[inline]
    pub const fn from_word(word: Word) -> ProgramDescriptor {
        let entry = match word.field::<4, 2>() {
            0b00 => Entry::Accidental,
            0b01 => Entry::Procedure,
            0b10 => Entry::Label,
            _ => Entry::Stream,
        };
        ProgramDescriptor {
            present: word.is_present(),
            entry,
            f: word.f_field(),
            address: word.c_field(),
        }
    }

    /// The descriptor as a word, with the software's bits `[6:12]` clear.
    #[inline]
    pub const fn to_word(self) -> Word {
        Word::ZERO
            .with_field::<0, 4>(0b1101)
            .with_presence(self.present)
            .with_field::<4, 2>(self.entry as u64)
            .with_f_field(self.f)
            .with_c_field(self.address)
    }
}

impl Word {
    /// The present data descriptor of the one word at `address`, as a descriptor call makes it.
    #[inline]
    pub const fn pointer(address: Address) -> Word {
        DataDescriptor::row(address, 0).to_word()
    }

    /// This data descriptor made to point at the one word `index` places along its row.
    #[inline]
    pub(crate) const fn indexed(self, index: u16) -> Word {
        self.with_field::<8, 10>(0).with_c_field(self.c_field() + index)
    }
}
