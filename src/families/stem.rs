//! The part of a name that comes before its indices.

/// The name up to its first bracket, or up to the first digit that follows punctuation. Punctuation at its end does not
/// count, nor do digits there unless a bracket follows them.
#[inline]
pub fn stem(name: &[u8]) -> &[u8] {
    // The ends of the last letter, and of the last letter or digit.
    let (mut letters, mut word) = (0, 0);
    for (at, &byte) in name.iter().enumerate() {
        match byte {
            b'a'..=b'z' | b'A'..=b'Z' | 0x80.. => (letters, word) = (at + 1, at + 1),
            b'0'..=b'9' if word == at => word = at + 1,
            b'0'..=b'9' => break,
            b'(' if letters > 0 => return &name[..member_of_container(&name[at..]).map_or(word, |len| at + len)],
            // ZIMPL starts an index with `#` or `$`.
            b'[' | b'{' | b'<' | b'#' | b'$' if letters > 0 => return &name[..word],
            _ => {}
        }
    }
    &name[..letters]
}

/// The length of a word in parentheses that more parentheses follow. Such a word names the family, as in Calliope's
/// `variables(flow_cap)(north)`.
#[inline]
fn member_of_container(indices: &[u8]) -> Option<usize> {
    let end = 1 + indices[1..].iter().position(|&byte| !(byte.is_ascii_alphanumeric() || byte == b'_'))?;
    (indices[1].is_ascii_alphabetic() && indices[end..].starts_with(b")(")).then_some(end + 1)
}
