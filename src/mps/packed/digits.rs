//! Indices and numbers in base 92.

use crate::text::decimal_value;

pub const BASE: u8 = 92;
const HALF: u8 = BASE / 2;
const QUARTER: u8 = HALF / 2;

const VALUES: [u8; 256] = {
    let (mut values, mut character, mut value) = ([BASE; 256], b'!', 0);
    while character <= b'~' {
        if character != b':' && character != b'\\' {
            values[character as usize] = value;
            value += 1;
        }
        character += 1;
    }
    values
};

/// The value of a character. One that is no digit has [`BASE`].
#[inline(always)]
pub fn value_of(character: u8) -> u8 {
    VALUES[usize::from(character)]
}

/// A number as it is stored.
pub enum Number {
    /// Its position in the table, from 1.
    Listed(u64),
    Value(f64),
}

/// What is left of a line. A function gives `None` if the line ends early, or has something else than what is wanted.
#[derive(Clone, Copy)]
pub struct Digits<'a>(pub &'a [u8]);

impl Digits<'_> {
    #[inline(always)]
    fn digit(&mut self) -> Option<u8> {
        Some(value_of(*self.0.split_off_first()?)).filter(|&value| value < BASE)
    }

    /// The digits in base 46 that follow `lead`. The last has 46 added.
    #[inline(always)]
    fn run(&mut self, lead: u8) -> Option<u64> {
        let mut value = u64::from(lead);
        while value < u64::MAX / u64::from(BASE) {
            let digit = self.digit()?;
            value = value * u64::from(HALF) + u64::from(digit);
            if digit >= HALF {
                return Some(value - u64::from(HALF));
            }
        }
        None
    }

    #[inline(always)]
    fn index_from(&mut self, first: u8) -> Option<u64> {
        match first {
            ..QUARTER => self.run(first),
            QUARTER..HALF => Some(u64::from(first - QUARTER)),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn index(&mut self) -> Option<u64> {
        let first = self.digit()?;
        self.index_from(first)
    }

    #[inline(always)]
    pub fn number(&mut self) -> Option<Number> {
        let first = self.digit()?;
        let Some(signed) = first.checked_sub(HALF) else { return self.index_from(first).map(Number::Listed) };
        let magnitude = match signed % QUARTER {
            small @ 17.. => f64::from(small - 17),
            lead @ 11..17 => self.run(lead - 11)? as f64,
            further => self.scaled(further)?,
        };
        Some(Number::Value(if signed < QUARTER { magnitude } else { -magnitude }))
    }

    /// A row's position, from 0, and a number, which may be in the `table`.
    #[inline(always)]
    pub fn entry(&mut self, table: &[f64]) -> Option<(usize, f64)> {
        let row = self.index()?.checked_sub(1)?;
        let value = match self.number()? {
            Number::Value(value) => value,
            Number::Listed(index) => *table.get(index.wrapping_sub(1) as usize)?,
        };
        Some((row as usize, value))
    }

    /// A power of ten, and then an integer of one digit and so many `further` ones.
    fn scaled(&mut self, mut further: u8) -> Option<f64> {
        const SPLIT: u64 = 100_000_000;
        let exponent = i32::from(self.digit()?) - 50;
        let mut first = u64::from(self.digit()?);
        while further > 0 && first < SPLIT {
            (first, further) = (first * u64::from(BASE) + u64::from(self.digit()?), further - 1);
        }
        if further == 0 {
            return Some(decimal_value(first.into(), exponent));
        }
        // The other decimal digits follow a 1, which keeps their leading zeros.
        let second = (0..further).try_fold(0, |value, _| Some(value * u128::from(BASE) + u128::from(self.digit()?)))?;
        let unit = 10u128.pow(second.checked_ilog10()?);
        (second / unit == 1).then(|| decimal_value(u128::from(first) * unit + second % unit, exponent))
    }
}
