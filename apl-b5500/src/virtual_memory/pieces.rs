//! Objects as runs of bytes, made and read a piece at a time so that a large one holds nobody up.

use b5500_disk::DiskError;

use super::{damaged, decode, encode};
use crate::machine::Object;
use crate::value::{Decoder, Encoder};

/// The first byte of a variable, which its value follows.
const VARIABLE: u8 = b'V';
/// The first byte of any other object, which follows whole.
const OTHER: u8 = b'F';

/// The bytes of an object.
pub(crate) struct Pieces {
    first: Option<Vec<u8>>,
    rest: Option<Encoder>,
}

impl Pieces {
    pub fn of(object: &Object) -> Pieces {
        match object {
            Object::Variable(value) => {
                let mut rest = Encoder::new(value.clone());
                let first = [vec![VARIABLE], rest.next().unwrap_or_default()].concat();
                Pieces { first: Some(first), rest: Some(rest) }
            }
            other => Pieces { first: Some([vec![OTHER], encode(other)].concat()), rest: None },
        }
    }
}

impl Iterator for Pieces {
    type Item = Vec<u8>;

    fn next(&mut self) -> Option<Vec<u8>> {
        self.first.take().or_else(|| self.rest.as_mut()?.next())
    }
}

/// An object being put together from its bytes, which may be cut anywhere.
#[derive(Default)]
pub(crate) enum Assembly {
    #[default]
    Unstarted,
    Variable(Box<Decoder>),
    Other(Vec<u8>),
}

impl Assembly {
    pub fn feed(&mut self, bytes: &[u8]) -> Result<(), DiskError> {
        match (&mut *self, bytes) {
            (Assembly::Variable(decoder), _) => decoder.feed(bytes).map_err(|_| damaged())?,
            (Assembly::Other(so_far), _) => so_far.extend_from_slice(bytes),
            (Assembly::Unstarted, []) => {}
            (Assembly::Unstarted, [VARIABLE, rest @ ..]) => {
                *self = Assembly::Variable(Box::default());
                self.feed(rest)?;
            }
            (Assembly::Unstarted, [OTHER, rest @ ..]) => *self = Assembly::Other(rest.to_vec()),
            (Assembly::Unstarted, _) => return Err(damaged()),
        }
        Ok(())
    }

    pub fn finish(self) -> Result<Object, DiskError> {
        match self {
            Assembly::Unstarted => Err(damaged()),
            Assembly::Variable(value) => {
                value.finish().map(Object::Variable).map_err(|_| damaged())
            }
            Assembly::Other(bytes) => decode(&bytes),
        }
    }
}
