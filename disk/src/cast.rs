//! CAST libraries: modules of source cards, which a compiler's `$$` card calls for by name.
//!
//! Every record has 56 words. The first three are the directory, and each of the rest holds a
//! number and then five cards of 11 words.

use b5500_cpu::{Word, bic};

use crate::text::CARD_WORDS;
use crate::{Access, DiskError, FileName, FileStore, Requester, Result};

const BLOCK_WORDS: usize = 56;
const DIRECTORY_BLOCKS: usize = 3;
const CARDS_PER_BLOCK: u64 = 5;
const SLOT_WORDS: usize = CARD_WORDS + 1;
/// A card's number takes three characters of a directory entry.
const NUMBER_CHARACTERS: usize = 3;

/// A module of a library.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Module {
    /// Its name.
    pub name: String,
    /// Its length.
    pub cards: u64,
    /// The place of its first card in the library, from zero.
    first: u64,
}

/// The modules of the library that is the disk file `library`.
pub fn modules(store: &dyn FileStore, library: FileName) -> Result<Vec<Module>> {
    let header = store.open(library, Requester::Mcp, Access::Read)?;
    let foreign = || DiskError::Damaged(format!("{library} is not a CAST library"));
    if header.layout.record_words != BLOCK_WORDS || header.records < DIRECTORY_BLOCKS as u64 {
        return Err(foreign());
    }
    let directory = store.read_records(library, 0, DIRECTORY_BLOCKS as u64)?;
    let cards = (header.records - DIRECTORY_BLOCKS as u64) * CARDS_PER_BLOCK;
    read_directory(&directory, cards).ok_or_else(foreign)
}

fn read_directory(directory: &[Word], cards: u64) -> Option<Vec<Module>> {
    if directory.first()?.bits() != DIRECTORY_BLOCKS as u64 {
        return None;
    }
    let (mut modules, mut end) = (Vec::new(), cards);
    for (index, block) in directory.chunks(BLOCK_WORDS).enumerate() {
        let codes: Vec<u8> = bic::unpack(&block[usize::from(index == 0)..]).collect();
        let mut rest = &codes[..];
        while let Some((&length, after)) = rest.split_first() {
            let Some((entry, after)) =
                after.split_at_checked(usize::from(length) + NUMBER_CHARACTERS)
            else {
                break;
            };
            let (name, number) = entry.split_at(length.into());
            let number = number.iter().fold(0, |number, &code| number << 6 | u64::from(code));
            if name.is_empty() {
                // The entry with no name gives the end of the last module, if it gives anything.
                let last = modules.last().map_or(0, |last: &Module| last.first);
                end = if number > last { (number - 1).min(cards) } else { end };
                break;
            }
            let name = name.iter().map(|&code| bic::to_char(code)).collect();
            modules.push(Module { name, cards: 0, first: number.checked_sub(1)? });
            (rest, end) = (after, cards);
        }
    }
    for module in modules.iter_mut().rev() {
        module.cards = end.checked_sub(module.first)?;
        end = module.first;
    }
    Some(modules)
}

/// The 80-column cards of the module called `name`.
pub fn module(store: &dyn FileStore, library: FileName, name: &str) -> Result<Vec<String>> {
    let found =
        modules(store, library)?.into_iter().find(|module| module.name.eq_ignore_ascii_case(name));
    let missing = || DiskError::Invalid(format!("the CAST library {library} has no module {name}"));
    let Module { first, cards, .. } = found.ok_or_else(missing)?;
    let (block, skipped) = (first / CARDS_PER_BLOCK, first % CARDS_PER_BLOCK);
    let count = (skipped + cards).div_ceil(CARDS_PER_BLOCK);
    let blocks = store.read_records(library, DIRECTORY_BLOCKS as u64 + block, count)?;
    let slots = blocks.chunks_exact(BLOCK_WORDS).flat_map(|block| block[1..].chunks(SLOT_WORDS));
    Ok(slots
        .skip(skipped as usize)
        .take(cards as usize)
        .map(|slot| bic::to_text(&slot[..CARD_WORDS]))
        .collect())
}
