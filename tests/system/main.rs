//! The whole system, through the command and through real sockets.

mod cpu;
mod accounts;
mod disk;
mod lines;
mod mcp;
mod serving;
mod support;
