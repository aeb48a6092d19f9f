//! Words of several tokens, such as `3x+2y>=5`. A step that fails may have added to the piece.

use super::FastPathRules;
use crate::lp::piece::ParsedPiece;
use crate::lp::warning::SyntaxWarning;
use crate::lp::words::WordCursor;
use crate::text::Span;
use crate::text::algebra::tokens::Comparison;
use crate::text::simd::Simd;

#[derive(PartialEq)]
pub enum TermsEnd {
    WithWord,
    /// The rest of the word is next.
    AtComparison,
}

/// The terms of one word, of which the first may lack its sign or have it in the word before.
#[inline(always)]
pub fn terms<S: Simd>(words: &mut WordCursor<S>, rules: FastPathRules, piece: &mut ParsedPiece) -> Option<TermsEnd> {
    let mut sign = words.sign();
    if !rules.splits_words || !words.may_split() {
        return None;
    }
    let word = words.taken;
    loop {
        let start = words.at();
        let value = if words.peek().is_ascii_digit() { sign * words.leading_number()? } else { sign };
        let name = words.leading_name()?;
        piece.mention(name, value);
        if rules.lists_notes && name.start > start {
            piece.warnings.push((SyntaxWarning::TouchingCoefficient, Span { start, end: name.end }));
        }
        if words.taken > word {
            // A colon would make the word a label.
            return words.may_end().filter(|()| words.peek() != b':').map(|()| TermsEnd::WithWord);
        }
        if !words.is_at_sign() {
            return Some(TermsEnd::AtComparison);
        }
        piece.warnings.push((SyntaxWarning::TouchingSign, name));
        sign = words.sign();
        if words.taken > word {
            return None;
        }
    }
}

#[inline(always)]
pub fn comparison<S: Simd>(
    words: &mut WordCursor<S>,
    rules: FastPathRules,
    piece: &mut ParsedPiece,
) -> Option<Comparison> {
    let (comparison, token) = words.leading_comparison()?;
    if rules.lists_notes {
        piece.warnings.push((SyntaxWarning::TouchingComparison, token));
    }
    Some(comparison)
}
