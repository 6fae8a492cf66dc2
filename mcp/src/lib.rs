//! The Master Control Program of a Burroughs B5500, rewritten in Rust.
