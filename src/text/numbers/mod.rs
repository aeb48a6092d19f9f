//! Correctly rounded numbers.
//!
//! Plain decimals, which are nearly all there is, are converted in one vector without a branch on
//! their length. Anything else, and any doubt about rounding, goes to `fast_float2`.

use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::Span;
use super::simd::Simd;
use crate::cpu::{Cpu, hot_loop};
use crate::error::InputError;
use crate::memory::PaddedText;
use crate::parallel::{Flow, blocks};

/// The field as a number, which may be infinite but is never NaN.
#[inline]
pub fn number(field: &[u8]) -> Option<f64> {
    if (1..=4).contains(&field.len()) && field.iter().all(u8::is_ascii_digit) {
        return Some(field.iter().fold(0, |value, digit| 10 * value + u32::from(digit - b'0')).into());
    }
    any_number(field)
}

#[inline(never)]
fn any_number(field: &[u8]) -> Option<f64> {
    let value = fast_float2::parse(field).ok().or_else(|| fortran(field)).or_else(|| fraction(field));
    value.filter(|value| !value.is_nan())
}

/// The field as a finite number.
#[inline]
pub fn coefficient(field: &[u8]) -> Result<f64, InputError> {
    match number(field) {
        Some(value) if value.is_finite() => Ok(value),
        Some(_) => Err(InputError::NonFiniteCoefficient { text: field.into() }),
        None => Err(InputError::invalid_number(field)),
    }
}

#[inline]
pub fn is_number(field: &[u8]) -> bool {
    matches!(field.first(), Some(b'0'..=b'9' | b'+' | b'-' | b'.' | b'i' | b'I')) && number(field).is_some()
}

/// The field as an integer. Magnitudes beyond 64 bits saturate, and are out of every range.
pub fn integer(field: &[u8]) -> Option<i64> {
    let field = str::from_utf8(field).ok()?;
    // Arrays saved from numpy or MATLAB have indices such as 1.0 and 1.000e+00.
    field.parse().ok().or_else(|| field.parse().ok().filter(|x: &f64| x.fract() == 0.0).map(|x| x as i64))
}

/// As [`number`], but quick, and with NaN for a field that is none.
#[inline(always)]
pub fn quick_number<S: Simd>(simd: S, text: PaddedText, field: Span) -> f64 {
    match plain(simd, text, field) {
        Some(value) => value,
        None => any_number(field.of(&text)).unwrap_or(f64::NAN),
    }
}

/// The value of a field that starts with a digit, if it is a finite number in C's notation.
#[inline(always)]
pub fn finite_decimal<S: Simd>(simd: S, text: PaddedText, field: Span) -> Option<f64> {
    #[inline(never)]
    fn general(field: &[u8]) -> Option<f64> {
        fast_float2::parse(field).ok().filter(|value: &f64| value.is_finite())
    }
    // The compiler would not inline `or_else`.
    match plain(simd, text, field) {
        Some(value) => Some(value),
        None => general(field.of(&text)),
    }
}

/// Which numbers a field may hold.
#[derive(Clone, Copy, PartialEq)]
pub enum AllowedNumbers {
    Finite,
    /// As bounds may be.
    Infinite,
}

/// Sets `values` to `fields` as numbers. A field that is no allowed number gets 0, and goes to `fault`. If that says to
/// stop, all that follow get 0 too.
pub fn numbers(
    cpu: Cpu,
    text: PaddedText,
    fields: &[Span],
    values: &mut Vec<f64>,
    allowed: AllowedNumbers,
    fault: &mut dyn FnMut(Span, InputError) -> Flow,
) {
    /// A chunk beyond its section's end may have a name in place of every number, and each of those is slow.
    const BLOCK: usize = 512;
    values.resize(fields.len(), 0.0);
    for block in blocks(0..fields.len(), BLOCK) {
        if hot_loop!(convert_numbers, cpu, |simd| convert(
            simd,
            text,
            &fields[block.clone()],
            &mut values[block.clone()]
        )) {
            continue;
        }
        for k in block {
            let is_allowed = values[k].is_finite() || (values[k].is_infinite() && allowed == AllowedNumbers::Infinite);
            if !is_allowed && let Err(error) = coefficient(fields[k].of(&text)) {
                values[k] = 0.0;
                if fault(fields[k], error) == Flow::Stop {
                    return values[k..].fill(0.0);
                }
            }
        }
    }
}

/// Returns whether all values are finite.
#[inline(always)]
fn convert<S: Simd>(simd: S, text: PaddedText, fields: &[Span], values: &mut [f64]) -> bool {
    for (&field, value) in fields.iter().zip(values.iter_mut()) {
        *value = quick_number(simd, text, field);
    }
    values.iter().fold(true, |all, value| all & value.is_finite())
}

#[inline(always)]
fn plain<S: Simd>(simd: S, text: PaddedText, field: Span) -> Option<f64> {
    let [first, second] = *text.load(field.start as usize);
    let negative = first == b'-';
    let (len, end) = (field.len().wrapping_sub(usize::from(negative)), field.end as usize);
    let magnitude = match len {
        1 => f64::from(char::from(if negative { second } else { first }).to_digit(10)?),
        2..=32 if end >= 37 => match simd.decimal(text.load(end - 33), len) {
            Some((mantissa, places)) if len <= 15 => mantissa as i64 as f64 / POWERS[places as usize % 16],
            Some((mantissa, places)) => scale(mantissa, -(places as i32))?,
            None => scientific(simd, text.load(end - 37), len)?,
        },
        _ => return None,
    };
    Some(f64::from_bits(magnitude.to_bits() | u64::from(negative) << 63))
}

/// The last `len` bytes as a decimal and an exponent such as `e+05`, as C's `printf` writes it.
#[inline(always)]
fn scientific<S: Simd>(simd: S, window: &[u8; 37], len: usize) -> Option<f64> {
    let [decimal @ .., b'e' | b'E', sign @ (b'+' | b'-'), tens @ b'0'..=b'9', units @ b'0'..=b'9'] = window else {
        return None;
    };
    let exponent = i32::from((tens - b'0') * 10 + units - b'0') * if *sign == b'-' { -1 } else { 1 };
    let (mantissa, places) = simd.decimal(decimal, len.checked_sub(4).filter(|&len| len >= 2)?)?;
    scale(mantissa, exponent - places as i32)
}

/// `mantissa × 10^exponent`, where one rounding gives it.
#[inline(always)]
fn scale(mantissa: u64, exponent: i32) -> Option<f64> {
    let places = exponent.unsigned_abs() as usize;
    if exponent >= 0 || mantissa == 0 {
        return (mantissa < 1 << 53).then_some(mantissa as i64 as f64 * POWERS.get(places)?);
    }
    // Eisel and Lemire's method. The reciprocal is rounded down, so the true product exceeds `high`
    // by less than 2, and only the two values next to a tie are in doubt.
    let (reciprocal, binary_exponent) = *RECIPROCALS.get(places)?;
    let zeros = mantissa.leading_zeros();
    let high = ((u128::from(mantissa << zeros) * u128::from(reciprocal)) >> 64) as u64;
    let dropped = 10 + (high >> 63) as u32;
    let half = 1 << (dropped - 1);
    if (high & (2 * half - 1)).wrapping_sub(half - 1) < 2 {
        return None;
    }
    let rounded = ((high >> (dropped - 1)) + 1) >> 1;
    // Adding the leading bit of `rounded` to the exponent also carries a mantissa that overflowed.
    let biased = (binary_exponent + 64 + dropped as i32 - zeros as i32 + 1074) as u64;
    Some(f64::from_bits((biased << 52) + rounded))
}

/// `mantissa × 10^exponent`, rounded once.
#[inline]
pub fn decimal_value(mantissa: u128, exponent: i32) -> f64 {
    let quick = u64::try_from(mantissa).ok().and_then(|mantissa| scale(mantissa, exponent));
    quick.unwrap_or_else(|| fast_float2::parse(format!("{mantissa}e{exponent}")).expect("this is a number"))
}

/// The powers of ten that a float holds exactly.
const POWERS: [f64; 23] = {
    let (mut powers, mut i) = ([1.0; 23], 1);
    while i < 23 {
        powers[i] = powers[i - 1] * 10.0;
        i += 1;
    }
    powers
};

/// `10^-i` as a 64-bit mantissa, rounded down, and a power of two.
const RECIPROCALS: [(u64, i32); 28] = {
    let (mut table, mut i) = ([(0, 0); 28], 1);
    while i < 28 {
        let five = 5u128.pow(i as u32);
        let shift = 64 + five.ilog2();
        table[i] = (((1 << shift) / five) as u64, -(shift as i32) - i as i32);
        i += 1;
    }
    table
};

/// `1D3`, and an exponent without digits as in `2E` or `2E+`.
fn fortran(field: &[u8]) -> Option<f64> {
    let at = field.iter().position(|byte| matches!(byte, b'd' | b'D' | b'e' | b'E'))?;
    let (mantissa, exponent) = (&field[..at], &field[at + 1..]);
    let exponent: &[u8] = if matches!(exponent, b"" | b"+" | b"-") { b"0" } else { exponent };
    let mut spelled = [0; 48];
    let Some(spelled) = spelled.get_mut(..at + 1 + exponent.len()) else {
        return fast_float2::parse([mantissa, b"e", exponent].concat()).ok();
    };
    spelled[..at].copy_from_slice(mantissa);
    spelled[at] = b'e';
    spelled[at + 1..].copy_from_slice(exponent);
    fast_float2::parse(spelled).ok()
}

/// A ratio of two integers, as exact solvers write it.
fn fraction(field: &[u8]) -> Option<f64> {
    let (above, below) = str::from_utf8(field).ok()?.split_once('/')?;
    let all_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    if !all_digits(above.strip_prefix(['+', '-']).unwrap_or(above))
        || !all_digits(below)
        || below.bytes().all(|byte| byte == b'0')
    {
        return None;
    }
    if above.len().max(below.len()) <= 15 {
        return Some(above.parse::<f64>().ok()? / below.parse::<f64>().ok()?);
    }
    BigRational::new_raw(above.parse().ok()?, below.parse().ok()?).to_f64()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse_quickly(field: &str) -> f64 {
        const BEFORE: &str = "12345678901234567890.1234567890123456.7 ";
        let span = Span { start: BEFORE.len() as u32, end: (BEFORE.len() + field.len()) as u32 };
        let [best, portable] = PaddedText::copy_of([BEFORE, field, " 1.5"].concat().as_bytes(), |text| {
            [Cpu::best(), Cpu::Portable].map(|cpu| hot_loop!(parse, cpu, |simd| quick_number(simd, text, span)))
        });
        assert_eq!(best.to_bits(), portable.to_bits(), "{field}");
        best
    }

    /// Parses `field` both the quick way and the general way.
    fn parse(field: &str) -> Option<f64> {
        let quick = Some(parse_quickly(field)).filter(|value| !value.is_nan());
        assert_eq!(quick.map(f64::to_bits), number(field.as_bytes()).map(f64::to_bits), "{field}");
        quick
    }

    #[test]
    fn spellings() {
        let numbers = [
            ("1.", 1.0),
            (".5", 0.5),
            ("+1", 1.0),
            ("1D3", 1e3),
            ("1d-3", 1e-3),
            ("2E", 2.0),
            ("2e+", 2.0),
            ("3/4", 0.75),
            ("-1/3", -1.0 / 3.0),
            ("-Inf", f64::NEG_INFINITY),
            ("INFINITY", f64::INFINITY),
            ("1e999", f64::INFINITY),
            ("9007199254740993", 9007199254740992.0),
            ("27021597764222980/3", 9007199254740994.0),
        ];
        for (field, value) in numbers {
            assert_eq!(parse(field), Some(value), "{field}");
        }
        for field in [
            "nan", "2x", "2,5", ".", "-", "-.", "--1", "1..2", "e5", "1/0", "1.5/2", "1/-2", "1_0", "0x1", "1e5.5",
            "infd",
        ] {
            assert_eq!(parse(field), None, "{field}");
        }
    }

    #[test]
    fn random_decimals_round_as_the_standard_library_rounds_them() {
        let mut random = fastrand::Rng::with_seed(1);
        for round in 0..600_000 {
            let mut digits = |most: usize| -> String {
                let zeros = if random.u8(..4) == 0 { random.usize(..=most) } else { 0 };
                (0..random.usize(..=most)).map(|i| if i < zeros { '0' } else { random.digit(10) }).collect()
            };
            let (whole, fraction) = (digits(if round % 2 == 0 { 2 } else { 9 }), digits(26));
            let mut field =
                format!("{}{whole}{}{fraction}", ["", "-"][random.usize(..2)], ["", ".", ".", "."][round % 4]);
            match random.u8(..6) {
                0 => field += &format!("e{:+03}", random.i32(-30..30)),
                1 => field.insert(random.usize(..=field.len()), ['.', ':', '-', 'é', '\0'][random.usize(..5)]),
                _ => {}
            }
            assert_eq!(parse(&field).map(f64::to_bits), field.parse().ok().map(f64::to_bits), "{field}");
        }
    }

    #[test]
    fn ties_round_to_even() {
        // Between 2⁵² and 2⁵³ a half is exactly a tie.
        for whole in (1u64 << 52..).take(64).chain((1 << 53) - 64..1 << 53) {
            let digits = format!("{whole}5");
            let field = format!("{}.{}e+15", &digits[..1], &digits[1..]);
            assert_eq!(parse(&field), Some((whole + whole % 2) as f64), "{field}");
        }
    }
}
