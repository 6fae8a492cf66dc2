//! The Burroughs B5500 processor: words, characters, arithmetic, core and syllables.

mod word;

pub use word::Word;
