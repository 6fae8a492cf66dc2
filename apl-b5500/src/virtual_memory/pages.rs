//! Demand paging: pages on a scratch B475, of which the most recently used are in page frames.

use b5500_disk::{DiskError, SEGMENT_BYTES, ScratchArea};
use rustc_hash::FxHashMap;

const PAGE_SEGMENTS: u64 = 16;
pub(crate) const PAGE_BYTES: usize = PAGE_SEGMENTS as usize * SEGMENT_BYTES;

/// Pages beyond this many in one trace are only counted.
const LONGEST_TRACE: usize = 10_000;

/// Only the back-up storage can fail.
pub(crate) type MemoryResult<T> = Result<T, DiskError>;

/// A page, known by the disk address of its first segment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PageNumber(u64);

/// What has moved between the frames and the disk.
#[derive(Debug, Default)]
pub(crate) struct Traffic {
    /// Pages that were wanted and had to be read in.
    pub faults: u64,
    /// Altered pages that were written out to make room.
    pub writes: u64,
    /// A line for each of those, if they are being traced.
    pub trace: Option<Vec<String>>,
}

struct Frame {
    page: Option<PageNumber>,
    bytes: Vec<u8>,
    altered: bool,
    /// Set at each use, and cleared as the hand passes in its search for a frame to reuse.
    used: bool,
}

/// The pages of all work areas.
pub(crate) struct Pages {
    back_up: ScratchArea,
    frames: Vec<Frame>,
    frame_limit: usize,
    vacant: Vec<usize>,
    present: FxHashMap<PageNumber, usize>,
    hand: usize,
    pub traffic: Traffic,
}

impl Pages {
    /// Pages that share this many frames. A frame takes memory only once it is used.
    pub fn new(frames: usize) -> Pages {
        Pages {
            back_up: ScratchArea::default(),
            frames: Vec::new(),
            frame_limit: frames.max(1),
            vacant: Vec::new(),
            present: FxHashMap::default(),
            hand: 0,
            traffic: Traffic::default(),
        }
    }

    pub fn frame_limit(&self) -> usize {
        self.frame_limit
    }

    pub fn in_use(&self) -> u64 {
        self.back_up.segments_in_use() / PAGE_SEGMENTS
    }

    pub fn allocate(&mut self) -> MemoryResult<PageNumber> {
        self.back_up.allocate(PAGE_SEGMENTS).map(PageNumber)
    }

    pub fn release(&mut self, page: PageNumber) {
        if let Some(place) = self.present.remove(&page) {
            self.frames[place].page = None;
            self.vacant.push(place);
        }
        // The segments are free even if they could not be cleared, and nobody reads them unwritten.
        if let Err(error) = self.back_up.free(page.0, PAGE_SEGMENTS) {
            tracing::warn!("a page of APL's virtual memory was not cleared: {error}");
        }
    }

    pub fn read(&mut self, page: PageNumber) -> MemoryResult<&[u8]> {
        Ok(&self.frame_of(page, true)?.bytes)
    }

    /// A page's bytes, to be changed in part.
    pub fn alter(&mut self, page: PageNumber) -> MemoryResult<&mut [u8]> {
        self.frame_of(page, true).map(Frame::alter)
    }

    /// Bytes for a page whose old contents do not matter, and so are not read in.
    pub fn overwrite(&mut self, page: PageNumber) -> MemoryResult<&mut [u8]> {
        self.frame_of(page, false).map(Frame::alter)
    }

    fn frame_of(&mut self, page: PageNumber, needs_contents: bool) -> MemoryResult<&mut Frame> {
        let place = match self.present.get(&page) {
            Some(&place) => place,
            None => self.bring_in(page, needs_contents)?,
        };
        self.frames[place].used = true;
        Ok(&mut self.frames[place])
    }

    fn bring_in(&mut self, page: PageNumber, needs_contents: bool) -> MemoryResult<usize> {
        let contents = needs_contents.then(|| self.back_up.read_bytes(page.0, PAGE_BYTES));
        let (contents, place) = (contents.transpose()?, self.vacate()?);
        if let Some(bytes) = contents {
            self.frames[place].bytes = bytes;
            self.traffic.faults += 1;
            self.traffic.note(page, "INTO", place);
        }
        (self.frames[place].page, self.frames[place].altered) = (Some(page), false);
        self.present.insert(page, place);
        Ok(place)
    }

    /// Finds an empty frame, or empties one that has not been used since the hand last passed it.
    fn vacate(&mut self) -> MemoryResult<usize> {
        if let Some(place) = self.vacant.pop() {
            return Ok(place);
        }
        if self.frames.len() < self.frame_limit {
            let bytes = vec![0; PAGE_BYTES];
            self.frames.push(Frame { page: None, bytes, altered: false, used: false });
            return Ok(self.frames.len() - 1);
        }
        while std::mem::take(&mut self.frames[self.hand].used) {
            self.hand = (self.hand + 1) % self.frames.len();
        }
        let place = self.hand;
        self.hand = (place + 1) % self.frames.len();
        let frame = &self.frames[place];
        let page = frame.page.expect("a frame that is not vacant holds a page");
        if frame.altered {
            self.back_up.write_bytes(page.0, &frame.bytes)?;
            self.traffic.writes += 1;
            self.traffic.note(page, "OUT OF", place);
        }
        self.present.remove(&page);
        Ok(place)
    }
}

impl Frame {
    fn alter(&mut self) -> &mut [u8] {
        self.altered = true;
        &mut self.bytes
    }
}

impl Traffic {
    fn note(&mut self, page: PageNumber, direction: &str, frame: usize) {
        if let Some(trace) = self.trace.as_mut().filter(|trace| trace.len() < LONGEST_TRACE) {
            trace.push(format!("PAGE AT SEGMENT {} {direction} FRAME {frame}", page.0));
        }
    }
}
