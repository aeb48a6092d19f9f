//! Knobs and kernels for this repository's tests, fuzz targets and benchmarks. Nothing here is stable.

use crate::cpu::{Cpu, hot_loop};
use crate::memory::PaddedText;
pub use crate::snapshot::reseal;
pub use crate::source::unpack;
use crate::text::simd::Simd;
use crate::text::{self, AllowedNumbers, Line, LineSplitter, Span};
use crate::{NameIndex, Options};

/// Sets the size of a chunk, and whether to do without AVX2.
pub fn tune(options: &mut Options, chunk_bytes: usize, portable: bool) {
    (options.tuning.chunk_bytes, options.tuning.portable) = (chunk_bytes, portable);
}

/// Has an LP file read by the general steps alone.
pub fn without_short_cuts(options: &mut Options) {
    options.tuning.fast_path = false;
}

/// From now on, `observer` is given each piece of work that threads can do in parallel, and must run it.
pub fn observe_parallel_work(observer: fn(&mut dyn FnMut())) {
    let _ = crate::parallel::OBSERVER.set(observer);
}

/// A text and its fields.
pub struct Fields {
    padded: Vec<u8>,
    spans: Vec<Span>,
}

impl Fields {
    /// Splits `text` at white space.
    pub fn new(text: &[u8]) -> Self {
        Self { padded: [text, &[b'\n'; PaddedText::SLACK]].concat(), spans: text::fields::<false>(text).collect() }
    }

    fn text(&self) -> PaddedText<'_> {
        PaddedText::new(&self.padded, self.padded.len() - PaddedText::SLACK)
    }

    /// Splits the text again, as the parsers do, and returns the number of fields.
    pub fn split(&self, portable: bool) -> usize {
        let cpu = if portable { Cpu::Portable } else { Cpu::best() };
        hot_loop!(split_fields, cpu, |simd| count_fields(simd, self.text()))
    }

    /// Each field as a number.
    pub fn numbers(&self) -> Vec<f64> {
        let mut values = Vec::new();
        text::numbers(Cpu::best(), self.text(), &self.spans, &mut values, AllowedNumbers::Finite, &mut |_, _| {
            crate::parallel::Flow::Stop
        });
        values
    }

    /// Each field's position in `index`.
    pub fn resolve(&self, index: &NameIndex) -> Vec<u32> {
        let mut found = Vec::new();
        index.table.lookup(index.names.view()).resolve(Cpu::best(), self.text(), &self.spans, &mut found);
        found
    }
}

#[inline(always)]
fn count_fields<S: Simd>(simd: S, text: PaddedText) -> usize {
    let mut lines = LineSplitter::<S, false>::new(simd, text);
    let mut line = Line::default();
    let mut fields = 0;
    while lines.next(&mut line) {
        fields += std::hint::black_box(&line).count;
    }
    fields
}
