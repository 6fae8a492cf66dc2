//! Plugs the languages into the MCP, and reads a site's configuration file.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use apl_b5500::Apl;
use b5500_gtl::{GtlIntrinsics, Language};
use b5500_mcp::{Configuration, Installation};
use serde::{Deserialize, Serialize};

use crate::failure::{Failure, Outcome};

/// The choices among the software. A recording stores them, to build the same system again.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Software {
    /// How APL is set up.
    pub apl: apl_b5500::Options,
}

impl Software {
    /// The software as chosen.
    pub fn install(&self) -> Installation {
        installation().with_subsystem(Apl::new(self.apl.clone()))
    }
}

/// Every compiler and set of run-time routines that this command has.
pub fn installation() -> Installation {
    Installation::default()
        .with_compiler(Arc::new(Language::Gtl))
        .with_intrinsics(Arc::new(GtlIntrinsics))
        .with_compiler(Arc::new(Language::Algol))
}

/// The settings in a RON file, or the defaults if none is named.
pub fn configuration(path: Option<&Path>) -> Outcome<Configuration> {
    let Some(path) = path else { return Ok(Configuration::default()) };
    let failure = |reason: String| Failure::host(format!("{}: {reason}", path.display()));
    let bytes = fs::read(path).map_err(|error| failure(error.to_string()))?;
    let lines = b5500_disk::text::lines(&bytes).map_err(|error| failure(error.to_string()))?;
    let configuration: Configuration =
        ron::from_str(&lines.join("\n")).map_err(|error| failure(error.to_string()))?;
    configuration.check().map_err(failure)?;
    Ok(configuration)
}
