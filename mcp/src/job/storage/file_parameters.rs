//! The file parameter block in core. The MCP has no need of it, but compilers and other system
//! programs find it through the PRT to learn what their files have been equated to.

use b5500_cpu::Word;

use crate::cards::same_word;
use crate::code::{FileParameters, LONGEST_ROW};
use crate::job::LabelEquation;
use crate::programs::equated;

const WORDS_PER_FILE: usize = 5;
/// The type of a file that is given none.
const LABELLED_TAPE: u8 = 2;

/// Five words for each file, as far as a descriptor reaches: its two names, and in the fourth word
/// its type.
pub(super) fn block(files: &[FileParameters], equations: &[LabelEquation]) -> Vec<Word> {
    let entry = |file: &FileParameters| {
        let names = equated(equations, &file.identifier);
        let (mfid, fid) =
            names.map_or((file.mfid, file.fid), |name| (name.mfid.word(), name.fid.word()));
        let own = equations.iter().filter(|card| same_word(&card.identifier, &file.identifier));
        let medium = own.filter_map(|card| card.medium).next_back().or(file.medium);
        [mfid, fid, Word::ZERO, Word::new(medium.unwrap_or(LABELLED_TAPE).into()), Word::ZERO]
    };
    files.iter().take(LONGEST_ROW / WORDS_PER_FILE).flat_map(entry).collect()
}
