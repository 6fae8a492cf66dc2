//! What the tests share: a site with a disk of its own, a running system, and callers.

mod activity;
mod caller;
mod server;
mod session;
mod site;

use std::time::Duration;

pub use activity::Activity;
pub use caller::Caller;
pub use server::Server;
pub use site::{Finished, Site};

/// How long anything is waited for. Only a failing test waits this long.
pub const DEADLINE: Duration = Duration::from_secs(120);
