//! Subscripts: `A[I;J]`, and assignment to the places that they name.

use std::rc::Rc;

use super::arguments::whole_numbers;
use super::selection::{Offsets, Places, Selection, select, strides};
use super::{Task, finish};
use crate::context::Context;
use crate::fault::Fault;
use crate::value::{Array, Bounds, Kind, Lane, Value, count, in_lane};

/// Where the element is that scalar subscripts name, if that is what they are and all is well.
/// They come in the order of the execution stack, the last axis first.
#[inline]
pub(crate) fn place_of_element(
    shape: &[usize],
    subscripts: &[Value],
    origin: i64,
) -> Option<usize> {
    if shape.len() != subscripts.len() {
        return None;
    }
    shape.iter().zip(subscripts.iter().rev()).try_fold(0, |place, (&length, subscript)| {
        let Value::Integer(subscript) = subscript else { return None };
        let index = usize::try_from(subscript - origin).ok().filter(|&index| index < length)?;
        Some(place * length + index)
    })
}

/// The walk that subscripts make through an array of this shape, and the shape of what it visits.
async fn walk(
    shape: &[usize],
    subscripts: Vec<Value>,
    context: &Context,
) -> Result<(Vec<Offsets>, Vec<usize>), Fault> {
    if shape.is_empty() {
        return Err(context.rules.faults.scalar_subscripted.clone());
    }
    if shape.len() != subscripts.len() {
        return Err(Fault::Rank);
    }
    let origin = context.origin();
    let (mut axes, mut visited) = (Vec::new(), Vec::new());
    for ((subscript, &length), stride) in subscripts.into_iter().zip(shape).zip(strides(shape)) {
        if matches!(subscript, Value::Nothing) {
            visited.push(length);
            axes.push(Offsets::run(0, length, stride));
            continue;
        }
        let subscripts = whole_numbers(subscript.into_array()?, context).await?;
        let allowed = Bounds { low: origin, high: origin + length as i64 - 1 };
        let within = |bounds: Option<Bounds>| bounds.is_some_and(|bounds| allowed.contains(bounds));
        let surely = subscripts.is_empty() || within(subscripts.bounds());
        if !surely && !within(subscripts.tight_bounds(context).await) {
            return Err(Fault::Index);
        }
        visited.extend(subscripts.shape());
        axes.push(Offsets::listed(subscripts, origin, stride));
    }
    count(&visited)?;
    Ok((axes, visited))
}

/// Starts on `array[subscripts]`. An empty subscript is [`Value::Nothing`].
pub(crate) fn subscript(array: Rc<Array>, subscripts: Vec<Value>, context: Rc<Context>) -> Task {
    Box::pin(async move {
        let (axes, shape) = walk(array.shape(), subscripts, &context).await?;
        finish(select(&array, axes, &shape, &context).await, &context)
    })
}

/// An indexed assignment that has passed every check, and can no longer fail.
///
/// It is not a future, because it writes into an array that its name goes on holding.
pub(crate) struct Scatter {
    selection: Selection,
    source: Rc<Array>,
    done: usize,
}

impl Scatter {
    /// Checks an assignment of `source` to some places of an array of this shape and kind.
    pub(crate) async fn plan(
        shape: &[usize],
        kind: Kind,
        subscripts: Vec<Value>,
        source: Rc<Array>,
        context: &Context,
    ) -> Result<Scatter, Fault> {
        let (axes, visited) = walk(shape, subscripts, context).await?;
        let places = count(&visited)?;
        let long_axes = |shape: &[usize]| -> Vec<usize> {
            shape.iter().copied().filter(|&length| length != 1).collect()
        };
        if source.len() != 1 {
            let (wanted, given) = (long_axes(&visited), long_axes(source.shape()));
            let loose = context.operators().loose_shapes;
            if !loose && visited.len() != source.rank() && wanted.len() != given.len() {
                return Err(Fault::Rank);
            }
            if source.len() != places || !loose && wanted != given {
                return Err(context.rules.faults.mismatch.clone());
            }
        }
        if places > 0 && kind != source.kind() {
            return Err(Fault::Domain);
        }
        source.tight_bounds(context).await;
        Ok(Scatter::along(axes, source))
    }

    pub(super) fn along(axes: Vec<Offsets>, source: Rc<Array>) -> Scatter {
        Scatter { selection: Selection::new(axes), source, done: 0 }
    }

    /// Writes everything into an array that the operator has made.
    pub(super) async fn complete(mut self, target: &mut Array, context: &Context) {
        while !self.is_finished() {
            context.spend(self.step(target)).await;
        }
    }

    /// The bounds of what will be written, which the target must admit.
    pub(crate) fn bounds(&self) -> Option<Bounds> {
        self.source.bounds()
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.selection.is_finished()
    }

    /// Writes the next piece, and says what it cost.
    pub(crate) fn step(&mut self, target: &mut Array) -> usize {
        let Some(places) = self.selection.next() else { return 0 };
        let (length, cost) = (places.len(), places.cost());
        in_lane!(target.storage(), T => write::<T>(places, &self.source, self.done, target));
        self.done += length;
        40 + cost
    }
}

fn write<T: Lane>(places: Places<'_>, source: &Array, done: usize, target: &mut Array) {
    let mut buffer = Vec::new();
    let items: &[T] = if source.len() == 1 {
        buffer.resize(places.len(), source.get(0));
        &buffer
    } else {
        source.elements.read(done..done + places.len(), &mut buffer)
    };
    match places {
        Places::Run(range) => target.elements.overwrite(range.start, items),
        Places::Scattered(places) => target.elements.put(places, items),
    }
}
