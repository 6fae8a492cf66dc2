//! The Master Control Program of a Burroughs B5500, rewritten in Rust: the mix of jobs, their
//! storage, files and intrinsics, control cards, the SPO, sign-on and the terminal commands.
//!
//! It must not know the host, so it does no I/O, starts no thread and reads no clock; nor any
//! language, so compilers, run-time routines and terminal subsystems are plugged in through traits.

mod clock;
pub mod code;
pub mod job;
pub mod language;

pub use clock::{BadTimestamp, Clock, Timestamp, processor_time};
