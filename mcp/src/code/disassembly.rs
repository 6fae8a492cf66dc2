//! Telling apart what a code segment holds: syllables of either mode, text and constants.

use std::collections::BTreeSet;
use std::fmt;

use b5500_cpu::syllable::{CharacterOperator, CharacterSyllable, Operator, Relative, Syllable};
use b5500_cpu::{Word, bic};

use super::{CodeAddress, CodeFile, ScopeKind, SegmentKind};

/// A syllable or a constant. It is displayed in octal and then in words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CodeItem {
    /// A word-mode syllable.
    Word(Syllable),
    /// A character-mode syllable.
    Character(CharacterSyllable),
    /// A syllable that holds the last one or two of its characters for a TRP.
    Text(u16, u8),
    /// A word that an operand call fetches.
    Constant(Word),
}

impl fmt::Display for CodeItem {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&match *self {
            CodeItem::Word(syllable) => format!("{:04o}  {syllable}", syllable.encode()),
            CodeItem::Character(syllable) => format!("{:04o}  {syllable}", syllable.encode()),
            CodeItem::Text(bits, count) => {
                let characters = [bits >> 6, bits & 0o77].map(|code| bic::to_char(code as u8));
                let text: String = characters[usize::from(count % 2)..].iter().collect();
                format!("{bits:04o}  \"{text}\"")
            }
            CodeItem::Constant(word) => format!("{word}  {}", word.describe()),
        })
    }
}

/// What the syllables of a segment so far imply for those that follow.
#[derive(Default)]
struct Sweep {
    /// The words that have been fetched as constants, which always lie ahead of their use.
    constants: BTreeSet<u32>,
    /// A CMN has not yet been followed by its CMX.
    is_in_line: bool,
    /// How many characters of a TRP are still to come.
    text: u8,
    /// A stream procedure's code has come to an EXC, and only padding has followed.
    has_exited: bool,
    /// The last syllable was XRT.
    is_extended: bool,
}

impl Sweep {
    fn word_mode(&mut self, bits: u16, word: u32) -> CodeItem {
        let syllable = Syllable::decode(bits);
        if let Syllable::OperandCall(address) = syllable
            && let (Relative::Constant(offset), false) =
                (Relative::decode(address), self.is_extended)
        {
            self.constants.insert(word + u32::from(offset));
        }
        self.is_extended = syllable == Operator::ExtendPrt.into();
        self.is_in_line = syllable == Operator::EnterCharacterMode.into();
        CodeItem::Word(syllable)
    }

    fn character_mode(&mut self, bits: u16) -> CodeItem {
        if self.text > 0 {
            // An odd number of characters starts in the second half of a syllable.
            let count = 2 - self.text % 2;
            self.text -= count;
            return CodeItem::Text(bits, count);
        }
        if self.has_exited && bits == Operator::NoOperation.code() {
            return CodeItem::Word(Operator::NoOperation.into());
        }
        let syllable = CharacterSyllable::decode(bits);
        self.has_exited = syllable == CharacterSyllable::Operator(CharacterOperator::Exit, 0);
        if let CharacterSyllable::Operator(CharacterOperator::TransferLiteral, count) = syllable {
            self.text = count;
        }
        self.is_in_line &= syllable != CharacterSyllable::EXIT_IN_LINE;
        CodeItem::Character(syllable)
    }
}

impl CodeFile {
    /// The twelve bits at an address, if the program has it.
    pub fn syllable(&self, address: CodeAddress) -> Option<u16> {
        let words = &self.segments.get(usize::from(address.segment))?.words;
        Some(words.get(address.syllable as usize / 4)?.syllable(address.syllable as usize % 4))
    }

    /// All that the code segments hold, in the order of their addresses.
    pub fn disassemble(&self) -> Vec<(CodeAddress, CodeItem)> {
        let streams =
            self.debug.scopes.iter().filter(|scope| scope.kind == ScopeKind::StreamProcedure);
        let streams: Vec<_> = streams.flat_map(|scope| &scope.code).collect();
        let mut items = Vec::new();
        let segments = (0..).zip(&self.segments);
        for (segment, code) in segments.filter(|(_, code)| code.kind == SegmentKind::Code) {
            let streams: Vec<_> = streams.iter().filter(|range| range.segment == segment).collect();
            let mut sweep = Sweep::default();
            for (number, &word) in (0..).zip(&code.words) {
                let at = |index| CodeAddress { segment, syllable: 4 * number + index };
                if sweep.constants.remove(&number) {
                    items.push((at(0), CodeItem::Constant(word)));
                    continue;
                }
                for index in 0..4 {
                    let (address, bits) = (at(index), word.syllable(index as usize));
                    let is_stream = streams.iter().any(|range| range.contains(address));
                    items.push(match is_stream || sweep.is_in_line {
                        true => (address, sweep.character_mode(bits)),
                        false => (address, sweep.word_mode(bits, number)),
                    });
                }
            }
        }
        items
    }
}

/// The segment, the word and the syllable within that, as `2:0013:1`.
impl fmt::Display for CodeAddress {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&format!("{}:{:04}:{}", self.segment, self.syllable / 4, self.syllable % 4))
    }
}
