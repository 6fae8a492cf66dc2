//! The run parameters of a user state register (the report's Figure 3a).

use serde::{Deserialize, Serialize};

/// The settings that operators and printing depend on.
///
/// Its fields, and theirs, are stored by position: see `library::archive` before changing any.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct RunParameters {
    /// The first subscript along an axis.
    pub origin: i64,
    /// The columns in a line of output.
    pub width: usize,
    /// Decimal places or significant digits, as the dialect has it.
    pub digits: usize,
    /// The tolerance of comparisons.
    pub fuzz: f64,
    /// The state of the random number generator.
    pub seed: u64,
}
