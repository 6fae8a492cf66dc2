//! Numbers, converted by the same steps as in Burroughs' compiler so that they get the same bits.

use b5500_cpu::arithmetic::{add, divide, double_add, double_divide, double_multiply, multiply};
use b5500_cpu::{Double, Word};
use b5500_mcp::mathematics;

use super::Scanner;
use crate::problem::Problem;

const MOST_DIGITS: usize = 63;
/// Digits are converted this many at a time.
const GROUP: usize = 8;
/// The greatest power of ten that a single word holds exactly.
const EXACT_POWER: usize = 12;
/// The greatest power of ten that a word can hold.
const GREATEST_POWER: usize = 68;
/// 1.0, which normalises what it multiplies.
const ONE: Word = Word::new(0o1141_0000_0000_0000);

/// A number as it was written.
#[derive(Clone)]
pub struct Digits {
    values: [u8; MOST_DIGITS],
    count: usize,
    /// How many digits stand before the point, if there is one.
    point: Option<usize>,
    exponent: Option<i32>,
}

impl Default for Digits {
    fn default() -> Digits {
        Digits { values: [0; MOST_DIGITS], count: 0, point: None, exponent: None }
    }
}

impl Digits {
    /// A number that a program has read, by the values of its digits. Decimal places beyond any use
    /// are dropped; a whole part that long has no value.
    pub fn of(whole: &[u8], fraction: &[u8], exponent: i32) -> Option<Digits> {
        let mut digits =
            Digits { point: Some(whole.len()), exponent: Some(exponent), ..Digits::default() };
        for (value, &digit) in digits.values.iter_mut().zip(whole.iter().chain(fraction)) {
            (*value, digits.count) = (digit, digits.count + 1);
        }
        (whole.len() <= MOST_DIGITS).then_some(digits)
    }

    /// The value of each digit, without regard to point or exponent.
    pub fn values(&self) -> &[u8] {
        &self.values[..self.count]
    }

    fn whole_and_fraction(&self) -> (&[u8], &[u8]) {
        match self.count {
            0 => (&[1], &[]),
            count => self.values().split_at(self.point.unwrap_or(count)),
        }
    }

    /// The value in one word, unless it is out of range.
    fn single(&self) -> Option<Word> {
        let convert = |digits| {
            groups(digits).try_fold(Word::ZERO, |value, group| {
                add(multiply(value, exact_power(GROUP)).ok()?, group).ok()
            })
        };
        let (whole, fraction) = self.whole_and_fraction();
        let mut value = convert(whole)?;
        if self.point.is_none() && self.exponent.is_none() {
            return Some(value);
        }
        value = multiply(value, ONE).ok()?;
        if !fraction.is_empty() {
            let shifted = multiply(value, power_of_ten(fraction.len())?).ok()?;
            value = add(convert(fraction)?, shifted).ok()?;
        }
        let scale = self.exponent.unwrap_or(0) - fraction.len() as i32;
        let places = scale.unsigned_abs() as usize;
        let step = if scale < 0 { divide } else { multiply };
        // Only a number with many digits needs a power beyond the table.
        if places > GREATEST_POWER {
            value = step(value, power_of_ten(places - GREATEST_POWER)?).ok()?;
        }
        step(value, power_of_ten(places.min(GREATEST_POWER))?).ok()
    }

    /// The value in two words, unless it is out of range.
    pub fn double(&self) -> Option<Double> {
        let convert = |digits| {
            groups(digits).try_fold(Double::from(Word::ZERO), |value, group| {
                let shifted = double_multiply(value, exact_power(GROUP).into()).ok()?;
                double_add(shifted, group.into()).ok()
            })
        };
        let (whole, fraction) = self.whole_and_fraction();
        let fraction = scale_double(convert(fraction)?, -(fraction.len() as i32))?;
        scale_double(double_add(fraction, convert(whole)?).ok()?, self.exponent.unwrap_or(0))
    }
}

/// The values of the digits in groups, of which the first may be short.
fn groups(digits: &[u8]) -> impl Iterator<Item = Word> {
    let value = |group: &[u8]| group.iter().fold(0, |value, &digit| 10 * value + u64::from(digit));
    digits.rchunks(GROUP).rev().map(move |group| Word::new(value(group)))
}

fn power_of_ten(places: usize) -> Option<Word> {
    mathematics::power_of_ten(places as u32)
}

/// A small power of ten, in integer form while that is possible.
fn exact_power(places: usize) -> Word {
    Word::from_integer(10i64.pow(places as u32)).or(power_of_ten(places)).unwrap_or(ONE)
}

/// Multiplies by a power of ten, in steps that are exact.
fn scale_double(mut value: Double, power: i32) -> Option<Double> {
    let step = if power < 0 { double_divide } else { double_multiply };
    let places = power.unsigned_abs() as usize;
    let rest = Some(places % EXACT_POWER).filter(|&rest| rest > 0);
    for places in rest.into_iter().chain(std::iter::repeat_n(EXACT_POWER, places / EXACT_POWER)) {
        value = step(value, exact_power(places).into()).ok()?;
    }
    Some(value)
}

impl Scanner<'_> {
    /// Whether a number starts with the next character, which is `first`.
    pub fn at_number(&mut self, first: u8) -> bool {
        match first {
            b'0'..=b'9' => true,
            b'.' => self.digit_ahead(1),
            b'@' => self.exponent_ahead().is_some(),
            _ => false,
        }
    }

    /// `number = [digits] ["." [digits]] ["@" [sign] digits]`
    pub fn number(&mut self) -> Word {
        self.here.digits = Digits::default();
        let mut fits = self.take_digits();
        let point = if self.has_dot_operator { 0 } else { self.past_blanks(0) };
        if self.ahead(point) == Some(b'.') && self.ahead(point + 1) != Some(b'[') {
            self.take_several(point + 1);
            self.here.digits.point = Some(self.here.digits.count);
            fits &= self.take_digits();
        }
        if let Some((distance, sign)) = self.exponent_ahead() {
            self.take_several(distance);
            let mut exponent = 0;
            while let Some(digit) = self.ahead(0).filter(u8::is_ascii_digit) {
                exponent = (10 * exponent + i32::from(digit - b'0')).min(999);
                self.take();
            }
            self.here.digits.exponent = Some(sign * exponent);
        }
        if !fits {
            let message = format!("a number may have at most {MOST_DIGITS} digits");
            self.report(Problem::new(self.here.span, 141, message));
        }
        self.here.digits.single().unwrap_or_else(|| {
            let problem = Problem::new(self.here.span, 269, "this number is out of range");
            self.report(problem.help("numbers run from about 8.76@-47 to 4.31@68"));
            Word::ZERO
        })
    }

    /// Takes a run of digits, and says whether there was room for them.
    fn take_digits(&mut self) -> bool {
        let mut fits = true;
        while let Some(digit) = self.ahead(0).filter(u8::is_ascii_digit) {
            self.take();
            let digits = &mut self.here.digits;
            match digits.values.get_mut(digits.count) {
                Some(value) => (*value, digits.count) = (digit - b'0', digits.count + 1),
                None => fits = false,
            }
        }
        fits
    }

    /// If an exponent comes next, the distance to its digits and its sign.
    fn exponent_ahead(&mut self) -> Option<(usize, i32)> {
        let at = self.past_blanks(0);
        if self.ahead(at) != Some(b'@') {
            return None;
        }
        let after = self.past_blanks(at + 1);
        let (digits, sign) = match self.ahead(after)? {
            b'-' => (self.past_blanks(after + 1), -1),
            b'+' => (self.past_blanks(after + 1), 1),
            _ => (after, 1),
        };
        self.digit_ahead(digits).then_some((digits, sign))
    }
}
