//! How tokens are spelt: the report's words (Table 1), the APL symbols, and their look-alikes.

use super::Kind;
use crate::operators::{Dyad, Mixed, Primitive};

/// A dialect's way of writing.
pub(crate) struct Notation {
    /// The report's reserved words and teletype spellings are tokens, besides the symbols.
    pub(super) teletype: bool,
    /// The characters that may open and close a string.
    pub(super) quotes: &'static [char],
    /// How many characters of a name count.
    pub(super) significant: usize,
    /// The sign of a negative number in output.
    pub minus: char,
}

/// APL\B5500's.
pub(crate) const WORDS_AND_SYMBOLS: Notation =
    Notation { teletype: true, quotes: &['"', '\''], significant: 7, minus: '-' };

/// Xerox APL's.
pub(crate) const SYMBOLS_ONLY: Notation =
    Notation { teletype: false, quotes: &['\''], significant: 77, minus: '¯' };

/// Each operator's symbol and its spellings on a teletype.
const OPERATORS: [(Primitive, char, &[&str]); 43] = {
    use Primitive::{Mixed as M, Scalar as S};
    [
        (S(Dyad::Add), '+', &["+"]),
        (S(Dyad::Subtract), '-', &["-"]),
        (S(Dyad::Multiply), '×', &["&"]),
        (S(Dyad::Divide), '÷', &["%"]),
        (S(Dyad::Power), '*', &["*"]),
        (S(Dyad::Logarithm), '⍟', &["LOG"]),
        (S(Dyad::Maximum), '⌈', &["MAX", "CEIL"]),
        (S(Dyad::Minimum), '⌊', &["MIN", "FLR"]),
        (S(Dyad::Residue), '|', &["RESD", "ABS"]),
        (S(Dyad::Binomial), '!', &["COMB", "FACT"]),
        (S(Dyad::Circle), '○', &["CIRCLE"]),
        (S(Dyad::And), '∧', &["AND"]),
        (S(Dyad::Or), '∨', &["OR"]),
        (S(Dyad::Nand), '⍲', &["NAND"]),
        (S(Dyad::Nor), '⍱', &["NOR"]),
        (S(Dyad::Less), '<', &["LSS"]),
        (S(Dyad::LessOrEqual), '≤', &["LEQ"]),
        (S(Dyad::Equal), '=', &["="]),
        (S(Dyad::NotEqual), '≠', &["NEQ"]),
        (S(Dyad::GreaterOrEqual), '≥', &["GEQ"]),
        (S(Dyad::Greater), '>', &["GTR"]),
        (M(Mixed::Not), '~', &["NOT"]),
        (M(Mixed::Random), '?', &["RNDM"]),
        (M(Mixed::Iota), '⍳', &["IOTA"]),
        (M(Mixed::Rho), '⍴', &["RHO"]),
        (M(Mixed::Comma), ',', &[","]),
        (M(Mixed::Transpose), '⍉', &["TRANS"]),
        (M(Mixed::Decode), '⊥', &["BASVAL"]),
        (M(Mixed::Encode), '⊤', &["REP"]),
        (M(Mixed::Epsilon), '∊', &["EPS"]),
        (M(Mixed::Execute), '⍎', &["XEQ"]),
        (M(Mixed::Take), '↑', &["TAKE"]),
        (M(Mixed::Drop), '↓', &["DROP"]),
        (M(Mixed::Slash), '/', &["/"]),
        (M(Mixed::Backslash), '\\', &["\\"]),
        (M(Mixed::Phi), '⌽', &["PHI"]),
        (M(Mixed::GradeUp), '⍋', &["SORTUP"]),
        (M(Mixed::GradeDown), '⍒', &["SORTDN"]),
        (M(Mixed::SlashBar), '⌿', &[]),
        (M(Mixed::BackslashBar), '⍀', &[]),
        (M(Mixed::Theta), '⊖', &[]),
        (M(Mixed::Domino), '⌹', &[]),
        (M(Mixed::IBeam), '⌶', &[]),
    ]
};

/// The operators of Xerox APL that APL\B5500 has no counterpart of.
const XEROX_ONLY: [Mixed; 3] = [Mixed::Domino, Mixed::IBeam, Mixed::TBar];

/// The encode symbol under a bar has no code point; the overstruck one nearest to it serves.
const T_BAR: char = '⍑';

impl Notation {
    /// The token of a reserved word.
    pub(super) fn word(&self, word: &str) -> Option<Kind> {
        if !self.teletype {
            return None;
        }
        if word == "GO" {
            return Some(Kind::Branch);
        }
        let row = OPERATORS.iter().find(|(_, _, spellings)| spellings.contains(&word));
        row.map(|&(primitive, ..)| Kind::Operator(primitive))
    }

    /// The token of several characters that `text` starts with, and its length.
    pub(super) fn compound_symbol(&self, text: &str) -> Option<(Kind, usize)> {
        let symbols = [
            ("[\"]", Kind::QuoteQuad),
            ("[]", Kind::Quad),
            (":=", Kind::Assign),
            ("=:", Kind::Branch),
        ];
        let found =
            symbols.into_iter().find(|(spelling, _)| self.teletype && text.starts_with(spelling));
        found.map(|(spelling, kind)| (kind, spelling.len()))
    }

    /// The token of one character.
    pub(super) fn symbol(&self, symbol: char) -> Option<Kind> {
        let primitive = match symbol {
            '(' => return Some(Kind::LeftParenthesis),
            ')' => return Some(Kind::RightParenthesis),
            '[' => return Some(Kind::LeftBracket),
            ']' => return Some(Kind::RightBracket),
            ';' => return Some(Kind::Semicolon),
            ':' => return Some(Kind::Colon),
            '.' => return Some(Kind::Dot),
            '∘' => return Some(Kind::Jot),
            '←' => return Some(Kind::Assign),
            '→' => return Some(Kind::Branch),
            '⎕' => return Some(Kind::Quad),
            '⍞' => return Some(Kind::QuoteQuad),
            '&' | '%' => return self.word(symbol.encode_utf8(&mut [0; 1])),
            T_BAR => Primitive::Mixed(Mixed::TBar),
            _ => OPERATORS.iter().find(|row| row.1 == symbol)?.0,
        };
        let foreign = matches!(primitive, Primitive::Mixed(mixed) if XEROX_ONLY.contains(&mixed));
        (!(self.teletype && foreign)).then_some(Kind::Operator(primitive))
    }
}

/// The one code point that stands for `character` and all that look like it.
pub(crate) fn canonical(character: char) -> char {
    match character {
        'Δ' | '△' | '▵' => '∆',
        '∈' | 'ε' | 'ϵ' | '∍' => '∊',
        'ι' | 'ɩ' => '⍳',
        'ρ' | 'ϱ' => '⍴',
        'α' => '⍺',
        'ω' => '⍵',
        '−' | '–' | '‐' => '-',
        '⋆' | '∗' | '★' => '*',
        '∣' | '│' | '¦' => '|',
        '∼' | '˜' => '~',
        '^' | '⋀' | 'Λ' => '∧',
        '⋁' => '∨',
        '⊼' => '⍲',
        '⊽' => '⍱',
        '◦' | '°' | '⚬' => '∘',
        '◯' | '⚪' => '○',
        '□' | '▯' | '☐' | '⌷' => '⎕',
        '‾' | 'ˉ' | '⁻' => '¯',
        '≦' | '⩽' => '≤',
        '≧' | '⩾' => '≥',
        '✕' | '⨯' => '×',
        '∕' => '/',
        '∖' => '\\',
        '⟂' => '⊥',
        '⊺' => '⊤',
        '⍡' => T_BAR,
        'φ' | 'ϕ' | 'Φ' => '⌽',
        'θ' | 'Θ' | '⊝' => '⊖',
        '⊛' => '⍟',
        '▽' | '𝛁' => '∇',
        '⟵' => '←',
        '⟶' => '→',
        '‘' | '’' => '\'',
        '“' | '”' => '"',
        _ => character,
    }
}

/// The letter with a line under it, for which Unicode's circled letters customarily stand.
pub(super) fn underscored(letter: char) -> Option<char> {
    match letter {
        'A'..='Z' => char::from_u32(u32::from('Ⓐ') + u32::from(letter) - u32::from('A')),
        '∆' => Some('⍙'),
        _ => None,
    }
}
