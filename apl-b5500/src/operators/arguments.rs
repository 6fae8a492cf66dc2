//! Reading arguments as the operators need them: axes, whole numbers, truth values, sort keys.

use std::rc::Rc;

use b5500_cpu::bic;

use super::{Arithmetic, Dyad, Outcome};
use crate::context::{Context, chunks};
use crate::fault::Fault;
use crate::value::{Array, Bounds, Kind, MOST_AXES, Storage};

/// The axis along which an operator is to work.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Axis {
    Last,
    First,
    /// The number in brackets, counted from ORIGIN.
    Numbered(f64),
}

impl Axis {
    /// Which of `rank` axes this is, from 0. Unless one is numbered, a scalar counts as a vector.
    pub(super) fn among(self, rank: usize, context: &Context) -> Result<usize, Fault> {
        match self {
            Axis::Last => Ok(rank.saturating_sub(1)),
            Axis::First => Ok(0),
            Axis::Numbered(number) => Arithmetic::of(context)
                .whole(number)
                .map(|whole| whole - context.origin() as f64)
                .filter(|axis| (0.0..rank as f64).contains(axis))
                .map(|axis| axis as usize)
                .ok_or_else(|| context.rules.faults.no_such_axis.clone()),
        }
    }
}

/// An array seen as `outer` blocks, each of `length` slices of `inner` elements.
#[derive(Clone, Copy)]
pub(super) struct Along {
    pub axis: usize,
    pub outer: usize,
    pub length: usize,
    pub inner: usize,
}

impl Along {
    pub(super) fn new(shape: &[usize], axis: Axis, context: &Context) -> Result<Along, Fault> {
        Ok(Along::at(shape, axis.among(shape.len(), context)?))
    }

    pub(super) fn at(shape: &[usize], axis: usize) -> Along {
        Along {
            axis,
            outer: shape.iter().take(axis).product(),
            length: shape.get(axis).copied().unwrap_or(1),
            inner: shape.iter().skip(axis + 1).product(),
        }
    }

    /// Where a slice of a block starts.
    pub(super) fn start(self, block: usize, slice: usize) -> usize {
        (block * self.length + slice) * self.inner
    }

    /// `shape` without this axis.
    pub(super) fn removed(self, shape: &[usize]) -> Vec<usize> {
        shape.iter().take(self.axis).chain(shape.iter().skip(self.axis + 1)).copied().collect()
    }

    /// `shape` with another length along this axis.
    pub(super) fn resized(self, shape: &[usize], length: usize) -> Vec<usize> {
        let mut resized = self.removed(shape);
        resized.insert(self.axis, length);
        resized
    }
}

/// DOMAIN ERROR for characters. An empty array has none.
pub(super) fn require_numbers(array: &Array) -> Result<(), Fault> {
    if array.is_text() && !array.is_empty() { Err(Fault::Domain) } else { Ok(()) }
}

/// Refuses characters before any shape or axis is looked at, in a dialect that checks in that order.
pub(super) fn require_numbers_first(array: &Array, context: &Context) -> Result<(), Fault> {
    if context.operators().checks_kinds_first { require_numbers(array) } else { Ok(()) }
}

/// The error for two arguments of a scalar operator whose shapes do not fit.
pub(super) fn misfit(dyad: Dyad, left: &Array, right: &Array, context: &Context) -> Fault {
    let takes_kinds = match (left.is_text(), right.is_text()) {
        (true, true) => dyad.is_comparison(),
        _ => matches!(dyad, Dyad::Equal | Dyad::NotEqual),
    };
    let refusal = [left, right].iter().find_map(|side| require_numbers_first(side, context).err());
    let shapes = if left.rank() == right.rank() { Fault::Length } else { Fault::Rank };
    refusal.filter(|_| !takes_kinds).unwrap_or(shapes)
}

/// The whole number that is an argument's only element. One beyond 64 bits is cut down to them.
pub(crate) fn single_whole(array: &Array, context: &Context) -> Result<i64, Fault> {
    if array.len() != 1 {
        return Err(Fault::Rank);
    }
    Ok(wholes_for_axes(array, context)?[0])
}

/// The whole numbers of an argument that has one for each axis of some array.
pub(super) fn wholes_for_axes(array: &Array, context: &Context) -> Result<Vec<i64>, Fault> {
    require_numbers(array)?;
    if array.len() > MOST_AXES {
        return Err(Fault::Flykite);
    }
    let arithmetic = Arithmetic::of(context);
    let whole = |index| arithmetic.whole(array.get(index)).ok_or(Fault::Domain);
    (0..array.len()).map(|index| Ok((whole(index)? as i64).max(-i64::MAX))).collect()
}

/// The array made by `convert` from each element, all the results being within `bounds`.
pub(super) async fn converted(
    array: &Array,
    bounds: Option<Bounds>,
    context: &Context,
    mut convert: impl FnMut(f64) -> Result<f64, Fault>,
) -> Result<Array, Fault> {
    let mut result = Array::allocate(array.shape(), Kind::Numbers, bounds, context).await?;
    let mut buffer = Vec::new();
    for chunk in chunks(0..array.len()) {
        context.spend(4 * chunk.len()).await;
        buffer.resize(chunk.len(), 0.0);
        array.elements.read_into(chunk.start, &mut buffer);
        for item in &mut buffer {
            *item = convert(*item)?;
        }
        result.elements.extend(&buffer);
    }
    Ok(result)
}

/// An argument as whole numbers. They are stored as integers unless one is beyond 39 bits.
pub(crate) async fn whole_numbers(array: Rc<Array>, context: &Context) -> Outcome {
    require_numbers(&array)?;
    if array.bounds().is_some() {
        return Ok(array);
    }
    let arithmetic = Arithmetic::of(context);
    let whole = |number| arithmetic.whole(number).ok_or(Fault::Domain);
    converted(&array, None, context, whole).await?.narrowed(context).await
}

/// An argument as truth values, stored as bits.
pub(super) async fn booleans(array: Rc<Array>, context: &Context) -> Outcome {
    require_numbers(&array)?;
    if array.elements.storage() == Some(Storage::Bits) {
        return Ok(array);
    }
    let boolean = Some(Bounds::BOOLEAN);
    if Storage::of(array.tight_bounds(context).await) == Storage::Bits {
        return array.copied(array.shape(), boolean, context).await.map(Rc::new);
    }
    let arithmetic = Arithmetic::of(context);
    let truth = |number| arithmetic.truth(number).map(f64::from).ok_or(Fault::Domain);
    converted(&array, boolean, context, truth).await.map(Rc::new)
}

/// Characters as numbers in the order of the B5500's internal code. Those that it lacks follow.
pub(super) async fn collated(text: &Array, context: &Context) -> Outcome {
    const CODES: u32 = 64;
    if !context.operators().ordered_characters {
        return Err(Fault::Domain);
    }
    let key = |code_point: f64| {
        let character = char::from_u32(code_point as u32).unwrap_or_default();
        // A teletype's backslash has the code of the multiplication sign.
        let shown = |code| if code == bic::TIMES { '\\' } else { bic::to_glyph(code) };
        let code = if character == '\\' { Some(bic::TIMES) } else { bic::from_char(character) };
        let code = code.filter(|&code| shown(code) == character);
        Ok(code.map_or(CODES + u32::from(character), u32::from).into())
    };
    let bounds =
        text.bounds().map(|bounds| Bounds { low: 0, high: bounds.high + i64::from(CODES) });
    converted(text, bounds, context, key).await.map(Rc::new)
}

/// DOMAIN ERROR for a product of characters and numbers, where the dialect does not allow one.
pub(super) fn require_comparable(
    left: &Array,
    right: &Array,
    context: &Context,
) -> Result<(), Fault> {
    let mixed = left.kind() != right.kind() && !left.is_empty() && !right.is_empty();
    if mixed && !context.operators().comparisons_reduce_anything {
        Err(Fault::Domain)
    } else {
        Ok(())
    }
}

/// The two arguments of a scalar operator as arrays on whose numbers it gives the right results,
/// with the arithmetic to use. Only a comparison takes characters.
pub(super) async fn numeric_pair(
    dyad: Dyad,
    left: Rc<Array>,
    right: Rc<Array>,
    context: &Context,
) -> Result<(Rc<Array>, Rc<Array>, Arithmetic), Fault> {
    let arithmetic = Arithmetic::of(context);
    let exact = Arithmetic { fuzz: 0.0, ..arithmetic };
    let constant = |like: &Array, value| Array::progression(like.shape(), value, 0).map(Rc::new);
    let equality = matches!(dyad, Dyad::Equal | Dyad::NotEqual);
    match (left.is_text(), right.is_text()) {
        (false, false) => Ok((left, right, arithmetic)),
        (true, true) if equality => Ok((left, right, exact)),
        (true, true) if dyad.is_comparison() => {
            Ok((collated(&left, context).await?, collated(&right, context).await?, exact))
        }
        // A character never equals a number.
        _ if equality => Ok((constant(&left, 0)?, constant(&right, 1)?, exact)),
        _ => Err(Fault::Domain),
    }
}
