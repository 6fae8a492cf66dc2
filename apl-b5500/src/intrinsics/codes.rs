//! Xerox APL's character codes (its manual's Figure B-1), and the functions that use them.

use std::rc::Rc;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::context::{Context, chunks};
use crate::fault::Fault;
use crate::operators::whole_numbers;
use crate::value::{Array, Bounds, Kind, Value};

const CODES: usize = 256;

/// Marks a code that has no character.
const UNASSIGNED: char = '·';

/// Such a code is given a character from Unicode's private use area, so that no two are alike.
const PRIVATE_USE: u32 = 0xE000;

/// A row for each first hexadecimal digit. Letters, digits, controls and most symbols are where the
/// figure has them; a symbol whose cell cannot be read there has one of the cells left over.
/// INDEX, code 32, moves down a line, as a vertical tab does.
const TABLE: [&str; 16] = [
    "\0···\u{4}\t·\u{7}\u{8}···\u{c}\r··",
    "·····\n··········",
    "\u{b}···············",
    "················",
    " ¨⊥⍷⌊∊⍋∆⍙⍳⊂.<(+|",
    "∩⌶⍞⎕⍑⊤○⍟⌽⍝∘∪*);~",
    "-/⌈↓↑$⍵⊃⊖⍀⌿,⍴_>?",
    "∧⍒¯!≤⍫≥⍱⍲∨:≠⍺'=∇",
    "·ⒶⒷⒸⒹⒺⒻⒼⒽⒾ······",
    "·ⒿⓀⓁⓂⓃⓄⓅⓆⓇ······",
    "··ⓈⓉⓊⓋⓌⓍⓎⓏ······",
    "·\\{}[]⍉··⋄⊢⊣····",
    "·ABCDEFGHI······",
    "·JKLMNOPQR······",
    "··STUVWXYZ······",
    "0123456789×÷→←⌹·",
];

static CHARACTERS: LazyLock<Vec<char>> = LazyLock::new(|| {
    let cells = TABLE.iter().flat_map(|row| row.chars()).zip(PRIVATE_USE..);
    let private = |code_point| char::from_u32(code_point).unwrap_or_default();
    cells
        .map(|(cell, code_point)| if cell == UNASSIGNED { private(code_point) } else { cell })
        .collect()
});

static CODE_OF: LazyLock<FxHashMap<char, u8>> =
    LazyLock::new(|| CHARACTERS.iter().copied().zip(0..=u8::MAX).collect());

pub(crate) fn coded_character(code: u8) -> char {
    CHARACTERS[usize::from(code)]
}

/// A small letter has EBCDIC's code for it, which is that of the underscored capital.
pub(crate) fn character_code(character: char) -> Option<u8> {
    const CASE_BIT: u8 = 0x40;
    let code = CODE_OF.get(&character.to_ascii_uppercase())?;
    Some(if character.is_ascii_lowercase() { code - CASE_BIT } else { *code })
}

/// The array, shaped like `like`, of the characters that `character` gives for each place.
async fn characters(
    like: &Array,
    context: &Context,
    character: impl Fn(usize) -> Option<char>,
) -> Result<Value, Fault> {
    let bounds = Some(Bounds { low: 0, high: u32::from(char::MAX).into() });
    let mut result = Array::allocate(like.shape(), Kind::Characters, bounds, context).await?;
    for chunk in chunks(0..like.len()) {
        context.spend(10 * chunk.len()).await;
        for place in chunk {
            result.elements.push(u32::from(character(place).ok_or(Fault::Domain)?).cast_signed());
        }
    }
    Ok(Rc::new(result).into())
}

/// `2⍑codes`.
pub(crate) async fn generate_characters(
    codes: Rc<Array>,
    context: &Context,
) -> Result<Value, Fault> {
    let codes = whole_numbers(codes, context).await?;
    characters(&codes, context, |place| {
        u8::try_from(codes.get::<i64>(place)).ok().map(coded_character)
    })
    .await
}

/// `table ∆XL text`: each character's code picks another from the table.
pub(crate) async fn translate(
    table: &Array,
    text: &Array,
    context: &Context,
) -> Result<Value, Fault> {
    match table.shape() {
        _ if !table.is_text() || !text.is_text() && !text.is_empty() => return Err(Fault::Domain),
        [CODES] => {}
        [_] => return Err(Fault::Length),
        _ => return Err(Fault::Rank),
    }
    let translated = |place| Some(table.character(character_code(text.character(place))?.into()));
    characters(text, context, translated).await
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_code_has_a_character_of_its_own() {
        assert!(TABLE.iter().all(|row| row.chars().count() == 16));
        for code in 0..=u8::MAX {
            assert_eq!(character_code(coded_character(code)), Some(code));
        }
    }
}
