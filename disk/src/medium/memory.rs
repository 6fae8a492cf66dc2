//! The medium of a scratch disk: memory first, then a host file that has no name.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::Arc;

use super::{Medium, ZONE_BYTES, Zone, Zones};
use crate::{Barrier, DiskError, Result};

/// The zones kept in memory: 16 MB.
const RESIDENT_ZONES: usize = 4096;

#[derive(Debug, Default)]
pub(crate) struct Memory {
    resident: Zones,
    /// The place in the file of each zone that is there.
    spilled: BTreeMap<u64, u64>,
    vacant: Vec<u64>,
    places: u64,
    file: Option<File>,
}

impl Memory {
    fn file_at(&mut self, place: u64) -> io::Result<&mut File> {
        let file = match self.file.take() {
            Some(file) => self.file.insert(file),
            None => self.file.insert(tempfile::tempfile()?),
        };
        file.seek(SeekFrom::Start(place * ZONE_BYTES as u64))?;
        Ok(file)
    }

    /// Writes a zone to a place that is not in use, so that a failure spoils nothing.
    fn spill(&mut self, bytes: &[u8]) -> io::Result<u64> {
        let place = self.vacant.pop().unwrap_or(self.places);
        self.file_at(place)?.write_all(bytes)?;
        self.places = self.places.max(place + 1);
        Ok(place)
    }
}

fn failure(error: io::Error) -> DiskError {
    DiskError::Host(format!("cannot use a scratch file in the host's temporary directory: {error}"))
}

impl Medium for Memory {
    fn fetch(&mut self, number: u64) -> Result<Zone> {
        let Some(&place) = self.spilled.get(&number) else {
            return Ok(self.resident.get(&number).cloned().flatten());
        };
        let mut bytes = [0; ZONE_BYTES];
        self.file_at(place).and_then(|file| file.read_exact(&mut bytes)).map_err(failure)?;
        Ok(Some(Arc::new(bytes)))
    }

    fn store(&mut self, zones: Zones) -> Result {
        let mut room = RESIDENT_ZONES.saturating_sub(self.resident.len());
        let mut places = BTreeMap::new();
        for (&number, zone) in &zones {
            match zone {
                Some(_) if self.resident.contains_key(&number) => {}
                Some(_) if room > 0 => room -= 1,
                Some(bytes) => _ = places.insert(number, self.spill(&bytes[..]).map_err(failure)?),
                None => {}
            }
        }
        for (number, zone) in zones {
            self.vacant.extend(self.spilled.remove(&number));
            match places.get(&number) {
                Some(&place) => _ = self.spilled.insert(number, place),
                None if zone.is_some() => _ = self.resident.insert(number, zone),
                None => _ = self.resident.remove(&number),
            }
        }
        Ok(())
    }

    fn barrier(&self) -> Barrier {
        Barrier::passed()
    }
}
