//! Kernels on packed bits.

use std::ops::Range;

use crate::value::{Bits, Lane};

/// Any function of two truth values, on 64 pairs at once. The table is as [`Dyad::truth_table`]
/// gives it.
///
/// [`Dyad::truth_table`]: crate::operators::Dyad::truth_table
#[inline]
pub(in crate::operators) fn gate(table: [bool; 4], left: u64, right: u64) -> u64 {
    let [neither, right_only, left_only, both] = table.map(|holds| u64::from(holds).wrapping_neg());
    left & (right & both | !right & left_only) | !left & (right & right_only | !right & neither)
}

/// Appends to `kept` the items whose bits in `range` of `mask` are set.
pub(in crate::operators) fn compress<T: Lane>(
    mask: &Bits,
    range: Range<usize>,
    items: &[T],
    kept: &mut Vec<T>,
) {
    for ((mut word, _), items) in mask.words(range).zip(items.chunks(u64::BITS as usize)) {
        kept.extend((0..word.count_ones()).map(|_| {
            let item = items[word.trailing_zeros() as usize];
            word &= word - 1;
            item
        }));
    }
}
