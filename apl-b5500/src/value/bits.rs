//! Booleans, packed 64 to a host word.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, i8x64, mask8x64};

use super::simd::vectorized;
use crate::context::pieces;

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

    /// The `count` bits from `start`, from 1 to 64 of them.
    #[inline(always)]
    pub(crate) fn word(&self, start: usize, count: usize) -> u64 {
        let (index, shift) = (start / WORD, start % WORD);
        let mut word = self.words[index] >> shift;
        if shift + count > WORD {
            word |= self.words[index + 1] << (WORD - shift);
        }
        word & low_bits(count)
    }

    /// The bits of `range`, a word at a time, each with how many of its bits belong to the range.
    #[inline]
    pub(crate) fn words(&self, range: Range<usize>) -> impl Iterator<Item = (u64, usize)> {
        pieces(range, WORD).map(|piece| (self.word(piece.start, piece.len()), piece.len()))
    }

    /// The words that hold a range that starts one. The last may have bits from beyond the range.
    pub(crate) fn aligned(&self, range: Range<usize>) -> &[u64] {
        debug_assert!(range.start.is_multiple_of(WORD));
        &self.words[range.start / WORD..range.end.div_ceil(WORD)]
    }

    /// Appends the lowest `count` bits of `word`, from 1 to 64 of them.
    #[inline(always)]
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

    /// Appends the first `count` bits of `words`.
    pub(crate) fn push_words(&mut self, words: &[u64], count: usize) {
        let (whole, used) = (&words[..count / WORD], self.length % WORD);
        match (self.words.last_mut(), whole) {
            (Some(last), [first, .., final_word]) | (Some(last), [first @ final_word])
                if used > 0 =>
            {
                *last |= first << used;
                self.words.extend(straddling(whole, WORD - used));
                self.words.push(final_word >> (WORD - used));
            }
            _ => self.words.extend_from_slice(whole),
        }
        self.length += whole.len() * WORD;
        if !count.is_multiple_of(WORD) {
            self.push_word(words[whole.len()], count % WORD);
        }
    }

    /// Appends the bits of `source` in `range`.
    pub(crate) fn copy(&mut self, source: &Bits, range: Range<usize>) {
        let boundary = range.start.next_multiple_of(WORD).min(range.end);
        if range.start < boundary {
            let count = boundary - range.start;
            self.push_word(source.word(range.start, count), count);
        }
        if boundary < range.end {
            self.push_words(source.aligned(boundary..range.end), range.end - boundary);
        }
    }

    /// Appends flags, each of which is 0 or 1.
    pub(crate) fn push_flags(&mut self, flags: &[i8]) {
        let (whole, rest) = flags.as_chunks::<WORD>();
        let mut words = [0; 32];
        for batch in whole.chunks(words.len()) {
            dispatch!(Level::new(), simd => for (word, flags) in words.iter_mut().zip(batch) {
                *word = i8x64::from_slice(simd, flags).simd_gt(0).to_bitmask();
            });
            self.push_words(&words, batch.len() * WORD);
        }
        if !rest.is_empty() {
            let word = rest.iter().rev().fold(0, |word, &flag| word << 1 | flag as u64);
            self.push_word(word, rest.len());
        }
    }

    /// Spreads the bits from `start` on into `flags`, as 0 and 1.
    pub(crate) fn unpack(&self, start: usize, flags: &mut [i8]) {
        let (whole, rest) = flags.as_chunks_mut::<WORD>();
        let rest_start = start + whole.len() * WORD;
        dispatch!(Level::new(), simd => for (index, flags) in whole.iter_mut().enumerate() {
            let ones = mask8x64::from_bitmask(simd, self.word(start + index * WORD, WORD));
            ones.select(i8x64::splat(simd, 1), i8x64::splat(simd, 0)).store_slice(flags);
        });
        if !rest.is_empty() {
            let word = self.word(rest_start, rest.len());
            rest.iter_mut().enumerate().for_each(|(place, flag)| *flag = (word >> place & 1) as i8);
        }
    }

    pub(crate) fn count_ones(&self, range: Range<usize>) -> usize {
        let first = range.start.next_multiple_of(WORD).min(range.end);
        let last = (range.end - range.end % WORD).max(first);
        let edges = self.words(range.start..first).chain(self.words(last..range.end));
        let whole = &self.words[first / WORD..last / WORD];
        let mut ones = edges.map(|(word, _)| word.count_ones() as usize).sum();
        vectorized!({
            for word in whole {
                ones += word.count_ones() as usize;
            }
            ones
        })
    }
}

/// The word that starts `shift` bits into each of `words` but the last, for a shift from 1 to 63.
fn straddling(words: &[u64], shift: usize) -> impl Iterator<Item = u64> {
    words.iter().zip(&words[1..]).map(move |(low, high)| low >> shift | high << (WORD - shift))
}
