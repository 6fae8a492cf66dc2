//! SQRT, LN, EXP, SIN, COS, ARCTAN and the power operator, bit for bit.
//!
//! The host's functions agree with Burroughs' to about ten digits, but period listings match to the
//! last digit only with Burroughs' own approximations, worked in the machine's arithmetic. The
//! constants are theirs, as octal words.

use b5500_cpu::{Word, arithmetic};

use super::{MathematicalFault, Number, ten};

type Outcome = Result<Number, MathematicalFault>;

const PI: Number = Number::octal(0o1143110375524210);
const HALF_PI: Number = Number::octal(0o1141444176652104);
/// Below 10 to minus this, SIN(x) and ARCTAN(x) are x.
const NEGLIGIBLE_POWER: i64 = 6;

/// `(a·t + b)·t + c` and so on, for coefficients that start with the highest.
fn horner(t: Number, coefficients: &[u64]) -> Number {
    let terms = coefficients.iter().map(|&bits| Number::octal(bits));
    terms.reduce(|sum, term| sum * t + term).unwrap_or(Number::ZERO)
}

/// Four of Newton's steps, from a guess that halves the exponent.
pub(super) fn square_root(x: Number) -> Outcome {
    const GUESSES: [u64; 8] =
        [0o1235560, 0o1233250, 0o1222000, 0o1221150, 0o0155560, 0o0153250, 0o0152000, 0o0151150];
    if x.is_negative() {
        return Err(MathematicalFault::NegativeRoot);
    }
    if x.is_zero() {
        return Ok(Number::ZERO);
    }
    let word = arithmetic::normalise(x.into());
    let x = Number::from(word);
    let factor = GUESSES[(4 * word.field::<2, 1>() + word.field::<8, 2>()) as usize] << 27;
    let mut root = Number::octal(factor) * word.with_field::<3, 6>(word.field::<2, 6>()).into();
    for _ in 0..3 {
        root = (root + x / root) * Number::HALF;
    }
    Ok(root + (x / root - root) * Number::HALF)
}

/// Brings x near 1 by its exponent and one of four factors, then sums a series in (x-1)/(x+1).
pub(super) fn logarithm(x: Number) -> Outcome {
    const NEAR_ONE_BELOW: Number = Number::octal(0o1156165757475261);
    const NEAR_ONE_ABOVE: Number = Number::octal(0o1141221327436077);
    const LN_8_LESS_2: Number = Number::octal(0o1165053107716726);
    /// From this value up, add this to the result and multiply by this.
    const REDUCTIONS: [[u64; 3]; 4] = [
        [0o1145602266440557, 0o1142000000000000, 0o1151052252521677],
        [0o1143373034355542, 0o1141400000000000, 0o1151621741671113],
        [0o1142073716664320, 0o1141000000000000, 0o1152742653066132],
        [0o1141221327436100, 0o1154000000000000, 0o1154664262770676],
    ];
    const SERIES: [u64; 6] = [
        0o1151406657727033,
        0o1151615542107107,
        0o1152222224366610,
        0o1153146314625377,
        0o1155252525252530,
        0o1142000000000000,
    ];
    check_logarithm(x.into())?;
    let word = arithmetic::normalise(x.into());
    let (mut x, mut small_part, mut large_part) = (Number::from(word), Number::ZERO, Number::ZERO);
    if x <= NEAR_ONE_BELOW || x >= NEAR_ONE_ABOVE {
        let eights = Number::integer(i64::from(word.exponent()) + 12);
        (small_part, large_part) = (eights * LN_8_LESS_2, eights + eights);
        x = Word::from_parts(false, -12, word.mantissa()).into();
        let mut reductions = REDUCTIONS.iter().map(|row| row.map(Number::octal));
        if let Some([_, addend, factor]) = reductions.find(|row| x >= row[0]) {
            (large_part, x) = (large_part + addend, x * factor);
        }
    }
    let excess = x - Number::ONE;
    let t = excess / (excess + Number::TWO);
    Ok(small_part + (large_part + t * horner(t * t, &SERIES)))
}

/// Refuses what has no logarithm.
pub(super) fn check_logarithm(x: Word) -> Result<(), MathematicalFault> {
    match x {
        _ if x.is_zero() => Err(MathematicalFault::ZeroLogarithm),
        _ if x.is_negative() => Err(MathematicalFault::NegativeLogarithm),
        _ => Ok(()),
    }
}

/// Splits x/ln 2 into a whole power of two and a fraction, which a rational function raises.
pub(super) fn exponential(x: Number) -> Outcome {
    const LOG2_E: Number = Number::octal(0o1141342521662454);
    const EVEN: [u64; 3] = [0o1135326737175655, 0o1102360633500106, 0o1075621717466364];
    const ODD: [u64; 2] = [0o1111554324131444, 0o1072002411247315];
    if x > Number::integer(158) {
        return Err(MathematicalFault::LargeExponential);
    }
    if x < Number::integer(-106) {
        return Ok(Number::ZERO);
    }
    let twos = x * LOG2_E;
    let whole = entier(twos)?;
    let fraction = -Number::integer(whole) + twos;
    let t = fraction * fraction;
    let even = horner(t, &EVEN);
    let odd = ((t + Number::octal(ODD[0])) * t + Number::octal(ODD[1])) * fraction;
    let raised = Word::from((odd + even) / (even - odd));
    let exponent = raised.exponent() + (whole / 3) as i32;
    let raised = Number::from(Word::from_parts(false, exponent, raised.mantissa()));
    Ok(match whole % 3 {
        0 => raised,
        left @ 1.. => raised * Number::integer(2 * left),
        left => raised / Number::integer(-2 * left),
    })
}

pub(super) fn sine(x: Number) -> Outcome {
    const SERIES: [u64; 7] = [
        0o1271245234431113,
        0o3253270005320624,
        0o1235616716201177,
        0o3216400637634150,
        0o1174210421041102,
        0o3151252525252524,
        0o1141000000000000,
    ];
    let (mut negative, mut x) = (x.is_negative(), x.abs());
    if x >= PI {
        negative ^= entier(x / PI)? % 2 == 1;
        x = x % PI;
    }
    if x >= HALF_PI {
        negative = !negative;
        x = x - PI;
    }
    let sine = if is_negligible(x) { x } else { x * horner(x * x, &SERIES) };
    Ok(sine.negated_if(negative))
}

pub(super) fn cosine(x: Number) -> Outcome {
    sine(x + HALF_PI)
}

pub(super) fn arctangent(x: Number) -> Number {
    const SERIES_SUFFICES: Number = Number::octal(0o1151210574175662);
    const SECOND_INTERVAL: Number = Number::octal(0o1154047010241407);
    /// A tangent inside each of the two intervals, and its angle.
    const PIVOTS: [[u64; 2]; 2] =
        [[0o1152462675773223, 0o1152406627566472], [0o1155637726073171, 0o1155015457355165]];
    const SERIES: [u64; 6] = [
        0o3165354424670553,
        0o1167063634367006,
        0o3151111104736450,
        0o1151463146300126,
        0o3152525252525235,
        0o1141000000000000,
    ];
    let (mut x, quadrant) = match x.abs() > Number::ONE {
        true => (-(Number::ONE / x), HALF_PI.negated_if(x.is_negative())),
        false => (x, Number::ZERO),
    };
    if is_negligible(x) {
        return x + quadrant;
    }
    let mut pivot_angle = Number::ZERO;
    if x.abs() > SERIES_SUFFICES {
        let pivot = PIVOTS[usize::from(x.abs() >= SECOND_INTERVAL)];
        let [tangent, angle] = pivot.map(|bits| Number::octal(bits).negated_if(x.is_negative()));
        (x, pivot_angle) = ((x - tangent) / (tangent * x + Number::ONE), angle);
    }
    quadrant + (pivot_angle + x * horner(x * x, &SERIES))
}

/// `base * exponent`. Only a small exponent in integer form is done by multiplying.
pub(super) fn power(base: Number, exponent: Number) -> Outcome {
    if exponent.is_zero() {
        return Ok(Number::integer(1));
    }
    if base.is_zero() {
        return Ok(base);
    }
    let mut times = Word::from(exponent).mantissa();
    if !exponent.is_in_integer_form() || times >= 1024 {
        return exponential(logarithm(base)? * exponent);
    }
    let (mut square, mut factors) = (base, Vec::new());
    while times > 1 {
        factors.extend((times % 2 == 1).then_some(square));
        square = square * square;
        times /= 2;
    }
    // The order of the products decides the last digit: the largest factors come first.
    let product = factors.into_iter().rfold(square, |product, factor| factor * product);
    Ok(if exponent.is_negative() { Number::integer(1) / product } else { product })
}

fn entier(x: Number) -> Result<i64, MathematicalFault> {
    (x - Number::HALF).rounded().ok_or(MathematicalFault::LargeAngle)
}

fn is_negligible(x: Number) -> bool {
    x.abs() < Number::ONE / ten(NEGLIGIBLE_POWER)
}
