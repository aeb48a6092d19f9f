//! Appends words, and numbers with the fewest digits that read back exactly.

/// Most words are so short that a call of `memcpy` would take longer than the copy.
#[inline(always)]
pub fn push_word(out: &mut Vec<u8>, word: &[u8]) {
    match word.len() {
        0 => {}
        1 => out.push(word[0]),
        2..4 => push_overlapping::<2>(out, word),
        4..8 => push_overlapping::<4>(out, word),
        8..16 => push_overlapping::<8>(out, word),
        16..32 => push_overlapping::<16>(out, word),
        _ => out.extend_from_slice(word),
    }
}

/// Copies the first and the last `N` bytes of `word`, which must cover it.
#[inline(always)]
fn push_overlapping<const N: usize>(out: &mut Vec<u8>, word: &[u8]) {
    let (start, rest) = (out.len(), word.len() - N);
    out.extend_from_slice(&word[..N]);
    out.truncate(start + rest);
    out.extend_from_slice(&word[rest..][..N]);
}

#[inline]
pub fn push_integer(out: &mut Vec<u8>, value: i64) {
    out.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
}

/// `value` must be finite.
#[inline(always)]
pub fn push_number(out: &mut Vec<u8>, value: f64) {
    let whole = value as i32;
    match whole {
        _ if f64::from(whole).to_bits() != value.to_bits() => push_fraction(out, value),
        0..=9 => out.push(b'0' + whole as u8),
        -9..0 => out.extend_from_slice(&[b'-', b'0' + whole.unsigned_abs() as u8]),
        _ => push_integer(out, whole.into()),
    }
}

fn push_fraction(out: &mut Vec<u8>, value: f64) {
    let mut buffer = zmij::Buffer::new();
    let text = buffer.format_finite(value);
    out.extend_from_slice(text.strip_suffix(".0").unwrap_or(text).as_bytes());
}

/// The same digits in the fewest characters, for a narrow field: `.5`, `15e-9`.
pub fn push_shortest(out: &mut Vec<u8>, value: f64) {
    let sign = if value.is_sign_negative() { "-" } else { "" };
    let (plain, scientific) = (format!("{}", value.abs()), format!("{:e}", value.abs()));
    let mut spellings =
        vec![plain.strip_prefix("0.").map_or(plain.clone(), |digits| format!(".{digits}")), scientific.clone()];
    if let Some((mantissa, exponent)) = scientific.split_once('e')
        && let Ok(exponent) = exponent.parse::<i32>()
    {
        let digits = mantissa.replace('.', "");
        spellings.push(format!("{digits}e{}", exponent + 1 - digits.len() as i32));
        spellings.push(format!(".{digits}e{}", exponent + 1));
    }
    out.extend(sign.bytes().chain(spellings.into_iter().min_by_key(String::len).unwrap_or(plain).bytes()));
}
