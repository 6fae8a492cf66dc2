//! The whole system, through the command and through real sockets.

mod accounts;
mod apl;
mod compile;
mod cpu;
mod disk;
mod gtl;
mod lines;
mod mcp;
mod replay;
mod run;
mod serving;
mod support;
