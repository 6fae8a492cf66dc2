//! The listing: each card with its errors, and with its syllables if they are asked for.

use std::collections::BTreeMap;

use b5500_cpu::bic;
use b5500_cpu::syllable::{CharacterOperator, CharacterSyllable, Syllable};
use b5500_mcp::code::{CodeAddress, CodeFile, SegmentKind};
use b5500_mcp::language::{Diagnostic, Severity};

use crate::deck::Deck;
use crate::generator::{Contents, Region};
use crate::problem::counted;

/// The columns before a card's text, which hold its line number.
const MARGIN: usize = 8;

/// The listing of a compilation. It is empty unless some card was to be listed.
pub fn listing(
    deck: &Deck<'_>,
    diagnostics: &[(usize, Diagnostic)],
    compiled: Option<&(CodeFile, Vec<Region>)>,
) -> Vec<String> {
    let mut lines = Vec::new();
    let mut code = match compiled {
        Some((file, regions)) if deck.show_code => syllables_by_card(file, regions),
        _ => BTreeMap::new(),
    };
    for (index, card) in deck.cards.iter().enumerate().filter(|(_, card)| card.listed) {
        let record = &card.record;
        let line =
            format!("{:>6}  {:<72}  {}", record.line, record.text.trim_end(), record.sequence);
        lines.push(line.trim_end().to_owned());
        let first = diagnostics.partition_point(|&(card, _)| card < index);
        let own = diagnostics[first..].iter().take_while(|&&(card, _)| card == index);
        lines.extend(own.map(|(_, diagnostic)| pointer(diagnostic)));
        lines.extend(code.remove(&index).unwrap_or_default());
    }
    if !lines.is_empty() {
        lines.extend([String::new(), summary(deck, diagnostics, compiled.map(|(file, _)| file))]);
    }
    lines
}

/// The line under a card that points at a mistake in it.
fn pointer(diagnostic: &Diagnostic) -> String {
    let kind = match (diagnostic.severity, diagnostic.number) {
        (Severity::Warning, _) => "warning".to_owned(),
        (Severity::Error, Some(number)) => format!("error {number:03}"),
        (Severity::Error, None) => "error".to_owned(),
    };
    let (indent, carets) =
        (" ".repeat(MARGIN + diagnostic.columns.start), "^".repeat(diagnostic.columns.len()));
    format!("{indent}{carets} {kind}: {}", diagnostic.message)
}

fn summary(
    deck: &Deck<'_>,
    diagnostics: &[(usize, Diagnostic)],
    file: Option<&CodeFile>,
) -> String {
    let errors =
        diagnostics.iter().filter(|(_, diagnostic)| diagnostic.severity == Severity::Error);
    let read =
        format!("{}, {}", counted(deck.cards.len(), "card"), counted(errors.count(), "error"));
    let Some(file) = file else { return format!("{read}.") };
    let size = |kind| {
        let segments = file.segments.iter().filter(|segment| segment.kind == kind);
        let words = segments.clone().map(|segment| segment.words.len()).sum();
        format!("{} in {}", counted(words, "word"), counted(segments.count(), "segment"))
    };
    let (code, data) = (size(SegmentKind::Code), size(SegmentKind::Data));
    format!("{read}. Code: {code}. Data: {data}. PRT: {} cells.", file.prt.len())
}

/// A line for each syllable and constant, under the index of the card that it came from.
fn syllables_by_card(file: &CodeFile, regions: &[Region]) -> BTreeMap<usize, Vec<String>> {
    let mut lines = BTreeMap::<usize, Vec<String>>::new();
    let mut regions = regions.iter().peekable();
    for (segment, code) in
        (0..).zip(&file.segments).filter(|(_, code)| code.kind == SegmentKind::Code)
    {
        // How many of the coming syllables are the text of a TRP.
        let mut text = 0;
        for syllable in 0..4 * code.words.len() as u32 {
            let address = CodeAddress { segment, syllable };
            while regions
                .next_if(|region| (region.range.segment, region.range.end) <= (segment, syllable))
                .is_some()
            {}
            let contents = regions
                .peek()
                .filter(|region| region.range.contains(address))
                .map(|region| region.contents);
            let (word, index) = (code.words[syllable as usize / 4], syllable as usize % 4);
            let bits = word.syllable(index);
            let shown = match contents {
                None => format!("{bits:04o}  {}", Syllable::decode(bits)),
                Some(Contents::CharacterMode) => {
                    format!("{bits:04o}  {}", character_syllable(bits, &mut text))
                }
                Some(Contents::Constants) if index == 0 => format!("{word}  {}", word.describe()),
                Some(Contents::Constants) => continue,
            };
            let line =
                format!("{:MARGIN$}    {segment:>3}:{:04}:{index}  {shown}", "", syllable / 4);
            lines.entry(file.debug.line_index(address).unwrap_or(0)).or_default().push(line);
        }
    }
    lines
}

fn character_syllable(bits: u16, text: &mut u8) -> String {
    if *text > 0 {
        // An odd number of characters starts in the second half of a syllable.
        let characters = [bits >> 6, bits & 0o77].map(|code| bic::to_char(code as u8));
        let shown: String = characters[usize::from(*text % 2)..].iter().collect();
        *text -= shown.len() as u8;
        return format!("\"{shown}\"");
    }
    let syllable = CharacterSyllable::decode(bits);
    if let CharacterSyllable::Operator(CharacterOperator::TransferLiteral, count) = syllable {
        *text = count;
    }
    syllable.to_string()
}
