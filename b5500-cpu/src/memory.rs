//! Core memory.

use crate::{Position, Word};

/// An address in core. Only the low 15 bits count, so addresses wrap.
pub type Address = u16;

/// The 15 bits of `address` that count.
#[inline]
pub(crate) const fn wrap(address: Address) -> Address {
    address % Core::SIZE as Address
}

/// 32,768 words of core memory, as the MCP sees it: no address is forbidden.
///
/// Any word may be written at any time, code included; the processor always runs what is there now.
#[derive(Clone)]
pub struct Core {
    words: Box<[Word; Core::SIZE]>,
}

impl Default for Core {
    fn default() -> Core {
        Core::new()
    }
}

impl Core {
    /// The words in core.
    pub const SIZE: usize = 0o100000;
    /// The lowest address that a program may use. Those below are the MCP's.
    pub const FIRST_NORMAL: Address = 0o1000;

    /// A core full of zeros.
    pub fn new() -> Core {
        Core { words: vec![Word::ZERO; Core::SIZE].try_into().expect("the length is right") }
    }

    /// The word at `address`.
    #[inline]
    pub fn read(&self, address: Address) -> Word {
        self.words[usize::from(wrap(address))]
    }

    /// The code of the syllable at `position`.
    #[inline]
    pub fn syllable(&self, position: Position) -> u16 {
        self.read(position.address()).syllable(position.syllable().into())
    }

    /// Stores `word` at `address`.
    #[inline]
    pub fn write(&mut self, address: Address, word: Word) {
        self.words[usize::from(wrap(address))] = word;
    }

    /// The `length` words from `address` upward, or as many as there are before the end of core.
    #[inline]
    pub fn words(&self, address: Address, length: usize) -> &[Word] {
        &self.words[span(address, length)]
    }

    /// As [`Core::words`], to be changed. Ask for no more than may change.
    #[inline]
    pub fn words_mut(&mut self, address: Address, length: usize) -> &mut [Word] {
        &mut self.words[span(address, length)]
    }

    /// Stores `words` from `address` upward, as far as the end of core.
    pub fn write_words(&mut self, address: Address, words: &[Word]) {
        let target = self.words_mut(address, words.len());
        let length = target.len();
        target.copy_from_slice(&words[..length]);
    }
}

#[inline]
fn span(address: Address, length: usize) -> std::ops::Range<usize> {
    let start = usize::from(wrap(address));
    start..start + length.min(Core::SIZE - start)
}
