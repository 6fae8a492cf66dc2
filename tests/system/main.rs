//! The whole system, through the command and through real sockets.

mod accounts;
mod cpu;
mod disk;
mod lines;
mod mcp;
mod run;
mod serving;
mod support;
