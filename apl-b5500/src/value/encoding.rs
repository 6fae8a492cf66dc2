//! Values to and from bytes without loss, a piece at a time.
//!
//! A value is one record; a list is a record followed by one for each item. All fields are
//! little-endian. The formats that hold these records carry the version.
//!
//! | Record | Bytes |
//! |---|---|
//! | empty item | 0 |
//! | list | 1, the count of items (4) |
//! | array | 2 for numbers or 3 for characters, storage (1), rank (1), each axis (4), elements |
//!
//! Storage 0 is bits, eight to a byte from the lowest; 1 to 4 are integers of 1, 2, 4 and 8 bytes;
//! 5 is IEEE doubles; 6 is a progression, given as its start (8) and step (8).

use std::rc::Rc;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::{Array, Bounds, Elements, Kind, Storage, Value, count, word};

const NOTHING: u8 = 0;
const LIST: u8 = 1;
const NUMBERS: u8 = 2;
const CHARACTERS: u8 = 3;
const PROGRESSION: u8 = 6;

/// The most elements in a piece: a whole number of bytes of bits.
const PIECE: usize = 8192;

/// Bytes that are not those of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a stored value is damaged")]
pub(crate) struct Damaged;

/// The bytes of a value, in pieces of at most 64 KB.
pub(crate) struct Encoder {
    /// The records still to come, the next one last.
    waiting: Vec<Value>,
    /// The array being written, and how many of its elements are done.
    current: Option<(Rc<Array>, usize)>,
}

impl Encoder {
    pub(crate) fn new(value: Value) -> Encoder {
        Encoder { waiting: vec![value], current: None }
    }

    fn begin(&mut self, value: Value) -> Vec<u8> {
        if let Value::List(items) = &value {
            self.waiting.extend(items.iter().rev().cloned());
            return [&[LIST][..], &(items.len() as u32).to_le_bytes()].concat();
        }
        let Ok(array) = value.into_array() else { return vec![NOTHING] };
        let kind = if array.is_text() { CHARACTERS } else { NUMBERS };
        let storage = array.elements.storage().map_or(PROGRESSION, |storage| storage as u8);
        let mut bytes = vec![kind, storage, array.rank() as u8];
        bytes.extend(array.shape().iter().flat_map(|&length| (length as u32).to_le_bytes()));
        if let Elements::Progression(progression) = array.elements {
            bytes.extend([progression.start, progression.step].map(i64::to_le_bytes).concat());
        } else {
            self.current = Some((array, 0));
        }
        bytes
    }
}

impl Iterator for Encoder {
    type Item = Vec<u8>;

    fn next(&mut self) -> Option<Vec<u8>> {
        let Some((array, done)) = self.current.take().filter(|(array, done)| *done < array.len())
        else {
            return self.waiting.pop().map(|value| self.begin(value));
        };
        let range = done..array.len().min(done + PIECE);
        let (end, size) = (range.end, array.storage().bytes(range.len()));
        let mut bytes: Vec<u8> = match &array.elements {
            Elements::Bits(bits) => bits.words(range).flat_map(|(w, _)| w.to_le_bytes()).collect(),
            Elements::I8(items) => items[range].iter().flat_map(|i| i.to_le_bytes()).collect(),
            Elements::I16(items) => items[range].iter().flat_map(|i| i.to_le_bytes()).collect(),
            Elements::I32(items) => items[range].iter().flat_map(|i| i.to_le_bytes()).collect(),
            Elements::I64(items) => items[range].iter().flat_map(|i| i.to_le_bytes()).collect(),
            Elements::Reals(items) => items[range].iter().flat_map(|r| r.to_le_bytes()).collect(),
            Elements::Progression(_) => Vec::new(),
        };
        bytes.truncate(size);
        self.current = Some((array, end));
        Some(bytes)
    }
}

/// Rebuilds a value from its bytes, which may be cut anywhere. It checks all that the operators
/// rely on, and takes memory only as the bytes arrive.
#[derive(Default)]
pub(crate) struct Decoder {
    /// Bytes that do not yet make a whole header or element.
    unread: Vec<u8>,
    /// The array being read, and how many elements it is to have.
    current: Option<(Array, usize)>,
    list_length: Option<usize>,
    values: Vec<Value>,
}

impl Decoder {
    pub(crate) fn feed(&mut self, bytes: &[u8]) -> Result<(), Damaged> {
        let mut unread = std::mem::take(&mut self.unread);
        unread.extend_from_slice(bytes);
        let mut done = 0;
        loop {
            let used = match &mut self.current {
                Some((array, length)) => read_elements(array, *length, &unread[done..])?,
                None => self.read_header(&unread[done..])?,
            };
            if let Some((array, _)) = self.current.take_if(|(array, length)| array.len() == *length)
            {
                self.values.push(Rc::new(array).into());
            }
            if used == 0 {
                break;
            }
            done += used;
        }
        unread.drain(..done);
        self.unread = unread;
        Ok(())
    }

    pub(crate) fn finish(mut self) -> Result<Value, Damaged> {
        let whole = self.unread.is_empty() && self.current.is_none();
        if !whole || self.values.len() != self.list_length.unwrap_or(1) {
            return Err(Damaged);
        }
        match self.list_length {
            Some(_) => Ok(Value::List(Rc::new(self.values))),
            None => self.values.pop().filter(|value| *value != Value::Nothing).ok_or(Damaged),
        }
    }

    /// How many bytes the header took: none if it is not all there yet.
    fn read_header(&mut self, bytes: &[u8]) -> Result<usize, Damaged> {
        match *bytes {
            [NOTHING, ..] => {
                self.values.push(Value::Nothing);
                Ok(1)
            }
            [LIST, a, b, c, d, ..] if self.values.is_empty() && self.list_length.is_none() => {
                self.list_length = Some(u32::from_le_bytes([a, b, c, d]) as usize);
                Ok(5)
            }
            [kind @ (NUMBERS | CHARACTERS), storage, rank, ref rest @ ..] => {
                let axes = 4 * usize::from(rank);
                let size = axes + if storage == PROGRESSION { 16 } else { 0 };
                let Some(fields) = rest.get(..size) else { return Ok(0) };
                let shape = decoded(&fields[..axes], |axis| u32::from_le_bytes(axis) as usize);
                let length = count(&shape).map_err(|_| Damaged)?;
                self.current = Some((begin_array(kind, storage, &shape, &fields[axes..])?, length));
                Ok(3 + size)
            }
            [] | [LIST | NUMBERS | CHARACTERS, ..] if bytes.len() < 5 => Ok(0),
            _ => Err(Damaged),
        }
    }
}

fn decoded<const SIZE: usize, T>(bytes: &[u8], decode: impl Fn([u8; SIZE]) -> T) -> Vec<T> {
    bytes.as_chunks().0.iter().copied().map(decode).collect()
}

fn begin_array(kind: u8, storage: u8, shape: &[usize], rest: &[u8]) -> Result<Array, Damaged> {
    if let (NUMBERS, &[start, step]) = (kind, &decoded(rest, i64::from_le_bytes)[..]) {
        let steps = count(shape).map_err(|_| Damaged)?.saturating_sub(1) as i64;
        let last = start.saturating_add(step.saturating_mul(steps));
        if !word::is_integer(start) || !word::is_integer(last) {
            return Err(Damaged);
        }
        return Array::progression(shape, start, step).map_err(|_| Damaged);
    }
    let kind = if kind == NUMBERS { Kind::Numbers } else { Kind::Characters };
    match Storage::ALL.get(usize::from(storage)) {
        Some(Storage::Reals) if kind == Kind::Numbers => {
            Ok(Array::new(shape, kind, None, Elements::new(Storage::Reals)))
        }
        Some(Storage::Reals) | None => Err(Damaged),
        Some(&storage) => {
            Ok(Array::new(shape, kind, Some(Bounds::BOOLEAN), Elements::new(storage)))
        }
    }
}

/// Appends the whole elements in `bytes`, up to `length` in all, and says how many bytes they took.
fn read_elements(array: &mut Array, length: usize, bytes: &[u8]) -> Result<usize, Damaged> {
    let (storage, start) = (array.storage(), array.len());
    let available = bytes.len().min(storage.bytes(length - start));
    let bytes = &bytes[..available - available % storage.bytes(1)];
    match &mut array.elements {
        Elements::Bits(bits) => {
            for &byte in bytes {
                bits.push_word(byte.into(), (length - bits.len()).min(8));
            }
        }
        Elements::I8(items) => items.extend(decoded(bytes, i8::from_le_bytes)),
        Elements::I16(items) => items.extend(decoded(bytes, i16::from_le_bytes)),
        Elements::I32(items) => items.extend(decoded(bytes, i32::from_le_bytes)),
        Elements::I64(items) => items.extend(decoded(bytes, i64::from_le_bytes)),
        Elements::Reals(items) => {
            items.extend(decoded(bytes, f64::from_le_bytes));
            let held =
                |&real: &f64| word::fits(real) && word::round(real).to_bits() == real.to_bits();
            if !items[start..].iter().all(held) {
                return Err(Damaged);
            }
        }
        Elements::Progression(_) => {}
    }
    if let Some(bounds) = array.bounds().filter(|_| array.len() > start) {
        let Bounds { low, high } = bounds.union(array.elements.extremes(start..array.len()));
        let code_points = Bounds { low: 0, high: u32::from(char::MAX).into() };
        let bounds =
            Bounds::new(low, high).filter(|&b| !array.is_text() || code_points.contains(b));
        array.set_bounds(Some(bounds.ok_or(Damaged)?));
    }
    Ok(bytes.len())
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(&Encoder::new(self.clone()).collect::<Vec<_>>().concat())
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Value, D::Error> {
        let mut decoder = Decoder::default();
        decoder.feed(<&[u8]>::deserialize(deserializer)?).map_err(de::Error::custom)?;
        decoder.finish().map_err(de::Error::custom)
    }
}
