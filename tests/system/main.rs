//! The whole system, through the command and through real sockets.

mod disk;
mod lines;
mod serving;
mod support;
