//! The B475: files in rows of segments, under the MCP's directory.

mod commit;
#[cfg(test)]
mod crash_tests;
mod directory;

use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard};

use b5500_cpu::Word;
use directory::Directory;
use redb::StorageBackend;

use crate::medium::{Image, Medium, Memory, Transfer, WriteBehind, host_file};
use crate::{
    Barrier, Change, DiskError, FileName, FileStore, Header, Name, Pattern, Result, SEGMENT_WORDS,
};

/// A disk with its directory. Use it through [`FileStore`].
pub struct B475(Mutex<Mounted>);

struct Mounted {
    directory: Directory,
    medium: Box<dyn Medium>,
}

impl B475 {
    /// An empty disk that lasts until it is dropped. It costs next to nothing to make.
    pub fn scratch() -> B475 {
        B475(Mutex::new(Mounted {
            directory: Directory::empty(),
            medium: Box::<Memory>::default(),
        }))
    }

    /// The disk in the host file at `path`, which is made if it is missing or empty.
    ///
    /// No other process can open it until this is dropped, which first finishes writing it.
    /// The file is not written to before the first commit, so one that is refused is unharmed.
    pub fn open(path: &Path) -> Result<B475> {
        B475::mount(Arc::new(host_file::lock(path)?), path.display().to_string(), false)
    }

    /// As [`B475::open`], but reads the whole image first and tests every checksum in it.
    pub fn open_checked(path: &Path) -> Result<B475> {
        B475::mount(Arc::new(host_file::lock(path)?), path.display().to_string(), true)
    }

    fn mount(file: Arc<dyn StorageBackend>, name: String, verify: bool) -> Result<B475> {
        let mut blank = Memory::default();
        let mut initial = Transfer::new(&mut blank);
        Directory::cold_start(&mut initial)?;
        let mut medium =
            WriteBehind::start(Image::open(file, name.clone(), initial.into_zones(), verify)?)?;
        let directory =
            Directory::load(&mut Transfer::new(&mut medium)).map_err(|error| match error {
                DiskError::Invalid(reason) => DiskError::Damaged(format!(
                    "the directory of the disk {name} is damaged: {reason}"
                )),
                other => other,
            })?;
        Ok(B475(Mutex::new(Mounted { directory, medium: Box::new(medium) })))
    }

    /// The storage modules that the disk has grown to.
    pub fn modules(&self) -> u64 {
        self.mounted().directory.extent.modules
    }

    fn mounted(&self) -> MutexGuard<'_, Mounted> {
        self.0.lock().expect("no disk operation panics")
    }
}

impl FileStore for B475 {
    fn list(&self, pattern: Pattern) -> Result<Vec<(FileName, Header)>> {
        Ok(self.mounted().directory.list(pattern))
    }

    fn header(&self, name: FileName) -> Result<Option<Header>> {
        Ok(self.mounted().directory.get(name).map(|entry| entry.header))
    }

    fn read_segments(&self, name: FileName, mut first: u64, count: u64) -> Result<Vec<Word>> {
        let Mounted { directory, medium } = &mut *self.mounted();
        let entry = directory.get(name).ok_or(DiskError::NotOnDisk(name))?;
        let per_row = entry.header.layout.segments_per_row;
        let end = first.saturating_add(count).min(entry.header.layout.segments());
        let (mut disk, mut words) = (Transfer::new(medium.as_mut()), Vec::new());
        while first < end {
            let run = (per_row - first % per_row).min(end - first);
            match entry.rows[(first / per_row) as usize] {
                0 => words.resize(words.len() + run as usize * SEGMENT_WORDS, Word::ZERO),
                row => words.extend(disk.read(row + first % per_row, run)?),
            }
            first += run;
        }
        Ok(words)
    }

    fn commit(&self, changes: Vec<Change>) -> Result {
        let Mounted { directory, medium } = &mut *self.mounted();
        commit::commit(directory, medium.as_mut(), changes)
    }

    fn barrier(&self) -> Barrier {
        self.mounted().medium.barrier()
    }

    fn usage(&self, owner: Name) -> Result<u64> {
        Ok(self.mounted().directory.usage(owner))
    }
}
