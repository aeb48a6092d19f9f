//! Numbers with the fewest digits that read back exactly.

#[inline]
pub fn push_integer(out: &mut Vec<u8>, value: i64) {
    out.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
}

/// `value` must be finite.
#[inline]
pub fn push_number(out: &mut Vec<u8>, value: f64) {
    let whole = value as i32;
    if f64::from(whole).to_bits() == value.to_bits() {
        return push_integer(out, whole.into());
    }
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
