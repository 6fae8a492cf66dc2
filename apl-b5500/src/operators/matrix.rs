//! Xerox APL's matrix inverse and matrix divide, with least squares, by Householder reflections.

use super::arguments::require_numbers;
use super::kernels::reals;
use super::{Arithmetic, Outcome};
use crate::context::{Context, chunks};
use crate::fault::Fault;
use crate::value::{Array, Kind};

/// A column depends on those before it if they leave less than this share of it: a word holds
/// its elements no more closely.
const SINGULAR: f64 = 1e-11;

/// An element of an inverse that adds less than this to the unit matrix is the host's round-off.
const ROUND_OFF: f64 = 1e-15;

/// The rows and columns of an argument. A vector is one column, and so is a scalar.
fn dimensions(array: &Array) -> Result<(usize, usize), Fault> {
    require_numbers(array)?;
    match *array.shape() {
        [] => Ok((1, 1)),
        [rows] => Ok((rows, 1)),
        [rows, columns] => Ok((rows, columns)),
        _ => Err(Fault::Rank),
    }
}

pub(super) async fn inverse(right: &Array, context: &Context) -> Outcome {
    let shape: Vec<usize> = right.shape().iter().rev().copied().collect();
    let factors = Factors::of(right, context).await?;
    let unit = |row, column| f64::from(row == column);
    factors.solve(factors.rows, unit, ROUND_OFF, &shape).await
}

pub(super) async fn divide(left: &Array, right: &Array, context: &Context) -> Outcome {
    let (rows, systems) = dimensions(left)?;
    if rows != dimensions(right)?.0 {
        return Err(Fault::Length);
    }
    let shape: Vec<usize> =
        right.shape().iter().skip(1).chain(left.shape().iter().skip(1)).copied().collect();
    let constant = |row, system| left.get(row * systems + system);
    Factors::of(right, context).await?.solve(systems, constant, 0.0, &shape).await
}

/// A matrix as reflections that make it triangular, and that triangle.
struct Factors<'a> {
    rows: usize,
    /// Column by column: the triangle above the diagonal, and from there down each reflection's
    /// vector, whose length is the root of two.
    elements: Vec<f64>,
    /// For each column, the triangle's diagonal element and the length that the column had.
    columns: Vec<(f64, f64)>,
    context: &'a Context,
}

impl<'a> Factors<'a> {
    async fn of(matrix: &Array, context: &'a Context) -> Result<Factors<'a>, Fault> {
        let (rows, width) = dimensions(matrix)?;
        if rows < width {
            return Err(Fault::Length);
        }
        let elements = context.list(matrix.len()).await?;
        let mut factors = Factors { rows, elements, columns: context.list(width).await?, context };
        let mut column = context.table(if width == 0 { 0 } else { rows }, 0.0).await?;
        for index in 0..width {
            factors.load(&mut column, |row| matrix.get(row * width + index)).await;
            let whole = dot(&column, &column, context).await.sqrt();
            factors.reflect(&mut column).await;
            let lower = &mut column[index..];
            let remaining = dot(lower, lower, context).await.sqrt();
            if remaining <= SINGULAR * whole {
                return Err(Fault::Singular);
            }
            let diagonal = -remaining.copysign(lower[0]);
            lower[0] -= diagonal;
            let scale = (remaining * lower[0].abs()).sqrt();
            for chunk in chunks(0..rows) {
                context.spend(2 * chunk.len()).await;
                let scaled = |row| if row < index { column[row] } else { column[row] / scale };
                factors.elements.extend(chunk.map(scaled));
            }
            factors.columns.push((diagonal, whole));
        }
        Ok(factors)
    }

    async fn load(&self, column: &mut [f64], element: impl Fn(usize) -> f64) {
        for chunk in chunks(0..column.len()) {
            self.context.spend(4 * chunk.len()).await;
            chunk.for_each(|row| column[row] = element(row));
        }
    }

    fn column(&self, index: usize) -> &[f64] {
        &self.elements[index * self.rows..][..self.rows]
    }

    /// Applies every reflection found so far.
    async fn reflect(&self, column: &mut [f64]) {
        for index in 0..self.columns.len() {
            let (vector, lower) = (&self.column(index)[index..], &mut column[index..]);
            let share = dot(vector, lower, self.context).await;
            add_multiple(-share, vector, lower, self.context).await;
        }
    }

    /// The least-squares solution of each system, whose constants are given by row and system.
    async fn solve(
        &self,
        systems: usize,
        constant: impl Fn(usize, usize) -> f64,
        negligible: f64,
        shape: &[usize],
    ) -> Outcome {
        let (context, width) = (self.context, self.columns.len());
        let mut result = Array::allocate(shape, Kind::Numbers, None, context).await?;
        result.append_copies(0.0, width * systems, context).await;
        let systems = if width == 0 { 0 } else { systems };
        let mut column = context.table(if systems == 0 { 0 } else { self.rows }, 0.0).await?;
        for system in 0..systems {
            self.load(&mut column, |row| constant(row, system)).await;
            self.reflect(&mut column).await;
            for (index, &(diagonal, length)) in self.columns.iter().enumerate().rev() {
                let unknown = column[index] / diagonal;
                add_multiple(-unknown, self.column(index), &mut column[..index], context).await;
                let unknown = if (unknown * length).abs() < negligible { 0.0 } else { unknown };
                result
                    .elements
                    .set(index * systems + system, Arithmetic::of(context).held(unknown)?);
            }
        }
        result.narrowed(context).await
    }
}

async fn dot(left: &[f64], right: &[f64], context: &Context) -> f64 {
    let mut sum = 0.0;
    for chunk in chunks(0..left.len()) {
        context.spend(chunk.len()).await;
        sum += left[chunk.clone()].iter().zip(&right[chunk]).map(|(a, b)| a * b).sum::<f64>();
    }
    sum
}

async fn add_multiple(factor: f64, items: &[f64], sums: &mut [f64], context: &Context) {
    for chunk in chunks(0..sums.len()) {
        context.spend(chunk.len()).await;
        reals::add_multiples(factor, &items[chunk.clone()], &mut sums[chunk]);
    }
}
