//! The number of variables, the number of blocks, the blocks' sizes and `c`.

use super::marks::IntegerAndRankMarks;
use crate::error::{Fault, InputError, Place, Result, SdpaError};
use crate::memory::Buffer;
use crate::problem::Section;
use crate::source::{Cursor, Locator};
use crate::text::simd::is_blank;
use crate::text::{Span, coefficient, fields, integer, is_number};

pub struct Header {
    /// Negative for a diagonal block.
    pub sizes: Buffer<i32>,
    pub c: Buffer<f64>,
    pub sections: Vec<Section>,
}

impl Header {
    /// `None` after an error, since nothing can be read without the header.
    pub fn read(cursor: &mut Cursor, marks: &mut IntegerAndRankMarks) -> Result<Option<Self>> {
        let mut reader = HeaderReader { cursor, marks, sections: Vec::new() };
        let Some(variables) = reader.count("variables", "the number of variables")? else { return Ok(None) };
        let Some(blocks) = reader.count("blocks", "the number of blocks")? else { return Ok(None) };
        // The sizes and `c` are a line each, however many numbers they hold.
        reader.cursor.allow_long_lines();
        let Some(sizes) = reader.list("sizes", "the sizes of the blocks", blocks, block_size)? else { return Ok(None) };
        let cost = |text: &[u8], field: Span, _| Ok(coefficient(field.of(text))?);
        let Some(c) = reader.list("objective", "the objective", variables, cost)? else { return Ok(None) };
        reader.sections.push(Section { name: "entries", line: reader.cursor.line() + 1 });
        Ok(Some(Self { sizes, c, sections: reader.sections }))
    }
}

pub fn whole_number(text: &[u8], field: Span) -> std::result::Result<i64, Fault> {
    integer(field.of(text)).ok_or_else(|| InputError::InvalidInteger { text: field.of(text).into() }.into())
}

fn block_size(text: &[u8], field: Span, position: usize) -> std::result::Result<i32, Fault> {
    match whole_number(text, field)? {
        0 => Err(SdpaError::ZeroBlockSize { block: position as u64 + 1 }.into()),
        size if size.unsigned_abs() > InputError::MAX_DIMENSION as u64 => {
            Err(InputError::too_many("rows in one block").into())
        }
        size => Ok(size as i32),
    }
}

struct HeaderReader<'a, 'c> {
    cursor: &'a mut Cursor<'c>,
    marks: &'a mut IntegerAndRankMarks,
    sections: Vec<Section>,
}

impl HeaderReader<'_, '_> {
    /// Gives `take` the next line that is no comment, without any remark at its end.
    fn line<T>(&mut self, take: impl FnOnce(&mut Locator) -> Result<T>) -> Result<Option<T>> {
        while let Some(mut locator) = self.cursor.next_line()? {
            match fields::<true>(locator.text).next() {
                None => {}
                Some(first) if starts_comment(first.of(locator.text)) => {
                    self.marks.comment(Span { end: locator.text.len() as u32, ..first }, &mut locator)?
                }
                Some(first) => {
                    // Within a field a star is no remark: `10**3` must not be read as 10.
                    let starts_remark = |&at: &usize| {
                        at > first.start as usize
                            && (locator.text[at] != b'*' || is_blank::<true>(locator.text[at - 1]))
                    };
                    let remark = memchr::memchr3_iter(b'=', b'"', b'*', locator.text).find(starts_remark);
                    locator.text = &locator.text[..remark.unwrap_or(locator.text.len())];
                    return take(&mut locator).map(Some);
                }
            }
        }
        Ok(None)
    }

    fn count(&mut self, what: &'static str, described: &'static str) -> Result<Option<usize>> {
        let count = self.line(|locator| {
            let field = fields::<true>(locator.text).next().unwrap_or_default();
            let count = whole_number(locator.text, field).and_then(|value| match usize::try_from(value) {
                Ok(count @ 1..=InputError::MAX_DIMENSION) => Ok(count),
                _ if value < 1 => Err(SdpaError::InvalidCount { what, value }.into()),
                _ => Err(InputError::too_many(what).into()),
            });
            Ok(count.map_err(|fault| locator.error(field.start, fault)).ok())
        })?;
        self.sections.push(Section { name: what, line: self.cursor.line() });
        if count.is_none() {
            self.cursor.report.error(self.cursor.last_place(), SdpaError::PrematureEnd { missing: described });
        }
        Ok(count.flatten())
    }

    /// Reads `expected` numbers. They may run over several lines, but must then end with a line:
    /// otherwise a list that is too short would swallow what follows it.
    fn list<T: bytemuck::Pod>(
        &mut self,
        name: &'static str,
        what: &'static str,
        expected: usize,
        parse: impl Fn(&[u8], Span, usize) -> std::result::Result<T, Fault>,
    ) -> Result<Option<Buffer<T>>> {
        let (mut items, mut start) = (Buffer::default(), None::<Place>);
        while items.len() < expected {
            let taken = self.line(|locator| {
                let mut fields = fields::<true>(locator.text);
                let surplus = |mut rest: &mut dyn Iterator<Item = Span>, after| {
                    (&mut rest).nth(after).filter(|field| is_number(field.of(locator.text)))
                };
                if start.is_some() && surplus(&mut fields.clone(), expected - items.len()).is_some() {
                    return Ok(FieldOutcome::TooMany);
                }
                start.get_or_insert(Place::field(locator.start.line, 0));
                for field in fields.by_ref().take(expected - items.len()) {
                    match parse(locator.text, field, items.len()) {
                        Ok(item) => items.push(item)?,
                        Err(fault) => return Ok(FieldOutcome::Fault(locator.place(field.start), fault)),
                    }
                }
                Ok(surplus(&mut fields, 0).map_or(FieldOutcome::Fine, |field| on_surplus(locator, field, what)))
            })?;
            let (place, fault) = match (taken, start) {
                (Some(FieldOutcome::Fine), _) => continue,
                (Some(FieldOutcome::Fault(place, fault)), _) => (place, fault),
                (_, Some(start)) => (
                    start,
                    SdpaError::TooFewTokens { what, expected: expected as u64, found: items.len() as u64 }.into(),
                ),
                (_, None) => (self.cursor.last_place(), SdpaError::PrematureEnd { missing: what }.into()),
            };
            self.cursor.report.error(place, fault);
            return Ok(None);
        }
        let line = start.map_or(0, |start| start.line);
        if line != self.cursor.line() {
            self.cursor.report.irregular(Place::line(line), SdpaError::SpansLines { what });
        }
        self.sections.push(Section { name, line });
        Ok(Some(items))
    }
}

enum FieldOutcome {
    Fine,
    /// The line would overfill the list, so it is no part of it.
    TooMany,
    Fault(Place, Fault),
}

/// Commas are blanks, so a decimal comma shows as one number too many.
fn on_surplus(locator: &mut Locator, surplus: Span, what: &'static str) -> FieldOutcome {
    let two_integers = |field: &Span| {
        let mut parts = field.of(locator.text).split(|&byte| byte == b',');
        parts.clone().count() == 2 && parts.all(is_number)
    };
    match fields::<false>(locator.text).find(two_integers).filter(|_| !locator.text.contains(&b'.')) {
        Some(field) => {
            FieldOutcome::Fault(locator.place(field.start), InputError::invalid_number(field.of(locator.text)).into())
        }
        None => {
            locator.warn(surplus.start, SdpaError::SurplusTokens { what });
            FieldOutcome::Fine
        }
    }
}

/// Whether `field`, the first of its line or one after the data, starts a comment.
#[inline(always)]
pub fn starts_comment(field: &[u8]) -> bool {
    matches!(field.first(), Some(b'"' | b'*'))
}
