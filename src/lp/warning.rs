//! The warnings and notes that follow from the text alone. A file may have millions, so they are spelled out late.

use crate::error::{ErrorKind, Fault, InputError, LpError, Severity, Word};
use crate::source::Locator;
use crate::text::Span;

#[derive(Clone, Copy, PartialEq)]
pub enum SyntaxWarning {
    TouchingSign,
    TouchingCoefficient,
    /// A coefficient that touches its column, where the two may well be one name.
    NameWithDigit,
    TouchingLabel,
    /// A constant in the objective, which nearly all solvers read as we do.
    Offset,
    Constant,
    /// A constant 0 in a row, which stands for no terms.
    Zero,
    UnhalvedBracket,
    TwoRows,
    TwoBounds,
    ConstantInComment,
    TextAfterComment,
    TextAfterEnd,
    /// `MAX ( x , 2 y )`
    MissingComma,
    /// `Maximize profit`, and terms from the next line on.
    ObjectiveAsTitle,
    /// `weight = 3 x`
    ObjectiveAsEquation,
    ReversedComparison,
    DoubleEquals,
    TouchingComparison,
    Fraction,
    /// `2 <= x`
    NumberFirst,
    /// `5 >= x >= 2`
    FallingBounds,
    Indicator,
    Extension(SyntaxExtension),
}

/// Syntax that CPLEX's own format lacks.
#[derive(Clone, Copy, PartialEq)]
pub enum SyntaxExtension {
    Range,
    Signs,
    Star,
    MissingStar,
    HalvedRow,
    SetAmongRows,
    Threshold,
    ProblemLine,
}

/// `warnings` are in file order, each with the text that it is about.
pub fn report(warnings: &[(SyntaxWarning, Span)], locator: &mut Locator) {
    for run in warnings.chunk_by(|a, b| a.0 == b.0) {
        let (kind, severity) = run[0].0.kind(locator.report.irregular_severity());
        let (first, rest) = run.split_at(run.len().min(locator.report.cap()));
        for &(warning, span) in first {
            let text = locator.bytes(span);
            locator.add_lazily(kind, severity, span.start, || warning.fault(text.into()));
        }
        locator.report.count_more(kind, severity, rest.len());
    }
}

const MISSING_COMMA: &str = "no comma comes before this, but it is read as an operand of its own; Gurobi refuses";
const OBJECTIVE_AS_TITLE: &str = "this is read as a column, and not as the objective's name, which ends with a colon";
const OBJECTIVE_AS_EQUATION: &str =
    "this is read as an attribute of the objective, and the number as its value; a name ends with a colon, not with =";

impl SyntaxWarning {
    /// Whether only `check` lists it.
    pub fn is_note(self) -> bool {
        self.kind(Severity::Warning).1 == Severity::Note
    }

    fn kind(self, irregular: Severity) -> (ErrorKind, Severity) {
        use Severity::{Note, Warning};
        match self {
            Self::TouchingSign => (ErrorKind::TouchingSign, Warning),
            Self::TouchingCoefficient => (ErrorKind::TouchingCoefficient, Note),
            Self::NameWithDigit => (ErrorKind::TouchingCoefficient, Warning),
            Self::TouchingLabel => (ErrorKind::TouchingLabel, Note),
            Self::Offset | Self::Zero => (ErrorKind::ConstantTerm, Note),
            Self::Constant => (ErrorKind::ConstantTerm, Warning),
            Self::UnhalvedBracket => (ErrorKind::UnhalvedBracket, Warning),
            Self::TwoRows | Self::TwoBounds => (ErrorKind::SharedLine, irregular),
            Self::ConstantInComment => (ErrorKind::ConstantInComment, Warning),
            Self::TextAfterComment | Self::TextAfterEnd => (ErrorKind::SkippedText, Warning),
            Self::MissingComma | Self::ObjectiveAsTitle | Self::ObjectiveAsEquation => {
                (ErrorKind::DoubtfulStatement, Warning)
            }
            Self::ReversedComparison | Self::DoubleEquals => (ErrorKind::RareComparison, Note),
            Self::TouchingComparison => (ErrorKind::TouchingComparison, Note),
            Self::Fraction => (ErrorKind::Fraction, Note),
            Self::NumberFirst | Self::FallingBounds => (ErrorKind::MirroredBound, Note),
            Self::Indicator => (ErrorKind::IndicatorRow, Note),
            Self::Extension(_) => (ErrorKind::ExtendedSyntax, Note),
        }
    }

    fn fault(self, text: Word) -> Fault {
        let fault = match self {
            Self::TouchingSign => LpError::TouchingSign { column: text },
            Self::TouchingCoefficient | Self::NameWithDigit => LpError::TouchingCoefficient { text },
            Self::TouchingLabel => LpError::TouchingLabel { label: text },
            Self::Offset => LpError::ConstantTerm { text, reading: "is the objective's offset" },
            Self::Constant | Self::Zero => LpError::ConstantTerm { text, reading: "is read as a constant" },
            Self::UnhalvedBracket => LpError::UnhalvedBracket,
            Self::TwoRows => LpError::SharedLine { what: "row" },
            Self::TwoBounds => LpError::SharedLine { what: "bound" },
            Self::ConstantInComment => LpError::ConstantInComment,
            Self::TextAfterComment => return InputError::SkippedText { what: "the rest of the line after *\\" }.into(),
            Self::TextAfterEnd => return InputError::SkippedText { what: "text after End" }.into(),
            Self::MissingComma => LpError::DoubtfulStatement { reading: MISSING_COMMA },
            Self::ObjectiveAsTitle => LpError::DoubtfulStatement { reading: OBJECTIVE_AS_TITLE },
            Self::ObjectiveAsEquation => LpError::DoubtfulStatement { reading: OBJECTIVE_AS_EQUATION },
            Self::ReversedComparison => {
                LpError::RareComparison { text, reading: "is reversed by MOSEK, and in Bounds read as = by Gurobi" }
            }
            Self::DoubleEquals => {
                LpError::RareComparison { text, reading: "is refused by CPLEX, Xpress, MOSEK and GLPK" }
            }
            Self::TouchingComparison => LpError::TouchingComparison { text },
            Self::Fraction => LpError::Fraction { text },
            Self::NumberFirst => {
                LpError::MirroredBound { reading: "has its only number before the column, and MOSEK ignores it" }
            }
            Self::FallingBounds => {
                LpError::MirroredBound { reading: "has its upper end first, and Gurobi swaps the ends" }
            }
            Self::Indicator => LpError::IndicatorRow,
            Self::Extension(extension) => extension.fault(),
        };
        fault.into()
    }
}

impl SyntaxExtension {
    fn fault(self) -> LpError {
        let (what, reading) = match self {
            Self::Range => (
                "a row with two comparisons",
                "Gurobi, CPLEX, Xpress, HiGHS, SCIP and GLPK refuse it, and MOSEK and COPT need two colons after its label",
            ),
            Self::Signs => ("a run of signs", "CPLEX and GLPK refuse it, and Gurobi and COPT can"),
            Self::Star => (
                "a star after a coefficient",
                "CPLEX, Xpress, MOSEK, SCIP and GLPK refuse it, and Gurobi and COPT read `3*x` as one name",
            ),
            Self::MissingStar => ("a product without a star", "Gurobi, CPLEX, Xpress, MOSEK and COPT refuse it"),
            Self::HalvedRow => ("`/ 2` in a row", "CPLEX, Xpress and SCIP refuse it"),
            Self::SetAmongRows => ("a set among the rows", "Gurobi, CPLEX, Xpress, COPT and SCIP need it under SOS"),
            Self::Threshold => ("Xpress's threshold", "CPLEX drops it, and Gurobi takes it for two more columns"),
            Self::ProblemLine => ("the line `Problem`", "Gurobi, Xpress, MOSEK, COPT, HiGHS and GLPK refuse it"),
        };
        LpError::ExtendedSyntax { what, reading }
    }
}
