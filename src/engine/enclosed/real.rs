//! Rounded non-negative numbers, and the error bound that they obey.
//!
//! `docs/arithmetic.md` derives the bound. Every operation here must keep to one rounding.

use crate::Value;
use crate::number::fraction::Fraction;
use dashu_int::UBig;
use dashu_int::ops::BitTest;
use std::cmp::Ordering;

/// The precision of the main pass, where it is not `f64`. One rounding errs by less than 2⁻⁵³.
pub(super) const PASS_BITS: usize = 60;

/// The most roundings that a value of a set of this size has been through.
pub(super) fn roundings(size: usize) -> u64 {
    (2..=size as u64).map(|size| 10 * size + 8).sum()
}

/// Bounds on the true value behind `computed`, after this many roundings of at most 2⁻⁵³ each.
pub(super) fn enclose(computed: &impl Real, roundings: u64) -> Value {
    let (center, shrink) = (computed.to_fraction(), Fraction::new((1u64 << 53) - roundings, 1u64 << 53));
    let grow = Fraction::new((1u64 << 53) + roundings + 1, 1u64 << 53);
    Value::between(center.times(&shrink), center.times(&grow))
}

/// A factor such that anything below `top × factor` is truly below `top`, where both have been
/// through this many roundings of at most `2^−precision`.
pub(super) fn separation(roundings: u64, precision: usize) -> Fraction {
    let unit = UBig::ONE << precision;
    Fraction::new(&unit - (2 * roundings + 4), unit)
}

pub(super) trait Real: Clone + PartialOrd + Send + Sync + 'static {
    const ZERO: Self;
    /// `f64` ignores `bits`.
    fn rounded(exact: &Fraction, bits: usize) -> Self;
    fn to_fraction(&self) -> Fraction;
    fn approx(&self) -> f64;
    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn over(&self, other: &Self) -> Self;
    /// Whether later products with this value might lose precision to underflow.
    fn is_too_small(&self) -> bool;
}

/// `f64` serves only if no product of one set's chances is below this power of two.
pub(super) const SMALLEST_COEFFICIENT: i64 = -400;
/// 2⁻⁶⁰⁰. Times the smallest coefficient, it is still a normal number.
const SMALLEST_VALUE: f64 = f64::from_bits((1023 - 600) << 52);

impl Real for f64 {
    const ZERO: Self = 0.0;

    fn rounded(exact: &Fraction, _: usize) -> Self {
        exact.to_f64()
    }

    fn to_fraction(&self) -> Fraction {
        Fraction::of_float(*self)
    }

    fn approx(&self) -> f64 {
        *self
    }

    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }

    fn over(&self, other: &Self) -> Self {
        self / other
    }

    fn is_too_small(&self) -> bool {
        (*self > 0.0) & (*self < SMALLEST_VALUE)
    }
}

/// `mantissa × 2^exponent`, cut to `bits` bits after each operation. It cannot underflow, and one
/// operation errs by less than `2^(2 − bits)`.
#[derive(Debug, Clone)]
pub(super) struct Wide {
    mantissa: UBig,
    exponent: i64,
    bits: usize,
}

impl Wide {
    fn cut(mantissa: UBig, exponent: i64, bits: usize) -> Self {
        let excess = mantissa.bit_len().saturating_sub(bits);
        Self { mantissa: mantissa >> excess, exponent: exponent + excess as i64, bits }
    }

    fn quotient(dividend: &UBig, divisor: &UBig, exponent: i64, bits: usize) -> Self {
        let shift = (bits + 1 + divisor.bit_len()).saturating_sub(dividend.bit_len());
        Self::cut((dividend << shift) / divisor, exponent - shift as i64, bits)
    }

    /// The position just above the leading bit; `None` for zero.
    fn top(&self) -> Option<i64> {
        (!self.mantissa.is_zero()).then(|| self.exponent + self.mantissa.bit_len() as i64)
    }

    /// Both mantissas at the lower of the two exponents, and that exponent.
    fn aligned(&self, other: &Self) -> (UBig, UBig, i64) {
        let exponent = self.exponent.min(other.exponent);
        let lifted = |number: &Self| &number.mantissa << (number.exponent - exponent) as usize;
        (lifted(self), lifted(other), exponent)
    }
}

impl PartialEq for Wide {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for Wide {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(match (self.top(), other.top()) {
            (Some(mine), Some(theirs)) if mine == theirs => {
                let (mine, theirs, _) = self.aligned(other);
                mine.cmp(&theirs)
            }
            (mine, theirs) => mine.cmp(&theirs),
        })
    }
}

impl Real for Wide {
    const ZERO: Self = Self { mantissa: UBig::ZERO, exponent: 0, bits: 0 };

    fn rounded(exact: &Fraction, bits: usize) -> Self {
        Self::quotient(&exact.numerator, &exact.denominator, 0, bits)
    }

    fn to_fraction(&self) -> Fraction {
        if self.mantissa.is_zero() {
            Fraction::ZERO
        } else {
            Fraction::dyadic(self.mantissa.clone(), self.exponent)
        }
    }

    fn approx(&self) -> f64 {
        self.to_fraction().to_f64()
    }

    fn plus(&self, other: &Self) -> Self {
        let bits = self.bits.max(other.bits);
        match (self.top(), other.top()) {
            (Some(mine), Some(theirs)) if mine.abs_diff(theirs) <= bits as u64 => {
                let (mine, theirs, exponent) = self.aligned(other);
                Self::cut(mine + theirs, exponent, bits)
            }
            // The smaller term is below the last place of the larger.
            (mine, theirs) => if mine > theirs { self } else { other }.clone(),
        }
    }

    fn times(&self, other: &Self) -> Self {
        if self.mantissa.is_zero() || other.mantissa.is_zero() {
            return Self::ZERO;
        }
        Self::cut(&self.mantissa * &other.mantissa, self.exponent + other.exponent, self.bits.max(other.bits))
    }

    fn over(&self, other: &Self) -> Self {
        Self::quotient(
            &self.mantissa,
            &other.mantissa,
            self.exponent - other.exponent,
            self.bits.max(other.bits),
        )
    }

    fn is_too_small(&self) -> bool {
        false
    }
}

/// Each player's chances to hit and to miss, each rounded from its exact value.
pub(super) struct Chances<R> {
    pub hit: Vec<R>,
    pub miss: Vec<R>,
    pub one: R,
}

impl<R: Real> Chances<R> {
    pub fn new(exact: &[Fraction], bits: usize) -> Self {
        Self {
            hit: exact.iter().map(|chance| R::rounded(chance, bits)).collect(),
            miss: exact.iter().map(|chance| R::rounded(&chance.complement(), bits)).collect(),
            one: R::rounded(&Fraction::ONE, bits),
        }
    }

    /// Turns what each mover's own shot is worth into the value of each state. `rows` has a row
    /// for each of `members`. Nothing is subtracted.
    #[inline]
    pub fn close_cycle<const WIDTH: usize>(&self, members: &[usize], rows: &mut [[R; WIDTH]]) {
        let (mut determinant, mut later) = (R::ZERO, [R::ZERO; WIDTH]);
        let take_turn = |later: &mut [R; WIDTH], shot: &[R; WIDTH], miss: &R| {
            later.iter_mut().zip(shot).for_each(|(value, shot)| *value = shot.plus(&miss.times(value)));
        };
        for (row, &player) in rows.iter().zip(members).rev() {
            determinant = self.hit[player].plus(&self.miss[player].times(&determinant));
            take_turn(&mut later, row, &self.miss[player]);
        }
        if determinant == R::ZERO {
            return rows.fill([R::ZERO; WIDTH]);
        }
        let inverse = self.one.over(&determinant);
        later.iter_mut().for_each(|value| *value = value.times(&inverse));
        rows[0] = later.clone();
        for (row, &player) in rows[1..].iter_mut().zip(&members[1..]).rev() {
            take_turn(&mut later, row, &self.miss[player]);
            *row = later.clone();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_wide_operation_errs_by_less_than_its_bound() {
        let floor = Fraction::dyadic(UBig::ONE, 2 - PASS_BITS as i64).complement();
        let samples: Vec<Wide> =
            itertools::iproduct!([0u64, 1, 3, u64::MAX], [1u64, 7, 1 << 59], [0, -17, -18, -19, -300])
                .map(|(top, bottom, power)| Fraction::new(top, bottom).times(&Fraction::power_of_ten(power)))
                .map(|exact| Wide::rounded(&exact, PASS_BITS))
                .collect();
        for (one, other) in itertools::iproduct!(&samples, &samples) {
            let (left, right) = (one.to_fraction(), other.to_fraction());
            assert_eq!(one.partial_cmp(other), Some(left.cmp(&right)));
            let mut results =
                vec![(one.plus(other), left.plus(&right)), (one.times(other), left.times(&right))];
            if !right.is_zero() {
                results.push((one.over(other), left.over(&right)));
            }
            for (rounded, exact) in results {
                assert!(exact.times(&floor) <= rounded.to_fraction() && rounded.to_fraction() <= exact);
            }
        }
    }
}
