//! The host file of a disk image: a preamble of our own, and after it the pages of redb.

use std::fs::{File, TryLockError};
use std::io;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use redb::backends::FileBackend;
use redb::{BackendError, StorageBackend};

use crate::{DiskError, Result};

const PREAMBLE_BYTES: u64 = 4096;
const SIGNATURE: &str = "B5500 B475 disk image, version ";
/// The format that this release writes.
pub(super) const VERSION: u32 = 1;
/// Stands in the preamble until a new image is complete.
pub(super) const UNFINISHED: u32 = 0;

type Outcome<T = ()> = std::result::Result<T, BackendError>;

/// Opens or makes the file at `path`, and locks it against other processes.
pub(crate) fn lock(path: &Path) -> Result<FileBackend> {
    let failure =
        |error| DiskError::Host(format!("cannot open the disk {}: {error}", path.display()));
    let mut options = File::options();
    options.read(true).write(true).create(true).truncate(false);
    // The image holds every user's files and password hash.
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    let file = options.open(path).map_err(failure)?;
    if !file.metadata().map_err(failure)?.is_file() {
        return Err(failure(io::Error::other("it is not an ordinary file")));
    }
    match file.try_lock() {
        Ok(()) => Ok(FileBackend::new(file)),
        Err(TryLockError::WouldBlock) => Err(DiskError::InUse(path.display().to_string())),
        Err(TryLockError::Error(error)) => Err(failure(error)),
    }
}

/// The version that a file's preamble gives, or nothing if it has no preamble.
pub(super) fn read_version(file: &dyn StorageBackend) -> Outcome<Option<u32>> {
    let mut preamble = vec![0; file.len()?.min(PREAMBLE_BYTES) as usize];
    file.read(0, &mut preamble)?;
    // A crash while the first preamble is being written leaves nothing, or zeros in its place.
    if preamble.is_empty() || preamble == vec![0; preamble_for(UNFINISHED).len()] {
        return Ok(Some(UNFINISHED));
    }
    let preamble = String::from_utf8_lossy(&preamble);
    let version = preamble.strip_prefix(SIGNATURE).and_then(|rest| rest.split_once('\n'));
    Ok(version.and_then(|(digits, _)| digits.parse().ok()))
}

fn preamble_for(version: u32) -> String {
    format!("{SIGNATURE}{version}\n")
}

pub(super) fn write_version(file: &dyn StorageBackend, version: u32) -> Outcome {
    let preamble = preamble_for(version);
    file.set_len(file.len()?.max(preamble.len() as u64))?;
    file.write(0, preamble.as_bytes())?;
    file.sync_data()
}

/// Discards whatever follows the preamble.
pub(super) fn clear_pages(file: &dyn StorageBackend) -> Outcome {
    file.set_len(PREAMBLE_BYTES)
}

#[derive(Debug)]
enum Operation {
    Write(u64, Vec<u8>),
    SetLength(u64),
    Sync,
}

/// The file as redb sees it.
///
/// redb writes to a file merely by opening it. Those writes are held in memory until
/// [`Pages::release`], so an image that is refused, or only read, is left exactly as it was.
#[derive(Clone, Debug)]
pub(super) struct Pages {
    pub file: Arc<dyn StorageBackend>,
    held: Arc<Mutex<Option<Vec<Operation>>>>,
}

impl Pages {
    pub fn new(file: Arc<dyn StorageBackend>) -> Pages {
        Pages { file, held: Arc::new(Mutex::new(Some(Vec::new()))) }
    }

    /// Carries out what has been held, in order, and holds nothing from now on.
    pub fn release(&self) -> Outcome {
        let mut held = self.held();
        held.iter().flatten().try_for_each(|operation| self.perform(operation))?;
        *held = None;
        Ok(())
    }

    fn held(&self) -> MutexGuard<'_, Option<Vec<Operation>>> {
        self.held.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn stored_length(&self) -> Outcome<u64> {
        Ok(self.file.len()?.saturating_sub(PREAMBLE_BYTES))
    }

    fn length_after(&self, held: &[Operation]) -> Outcome<u64> {
        let set = held.iter().rev().find_map(|operation| match operation {
            Operation::SetLength(length) => Some(*length),
            _ => None,
        });
        set.map_or_else(|| self.stored_length(), Ok)
    }

    fn submit(&self, operation: Operation) -> Outcome {
        if let Some(held) = &mut *self.held() {
            held.push(operation);
            return Ok(());
        }
        self.perform(&operation)
    }

    fn perform(&self, operation: &Operation) -> Outcome {
        match operation {
            Operation::Write(offset, bytes) => self.file.write(PREAMBLE_BYTES + offset, bytes),
            Operation::SetLength(length) => self.file.set_len(PREAMBLE_BYTES + length),
            Operation::Sync => self.file.sync_data(),
        }
    }
}

impl StorageBackend for Pages {
    fn len(&self) -> Outcome<u64> {
        self.length_after(self.held().as_deref().unwrap_or_default())
    }

    fn read(&self, offset: u64, out: &mut [u8]) -> Outcome {
        let guard = self.held();
        let Some(held) = &*guard else {
            drop(guard);
            return self.file.read(PREAMBLE_BYTES + offset, out);
        };
        let end = offset + out.len() as u64;
        if end > self.length_after(held)? {
            return Err(io::Error::from(io::ErrorKind::UnexpectedEof).into());
        }
        let within = |position: u64| (position.clamp(offset, end) - offset) as usize;
        let (stored, beyond) = out.split_at_mut(within(self.stored_length()?));
        if !stored.is_empty() {
            self.file.read(PREAMBLE_BYTES + offset, stored)?;
        }
        beyond.fill(0);
        for operation in held {
            match operation {
                Operation::Write(start, bytes) => {
                    let part = &mut out[within(*start)..within(start + bytes.len() as u64)];
                    let skipped = bytes.len().min(offset.saturating_sub(*start) as usize);
                    part.copy_from_slice(&bytes[skipped..][..part.len()]);
                }
                Operation::SetLength(length) => out[within(*length)..].fill(0),
                Operation::Sync => {}
            }
        }
        Ok(())
    }

    fn set_len(&self, length: u64) -> Outcome {
        self.submit(Operation::SetLength(length))
    }

    fn sync_data(&self) -> Outcome {
        self.submit(Operation::Sync)
    }

    fn write(&self, offset: u64, bytes: &[u8]) -> Outcome {
        self.submit(Operation::Write(offset, bytes.to_vec()))
    }
}
