//! Numbers of 106 bits, each the sum of two host numbers, in which the double-precision functions
//! are worked out before they are rounded to the machine's 78.

use std::ops::{Add, Div, Mul, Neg, Sub};

use b5500_cpu::{Double, Word};

/// Enough terms of a power series for any argument up to 1.
const SERIES_TERMS: u32 = 30;
const MANTISSA_BITS: i32 = 39;

/// `high + low`, where `low` is below the last bit of `high`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wide {
    high: f64,
    low: f64,
}

impl Wide {
    pub(super) const ONE: Wide = Wide { high: 1.0, low: 0.0 };
    pub(super) const LN_10: Wide =
        Wide { high: std::f64::consts::LN_10, low: -2.170_756_223_382_249_4e-16 };
    const LN_2: Wide = Wide { high: std::f64::consts::LN_2, low: 2.319_046_813_846_299_6e-17 };
    const HALF_PI: Wide =
        Wide { high: std::f64::consts::FRAC_PI_2, low: 6.123_233_995_736_766e-17 };

    /// The exact sum of two host numbers.
    fn sum(a: f64, b: f64) -> Wide {
        let high = a + b;
        let part_of_b = high - a;
        Wide { high, low: (a - (high - part_of_b)) + (b - part_of_b) }
    }

    /// The nearest host number.
    pub(super) fn approximately(self) -> f64 {
        self.high
    }

    /// The nearest double-precision number, or `None` if it is too large. Underflow gives zero.
    pub(super) fn to_double(self) -> Option<Double> {
        let negative = self.high < 0.0;
        let magnitude = if negative { -self } else { self };
        let mut exponent = Word::from_f64(magnitude.high)?.exponent();
        let digits = |exponent: i32| {
            let Wide { high, low } = magnitude.times_two_to(MANTISSA_BITS - 3 * exponent);
            high as i128 + low.round() as i128
        };
        // Rounding to one word may have carried into an exponent that two words do not reach.
        let least_normalised = 1 << (2 * MANTISSA_BITS - 3);
        exponent -= i32::from(digits(exponent - 1) < 8 * least_normalised);
        let mantissa = digits(exponent);
        if mantissa < least_normalised || exponent < -Word::MAX_EXPONENT {
            return Some(Double::default());
        }
        let high = Word::from_parts(negative, exponent, (mantissa >> MANTISSA_BITS) as u64);
        Some(Double { high, low: Word::from_parts(false, 0, mantissa as u64) })
    }

    fn times_two_to(self, power: i32) -> Wide {
        Wide { high: libm::scalbn(self.high, power), low: libm::scalbn(self.low, power) }
    }

    /// The whole part, toward zero.
    pub(super) fn truncated(self) -> Wide {
        let whole = self.high.trunc();
        match whole == self.high {
            true if whole > 0.0 => Wide::sum(whole, self.low.floor()),
            true => Wide::sum(whole, self.low.ceil()),
            false => whole.into(),
        }
    }

    pub(super) fn square_root(self) -> Wide {
        let guess = Wide::from(self.high.sqrt());
        if self.high == 0.0 { self } else { (guess + self / guess).times_two_to(-1) }
    }

    pub(super) fn exponential(self) -> Wide {
        let twos = (self.high / Wide::LN_2.high).round();
        let rest = self - Wide::LN_2 * twos.into();
        let series = (1..=SERIES_TERMS)
            .rfold(Wide::ONE, |sum, term| Wide::ONE + sum * rest / f64::from(term).into());
        series.times_two_to(twos as i32)
    }

    /// One of Newton's steps from the host's logarithm.
    pub(super) fn logarithm(self) -> Wide {
        let guess = Wide::from(libm::log(self.high));
        let error = self * (-guess).exponential() - Wide::ONE;
        guess + (error - (error * error).times_two_to(-1))
    }

    pub(super) fn sine_and_cosine(self) -> (Wide, Wide) {
        let quadrants = (self.high / Wide::HALF_PI.high).round();
        let angle = self - Wide::HALF_PI * quadrants.into();
        let series = |first: u32| {
            (0..SERIES_TERMS / 2).rfold(Wide::ONE, |sum, term| {
                let factor = f64::from(first + 2 * term);
                Wide::ONE - sum * angle * angle / (factor * (factor + 1.0)).into()
            })
        };
        let (sine, cosine) = (angle * series(2), series(1));
        match quadrants.rem_euclid(4.0) as u8 {
            0 => (sine, cosine),
            1 => (cosine, -sine),
            2 => (-sine, -cosine),
            _ => (-cosine, sine),
        }
    }

    /// The angle of the point (`x`, `self`): the host's, and the angle left after turning by it.
    pub(super) fn arctangent(self, x: Wide) -> Wide {
        if self.high == 0.0 && x.high == 0.0 {
            return 0.0.into();
        }
        let guess = Wide::from(libm::atan2(self.high + 0.0, x.high));
        let (sine, cosine) = guess.sine_and_cosine();
        guess + (self * cosine - x * sine) / (x * cosine + self * sine)
    }
}

impl From<f64> for Wide {
    fn from(high: f64) -> Wide {
        Wide { high, low: 0.0 }
    }
}

impl From<Double> for Wide {
    fn from(Double { high, low }: Double) -> Wide {
        let low = Word::from_parts(high.is_negative(), high.exponent(), low.mantissa());
        Wide::sum(high.to_f64(), libm::scalbn(low.to_f64(), -MANTISSA_BITS))
    }
}

impl Neg for Wide {
    type Output = Wide;

    fn neg(self) -> Wide {
        Wide { high: -self.high, low: -self.low }
    }
}

impl Add for Wide {
    type Output = Wide;

    fn add(self, other: Wide) -> Wide {
        let (highs, lows) = (Wide::sum(self.high, other.high), Wide::sum(self.low, other.low));
        let first = Wide::sum(highs.high, highs.low + lows.high);
        Wide::sum(first.high, first.low + lows.low)
    }
}

impl Sub for Wide {
    type Output = Wide;

    fn sub(self, other: Wide) -> Wide {
        self + -other
    }
}

impl Mul for Wide {
    type Output = Wide;

    fn mul(self, other: Wide) -> Wide {
        let product = self.high * other.high;
        let lost = self.high.mul_add(other.high, -product);
        Wide::sum(product, lost + (self.high * other.low + self.low * other.high))
    }
}

impl Div for Wide {
    type Output = Wide;

    fn div(self, other: Wide) -> Wide {
        let first = self.high / other.high;
        let remainder = self - other * first.into();
        Wide::sum(first, remainder.high / other.high)
    }
}
