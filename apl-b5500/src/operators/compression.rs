//! Compression and expansion: `A/[K]B` and `A\[K]B`.

use std::rc::Rc;

use super::arguments::{Along, booleans};
use super::{Axis, Outcome, kernels};
use crate::context::{Context, chunks};
use crate::fault::Fault;
use crate::value::{Array, Bits, Bounds, Elements, Lane, count, in_lane};

/// The left argument as bits, and how many of them are ones.
async fn mask(left: Rc<Array>, context: &Context) -> Result<(Rc<Array>, usize), Fault> {
    if left.rank() > 1 && left.len() != 1 {
        return Err(if context.operators().loose_shapes { Fault::Domain } else { Fault::Rank });
    }
    let mask = booleans(left, context).await?;
    let mut ones = 0;
    for chunk in chunks(0..mask.len()) {
        context.spend(chunk.len() / 16).await;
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
    let mut result = right.allocate_like(&shape, context).await?;
    if count(&shape)? == 0 {
        return Ok(Rc::new(result));
    }
    let mask = bits(&mask)?;
    if right.len() == 1 {
        result.append_copies(right.get(0), ones, context).await;
    } else if along.inner == 1 {
        let results = &mut result.elements;
        in_lane!(right.storage(), T => compress_rows::<T>(mask, &right, results, context).await);
    } else {
        for slice in 0..along.outer * along.length {
            context.spend(0).await;
            if mask.get(slice % along.length) {
                result
                    .append(&right, along.start(0, slice)..along.start(0, slice + 1), context)
                    .await;
            }
        }
    }
    Ok(Rc::new(result))
}

async fn compress_rows<T: Lane>(
    mask: &Bits,
    right: &Array,
    results: &mut Elements,
    context: &Context,
) {
    let (mut buffer, mut kept) = (Vec::new(), Vec::<T>::new());
    for start in (0..right.len()).step_by(mask.len()) {
        for chunk in chunks(0..mask.len()) {
            context.spend(chunk.len()).await;
            let items = right.elements.read(start + chunk.start..start + chunk.end, &mut buffer);
            kept.clear();
            kernels::booleans::compress(mask, chunk, items, &mut kept);
            results.extend(&kept);
        }
    }
}

pub(super) async fn expand(
    axis: Axis,
    left: Rc<Array>,
    right: &Array,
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
    let blocks = if count(&shape)? == 0 { 0 } else { along.outer };
    let mask = bits(&mask)?;
    let mut next = 0;
    for slice in (0..blocks).flat_map(|_| 0..mask.len()) {
        if !mask.get(slice) {
            result.append_copies(padding, along.inner, context).await;
            continue;
        }
        result.append(right, next..next + along.inner, context).await;
        if !stretches {
            next += along.inner;
        }
    }
    Ok(Rc::new(result))
}
