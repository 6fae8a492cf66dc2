//! The storage types, and the bounds on integers that choose among them.

use std::fmt::Debug;
use std::ops::Range;

use fearless_simd::{Simd, SimdBase, f64x8, i8x64, i16x32, i32x16, i64x8};

use super::elements::Elements;
use super::word::{self, LARGEST_INTEGER};
use crate::context::{CHUNK, pieces};

/// How elements are stored. Each type can hold whatever an earlier one can.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Storage {
    Bits,
    I8,
    I16,
    I32,
    I64,
    Reals,
}

impl Storage {
    pub(crate) const ALL: [Storage; 6] =
        [Storage::Bits, Storage::I8, Storage::I16, Storage::I32, Storage::I64, Storage::Reals];

    /// The host bytes that `length` elements take.
    #[inline]
    pub(crate) fn bytes(self, length: usize) -> usize {
        match self {
            Storage::Bits => length.div_ceil(8),
            Storage::I8 => length,
            Storage::I16 => 2 * length,
            Storage::I32 => 4 * length,
            Storage::I64 | Storage::Reals => 8 * length,
        }
    }

    /// How many elements take as much room as a chunk of reals, and so about as long to handle.
    #[inline]
    pub(crate) fn chunk(self) -> usize {
        match self {
            Storage::Bits => 64 * CHUNK,
            Storage::I8 => 8 * CHUNK,
            Storage::I16 => 4 * CHUNK,
            Storage::I32 => 2 * CHUNK,
            Storage::I64 | Storage::Reals => CHUNK,
        }
    }

    /// Cuts `range` into pieces of at most [`Storage::chunk`] elements.
    #[inline]
    pub(crate) fn chunks(
        self,
        range: Range<usize>,
    ) -> impl DoubleEndedIterator<Item = Range<usize>> {
        pieces(range, self.chunk())
    }

    /// About how many nanoseconds vector instructions take over so many elements.
    #[inline]
    pub(crate) fn work(self, length: usize) -> usize {
        self.bytes(length) / 4
    }

    /// The narrowest storage for integers within `bounds`, or for any numbers if there are none.
    #[inline]
    pub(crate) fn of(bounds: Option<Bounds>) -> Storage {
        let Some(Bounds { low, high }) = bounds else { return Storage::Reals };
        let within = |least: i64, most: i64| least <= low && high <= most;
        if within(0, 1) {
            Storage::Bits
        } else if within(i8::MIN.into(), i8::MAX.into()) {
            Storage::I8
        } else if within(i16::MIN.into(), i16::MAX.into()) {
            Storage::I16
        } else if within(i32::MIN.into(), i32::MAX.into()) {
            Storage::I32
        } else {
            Storage::I64
        }
    }
}

/// A range that holds every element of an array of integers, and perhaps more. Knowing the bounds
/// of a result beforehand lets a kernel work in narrow integers with no test for overflow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bounds {
    pub low: i64,
    pub high: i64,
}

impl Bounds {
    pub(crate) const BOOLEAN: Bounds = Bounds { low: 0, high: 1 };

    /// `None` if the range passes what a word holds as an integer.
    pub(crate) fn new(low: i64, high: i64) -> Option<Bounds> {
        (-LARGEST_INTEGER <= low && high <= LARGEST_INTEGER).then_some(Bounds { low, high })
    }

    pub(crate) fn only(integer: i64) -> Bounds {
        Bounds { low: integer, high: integer }
    }

    /// The bounds of one number; `None` for a real.
    pub(crate) fn of(number: f64) -> Option<Bounds> {
        word::as_integer(number).map(Bounds::only)
    }

    /// The bounds of the `count` indices from `origin`.
    pub(crate) fn indices(origin: i64, count: usize) -> Bounds {
        Bounds { low: origin, high: origin + (count as i64 - 1).max(0) }
    }

    pub(crate) fn union(self, other: Bounds) -> Bounds {
        Bounds { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// Bounds for the elements of two arrays together; `None` if either holds reals.
    pub(crate) fn joined(first: Option<Bounds>, second: Option<Bounds>) -> Option<Bounds> {
        Some(first?.union(second?))
    }

    pub(crate) fn contains(self, other: Bounds) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    /// The greatest magnitude in the range.
    pub(crate) fn magnitude(self) -> i64 {
        self.low.abs().max(self.high.abs())
    }
}

/// A host type in which kernels compute. Conversions assume that the value fits.
pub(crate) trait Lane: Copy + Default + PartialOrd + Debug + 'static {
    const STORAGE: Storage;
    const IS_REAL: bool = matches!(Self::STORAGE, Storage::Reals);

    /// 64 bytes of these.
    type Vector<S: Simd>: SimdBase<S, Element = Self>;

    fn from_i64(integer: i64) -> Self;
    fn from_f64(real: f64) -> Self;
    fn to_i64(self) -> i64;
    fn to_f64(self) -> f64;
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;

    /// The elements, if they are stored in this type.
    fn slice(elements: &Elements) -> Option<&[Self]>;

    /// Likewise, to be changed.
    fn vector(elements: &mut Elements) -> Option<&mut Vec<Self>>;

    #[inline(always)]
    fn cast<U: Lane>(self) -> U {
        match (Self::STORAGE, U::IS_REAL) {
            (Storage::Reals, true) => U::from_f64(self.to_f64()),
            (Storage::Reals, false) => U::from_i64(word::whole_to_integer(self.to_f64())),
            (Storage::I64, true) => U::from_f64(word::integer_to_whole(self.to_i64())),
            _ => U::from_i64(self.to_i64()),
        }
    }

    #[inline(always)]
    fn greater(self, other: Self) -> Self {
        if self > other { self } else { other }
    }

    #[inline(always)]
    fn lesser(self, other: Self) -> Self {
        if self < other { self } else { other }
    }
}

macro_rules! lanes {
    ($($lane:ident in $variant:ident, $vector:ident, $plus:path, $minus:path, $times:path;)*) => {$(
        impl Lane for $lane {
            const STORAGE: Storage = Storage::$variant;
            type Vector<S: Simd> = $vector<S>;

            #[inline]
            fn from_i64(integer: i64) -> Self {
                integer as $lane
            }
            #[inline]
            fn from_f64(real: f64) -> Self {
                real as $lane
            }
            #[inline]
            fn to_i64(self) -> i64 {
                self as i64
            }
            #[inline]
            fn to_f64(self) -> f64 {
                self as f64
            }
            #[inline]
            fn plus(self, other: Self) -> Self {
                $plus(self, other)
            }
            #[inline]
            fn minus(self, other: Self) -> Self {
                $minus(self, other)
            }
            #[inline]
            fn times(self, other: Self) -> Self {
                $times(self, other)
            }
            #[inline]
            fn slice(elements: &Elements) -> Option<&[Self]> {
                match elements {
                    Elements::$variant(items) => Some(items),
                    _ => None,
                }
            }
            #[inline]
            fn vector(elements: &mut Elements) -> Option<&mut Vec<Self>> {
                match elements {
                    Elements::$variant(items) => Some(items),
                    _ => None,
                }
            }
        }
    )*};
}

lanes! {
    i8 in I8, i8x64, i8::wrapping_add, i8::wrapping_sub, i8::wrapping_mul;
    i16 in I16, i16x32, i16::wrapping_add, i16::wrapping_sub, i16::wrapping_mul;
    i32 in I32, i32x16, i32::wrapping_add, i32::wrapping_sub, i32::wrapping_mul;
    i64 in I64, i64x8, i64::wrapping_add, i64::wrapping_sub, i64::wrapping_mul;
    f64 in Reals, f64x8, std::ops::Add::add, std::ops::Sub::sub, std::ops::Mul::mul;
}

/// Evaluates `$body` with `$lane` naming the type that computes on `$storage`. Bits use bytes.
macro_rules! in_lane {
    ($storage:expr, $lane:ident => $body:expr) => {{
        use $crate::value::Storage;
        match $storage {
            Storage::Bits | Storage::I8 => in_lane!(@ $lane = i8, $body),
            Storage::I16 => in_lane!(@ $lane = i16, $body),
            Storage::I32 => in_lane!(@ $lane = i32, $body),
            Storage::I64 => in_lane!(@ $lane = i64, $body),
            Storage::Reals => in_lane!(@ $lane = f64, $body),
        }
    }};
    (@ $lane:ident = $type:ty, $body:expr) => {{
        type $lane = $type;
        $body
    }};
}
pub(crate) use in_lane;
