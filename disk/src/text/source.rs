//! Tells the sequence fields of card images from the long lines of free-form source.

use super::{CARD_COLUMNS, TextError, fold};

/// The columns of a card that hold program.
pub const TEXT_COLUMNS: usize = 72;
/// Card images from later Burroughs machines have a patch mark in the columns from 81 to this.
const MARKED_COLUMNS: usize = 90;
const SEQUENCE_COLUMNS: usize = CARD_COLUMNS - TEXT_COLUMNS;

/// One line of a program.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SourceRecord {
    /// The number of the line, from 1.
    pub line: usize,
    /// The program text, folded as by [`fold`], to be followed directly by that of the next record.
    /// A card has exactly 72 columns; a free-form line has at least 72, and ends in a blank.
    pub text: String,
    /// The eight characters of the sequence field, which are blanks if there is none.
    pub sequence: String,
    /// Set if the end of the line could be taken in two ways. A compiler that reads the record
    /// shows this as a warning; data cards after the program's end deserve none.
    pub doubt: Option<TextError>,
}

/// What lies beyond column 72 of a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Tail {
    Blank,
    /// A number such as `00012300` or `MAIN  12` that stands well clear of the text.
    ClearNumber,
    /// Such a number, close enough to the text to be part of it.
    CloseNumber,
    /// Letters, digits and blanks that end by column 80.
    Label,
    /// Anything else that ends by column 80.
    Punctuated,
    /// Anything else.
    Long,
}

/// The records of a program.
///
/// If most of the lines that pass column 72 are numbered there, the program is a deck of cards,
/// and columns 73-80 of each are its sequence field. Otherwise long lines are kept whole, but
/// for those with a number standing alone in that field.
pub fn source(lines: &[impl AsRef<str>]) -> Vec<SourceRecord> {
    let lines: Vec<String> = lines.iter().map(|line| fold(line.as_ref())).collect();
    let tails: Vec<Tail> = lines.iter().map(|line| tail(line)).collect();
    // Data cards that follow the program use all 80 columns, and say nothing about it.
    let program =
        lines.iter().rposition(|line| line.contains("END.")).map_or(lines.len(), |end| end + 1);
    let numbered = is_numbered(&lines[..program], &tails[..program]);
    let free = !numbered
        && lines[..program].iter().zip(&tails).any(|(line, tail)| {
            !matches!(tail, Tail::Blank | Tail::ClearNumber)
                && !split(line, TEXT_COLUMNS).0.contains('%')
        });
    let records = lines.iter().zip(tails).zip(1..).map(|((line, tail), number)| {
        let is_card = match tail {
            Tail::Blank => !free,
            Tail::ClearNumber => true,
            Tail::CloseNumber | Tail::Label | Tail::Punctuated => numbered,
            Tail::Long => false,
        };
        let (text, sequence) = if is_card { card(line) } else { free_line(line) };
        SourceRecord { line: number, text, sequence, doubt: doubt(line, number, tail, is_card) }
    });
    records.collect()
}

/// A line's first so many columns, and the rest.
fn split(line: &str, columns: usize) -> (&str, &str) {
    if line.is_ascii() {
        return line.split_at(columns.min(line.len()));
    }
    line.split_at(line.char_indices().nth(columns).map_or(line.len(), |(index, _)| index))
}

/// A line's text, sequence field and patch mark.
fn fields(line: &str) -> (&str, &str, &str) {
    let (text, rest) = split(line.trim_end_matches(' '), TEXT_COLUMNS);
    let (sequence, mark) = split(rest, SEQUENCE_COLUMNS);
    (text, sequence, mark)
}

fn is_eight_digits(field: &str) -> bool {
    field.len() == SEQUENCE_COLUMNS && field.bytes().all(|byte| byte.is_ascii_digit())
}

fn tail(line: &str) -> Tail {
    let (text, sequence, mark) = fields(line);
    let is_plain =
        |field: &str| field.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b' ');
    let is_number = is_plain(sequence)
        && sequence.len() >= SEQUENCE_COLUMNS - 1
        && sequence.ends_with(|last: char| last.is_ascii_digit())
        && (is_eight_digits(sequence)
            || (is_plain(mark) && mark.len() <= MARKED_COLUMNS - CARD_COLUMNS));
    // A number cannot begin a statement, and nobody leaves three blanks within an expression.
    let gap = text.len() - text.trim_end().len() + sequence.len() - sequence.trim_start().len();
    let is_clear = (gap >= 3 || text.trim_end().ends_with(';')) && !mark.contains([';', ',']);
    let is_mostly_digits =
        sequence.ends_with("00") || sequence.trim_start().bytes().all(|byte| byte.is_ascii_digit());
    match () {
        () if sequence.is_empty() => Tail::Blank,
        () if is_number && is_clear && (gap >= 3 || is_mostly_digits) => Tail::ClearNumber,
        () if is_number => Tail::CloseNumber,
        () if !mark.is_empty() => Tail::Long,
        () if is_plain(sequence) => Tail::Label,
        () => Tail::Punctuated,
    }
}

fn is_numbered(lines: &[String], tails: &[Tail]) -> bool {
    let count = |wanted: &[Tail]| tails.iter().filter(|tail| wanted.contains(tail)).count();
    let long = tails.len() - count(&[Tail::Blank]);
    let numbers = count(&[Tail::ClearNumber, Tail::CloseNumber]);
    // A field may be anything, such as a deck's name, if it is on most cards.
    let labelled = count(&[Tail::ClearNumber, Tail::CloseNumber, Tail::Label]);
    let cards = lines.iter().filter(|line| !line.trim().is_empty()).count();
    (numbers * 2 > long && (numbers >= 3 || numbers == cards || count(&[Tail::ClearNumber]) > 0))
        || (labelled * 4 > cards * 3 && labelled >= 2)
}

fn card(line: &str) -> (String, String) {
    let (text, sequence, _) = fields(line);
    (format!("{text:TEXT_COLUMNS$}"), format!("{sequence:SEQUENCE_COLUMNS$}"))
}

fn free_line(line: &str) -> (String, String) {
    let text = format!("{:width$} ", line.trim_end_matches(' '), width = TEXT_COLUMNS - 1);
    (text, " ".repeat(SEQUENCE_COLUMNS))
}

fn doubt(line: &str, number: usize, tail: Tail, is_card: bool) -> Option<TextError> {
    let (text, sequence, mark) = fields(line);
    let is_comment = text.contains('%') && !text.contains('"');
    let (column, cause) = match tail {
        _ if is_comment => return None,
        Tail::Label | Tail::Punctuated
            if is_card
                && (tail == Tail::Punctuated
                    || sequence.len() < SEQUENCE_COLUMNS && !text.ends_with(' ')) =>
        {
            (
                TEXT_COLUMNS + 1,
                format!(
                    "{sequence:?} is taken as a sequence field, as on the other cards; if it is program, move it to the next line"
                ),
            )
        }
        _ if is_card && mark.chars().count() > MARKED_COLUMNS - CARD_COLUMNS => {
            (CARD_COLUMNS + 1, "the text after this card's sequence field is not read".into())
        }
        Tail::CloseNumber if !is_card && is_eight_digits(sequence) => (
            TEXT_COLUMNS + 1,
            format!(
                "{sequence} is taken as program, as the other lines are not numbered; if it is a sequence field, remove it"
            ),
        ),
        _ => return None,
    };
    Some(TextError::new(number, column, cause))
}
