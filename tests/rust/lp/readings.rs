//! What particular LP files come to.

use optread::dialect::{Dialect, NegativeUpper};
use optread::{Error, ErrorKind, Format, GeneralConstraints, Layout, Options, Severity};

use super::EVERYTHING;
use crate::{read, refusal};

fn with(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

#[test]
fn the_example_is_its_twin_in_mps() {
    assert_eq!(read(include_bytes!("../../../examples/plan.lp")), read(include_bytes!("../../../examples/plan.mps")));
}

#[test]
fn every_part() {
    let p = read(EVERYTHING);
    assert_eq!(p.warnings, []);
    assert!(p.col_names.iter().eq(["x", "y[1,2]", "z", "b", "k", "s", "r", "w"]));
    assert!(p.row_names.iter().eq(["cap", "", "band", "on", "ball", "end_stock", "late", "cut"]));
    assert_eq!((&p.name[..], p.offset, &p.row_lower[1..3]), ("everything", 7.0, &[-1.0 / 3.0, -2.0][..]));
    assert_eq!((&p.row_kind[5..], &p.lazy_level[5..]), (&[0, 1, 2][..], &[0, 2, 0][..]));
    assert!(p.a.column(0).eq([(0, 3.0), (1, -1.0), (2, 1.0), (3, 1.0), (5, 1.0), (6, 1.0), (7, 1.0)]));
    assert_eq!((&p.quadratic_constraints.row[..], &p.quadratic_constraints.data[..]), (&[4][..], &[-2.0, -2.0][..]));
    assert!(p.sos.names.iter().eq(["pair", "two"]));
    assert_eq!(p.sos.indices[..], [0, 2, 0, 2, 4]);

    let general = &p.general_constraints;
    let kinds = general.kind.iter().map(|&kind| GeneralConstraints::KINDS[usize::from(kind)]);
    assert!(kinds.eq(["PWL", "MAX", "POLY", "NL", "NLCONS"]));
    let values = |k: usize| &general.values[general.value_indptr.range(k)];
    assert_eq!(values(2), [3.0, 2.0, 1.0, -1.0, 0.0, 1.0]);
    assert_eq!(values(4), [1.0, f64::INFINITY, 13.0, -1.0, -1.0, 1.0, 0.0, 0.0]);
    assert_eq!(general.options[..], [2.0, 0.01, 0.001, -1.0, -1.0]);
}

#[test]
fn scan_counts_as_read_does() {
    let summary = optread::scan(EVERYTHING, &Options::default()).unwrap();
    assert_eq!((summary.counts, summary.origin.layout), (read(EVERYTHING).counts(), Layout::Algebraic));
    let sections: Vec<_> = summary.origin.sections.iter().map(|section| (section.name, section.line)).collect();
    assert_eq!(sections[..3], [("MAXIMIZE", 2), ("SUBJECT TO", 5), ("LAZY CONSTRAINTS", 14)]);
}

#[test]
fn a_line_may_have_any_length_and_any_blanks() {
    let terms: Vec<_> = (0..150_000).map(|j| format!("2 é{j}")).collect();
    let (spaced, tight) = (terms.join(" + "), terms.join("+").replace(' ', ""));
    for line in [&spaced, &tight] {
        assert_eq!(read(format!("max {line}\nEnd")).c[..], [2.0; 150_000]);
    }
    let error = refusal(format!("max\n{spaced} 3\nEnd"), &Options::default());
    assert_eq!((error.line, error.column as usize), (2, spaced.chars().count() + 2));
    assert!(error.source_line.unwrap().ends_with("é149999 3"));
}

#[test]
fn the_format_is_told_from_mps_whatever_the_names() {
    let format = |text: &str| read(text).origin.unwrap().layout.format();
    assert_eq!(format("min\n NAME + ROWS + COLUMNS\nGenerals\nNAME\nROWS\nEnd"), Format::Lp);
    assert_eq!(format("Minimize the cost\nNAME a\nROWS\n N cost\nCOLUMNS\nENDATA"), Format::Mps);
    let error = refusal(EVERYTHING, &with(|options| options.format = Some(Format::Mps)));
    assert_eq!(error.kind(), ErrorKind::UnknownFormat);
}

#[test]
fn an_option_applies_or_is_refused() {
    let text = b"min\n x + y\nBounds\n y <= -1\nSemis\n x\nEnd".as_slice();
    let one = with(|options| options.dialect.semicontinuous_lower_one = true);
    assert_eq!(optread::read(text, &one).unwrap().col_lower[..], [1.0, 0.0]);
    let error = refusal(text, &with(|options| options.dialect.negative_upper = NegativeUpper::Error));
    assert_eq!(error.kind(), ErrorKind::NegativeUpperBound);
    for options in [
        with(|options| options.objective = Some("x".into())),
        with(|options| options.bounds = Some("x".into())),
        with(|options| options.dialect.keep_free_rows = true),
        with(|options| options.dialect = Dialect::preset("scip").unwrap()),
        with(|options| (options.format, options.layout) = (Some(Format::Lp), Some(Layout::Free))),
    ] {
        assert!(matches!(optread::read(text, &options), Err(Error::Invalid(_))));
    }
}

#[test]
fn check_goes_on_at_the_next_statement() {
    let text = "min\n x y\nst\n a: x y\n  + x <= 1\n b: [ x ^ 3 ] <= 1\n c: x <= 1\nBounds\n x ! 3\n x <= y\nEnd";
    let listed = optread::check(text.as_bytes(), &Options::default()).unwrap();
    let errors = listed.iter().filter(|found| found.severity == Severity::Error);
    assert_eq!(errors.map(|error| error.line).collect::<Vec<_>>(), [2, 4, 6, 9, 10]);
}

#[test]
fn rare_spellings() {
    assert_eq!(read("min\n __pwl(x)+3y(1)\nEnd").c[..], [0.0, 3.0]);
    assert_eq!(read("min\n [ 2 * x * y ] / 2\nEnd").q.unwrap().data[..], [1.0]);
    assert_eq!(read("st\n x + 1e25 >= 0\nEnd").row_lower[..], [f64::NEG_INFINITY]);
    assert!(read("st\n a: x = 1\n ->b: x <= 0\nEnd").row_names.iter().eq(["a", "->b"]));
    assert_eq!(read("min\n a: Weight=-1 x\nEnd").objectives.weight[..], [-1.0]);
    assert_eq!(read("min\n rows + n + columns\nGenerals\n rows\n n\n rows\n columns\nEnd").integrality[..], [1; 3]);
}

#[test]
fn an_error_at_the_start_of_a_step_is_the_same_in_any_chunks() {
    let strict = with(|options| options.strict = true);
    for text in ["min\n x\nBounds\n x <= 1 y <= 2\nEnd\n", "min\n x - 0.3,3 y + z\nEnd\n"] {
        (1..text.len()).for_each(|chunk_bytes| crate::invariants::exercise(text.as_bytes(), &strict, chunk_bytes));
    }
}

#[test]
fn a_header_of_two_words_may_lie_in_two_chunks() {
    let text = b"Subject To\n c: x <= 1\nLazy Constraints\n x <= 2\nEnd\n";
    (1..text.len()).for_each(|chunk_bytes| crate::invariants::exercise(text, &Options::default(), chunk_bytes));
}

#[test]
fn a_run_of_signs_is_one_fault() {
    let text = format!("min\n x\nBounds\n{}x\nEnd", "+\n".repeat(1000));
    let listed = optread::check(text.as_bytes(), &Options::default()).unwrap();
    assert_eq!(listed.iter().map(|found| found.line).collect::<Vec<_>>(), [4, 1005]);
}

#[test]
fn odd_names_that_stand_for_no_other_column_give_no_warning() {
    let text = "min\n a/b + area_m² + max(1) + x(a,b) + Paris–Lyon + x#1 + x + No.\nst\n gen_1: x >= 1\nEnd";
    assert_eq!(read(text).warnings, []);
}

#[test]
fn a_colon_after_a_header_is_named_as_the_cause() {
    let headers = ["st:\n x <= 1", "st\n x <= 1\nLazy Constraints:", "Bounds\n x <= 1\nBinary:\n x", "gen\n x\nEnd:"];
    for text in headers.map(|rest| format!("min\n x\n{rest}\nEnd\n")) {
        assert_eq!(
            refusal(&text, &Options::default()).help.as_deref(),
            Some("a header has no colon or other punctuation after it"),
            "{text}"
        );
    }
    assert!(refusal("min\n x\nst\n x <= 1\nEnd;\n", &Options::default()).help.unwrap().contains("punctuation"));
    assert_eq!(refusal("min\n x\nst\n end: x y <= 1\nEnd", &Options::default()).help, None);
}

#[test]
fn short_cuts_and_chunks_change_no_note() {
    let text = format!("min\n x\nst\n{}Bounds\n{}End\n", " end: x <= 1\n".repeat(20), " 2 <= x\n 0 <= x\n".repeat(20));
    let plain = with(optread::internals::without_short_cuts);
    let expected = optread::check(text.as_bytes(), &plain).unwrap();
    assert_eq!(expected.iter().filter(|found| found.severity == Severity::Note).count(), 40);
    for chunk_bytes in [7, 100, 1 << 20] {
        let options = crate::invariants::tuned(&Options::default(), 2, chunk_bytes, false);
        assert_eq!(optread::check(text.as_bytes(), &options).unwrap(), expected);
    }
}

#[test]
fn a_refusal_names_the_slip() {
    let cases = [
        ("min\n x\nst\n x <= 1,000,000\nEnd", "'1,000,000' is not a number: leave out a comma that parts thousands"),
        ("min\n x\nst\n 4 >= x + y\nEnd\n", "a lone number goes on the right"),
        ("min\n x\n c: x >= 1\nEnd", "`Subject To` above the rows"),
        ("# A remark.\nMinimize\n x\nEnd", "expected Minimize or Maximize, found '#'"),
        ("Maximze\n x\nSubject To\n x <= 1\nEnd", "found 'Maximze'"),
        ("Maximize: x;\nSubject To\n c: x <= 4;\nEnd", "a header has no colon"),
    ];
    for (text, cause) in cases {
        let error = refusal(text, &Options::default());
        assert!(error.to_string().contains(cause), "{error}");
    }
}
