//! The Burroughs B5500 processor: words, characters, arithmetic, core and syllables.
//!
//! This crate is the hardware of one processor in normal state. It knows nothing of files, jobs,
//! languages or the host: a [`Processor`] runs on a [`Core`] until its budget is spent or a
//! syllable raises an [`Interrupt`], and whoever plays the MCP decides what happens next.
//!
//! ```
//! use b5500_cpu::{Core, Interrupt, Position, Processor, Word, syllable};
//!
//! let mut core = Core::new();
//! core.write_words(0o2000, &syllable::assemble("LITC 6; LITC 7; MUL; COM")?);
//! let mut processor = Processor::new(Position::at(0o2000), 0o1000, 0o1100);
//! assert_eq!(processor.run(&mut core, 100).interrupt, Some(Interrupt::Communicate));
//! assert_eq!(processor.communicated(&core), Word::new(42));
//! # Ok::<(), syllable::AssemblyError>(())
//! ```

pub mod arithmetic;
pub mod bic;
mod control_word;
mod descriptor;
mod engine;
mod interrupt;
mod machine;
mod memory;
mod number;
mod processor;
pub mod syllable;
mod word;

pub use control_word::{Dial, MarkStackWord, Position, ReturnWord};
pub use descriptor::{DataDescriptor, Entry, ProgramDescriptor};
pub use interrupt::Interrupt;
pub use memory::{Address, Core};
pub use number::Double;
pub use processor::{Mode, Processor, Registers, Stop};
pub use word::{Kind, Word};
