//! Running a plain loop on the widest vector instructions that the host turns out to have.

use fearless_simd::{Level, dispatch};

/// Evaluates an expression, which is compiled once for each of the host's instruction sets.
///
/// Only what is inlined into it gains, so kernels use `for` loops and `#[inline(always)]` helpers.
/// Every instruction set gives the same results: the compiler never reorders or fuses real
/// arithmetic.
macro_rules! vectorized {
    ($work:expr) => {
        $crate::value::simd::run(
            #[inline(always)]
            move || $work,
        )
    };
}
pub(crate) use vectorized;

#[inline(always)]
pub(crate) fn run<R>(work: impl FnOnce() -> R) -> R {
    dispatch!(Level::new(), _ => work())
}
