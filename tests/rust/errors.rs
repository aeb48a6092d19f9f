//! Every kind of fault, with its line and column. In the tables `|` ends a line, and `^` stands
//! before the place that the fault must be reported at.

use std::collections::BTreeSet;
use std::sync::Arc;

use optread::ErrorKind::{self, *};
use optread::{Error, Layout, Options, Severity};

use crate::lp::faults as lp;
use crate::{cbf, net, read, refusal};

/// `@` in a case stands for this, and `§` for a real `@`.
const START: &str = "NAME|ROWS| N cost| L cap|COLUMNS| x cost 1 cap 2| y cap 1| z cap 1";

/// Refused by default.
const ERRORS: &[(ErrorKind, &str)] = &[
    (EmptyFile, "^| |* only a remark"),
    (UnknownFormat, "^{\"rows\": []}"),
    (UnknownFormat, "^<!DOCTYPE html>|<pre>|NAME|ROWS"),
    (UnknownFormat, "^PK\x03\x04|ROWS"),
    (UnsupportedFeature, "@|BOUNDS| ^PI b x 5|ENDATA"),
    (CorruptArchive, "^BZh91AY&SY"),
    (InvalidNumber, "@| w cap ^2,5|ENDATA"),
    (InvalidNumber, "@|RHS| r cap ^nan|ENDATA"),
    (InvalidNumber, "@|BOUNDS| UP b x ^1x|ENDATA"),
    (InvalidNumber, "@|CSECTION k ^half PPOW|ENDATA"),
    (NonFiniteCoefficient, "@| w cap ^-inf|ENDATA"),
    (NonFiniteCoefficient, "@|RHS| r ^cost inf|ENDATA"),
    (NonFiniteCoefficient, "@|^QUADOBJ| x x 1e308| x x 1e308|ENDATA"),
    (UnknownSection, "@|^BOUNDZ| UP b x 1|ENDATA"),
    (UnknownSection, "@|IMPORTANCES|x 1|^BRANCH|ENDATA"),
    (UnknownSection, "@|IMPORTANCES|x 1|^QCONSTR cap|ENDATA"),
    (RepeatedSection, "@|RHS|^RHS|ENDATA"),
    (RepeatedSection, "@|QUADOBJ|^QSECTION cost|ENDATA"),
    (RepeatedSection, "@|QCMATRIX cap|^QSECTION cap|ENDATA"),
    (MissingSection, "NAME|^COLUMNS|ROWS|ENDATA"),
    (MissingSection, "ROWS| N c|^ENDATA"),
    (MissingSection, "ROWS| N c|^RHS|COLUMNS|ENDATA"),
    (MissingSection, "ROWS| N c|^BOUNDS|COLUMNS|ENDATA"),
    (MissingSection, "ROWS| N c|^QUADOBJ|COLUMNS|ENDATA"),
    (MissingSection, "ROWS| N c|^CSECTION k QUAD|COLUMNS|ENDATA"),
    (SectionOrder, "@|^LAZYCONS| L late|ENDATA"),
    (MissingEndata, "@|^RHS"),
    (IllegalDataLine, "@| ^w cap|ENDATA"),
    (IllegalDataLine, "@| ^w $cap 1|ENDATA"),
    (IllegalDataLine, "@|BOUNDS| ^UP b x|ENDATA"),
    (IllegalDataLine, "OBJSENSE| MAX| ^MIN|@|ENDATA"),
    (IllegalDataLine, "@|INDICATORS| IF cap x ^2|ENDATA"),
    (IllegalDataLine, "@|SOS| ^x 1|ENDATA"),
    (IllegalDataLine, "@|GENCONS| ^ABS a|  x|ENDATA"),
    (IllegalDataLine, "ROWS| N  c d|COLUMNS|    x         c d       123456789012345^6|ENDATA"),
    (UnknownSense, "OBJSENSE ^UP|@|ENDATA"),
    (UnknownRowType, "ROWS| ^Q c|COLUMNS|ENDATA"),
    (UnknownRowType, "ROWS|LAZYCONS| ^N c|COLUMNS|ENDATA"),
    (RepeatedRow, "ROWS| L c| N  ^c|COLUMNS|ENDATA"),
    (RepeatedRow, "ROWS| N c| L ^c| Q d"),
    (UnknownRow, "@| é ^cpa 1|ENDATA"),
    (UnknownRow, "@| w ^cpa oops|ENDATA"),
    (UnknownRow, "@|RANGES| r cap 1 ^cpa 1|ENDATA"),
    (UnknownRow, "@|QCMATRIX ^cpa|ENDATA"),
    (UnknownRow, "REFROW ^cpa|@|ENDATA"),
    (IllegalDataLine, "ROWS| N  c d|COLUMNS|QUADOBJ| ^PL           x|ENDATA"),
    (ObjectiveNotFound, "OBJNAME| ^cap|@|ENDATA"),
    (UnknownColumn, "@|CSECTION k QUAD| x| ^w|ENDATA"),
    (UnknownColumn, "@|SOS| S1 s|  ^w:1|ENDATA"),
    (SplitColumn, "@|  ^x cap 3| w cap oops|ENDATA"),
    (RepeatedEntry, "@| z cost 1 ^cap 3|ENDATA"),
    (RepeatedEntry, "@| w cost 1| w ^cost 1| v cap 1|ENDATA"),
    (UnknownMarker, "@| m 'MARKER' ^'INTBEG'|ENDATA"),
    (UnbalancedMarker, "@| m 'MARKER' ^'SOSEND'|ENDATA"),
    (UnknownBoundType, "@|BOUNDS| ^XX b x 1|ENDATA"),
    (FreeRowMisused, "@|INDICATORS| IF ^cost x 1|ENDATA"),
    (UnknownConeType, "@|CSECTION k 0 ^SQUARE|ENDATA"),
    (RepeatedMember, "@|PWLOBJ| x 0 0| y 0 0| ^x 1 1|ENDATA"),
    (UnknownSosType, "@|SOS| ^S3 s|ENDATA"),
    (UnknownConstraintType, "@|GENCONS| ^CUBE c|  x y|ENDATA"),
    (PrematureEnd, "^1"),
    (PrematureEnd, "1|^1"),
    (PrematureEnd, "1|1|^2"),
    (PrematureEnd, "1|1|2|^1"),
    (PrematureEnd, "1|1|2|1|{{1, 0},|^{0, 1}}"),
    (InvalidCount, "^0|1|2|1"),
    (InvalidCount, "1| ^-1|2|1"),
    (InvalidInteger, "1|2|2 ^1.5|1"),
    (InvalidInteger, "1|1|2|1|0 1 ^a 1 1"),
    (InvalidNumber, "2|1|2|1 ^?"),
    (InvalidNumber, "2|1|2|^1,5 2,5|0 1 1 1 1"),
    (InvalidNumber, "1|1|2|1|0 1 1 1 ^2,5"),
    (InvalidNumber, "2|1|2|1 ^10**3|0 1 1 1 1"),
    (InvalidNumber, "1|1|2|1|0 1 1 1 ^1,5e3x"),
    (LimitExceeded, "^3000000000|1|2|1"),
    (LimitExceeded, "1|1|^-2147483648|1"),
    (ZeroBlockSize, "1|2|2 ^0|1"),
    (TooFewTokens, "2|3|^2 2|1.0 1.0"),
    (TooFewTokens, "2000000000|1|2|^1 2|0 1 1 1 1"),
    (TooFewTokens, "1|1|2|1|0 1 1 1 1|^1 1 1 1 * 5"),
    (SurplusTokens, "1|1|1|1|{{1}} {{2}} {{^3}}"),
    (MatrixOutOfRange, "1|1|2|1|^2 1 1 1 1"),
    (BlockOutOfRange, "1|1|2|1|1 ^0 1 1 1"),
    (BlockOutOfRange, "1|1|2|1|1 1 1 1 1|*RANK1|*^2"),
    (VariableOutOfRange, "1|1|2|1|1 1 1 1 1|*INTEGER|*^0"),
    (RowOutOfRange, "1|1|2|1|1 1 ^3 1 1"),
    (ColumnOutOfRange, "1|1|2|1|1 1 1 ^99999999999999999999 1"),
    (OffDiagonalEntry, "1|1|-2|1|1 1 ^1 2 1"),
    (RepeatedEntry, "1|1|2|1|1 1 1 2 1|* remark|0 1 1 1 0| ^1 1 2 1 1|1 1 9 9 1"),
    (UnsymmetricMatrix, "1|1|2|1|{{1, 2},|{^3, 1}}|{{1, 0}, {0, 1}}"),
];

/// Refused with `strict`, and read without.
const STRICT: &[(ErrorKind, &str)] = &[
    (UnsortedBreakpoints, "@|RHS|PWLOBJ| x 2 0| x 2 1| y 1 1| y ^0 0|ENDATA"),
    (UnsortedBreakpoints, "@|RHS|GENCONS| ^PWL a|  x y|  2 0|  1 1|ENDATA"),
    (SectionOrder, "@|^OBJNAME cost|RHS|ENDATA"),
    (SectionOrder, "@|RANGES|^RHS|ENDATA"),
    (SectionOrder, "@|RHS|QUADOBJ|^BOUNDS|ENDATA"),
    (MissingSection, "@|^ENDATA"),
    (EmptyRows, "^ROWS|COLUMNS|RHS|ENDATA"),
    (UnprintableName, "ROWS| N ^c\x07|COLUMNS|RHS|ENDATA"),
    (UnprintableName, "@| ^w\x7F cap 1|RHS|ENDATA"),
    (UnprintableName, "@|RHS|CSECTION ^k\x01 QUAD| x| y|ENDATA"),
    (UnbalancedMarker, "@| m 'MARKER' ^'INTEND'|RHS|ENDATA"),
    (UnbalancedMarker, "@| m 'MARKER' ^'INTORG'|RHS|ENDATA"),
    (UnbalancedMarker, "@| m 'MARKER' 'INTORG'| m 'MARKER' ^'INTORG'| m 'MARKER' 'INTEND'|RHS|ENDATA"),
    (InconsistentBounds, "@|RHS|BOUNDS| LO b x 4| UP b ^x 2|ENDATA"),
    (InconsistentBounds, "@|RHS|BOUNDS| LO b ^x 1e20|ENDATA"),
    (InconsistentBounds, "@|RHS| r ^cap -1e20|ENDATA"),
    (UnknownColumn, "@|RHS|BOUNDS| UP b ^w 2|ENDATA"),
    (InvalidCone, "@|RHS|CSECTION ^k QUAD| x|ENDATA"),
    (InvalidCone, "@|RHS|CSECTION ^k RQUAD| x| y|ENDATA"),
    (RepeatedCone, "@|RHS|CSECTION k ZERO| x|CSECTION ^k ZERO| y|ENDATA"),
    (RepeatedMember, "@|RHS|CSECTION k ZERO| x|CSECTION l ZERO| ^x|ENDATA"),
    (ConesWithQuadraticObjective, "@|RHS|QUADOBJ| z z 1|^CSECTION k QUAD| x| y|ENDATA"),
    (LowerTriangleEntry, "1|1|2|1|1 1 ^2 1 1"),
    (SpansLines, "2|1|2|^1|2|1 1 1 1 1"),
];

/// Read with this one warning.
const WARNINGS: &[(ErrorKind, &str)] = &[
    (SkippedText, "^Week 12|@|ENDATA"),
    (SkippedText, "@|^IMPORTANCES|x 2|ENDATA"),
    (SkippedText, "@|ENDATA|^QSECTION| x x 1|ENDATA"),
    (UnprintableName, "@|^ z\u{A0} cost 1|ENDATA"),
    (UndeclaredColumn, "@|QUADOBJ| x ^w 1|ENDATA"),
    (FreeRowMisused, "@|RANGES| r ^cost 1|ENDATA"),
    (MirroredEntry, "@|^QUADOBJ| x y 1| y x 1|ENDATA"),
    (UnsymmetricMatrix, "@|^QCMATRIX cap| x y 1|ENDATA"),
    (InvalidCone, "@|CSECTION ^k 2 PPOW| x| y|ENDATA"),
    (RepeatedMember, "@|SOS| S1|  x|  ^x|ENDATA"),
    (NonBinaryIndicator, "@|INDICATORS| IF cap ^x 1|ENDATA"),
    (NegativeUpperBound, "@|BOUNDS| UP b ^x -1| UP b y -1| LO b y -2|ENDATA"),
    (SemicontinuousWithoutLower, "@|BOUNDS| SC b ^x 5| SC b y 5| LO b y 1|ENDATA"),
    (ExtraFreeRow, "ROWS| N cost| N ^spare|COLUMNS|ENDATA"),
    (RepeatedBound, "@|BOUNDS| UP b x 1| UP b ^x 2|ENDATA"),
    (RepeatedRhs, "@|RHS| r cap 1 ^cap 2|ENDATA"),
    (ExtraSet, "@|BOUNDS| UP a x 1| UP ^b x 2| UP b y 2|ENDATA"),
    (SenseInComment, "^*SENSE:Maximize|@|ENDATA"),
    (SurplusTokens, "1|1|2 ^3|1|0 1 1 1 1"),
    (SurplusTokens, "1|1|2|1|0 1 1 1 1 ^1 1 1 1 1"),
    (DoubtfulMark, "1|1|2|1|0 1 1 1 1|^* integer|*1"),
    (DoubtfulMark, "1|1|2|1|0 1 1 1 1|^*INTEGER 1"),
    (DoubtfulMark, "1|1|2|1|0 1 1 1 1|*INTEGER|^*RANK2|*7"),
    (DoubtfulMark, "*INTEGER|* 2 more remarks|1|1|2|1|^*2 1 2 2 5.0|0 1 1 1 1"),
    (DoubtfulMark, "1|1|2|1|0 1 1 1 1|*INTEGER|^*2nd version"),
    (EmptySet, "@|SOS|^ S2 a| S1 b|  x|ENDATA"),
    (InconsistentBounds, "@|RHS| r cap 1e30|^RANGES| r cap 5|ENDATA"),
    (SkippedText, "^Name of the author: X|@|ENDATA"),
    (OverriddenBound, "@|BOUNDS| FR b x| UP b ^x 6|ENDATA"),
    (OverriddenBound, "@|BOUNDS| UP b x 5| BV b ^x|ENDATA"),
    (OverriddenBound, "@|BOUNDS| BV b x| FX b ^x 1|ENDATA"),
];

/// Read without a warning, and listed by `check`.
const NOTES: &[(ErrorKind, &str)] = &[
    (OverriddenBound, "@|BOUNDS| FX b x 0| BV b ^x|ENDATA"),
    (OverriddenBound, "@|BOUNDS| BV b x| UP b ^x 1|ENDATA"),
    (ObjectiveRhs, "@|RHS| r ^cost 5|ENDATA"),
    (MarkerWithoutBounds, "@| m 'MARKER' 'INTORG'|  ^w cap 1| m 'MARKER' 'INTEND'|ENDATA"),
    (MarkerWithoutUpper, "@| m 'MARKER' 'INTORG'| ^w cap 1| m 'MARKER' 'INTEND'|BOUNDS| LO b w 1|ENDATA"),
];

/// The file, and the line and column of its `^`.
fn spell(case: &str) -> (String, u64, u32) {
    let marked = case.replace('@', START).replace('§', "@").replace('|', "\n");
    let before: Vec<_> = marked.split('^').next().unwrap().split('\n').collect();
    (marked.replace('^', ""), before.len() as u64, before.last().unwrap().chars().count() as u32 + 1)
}

fn assert_refused(kind: ErrorKind, case: &str, options: &Options) {
    let (text, line, column) = spell(case);
    let error = refusal(&text, options);
    assert_eq!((error.kind(), error.line, error.column), (kind, line, column), "{case}\n{error}");
    assert!(optread::check(text.as_bytes(), options).unwrap().iter().any(|found| found.fault == error.fault), "{case}");
}

fn with(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

#[test]
fn errors() {
    for (kind, case) in [ERRORS, lp::ERRORS, cbf::ERRORS, net::ERRORS].concat() {
        assert_refused(kind, case, &Options::default());
    }
}

#[test]
fn strict_errors() {
    for (kind, case) in [STRICT, lp::STRICT, cbf::STRICT, net::STRICT].concat() {
        assert_refused(kind, case, &with(|options| options.strict = true));
        read(spell(case).0);
    }
    let beside_a_field = "ROWS| N  cost_of_^it|COLUMNS|RHS|ENDATA";
    assert_refused(
        IllegalDataLine,
        beside_a_field,
        &with(|options| (options.strict, options.layout) = (true, Some(Layout::Fixed))),
    );
}

#[test]
fn warnings() {
    for &(kind, case) in [WARNINGS, lp::WARNINGS, lp::STRICT, cbf::WARNINGS, net::STRICT].concat().iter() {
        let (text, line, column) = spell(case);
        let found: Vec<_> = read(text).warnings.iter().map(|found| (found.kind(), found.line, found.column)).collect();
        assert_eq!(found, [(kind, line, column)], "{case}");
    }
}

#[test]
fn notes() {
    for &(kind, case) in NOTES.iter().chain(lp::NOTES).chain(cbf::NOTES) {
        let (text, line, column) = spell(case);
        let listed = optread::check(text.as_bytes(), &Options::default()).unwrap();
        let found: Vec<_> =
            listed.iter().map(|found| (found.severity, found.kind(), found.line, found.column)).collect();
        assert_eq!(found, [(Severity::Note, kind, line, column)], "{case}");
        let names_a_solver =
            ["GLPK", "COPT", "Xpress", "CPLEX", "MOSEK"].iter().any(|name| listed[0].to_string().contains(name));
        assert!(names_a_solver && read(text).warnings.is_empty(), "{case}");
    }
}

#[test]
fn an_absent_name_lists_those_present() {
    let name = || Some("other".to_owned());
    assert_refused(SetNotFound, "@|^RHS| r cap 1|ENDATA", &with(|options| options.rhs = name()));
    assert_refused(SetNotFound, "@|^ENDATA", &with(|options| options.ranges = name()));
    assert_refused(ObjectiveNotFound, "^ROWS| N cost|COLUMNS|ENDATA", &with(|options| options.objective = name()));
    let error = refusal(spell("@|BOUNDS| UP a x 1| UP b x 1|ENDATA").0, &with(|options| options.bounds = name()));
    assert_eq!(error.fault.to_string(), "no BOUNDS set is named 'other'; the file has 'a', 'b'");
}

#[test]
fn a_file_that_is_cut_while_it_is_mapped() {
    let file = Arc::new(tempfile::NamedTempFile::new().unwrap());
    std::fs::write(file.path(), spell("@|").0 + &"* remark\n".repeat(400_000) + "ENDATA").unwrap();
    let victim = file.clone();
    // Windows does not let a mapped file be cut, but lets it grow.
    let change = move |done: u64, _: u64| {
        done < 1 << 20 || victim.as_file().set_len(if cfg!(windows) { 1 << 23 } else { 10 }).is_ok()
    };
    let options =
        with(|options| (options.threads, options.progress) = (Some(1), Some(Arc::new(change) as optread::Progress)));
    let Err(Error::Parse(error)) = optread::read(file.path(), &options) else { panic!("the change went unnoticed") };
    assert_eq!((error.kind(), error.line, error.column), (FileChanged, 1, 1));
}

#[test]
fn every_kind_has_a_case() {
    let tables =
        [ERRORS, STRICT, WARNINGS, NOTES, lp::ERRORS, lp::STRICT, lp::WARNINGS, lp::NOTES, cbf::ERRORS, net::STRICT];
    let in_tables = tables.concat().into_iter().map(|(kind, _)| kind);
    let elsewhere = [SetNotFound, FileChanged].into_iter().chain(crate::snapshots::KINDS).chain(crate::emps::KINDS);
    let tested: BTreeSet<_> = in_tables.chain(elsewhere).chain(crate::solutions::CASES.map(|(kind, _)| kind)).collect();
    assert_eq!(tested, ErrorKind::ALL.iter().copied().collect());
}

#[test]
fn an_error_shows_its_line_with_a_caret_and_a_hint() {
    let error = refusal(spell("@| w\x1B\tcpa 1|ENDATA").0, &Options::default());
    let shown = "9:5: unknown row 'cpa' in COLUMNS\n    9 |  w\\u{1b} cpa 1\n      |          ^^^\nhelp: ROWS declares 'cap'; did you mean that?";
    assert_eq!(error.to_string(), shown);
}

#[test]
fn typographic_characters_are_named_as_the_cause() {
    for line in [" w\u{A0}cap 1", " w cap \u{2212}1", " m \u{2018}MARKER\u{2019} \u{2018}INTORG\u{2019}"] {
        let error = refusal(spell(&format!("@|{line}|ENDATA")).0, &Options::default());
        assert!(error.help.unwrap().contains("plain ASCII"), "{line}");
    }
}

#[test]
fn check_goes_on_and_counts_what_it_does_not_list() {
    let text = spell("@|").0 + &" w nowhere 1\n".repeat(250) + " x cap 1\nBOUNDZ\n UP b x 1\nRHS\n r cap one\n";
    let listed = optread::check(text.as_bytes(), &Options::default()).unwrap();
    let last: Vec<_> = listed[99..].iter().map(|found| (found.kind(), found.line, found.omitted)).collect();
    assert_eq!(
        last,
        [
            (UnknownRow, 108, 150),
            (SplitColumn, 259, 0),
            (UnknownSection, 260, 0),
            (MissingEndata, 263, 0),
            (InvalidNumber, 263, 0)
        ]
    );
}

#[test]
fn other_formats_are_named() {
    let cases = [
        ("* #variable= 1 #constraint= 0|min: +1 x1 ;".to_owned(), "OPB"),
        ("g3 1 1 0\t# problem a| 2 1 1 0 0\t# vars, constraints, objectives".to_owned(), "NL"),
    ];
    for (text, named) in cases {
        let error = refusal(text.replace('|', "\n"), &Options::default());
        assert!(error.kind() == UnknownFormat && error.fault.to_string().contains(named), "{error}");
    }
}

#[test]
fn no_format_is_guessed_from_a_chance_likeness() {
    let texts = [
        "/* A model in GMPL. */|var x >= 0;|maximize profit: 3 * x;",
        "// C|int main() { return 0; }",
        "maxflow: 3;",
        "Read the manual (it is short).",
        "Note:- this is no model.",
        "[1] A reference.",
        "[2024-01-01 12:00] A log.",
    ];
    for text in texts {
        let error = refusal(text.replace('|', "\n"), &Options::default());
        assert!(error.fault.to_string().ends_with("neither CBF, NET, MPS, LP nor SDPA"), "{error}");
    }
    let error = refusal("// A remark.\nmin\n x\nEnd\n", &Options::default());
    assert!(error.fault.to_string().ends_with("start each comment with a backslash"), "{error}");
}

#[test]
fn the_option_that_asks_for_another_format_is_named() {
    let mut snapshot = Vec::new();
    let mut options = optread::WriteOptions::default();
    options.format = Some(optread::Format::Snapshot);
    optread::write(&read(spell("@|ENDATA").0), &mut snapshot, &options).unwrap();
    for file in [&snapshot[..], b"min\n x\nEnd\n", cbf::EVERYTHING, net::EVERYTHING] {
        let error = refusal(file, &with(|options| options.layout = Some(Layout::Free)));
        assert!(error.fault.to_string().ends_with("leave the layout out"), "{error}");
        let error = refusal(file, &with(|options| options.format = Some(optread::Format::Mps)));
        assert!(error.fault.to_string().ends_with("leave the format out"), "{error}");
    }
}

#[test]
fn binary_data_is_not_quoted() {
    let zip = b"PK\x03\x04\x14\0\x91\x92\xA0model.mps\nROWS".to_vec();
    let tar = [&b"model.mps"[..], &[0; 248], b"ustar\x0000", &[0; 247], b"NAME\nROWS"].concat();
    for (bytes, named) in [(zip, "zip"), (tar, "tar"), (b"7z\xBC\xAF\x27\x1C\x91".to_vec(), "7z")] {
        let error = refusal(bytes, &Options::default());
        assert!(error.fault.to_string().contains(named), "{error}");
        assert_eq!((error.source_line, error.help), (None, None));
    }
}

#[test]
fn a_blank_in_a_long_name_is_named_as_the_cause() {
    let help = |case: &str| refusal(spell(case).0, &Options::default()).help.unwrap_or_default();
    let with_blank = [
        "ROWS| N cost| L most in stock|COLUMNS|ENDATA",
        "ROWS| N  cost| L  a b| L  most in our stock|COLUMNS|ENDATA",
        "@| my stock[1] cost 1|ENDATA",
        "@| shipment 12 cost 1 cap 2|ENDATA",
        "@| my own stock cost 1|ENDATA",
        "@|BOUNDS| UP b my stock[1] 4|ENDATA",
    ];
    for case in with_blank {
        assert!(help(case).contains("blank"), "{case}");
        assert!(help(case).starts_with("a name here seems to have a blank"), "{case}");
    }
    for case in ["@| w cap|ENDATA", "@| w cost 1 cap|ENDATA", "@| w cost 1 nowhere 2|ENDATA"] {
        assert!(!help(case).contains("blank"), "{case}");
    }
}

#[test]
fn check_lists_the_names_that_a_solver_misreads() {
    let cases = [
        ("ROWS| N cost| L ^$need|COLUMNS|ENDATA", "CPLEX"),
        ("ROWS| L cap| N ^$cost|COLUMNS|ENDATA", "CPLEX"),
        ("@| ^name cap 1|ENDATA", "HiGHS"),
        ("@| S2 cap 1|SOS| S1 set|    x 1|    ^S2 2|ENDATA", "SCIP"),
        ("ROWS| N  cost|COLUMNS|    ^a b       cost      1|ENDATA", "Gurobi"),
    ];
    for (case, solver) in cases {
        let (text, line, column) = spell(case);
        let listed = optread::check(text.as_bytes(), &Options::default()).unwrap();
        let found: Vec<_> =
            listed.iter().map(|found| (found.severity, found.kind(), found.line, found.column)).collect();
        assert_eq!(found, [(Severity::Note, MisreadName, line, column)], "{case}");
        assert!(listed[0].fault.to_string().contains(solver), "{case}");
    }
}
