//! Single-precision complex numbers. The four operations use the machine's arithmetic, and the
//! functions are the host's, rounded.

use std::ops::{Add, Mul, Sub};

use b5500_cpu::Word;

use super::{MathematicalFault, Number};

type Outcome = Result<Complex, MathematicalFault>;

/// Whole powers below this are done by multiplying, which keeps them exact where it can.
const MOST_MULTIPLIED_POWER: i64 = 1024;

#[derive(Clone, Copy, Debug)]
pub(super) struct Complex {
    real: Number,
    imaginary: Number,
}

impl Complex {
    const ONE: Complex = Complex { real: Number::integer(1), imaginary: Number::ZERO };

    pub(super) fn new(real: Word, imaginary: Word) -> Complex {
        Complex { real: real.into(), imaginary: imaginary.into() }
    }

    /// The two parts in the order pushed.
    pub(super) fn words(self) -> Result<[Word; 2], MathematicalFault> {
        let parts = self.imaginary.checked().zip(self.real.checked());
        let (imaginary, real) = parts.ok_or(MathematicalFault::ExponentOverflow)?;
        Ok([imaginary.into(), real.into()])
    }

    fn from_host(real: f64, imaginary: f64) -> Outcome {
        let parts = Word::from_f64(real).zip(Word::from_f64(imaginary));
        let (real, imaginary) = parts.ok_or(MathematicalFault::ExponentOverflow)?;
        Ok(Complex::new(real, imaginary))
    }

    fn parts(self) -> (f64, f64) {
        (self.real.to_f64(), self.imaginary.to_f64())
    }

    fn is_zero(self) -> bool {
        self.real.is_zero() && self.imaginary.is_zero()
    }

    pub(super) fn modulus(self) -> f64 {
        let (x, y) = self.parts();
        libm::hypot(x, y)
    }

    pub(super) fn divided_by(self, divisor: Complex) -> Outcome {
        if divisor.is_zero() {
            return Err(MathematicalFault::DivideByZero);
        }
        // The host's range holds the square of any modulus, which the machine's does not.
        let ((a, b), (c, d)) = (self.parts(), divisor.parts());
        let norm = c * c + d * d;
        Complex::from_host((a * c + b * d) / norm, (b * c - a * d) / norm)
    }

    pub(super) fn square_root(self) -> Outcome {
        let (x, y) = self.parts();
        let larger = ((self.modulus() + x.abs()) / 2.0).sqrt();
        match x {
            _ if self.is_zero() => Ok(self),
            0.0.. => Complex::from_host(larger, y / (2.0 * larger)),
            _ => Complex::from_host(y.abs() / (2.0 * larger), larger.copysign(y)),
        }
    }

    pub(super) fn exponential(self) -> Outcome {
        let (x, y) = self.parts();
        Complex::polar(x, y)
    }

    fn polar(logarithm_of_modulus: f64, angle: f64) -> Outcome {
        let modulus = libm::exp(logarithm_of_modulus);
        Complex::from_host(modulus * libm::cos(angle), modulus * libm::sin(angle))
    }

    pub(super) fn logarithm(self) -> Outcome {
        if self.is_zero() {
            return Err(MathematicalFault::ZeroLogarithm);
        }
        let (x, y) = self.parts();
        Complex::from_host(libm::log(self.modulus()), libm::atan2(y, x))
    }

    pub(super) fn sine(self) -> Outcome {
        let (x, y) = self.parts();
        Complex::from_host(libm::sin(x) * libm::cosh(y), libm::cos(x) * libm::sinh(y))
    }

    pub(super) fn cosine(self) -> Outcome {
        let (x, y) = self.parts();
        Complex::from_host(libm::cos(x) * libm::cosh(y), -libm::sin(x) * libm::sinh(y))
    }

    pub(super) fn power(self, exponent: Complex) -> Outcome {
        let ((x, y), (p, q)) = (self.parts(), exponent.parts());
        if exponent.is_zero() {
            return Ok(Complex::ONE);
        }
        if self.is_zero() {
            return Ok(self);
        }
        if q != 0.0 || p.fract() != 0.0 || p.abs() >= MOST_MULTIPLIED_POWER as f64 {
            let (size, angle) = (libm::log(self.modulus()), libm::atan2(y, x));
            return Complex::polar(p * size - q * angle, q * size + p * angle);
        }
        let times = p.abs() as u32;
        let product = (0..times.ilog2()).rfold(self, |product, bit| match times >> bit & 1 {
            1 => product * product * self,
            _ => product * product,
        });
        product.words()?;
        if p < 0.0 { Complex::ONE.divided_by(product) } else { Ok(product) }
    }
}

impl Add for Complex {
    type Output = Complex;

    fn add(self, other: Complex) -> Complex {
        Complex { real: self.real + other.real, imaginary: self.imaginary + other.imaginary }
    }
}

impl Sub for Complex {
    type Output = Complex;

    fn sub(self, other: Complex) -> Complex {
        Complex { real: self.real - other.real, imaginary: self.imaginary - other.imaginary }
    }
}

impl Mul for Complex {
    type Output = Complex;

    fn mul(self, other: Complex) -> Complex {
        Complex {
            real: self.real * other.real - self.imaginary * other.imaginary,
            imaginary: self.real * other.imaginary + self.imaginary * other.real,
        }
    }
}
