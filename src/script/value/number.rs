//! The numbers of scripts: whole ones of any size, and floating-point ones.

use std::cmp::Ordering;
use std::fmt;

use num_bigint::BigInt;
use num_traits::{FromPrimitive, Signed, ToPrimitive, Zero};

use crate::error::{Error, Result};

/// The most bits that a product or a power of whole numbers may have, which is about 1.2 million digits. One operation
/// cannot be interrupted, so this bounds its time and memory. It is a round figure and not tuned.
const MAX_BITS: u64 = 1 << 22;

/// The bits to which [`ratio`] scales a quotient. Any value well above the 53 of an `f64` and below 128 would do.
const QUOTIENT_BITS: i64 = 80;

/// A number of a script.
#[derive(Clone, Debug)]
pub(crate) enum Number {
    Whole(BigInt),
    Real(f64),
    /// A positive number too large or too small for `f64`, stored as its natural logarithm.
    Extreme(f64),
}

/// A binary operator on numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    /// The remainder has the sign of the divisor, as in Python.
    Remainder,
    Power,
}

impl Number {
    /// The number that `digits` spells: a whole number if it has no point or exponent. `digits` must match the rule
    /// `number` of `grammar.pest`.
    pub(crate) fn parse(digits: &str) -> Self {
        digits.parse().map_or_else(|_| Self::Real(digits.parse().unwrap_or(f64::NAN)), Self::Whole)
    }

    /// `value` rounded to 12 significant digits, which hides the rounding errors of computing with logarithms.
    pub fn rounded(value: f64) -> Self {
        Self::Real(format!("{value:.11e}").parse().unwrap_or(value))
    }

    /// The number whose natural logarithm is `logarithm`.
    pub fn from_logarithm(logarithm: f64) -> Self {
        if logarithm.is_finite() && !logarithm.exp().is_normal() {
            Self::Extreme(logarithm)
        } else {
            Self::rounded(logarithm.exp())
        }
    }

    /// The number as an `f64`. It is an error if it is out of that range.
    pub(crate) fn real(&self) -> Result<f64> {
        match self {
            Self::Real(value) => Ok(*value),
            Self::Whole(whole) => whole
                .to_f64()
                .filter(|value| value.is_finite())
                .ok_or_else(|| Error::input("this number is too large for floating point")),
            Self::Extreme(_) => Err(Error::input(format!("{self} is beyond the range of floating point"))
                .hint("work with logarithms: `score(w, s, log=true)`")),
        }
    }

    /// The order of the two numbers, or `None` if one is NaN.
    pub(crate) fn compare(&self, other: &Self) -> Result<Option<Ordering>> {
        Ok(match (self, other) {
            (Self::Whole(a), Self::Whole(b)) => Some(a.cmp(b)),
            (Self::Extreme(a), Self::Extreme(b)) => a.partial_cmp(b),
            (Self::Extreme(a), b) => a.partial_cmp(&b.logarithm().unwrap_or(f64::NEG_INFINITY)),
            // Converting a large whole number to `f64` would lose digits. So the whole parts are compared exactly, and
            // the fraction breaks a tie.
            (Self::Whole(a), Self::Real(b)) => match BigInt::from_f64(b.trunc()) {
                Some(whole) => 0.0.partial_cmp(&b.fract()).map(|fraction| a.cmp(&whole).then(fraction)),
                None => 0.0.partial_cmp(b),
            },
            (_, Self::Extreme(_)) | (Self::Real(_), Self::Whole(_)) => other.compare(self)?.map(Ordering::reverse),
            _ => self.real()?.partial_cmp(&other.real()?),
        })
    }

    /// The steps of work to charge for an operation with this result: one for each byte of a whole number.
    pub fn cost(&self) -> usize {
        if let Self::Whole(whole) = self { whole.bits() as usize / 8 } else { 0 }
    }

    /// The natural logarithm, if the number is positive.
    fn logarithm(&self) -> Option<f64> {
        match self {
            Self::Whole(whole) if whole.is_positive() => {
                // Only the top 64 bits are converted, since the whole number may not fit an `f64`.
                let shift = whole.bits().saturating_sub(64);
                Some((whole >> shift).to_f64()?.ln() + shift as f64 * std::f64::consts::LN_2)
            }
            Self::Real(value) if *value > 0.0 => Some(value.ln()),
            Self::Extreme(logarithm) => Some(*logarithm),
            _ => None,
        }
    }

    /// Computes `self operator other`. Two whole numbers give a whole number wherever the result is one.
    pub fn apply(&self, operator: Arithmetic, other: &Self) -> Result<Self> {
        if let (Self::Whole(a), Self::Whole(b)) = (self, other)
            && let Some(result) = of_whole_numbers(a, operator, b)?
        {
            return Ok(result);
        }

        let (sign, of_reals): (char, fn(f64, f64) -> f64) = match operator {
            Arithmetic::Add => ('+', |a, b| a + b),
            Arithmetic::Subtract => ('-', |a, b| a - b),
            Arithmetic::Multiply => ('*', |a, b| a * b),
            Arithmetic::Divide => ('/', |a, b| a / b),
            Arithmetic::Remainder => ('%', |a, b| (a % b + b) % b),
            Arithmetic::Power => ('^', f64::powf),
        };
        let result = self.real().and_then(|a| Ok(of_reals(a, other.real()?)));

        // After an overflow or an underflow, or with an operand beyond `f64`, logarithms may still give the result.
        if !result.as_ref().is_ok_and(|result| result.is_normal())
            && let Some(logarithm) = self.logarithm_of(operator, other)
        {
            return Ok(Self::from_logarithm(logarithm));
        }
        match result? {
            result if result.is_finite() => Ok(Self::Real(result)),
            _ => Err(Error::input(format!("{self} {sign} {other} is not a finite number"))),
        }
    }

    /// The natural logarithm of `self operator other`, for a product, quotient or power of positive numbers.
    fn logarithm_of(&self, operator: Arithmetic, other: &Self) -> Option<f64> {
        let logarithm = match operator {
            Arithmetic::Multiply => self.logarithm()? + other.logarithm()?,
            Arithmetic::Divide => self.logarithm()? - other.logarithm()?,
            Arithmetic::Power => self.logarithm()? * other.real().ok()?,
            Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Remainder => return None,
        };
        (logarithm.abs() < MAX_BITS as f64).then_some(logarithm)
    }
}

/// Computes `a operator b` without converting the operands to `f64`. `None` leaves the case to floating point.
fn of_whole_numbers(a: &BigInt, operator: Arithmetic, b: &BigInt) -> Result<Option<Number>> {
    let too_large = || Error::limit(format!("this number would pass the limit of {MAX_BITS} bits"));
    Ok(Some(Number::Whole(match (operator, b.to_u32()) {
        (Arithmetic::Add, _) => a + b,
        (Arithmetic::Subtract, _) => a - b,
        (Arithmetic::Multiply, _) if a.bits() + b.bits() > MAX_BITS => return Err(too_large()),
        (Arithmetic::Multiply, _) => a * b,
        (Arithmetic::Divide | Arithmetic::Remainder, _) if b.is_zero() => return Ok(None),
        (Arithmetic::Remainder, _) => (a % b + b) % b,
        (Arithmetic::Divide, _) if (a % b).is_zero() => a / b,
        (Arithmetic::Divide, _) => return Ok(ratio(a, b).map(Number::Real)),
        (Arithmetic::Power, Some(exponent)) if a.bits().saturating_sub(1) * u64::from(exponent) > MAX_BITS => {
            return Err(too_large());
        }
        (Arithmetic::Power, Some(exponent)) => a.pow(exponent),
        (Arithmetic::Power, None) if b.is_positive() && a.bits() > 1 => return Err(too_large()),
        // The exponent is huge, but the base is -1, 0 or 1, so only the parity of the exponent matters.
        (Arithmetic::Power, None) if b.is_positive() => a.pow(2 - u32::from(b.bit(0))),
        (Arithmetic::Power, None) => return Ok(None),
    })))
}

/// `a / b` rounded to an `f64`, however large the two are. `None` if the quotient is out of that range.
fn ratio(a: &BigInt, b: &BigInt) -> Option<f64> {
    let shift = QUOTIENT_BITS + b.bits() as i64 - a.bits() as i64;
    let quotient = (a.magnitude() << shift.max(0)) / (b.magnitude() << (-shift).max(0));
    // The last bit is set to stand for the remainder of the division, so that rounding takes that into account.
    let size = libm::scalbn((quotient.to_u128()? | 1) as f64, -shift as i32);
    size.is_normal().then_some(if a.sign() == b.sign() { size } else { -size })
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Whole(ref whole) => write!(f, "{whole}"),
            Self::Real(0.0) => f.write_str("0"),
            Self::Real(value) if (1e-5..1e16).contains(&value.abs()) => write!(f, "{value}"),
            Self::Real(value) => write!(f, "{value:e}"),
            Self::Extreme(logarithm) => {
                let decimal = logarithm / std::f64::consts::LN_10;
                // The margin keeps a rounding error from printing a power of ten as `10.000000e…`.
                let exponent = (decimal + 1e-7).floor();
                write!(f, "{:.6}e{exponent}", 10_f64.powf(decimal - exponent))
            }
        }
    }
}
