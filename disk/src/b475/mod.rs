//! The B475: files in rows of segments, under the MCP's directory.

mod commit;
mod directory;

use std::sync::{Mutex, MutexGuard};

use b5500_cpu::Word;
use directory::Directory;

use crate::medium::{Medium, Memory, Transfer};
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
