//! The whole system, through the command and through real sockets.

mod accounts;
mod apl;
mod compile;
mod cpu;
mod debugger;
mod disk;
mod documents;
mod formats;
mod gtl;
mod lines;
mod mcp;
mod newcomer;
mod pipes;
mod replay;
mod run;
mod serving;
mod support;
mod variants;
