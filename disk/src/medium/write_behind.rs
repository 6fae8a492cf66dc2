//! The medium of the real disk: commits wait in memory while a thread takes them to the image.
//!
//! The thread stores all that is waiting as one transaction, so the image always holds the disk
//! as it stood after some whole commit.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::{Image, Medium, Zone, Zones};
use crate::{Barrier, DiskError, Result};

/// How long commits are left to gather when nobody is waiting for them.
const GATHERING: Duration = Duration::from_millis(200);
/// The backlog, 250 MB, beyond which a commit has to wait for the host after all.
const MOST_WAITING_ZONES: usize = 65_536;

pub(crate) struct WriteBehind {
    image: Arc<Image>,
    shared: Arc<Shared>,
    writer: Option<JoinHandle<()>>,
}

#[derive(Default)]
struct Shared {
    queue: Mutex<Queue>,
    changed: Condvar,
}

#[derive(Default)]
struct Queue {
    waiting: Zones,
    being_stored: Arc<Zones>,
    /// The commits made, those that somebody is waiting for, and those that are safe.
    made: u64,
    wanted: u64,
    safe: u64,
    /// Once the host has failed, nothing more is accepted.
    failure: Option<DiskError>,
    closing: bool,
}

impl Shared {
    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wait_until(&self, done: impl Fn(&Queue) -> bool) -> MutexGuard<'_, Queue> {
        self.changed
            .wait_while(self.queue(), |queue| !done(queue))
            .unwrap_or_else(PoisonError::into_inner)
    }

    fn wait_for(&self, commit: u64) -> Result {
        let mut queue = self.queue();
        queue.wanted = queue.wanted.max(commit);
        drop(queue);
        self.changed.notify_all();
        let queue = self.wait_until(|queue| queue.safe >= commit || queue.failure.is_some());
        queue.failure.clone().filter(|_| queue.safe < commit).map_or(Ok(()), Err)
    }

    fn write_until_closed(&self, image: &Image) {
        loop {
            let queue = self.wait_until(|queue| queue.made > queue.safe || queue.closing);
            let unhurried = |queue: &mut Queue| queue.wanted <= queue.safe && !queue.closing;
            let gathered = self.changed.wait_timeout_while(queue, GATHERING, unhurried);
            let (mut queue, _) = gathered.unwrap_or_else(PoisonError::into_inner);
            if queue.made == queue.safe {
                return;
            }
            let (zones, commit) = (Arc::new(std::mem::take(&mut queue.waiting)), queue.made);
            queue.being_stored = zones.clone();
            drop(queue);

            let stored = image.store(&zones);
            let mut queue = self.queue();
            self.changed.notify_all();
            if let Err(failure) = stored {
                tracing::error!("{failure}");
                queue.failure = Some(failure);
                return;
            }
            (queue.safe, queue.being_stored) = (commit, Arc::default());
        }
    }
}

impl WriteBehind {
    pub fn start(image: Image) -> Result<WriteBehind> {
        let (image, shared) = (Arc::new(image), Arc::new(Shared::default()));
        let for_writer = (image.clone(), shared.clone());
        let writer = thread::Builder::new()
            .name("disk writer".into())
            .spawn(move || for_writer.1.write_until_closed(&for_writer.0))
            .map_err(|error| {
                DiskError::Host(format!("cannot start writing the disk {}: {error}", image.name))
            })?;
        Ok(WriteBehind { image, shared, writer: Some(writer) })
    }
}

impl Medium for WriteBehind {
    fn fetch(&mut self, number: u64) -> Result<Zone> {
        let queue = self.shared.queue();
        let recent =
            queue.waiting.get(&number).or_else(|| queue.being_stored.get(&number)).cloned();
        drop(queue);
        recent.map_or_else(|| self.image.fetch(number), Ok)
    }

    fn store(&mut self, zones: Zones) -> Result {
        if self.shared.queue().waiting.len() > MOST_WAITING_ZONES {
            self.barrier().wait()?;
        }
        let mut queue = self.shared.queue();
        queue.failure.clone().map_or(Ok(()), Err)?;
        if queue.made == queue.safe {
            self.shared.changed.notify_all();
        }
        queue.made += 1;
        queue.waiting.extend(zones);
        Ok(())
    }

    fn barrier(&self) -> Barrier {
        let (shared, commit) = (self.shared.clone(), self.shared.queue().made);
        Barrier::new(move || shared.wait_for(commit))
    }
}

impl Drop for WriteBehind {
    fn drop(&mut self) {
        self.shared.queue().closing = true;
        self.shared.changed.notify_all();
        if self.writer.take().is_some_and(|writer| writer.join().is_err()) {
            tracing::error!("the writer of the disk {} stopped early", self.image.name);
        }
    }
}
