//! Core memory.

use crate::engine::Translation;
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
    pub(crate) memory: Box<Memory>,
    pub(crate) translation: Translation,
}

/// What else depends on a word, and so must be seen to when it is stored.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Watch {
    /// Nothing.
    Free,
    /// The engine leaves a store here to the plain machine.
    Reserved,
    /// The word has been translated.
    Code,
}

/// The words of a [`Core`], apart from the translation of those that are code.
#[derive(Clone)]
pub(crate) struct Memory {
    words: [Word; Core::SIZE],
    watches: [Watch; Core::SIZE],
    /// A translated word has changed, so the translation must not be used.
    pub stale: bool,
}

impl Memory {
    #[inline]
    pub fn read(&self, address: Address) -> Word {
        self.words[usize::from(wrap(address))]
    }

    #[inline]
    pub fn syllable(&self, position: Position) -> u16 {
        self.read(position.address()).syllable(position.syllable().into())
    }

    #[inline]
    pub fn write(&mut self, address: Address, word: Word) {
        if self.watch(address) == Watch::Code {
            std::hint::cold_path();
            self.stale |= self.read(address) != word;
        }
        self.write_unwatched(address, word);
    }

    /// Stores a word at an address that the caller knows is not code.
    #[inline]
    pub fn write_unwatched(&mut self, address: Address, word: Word) {
        self.words[usize::from(wrap(address))] = word;
    }

    #[inline]
    pub fn watch(&self, address: Address) -> Watch {
        self.watches[usize::from(wrap(address))]
    }

    pub fn set_watch(&mut self, address: Address, watch: Watch) {
        self.watches[usize::from(wrap(address))] = watch;
    }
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
        let mut memory = Box::new(Memory {
            words: [Word::ZERO; Core::SIZE],
            watches: [Watch::Free; Core::SIZE],
            stale: false,
        });
        memory.watches[..Core::FIRST_NORMAL.into()].fill(Watch::Reserved);
        Core { memory, translation: Translation::new() }
    }

    /// The word at `address`.
    #[inline]
    pub fn read(&self, address: Address) -> Word {
        self.memory.read(address)
    }

    /// The code of the syllable at `position`.
    #[inline]
    pub fn syllable(&self, position: Position) -> u16 {
        self.memory.syllable(position)
    }

    /// Stores `word` at `address`.
    #[inline]
    pub fn write(&mut self, address: Address, word: Word) {
        self.memory.write(address, word);
    }

    /// The `length` words from `address` upward, or as many as there are before the end of core.
    #[inline]
    pub fn words(&self, address: Address, length: usize) -> &[Word] {
        &self.memory.words[span(address, length)]
    }

    /// As [`Core::words`], to be changed. Ask for no more than may change.
    #[inline]
    pub fn words_mut(&mut self, address: Address, length: usize) -> &mut [Word] {
        let span = span(address, length);
        let watches = &self.memory.watches[span.clone()];
        self.memory.stale |=
            watches.iter().fold(false, |code, &watch| code | (watch == Watch::Code));
        &mut self.memory.words[span]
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
