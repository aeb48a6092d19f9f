//! CBF.

mod faults;
mod property;

pub use faults::{ERRORS, NOTES, STRICT, WARNINGS};
use optread::{Error, ErrorKind, Format, Options, Severity};

use crate::damage::{exercise_round, mutate};
use crate::invariants::{exercise, outcome, tuned};
use crate::{read, refusal};

pub const EVERYTHING: &[u8] = include_bytes!("../data/everything.cbf");

/// The format has no end marker, so a file may be cut between lists or within a list's last number.
#[test]
fn a_cut_file_loads_only_if_its_lists_are_whole() {
    let text = str::from_utf8(EVERYTHING).unwrap();
    let mut loaded = 0;
    for len in 0..=text.len() {
        exercise(&EVERYTHING[..len], &Options::default(), 1 + len % 150);
        if outcome(&EVERYTHING[..len], &Options::default()).is_ok() {
            let (rest_of_line, rest) = text[len..].split_once('\n').unwrap_or_default();
            let is_between_lists =
                text[..len].ends_with("\n\n") || rest_of_line.is_empty() && text[..len].ends_with('\n');
            assert!(
                is_between_lists || (!rest_of_line.contains(' ') && (rest.is_empty() || rest.starts_with('\n'))),
                "cut at {len}"
            );
            loaded += 1;
        }
    }
    assert!(loaded > 15);
}

#[test]
fn mutated_files_are_read_alike_in_every_way() {
    let mut random = fastrand::Rng::with_seed(7);
    for round in 0..4000 {
        let (bytes, mut options) = (mutate(EVERYTHING, &mut random), Options::default());
        options.strict = random.u8(..8) == 0;
        options.format = random.bool().then_some(Format::Cbf);
        exercise_round(round, &bytes, &options, random.usize(1..300));
    }
}

#[test]
fn check_goes_on_after_a_bad_line_and_an_unknown_keyword() {
    let text = "VER|3|VAR|3 2|F 1|L* 2|QCOORD|1|0 0 1|OBJACOORD|3|0 x|7 1|1 2|OBJBCOORD|1|INT|2|0".replace('|', "\n");
    let listed = optread::check(text.as_bytes(), &Options::default()).unwrap();
    let errors = listed.iter().filter(|found| found.severity == Severity::Error);
    use ErrorKind::*;
    let expected =
        [(UnknownConeType, 6), (UnknownSection, 7), (InvalidNumber, 12), (IndexOutOfRange, 13), (PrematureEnd, 19)];
    assert_eq!(errors.map(|found| (found.kind(), found.line)).collect::<Vec<_>>(), expected);
}

#[test]
fn a_repeat_is_found_without_memory_for_what_is_declared() {
    let start = "VER\n3\nOBJSENSE\nMIN\nVAR\n2147483647 1\nF 2147483647\nCON\n2147483647 1\nL= 2147483647\n";
    let error = refusal(format!("{start}ACOORD\n3\n9 2147483646 1\n1 1 1\n9 2147483646 2\n"), &Options::default());
    assert_eq!((error.kind(), error.line), (ErrorKind::RepeatedEntry, 15));
    assert_eq!(optread::scan(start.as_bytes(), &Options::default()).unwrap().counts.columns, i32::MAX as usize);
}

#[test]
fn any_number_of_comments_may_come_first() {
    let text = ["# NAME and ROWS, in a remark that is long enough.\n".repeat(2000).as_bytes(), EVERYTHING].concat();
    assert_eq!(read(text), read(EVERYTHING));
}

#[test]
fn a_title_of_mps_may_start_as_cbf_does() {
    assert_eq!(read("VER 2\nOBJSENSE\n MAX\nROWS\n N cost\nCOLUMNS\n x cost 1\nENDATA").c[..], [1.0]);
}

#[test]
fn the_options_for_mps_are_refused() {
    let mut options = Options::default();
    options.rhs = Some("b".into());
    let refused = optread::read(EVERYTHING, &options);
    assert!(matches!(refused, Err(Error::Invalid(why)) if why.ends_with("`rhs` is for MPS, and this file is in CBF")));
}

/// Sorting goes parallel only from tens of thousands of entries on.
#[test]
fn a_large_matrix_comes_out_alike_in_any_order() {
    let (m, n, mut random) = (900, 70_000, fastrand::Rng::with_seed(1));
    let by_columns: Vec<_> = (0..n).flat_map(|j| (j % 7..m).step_by(230).map(move |i| (i, j))).collect();
    let text = |entries: &[(usize, usize)]| {
        let lines: String = entries.iter().map(|(i, j)| format!("{i} {j} {}\n", i + j + 1)).collect();
        format!("VER\n1\nOBJSENSE\nMIN\nVAR\n{n} 1\nF {n}\nCON\n{m} 1\nF {m}\nACOORD\n{}\n{lines}", entries.len())
    };
    let (mut by_rows, mut shuffled) = (by_columns.clone(), by_columns.clone());
    by_rows.sort_unstable();
    random.shuffle(&mut shuffled);
    let (mut with_late_ones, mut late): (Vec<_>, Vec<_>) = by_columns.iter().partition(|_| random.u8(..9) > 0);
    random.shuffle(&mut late);
    with_late_ones.append(&mut late);
    let options = tuned(&Options::default(), 3, 1 << 16, false);
    for mut entries in [by_columns.clone(), by_rows, shuffled, with_late_ones] {
        let a = outcome(text(&entries).as_bytes(), &options).unwrap().a;
        let found = (0..n).flat_map(|j| a.column(j).map(move |(i, value)| (i, j, value)));
        assert!(found.eq(by_columns.iter().map(|&(i, j)| (i, j, (i + j + 1) as f64))));
        entries.push(entries[1000]);
        let error = refusal(text(&entries), &options);
        assert!(
            error.line == 12 + entries.len() as u64 && error.fault.to_string().ends_with("on line 1013"),
            "{error}"
        );
    }
}
