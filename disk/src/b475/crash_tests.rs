//! Fails the host at its nth operation, for every n, and compares what survives with a model.

use std::io;
use std::sync::{Arc, Mutex};

use redb::{BackendError, StorageBackend};

use crate::{B475, Change, Date, FileName, FileStore, NewFile, Pattern};

#[derive(Debug, Default)]
struct Host {
    /// What reading sees.
    cached: Vec<u8>,
    /// What the last sync made safe, and the writes since.
    synced: Vec<u8>,
    unsynced: Vec<(usize, Vec<u8>)>,
    operations_left: usize,
    has_failed: bool,
}

#[derive(Debug)]
struct FailingFile(Mutex<Host>);

impl FailingFile {
    fn new(bytes: Vec<u8>, operations_left: usize) -> Arc<FailingFile> {
        let host =
            Host { cached: bytes.clone(), synced: bytes, operations_left, ..Host::default() };
        Arc::new(FailingFile(Mutex::new(host)))
    }

    fn change(&self, operation: impl FnOnce(&mut Host)) -> Result<(), BackendError> {
        let mut host = self.0.lock().unwrap();
        host.has_failed = host.operations_left == 0;
        host.operations_left = host
            .operations_left
            .checked_sub(1)
            .ok_or(io::Error::from(io::ErrorKind::StorageFull))?;
        operation(&mut host);
        Ok(())
    }

    /// The file after a full disk or a kill; after a loss of power that drops every unsynced
    /// write; and after two that each drop every other one.
    fn survivors(&self) -> [Vec<u8>; 4] {
        let host = self.0.lock().unwrap();
        let partly = |skipped| {
            let mut bytes = host.synced.clone();
            bytes.resize(bytes.len().max(host.cached.len()), 0);
            for (offset, data) in host.unsynced.iter().skip(skipped).step_by(2) {
                bytes[*offset..][..data.len()].copy_from_slice(data);
            }
            bytes
        };
        [host.cached.clone(), host.synced.clone(), partly(0), partly(1)]
    }
}

impl StorageBackend for FailingFile {
    fn len(&self) -> Result<u64, BackendError> {
        Ok(self.0.lock().unwrap().cached.len() as u64)
    }

    fn read(&self, offset: u64, out: &mut [u8]) -> Result<(), BackendError> {
        let host = self.0.lock().unwrap();
        let bytes = host.cached.get(offset as usize..offset as usize + out.len());
        out.copy_from_slice(bytes.ok_or(io::Error::from(io::ErrorKind::UnexpectedEof))?);
        Ok(())
    }

    fn set_len(&self, length: u64) -> Result<(), BackendError> {
        self.change(|host| {
            let kept = host.cached.len().min(length as usize);
            host.cached = [&host.cached[..kept], &vec![0; length as usize - kept]].concat();
        })
    }

    fn sync_data(&self) -> Result<(), BackendError> {
        self.change(|host| (host.synced, host.unsynced) = (host.cached.clone(), Vec::new()))
    }

    fn write(&self, offset: u64, data: &[u8]) -> Result<(), BackendError> {
        self.change(|host| {
            host.cached[offset as usize..][..data.len()].copy_from_slice(data);
            host.unsynced.push((offset as usize, data.to_vec()));
        })
    }
}

fn commits() -> Vec<Vec<Change>> {
    let name = |name: &str| name.parse::<FileName>().unwrap();
    let save = |to, byte, length| {
        NewFile::bytes(&vec![byte; length], None, Date(0)).unwrap().changes(name(to), true)
    };
    vec![
        save("A", 1, 5000),
        [save("A", 2, 9000), save("B", 3, 100)].concat(),
        vec![Change::Remove(name("A")), Change::Rename { from: name("B"), to: name("A") }],
    ]
}

fn contents(disk: &B475) -> Vec<(FileName, Vec<u8>)> {
    let files = disk.list(Pattern::ALL).unwrap();
    files.into_iter().map(|(name, _)| (name, disk.read_bytes(name).unwrap())).collect()
}

#[test]
fn whatever_write_fails_all_that_was_acknowledged_survives_and_nothing_is_half_there() {
    let model = B475::scratch();
    let mut states = vec![contents(&model)];
    for changes in commits() {
        model.commit(changes).unwrap();
        states.push(contents(&model));
    }
    for operations in 0.. {
        let file = FailingFile::new(Vec::new(), operations);
        let acknowledged = B475::mount(file.clone(), "test".into(), false).map_or(0, |disk| {
            let saved = |changes| disk.commit(changes).and_then(|()| disk.barrier().wait()).ok();
            commits().into_iter().map_while(saved).count()
        });
        for (kind, survivor) in file.survivors().into_iter().enumerate() {
            let place = format!("failure {kind} after {operations} operations");
            let disk =
                B475::mount(FailingFile::new(survivor, usize::MAX), place.clone(), true).unwrap();
            let found = contents(&disk);
            assert!(states[acknowledged..].iter().take(2).any(|state| *state == found), "{place}");
        }
        if !file.0.lock().unwrap().has_failed {
            assert_eq!(acknowledged, commits().len());
            break;
        }
    }
}

#[test]
fn once_the_host_has_failed_commits_are_refused_with_the_reason() {
    let file = FailingFile::new(Vec::new(), usize::MAX);
    let disk = B475::mount(file.clone(), "full.disk".into(), false).unwrap();
    file.0.lock().unwrap().operations_left = 0;
    disk.commit(commits().remove(0)).unwrap();
    let failure = disk.barrier().wait().unwrap_err();
    assert!(failure.to_string().starts_with("cannot write the disk full.disk"), "{failure}");
    assert_eq!(disk.commit(commits().remove(1)), Err(failure));
    assert_eq!(contents(&disk).len(), 1);
}
