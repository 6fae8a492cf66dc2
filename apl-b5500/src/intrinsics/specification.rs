//! The left argument of `∆FMT`: format specifications, and one value written by one of them.

use std::iter::Peekable;
use std::str::Chars;

use crate::fault::Fault;
use crate::printing::{self, SIGNIFICANT};
use crate::scanner::canonical;
use crate::value::{MOST_ELEMENTS, word};

/// The widest field.
const WIDEST: usize = 1 << 12;

/// Beyond this many significant places, a digit is written as an underscore or a blank.
const MOST_PLACES: usize = 16;

/// In E format, the exponent and its sign have this many columns, flush left.
const EXPONENT_WIDTH: usize = 3;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Form {
    /// `Aw`.
    Characters,
    /// `Ew.s`, with its significant digits.
    Exponent(usize),
    /// `Fw.d`, with its decimal places; `Iw` has none.
    Fixed(Option<usize>),
    /// `Xw` and `⍞text⍞`, which take no value.
    Insertion(String),
}

/// The qualifiers and affixtures of an F or I format.
#[derive(Clone, Debug, Default, PartialEq)]
struct Qualifiers {
    blank_if_zero: bool,
    commas: bool,
    left_justified: bool,
    zero_filled: bool,
    negative_prefix: Option<String>,
    negative_suffix: String,
    positive_prefix: String,
    positive_suffix: String,
    background: String,
}

#[derive(Clone, Debug)]
pub(super) struct Specification {
    pub repetitions: usize,
    pub width: usize,
    pub form: Form,
    qualifiers: Qualifiers,
}

struct Parser<'a>(Peekable<Chars<'a>>);

/// `statement = specification {, specification}`
pub(super) fn parse(statement: &str) -> Result<Vec<Specification>, Fault> {
    let mut parser = Parser(statement.chars().peekable());
    if parser.peek().is_none() {
        return Err(Fault::Domain);
    }
    let mut specifications = vec![parser.specification()?];
    while parser.accept(',') {
        specifications.push(parser.specification()?);
    }
    if parser.peek().is_some() { Err(Fault::FormatSyntax) } else { Ok(specifications) }
}

impl Parser<'_> {
    fn peek(&mut self) -> Option<char> {
        while self.0.next_if_eq(&' ').is_some() {}
        self.0.peek().map(|&next| canonical(next).to_ascii_uppercase())
    }

    fn accept(&mut self, wanted: char) -> bool {
        self.peek() == Some(wanted) && self.0.next().is_some()
    }

    fn number(&mut self) -> Option<usize> {
        self.peek().filter(char::is_ascii_digit)?;
        let digits = std::iter::from_fn(|| self.0.next_if(char::is_ascii_digit)?.to_digit(10));
        Some(digits.fold(0_usize, |number, digit| {
            number.saturating_mul(10).saturating_add(digit as usize)
        }))
    }

    fn places(&mut self) -> Result<usize, Fault> {
        self.accept('.').then(|| self.number()).flatten().ok_or(Fault::FormatSyntax)
    }

    /// Text between quote-quads, or between quads.
    fn text(&mut self) -> Result<String, Fault> {
        let delimiter =
            ['⍞', '⎕'].into_iter().find(|&quad| self.accept(quad)).ok_or(Fault::FormatSyntax)?;
        let text =
            std::iter::from_fn(|| self.0.next_if(|&next| canonical(next) != delimiter)).collect();
        self.0.next().map(|_| text).ok_or(Fault::FormatSyntax)
    }

    /// `specification = [r] (Aw | Ew.s | {q} Fw.d | {q} Iw | Xw | ⍞text⍞)`
    fn specification(&mut self) -> Result<Specification, Fault> {
        let repetitions = self.number().unwrap_or(1);
        let qualifiers = self.qualifiers()?;
        let code = self.peek().ok_or(Fault::FormatSyntax)?;
        let (width, form) = if "AEFIX".contains(code) && self.accept(code) {
            let width = self.number().ok_or(Fault::FormatSyntax)?;
            let form = match code {
                'A' => Form::Characters,
                'E' => Form::Exponent(self.places()?),
                'F' => Form::Fixed(Some(self.places()?)),
                'I' => Form::Fixed(None),
                _ => Form::Insertion(" ".repeat(width.min(WIDEST))),
            };
            (width, form)
        } else {
            let text = self.text()?;
            (text.chars().count(), Form::Insertion(text))
        };
        if qualifiers != Qualifiers::default() && !matches!(form, Form::Fixed(_)) {
            return Err(Fault::FormatSyntax);
        }
        let consistent = match form {
            Form::Exponent(significant) => (1..width.saturating_sub(5)).contains(&significant),
            Form::Fixed(Some(places)) => places < width,
            _ => width > 0,
        };
        if !consistent || width > WIDEST || repetitions == 0 {
            return Err(Fault::Domain);
        }
        if matches!(form, Form::Insertion(_)) && repetitions.saturating_mul(width) > MOST_ELEMENTS {
            return Err(Fault::Flykite);
        }
        Ok(Specification { repetitions, width, form, qualifiers })
    }

    fn qualifiers(&mut self) -> Result<Qualifiers, Fault> {
        let mut qualifiers = Qualifiers::default();
        while let Some(code) = "BCLZMNPQR".chars().find(|&code| self.accept(code)) {
            match code {
                'B' => qualifiers.blank_if_zero = true,
                'C' => qualifiers.commas = true,
                'L' => qualifiers.left_justified = true,
                'Z' => qualifiers.zero_filled = true,
                'M' => qualifiers.negative_prefix = Some(self.text()?),
                'N' => qualifiers.negative_suffix = self.text()?,
                'P' => qualifiers.positive_prefix = self.text()?,
                'Q' => qualifiers.positive_suffix = self.text()?,
                _ => qualifiers.background = self.text()?,
            }
        }
        Ok(qualifiers)
    }
}

impl Specification {
    /// A number in its field; `None` if this specification is not for numbers.
    pub(super) fn number(&self, number: f64) -> Option<String> {
        let text = match self.form {
            Form::Exponent(significant) => exponent_form(number, significant),
            Form::Fixed(places) => self.fixed_form(number, places),
            Form::Characters | Form::Insertion(_) => return None,
        };
        Some(self.in_field(&text))
    }

    /// Text justified over the background, or asterisks if it does not fit.
    pub(super) fn in_field(&self, text: &str) -> String {
        let length = text.chars().count();
        let Some(spare) = self.width.checked_sub(length) else { return "*".repeat(self.width) };
        let background = self.qualifiers.background.chars().cycle().chain(std::iter::repeat(' '));
        if self.qualifiers.left_justified {
            text.chars().chain(background.skip(length).take(spare)).collect()
        } else {
            background.take(spare).chain(text.chars()).collect()
        }
    }

    fn fixed_form(&self, number: f64, places: Option<usize>) -> String {
        let qualifiers = &self.qualifiers;
        let (whole, fraction) = digits(number.abs(), places.unwrap_or(0));
        let zero = whole.chars().chain(fraction.chars()).all(|digit| digit == '0');
        if zero && qualifiers.blank_if_zero {
            return String::new();
        }
        let (prefix, suffix) = if number < 0.0 && !zero {
            (qualifiers.negative_prefix.as_deref().unwrap_or("¯"), &qualifiers.negative_suffix)
        } else {
            (qualifiers.positive_prefix.as_str(), &qualifiers.positive_suffix)
        };
        let ending = format!("{}{fraction}{suffix}", if places.is_some() { "." } else { "" });
        let room = self.width.saturating_sub(prefix.chars().count() + ending.chars().count());
        let filled = if qualifiers.zero_filled { room } else { 0 };
        // A fraction's leading zero gives way if it alone would not fit.
        let whole = if room == 0 && whole == "0" && !fraction.is_empty() { "" } else { &whole };
        let (mut digits, mut reversed) = (whole.chars().rev().peekable(), Vec::new());
        while digits.peek().is_some() || reversed.len() < filled {
            let comma = qualifiers.commas && reversed.len() % 4 == 3;
            let ends_field = digits.peek().is_none() && reversed.len() + 1 == filled;
            reversed.push(if comma && !ends_field { ',' } else { digits.next().unwrap_or('0') });
        }
        format!("{prefix}{}{ending}", reversed.iter().rev().collect::<String>())
    }
}

fn exponent_form(number: f64, significant: usize) -> String {
    let (mut mantissa, exponent) = printing::scientific(number.abs(), significant.min(SIGNIFICANT));
    if significant == 1 {
        mantissa.push('.');
    }
    mantissa.extend(
        (SIGNIFICANT..significant).map(|place| if place < MOST_PLACES { '0' } else { ' ' }),
    );
    let width = mantissa.len() + 1 + EXPONENT_WIDTH;
    let sign = if number < 0.0 { "¯" } else { "" };
    format!("{sign}{:<width$}", printing::with_exponent(mantissa, exponent))
}

/// The digits before the point and after it. Those that a word does not determine are zeros.
fn digits(magnitude: f64, places: usize) -> (String, String) {
    let (mantissa, exponent) = printing::scientific(magnitude, SIGNIFICANT);
    let known_places = SIGNIFICANT as i32 - 1 - exponent;
    let text = match usize::try_from(known_places) {
        Ok(known_places) => printing::fixed(magnitude, places.min(known_places)),
        Err(_) if word::as_integer(magnitude).is_some() => printing::fixed(magnitude, 0),
        Err(_) => mantissa.replace('.', "") + &"0".repeat(known_places.unsigned_abs() as usize),
    };
    let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
    let mut shown = 0;
    let mut limited = |digits: &str, excess| -> String {
        let limit = |digit| {
            shown += usize::from(shown > 0 || digit != '0');
            if shown > MOST_PLACES { excess } else { digit }
        };
        digits.chars().map(limit).collect()
    };
    (limited(whole, '_'), limited(&format!("{fraction:0<places$}"), ' '))
}
