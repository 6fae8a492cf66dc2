//! Tells the sequence fields of card images from the long lines of free-form source.

use super::{CARD_COLUMNS, TextError, fold};

/// The columns of a card that hold program.
pub const TEXT_COLUMNS: usize = 72;
/// Card images from later Burroughs machines have a patch mark in the columns from 81 to this.
const MARKED_COLUMNS: usize = 90;
const SEQUENCE_COLUMNS: usize = CARD_COLUMNS - TEXT_COLUMNS;
/// Characters that keypunchers did not put in sequence fields, as they did `/` and `-`.
const PROGRAM_PUNCTUATION: [char; 12] =
    [';', ',', '.', '(', ')', '[', ']', '"', '~', '=', '+', '|'];
/// The numbered lines that are too many to be chance.
const SEVERAL: usize = 3;
const RUNS_ON: &str = "column 72 runs on into column 1 of the next line, as on cards; \
                       if these are two words, start that line with a blank";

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

const NUMBERS: &[Tail] = &[Tail::ClearNumber, Tail::CloseNumber];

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
    let rare = count(&tails, NUMBERS) < SEVERAL;
    let joints = if free || numbered { Vec::new() } else { rare_joints(&lines[..program]) };
    let records = lines.iter().zip(tails).zip(1..).map(|((line, tail), number)| {
        let is_card = match tail {
            Tail::Blank => !free,
            Tail::ClearNumber => true,
            Tail::CloseNumber | Tail::Label | Tail::Punctuated => numbered,
            Tail::Long => false,
        };
        let (text, sequence) = if is_card { card(line) } else { free_line(line) };
        let doubt = doubt(line, tail, is_card, rare)
            .or_else(|| joints.contains(&number).then(|| (TEXT_COLUMNS, RUNS_ON.to_owned())))
            .map(|(column, cause)| TextError::new(number, column, cause));
        SourceRecord { line: number, text, sequence, doubt }
    });
    records.collect()
}

/// A control card without its sequence field. A long line that has none is given whole.
///
/// Each card is judged alone, since a deck's control cards seldom come from where its programs did.
pub fn control_card(card: &str) -> &str {
    let (text, sequence, mark) = fields(card);
    let is_image = mark.chars().count() <= MARKED_COLUMNS - CARD_COLUMNS;
    let awaits_more = text.trim_end().ends_with([',', '=', '/']);
    let stands_apart = text.ends_with("  ") && !awaits_more && !sequence.contains([';', '=']);
    let is_field = is_eight_digits(sequence) || (stands_apart && !mark.contains([';', '=']));
    if is_image && is_field { text } else { card }
}

/// The numbers of the lines that end in a word at column 72 and are followed by one in column 1,
/// if they are so few that an editor, and not a keypunch, may have made them.
fn rare_joints(lines: &[String]) -> Vec<usize> {
    let is_joint = |pair: &[String]| {
        let last = pair[0].chars().nth(TEXT_COLUMNS - 1).filter(|_| !pair[0].contains('%'));
        let in_string = pair[0].matches('"').count() % 2 == 1;
        let ends = [last, pair[1].chars().next()];
        !in_string && ends.iter().all(|end| end.is_some_and(|end| end.is_ascii_alphanumeric()))
    };
    let pairs = (1..).zip(lines.windows(2));
    let joints: Vec<usize> = pairs.filter(|(_, pair)| is_joint(pair)).map(|(at, _)| at).collect();
    if joints.len() < SEVERAL { joints } else { Vec::new() }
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

fn is_plain(field: &str) -> bool {
    field.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b' ')
}

fn tail(line: &str) -> Tail {
    let (text, sequence, mark) = fields(line);
    let could_be_mark = mark.len() <= MARKED_COLUMNS - CARD_COLUMNS && !mark.contains([';', ',']);
    let is_number = is_plain(sequence)
        && sequence.len() >= SEQUENCE_COLUMNS - 1
        && sequence.ends_with(|last: char| last.is_ascii_digit())
        && (is_eight_digits(sequence) || (could_be_mark && is_plain(mark)));
    // Programs seldom have three blanks before a number, and no statement starts with one.
    let gap = text.len() - text.trim_end().len() + sequence.len() - sequence.trim_start().len();
    let is_clear = gap >= 3 || (text.trim_end().ends_with(';') && is_eight_digits(sequence));
    if sequence.is_empty() {
        Tail::Blank
    } else if is_number && is_clear && could_be_mark {
        Tail::ClearNumber
    } else if is_number {
        Tail::CloseNumber
    } else if !mark.is_empty() {
        Tail::Long
    } else if is_plain(sequence) {
        Tail::Label
    } else {
        Tail::Punctuated
    }
}

fn count(tails: &[Tail], wanted: &[Tail]) -> usize {
    tails.iter().filter(|tail| wanted.contains(tail)).count()
}

fn is_numbered(lines: &[String], tails: &[Tail]) -> bool {
    let cards = lines.iter().filter(|line| !line.trim().is_empty()).count();
    let long = tails.len() - count(tails, &[Tail::Blank]);
    let numbers = count(tails, NUMBERS);
    let beyond_chance =
        numbers >= SEVERAL || numbers == cards || tails.contains(&Tail::ClearNumber);
    // A field may be anything, such as a deck's name, if it is on most cards.
    let labelled = numbers + count(tails, &[Tail::Label]);
    (numbers * 2 > long && beyond_chance) || (labelled * 4 > cards * 3 && labelled >= 2)
}

fn card(line: &str) -> (String, String) {
    let (text, sequence, _) = fields(line);
    (format!("{text:TEXT_COLUMNS$}"), format!("{sequence:SEQUENCE_COLUMNS$}"))
}

fn free_line(line: &str) -> (String, String) {
    let text = format!("{:width$} ", line.trim_end_matches(' '), width = TEXT_COLUMNS - 1);
    (text, " ".repeat(SEQUENCE_COLUMNS))
}

/// Why a line's end might be meant the other way. `rare` says that few lines have numbers.
fn doubt(line: &str, tail: Tail, is_card: bool, rare: bool) -> Option<(usize, String)> {
    let (text, sequence, mark) = fields(line);
    if text.contains('%') && !text.contains('"') {
        return None;
    }
    if !is_card {
        let cause = "is taken as program, as other lines are not numbered; if it is a sequence field, remove it";
        return (tail == Tail::CloseNumber && is_eight_digits(sequence))
            .then(|| (TEXT_COLUMNS + 1, format!("{sequence} {cause}")));
    }
    if mark.chars().count() > MARKED_COLUMNS - CARD_COLUMNS {
        return Some((
            CARD_COLUMNS + 1,
            "the text after this card's sequence field is not read".into(),
        ));
    }
    let overruns = sequence.len() < SEQUENCE_COLUMNS && !text.ends_with(' ');
    let could_be_program = match tail {
        Tail::Punctuated => overruns || sequence.contains(PROGRAM_PUNCTUATION),
        Tail::Label => overruns,
        Tail::ClearNumber | Tail::CloseNumber => rare && !is_eight_digits(sequence),
        Tail::Blank | Tail::Long => false,
    };
    let cause = "is taken as a sequence field; if it is program, move it to the next line";
    could_be_program.then(|| (TEXT_COLUMNS + 1, format!("{sequence:?} {cause}")))
}
