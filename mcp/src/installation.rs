//! The software that a site plugs into the MCP.

use std::sync::Arc;

use crate::Subsystem;
use crate::language::{Compiler, Intrinsics};

/// A site's compilers, run-time routines and terminal subsystems.
#[derive(Default)]
pub struct Installation {
    pub(crate) compilers: Vec<Arc<dyn Compiler>>,
    pub(crate) intrinsics: Vec<Arc<dyn Intrinsics>>,
    pub(crate) subsystems: Vec<Box<dyn Subsystem>>,
}

impl Installation {
    /// Adds a compiler. The first is the one for a work file whose type is not stated.
    #[must_use]
    pub fn with_compiler(mut self, compiler: Arc<dyn Compiler>) -> Installation {
        self.compilers.push(compiler);
        self
    }

    /// Adds a language's run-time routines.
    #[must_use]
    pub fn with_intrinsics(mut self, intrinsics: Arc<dyn Intrinsics>) -> Installation {
        self.intrinsics.push(intrinsics);
        self
    }

    /// The compiler that has this name, in either case.
    pub fn compiler(&self, name: &str) -> Option<Arc<dyn Compiler>> {
        self.compilers.iter().find(|compiler| compiler.name().eq_ignore_ascii_case(name)).cloned()
    }

    /// The run-time routines, for a job that is run outside the mix.
    pub fn intrinsics(&self) -> &[Arc<dyn Intrinsics>] {
        &self.intrinsics
    }

    /// Adds a terminal subsystem.
    #[must_use]
    pub fn with_subsystem(mut self, subsystem: impl Subsystem + 'static) -> Installation {
        self.subsystems.push(Box::new(subsystem));
        self
    }
}
