//! Take, drop, transposition, reversal and rotation.

use std::rc::Rc;

use super::arguments::{Along, whole_numbers, wholes_for_axes};
use super::selection::{LONG_ROW, Offsets, select, strides};
use super::structure::reshaped;
use super::{Axis, Outcome, Scatter};
use crate::context::{Context, chunks};
use crate::fault::Fault;
use crate::value::{Array, Bounds, Kind, count};

/// The left argument of take or drop as a count for each axis, and the array that has those axes.
async fn counts_for_axes(
    left: &Array,
    right: Rc<Array>,
    context: &Context,
) -> Result<(Vec<i64>, Rc<Array>), Fault> {
    if !context.operators().take_pads {
        return match (right.rank(), left.len()) {
            (0, _) => Err(Fault::Rank),
            (rank, 1) => Ok((wholes_for_axes(left, context)?.repeat(rank), right)),
            (rank, length) if rank == length && left.rank() == 1 => {
                Ok((wholes_for_axes(left, context)?, right))
            }
            _ => Err(Fault::Domain),
        };
    }
    if left.rank() > 1 {
        return Err(Fault::Rank);
    }
    if right.rank() > 0 && right.rank() != left.len() {
        return Err(Fault::Length);
    }
    let counts = wholes_for_axes(left, context)?;
    let shape = if right.rank() == 0 { vec![1; counts.len()] } else { right.shape().to_vec() };
    Ok((counts, reshaped(right, &shape, context).await?))
}

/// The walk through a corner of an array: `kept` slices from each axis, at the end `from_end` says.
fn corner(shape: &[usize], kept: &[usize], from_end: impl Fn(usize) -> bool) -> Vec<Offsets> {
    let run = |(axis, stride)| {
        let first = if from_end(axis) { shape[axis] - kept[axis] } else { 0 };
        Offsets::run(first, kept[axis], stride)
    };
    strides(shape).into_iter().enumerate().map(run).collect()
}

pub(super) async fn take(left: &Array, right: Rc<Array>, context: &Context) -> Outcome {
    let (counts, right) = counts_for_axes(left, right, context).await?;
    let shape: Vec<usize> = counts.iter().map(|count| count.unsigned_abs() as usize).collect();
    let kept: Vec<usize> = shape.iter().zip(right.shape()).map(|(a, b)| *a.min(b)).collect();
    if kept != shape && !context.operators().take_pads {
        return Err(Fault::Domain);
    }
    let from_end = |axis: usize| counts[axis] < 0;
    let taken = select(&right, corner(right.shape(), &kept, from_end), &kept, context).await?;
    if kept == shape {
        return Ok(taken);
    }
    let padding = taken.kind().padding();
    let bounds = Bounds::joined(taken.bounds(), Bounds::of(padding));
    let mut result = Array::allocate(&shape, taken.kind(), bounds, context).await?;
    result.append_copies(padding, count(&shape)?, context).await;
    Scatter::along(corner(&shape, &kept, from_end), taken).complete(&mut result, context).await;
    Ok(Rc::new(result))
}

pub(super) async fn drop(left: &Array, right: Rc<Array>, context: &Context) -> Outcome {
    let (counts, right) = counts_for_axes(left, right, context).await?;
    let remaining =
        |(length, count): (&usize, &i64)| length.saturating_sub(count.unsigned_abs() as usize);
    let kept: Vec<usize> = right.shape().iter().zip(&counts).map(remaining).collect();
    select(&right, corner(right.shape(), &kept, |axis| counts[axis] > 0), &kept, context).await
}

pub(super) async fn transpose(right: Rc<Array>, context: &Context) -> Outcome {
    let rank = right.rank();
    if rank < 2 {
        return Ok(right);
    }
    let mut destinations: Vec<usize> = (0..rank).collect();
    let first_moved = if context.operators().transposes_all_axes { 0 } else { rank - 2 };
    destinations[first_moved..].reverse();
    move_axes(&destinations, &right, context).await
}

pub(super) async fn permute(left: &Array, right: &Array, context: &Context) -> Outcome {
    if left.len() != right.rank() {
        return Err(Fault::Length);
    }
    if left.rank() > 1 && left.len() > 1 {
        return Err(Fault::Rank);
    }
    let from_origin = |axis: i64| usize::try_from(axis.saturating_sub(context.origin())).ok();
    let destinations: Option<Vec<usize>> =
        wholes_for_axes(left, context)?.into_iter().map(from_origin).collect();
    let fill_a_range =
        |axes: &Vec<usize>| axes.iter().all(|&axis| axis == 0 || axes.contains(&(axis - 1)));
    move_axes(&destinations.filter(fill_a_range).ok_or(Fault::Domain)?, right, context).await
}

/// Axis I becomes axis `destinations[I]`; axes that go to the same one give their diagonal.
async fn move_axes(destinations: &[usize], right: &Array, context: &Context) -> Outcome {
    let rank = destinations.iter().max().map_or(0, |last| last + 1);
    let (mut shape, mut steps) = (vec![usize::MAX; rank], vec![0; rank]);
    for ((&axis, &length), stride) in
        destinations.iter().zip(right.shape()).zip(strides(right.shape()))
    {
        shape[axis] = shape[axis].min(length);
        steps[axis] += stride;
    }
    let axes = shape.iter().zip(steps).map(|(&length, step)| Offsets::run(0, length, step));
    select(right, axes.collect(), &shape, context).await
}

pub(super) async fn reverse(axis: Axis, right: Rc<Array>, context: &Context) -> Outcome {
    let Along { outer, length, inner, .. } = Along::new(right.shape(), axis, context)?;
    if right.len() <= 1 {
        return Ok(right);
    }
    let backwards = Offsets::Even { start: (length - 1) * inner, step: -(inner as isize), length };
    let axes = match right.rank() {
        1 => vec![backwards],
        _ => vec![Offsets::run(0, outer, length * inner), backwards, Offsets::run(0, inner, 1)],
    };
    select(&right, axes, right.shape(), context).await
}

pub(super) async fn rotate(
    axis: Axis,
    left: Rc<Array>,
    right: Rc<Array>,
    context: &Context,
) -> Outcome {
    let along = Along::new(right.shape(), axis, context)?;
    if left.len() != 1 && left.shape() != along.removed(right.shape()) {
        let same_rank = left.rank() + 1 == right.rank();
        return Err(if same_rank { context.rules.faults.mismatch.clone() } else { Fault::Rank });
    }
    let left = whole_numbers(left, context).await?;
    if right.len() <= 1 {
        return Ok(right);
    }
    let Along { outer, length, inner, .. } = along;
    let shift = |line: usize| match left.bounds() {
        Some(_) => left.get::<i64>(line).rem_euclid(length as i64) as usize,
        None => left.get::<f64>(line).rem_euclid(length as f64) as usize,
    };
    let common = (left.len() == 1).then(|| shift(0));
    if let Some(common) = common.filter(|_| outer > 1 && length * inner < LONG_ROW) {
        let turned = |place: usize| ((place + common * inner) % (length * inner)) as f64;
        let turned: Vec<f64> = (0..length * inner).map(turned).collect();
        let turned = Rc::new(Array::of(&[turned.len()], Kind::Numbers, &turned));
        let axes = vec![Offsets::run(0, outer, length * inner), Offsets::listed(turned, 0, 1)];
        return select(&right, axes, right.shape(), context).await;
    }
    let mut result = right.allocate_like(right.shape(), context).await?;
    if common.is_none() && inner > 1 {
        rotate_columns(&right, along, shift, &mut result, context).await?;
        return Ok(Rc::new(result));
    }
    let storage = result.storage();
    for block in 0..outer {
        let cut = along.start(block, common.unwrap_or_else(|| shift(block)));
        let runs = [cut..along.start(block, length), along.start(block, 0)..cut];
        if length * inner <= storage.chunk() {
            context.spend(storage.work(length * inner)).await;
            runs.into_iter().for_each(|run| result.elements.copy(&right.elements, run));
        } else {
            for run in runs {
                result.append(&right, run, context).await;
            }
        }
    }
    Ok(Rc::new(result))
}

/// Along an axis other than the last, with a shift for each line.
async fn rotate_columns(
    right: &Array,
    along: Along,
    shift: impl Fn(usize) -> usize,
    result: &mut Array,
    context: &Context,
) -> Result<(), Fault> {
    let Along { outer, length, inner, .. } = along;
    // Where each column of the next slice comes from.
    let mut places = context.table(inner, 0_u32).await?;
    for block in 0..outer {
        let (start, end) = (along.start(block, 0) as u32, along.start(block, length) as u32);
        for (slice, columns) in
            (0..length).flat_map(|slice| chunks(0..inner).map(move |run| (slice, run)))
        {
            context.spend(4 * columns.len()).await;
            let places = &mut places[columns.clone()];
            for (column, place) in columns.zip(&mut *places) {
                let next = *place + inner as u32;
                *place = match slice {
                    0 => (along.start(block, shift(block * inner + column)) + column) as u32,
                    _ if next < end => next,
                    _ => next - end + start,
                };
            }
            result.elements.gather(&right.elements, places);
        }
    }
    Ok(())
}
