//! A command's end of the local channel.

use std::io::{self, ErrorKind};
use std::os::unix::fs::MetadataExt;
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use b5500_cpu::Word;
use b5500_disk::{Barrier, Change, DiskError, FileName, FileStore, Header, Name, Pattern, Result};
use b5500_mcp::DeckReport;
use serde::de::DeserializeOwned;

use super::{Deck, Question, RELEASE, address, receive, send};

/// A system that takes longer than this to say hello has been stopped, as by Ctrl-Z.
const GREETING_TIME: Duration = Duration::from_secs(20);
const ROOT: u32 = 0;

/// The `b5500 serve` that has a disk open. It stands in for that disk.
#[derive(Clone)]
pub struct RunningSystem(Arc<Mutex<UnixStream>>);

impl RunningSystem {
    /// Connects to the system that is running on `disk`, if one is.
    pub fn find(disk: &Path) -> Result<Option<RunningSystem>> {
        match connect(disk) {
            Ok(stream) => Ok(Some(RunningSystem(Arc::new(Mutex::new(stream))))),
            // A system that was killed leaves its socket behind, with nobody listening.
            Err(error)
                if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::ConnectionRefused) =>
            {
                Ok(None)
            }
            Err(error) => Err(DiskError::Host(format!(
                "cannot reach the system that is running on {}: {error}",
                disk.display()
            ))),
        }
    }

    /// Puts cards in the reader. Their jobs are ended if this process goes before they do.
    pub fn submit(&self, deck: Deck) -> Result {
        self.converse(|stream| send(stream, &Question::Submit(deck)))
    }

    /// Waits for the next report on the cards submitted.
    pub fn next_report(&self) -> Result<DeckReport> {
        self.converse(|stream| receive(stream))
    }

    fn ask<T: DeserializeOwned>(&self, question: &Question) -> Result<T> {
        self.converse(|stream| send(stream, question).and_then(|()| receive(stream)))?
    }

    fn converse<T>(&self, exchange: impl FnOnce(&UnixStream) -> io::Result<T>) -> Result<T> {
        let stream = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        exchange(&stream).map_err(|error| match error.kind() {
            ErrorKind::UnexpectedEof | ErrorKind::BrokenPipe | ErrorKind::ConnectionReset => {
                DiskError::Host("the running system has stopped".into())
            }
            _ => DiskError::Host(format!("lost touch with the running system: {error}")),
        })
    }
}

fn connect(disk: &Path) -> io::Result<UnixStream> {
    let folder = address::folder(disk).map_err(|_| ErrorKind::NotFound)?;
    let owner = folder.symlink_metadata().map_err(|_| ErrorKind::NotFound)?.uid();
    if owner != disk.metadata()?.uid() && owner != ROOT {
        let reason = format!("{} does not belong to the disk's owner", folder.display());
        return Err(io::Error::other(reason));
    }
    let stream = address::with_socket(&folder, UnixStream::connect)?;
    stream.set_read_timeout(Some(GREETING_TIME))?;
    let release: String = receive(&stream).map_err(|error| match error.kind() {
        ErrorKind::WouldBlock | ErrorKind::TimedOut => io::Error::other("it does not answer"),
        _ => ErrorKind::ConnectionRefused.into(),
    })?;
    if release != RELEASE {
        return Err(io::Error::other(format!("it is release {release}, and this is {RELEASE}")));
    }
    stream.set_read_timeout(None)?;
    Ok(stream)
}

impl FileStore for RunningSystem {
    fn list(&self, pattern: Pattern) -> Result<Vec<(FileName, Header)>> {
        self.ask(&Question::List(pattern))
    }

    fn header(&self, name: FileName) -> Result<Option<Header>> {
        self.ask(&Question::Header(name))
    }

    fn read_segments(&self, name: FileName, first: u64, count: u64) -> Result<Vec<Word>> {
        self.ask(&Question::ReadSegments(name, first, count))
    }

    fn commit(&self, changes: Vec<Change>) -> Result {
        self.ask(&Question::Commit(changes))
    }

    fn barrier(&self) -> Barrier {
        let system = self.clone();
        Barrier::new(move || system.ask(&Question::Barrier))
    }

    fn usage(&self, owner: Name) -> Result<u64> {
        self.ask(&Question::Usage(owner))
    }
}
