//! Correctly rounded decimal forms of fractions.

use super::fraction::Fraction;
use dashu_int::UBig;
use dashu_int::ops::{BitTest, DivRem};

#[derive(Clone, Copy)]
pub(crate) enum Rounding {
    Down,
    /// Halves go up.
    Nearest,
    Up,
}

/// `number × 10^places`, rounded to an integer.
pub(crate) fn scaled(number: &Fraction, places: i64, rounding: Rounding) -> UBig {
    let shifted = number.times(&Fraction::power_of_ten(places));
    let (quotient, remainder) = shifted.numerator.div_rem(&shifted.denominator);
    let up = match rounding {
        Rounding::Down => false,
        Rounding::Nearest => remainder * 2u8 >= shifted.denominator,
        Rounding::Up => !remainder.is_zero(),
    };
    quotient + u8::from(up)
}

/// `number` with `places` digits after the point.
pub(crate) fn fixed(number: &Fraction, places: usize, rounding: Rounding) -> String {
    let digits = scaled(number, places as i64, rounding).to_string();
    let mut text = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
    if places > 0 {
        text.insert(text.len() - places, '.');
    }
    text
}

/// The exponent of the leading digit of a positive number.
pub(crate) fn magnitude(number: &Fraction) -> i64 {
    let bits = number.numerator.bit_len() as i64 - number.denominator.bit_len() as i64;
    let mut exponent = bits * 30_103 / 100_000;
    while Fraction::power_of_ten(exponent) > *number {
        exponent -= 1;
    }
    while Fraction::power_of_ten(exponent + 1) <= *number {
        exponent += 1;
    }
    exponent
}

/// A positive `number` in the form `1.23e-45`, with `digits` digits in all.
pub(crate) fn scientific(number: &Fraction, digits: usize, rounding: Rounding) -> String {
    let mut exponent = magnitude(number);
    let mut text = scaled(number, digits as i64 - 1 - exponent, rounding).to_string();
    if text.len() > digits {
        text.pop();
        exponent += 1;
    }
    if digits > 1 {
        text.insert(1, '.');
    }
    format!("{text}e{exponent}")
}

/// `number` to `digits` significant digits, with an exponent only if it is very small or large.
pub(crate) fn significant(number: &Fraction, digits: usize, rounding: Rounding) -> String {
    if number.is_zero() {
        return "0".into();
    }
    let exponent = magnitude(number);
    if exponent < -7 || exponent >= digits as i64 - 1 {
        return scientific(number, digits, rounding);
    }
    let text = fixed(number, (digits as i64 - 1 - exponent) as usize, rounding);
    text.trim_end_matches('0').trim_end_matches('.').into()
}

/// The decimal that equals `number`, or its lowest terms if there is none.
pub(crate) fn lossless(number: &Fraction) -> String {
    let number = number.reduced();
    let twos = number.denominator.trailing_zeros().unwrap_or(0);
    let (mut rest, mut fives) = (&number.denominator >> twos, 0);
    while &rest % 5u8 == 0 {
        rest /= 5u8;
        fives += 1;
    }
    if rest.is_one() { fixed(&number, twos.max(fives), Rounding::Down) } else { number.to_string() }
}

#[cfg(test)]
mod tests {
    use super::{Rounding::*, *};

    #[test]
    fn rounding_carries_and_keeps_its_direction() {
        let almost_one = Fraction::new(99_996u32, 100_000u32);
        assert_eq!(fixed(&almost_one, 4, Nearest), "1.0000");
        assert_eq!(fixed(&almost_one, 4, Down), "0.9999");
        assert_eq!(scientific(&almost_one, 3, Up), "1.00e0");
        assert_eq!(significant(&Fraction::new(1u8, 3u8), 5, Up), "0.33334");
        assert_eq!(significant(&Fraction::new(100u8, 1u8), 5, Up), "100");
        assert_eq!(significant(&Fraction::power_of_ten(-300), 2, Down), "1.0e-300");
    }

    #[test]
    fn only_terminating_fractions_become_decimals() {
        assert_eq!(lossless(&Fraction::new(3u8, 40u8)), "0.075");
        assert_eq!(lossless(&Fraction::new(2u8, 6u8)), "1/3");
        assert_eq!(lossless(&Fraction::ONE), "1");
    }
}
