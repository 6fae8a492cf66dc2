//! APL\B5500, the time-sharing APL of Kildall (1970), with a Xerox APL dialect.

mod context;
mod dialect;
mod fault;
mod function;
mod intrinsics;
mod machine;
mod operators;
mod parameters;
mod printing;
mod scanner;
mod statement_compiler;
mod value;
