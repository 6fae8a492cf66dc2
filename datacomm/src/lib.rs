//! The B487 teletype lines of a Burroughs B5500, with telnet and recordings.
