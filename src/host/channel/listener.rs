//! The running system's end of the local channel: a thread for each command that calls.

use std::fs::{self, DirBuilder};
use std::io::{self, Read};
use std::net::Shutdown;
use std::os::unix::fs::DirBuilderExt;
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use b5500_disk::{Change, DiskError, FileStore};
use b5500_mcp::{DeckId, DeckReport};

use super::{Deck, Question, RELEASE, address, receive, send};
use crate::failure::{Failure, Outcome};
use crate::host::server::{Mailbox, Request};

const OWNER_ONLY: u32 = 0o700;
/// The wait after the host has refused to accept a call, as when it is out of open files.
const RETRY_INTERVAL: Duration = Duration::from_millis(100);

/// An open channel. Its socket is removed when this is dropped.
pub struct Channel {
    folder: PathBuf,
}

/// What each calling command is served with.
#[derive(Clone)]
struct Attendant {
    disk: Arc<dyn FileStore>,
    mailbox: Mailbox,
    /// A recording must place each commit between two slices, so the event loop makes it.
    recording: bool,
}

impl Channel {
    /// Opens the channel of the disk at `path`. The caller holds that disk, so any socket that is
    /// there already is a dead system's.
    pub fn open(
        path: &Path,
        disk: Arc<dyn FileStore>,
        mailbox: Mailbox,
        recording: bool,
    ) -> Outcome<Channel> {
        let open = || {
            let folder = address::folder(path)?;
            remove(&folder);
            DirBuilder::new().mode(OWNER_ONLY).create(&folder)?;
            let channel = Channel { folder };
            let listener = address::with_socket(&channel.folder, UnixListener::bind)?;
            let attendant = Attendant { disk, mailbox, recording };
            thread::Builder::new()
                .name("channel".into())
                .spawn(move || attendant.listen(&listener))?;
            io::Result::Ok(channel)
        };
        open().map_err(|error| {
            Failure::host(format!("cannot make the folder {}.channel: {error}", path.display()))
        })
    }
}

impl Drop for Channel {
    fn drop(&mut self) {
        remove(&self.folder);
    }
}

/// Removes a channel's folder and nothing else. What cannot be removed is reported by whoever next
/// tries to make the folder.
fn remove(folder: &Path) {
    if folder.symlink_metadata().is_ok_and(|metadata| metadata.is_dir()) {
        fs::remove_file(folder.join(address::SOCKET)).ok();
        fs::remove_dir(folder).ok();
    }
}

impl Attendant {
    fn listen(self, listener: &UnixListener) {
        // A call may submit one deck, which takes the call's number.
        for (number, call) in (1..).zip(listener.incoming()) {
            let attendant = self.clone();
            let started = call.and_then(|stream| {
                thread::Builder::new().spawn(move || attendant.attend(&stream, DeckId(number)))
            });
            if let Err(error) = started {
                tracing::warn!("cannot take a call on the local channel: {error}");
                thread::sleep(RETRY_INTERVAL);
            }
        }
    }

    fn attend(&self, stream: &UnixStream, id: DeckId) -> io::Result<()> {
        send(stream, &RELEASE)?;
        loop {
            match receive(stream)? {
                Question::List(pattern) => send(stream, &self.disk.list(pattern)),
                Question::Header(name) => send(stream, &self.disk.header(name)),
                Question::ReadSegments(name, first, count) => {
                    send(stream, &self.disk.read_segments(name, first, count))
                }
                Question::Usage(owner) => send(stream, &self.disk.usage(owner)),
                Question::Commit(changes) => send(stream, &self.commit(changes)),
                Question::Barrier => send(stream, &self.disk.barrier().wait()),
                Question::Submit(deck) => return self.submit(stream, id, deck),
            }?;
        }
    }

    fn commit(&self, changes: Vec<Change>) -> b5500_disk::Result {
        if !self.recording {
            return self.disk.commit(changes);
        }
        let (reply, result) = crossbeam_channel::bounded(1);
        self.mailbox.post(Request::Commit(changes, reply));
        result
            .recv()
            .unwrap_or_else(|_| Err(DiskError::Host("the running system has stopped".into())))
    }

    fn submit(&self, mut stream: &UnixStream, id: DeckId, deck: Deck) -> io::Result<()> {
        let (sender, reports) = crossbeam_channel::unbounded::<DeckReport>();
        self.mailbox.post(Request::Submit(id, deck, sender));
        thread::scope(|scope| {
            thread::Builder::new().spawn_scoped(scope, move || {
                // The command says nothing more, so this read ends when the call does.
                stream.read_exact(&mut [0]).ok();
                self.mailbox.post(Request::Withdraw(id));
            })?;
            let sent = reports.iter().try_for_each(|report| send(stream, &report));
            stream.shutdown(Shutdown::Both).and(sent)
        })
    }
}
