//! A code file as words on the disk. `docs/code-files.md` describes the layout.

use b5500_cpu::Word;

use super::{CodeFile, EntryKind, Label, MOST_SEGMENTS, PrtCell, Segment, SegmentKind, prt};

/// The characters `0B55CODE`.
const MAGIC: Word = Word::new(0o00_22_05_05_23_46_24_25);
const VERSION: u64 = 1;
/// Each part starts on a disk segment.
const RECORD_WORDS: usize = 30;
const BYTES_PER_WORD: usize = 6;
/// The words of record 0.
const HEADER_MAGIC: usize = 0;
const HEADER_VERSION: usize = 1;
const HEADER_CHECKSUM: usize = 2;
const HEADER_DICTIONARY: usize = 3;
const HEADER_PRT: usize = 4;
const HEADER_TABLES: usize = 5;
const HEADER_TABLE_BYTES: usize = 6;
/// A part is located by a word with its size in `[2:23]` and its record number in `[25:23]`.
const LOCATION_BITS: u32 = 23;
const LOCATION_MASK: u64 = (1 << LOCATION_BITS) - 1;
/// Bit 1 of a dictionary entry.
const DATA_SEGMENT: u64 = 1 << 46;
const FLAG: u64 = 1 << 47;

/// Why some words are not a code file that can be run.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CodeFileError {
    /// It is some other kind of file.
    #[error("it is not a code file")]
    NotCode,
    /// A later release wrote it.
    #[error("it is a code file of version {0}, and this system reads only version {VERSION}")]
    NewerVersion(u64),
    /// This part of it makes no sense.
    #[error("the code file is damaged ({0}); compile it again")]
    Damaged(&'static str),
}

impl CodeFile {
    /// The file as it is stored: a whole number of 30-word records.
    pub fn to_words(&self) -> Vec<Word> {
        let mut words = vec![Word::ZERO; RECORD_WORDS];
        let dictionary: Vec<Word> = (self.segments.iter())
            .map(|segment| {
                let kind = if segment.kind == SegmentKind::Data { DATA_SEGMENT } else { 0 };
                Word::new(append(&mut words, &segment.words).bits() | kind)
            })
            .collect();
        let cells: Vec<Word> = self.prt.iter().map(|&cell| encode_cell(cell)).collect();
        let bytes = postcard::to_stdvec(self).expect("plain data can be serialised");
        words[HEADER_MAGIC] = MAGIC;
        words[HEADER_VERSION] = Word::new(VERSION);
        words[HEADER_DICTIONARY] = append(&mut words, &dictionary);
        words[HEADER_PRT] = append(&mut words, &cells);
        words[HEADER_TABLES] = append(&mut words, &pack(&bytes));
        words[HEADER_TABLE_BYTES] = Word::new(bytes.len() as u64);
        words[HEADER_CHECKSUM] = checksum(&words);
        words
    }

    /// Reads what [`to_words`](Self::to_words) wrote.
    pub fn from_words(words: &[Word]) -> Result<CodeFile, CodeFileError> {
        if words.len() < RECORD_WORDS || words[HEADER_MAGIC] != MAGIC {
            return Err(CodeFileError::NotCode);
        }
        if words[HEADER_VERSION].bits() > VERSION {
            return Err(CodeFileError::NewerVersion(words[HEADER_VERSION].bits()));
        }
        if words[HEADER_CHECKSUM] != checksum(words) {
            return Err(CodeFileError::Damaged("its checksum is wrong"));
        }
        let mut bytes = unpack(part(words, words[HEADER_TABLES])?);
        bytes.truncate(words[HEADER_TABLE_BYTES].bits() as usize);
        let mut code: CodeFile = postcard::from_bytes(&bytes)
            .map_err(|_| CodeFileError::Damaged("its tables cannot be read"))?;
        code.prt = part(words, words[HEADER_PRT])?.iter().map(|&word| decode_cell(word)).collect();
        code.segments = decode_segments(words)?;
        code.check()?;
        Ok(code)
    }

    /// Makes sure that whatever the PRT and the labels refer to exists.
    pub(crate) fn check(&self) -> Result<(), CodeFileError> {
        let has = |segment: u16, kind, word: usize| {
            let segment = self.segments.get(usize::from(segment));
            segment.is_some_and(|segment| segment.kind == kind && word <= segment.words.len())
        };
        let sound = |cell: &PrtCell| match *cell {
            PrtCell::Value(_) => true,
            PrtCell::Entry { segment, word, .. } => has(segment, SegmentKind::Code, word.into()),
            PrtCell::Data { segment } => has(segment, SegmentKind::Data, 0),
        };
        let labelled = |&Label { address, .. }: &Label| {
            has(address.segment, SegmentKind::Code, address.syllable as usize / 4)
        };
        let outer_block = self.prt.get(usize::from(prt::OUTER_BLOCK));
        let fault = if self.prt.len() > prt::CELLS || self.segments.len() > MOST_SEGMENTS {
            "it is larger than the machine allows"
        } else if !matches!(outer_block, Some(PrtCell::Entry { kind: EntryKind::Procedure, .. })) {
            "it has no outer block"
        } else if !self.prt.iter().all(sound) || !self.labels.iter().all(labelled) {
            "it refers to a segment that is missing"
        } else {
            return Ok(());
        };
        Err(CodeFileError::Damaged(fault))
    }
}

/// Adds a part to the file and gives its location.
fn append(file: &mut Vec<Word>, part: &[Word]) -> Word {
    let record = file.len() / RECORD_WORDS;
    file.extend_from_slice(part);
    file.resize(file.len().next_multiple_of(RECORD_WORDS), Word::ZERO);
    Word::new((part.len() as u64) << LOCATION_BITS | record as u64)
}

fn part(file: &[Word], location: Word) -> Result<&[Word], CodeFileError> {
    let start = (location.bits() & LOCATION_MASK) as usize * RECORD_WORDS;
    let size = (location.bits() >> LOCATION_BITS & LOCATION_MASK) as usize;
    file.get(start..start + size).ok_or(CodeFileError::Damaged("it is cut short"))
}

fn decode_segments(file: &[Word]) -> Result<Vec<Segment>, CodeFileError> {
    let mut unclaimed = file.len();
    let decode = |&entry: &Word| {
        let words = part(file, entry)?;
        unclaimed = (unclaimed.checked_sub(words.len()))
            .ok_or(CodeFileError::Damaged("its segments overlap"))?;
        let data = entry.bits() & DATA_SEGMENT != 0;
        let kind = if data { SegmentKind::Data } else { SegmentKind::Code };
        Ok(Segment { kind, words: words.to_vec() })
    };
    part(file, file[HEADER_DICTIONARY])?.iter().map(decode).collect()
}

fn encode_cell(cell: PrtCell) -> Word {
    match cell {
        PrtCell::Value(value) => Word::new(value.bits() & !FLAG),
        PrtCell::Entry { kind, segment, word } => kind.descriptor(segment, word),
        PrtCell::Data { segment } => Word::new(FLAG | u64::from(segment)),
    }
}

fn decode_cell(word: Word) -> PrtCell {
    use EntryKind::{Accidental, Label, Procedure, Stream};
    let bits = word.bits();
    let address = (bits & 0o77777) as u16;
    match bits >> 46 {
        0b10 => PrtCell::Data { segment: address },
        0b11 => PrtCell::Entry {
            kind: [Accidental, Procedure, Label, Stream][(bits >> 42 & 3) as usize],
            segment: (bits >> 30 & 0o7777) as u16,
            word: address,
        },
        _ => PrtCell::Value(word),
    }
}

/// A sum of the words after the checksum, in which their order counts and trailing zeros do not.
fn checksum(file: &[Word]) -> Word {
    let weighted = file[HEADER_CHECKSUM + 1..].iter().zip((1u64..).step_by(2));
    Word::new(
        weighted.fold(0, |sum, (word, weight)| sum.wrapping_add(word.bits().wrapping_mul(weight))),
    )
}

fn pack(bytes: &[u8]) -> Vec<Word> {
    let word = |chunk: &[u8]| {
        let mut padded = [0; 8];
        padded[2..2 + chunk.len()].copy_from_slice(chunk);
        Word::new(u64::from_be_bytes(padded))
    };
    bytes.chunks(BYTES_PER_WORD).map(word).collect()
}

fn unpack(words: &[Word]) -> Vec<u8> {
    words.iter().flat_map(|word| word.bits().to_be_bytes().into_iter().skip(2)).collect()
}
