//! The numbers of scripts: whole ones of any size, and floating-point ones.

use std::cmp::Ordering;
use std::fmt;

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};

use crate::error::{Error, Result};

/// Arithmetic gives no whole number of more bits, about 1.2 million digits.
const MAX_BITS: u64 = 1 << 22;

#[derive(Clone, Debug)]
pub(crate) enum Number {
    Whole(BigInt),
    Real(f64),
    /// A positive number beyond the range of `f64`, by its natural logarithm.
    Extreme(f64),
}

impl Number {
    /// `digits` must match the rule `number` of `grammar.pest`.
    pub(crate) fn parse(digits: &str) -> Self {
        digits.parse().map_or_else(|_| Self::Real(digits.parse().unwrap_or(f64::NAN)), Self::Whole)
    }

    /// Rounded to 12 digits, which hides what the way through logarithms has cost.
    pub fn rounded(value: f64) -> Self {
        Self::Real(format!("{value:.11e}").parse().unwrap_or(value))
    }

    pub fn from_logarithm(logarithm: f64) -> Self {
        if logarithm.is_finite() && !logarithm.exp().is_normal() {
            Self::Extreme(logarithm)
        } else {
            Self::rounded(logarithm.exp())
        }
    }

    pub(crate) fn real(&self) -> Result<f64> {
        match self {
            Self::Real(value) => Ok(*value),
            Self::Whole(whole) => whole
                .to_f64()
                .filter(|value| value.is_finite())
                .ok_or_else(|| Error::input("this number is too large for floating point")),
            Self::Extreme(_) => Err(Error::input(format!("{self} is beyond floating point"))
                .hint("work with logarithms: `score(w, s, log=true)`")),
        }
    }

    pub(crate) fn compare(&self, other: &Self) -> Result<Option<Ordering>> {
        Ok(match (self, other) {
            (Self::Whole(a), Self::Whole(b)) => Some(a.cmp(b)),
            (Self::Extreme(a), Self::Extreme(b)) => a.partial_cmp(b),
            (Self::Extreme(a), b) => a.partial_cmp(&b.real()?.max(0.0).ln()),
            (_, Self::Extreme(_)) => other.compare(self)?.map(Ordering::reverse),
            _ => self.real()?.partial_cmp(&other.real()?),
        })
    }

    /// `operator` is one of `+ - * / ^`. Whole numbers give a whole number wherever there is one.
    pub(crate) fn apply(&self, operator: char, other: &Self) -> Result<Self> {
        if let (Self::Whole(a), Self::Whole(b)) = (self, other) {
            let too_large = || Error::limit(format!("this number would pass the limit of {MAX_BITS} bits"));
            match (operator, b.to_u32()) {
                ('+', _) => return Ok(Self::Whole(a + b)),
                ('-', _) => return Ok(Self::Whole(a - b)),
                ('*', _) if a.bits() + b.bits() > MAX_BITS => return Err(too_large()),
                ('*', _) => return Ok(Self::Whole(a * b)),
                ('/', _) if !b.is_zero() && (a % b).is_zero() => return Ok(Self::Whole(a / b)),
                ('^', Some(exponent)) if a.bits().saturating_sub(1) * u64::from(exponent) > MAX_BITS => {
                    return Err(too_large());
                }
                ('^', Some(exponent)) => return Ok(Self::Whole(a.pow(exponent))),
                _ => {}
            }
        }
        let (a, b) = (self.real()?, other.real()?);
        let result = match operator {
            '+' => a + b,
            '-' => a - b,
            '*' => a * b,
            '/' => a / b,
            _ => a.powf(b),
        };
        if result.is_finite() {
            Ok(Self::Real(result))
        } else {
            Err(Error::input(format!("{self} {operator} {other} is not a finite number")))
        }
    }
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
                let exponent = (decimal + 1e-7).floor();
                write!(f, "{:.6}e{exponent}", 10_f64.powf(decimal - exponent))
            }
        }
    }
}
