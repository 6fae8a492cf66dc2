//! The whole system, through the command and through real sockets.

mod cpu;
mod disk;
mod lines;
mod serving;
mod support;
