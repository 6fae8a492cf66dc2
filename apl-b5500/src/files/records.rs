//! The operators on keys, and those that write, read and delete records and components.
//!
//! A component is an identification record, and under the next key a record that holds a value.

use std::ops::{Bound, RangeInclusive};

use super::conversion::{self, LONGEST_RECORD};
use super::error::{Attempt, Code};
use super::keyed_file::{BARE, Key, Source};
use super::ties::{KEY_LENGTHS, Open, opened, refreshed};
use super::{conclude, integer, text};
use crate::fault::Fault;
use crate::machine::Object;
use crate::resource_manager::CurrentUser;
use crate::value::Value;
use crate::virtual_memory::{Assembly, Pieces, decode, encode};

const KEYS: RangeInclusive<i64> = 1..=9_999_998;
/// The first byte of an identification record.
const IDENTIFICATION: u8 = b'I';
/// What a record is taken to need besides its data.
const RECORD_OVERHEAD: u64 = 200;

/// The operators that this module tells apart.
const WRITE_COMPONENT: i64 = 11;
const READ_COMPONENT: i64 = 13;
const DELETE_COMPONENT: i64 = 16;
const READ_NEXT: i64 = 17;
const WRITE_BARE: i64 = 22;
const READ_BARE: i64 = 23;
const READ_NEXT_BARE: i64 = 24;

fn numeric_key(number: i64) -> Attempt<Key> {
    if KEYS.contains(&number) { Ok(Key::number(number)) } else { Err(Fault::Domain.into()) }
}

/// The key of the data of the component whose identification record has `key`.
fn data_key(key: &Key) -> Attempt<Key> {
    Ok(Key::number(key.to_number().ok_or(Code::NO_SUCH_KEY)? + 1))
}

pub(super) fn key_value(user: &mut CurrentUser, which: i64) -> Attempt {
    let open = refreshed(user, 8)?;
    let (first, last) = open.file.keys_from(Bound::Unbounded).unwrap_or_default();
    let key = match which {
        1 => first,
        2 => open.key.clone(),
        3 => last,
        4 => Key::number(*KEYS.end()),
        5 => Key::number(0),
        _ => return Err(Fault::Domain.into()),
    };
    let number = Value::number(key.to_number().unwrap_or(0) as f64);
    user.answer(key.to_text().map_or(number, Value::text));
    Ok(())
}

pub(super) fn set_key(user: &mut CurrentUser, argument: &Value) -> Attempt {
    let key = match text(argument) {
        Ok(text) if KEY_LENGTHS.contains(&text.chars().count()) => Key::text(&text),
        Ok(_) => return Err(Fault::Length.into()),
        Err(_) => numeric_key(integer(argument)?)?,
    };
    let open = opened(user, 9)?;
    (open.key, open.is_past_key) = (key, false);
    Ok(())
}

pub(super) fn write(user: &mut CurrentUser, operator: i64, value: Value) -> Attempt {
    let open = refreshed(user, operator)?;
    let mut key = open.key.clone();
    if !open.writes {
        return Err(Code::WRITE_OF_INPUT.into());
    } else if key == Key::default() {
        return Err(Code::NO_SUCH_KEY.into());
    } else if key.to_text().is_some_and(|text| text.chars().count() > open.file.label.key_length) {
        return Err(Code::KEY_TOO_LONG.into());
    }
    let (mut changes, mut bytes) = (Vec::new(), value.bytes() as u64);
    if operator == WRITE_COMPONENT {
        let record = [vec![IDENTIFICATION], encode(&identification(user, bytes)?)].concat();
        changes.push((key.clone(), Some(Source::whole(record))));
        key = data_key(&key)?;
    }
    let source = if operator == WRITE_BARE {
        let record = [vec![BARE], conversion::bytes(&value)?].concat();
        bytes = record.len() as u64;
        Source::whole(record)
    } else {
        Source::Memory(Box::new(Pieces::of(&Object::Variable(value))))
    };
    changes.push((key, Some(source)));
    update(user, operator, changes, bytes + RECORD_OVERHEAD)
}

/// The size of the data; the year and day; the hour, minute and second; and the account.
fn identification(user: &CurrentUser, bytes: u64) -> Attempt<[u32; 5]> {
    let now = user.mcp.clock().now();
    let seconds = now.since_midnight().as_secs();
    let time = [seconds / 3600, seconds / 60 % 60, seconds % 60, 0].map(|part| part as u8);
    let account = conversion::codes(&format!("{:<8}", user.code()))?;
    let word = |half: usize| account.as_chunks().0.get(half).copied().map_or(0, u32::from_be_bytes);
    let date = ((now.year() % 100) << 16) + now.day_of_year();
    Ok([bytes.try_into().unwrap_or(u32::MAX), date, u32::from_be_bytes(time), word(0), word(1)])
}

pub(super) fn delete(user: &mut CurrentUser, operator: i64, number: i64) -> Attempt {
    let mut keys = vec![numeric_key(number)?];
    if operator == DELETE_COMPONENT {
        keys.push(data_key(&keys[0])?);
    }
    let open = refreshed(user, operator)?;
    if !(open.reads && open.writes) {
        return Err(Code::NOT_UPDATING.into());
    } else if keys.iter().any(|key| open.file.record(key).is_none()) {
        return Err(Code::NOTHING_TO_DELETE.into());
    }
    update(user, operator, keys.into_iter().map(|key| (key, None)).collect(), RECORD_OVERHEAD)
}

fn update(
    user: &mut CurrentUser,
    operator: i64,
    changes: Vec<(Key, Option<Source>)>,
    bytes: u64,
) -> Attempt {
    let files = &user.register.files;
    let open = files.ties.get(&files.current).and_then(|tie| tie.open.as_ref());
    let mut update = open.ok_or(Code::not_open(operator))?.file.update(user, changes, bytes)?;
    user.undertake(
        move |user| update.advance(user).transpose(),
        move |user, updated| {
            let attempt = updated.and_then(|updated| {
                let open = opened(user, operator)?;
                open.file.updated(updated);
                open.is_past_key = true;
                Ok(())
            });
            conclude(user, attempt)
        },
    );
    Ok(())
}

fn readable<'a>(user: &'a mut CurrentUser, operator: i64) -> Attempt<&'a mut Open> {
    let open = refreshed(user, operator)?;
    if open.reads { Ok(open) } else { Err(Code::READ_OF_OUTPUT.into()) }
}

impl Open {
    /// Makes the next record in sequence the current one.
    fn advance(&mut self) -> Attempt {
        let lower = if self.is_past_key { Bound::Excluded } else { Bound::Included };
        (self.key, _) = self.file.keys_from(lower(&self.key)).ok_or(Code::END_OF_FILE)?;
        self.is_past_key = true;
        Ok(())
    }

    /// The current record, with its length.
    fn record(&mut self) -> Attempt<(u64, Source)> {
        let record = self.file.record(&self.key).ok_or(Code::NO_SUCH_KEY)?;
        self.is_past_key = true;
        Ok(record)
    }
}

/// Reads a record of at most `size` bytes, by its key or in sequence.
pub(super) fn read(user: &mut CurrentUser, operator: i64, size: i64) -> Attempt {
    let size = u64::try_from(size).map_err(|_| Fault::Domain)?;
    let open = readable(user, operator)?;
    if [READ_NEXT, READ_NEXT_BARE].contains(&operator) {
        open.advance()?;
        if size == 0 {
            return Ok(());
        }
    }
    let (length, mut source) = open.record()?;
    if length > size.saturating_add(1) {
        return Err(Code::RECORD_TOO_LONG.into());
    } else if ![READ_BARE, READ_NEXT_BARE].contains(&operator) {
        return read_value(user, length, source);
    } else if length > LONGEST_RECORD as u64 + 1 {
        return Err(Code::RECORD_TOO_LONG.into());
    }
    let record = source.next(user)?.unwrap_or_default();
    user.answer(conversion::characters(record.get(1..).unwrap_or_default()));
    Ok(())
}

/// Reads the component of a key, or with zero the next one; or only its identification.
pub(super) fn read_component(user: &mut CurrentUser, operator: i64, number: i64) -> Attempt {
    let open = readable(user, operator)?;
    match number {
        0 => open.advance()?,
        _ => open.key = numeric_key(number)?,
    }
    let words = loop {
        let (length, mut source) = opened(user, operator)?.record()?;
        let record = if length < RECORD_OVERHEAD { source.next(user)? } else { None };
        match record.as_deref() {
            Some([IDENTIFICATION, words @ ..]) => break decode::<[u32; 5]>(words)?,
            _ if number == 0 => opened(user, operator)?.advance()?,
            _ => return Err(Code::NOT_IDENTIFICATION.into()),
        }
    };
    if operator != READ_COMPONENT {
        user.answer(Value::numbers(&words.map(f64::from)));
        return Ok(());
    }
    let open = opened(user, operator)?;
    open.key = data_key(&open.key)?;
    let (length, source) = open.record()?;
    read_value(user, length, source)
}

fn read_value(user: &mut CurrentUser, length: u64, mut source: Source) -> Attempt {
    let (machine, mut table, _) = user.parts();
    if length > machine.room(&mut table) as u64 {
        return Err(Fault::Full.into());
    }
    let mut assembly = Assembly::default();
    let mut advance = move |user: &mut CurrentUser| -> Attempt<Option<Value>> {
        let Some(piece) = source.next(user)? else {
            return match std::mem::take(&mut assembly).finish() {
                Ok(Object::Variable(value)) => Ok(Some(value)),
                _ => Err(Code::NOT_APL_DATA.into()),
            };
        };
        assembly.feed(&piece).map_err(|_| Code::NOT_APL_DATA)?;
        Ok(None)
    };
    user.undertake(
        move |user| advance(user).transpose(),
        |user, value| {
            let attempt = value.map(|value| user.answer(value));
            conclude(user, attempt)
        },
    );
    Ok(())
}
