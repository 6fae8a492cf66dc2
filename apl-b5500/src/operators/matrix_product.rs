//! `A+.×B` for matrices, in blocks that fit the host's caches.
//!
//! The right argument is copied into narrow panels. A band of rows of the left then meets a part of
//! one panel at a time. Each sum keeps the host's extra digits until it is complete.

use super::Arithmetic;
use super::inner_product::Meeting;
use super::kernels::matrix_product::{COLUMNS, DEPTH, ROWS, Strip, add_products};
use super::kernels::reals;
use crate::context::{CHUNK, Context, pieces};
use crate::fault::Fault;
use crate::value::{Array, Elements};

/// The most rows in a band.
const BAND: usize = 8 * ROWS;

/// About how many multiplications and additions take a nanosecond.
const PAIRS_PER_UNIT: usize = 16;

/// Whether the product fills enough of a tile to gain by this method.
pub(super) fn suits(meeting: &Meeting) -> bool {
    meeting.is_even() && meeting.rows >= ROWS && meeting.columns >= COLUMNS / 4
}

pub(super) async fn multiply(
    left: &Array,
    right: &Array,
    meeting: &Meeting,
    results: &mut Elements,
    context: &Context,
) -> Result<(), Fault> {
    let &Meeting { rows, columns, length, .. } = meeting;
    let panels = panels(right, meeting, context).await?;
    let height = BAND.min(rows - rows % ROWS);
    let mut factors = vec![[0.0; DEPTH]; height];
    let mut sums = context.table(height * columns.div_ceil(COLUMNS), Strip::default()).await?;
    let mut finished = Vec::new();
    for band in pieces(0..rows, height) {
        let tiled = band.len().next_multiple_of(ROWS);
        for pairs in pieces(0..length, DEPTH).rev() {
            for (row, factors) in band.clone().zip(&mut factors) {
                left.elements.read_into(row * length + pairs.start, &mut factors[..pairs.len()]);
            }
            for (panel, sums) in panels.chunks(length).zip(sums.chunks_mut(height)) {
                context.spend(tiled * COLUMNS * (pairs.len() + 4) / PAIRS_PER_UNIT).await;
                if pairs.end == length {
                    sums.fill(Strip::default());
                }
                add_products(&factors[..tiled], &panel[pairs.clone()], sums);
            }
        }
        for (row, part) in
            (0..band.len()).flat_map(|row| pieces(0..columns, CHUNK).map(move |part| (row, part)))
        {
            context.spend(30 + part.len()).await;
            finished.clear();
            for panel in part.start / COLUMNS..part.end.div_ceil(COLUMNS) {
                finished.extend_from_slice(&sums[panel * height + row]);
            }
            finished.truncate(part.len());
            reals::hold(&mut finished, Arithmetic::of(context))?;
            results.extend(&finished);
        }
    }
    Ok(())
}

/// The panels one after another, each with a strip for each row. The last is padded with zeros.
async fn panels(right: &Array, meeting: &Meeting, context: &Context) -> Result<Vec<Strip>, Fault> {
    let &Meeting { columns, length, .. } = meeting;
    let mut panels = context.table(length * columns.div_ceil(COLUMNS), Strip::default()).await?;
    let mut buffer = Vec::new();
    for row in 0..length {
        for part in pieces(0..columns, CHUNK) {
            context.spend(part.len()).await;
            let start = row * columns;
            let numbers = right.elements.read(start + part.start..start + part.end, &mut buffer);
            for (panel, numbers) in (part.start / COLUMNS..).zip(numbers.chunks(COLUMNS)) {
                panels[panel * length + row][..numbers.len()].copy_from_slice(numbers);
            }
        }
    }
    Ok(panels)
}
