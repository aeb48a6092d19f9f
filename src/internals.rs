//! Knobs and kernels for this repository's tests, fuzz targets and benchmarks. Nothing here is stable.

use crate::memory::Padded;
use crate::text::simd::{self, Kernel, Simd};
use crate::text::{self, Line, Lines, Span};
use crate::{NameIndex, Options};

/// Sets the size of a chunk, and whether to do without AVX2.
pub fn tune(options: &mut Options, chunk_bytes: usize, portable: bool) {
    (options.tuning.chunk_bytes, options.tuning.portable) = (chunk_bytes, portable);
}

/// A text and its fields.
pub struct Fields {
    padded: Vec<u8>,
    spans: Vec<Span>,
}

impl Fields {
    /// Splits `text` at white space.
    pub fn new(text: &[u8]) -> Self {
        Self { padded: [text, &[b'\n'; Padded::SLACK]].concat(), spans: text::fields::<false>(text).collect() }
    }

    fn text(&self) -> Padded<'_> {
        Padded::new(&self.padded, self.padded.len() - Padded::SLACK)
    }

    /// Splits the text again, as the parsers do, and returns the number of fields.
    pub fn split(&self, portable: bool) -> usize {
        simd::dispatch(portable, Split(self.text()))
    }

    /// Each field as a number.
    pub fn numbers(&self) -> Vec<f64> {
        simd::dispatch(false, Numbers(self))
    }

    /// Each field's position in `index`.
    pub fn resolve(&self, index: &NameIndex) -> Vec<u32> {
        simd::dispatch(false, Resolve(self, index.table.lookup(index.names.view())))
    }
}

struct Split<'a>(Padded<'a>);

impl Kernel for Split<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> usize {
        let (mut lines, mut line, mut fields) = (Lines::<S, false>::new(simd, self.0), Line::default(), 0);
        while lines.next(&mut line) {
            fields += std::hint::black_box(&line).count;
        }
        fields
    }
}

struct Numbers<'a>(&'a Fields);

impl Kernel for Numbers<'_> {
    type Output = Vec<f64>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Vec<f64> {
        let mut values = Vec::new();
        text::numbers(simd, self.0.text(), &self.0.spans, &mut values, false, |_, _| {});
        values
    }
}

struct Resolve<'a>(&'a Fields, text::Lookup<'a>);

impl Kernel for Resolve<'_> {
    type Output = Vec<u32>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Vec<u32> {
        let mut found = Vec::new();
        self.1.resolve(simd, self.0.text(), &self.0.spans, &mut found);
        found
    }
}
