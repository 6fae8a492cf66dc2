//! Booleans, packed 64 to a host word.

use std::ops::Range;

pub(crate) const WORD: usize = u64::BITS as usize;

/// A row of bits. The first is the least significant of the first word; those past the end are 0.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bits {
    words: Vec<u64>,
    length: usize,
}

/// A word whose lowest `count` bits are set, for a `count` from 1 to 64.
#[inline]
fn low_bits(count: usize) -> u64 {
    u64::MAX >> (WORD - count)
}

impl Bits {
    /// No bits yet, in the storage of an empty vector.
    pub(crate) fn within(words: Vec<u64>) -> Bits {
        Bits { words, length: 0 }
    }

    pub(crate) fn len(&self) -> usize {
        self.length
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> bool {
        (self.words[index / WORD] >> (index % WORD)) & 1 == 1
    }

    #[inline]
    pub(crate) fn set(&mut self, index: usize, bit: bool) {
        let word = &mut self.words[index / WORD];
        *word = (*word & !(1 << (index % WORD))) | (u64::from(bit) << (index % WORD));
    }

    /// The bits of `range`, a word at a time, each with how many of its bits belong to the range.
    #[inline]
    pub(crate) fn words(&self, range: Range<usize>) -> impl Iterator<Item = (u64, usize)> {
        let end = range.end;
        range.step_by(WORD).map(move |start| {
            let count = WORD.min(end - start);
            let (index, shift) = (start / WORD, start % WORD);
            let mut word = self.words[index] >> shift;
            if shift + count > WORD {
                word |= self.words[index + 1] << (WORD - shift);
            }
            (word & low_bits(count), count)
        })
    }

    /// Appends the lowest `count` bits of `word`, from 1 to 64 of them.
    #[inline]
    pub(crate) fn push_word(&mut self, word: u64, count: usize) {
        let word = word & low_bits(count);
        let used = self.length % WORD;
        match self.words.last_mut() {
            Some(last) if used > 0 => {
                *last |= word << used;
                if used + count > WORD {
                    self.words.push(word >> (WORD - used));
                }
            }
            _ => self.words.push(word),
        }
        self.length += count;
    }

    /// Appends flags, each of which is 0 or 1.
    pub(crate) fn push_flags(&mut self, flags: &[i8]) {
        /// Multiplying by this brings the low bit of each byte into the top byte.
        const GATHER: u64 = 0x0102_0408_1020_4080;
        let (whole, rest) = flags.as_chunks::<WORD>();
        for flags in whole {
            let octets = flags.as_chunks::<8>().0.iter().enumerate();
            let word = octets.fold(0, |word, (place, octet)| {
                let bytes = u64::from_le_bytes(octet.map(i8::cast_unsigned));
                word | (bytes.wrapping_mul(GATHER) >> 56) << (8 * place)
            });
            self.push_word(word, WORD);
        }
        if !rest.is_empty() {
            let word = rest.iter().rev().fold(0, |word, &flag| word << 1 | flag as u64);
            self.push_word(word, rest.len());
        }
    }

    /// Spreads the bits from `start` on into `flags`, as 0 and 1.
    pub(crate) fn unpack(&self, start: usize, flags: &mut [i8]) {
        const ONES: u64 = 0x0101_0101_0101_0101;
        const DIAGONAL: u64 = 0x8040_2010_0804_0201;
        let words = self.words(start..start + flags.len());
        for ((word, _), flags) in words.zip(flags.chunks_mut(WORD)) {
            let (octets, rest) = flags.as_chunks_mut::<8>();
            let done = 8 * octets.len();
            for (octet, byte) in octets.iter_mut().zip(word.to_le_bytes()) {
                // Each byte keeps one bit; adding 127 carries it to the byte's top.
                let spread = (((u64::from(byte) * ONES) & DIAGONAL) + 0x7F * ONES) >> 7 & ONES;
                *octet = spread.to_le_bytes().map(u8::cast_signed);
            }
            for (place, flag) in rest.iter_mut().enumerate() {
                *flag = (word >> (done + place) & 1) as i8;
            }
        }
    }

    pub(crate) fn count_ones(&self, range: Range<usize>) -> usize {
        self.words(range).map(|(word, _)| word.count_ones() as usize).sum()
    }
}
