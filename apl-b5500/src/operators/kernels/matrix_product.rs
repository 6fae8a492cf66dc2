//! The heart of `+.×`: a tile of sums that stays in the host's registers.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

/// How many rows a tile has.
pub(in crate::operators) const ROWS: usize = 4;

/// How many columns a tile has, and so a panel of the right argument.
pub(in crate::operators) const COLUMNS: usize = 16;

/// How many pairs go into the sums at a time. So much of a panel fits the host's fastest cache.
pub(in crate::operators) const DEPTH: usize = 128;

/// One row of a panel, or of a tile.
pub(in crate::operators) type Strip = [f64; COLUMNS];

/// Adds to each strip of `sums` the product of its row of `left` and the panel. The rows make whole
/// tiles. Each sum takes its pairs from the last to the first, as a reduction does.
pub(in crate::operators) fn add_products(
    left: &[[f64; DEPTH]],
    panel: &[Strip],
    sums: &mut [Strip],
) {
    let tiles = left.as_chunks().0.iter().zip(sums.as_chunks_mut().0);
    dispatch!(Level::new(), simd => for (left, sums) in tiles {
        add_to_tile(simd, left, panel, sums);
    });
}

/// Takes the columns two vectors at a time.
#[inline(always)]
fn add_to_tile<S: Simd>(
    simd: S,
    left: &[[f64; DEPTH]; ROWS],
    panel: &[Strip],
    sums: &mut [Strip; ROWS],
) {
    let width = S::f64s::LEN;
    for first in (0..COLUMNS).step_by(2 * width) {
        let (near, far) = (first..first + width, first + width..first + 2 * width);
        let mut tile = [[S::f64s::splat(simd, 0.0); 2]; ROWS];
        for (vectors, sums) in tile.iter_mut().zip(&*sums) {
            vectors[0] = S::f64s::from_slice(simd, &sums[near.clone()]);
            vectors[1] = S::f64s::from_slice(simd, &sums[far.clone()]);
        }
        for pair in (0..panel.len().min(DEPTH)).rev() {
            let near = S::f64s::from_slice(simd, &panel[pair][near.clone()]);
            let far = S::f64s::from_slice(simd, &panel[pair][far.clone()]);
            for (vectors, row) in tile.iter_mut().zip(left) {
                vectors[0] += near * row[pair];
                vectors[1] += far * row[pair];
            }
        }
        for (vectors, sums) in tile.iter().zip(&mut *sums) {
            vectors[0].store_slice(&mut sums[near.clone()]);
            vectors[1].store_slice(&mut sums[far.clone()]);
        }
    }
}
