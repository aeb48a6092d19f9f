//! Knobs and kernels for this repository's tests, fuzz targets and benchmarks. Nothing here is stable.

use crate::text::simd::{self, Kernel, Simd};
use crate::text::{self, Line, Lines, Span};
use crate::{NameIndex, Names, Options};

/// Sets the size of a chunk, and whether to do without AVX2.
pub fn tune(options: &mut Options, chunk_bytes: usize, portable: bool) {
    (options.tuning.chunk_bytes, options.tuning.portable) = (chunk_bytes, portable);
}

/// A text and its fields.
pub struct Fields<'a> {
    text: &'a [u8],
    spans: Vec<Span>,
}

impl<'a> Fields<'a> {
    /// Splits `text` at white space.
    pub fn new(text: &'a [u8]) -> Self {
        Self { text, spans: text::fields::<false>(text).collect() }
    }

    /// Splits the text again, as the parsers do, and returns the number of fields.
    pub fn split(&self, portable: bool) -> usize {
        simd::dispatch(portable, Split(self.text))
    }

    /// The sum of the fields that are numbers.
    pub fn sum(&self) -> f64 {
        simd::dispatch(false, Sum(self))
    }

    /// Each field's position in `names`.
    pub fn resolve(&self, index: &NameIndex, names: &Names) -> Vec<u32> {
        simd::dispatch(false, Resolve(self, index.lookup(names.view())))
    }
}

struct Split<'a>(&'a [u8]);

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

struct Sum<'a>(&'a Fields<'a>);

impl Kernel for Sum<'_> {
    type Output = f64;

    #[inline(always)]
    fn run<S: Simd>(self, _: S) -> f64 {
        let mut sum = 0.0;
        for &span in &self.0.spans {
            sum += text::number(self.0.text, span).unwrap_or(0.0);
        }
        sum
    }
}

struct Resolve<'a>(&'a Fields<'a>, text::Lookup<'a>);

impl Kernel for Resolve<'_> {
    type Output = Vec<u32>;

    #[inline(always)]
    fn run<S: Simd>(self, _: S) -> Vec<u32> {
        let mut found = Vec::new();
        self.1.resolve(self.0.text, &self.0.spans, &mut found);
        found
    }
}
