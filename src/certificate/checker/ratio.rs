//! The checker's own fractions. They are compared by cross-multiplying and never reduced.

use super::format::MAX_DIGITS;
use super::{Rejection, shown};
use num_bigint::BigUint;
use num_traits::{One, Zero};
use std::cmp::Ordering;

/// A numerator and a positive denominator.
#[derive(Clone)]
pub(super) struct Ratio(pub BigUint, pub BigUint);

pub(super) fn integer(text: &str, place: &str) -> Result<BigUint, Rejection> {
    if text.len() > MAX_DIGITS {
        return Err(Rejection::TooLarge(format!(
            "{place} has a number longer than the limit of {MAX_DIGITS} digits"
        )));
    }
    let digits = text.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.parse().ok()).flatten();
    digits.ok_or_else(|| {
        Rejection::invalid("numbers", place, format!("{} is not a string of digits", shown(text)))
    })
}

impl Ratio {
    pub fn zero() -> Self {
        Self(BigUint::ZERO, BigUint::one())
    }

    /// Reads `n` or `n/d`, from 0 to 1.
    pub fn chance(text: &str, place: &str) -> Result<Self, Rejection> {
        let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
        let ratio = Self(integer(numerator, place)?, integer(denominator, place)?);
        if ratio.1.is_zero() || ratio.0 > ratio.1 {
            return Err(Rejection::invalid(
                "numbers",
                place,
                format!("{text:.40} is not a fraction from 0 to 1"),
            ));
        }
        Ok(ratio)
    }

    pub fn plus(&self, other: &Self) -> Self {
        if self.1 == other.1 {
            return Self(&self.0 + &other.0, self.1.clone());
        }
        Self(&self.0 * &other.1 + &other.0 * &self.1, &self.1 * &other.1)
    }

    pub fn times(&self, other: &Self) -> Self {
        Self(&self.0 * &other.0, &self.1 * &other.1)
    }

    /// `1 − self`, for a chance.
    pub fn complement(&self) -> Self {
        Self(&self.1 - &self.0, self.1.clone())
    }

    pub fn compare(&self, other: &Self) -> Ordering {
        (&self.0 * &other.1).cmp(&(&other.0 * &self.1))
    }
}

/// For messages only: lowest terms if they are short, or else the first 30 places.
impl std::fmt::Display for Ratio {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.1.bits() <= 400 {
            return write!(out, "{}", num_rational::Ratio::new(self.0.clone(), self.1.clone()));
        }
        let places = (&self.0 % &self.1 * BigUint::from(10u8).pow(30) / &self.1).to_string();
        write!(out, "{}.{places:0>30}…", &self.0 / &self.1)
    }
}
