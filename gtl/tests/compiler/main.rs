//! Programs, compiled and then run as jobs.

mod algol;
mod support;
