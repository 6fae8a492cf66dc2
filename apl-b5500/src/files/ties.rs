//! The operators that tie a number to a file, open and close it, and list files.

use std::collections::BTreeSet;

use b5500_disk::{Access, FileName, Header, Name, Requester, Security};
use b5500_mcp::Account;

use super::error::{Attempt, Code};
use super::keyed_file::{FileLabel, Key, KeyedFile};
use super::{conclude, integer, text};
use crate::fault::Fault;
use crate::library::naming::Kind;
use crate::library::{self, Password};
use crate::resource_manager::CurrentUser;
use crate::value::Value;

const MOST_TIES: usize = 8;
const NAME_CHARACTERS: usize = 11;
const WORD_CHARACTERS: usize = 8;
const IDENTITY_CHARACTERS: usize = 40;
pub(super) const KEY_LENGTHS: std::ops::RangeInclusive<usize> = 3..=31;

/// The arguments of operator 5. The last two are added to OUT or OUTIN.
const IN: i64 = 1;
const OUT: i64 = 2;
const INOUT: i64 = 4;
const OUTIN: i64 = 8;
const INABN: i64 = 17;
const PUBLIC_READ: i64 = 32;
const PUBLIC_WRITE: i64 = 64;

/// What has been said of one file number.
#[derive(Default)]
pub(super) struct Tie {
    name: String,
    account: Option<Name>,
    password: Option<String>,
    key_length: usize,
    pub open: Option<Open>,
}

pub(super) struct Open {
    pub file: KeyedFile,
    password: Option<Password>,
    pub reads: bool,
    pub writes: bool,
    /// The key of the next keyed operation.
    pub key: Key,
    /// The record of `key` has been read or written, so a sequential read goes on after it.
    pub is_past_key: bool,
}

impl Tie {
    pub fn close(&mut self, files_in_use: &mut BTreeSet<FileName>) -> Option<FileName> {
        let open = self.open.take()?;
        if open.writes {
            files_in_use.remove(&open.file.file);
        }
        Some(open.file.file)
    }
}

fn current<'a>(user: &'a mut CurrentUser) -> Attempt<&'a mut Tie> {
    let files = &mut user.register.files;
    Ok(files.ties.get_mut(&files.current).ok_or(Code::OPEN_UNTIED)?)
}

/// The current file, which must be open for `operator`.
pub(super) fn opened<'a>(user: &'a mut CurrentUser, operator: i64) -> Attempt<&'a mut Open> {
    let open = current(user).ok().and_then(|tie| tie.open.as_mut());
    Ok(open.ok_or(Code::not_open(operator))?)
}

/// The same, once it has been opened again if somebody else has changed it.
pub(super) fn refreshed<'a>(user: &'a mut CurrentUser, operator: i64) -> Attempt<&'a mut Open> {
    let disk = user.mcp.disk().clone();
    let open = opened(user, operator)?;
    if let Some(header) = open.file.newer_header(disk.as_ref())? {
        let (file, password, writes) = (open.file.file, open.password, open.writes);
        opened(user, operator)?.file = admit(user, file, &header, password, writes)?;
    }
    opened(user, operator)
}

pub(super) fn select(user: &mut CurrentUser, number: i64) -> Attempt {
    let files = &mut user.register.files;
    if number <= 0 {
        return Err(Fault::Domain.into());
    }
    if files.ties.len() == MOST_TIES && !files.ties.contains_key(&number) {
        let closed = files.ties.iter().find(|(_, tie)| tie.open.is_none()).map(|(old, _)| *old);
        files.ties.remove(&closed.ok_or(Code::TABLE_FULL)?);
    }
    files.ties.entry(number).or_default();
    files.current = number;
    Ok(())
}

/// Letters and digits, in capitals.
fn word(text: &str, longest: usize) -> Attempt<String> {
    let text = text.trim();
    if text.is_empty() || !text.chars().all(|next| next.is_alphanumeric() || "∆⍙".contains(next))
    {
        return Err(Fault::Domain.into());
    }
    if text.chars().count() > longest { Err(Fault::Length.into()) } else { Ok(text.to_uppercase()) }
}

/// An account or a password, or nothing for the number zero.
fn word_or_zero(argument: &Value) -> Attempt<Option<String>> {
    let is_zero = argument.single_number() == Some(0.0);
    (!is_zero).then(|| word(&text(argument)?, WORD_CHARACTERS)).transpose()
}

fn account(word: Option<String>) -> Attempt<Option<Name>> {
    Ok(word.map(|word| Account::code_from(&word).ok_or(Fault::Domain)).transpose()?)
}

pub(super) fn set_name(user: &mut CurrentUser, argument: &Value) -> Attempt {
    current(user)?.name = word(&text(argument)?, NAME_CHARACTERS)?;
    Ok(())
}

pub(super) fn set_account(user: &mut CurrentUser, argument: &Value) -> Attempt {
    current(user)?.account = account(word_or_zero(argument)?)?;
    Ok(())
}

pub(super) fn set_password(user: &mut CurrentUser, argument: &Value) -> Attempt {
    current(user)?.password = word_or_zero(argument)?;
    Ok(())
}

/// identity = [account " "] name [":" password] | name "." [account] ["." password]
pub(super) fn set_identity(user: &mut CurrentUser, argument: &Value) -> Attempt {
    let identity = text(argument)?;
    if identity.chars().count() > IDENTITY_CHARACTERS {
        return Err(Fault::Length.into());
    }
    let (start, key) = identity.trim().split_once(':').unwrap_or((identity.trim(), ""));
    let (first, dotted) = start.split_once(' ').unwrap_or(("", start));
    let (name, owner, password) = match dotted.split('.').collect::<Vec<_>>()[..] {
        [name] => (name, first, key),
        [name, owner] if start == identity.trim() && first.is_empty() => (name, owner, ""),
        [name, owner, password] if key.is_empty() && first.is_empty() => (name, owner, password),
        _ => return Err(Code::BAD_IDENTITY.into()),
    };
    let optional = |text: &str| (!text.is_empty()).then(|| word(text, WORD_CHARACTERS)).transpose();
    let parsed = || {
        Attempt::Ok((word(name, NAME_CHARACTERS)?, account(optional(owner)?)?, optional(password)?))
    };
    let tie = current(user)?;
    (tie.name, tie.account, tie.password) = parsed().map_err(|_| Code::BAD_IDENTITY)?;
    Ok(())
}

/// Text would name a private pack, and the B5500 has none.
pub(super) fn set_key_length(user: &mut CurrentUser, argument: &Value) -> Attempt {
    if text(argument).is_ok() {
        return Err(Code::NO_PRIVATE_PACK.into());
    }
    let length = usize::try_from(integer(argument)?).ok();
    let length = length.filter(|length| *length == 0 || KEY_LENGTHS.contains(length));
    current(user)?.key_length = length.ok_or(Fault::Domain)?;
    Ok(())
}

pub(super) fn open(user: &mut CurrentUser, mode: i64) -> Attempt {
    let is_new = [OUT, OUTIN].contains(&(mode & !(PUBLIC_READ | PUBLIC_WRITE)));
    if !is_new && ![IN, INOUT, INABN].contains(&mode) {
        return Err(Fault::Domain.into());
    }
    let own = user.code();
    let tie = current(user)?;
    if tie.open.is_some() || tie.name.is_empty() {
        return Err(if tie.open.is_some() { Code::ALREADY_OPEN } else { Code::BAD_IDENTITY }.into());
    }
    let (password, owner) = (tie.password.clone(), tie.account.unwrap_or(own));
    Ok(Password::hash_then(user, password, owner, move |user, password| {
        let attempt = open_with(user, owner, password, mode, is_new);
        conclude(user, attempt)
    })?)
}

fn open_with(
    user: &mut CurrentUser,
    owner: Name,
    password: Option<Password>,
    mode: i64,
    is_new: bool,
) -> Attempt {
    let tie = current(user)?;
    let (name, key_length) = (tie.name.clone(), tie.key_length.max(*KEY_LENGTHS.start()));
    let (place, writes) = (Kind::Data.file(&name, owner), is_new || mode == INOUT);
    let header = user.mcp.disk().header(place)?;
    if writes && user.common.files_in_use.contains(&place) {
        return Err(Code::IN_USE.into());
    }
    let file = match header {
        Some(_) if mode == INABN => return Err(Code::OLD_FILE_FOUND.into()),
        None if mode == INABN => return Ok(()),
        _ if is_new && owner != user.code() => return Err(Code::NO_ACCESS.into()),
        Some(header) if !is_new => admit(user, place, &header, password, writes)?,
        None if !is_new && writes => return Err(Code::NO_FILE.into()),
        None if !is_new => open_text(user, &name, owner)?,
        old => {
            old.map(|header| admit(user, place, &header, password, true)).transpose()?;
            let (others, security) = sharing(mode, password.is_some());
            let label = FileLabel { name, password: password.map(|set| (set, others)), key_length };
            KeyedFile::create(user, place, security, &label)?
        }
    };
    user.common.files_in_use.extend(writes.then_some(place));
    let (reads, key) = (mode & OUT == 0, Key::default());
    current(user)?.open = Some(Open { file, password, reads, writes, key, is_past_key: false });
    Ok(())
}

/// What others may do with a new file, and the security class that it gets.
fn sharing(mode: i64, has_password: bool) -> (Access, Security) {
    let (others, security) = match (mode & PUBLIC_WRITE, mode & PUBLIC_READ) {
        (0, 0) => (Access::None, Security::SoleUser),
        (0, _) => (Access::Read, Security::Information),
        _ => (Access::Write, Security::Public),
    };
    (others, if has_password { Security::SoleUser } else { security })
}

/// Opens a keyed file, if its security class or its password lets the user.
fn admit(
    user: &CurrentUser,
    file: FileName,
    header: &Header,
    password: Option<Password>,
    writes: bool,
) -> Attempt<KeyedFile> {
    let disk = user.mcp.disk().as_ref();
    let (opened, by_class) = (KeyedFile::open(disk, file)?, disk.access(header, requester(user))?);
    let access = match opened.label.password {
        Some((set, others)) if Some(set) == password => by_class.max(others),
        Some(_) => Access::None,
        None => by_class,
    };
    let is_genuine = header.owner.is_none_or(|owner| owner == file.fid);
    let is_allowed = is_genuine && access >= if writes { Access::Write } else { Access::Read };
    if is_allowed { Ok(opened) } else { Err(Code::NO_ACCESS.into()) }
}

/// A name that is no keyed file's may be that of a text file `NAME/ACCOUNT`.
fn open_text(user: &CurrentUser, name: &str, owner: Name) -> Attempt<KeyedFile> {
    let file = FileName::new(Name::new(name).map_err(|_| Code::NO_FILE)?, owner);
    let disk = user.mcp.disk().as_ref();
    KeyedFile::open_text(disk, file, &disk.open(file, requester(user), Access::Read)?)
}

fn requester(user: &CurrentUser) -> Requester {
    Requester::User(user.code())
}

/// Closes a file, and waits until what was written to it is safe.
pub(super) fn close(user: &mut CurrentUser, number: i64) -> Attempt {
    let mut tie = user.register.files.ties.remove(&number).ok_or(Code::CLOSE_UNTIED)?;
    if tie.open.as_ref().is_some_and(|open| open.writes) {
        user.await_disk(|_| Ok(()));
    }
    tie.close(&mut user.common.files_in_use);
    Ok(())
}

/// Closes a file and removes it from the disk.
pub(super) fn release(user: &mut CurrentUser, number: i64) -> Attempt {
    let tie = user.register.files.ties.remove(&number);
    let file = tie.and_then(|mut tie| tie.close(&mut user.common.files_in_use));
    match file.ok_or(Code::RELEASE_UNTIED)? {
        file if file.fid != user.code() => Err(Code::RELEASE_OF_ANOTHERS.into()),
        file if user.common.files_in_use.contains(&file) => Err(Code::IN_USE.into()),
        file => Ok(library::remove(user, file, |_| Ok(()))?),
    }
}

/// A row for each file: its account in columns 1 to 10, and its name in 12 to 24.
fn table(rows: &[(Name, String)]) -> Attempt<Value> {
    let text: String =
        rows.iter().map(|(owner, name)| format!("{owner:<10} {name:<13.13}")).collect();
    Ok(Value::from_text(&[rows.len(), 24], &text).ok_or(Fault::System)?)
}

pub(super) fn list_account(user: &mut CurrentUser, argument: &Value) -> Attempt {
    let owner = account(word_or_zero(argument)?)?.unwrap_or(user.code());
    let files = library::files(user, Kind::Data, owner)?.into_iter();
    let opened = files.filter_map(|file| KeyedFile::open(user.mcp.disk().as_ref(), file).ok());
    let mut rows: Vec<_> = opened.map(|file| (owner, file.label.name)).collect();
    rows.sort();
    table(&rows).map(|names| user.answer(names))
}

pub(super) fn list_open(user: &mut CurrentUser, form: i64) -> Attempt {
    let ties = user.register.files.ties.iter();
    let open = ties.filter_map(|(number, tie)| Some((*number as f64, &tie.open.as_ref()?.file)));
    let (numbers, rows): (Vec<_>, Vec<_>) =
        open.map(|(number, open)| (number, (open.file.fid, open.label.name.clone()))).unzip();
    user.answer(match form {
        1 => table(&rows)?,
        2 => Value::numbers(&numbers),
        _ => return Err(Fault::Domain.into()),
    });
    Ok(())
}
