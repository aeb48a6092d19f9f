//! The fields of a line in fixed layout.

use std::ops::Range;

use super::keyword::Keyword;
use super::syntax::SectionSyntax;
use crate::text::{Line, Span};

/// The columns of the six fields, from 0.
pub const FIELDS: [Range<usize>; 6] = [1..3, 4..12, 14..22, 24..36, 39..47, 49..61];

/// Columns from here on held the sequence numbers of punched cards.
pub const WIDTH: usize = 71;

/// Replaces the fields of `line` by those in the fixed columns. Blank ones are left out, but for a
/// blank second field, which repeats the name before.
///
/// A field may run on into the gap after it, since long numbers do. It is never cut: text across
/// the start of a field fails with its offset.
pub fn split(syntax: &SectionSyntax, text: &[u8], line: &mut Line) -> Result<(), u32> {
    use Keyword::*;
    let keeps_blank =
        matches!(syntax.section, Columns | Rhs | Ranges | Bounds | Quadobj | Qmatrix | Qsection | Qcmatrix);
    let (whole, base) = (line.span.of(text), line.span.start);
    let solid = |column: usize| whole.get(column).is_some_and(|byte| !byte.is_ascii_whitespace());
    (line.count, line.dollar) = (0, false);
    for (i, field) in FIELDS.iter().enumerate() {
        let limit = FIELDS.get(i + 1).map_or(WIDTH, |next| next.start);
        let start = (field.start..limit).find(|&column| solid(column)).unwrap_or(limit);
        let end = (start..limit).rfind(|&column| solid(column)).map_or(start, |last| last + 1);
        if start == end {
            if i == 1 && keeps_blank && (line.count == 0 || syntax.section == Bounds) {
                let at = base + field.start.min(whole.len()) as u32;
                line.push(Span { start: at, end: at });
            }
            continue;
        }
        if syntax.starts_comment(if i < 2 { 0 } else { i }, &whole[start..end]) {
            line.dollar = true;
            break;
        }
        if end == limit && solid(limit) {
            return Err(base + limit as u32);
        }
        if syntax.style.strict && end > field.end {
            return Err(base + start.max(field.end) as u32);
        }
        line.push(Span { start: base + start as u32, end: base + end as u32 });
    }
    Ok(())
}
