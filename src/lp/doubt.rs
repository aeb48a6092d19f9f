//! The warnings that follow from the text alone. A file may have millions, so they are spelled out late.

use super::places::Stretch;
use crate::error::{ErrorKind, Fault, InputError, LpError, Severity, Word};
use crate::text::Span;

#[derive(Clone, Copy, PartialEq)]
pub enum Doubt {
    TouchingSign,
    TouchingCoefficient,
    /// A constant in the objective, which nearly all solvers read as we do.
    Offset,
    Constant,
    UnhalvedBracket,
    TwoRows,
    TwoBounds,
    ConstantInComment,
    TextAfterComment,
    TextAfterEnd,
}

/// `doubts` are in file order, each with the text in doubt.
pub fn report(doubts: &[(Doubt, Span)], stretch: &mut Stretch) {
    for run in doubts.chunk_by(|a, b| a.0 == b.0) {
        let (kind, severity) = run[0].0.kind(stretch.report.irregular_severity());
        let (first, rest) = run.split_at(run.len().min(stretch.report.cap()));
        for &(doubt, span) in first {
            let text = stretch.bytes(span);
            stretch.complain(kind, severity, span.start, || doubt.fault(text.into()));
        }
        stretch.report.count_more(kind, severity, rest.len());
    }
}

impl Doubt {
    fn kind(self, irregular: Severity) -> (ErrorKind, Severity) {
        match self {
            Self::TouchingSign => (ErrorKind::TouchingSign, Severity::Warning),
            Self::TouchingCoefficient => (ErrorKind::TouchingCoefficient, Severity::Note),
            Self::Offset => (ErrorKind::ConstantTerm, Severity::Note),
            Self::Constant => (ErrorKind::ConstantTerm, Severity::Warning),
            Self::UnhalvedBracket => (ErrorKind::UnhalvedBracket, Severity::Warning),
            Self::TwoRows | Self::TwoBounds => (ErrorKind::SharedLine, irregular),
            Self::ConstantInComment => (ErrorKind::ConstantInComment, Severity::Warning),
            Self::TextAfterComment | Self::TextAfterEnd => (ErrorKind::SkippedText, Severity::Warning),
        }
    }

    fn fault(self, text: Word) -> Fault {
        match self {
            Self::TouchingSign => LpError::TouchingSign { column: text }.into(),
            Self::TouchingCoefficient => LpError::TouchingCoefficient { text }.into(),
            Self::Offset => LpError::ConstantTerm { text, reading: "is the objective's offset" }.into(),
            Self::Constant => LpError::ConstantTerm { text, reading: "is read as a constant" }.into(),
            Self::UnhalvedBracket => LpError::UnhalvedBracket.into(),
            Self::TwoRows => LpError::SharedLine { what: "row" }.into(),
            Self::TwoBounds => LpError::SharedLine { what: "bound" }.into(),
            Self::ConstantInComment => LpError::ConstantInComment.into(),
            Self::TextAfterComment => InputError::SkippedText { what: "the rest of the line after *\\" }.into(),
            Self::TextAfterEnd => InputError::SkippedText { what: "text after End" }.into(),
        }
    }
}
