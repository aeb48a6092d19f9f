//! Fast paths for the steps that nearly all of a large file consists of, over an index of the words.
//! Each does just what the general step would do, or else leaves the step to that.
//!
//! A loop returns the words that it has left, and a single step how many it has taken.

mod lists;
mod rows;
mod terms;
mod touching;

use super::{Expecting, Parser, ParserSettings};
use crate::cpu::{Cpu, hot_loop};
use crate::error::ReportMode;
use crate::lp::header::{ColumnListKind, Section};
use crate::lp::words::IndexedText;
use crate::memory::PaddedText;
use crate::text::algebra::scanner::ScanPosition;
use crate::text::algebra::tokens::NameSyntax;
use crate::text::{WordIndex, WordSpan};

/// The index is made anew when so few of its words are left.
const FEW_WORDS: usize = 16;

#[derive(Clone, Copy)]
enum FastPath {
    Rows,
    Terms,
    Products,
    Bounds,
    List,
    Sets,
}

/// What the less common steps must know.
#[derive(Clone, Copy)]
struct FastPathRules {
    /// Whether `3x+y` is two terms, of which nothing worse than a touching sign is reported.
    splits_words: bool,
    lists_notes: bool,
}

impl Parser<'_> {
    /// Takes steps for as long as a fast path applies.
    pub(super) fn fast_steps(&mut self, settings: ParserSettings) {
        let is_plain = self.state.left.is_none() && self.state.constant == 0.0;
        let fast_path = match (self.state.syntax.section, self.state.expecting) {
            _ if self.scanner.position.is_mid_word => return,
            (Some(Section::Sos), Expecting::Statement | Expecting::Member) => FastPath::Sets,
            (_, Expecting::Member | Expecting::Recovery) => return,
            (Some(Section::Rows(..)), _) if is_plain => FastPath::Rows,
            (_, Expecting::Term) => FastPath::Terms,
            (_, Expecting::Product) => FastPath::Products,
            (Some(Section::Bounds), Expecting::Statement) => FastPath::Bounds,
            (
                Some(Section::List(ColumnListKind::Generals | ColumnListKind::Integers | ColumnListKind::Binaries)),
                Expecting::Statement,
            ) => FastPath::List,
            _ => return,
        };
        let mut index = std::mem::take(&mut self.piece.index);
        while let Some(first) = words_from(&mut index, self.scanner.text, self.at(), settings.cpu) {
            let (index, words) = (&index, &index.words()[first..]);
            let lines = self.scanner.position.lines.wrapping_sub(index.lines_before(words[0].span().start));
            let (done, left) = words.split_at(words.len() - self.take_all(fast_path, settings, index, words, lines));
            let Some(last) = done.last() else { break };
            let (last, next) = (last.span().end, left[0].span().start);
            let (before, after) = (index.lines_before(last), index.lines_before(next));
            let (at, last, lines) =
                (index.in_text(next) as usize, index.in_text(last) as usize, lines.wrapping_add(after));
            self.scanner.position = ScanPosition { at, last, lines, starts_line: before < after, is_mid_word: false };
            if left.len() >= FEW_WORDS {
                break;
            }
        }
        self.piece.index = index;
    }

    /// Returns how many of `words` are left. So many `lines` end before the index starts.
    fn take_all(
        &mut self,
        fast_path: FastPath,
        settings: ParserSettings,
        index: &WordIndex,
        words: &[WordSpan],
        lines: u32,
    ) -> usize {
        let splits_words = self.state.syntax.name_syntax == NameSyntax::AtOperators && !self.state.syntax.is_by_pulp;
        let rules = FastPathRules { splits_words, lists_notes: settings.mode == ReportMode::AllFaults };
        let (scanner, expecting, piece) = (&self.scanner, &mut self.state.expecting, &mut *self.piece);
        macro_rules! run {
            ($name:ident, $path:path $(, $argument:expr)*) => {
                hot_loop!($name, settings.cpu, |simd| $path(IndexedText::new(simd, scanner, index), words, $($argument,)* piece))
            };
        }
        let left = match fast_path {
            FastPath::Rows => run!(parse_rows, rows::rows, lines, rules, expecting),
            FastPath::Terms => run!(parse_terms, terms::any_terms, rules),
            FastPath::Products => run!(parse_products, terms::products),
            FastPath::Bounds => run!(parse_bounds, lists::bounds),
            FastPath::List => run!(parse_list, lists::list),
            FastPath::Sets => run!(parse_sets, lists::sets, expecting),
        };
        left.len()
    }
}

/// Moves `index` on if need be, and returns which of its words starts at `at`.
fn words_from(index: &mut WordIndex, text: PaddedText, at: usize, cpu: Cpu) -> Option<usize> {
    let mut first = index.words().partition_point(|word| (index.in_text(word.span().start) as usize) < at);
    if first + FEW_WORDS > index.words().len() && index.end < text.len() && !index.has_just_begun(at) {
        hot_loop!(index_words, cpu, |simd| index.fill(simd, text, at));
        first = 0;
    }
    (index.in_text(index.words().get(first)?.span().start) as usize == at).then_some(first)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn terms_without_blanks_do_not_move_the_index_at_every_step() {
        let (mut index, mut starts) = (WordIndex::default(), Vec::new());
        index.clear();
        PaddedText::copy_of(&b"+x".repeat(20_000), |text| {
            for at in (0..text.len()).step_by(2) {
                assert_eq!(words_from(&mut index, text, at, Cpu::best()), None);
                starts.push(index.start);
            }
        });
        starts.dedup();
        assert!(starts.len() <= 10);
    }
}
