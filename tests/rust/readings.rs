//! What the rarer constructs mean.

use optread::{GeneralConstraints, Layout, Names, Options, Problem, Sense};

use crate::invariants::{outcome, tuned};
use crate::{SAMPLES, read};

const INF: f64 = f64::INFINITY;

fn mps(lines: &str) -> Problem {
    read(lines.replace('|', "\n"))
}

fn listed(names: &Names) -> String {
    names.iter().collect::<Vec<_>>().join("|")
}

#[test]
fn every_section() {
    let p = read(SAMPLES[0]);
    assert_eq!((p.sense, p.offset, &p.objective_name[..], &p.kind()[..]), (Sense::Max, 2.0, "gain", "MINLP"));
    assert_eq!(
        (listed(&p.row_names), listed(&p.col_names)),
        ("cap|$low|mix|ball|when|cut|late".into(), "x|y|b|n|s|t".into())
    );
    assert_eq!(p.c[..], [1.25, 0.0, 0.0, -1.0, 0.0, 0.0]);
    assert_eq!(p.a.data[..], [2.0, 1.0, -0.3, 4.0, 1.0, 0.75, 0.30000000000000004, 1.0]);
    assert_eq!((&p.row_lower[2..4], &p.row_upper[2..4]), (&[-1.0, -INF][..], &[1.0, INF][..]));
    assert_eq!((&p.row_kind[4..], &p.lazy_level[4..]), (&[0, 2, 1][..], &[0, 0, 2][..]));
    assert_eq!((&p.col_upper[..], &p.integrality[..]), (&[4.0, INF, 1.0, INF, 5.0, INF][..], &[0, 0, 1, 1, 2, 0][..]));
    assert_eq!(
        (listed(&p.sos.names), &p.sos.weights[..]),
        ("pair|one|two".into(), &[2.0, 4.0, 5.0, 6.0, 1.0, 2.0][..])
    );
    assert_eq!((&p.quadratic_constraints.row[..], &p.quadratic_constraints.data[..]), (&[0, 3][..], &[3.0, 1.0][..]));
    assert_eq!((&p.objectives.data[..], &p.objectives.offset[..]), (&[10.0, 1.25, -1.0][..], &[0.0, 2.0][..]));
    assert_eq!((&p.cones.parameter[..], &p.piecewise_objectives.y[..]), (&[0.25][..], &[0.0, 2.0][..]));
    assert_eq!(p.objectives.weight[..], [-1.0, 1.5]);
    let general = &p.general_constraints;
    let kinds: Vec<_> = general.kind.iter().map(|&kind| GeneralConstraints::KINDS[kind as usize]).collect();
    assert_eq!(kinds, ["NLCONS", "PWL", "MAX", "NORM", "POW", "NL"]);
    assert_eq!(general.values[..8], [-0.5, INF, 10.0, -1.0, -1.0, 1.0, 1.0, 0.0]);
    assert_eq!(general.values[8..14], [0.0, 3.0, 1.0, 3.0, 2.0, 5.0]);
    assert_eq!(general.values[14..], [1.5, INF, 2.0, 9.0, -1.0, -1.0, 1.0, 0.0, 0.0]);
    assert_eq!(p.warnings, []);
}

#[test]
fn fixed_layout_in_chunks_of_any_size() {
    for chunk_bytes in 1..200 {
        let p = outcome(SAMPLES[1], &tuned(&Options::default(), 2, chunk_bytes, false)).unwrap();
        assert_eq!((&p.name[..], listed(&p.col_names)), ("in columns", "col a|col b".into()));
        assert_eq!(
            (&p.a.data[..], &p.row_upper[..], &p.col_upper[..]),
            (&[2.0, -0.5, 1e3][..], &[9.0, 1.0][..], &[4.0, INF][..])
        );
        assert_eq!((&p.q.unwrap().data[..], p.origin.unwrap().layout), (&[2.0, 1.0][..], Layout::Fixed));
    }
}

#[test]
fn dense_sdpa_equals_its_sparse_form_with_or_without_braces() {
    let sparse = mps("1|2|2 -2|4|0 1 1 1 1|0 1 1 2 2|0 2 2 2 3|1 1 1 2 -1|1 1 2 2 5|1 2 1 1 6");
    assert_eq!(read(SAMPLES[3]), sparse);
    assert_eq!(mps("1|2|2 -2|4|1 2|2 0|0 3|0 -1|-1 5|6 0"), sparse);
}

#[test]
fn objname_and_refrow_may_come_last() {
    let body = "ROWS| N a| N b| L c|COLUMNS| s 'MARKER' 'SOSORG'| x a 1 b 2| x c 3| s 'MARKER' 'SOSEND'";
    let late = mps(&format!("{body}|OBJNAME b|REFROW a|ENDATA"));
    assert_eq!((&late.c[..], &late.sos.weights[..]), (&[2.0][..], &[1.0][..]));
    assert_eq!(late, mps(&format!("OBJNAME b|REFROW a|{body}|ENDATA")));
}

#[test]
fn headers_and_data_may_stand_in_any_column() {
    let usual = mps("NAME n|ROWS| N c| L RHS|COLUMNS| name c 1 RHS 2|RHS| RHS RHS 9|BOUNDS| UP b name 3|ENDATA");
    assert_eq!((&usual.row_upper[..], &usual.col_upper[..]), (&[9.0][..], &[3.0][..]));
    assert_eq!(mps("NAME n|ROWS|N c|L RHS|COLUMNS|name c 1 RHS 2|RHS|RHS RHS 9|BOUNDS|UP b name 3|ENDATA"), usual);
    assert_eq!(mps(" NAME n| ROWS| N c| L RHS| COLUMNS| name c 1 RHS 2| RHS| RHS 9| BOUNDS| UP name 3| ENDATA"), usual);
}

#[test]
fn a_bound_without_a_set_or_a_value() {
    let p = mps("ROWS| N c|COLUMNS| x c 1| 7 c 1| z c 1|BOUNDS| BV x 1| FR 7| SC z| LO z 2|ENDATA");
    assert_eq!(
        (&p.col_lower[..], &p.col_upper[..], &p.integrality[..]),
        (&[0.0, -INF, 2.0][..], &[1.0, INF, INF][..], &[1, 0, 2][..])
    );
    assert_eq!(mps("ROWS| N c|COLUMNS| 7 c 1|BOUNDS| FR b 7|ENDATA").col_lower[..], [-INF]);
}

#[test]
fn a_column_may_be_called_like_a_type_of_set() {
    let p = mps("ROWS| N c|COLUMNS| S1 c 1| S2 c 1|SOS| S2 1|    S1 3|    S2| S1 SOS last 9|    SOS S2 4|ENDATA");
    assert_eq!(
        (listed(&p.sos.names), &p.sos.indices[..], &p.sos.weights[..]),
        ("1|last".into(), &[0, 1, 1][..], &[3.0, 2.0, 4.0][..])
    );
}

#[test]
fn an_exact_end_mends_rounding_but_not_an_edit() {
    let upper = |range: &str| {
        mps(&format!("ROWS| G r|COLUMNS|RHS| r -0.7|RANGES| r {range}|*EXACT_END 0.9|ENDATA")).row_upper[0]
    };
    assert_ne!(-0.7 + 1.6, 0.9);
    assert_eq!((upper("1.6"), upper("2.7")), (0.9, 2.0));
}

#[test]
fn numbered_columns_leave_it_to_the_fixed_columns_whether_a_set_is_named() {
    let p = mps(
        "ROWS| N  c|COLUMNS|    1         c         1|    2         c         1|BOUNDS| BV           2         1|ENDATA",
    );
    assert_eq!(p.integrality[..], [0, 1]);
}

#[test]
fn a_member_may_be_labelled_with_its_sets_name() {
    let p = mps("ROWS| N c|COLUMNS| x c 1| y c 1|SOS| S1 SOS s1 1|    s1 x 1|    s1 y 2|ENDATA");
    assert_eq!((listed(&p.sos.names), &p.sos.indices[..]), ("s1".into(), &[0, 1][..]));
}

#[test]
fn a_header_after_an_empty_name_is_no_name() {
    assert_eq!(mps("NAME| OBJSENSE MAX|ROWS|COLUMNS|ENDATA").sense, Sense::Max);
}

#[test]
fn titles_and_names_do_not_pass_for_other_formats() {
    assert_eq!(mps("12 rows|30 columns|NAME n|ROWS|COLUMNS|ENDATA").name, "n");
    let tar_like = format!("*{}mustard|ROWS| L r|COLUMNS|ENDATA", " ".repeat(255));
    assert_eq!(mps(&tar_like).a.rows, 1);
}

#[test]
fn each_fault_in_a_long_line_is_placed_without_going_over_the_line_again() {
    let n = 700;
    let upper: String = (0..n * n).map(|k| if k / n <= k % n { "1," } else { "0," }).collect();
    let listed =
        optread::check(format!("1\n1\n{n}\n1\n{{{{{upper}{upper}}}}}").as_bytes(), &Options::default()).unwrap();
    assert_eq!((listed[0].column, listed.len() as u64 + listed[99].omitted), (2 * n as u32 + 3, n * (n - 1)));
}

#[test]
fn binary_keeps_what_earlier_bounds_leave_of_it() {
    let cases = [
        ("FX b x 0", [0.0, 0.0], 0),
        ("FX b x 1", [1.0, 1.0], 0),
        ("LO b x 1", [1.0, 1.0], 0),
        ("UP b x 0", [0.0, 0.0], 0),
        ("UP b x 5", [0.0, 1.0], 1),
        ("FR b x", [0.0, 1.0], 1),
    ];
    for (earlier, bounds, warnings) in cases {
        for marker in ["", "| m 'MARKER' 'INTORG'"] {
            let end = marker.replace("ORG", "END");
            let p = mps(&format!("ROWS| N c|COLUMNS{marker}| x c 1{end}|BOUNDS| {earlier}| BV b x|ENDATA"));
            let found = ([p.col_lower[0], p.col_upper[0]], p.integrality[0], p.warnings.len());
            assert_eq!(found, (bounds, 1, warnings), "{earlier}");
        }
    }
}

#[test]
fn a_mark_may_go_on() {
    for mark in ["*INTEGER", "*INTEGER*", "*INTEGERS*"] {
        let p = mps(&format!("2|1|2|1 1|0 1 1 1 1|{mark}|*2|*RANK1*|*1"));
        assert_eq!((&p.integrality[..], &p.blocks.rank_one[..], p.warnings.len()), (&[0, 1][..], &[1][..], 0));
    }
}

#[test]
fn each_set_may_have_its_own_header_as_pyomo_writes_it() {
    let text = "ROWS\n N c\nCOLUMNS\n x c 1\n y c 1\nSOS\n S1 a\n  x 1\n  y 2\nSOS\n S2 b\n  y 3\nENDATA";
    let sets = read(text).sos;
    assert_eq!((&sets.sos_type[..], &sets.indices[..]), (&[1, 2][..], &[0, 1, 1][..]));
    assert_eq!(optread::scan(text.as_bytes(), &Default::default()).unwrap().counts.sos, 2);
}
