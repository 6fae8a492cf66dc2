//! Making arrays and changing their shapes: iota, rho, ravel, catenation and lamination.

use std::rc::Rc;

use smallvec::SmallVec;

use super::arguments::{Along, require_numbers_first, single_whole, wholes_for_axes};
use super::{Arithmetic, Axis, Outcome};
use crate::context::Context;
use crate::fault::Fault;
use crate::value::{Array, Bounds, Elements, Kind, count};

pub(super) fn iota(right: &Array, context: &Context) -> Outcome {
    require_numbers_first(right, context)?;
    let length = single_whole(right, context)?;
    if length < 0 && !context.operators().loose_shapes {
        return Err(Fault::Domain);
    }
    Array::progression(&[length.max(0) as usize], context.origin(), 1).map(Rc::new)
}

pub(super) fn shape(right: &Array) -> Rc<Array> {
    let lengths: SmallVec<[f64; 4]> = right.shape().iter().map(|&length| length as f64).collect();
    Rc::new(Array::of(&[right.rank()], Kind::Numbers, &lengths))
}

pub(super) async fn ravel(right: Rc<Array>, context: &Context) -> Outcome {
    let length = right.len();
    reshaped(right, &[length], context).await
}

/// The same elements in a shape that has as many places.
pub(super) async fn reshaped(mut array: Rc<Array>, shape: &[usize], context: &Context) -> Outcome {
    if array.shape() == shape {
        return Ok(array);
    }
    if let Some(own) = Rc::get_mut(&mut array) {
        own.set_shape(shape);
        return Ok(array);
    }
    match array.elements {
        Elements::Progression(each) => Array::progression(shape, each.start, each.step),
        _ => array.copied(shape, array.bounds(), context).await,
    }
    .map(Rc::new)
}

/// RANK ERROR for a matrix of several elements, where a vector is wanted.
fn require_vector(array: &Array) -> Result<(), Fault> {
    if array.rank() > 1 && array.len() > 1 { Err(Fault::Rank) } else { Ok(()) }
}

pub(super) async fn reshape(left: &Array, right: Rc<Array>, context: &Context) -> Outcome {
    require_vector(left)?;
    let lengths = wholes_for_axes(left, context)?.into_iter().map(usize::try_from);
    let shape = lengths.collect::<Result<Vec<_>, _>>().map_err(|_| Fault::Domain)?;
    let length = count(&shape)?;
    if length == right.len() {
        return reshaped(right, &shape, context).await;
    }
    if right.is_empty() {
        return Err(Fault::Domain);
    }
    let mut result = right.allocate_like(&shape, context).await?;
    result.append(&right, 0..length.min(right.len()), context).await;
    let storage = result.storage();
    while result.len() < length {
        // Copy from the earliest place that is in step, so that short periods double.
        let start = result.len() % right.len();
        let piece = (result.len() - start).min(length - result.len()).min(storage.chunk());
        context.spend(storage.work(piece)).await;
        result.elements.repeat(start..start + piece);
    }
    Ok(Rc::new(result))
}

/// How two arrays are joined: `blocks` times, so many elements of the left and then of the right.
struct Join {
    shape: Vec<usize>,
    blocks: usize,
    lengths: [usize; 2],
}

pub(super) async fn catenate(
    axis: Axis,
    left: &Array,
    right: &Array,
    context: &Context,
) -> Outcome {
    let join = match axis {
        _ if !context.operators().joins_and_codes_arrays => {
            require_vector(left).and(require_vector(right))?;
            let lengths = [left.len(), right.len()];
            Join { shape: vec![left.len() + right.len()], blocks: 1, lengths }
        }
        Axis::Numbered(number) if Arithmetic::of(context).whole(number).is_none() => {
            lamination(number, left, right, context)?
        }
        _ => catenation(axis, left, right, context)?,
    };
    let (kind, bounds) = match (left.is_empty(), right.is_empty()) {
        (_, true) => (left.kind(), left.bounds()),
        (true, _) => (right.kind(), right.bounds()),
        _ if left.kind() != right.kind() => return Err(Fault::Domain),
        _ => (left.kind(), Bounds::joined(left.bounds(), right.bounds())),
    };
    let mut result = Array::allocate(&join.shape, kind, bounds, context).await?;
    let blocks = if count(&join.shape)? == 0 { 0 } else { join.blocks };
    for block in 0..blocks {
        for (part, length) in [left, right].into_iter().zip(join.lengths) {
            if part.len() == 1 {
                result.append_copies(part.get(0), length, context).await;
            } else {
                result.append(part, block * length..(block + 1) * length, context).await;
            }
        }
    }
    Ok(Rc::new(result))
}

/// Along an axis that the arrays have. One of lower rank, or a scalar, is a single slice.
fn catenation(axis: Axis, left: &Array, right: &Array, context: &Context) -> Result<Join, Fault> {
    let larger = if left.rank() < right.rank() { right } else { left }.shape();
    let along = Along::at(larger, axis.among(larger.len().max(1), context)?);
    let others = along.removed(larger);
    let slices = |part: &Array| match part.rank() {
        0 => Ok(1),
        rank if rank == larger.len() && along.removed(part.shape()) == others => {
            Ok(part.shape()[along.axis])
        }
        _ if part.shape() == others => Ok(1),
        rank if rank + 1 < larger.len() => Err(Fault::Rank),
        _ => Err(Fault::Length),
    };
    let slices = [slices(left)?, slices(right)?];
    let shape = along.resized(larger, slices[0] + slices[1]);
    Ok(Join { shape, blocks: along.outer, lengths: slices.map(|slices| slices * along.inner) })
}

/// Along a new axis of length 2, where the fraction falls among the old ones.
fn lamination(number: f64, left: &Array, right: &Array, context: &Context) -> Result<Join, Fault> {
    let mut shape = match (left.rank(), right.rank()) {
        (0, _) => right.shape(),
        (_, 0) => left.shape(),
        (left, right) if left != right => return Err(Fault::Rank),
        _ if left.shape() != right.shape() => return Err(Fault::Length),
        _ => left.shape(),
    }
    .to_vec();
    let axis = Axis::Numbered(number.ceil()).among(shape.len() + 1, context)?;
    shape.insert(axis, 2);
    let along = Along::at(&shape, axis);
    Ok(Join { shape, blocks: along.outer, lengths: [along.inner; 2] })
}
