//! Jobs and code files, with code that is assembled by hand or made at random.

mod code_files;
mod support;
mod units;
mod wild_code;
