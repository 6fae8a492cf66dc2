//! Kernels on packed bits.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use super::zip;
use crate::value::{Lane, WORD};

/// Any function of two truth values, on 64 pairs to a word. The table is as [`Dyad::truth_table`]
/// gives it.
///
/// [`Dyad::truth_table`]: crate::operators::Dyad::truth_table
pub(in crate::operators) fn gate(
    table: [bool; 4],
    left: &[u64],
    right: &[u64],
    results: &mut [u64],
) {
    let [neither, right_only, left_only, both] = table.map(|holds| u64::from(holds).wrapping_neg());
    zip(left, right, results, move |left, right| {
        left & (right & both | !right & left_only) | !left & (right & right_only | !right & neither)
    });
}

/// Puts the items whose bits of `mask` are set at the start of `kept`, which is as long as `items`,
/// and says how many they are.
pub(in crate::operators) fn compress<T: Lane>(mask: &[u64], items: &[T], kept: &mut [T]) -> usize {
    let (whole, rest) = items.as_chunks::<WORD>();
    let mut count = dispatch!(Level::new(), simd => compress_words(simd, mask, whole, kept));
    for (place, &item) in rest.iter().enumerate() {
        kept[count] = item;
        count += (mask[whole.len()] >> place & 1) as usize;
    }
    count
}

#[inline(always)]
fn compress_words<S: Simd, T: Lane>(
    simd: S,
    mask: &[u64],
    items: &[[T; WORD]],
    kept: &mut [T],
) -> usize {
    let width = T::Vector::<S>::LEN;
    let mut count = 0;
    for (&word, items) in mask.iter().zip(items) {
        if word == 0 {
            continue;
        }
        for (index, items) in items.chunks_exact(width).enumerate() {
            let bits = word >> (index * width) & u64::MAX >> (WORD - width);
            let chosen =
                T::Vector::from_slice(simd, items).compress(SimdMask::from_bitmask(simd, bits));
            chosen.store_slice(&mut kept[count..count + width]);
            count += bits.count_ones() as usize;
        }
    }
    count
}
