//! The processor through its public interface.

mod arithmetic;
mod character_mode;
mod exact;
mod interrupts;
mod rig;
mod syllables;
mod word_mode;
mod words;
