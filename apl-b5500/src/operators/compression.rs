//! Compression and expansion: `A/[K]B` and `A\[K]B`.

use std::rc::Rc;

use super::arguments::{Along, booleans};
use super::selection::{Offsets, select};
use super::{Axis, Outcome, Scatter, kernels};
use crate::context::Context;
use crate::fault::Fault;
use crate::value::{Array, Bits, Bounds, Elements, Lane, Storage, count, in_lane};

/// The left argument as bits, and how many of them are ones.
async fn mask(left: Rc<Array>, context: &Context) -> Result<(Rc<Array>, usize), Fault> {
    if left.rank() > 1 && left.len() != 1 {
        return Err(if context.operators().loose_shapes { Fault::Domain } else { Fault::Rank });
    }
    let mask = booleans(left, context).await?;
    let mut ones = 0;
    for chunk in Storage::Bits.chunks(0..mask.len()) {
        context.spend(Storage::Bits.work(chunk.len())).await;
        ones += bits(&mask)?.count_ones(chunk);
    }
    Ok((mask, ones))
}

fn bits(mask: &Array) -> Result<&Bits, Fault> {
    match &mask.elements {
        Elements::Bits(bits) => Ok(bits),
        _ => Err(Fault::System),
    }
}

pub(super) async fn compress(
    axis: Axis,
    left: Rc<Array>,
    right: Rc<Array>,
    context: &Context,
) -> Outcome {
    let (mask, ones) = mask(left, context).await?;
    let along = Along::new(right.shape(), axis, context)?;
    let stretches = right.rank() == 0 || right.len() == 1 && context.operators().unit_axes_stretch;
    if mask.len() == 1 && ones == 1 && right.rank() > 0 {
        return Ok(right);
    }
    if mask.len() != 1 && mask.len() != along.length && !stretches {
        return Err(Fault::Length);
    }
    let shape = along.resized(right.shape(), ones);
    if count(&shape)? == 0 || right.len() == 1 {
        let mut result = right.allocate_like(&shape, context).await?;
        if right.len() == 1 {
            result.append_copies(right.get(0), ones, context).await;
        }
        return Ok(Rc::new(result));
    }
    if right.len() == mask.len() {
        return kept(bits(&mask)?, &right, &shape, context).await;
    }
    select(&right, walk_of_ones(bits(&mask)?, ones, along, context).await?, &shape, context).await
}

/// The elements of `source` whose bits of the mask, which is as long, are ones.
async fn kept(mask: &Bits, source: &Array, shape: &[usize], context: &Context) -> Outcome {
    let mut result = source.allocate_like(shape, context).await?;
    in_lane!(source.storage(), T => keep::<T>(mask, source, &mut result.elements, context).await);
    Ok(Rc::new(result))
}

async fn keep<T: Lane>(mask: &Bits, source: &Array, results: &mut Elements, context: &Context) {
    let (mut buffer, mut kept) = (Vec::new(), Vec::new());
    for chunk in T::STORAGE.chunks(0..mask.len()) {
        context.spend(T::STORAGE.work(chunk.len())).await;
        kept.resize(chunk.len(), T::default());
        let items = source.elements.read(chunk.clone(), &mut buffer);
        let count = kernels::booleans::compress(mask.aligned(chunk), items, &mut kept);
        results.extend(&kept[..count]);
    }
}

/// The walk through those slices of an array for which the mask has its `ones`.
async fn walk_of_ones(
    mask: &Bits,
    ones: usize,
    along: Along,
    context: &Context,
) -> Result<Vec<Offsets>, Fault> {
    let slices = kept(mask, &Array::progression(&[mask.len()], 0, 1)?, &[ones], context).await?;
    let mut axes = vec![Offsets::listed(slices, 0, along.inner)];
    if along.outer > 1 {
        axes.insert(0, Offsets::run(0, along.outer, mask.len() * along.inner));
    }
    if along.inner > 1 {
        axes.push(Offsets::run(0, along.inner, 1));
    }
    Ok(axes)
}

pub(super) async fn expand(
    axis: Axis,
    left: Rc<Array>,
    right: Rc<Array>,
    context: &Context,
) -> Outcome {
    let (mask, ones) = mask(left, context).await?;
    let along = Along::new(right.shape(), axis, context)?;
    let stretches = right.rank() == 0 && context.operators().unit_axes_stretch;
    if ones != along.length && !stretches {
        return Err(context.rules.faults.mismatch.clone());
    }
    let padding = right.kind().padding();
    let bounds = Bounds::joined(right.bounds(), Bounds::of(padding));
    let shape = along.resized(right.shape(), mask.len());
    let mut result = Array::allocate(&shape, right.kind(), bounds, context).await?;
    result.append_copies(padding, count(&shape)?, context).await;
    if !right.is_empty() {
        let walk = walk_of_ones(bits(&mask)?, ones, along, context).await?;
        Scatter::along(walk, right).complete(&mut result, context).await;
    }
    Ok(Rc::new(result))
}
