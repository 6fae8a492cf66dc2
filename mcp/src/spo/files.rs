//! The operator's commands for the disk.

use std::collections::BTreeMap;

use b5500_disk::{Access, Change, DiskError, FileName, Header, Name, Pattern, Requester};

use super::{Answer, Spo, Typed, one, or_null};
use crate::audience::PRINTER_BACKUP;
use crate::directory;
use crate::maintenance::has_expired;

fn complaint(error: DiskError) -> String {
    error.to_string().to_uppercase()
}

/// The pattern that a command starts with. One name alone is an MFID, and none at all is `=/=`.
/// What follows it chose columns, all of which are shown anyway.
fn pattern(text: &str) -> Result<Pattern, String> {
    let (mfid, fid) = text.split_once('/').unwrap_or((text, ""));
    let half = |text: &str| match text.split_whitespace().next() {
        None | Some("=") => Ok(None),
        Some(name) => Name::truncated(name).map(Some).map_err(complaint),
    };
    Ok(Pattern { mfid: half(mfid)?, fid: half(fid)? })
}

fn table(spo: &Spo, pattern: Pattern, wanted: impl Fn(&Header) -> bool, asked: &str) -> Answer {
    let mut files = spo.mcp.disk().list(pattern).map_err(complaint)?;
    files.retain(|(name, header)| wanted(header) && !header.is_unfinished(*name));
    if files.is_empty() {
        or_null(Vec::new(), asked)
    } else {
        Ok(directory::table(&files, |name| name.to_string()))
    }
}

pub(super) fn list(spo: &mut Spo, typed: Typed) -> Answer {
    let pattern = pattern(typed.rest)?;
    table(spo, pattern, |_| true, &format!("PD {pattern}"))
}

pub(super) fn list_user(spo: &mut Spo, typed: Typed) -> Answer {
    let user = crate::Account::code_from(typed.rest).ok_or("A USER CODE IS MISSING")?;
    table(spo, Pattern::ALL, |header| header.owner == Some(user), &format!("LF {user}"))
}

pub(super) fn list_expired(spo: &mut Spo, typed: Typed) -> Answer {
    let (pattern, today) = (pattern(typed.rest)?, spo.mcp.clock.now().date());
    table(spo, pattern, |header| has_expired(header, today), &format!("EX {pattern}"))
}

pub(super) fn usage(spo: &mut Spo, _: Typed) -> Answer {
    let mut totals = BTreeMap::new();
    for (_, header) in spo.mcp.disk().list(Pattern::ALL).map_err(complaint)? {
        *totals.entry(header.owner).or_insert(0) += header.segments;
    }
    let line = |(owner, segments): (&Option<Name>, &u64)| {
        format!(" {:7} {segments:9} SEGMENTS", owner.as_ref().map_or("(FREE)", Name::as_str))
    };
    or_null(totals.iter().map(line).collect(), "HD")
}

pub(super) fn print_backup(spo: &mut Spo, typed: Typed) -> Answer {
    let number = match typed.subject() {
        (None, "") => {
            return table(spo, Pattern { mfid: Some(PRINTER_BACKUP), fid: None }, |_| true, "PB");
        }
        (Some(number), "") => number,
        _ => return Err("ONLY A NUMBER MAY FOLLOW".to_owned()),
    };
    let name = FileName::new(PRINTER_BACKUP, Name::new(&number.to_string()).map_err(complaint)?);
    let disk = spo.mcp.disk();
    let header = disk.open(name, Requester::Operator, Access::Read).map_err(complaint)?;
    let mut lines = disk.read_lines(name).map_err(complaint)?;
    // A user's listing is left for the user.
    if header.owner.is_none() {
        disk.commit(vec![Change::Remove(name)]).map_err(complaint)?;
        lines.push(format!(" {name} REMOVED"));
    }
    if lines.is_empty() { one(format!(" {name} IS EMPTY")) } else { Ok(lines) }
}
