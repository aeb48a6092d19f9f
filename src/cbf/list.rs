//! Reads the lines of one list on all cores, and holds them to their count.
//!
//! No thread knows how many lines come before its chunk. So a list ends at the next keyword, and the join counts.

use bytemuck::Pod;
use memchr::memrchr2;

use super::keyword::{Keyword, is_keyword};
use super::line::{DataLine, LineResult, is_remark};
use crate::cpu::{Cpu, hot_loop};
use crate::error::{CbfError, Error, Place, Result};
use crate::memory::{Buffer, PaddedText, SharedBuffer};
use crate::source::{ChunkFaults, ChunkParser, Cursor, Locator, SectionExtent, first_line};
use crate::text::simd::{Simd, digits};
use crate::text::{Line, WordIndex, WordSpan};

/// The words from the start of a line on. They reach to the first of the next line, however many fields a line has.
pub type Words = [WordSpan; LOOKED_AT];
const LOOKED_AT: usize = 6;

/// What the lines of a list hold.
pub trait ListParser: Sync {
    type Item: Copy + Send;
    /// The right to store the items of one chunk.
    type Lease: Send;

    /// How many fields a line has.
    fn fields(&self) -> usize;

    /// The item of a usual line with so many fields. Any other line is left to [`item`](Self::item).
    fn fast_path<S: Simd>(&self, simd: S, text: PaddedText, words: &Words) -> Option<Self::Item>;

    fn item(&self, line: DataLine) -> LineResult<Self::Item>;

    /// Such an item is dropped.
    #[inline(always)]
    fn is_zero(_item: &Self::Item) -> bool {
        false
    }

    fn store(lease: Self::Lease, items: &[Self::Item]);
}

/// The value of a `word` of up to eight digits.
#[inline(always)]
pub fn short_integer(text: PaddedText, word: WordSpan) -> Option<u32> {
    let field = Some(word.span()).filter(|field| field.len() <= 8)?;
    Some(digits(text.word(field.start as usize), field.len())? as u32)
}

/// The line of each item of a list. Nearly every line has one, so only the others are recorded.
#[derive(Default)]
pub struct ItemLines {
    first: u64,
    /// For each line without an item, the number of items before it.
    skipped: Buffer<usize>,
}

impl ItemLines {
    pub fn line(&self, item: usize) -> u64 {
        self.first + (item + self.skipped.partition_point(|&before| before <= item)) as u64
    }

    /// The line of the last of so many `items`, or that of the count if there are none.
    pub fn last(&self, items: usize) -> u64 {
        items.checked_sub(1).map_or(self.first - 1, |item| self.line(item))
    }
}

#[derive(Clone, Copy)]
pub struct List {
    pub keyword: Keyword,
    /// `None` for lines that are passed over after an error.
    pub count: Option<u64>,
    pub cpu: Cpu,
}

impl List {
    /// Reads up to the next keyword. `append` makes room for so many more items.
    pub fn read<P: ListParser>(
        self,
        cursor: &mut Cursor,
        parser: &P,
        mut append: impl FnMut(usize) -> Result<P::Lease> + Send,
    ) -> Result<ItemLines> {
        let mut lines = ItemLines { first: cursor.line() + 1, skipped: Buffer::default() };
        let (mut items, mut counter) = (0, LineCounter { list: self, found: 0, has_remark: false });
        cursor.section(&ListChunks { list: self, parser }, &mut ParsedList::default(), |piece, locator| {
            counter.add(piece.items.len() + piece.skipped.len() - piece.remarks.len(), &piece.remarks, locator);
            lines.skipped.extend(piece.skipped.iter().map(|&before| items + before as usize))?;
            items += piece.items.len();
            piece.lease = Some(append(piece.items.len())?);
            Ok(())
        })?;
        counter.finish(cursor)?;
        Ok(lines)
    }

    /// An empty buffer with room for the count, or for as many lines as the rest of the file can have.
    pub fn buffer<T: Pod>(self, cursor: &Cursor) -> SharedBuffer<T> {
        let most = cursor.bytes_left() / (2 * self.keyword.fields() as u64) + 1;
        Buffer::expecting(self.count.unwrap_or(0).min(most) as usize).into()
    }

    /// Only counts the lines.
    pub fn skip(self, cursor: &mut Cursor) -> Result<()> {
        self.read(cursor, &AnyLines { fields: self.keyword.fields() }, |_| Ok(())).map(drop)
    }
}

struct LineCounter {
    list: List,
    /// The lines so far that are no remarks.
    found: u64,
    has_remark: bool,
}

impl LineCounter {
    /// Takes in a chunk with so many data `lines`, and with `remarks` between them.
    fn add(&mut self, lines: usize, remarks: &[u32], locator: &mut Locator) {
        let before = self.found;
        self.found += lines as u64;
        let Some(left) = self.list.count.and_then(|count| count.checked_sub(before)) else { return };
        let first_line = locator.start.line;
        if lines as u64 > left {
            let line = first_line + left + remarks.partition_point(|&data| u64::from(data) <= left) as u64;
            locator.report.error(Place::field(line, 0), self.wrong_count(before + left, "more".into()));
        }
        if let Some(data) = remarks.first().map(|&data| u64::from(data)).filter(|&data| data < left)
            && locator.report.strict
            && !std::mem::replace(&mut self.has_remark, true)
        {
            let (section, expected) = (self.list.keyword.name(), "no comment or blank line within the list");
            locator.report.error(Place::line(first_line + data), CbfError::IllegalDataLine { section, expected });
        }
    }

    fn finish(self, cursor: &mut Cursor) -> Result<()> {
        let Some(count) = self.list.count.filter(|&count| self.found < count && !cursor.report.halted()) else {
            return Ok(());
        };
        if cursor.upcoming()?.is_empty() {
            let missing = format!("{} has its {count} lines; it has {}", self.list.keyword.name(), self.found);
            return Err(Error::at(cursor.last_place(), CbfError::PrematureEnd { missing }));
        }
        cursor.report.error(Place::field(cursor.line() + 1, 0), self.wrong_count(count, self.found.to_string()));
        Ok(())
    }

    fn wrong_count(&self, declared: u64, found: String) -> CbfError {
        let what = if declared == 1 { "line" } else { "lines" };
        CbfError::WrongCount { section: self.list.keyword.name(), what, declared, found }
    }
}

struct ParsedList<P: ListParser> {
    items: Vec<P::Item>,
    /// For each line without an item, the number of items before it.
    skipped: Vec<u32>,
    /// For each blank line or comment, the number of data lines before it.
    remarks: Vec<u32>,
    lease: Option<P::Lease>,
    index: WordIndex,
}

impl<P: ListParser> Default for ParsedList<P> {
    fn default() -> Self {
        Self { items: Vec::new(), skipped: Vec::new(), remarks: Vec::new(), lease: None, index: WordIndex::default() }
    }
}

impl<P: ListParser> ParsedList<P> {
    #[inline(always)]
    fn push(&mut self, item: Option<P::Item>) {
        match item {
            Some(item) if !P::is_zero(&item) => self.items.push(item),
            _ => self.skipped.push(self.items.len() as u32),
        }
    }

    fn lines(&self) -> usize {
        self.items.len() + self.skipped.len()
    }
}

struct ListChunks<'a, P> {
    list: List,
    parser: &'a P,
}

impl<P: ListParser> ChunkParser for ListChunks<'_, P> {
    type Piece = ParsedList<P>;

    fn parse(&self, text: PaddedText, piece: &mut Self::Piece, faults: &mut ChunkFaults) -> SectionExtent {
        piece.items.clear();
        piece.skipped.clear();
        piece.remarks.clear();
        let bytes = self.parse_lines(text, piece, faults);
        SectionExtent { bytes, lines: piece.lines() as u32 }
    }

    fn store(&self, piece: &mut Self::Piece, _: &mut Locator) {
        if let Some(lease) = piece.lease.take() {
            P::store(lease, &piece.items);
        }
    }
}

impl<P: ListParser> ListChunks<'_, P> {
    /// Returns how many bytes belong to the list.
    fn parse_lines(&self, text: PaddedText, piece: &mut ParsedList<P>, faults: &mut ChunkFaults) -> usize {
        let (mut index, cpu) = (std::mem::take(&mut piece.index), self.list.cpu);
        // The start of the next line, and the first word of the index from there on.
        let (mut at, mut word) = (0, 0);
        index.clear();
        while at < text.len() && !faults.enough() {
            if index.words().len() < word + LOOKED_AT && !index.has_just_begun(at) {
                hot_loop!(index_words, cpu, |simd| index.fill(simd, text, at));
                word = 0;
            }
            let first = word;
            word = hot_loop!(parse_list, cpu, |simd| self.usual_lines(simd, &index, first, at, piece));
            if word > first {
                let next = index.in_text(index.words()[word].span().start) as usize;
                at = memrchr2(b'\n', b'\r', &text[..next]).map_or(0, |end| end + 1);
            }
            let Some(len) = self.any_line(&text, at, piece, faults) else { break };
            at += len;
            word += index.words()[word..]
                .iter()
                .take_while(|next| (index.in_text(next.span().start) as usize) < at)
                .count();
        }
        piece.index = index;
        at
    }

    /// Reads lines for as long as they suit the fast path. The first starts `at` an offset in the text, and has the index's
    /// word `first`. Returns the first word that is left.
    #[inline(always)]
    fn usual_lines<S: Simd>(
        &self,
        simd: S,
        index: &WordIndex,
        first: usize,
        at: usize,
        piece: &mut ParsedList<P>,
    ) -> usize {
        let (text, mut rest, fields) = (index.copied_text(), &index.words()[first..], self.parser.fields());
        let line_of = |word: WordSpan| index.lines_before(word.span().start);
        if rest.first().is_none_or(|&word| line_of(word) != index.lines_before(index.in_copy(at))) {
            return first;
        }
        let mut line = line_of(rest[0]);
        while let Some(words) = rest.first_chunk::<LOOKED_AT>()
            && line_of(words[fields]) == line + 1
            && (text.byte(words[fields - 1].span().end) == b'\n' || line_of(words[fields - 1]) == line)
            && let Some(item) = self.parser.fast_path(simd, text, words)
        {
            piece.push(Some(item));
            (rest, line) = (&rest[fields..], line + 1);
        }
        index.words().len() - rest.len()
    }

    /// Reads the line that starts `at` an offset. Returns its length, unless it is no longer part of the list.
    fn any_line(&self, text: &[u8], at: usize, piece: &mut ParsedList<P>, faults: &mut ChunkFaults) -> Option<usize> {
        let (text, len) = first_line(&text[at..]);
        let line = DataLine { text, line: &Line::split(text), keyword: self.list.keyword };
        if is_remark(text, line.line) {
            piece.remarks.push((piece.lines() - piece.remarks.len()) as u32);
            piece.push(None);
        } else if line.word(0)[0].is_ascii_alphabetic() && (line.line.count == 1 || is_keyword(line.word(0))) {
            return None;
        } else {
            let item = self.parser.item(line);
            piece.push(item.map_err(|(field, fault)| faults.add(at as u32 + field.start, fault)).ok());
        }
        Some(len)
    }
}

/// Takes any line for data.
struct AnyLines {
    fields: usize,
}

impl ListParser for AnyLines {
    type Item = ();
    type Lease = ();

    #[inline(always)]
    fn fields(&self) -> usize {
        self.fields
    }

    #[inline(always)]
    fn fast_path<S: Simd>(&self, _: S, text: PaddedText, words: &Words) -> Option<()> {
        text.byte(words[0].span().start).is_ascii_digit().then_some(())
    }

    fn item(&self, _: DataLine) -> LineResult<()> {
        Ok(())
    }

    fn store((): (), _: &[()]) {}
}
