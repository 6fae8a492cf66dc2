//! A user's work area: the "names" and "data" storage units (Figure 10), which are the APL
//! machine's passive symbol table (Figure 19).
//!
//! An object that the machine stores is only noted. It is written to the units behind the user's
//! back, when the Resource Manager finds time, so a busy user pays for no copying.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use b5500_disk::DiskError;
use serde::{Deserialize, Serialize};

use super::function_units::FunctionUnits;
use super::ordered::OrderedUnit;
use super::pages::{MemoryResult, Pages};
use super::sequential::{Address, SequentialUnit};
use super::{Assembly, BYTE_COST, Pieces, decode, encode};
use crate::fault::Fault;
use crate::machine::{Class, Object, PassiveTable};

/// An object this short is kept in its entry of the names unit, as a scalar was.
const LONGEST_IMMEDIATE: usize = 32;
/// What each name is taken to cost, besides its contents.
const OVERHEAD_BYTES: usize = 64;
/// The work charged for finding or entering a name.
const ENTRY_COST: i64 = 5_000;
/// Opens the key of an object that belongs to the other dialect, and is hidden from the machine.
const SET_ASIDE: char = '.';

/// The right-most field of an entry in the names unit.
#[derive(Serialize, Deserialize)]
struct Entry {
    class: Class,
    bytes: usize,
    place: Place,
}

#[derive(Serialize, Deserialize)]
enum Place {
    Immediate(Vec<u8>),
    /// The element of the data unit that lists the addresses of the object's pieces.
    Data(Address),
    /// The number of the function's pair of units.
    Function(u64),
}

/// An object on its way to the data unit.
struct Writing {
    name: String,
    pieces: Pieces,
    written: Vec<Address>,
}

/// An object on its way from the data unit.
struct Reading {
    name: String,
    unread: std::vec::IntoIter<Address>,
    assembly: Assembly,
}

/// One user's permanent names. Each is either unwritten or in the names unit, never both.
#[derive(Default)]
pub(crate) struct WorkArea {
    names: OrderedUnit,
    data: SequentialUnit,
    functions: BTreeMap<u64, FunctionUnits>,
    unwritten: BTreeMap<String, Object>,
    writing: Option<Writing>,
    reading: Option<Reading>,
    bytes: usize,
    /// The names stored or removed since recovery last asked, if the work area is kept.
    pub changed: Option<BTreeSet<String>>,
}

impl WorkArea {
    /// The key under which an object of the other dialect is kept.
    pub fn set_aside(name: &str) -> String {
        format!("{SET_ASIDE}{name}")
    }

    /// The name of an object that is set aside under `key`.
    pub fn name_set_aside(key: &str) -> Option<&str> {
        key.strip_prefix(SET_ASIDE)
    }

    /// Returns all the work area's pages to free storage.
    pub fn erase(self, pages: &mut Pages) {
        self.names.erase(pages);
        self.data.erase(pages);
        self.functions.into_values().for_each(|units| units.erase(pages));
    }
}

/// A work area, together with the pages that it is on.
pub(crate) struct Table<'a> {
    pub area: &'a mut WorkArea,
    pub pages: &'a mut Pages,
}

impl Table<'_> {
    /// Every key, set aside or not, in order.
    pub fn keys(&mut self) -> MemoryResult<Vec<(String, Class)>> {
        let unwritten = self.area.unwritten.iter();
        let mut keys: Vec<_> = unwritten.map(|(key, item)| (key.clone(), item.class())).collect();
        for (key, field) in self.area.names.entries(self.pages)? {
            keys.push((String::from_utf8_lossy(&key).into_owned(), decode::<Entry>(&field)?.class));
        }
        keys.sort_by(|(first, _), (second, _)| first.cmp(second));
        Ok(keys)
    }

    /// What an object counts for against the quota, or zero if there is none.
    pub fn bytes_of(&mut self, name: &str) -> MemoryResult<usize> {
        match self.area.unwritten.get(name) {
            Some(object) => Ok(bytes_held(name, object)),
            None => Ok(self.entry(name)?.map_or(0, |entry| entry.bytes)),
        }
    }

    /// Writes unwritten objects to the storage units, and says whether none are left.
    pub fn write_behind(&mut self, budget: &mut i64) -> MemoryResult<bool> {
        while let Some((name, object)) = self.area.unwritten.first_key_value() {
            if *budget <= 0 {
                return Ok(false);
            }
            let (name, object) = (name.clone(), object.clone());
            let Some(place) = self.write_some(&name, &object, budget)? else { continue };
            let entry = Entry { class: object.class(), bytes: bytes_held(&name, &object), place };
            self.area.names.insert(self.pages, name.as_bytes(), &encode(&entry))?;
            self.area.unwritten.remove(&name);
            *budget -= ENTRY_COST;
        }
        Ok(true)
    }

    /// Writes one more piece of an object, and gives its place once it is all there.
    fn write_some(
        &mut self,
        name: &str,
        object: &Object,
        budget: &mut i64,
    ) -> MemoryResult<Option<Place>> {
        if let Object::Function(function) = object {
            let number = self.area.functions.last_key_value().map_or(0, |(last, _)| last + 1);
            self.area.functions.insert(number, FunctionUnits::store(self.pages, function)?);
            *budget -= bytes_held(name, object) as i64 * BYTE_COST;
            return Ok(Some(Place::Function(number)));
        }
        if self.area.writing.as_ref().is_none_or(|writing| writing.name != name) {
            self.stop_writing();
            if bytes_held(name, object) <= 4 * OVERHEAD_BYTES {
                let bytes: Vec<u8> = Pieces::of(object).flatten().collect();
                if bytes.len() <= LONGEST_IMMEDIATE {
                    return Ok(Some(Place::Immediate(bytes)));
                }
            }
        }
        let start = || Writing { name: name.into(), pieces: Pieces::of(object), written: vec![] };
        let writing = self.area.writing.get_or_insert_with(start);
        let piece = writing.pieces.next();
        let is_list = piece.is_none();
        let bytes = piece.unwrap_or_else(|| encode(&writing.written));
        *budget -= bytes.len() as i64 * BYTE_COST;
        match self.area.data.store(self.pages, &bytes) {
            Ok(list) if is_list => {
                self.area.writing = None;
                return Ok(Some(Place::Data(list)));
            }
            Ok(address) => writing.written.push(address),
            Err(error) => {
                self.stop_writing();
                return Err(error);
            }
        }
        Ok(None)
    }

    fn stop_writing(&mut self) {
        for address in self.area.writing.take().into_iter().flat_map(|writing| writing.written) {
            self.area.data.delete(self.pages, address);
        }
    }

    /// Reads more of an object from the data unit, and says whether it has all been read.
    fn read_some(&mut self, name: &str, list: Address, budget: &mut i64) -> MemoryResult<bool> {
        let mut reading = match self.area.reading.take().filter(|reading| reading.name == name) {
            Some(reading) => reading,
            None => {
                let unread = self.pieces_listed_at(list)?.into_iter();
                Reading { name: name.to_owned(), unread, assembly: Assembly::default() }
            }
        };
        while *budget > 0
            && let Some(address) = reading.unread.next()
        {
            let piece = self.area.data.contents(self.pages, address)?;
            *budget -= piece.len() as i64 * BYTE_COST;
            reading.assembly.feed(&piece)?;
        }
        Ok(self.area.reading.insert(reading).unread.len() == 0)
    }

    fn read(&mut self, name: &str) -> MemoryResult<Option<Object>> {
        if let Some(object) = self.area.unwritten.get(name) {
            return Ok(Some(object.clone()));
        }
        let Some(entry) = self.entry(name)? else { return Ok(None) };
        let mut assembly = Assembly::default();
        match entry.place {
            Place::Immediate(bytes) => assembly.feed(&bytes)?,
            Place::Data(list) => {
                self.read_some(name, list, &mut { i64::MAX })?;
                assembly = self.area.reading.take().map_or(assembly, |reading| reading.assembly);
            }
            Place::Function(number) => {
                let function = self.area.functions[&number].contents(self.pages)?;
                return Ok(Some(Object::Function(Rc::new(function))));
            }
        }
        assembly.finish().map(Some)
    }

    fn delete(&mut self, name: &str) -> MemoryResult<()> {
        if let Some(changed) = self.area.changed.as_mut().filter(|names| !names.contains(name)) {
            changed.insert(name.to_owned());
        }
        self.area.reading.take_if(|reading| reading.name == name);
        if self.area.writing.as_ref().is_some_and(|writing| writing.name == name) {
            self.stop_writing();
        }
        if let Some(object) = self.area.unwritten.remove(name) {
            self.area.bytes -= bytes_held(name, &object);
            return Ok(());
        }
        let Some(entry) = self.entry(name)? else { return Ok(()) };
        self.area.names.delete(self.pages, name.as_bytes())?;
        self.area.bytes -= entry.bytes;
        match entry.place {
            Place::Immediate(_) => {}
            Place::Data(list) => {
                for address in self.pieces_listed_at(list)?.into_iter().chain([list]) {
                    self.area.data.delete(self.pages, address);
                }
            }
            Place::Function(number) => {
                self.area.functions.remove(&number).into_iter().for_each(|u| u.erase(self.pages));
            }
        }
        Ok(())
    }

    fn entry(&mut self, name: &str) -> MemoryResult<Option<Entry>> {
        let field = self.area.names.search(self.pages, name.as_bytes())?;
        field.map(|field| decode(&field)).transpose()
    }

    fn pieces_listed_at(&mut self, list: Address) -> MemoryResult<Vec<Address>> {
        decode(&self.area.data.contents(self.pages, list)?)
    }
}

impl PassiveTable for Table<'_> {
    fn class(&mut self, name: &str) -> Option<Class> {
        match self.area.unwritten.get(name) {
            Some(object) => Some(object.class()),
            None => self.entry(name).map_err(failed).ok()?.map(|entry| entry.class),
        }
    }

    fn prepare(&mut self, name: &str, budget: &mut i64) -> bool {
        // A failure here is met again by the fetch that follows, which reports it.
        let Ok(Some(Entry { place, bytes, .. })) = self.entry(name) else { return true };
        match place {
            Place::Data(list) => return self.read_some(name, list, budget).unwrap_or(true),
            Place::Function(_) | Place::Immediate(_) => *budget -= bytes as i64 * BYTE_COST,
        }
        true
    }

    fn fetch(&mut self, name: &str) -> Result<Option<Object>, Fault> {
        self.read(name).map_err(failed)
    }

    fn store(&mut self, name: &str, object: Object) -> Result<(), Fault> {
        self.delete(name).map_err(failed)?;
        self.area.bytes += bytes_held(name, &object);
        self.area.unwritten.insert(name.to_owned(), object);
        Ok(())
    }

    fn remove(&mut self, name: &str) {
        self.delete(name).map_err(failed).ok();
    }

    fn names(&mut self) -> Vec<(String, Class)> {
        let mut keys = self.keys().map_err(failed).unwrap_or_default();
        keys.retain(|(key, _)| WorkArea::name_set_aside(key).is_none());
        keys
    }

    fn bytes(&mut self) -> usize {
        self.area.bytes
    }
}

/// What an object counts for against the quota.
pub(crate) fn bytes_held(name: &str, object: &Object) -> usize {
    name.len() + OVERHEAD_BYTES + object.bytes()
}

fn failed(error: DiskError) -> Fault {
    tracing::error!("APL's virtual memory failed: {error}");
    Fault::System
}
