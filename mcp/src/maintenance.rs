//! Library maintenance: removing, renaming, securing and copying files on a user's behalf.
//!
//! No card can name a host file, so a library tape is kept on the disk, under the names that its
//! files had on a reel: `tape/FILE000` lists the contents, and `tape/FILE001` onwards hold them.

use b5500_disk::{
    Access, Change, Date, DiskError, FileName, FileStore, Header, Name, NewFile, Pattern,
    Requester, Security,
};

use crate::Services;

/// The most files on a library tape.
const TAPE_FILES: usize = 999;

/// A library maintenance statement.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Maintenance {
    pub action: Action,
    pub selections: Vec<Selection>,
}

/// Some files, and what to call them afterwards.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Selection {
    pub pattern: Pattern,
    pub except: Vec<Pattern>,
    pub new_name: Pattern,
}

/// What is done to each file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    Remove,
    Change,
    Protect(Protection),
    /// SET or RESET.
    Mark(Flag, bool),
    Transfer(Transfer),
}

/// What a security statement makes of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Protection {
    Locked,
    Unlocked,
    Public,
    Free,
    Guarded(FileName),
}

/// A flag in a file's header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flag {
    Accessed,
    Fixed,
    Sensitive,
}

/// A copying of files. Each end is a library tape, or else the disk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Transfer {
    pub from: Option<Name>,
    pub to: Option<Name>,
    /// Whether a file on disk gives way to one of the same name.
    pub replace: bool,
    /// Whether each file is removed once it is copied.
    pub remove: bool,
    pub filter: Filter,
}

/// Which of the files named are copied.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Filter {
    pub most: Option<usize>,
    pub expired: bool,
    pub accessed: bool,
}

/// An action on one file.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Operation {
    pub action: Action,
    /// What the user calls it.
    pub name: FileName,
    /// Where it is kept, which differs if it is on a tape.
    pub place: FileName,
    pub new_name: FileName,
}

/// What came of an operation.
pub(crate) struct Done {
    pub message: String,
    /// A file that was to be removed and is not there does not count as a failure.
    pub success: bool,
}

/// Whether a file has gone unused for longer than it was to be kept.
pub(crate) fn has_expired(header: &Header, today: Date) -> bool {
    let day = |Date(date)| date / 1000 * 365 + (date / 1000).div_ceil(4) + date % 1000;
    header.save_days > 0 && day(today) > day(header.accessed) + u32::from(header.save_days)
}

fn tape_file(tape: Name, number: usize) -> FileName {
    FileName::new(tape, Name::literal(&format!("FILE{number:03}")))
}

/// The names of the files on a tape, in order.
fn tape_directory(disk: &dyn FileStore, tape: Name, who: Requester) -> Result<Vec<String>, String> {
    match disk.open(tape_file(tape, 0), who, Access::Read) {
        Err(DiskError::NotOnDisk(_)) => Err(format!(
            "#NO FIL {tape} FILE000: no such tape has been dumped; for an image, use b5500 disk import"
        )),
        opened => opened
            .and_then(|_| disk.read_lines(tape_file(tape, 0)))
            .map_err(|error| format!(".{tape} NOT READ({})", reason(&error))),
    }
}

impl Maintenance {
    /// The operation for each file. A pattern covers only the files that `who` may act on.
    pub fn plan(&self, who: Requester, mcp: &Services) -> Result<Vec<Operation>, String> {
        let (disk, today) = (mcp.disk().as_ref(), mcp.clock.now().date());
        let transfer = match self.action {
            Action::Transfer(transfer) => Some(transfer),
            _ => None,
        };
        let filter = transfer.map(|transfer| transfer.filter).unwrap_or_default();
        let needed =
            if transfer.is_some_and(|it| !it.remove) { Access::Read } else { Access::Owner };
        let wanted = |place: FileName| {
            disk.open(place, who, needed).is_ok_and(|header| {
                (!filter.expired || has_expired(&header, today))
                    && (!filter.accessed || header.accessed > header.created)
            })
        };
        let new_tape = transfer.and_then(|transfer| transfer.to);
        let mut operations = Vec::new();
        for Selection { pattern, except, new_name } in &self.selections {
            let found =
                candidates(*pattern, transfer.and_then(|transfer| transfer.from), who, disk)?;
            let chosen = found.into_iter().filter(|(name, place)| {
                let excepted = except.iter().any(|except| except.matches(*name));
                !excepted
                    && (pattern.single().is_some()
                        || (wanted(*place) && Some(place.mfid) != new_tape))
            });
            operations.extend(chosen.map(|(name, place)| Operation {
                action: self.action,
                name,
                place,
                new_name: new_name.fill(name),
            }));
        }
        operations.truncate(filter.most.unwrap_or(usize::MAX));
        if let Some(tape) = new_tape.filter(|_| !operations.is_empty()) {
            if operations.iter().any(|operation| operation.place.mfid == tape) {
                return Err(format!(".{tape} NOT WRITTEN(IT IS ALSO BEING READ)"));
            }
            start_tape(tape, who, mcp)
                .map_err(|error| format!(".{tape} NOT WRITTEN({})", reason(&error)))?;
        }
        Ok(operations)
    }
}

/// The files that a pattern names, on a tape or on the disk, and where each is kept.
fn candidates(
    pattern: Pattern,
    tape: Option<Name>,
    who: Requester,
    disk: &dyn FileStore,
) -> Result<Vec<(FileName, FileName)>, String> {
    let Some(tape) = tape else {
        if let Some(name) = pattern.single() {
            return Ok(vec![(name, name)]);
        }
        let files = disk.list(pattern).map_err(|error| error.to_string())?;
        return Ok(files.into_iter().map(|(name, _)| (name, name)).collect());
    };
    let directory = tape_directory(disk, tape, who)?;
    let entries = directory.iter().zip(1..=TAPE_FILES);
    let entries =
        entries.filter_map(|(name, number)| Some((name.parse().ok()?, tape_file(tape, number))));
    let found: Vec<_> = entries.filter(|(name, _)| pattern.matches(*name)).collect();
    match pattern.single() {
        Some(name) if found.is_empty() => Err(format!(".{name} NOT LOADED(NOT ON TAPE {tape})")),
        _ => Ok(found),
    }
}

/// Empties a tape.
fn start_tape(tape: Name, who: Requester, mcp: &Services) -> Result<(), DiskError> {
    let old = tape_directory(mcp.disk().as_ref(), tape, who).map_or(0, |names| names.len());
    let mut changes = directory_changes(tape, &[], who, mcp)?;
    for name in (1..=old.min(TAPE_FILES)).map(|number| tape_file(tape, number)) {
        changes.extend(mcp.disk().header(name)?.map(|_| Change::Remove(name)));
    }
    mcp.disk().commit_as(who, changes)
}

fn directory_changes(
    tape: Name,
    names: &[String],
    who: Requester,
    mcp: &Services,
) -> Result<Vec<Change>, DiskError> {
    let file = NewFile::lines(names, user_of(who), mcp.clock.now().date())?;
    Ok(file.changes(tape_file(tape, 0), true))
}

/// The user who owns what is made on this requester's behalf.
pub(crate) fn user_of(who: Requester) -> Option<Name> {
    match who {
        Requester::User(user) => Some(user),
        _ => None,
    }
}

impl Operation {
    /// An action on a file that is on the disk.
    pub fn on_disk(action: Action, name: FileName, new_name: FileName) -> Operation {
        Operation { action, name, place: name, new_name }
    }

    /// Does it, whole or not at all. It is safe only after a barrier.
    pub fn perform(self, who: Requester, mcp: &Services) -> Done {
        let Operation { action, name, .. } = self;
        let (verb, rest) = self.wording();
        let result = self.changes(who, mcp).and_then(|changes| mcp.disk().commit_as(who, changes));
        let Err(error) = result else {
            return Done { message: format!(" {name} {verb}{rest}"), success: true };
        };
        let success = match (action, &error) {
            (Action::Remove, DiskError::NotOnDisk(_)) => true,
            (Action::Transfer(transfer), DiskError::Duplicate(_)) => transfer.from.is_some(),
            _ => false,
        };
        Done { message: format!(".{name} NOT {verb}({})", reason(&error)), success }
    }

    fn wording(self) -> (&'static str, String) {
        let new_name = self.new_name;
        let plain = |verb| (verb, String::new());
        match self.action {
            Action::Remove => plain("REMOVED"),
            Action::Change => ("CHANGED", format!(" TO {new_name}")),
            Action::Protect(Protection::Locked) => plain("LOCKED"),
            Action::Protect(Protection::Unlocked) => plain("UNLOCKED"),
            Action::Protect(Protection::Public) => ("PUBLIC", " FILE".into()),
            Action::Protect(Protection::Free) => ("FREE", " FILE".into()),
            Action::Protect(Protection::Guarded(guard)) => ("SECURED", format!(" WITH {guard}")),
            Action::Mark(Flag::Accessed, _) => plain("MARKED"),
            Action::Mark(..) => ("CHECKED", ": THIS DISK KEEPS NO SUCH FLAG".into()),
            Action::Transfer(Transfer { to: Some(tape), .. }) => ("DUMPED", format!(",{tape}")),
            Action::Transfer(Transfer { from: Some(tape), .. }) => ("LOADED", format!(",{tape}")),
            Action::Transfer(_) => ("COPIED", format!(" TO {new_name}")),
        }
    }

    fn changes(self, who: Requester, mcp: &Services) -> Result<Vec<Change>, DiskError> {
        let name = self.place;
        let needed = match self.action {
            Action::Transfer(Transfer { remove: false, .. }) => Access::Read,
            _ => Access::Owner,
        };
        let mut header = mcp.disk().open(name, who, needed)?;
        match self.action {
            Action::Remove => return Ok(vec![Change::Remove(name)]),
            Action::Change => return Ok(vec![Change::Rename { from: name, to: self.new_name }]),
            Action::Transfer(transfer) => return self.copy(transfer, &header, who, mcp),
            Action::Protect(protection) => protect(&mut header, protection, who, mcp)?,
            Action::Mark(Flag::Accessed, true) => header.accessed = mcp.clock.now().date(),
            Action::Mark(Flag::Accessed, false) => header.accessed = header.created,
            Action::Mark(Flag::Fixed | Flag::Sensitive, _) => {}
        }
        Ok(vec![Change::SetHeader { name, header }])
    }

    fn copy(
        self,
        transfer: Transfer,
        original: &Header,
        who: Requester,
        mcp: &Services,
    ) -> Result<Vec<Change>, DiskError> {
        let disk = mcp.disk().as_ref();
        let (mut changes, mut target) = (Vec::new(), self.new_name);
        if let Some(tape) = transfer.to {
            let mut names = tape_directory(disk, tape, who).map_err(DiskError::Invalid)?;
            if names.len() >= TAPE_FILES {
                return Err(DiskError::Invalid("the tape is full".into()));
            }
            names.push(self.new_name.to_string());
            changes = directory_changes(tape, &names, who, mcp)?;
            target = tape_file(tape, names.len());
        }
        if target == self.place {
            return Err(DiskError::Duplicate(target));
        }
        let user = user_of(who);
        user.map_or(Ok(()), |user| mcp.check_quota(user, original.segments))?;
        let mut copy = disk.copy(self.place, target, transfer.replace)?;
        // A copy of somebody else's file is the copier's own.
        if let Some(Change::Create { header, .. }) = copy.first_mut()
            && user.is_some_and(|user| header.owner != Some(user))
        {
            (header.owner, header.security) = (user, Security::SoleUser);
        }
        changes.extend(copy);
        changes.extend(transfer.remove.then_some(Change::Remove(self.place)));
        Ok(changes)
    }
}

fn protect(
    header: &mut Header,
    protection: Protection,
    who: Requester,
    mcp: &Services,
) -> Result<(), DiskError> {
    let owner = header.owner.or(user_of(who));
    if owner.is_none() && protection != Protection::Free {
        return Err(DiskError::Invalid("it has no owner; give a USER card first".into()));
    }
    // Files that are nobody's share one user's limit, or FREE would be a way round it.
    if protection == Protection::Free && user_of(who).is_some() {
        let files = mcp.disk().list(Pattern::ALL)?;
        let free =
            files.iter().filter(|(_, file)| file.owner.is_none()).map(|(_, file)| file.segments);
        if free.sum::<u64>() + header.segments > mcp.configuration().limits.disk_segments {
            return Err(DiskError::Invalid("free files are at their limit".into()));
        }
    }
    if let Protection::Guarded(guard) = protection
        && mcp.disk().header(guard)?.is_none_or(|guard| guard.owner != owner)
    {
        return Err(DiskError::Invalid(format!("its owner has no guard file {guard}")));
    }
    (header.owner, header.security) = match protection {
        Protection::Locked => (owner, Security::SoleUser),
        Protection::Unlocked => (owner, Security::Information),
        Protection::Public => (owner, Security::Public),
        Protection::Free => (None, Security::SoleUser),
        Protection::Guarded(guard) => (owner, Security::Private(guard)),
    };
    Ok(())
}

/// Why the disk refused, in the MCP's words where it had some.
fn reason(error: &DiskError) -> String {
    match error {
        DiskError::NotOnDisk(_) => "NOT ON DISK".into(),
        DiskError::Duplicate(_) => "DUP FILE".into(),
        DiskError::InvalidUser(_) => "INVALID USER".into(),
        other => other.to_string().to_uppercase(),
    }
}
