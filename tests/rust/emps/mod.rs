//! Netlib's compressed form, which must be read as the MPS that it expands to.

mod encoder;

use std::collections::BTreeSet;

use encoder::{Decimal, Item, Model, sealed};
use fastrand::Rng;
use optread::dialect::Dialect;
use optread::{Compression, Diagnostic, ErrorKind, Format, Layout, Options, Problem};

use crate::archives::compress;
use crate::damage::{exercise_round, mutate};
use crate::invariants::{exercise, outcome};
use crate::{read, refusal};

/// The kinds that only this format has.
pub const KINDS: [ErrorKind; 1] = [ErrorKind::WrongChecksum];

/// What a random model has beyond the usual.
#[derive(Clone, Copy, PartialEq)]
enum Oddity {
    None,
    BlanksInNames,
    LongNumbers,
    PlainLines,
    Repeats,
}

fn decimal(random: &mut Rng, oddity: Oddity) -> Decimal {
    let (digits, exponent) = match random.u8(..6) {
        0 => (random.i64(-6..7), 0),
        1 => (25, -1),
        2 => (random.i64(-3_000_000..3_000_000), 0),
        3 if oddity == Oddity::LongNumbers => (random.i64(..) >> random.u8(4..34), random.i8(-50..42)),
        3 => (random.i64(0..99_999_999_999), -8),
        _ => (random.i64(-99_999..99_999), random.i8(-9..4)),
    };
    Decimal { digits, exponent }
}

fn random_model(random: &mut Rng, oddity: Oddity) -> Model {
    let gap = if oddity == Oddity::BlanksInNames { " " } else { "" };
    let (m, n) = (random.usize(1..90), random.usize(1..40));
    let row = |i| (char::from(random.choice(*b"EEELLLGGGGGGGN").unwrap()), format!("R{gap}{i}"));
    let mut model = Model { name: "RANDOM".into(), rows: (0..m).map(row).collect(), ..Model::default() };
    let sets = [n, random.usize(..3), random.usize(..2), random.usize(..3)];
    for (section, count) in sets.into_iter().enumerate() {
        let items = &mut model.sections[section];
        for k in 0..count {
            let k = if oddity == Oddity::Repeats && random.u8(..60) == 0 { 0 } else { k };
            items.push(Item::Name(if section > 0 && random.bool() { String::new() } else { format!("C{gap}{k}") }));
            let mut rows: Vec<_> = (0..m).chain((oddity == Oddity::Repeats).then_some(0)).collect();
            random.shuffle(&mut rows);
            for &row in rows.iter().take(random.usize(1..9)) {
                let (kind, column, value) = (random.usize(..6), random.usize(..n), decimal(random, oddity));
                items.push(if section == 3 { Item::Bound(kind, column, value) } else { Item::Entry(row, value) });
            }
        }
    }
    if oddity == Oddity::PlainLines {
        let marker = |kind: &str| Item::Plain(format!("    M         'MARKER'                 '{kind}'"));
        model.sections[0].insert(0, marker("INTORG"));
        model.sections[0].push(marker("INTEND"));
        model.plain =
            [vec!["OBJSENSE".into(), "    MAX".into()], vec!["QUADOBJ".into(), "    C0        C0        2".into()]];
    }
    model
}

/// All that a read gives, but for the places.
fn reading(bytes: &[u8], options: &Options) -> Result<(Problem, Vec<ErrorKind>, Option<usize>), ErrorKind> {
    let problem = outcome(bytes, options).map_err(|error| error.kind())?;
    let (warnings, origin) = (problem.warnings.iter().map(Diagnostic::kind).collect(), problem.origin.clone().unwrap());
    Ok((problem, warnings, origin.objective_position))
}

#[test]
fn a_file_is_read_as_its_expansion_under_any_options() {
    use Oddity::*;
    let mut sound = 0;
    for seed in 0..600 {
        let (mut random, mut options) = (Rng::with_seed(seed), Options::default());
        let oddity = [None, None, BlanksInNames, LongNumbers, PlainLines, Repeats][seed as usize % 6];
        let model = random_model(&mut random, oddity);
        options.dialect =
            Dialect::PRESETS.get(random.usize(..18)).and_then(|name| Dialect::preset(name)).unwrap_or_default();
        options.strict = random.u8(..10) == 0;
        options.objective =
            model.rows.iter().rfind(|row| row.0 == 'N').filter(|_| random.bool()).map(|row| row.1.clone());
        let (packed, mps) = (model.packed(random.usize(14..=72)), model.mps());
        let expected = reading(mps.as_bytes(), &options);
        assert_eq!(reading(&packed, &options), expected, "seed {seed}:\n{mps}");
        sound += usize::from(expected.is_ok());
        let kinds = |bytes, options: &Options| {
            optread::check(bytes, options).unwrap().iter().map(Diagnostic::kind).collect::<BTreeSet<_>>()
        };
        // The packed form shows which layout its names need. A faulty MPS file may not.
        let mut told = options.clone();
        told.layout = (oddity == BlanksInNames).then_some(Layout::Fixed);
        assert_eq!(kinds(&packed[..], &options), kinds(mps.as_bytes(), &told), "seed {seed}:\n{mps}");
        exercise(&packed, &options, random.usize(1..300));
    }
    assert!(sound > 300, "{sound}");
}

/// It has three blocks of lines, and no warning.
fn sample() -> Model {
    let (mut random, whole) = (Rng::with_seed(1), |digits| Decimal { digits, exponent: 0 });
    let rows = (0..60).map(|i| (if i == 9 { 'N' } else { 'L' }, format!("ROW{i}"))).collect();
    let mut model = Model { name: "SAMPLE".into(), rows, ..Model::default() };
    for j in 0..90 {
        model.sections[0].push(Item::Name(format!("COL{j}")));
        model.sections[0].extend((j % 20..60).step_by(20).map(|i| Item::Entry(i, decimal(&mut random, Oddity::None))));
    }
    model.sections[1] = vec![Item::Name("B".into()), Item::Entry(0, whole(300)), Item::Entry(59, whole(4))];
    model.sections[3] = vec![Item::Name("BND".into()), Item::Bound(0, 89, whole(7)), Item::Bound(3, 2, whole(0))];
    model
}

#[test]
fn no_prefix_loads() {
    let packed = sample().packed(72);
    assert_eq!(read(&packed), read(sample().mps()));
    for len in 0..packed.len() - 1 {
        let (error, lines) =
            (refusal(&packed[..len], &Options::default()), packed[..len].split(|&byte| byte == b'\n').count());
        assert!(error.line + 1 >= lines as u64, "cut at {len}: {error}");
    }
}

#[test]
fn a_changed_character_is_refused_at_its_line() {
    let (packed, mut random) = (sample().packed(72), Rng::with_seed(2));
    let lines: Vec<_> = packed.split(|&byte| byte == b'\n').collect();
    for (number, &line) in (1..).zip(&lines).skip(3).filter(|(_, line)| !line.is_empty()) {
        let (mut changed, at) = (line.to_vec(), random.usize(usize::from(line[0] == b' ')..line.len()));
        // One digit cannot tell every change of a line.
        while changed == line || (line[0] != b' ' && encoder::check_digit(&changed) == encoder::check_digit(line)) {
            changed[at] = random.alphanumeric() as u8;
        }
        let text = [&lines[..number - 1], &[&changed[..]], &lines[number..]].concat().join(&b'\n');
        let error = refusal(text, &Options::default());
        let names_it = if line[0] == b' ' {
            error.to_string().contains(&format!("on line {number}"))
        } else {
            error.line == number as u64
        };
        assert!(error.kind() == KINDS[0] && names_it, "line {number}: {error}");
    }
}

#[test]
fn a_lost_or_doubled_line_and_a_wrong_count_never_give_another_problem() {
    let (packed, expected) = (String::from_utf8(sample().packed(72)).unwrap(), read(sample().mps()));
    let lines: Vec<_> = packed.lines().collect();
    for k in 1..lines.len() {
        assert!(outcome([&lines[..k], &lines[k + 1..]].concat().join("\n").as_bytes(), &Options::default()).is_err());
        let doubled = outcome([&lines[..=k], &lines[k..]].concat().join("\n").as_bytes(), &Options::default());
        assert!(doubled.is_err() || k + 1 == lines.len(), "line {k}");
    }
    let counts = lines[0].len()..lines[..3].join("\n").len();
    for at in counts.filter(|&at| packed.as_bytes()[at].is_ascii_digit()) {
        for digit in ["", "0", "1", "2", "3", "8", "9", "99999999999"] {
            let found = outcome([&packed[..at], digit, &packed[at + 1..]].concat().as_bytes(), &Options::default());
            assert!(found.is_err() || found.unwrap() == expected, "{digit} at {at}");
        }
    }
}

#[test]
fn mutated_files_are_read_alike_in_every_way() {
    let mut random = Rng::with_seed(4);
    for round in 0..2000 {
        let oddity = [Oddity::None, Oddity::BlanksInNames, Oddity::PlainLines][round % 3];
        let bytes = mutate(&random_model(&mut random, oddity).packed(72), &mut random);
        exercise_round(
            round,
            &if round % 4 == 0 { bytes } else { sealed(&bytes) },
            &Options::default(),
            random.usize(1..300),
        );
    }
}

#[test]
fn faults_of_the_expansion_have_the_lines_of_the_stored_text() {
    let mut model = sample();
    let line_of = |packed: &[u8], text: &str| {
        1 + String::from_utf8_lossy(packed).lines().position(|line| line == text).unwrap() as u64
    };
    model.rows[40].0 = 'N';
    let (packed, problem) = (model.packed(72), read(model.packed(72)));
    assert_eq!(
        (problem.warnings[0].kind(), problem.warnings[0].line),
        (ErrorKind::ExtraFreeRow, line_of(&packed, "NROW40"))
    );
    assert_eq!(problem.origin.unwrap().sections[1].line, line_of(&packed, "LROW0"));

    model.rows[50] = ('E', "ROW3".into());
    let (packed, error) = (model.packed(72), refusal(model.packed(72), &Options::default()));
    assert_eq!((error.line, error.source_line.as_deref()), (line_of(&packed, "EROW3"), Some("EROW3")));
    assert!(error.fault.to_string().ends_with(&format!("on line {}", line_of(&packed, "LROW3"))), "{error}");
}

#[test]
fn bad_digits_under_right_checksums() {
    let cases = [
        ("8X|;z", ErrorKind::IndexOutOfRange),
        ("8X|99", ErrorKind::IndexOutOfRange),
        ("8X|9P", ErrorKind::IllegalDataLine),
        ("8X|9c9c", ErrorKind::IllegalDataLine),
        ("8X|\"########################z", ErrorKind::IllegalDataLine),
        ("9c", ErrorKind::IllegalDataLine),
        ("8TOO_LONG_|9c", ErrorKind::IllegalDataLine),
        ("8X|8Y|9c", ErrorKind::WrongCount),
        ("8X|9", ErrorKind::PrematureEnd),
    ];
    for (columns, kind) in cases {
        let text = format!("NAME|1 1 1 1 0 0 0 0|0 0 0|NCOST|{columns}").replace('|', "\n");
        assert_eq!(refusal(sealed(text.as_bytes()), &Options::default()).kind(), kind, "{columns}");
    }
}

#[test]
fn what_stands_around_the_problem_is_skipped() {
    let (packed, expected) = (sample().packed(72), read(sample().mps()));
    let letter = read([b"From the library:\n\n", &packed[..], b"\n\n"].concat());
    assert!(letter == expected && letter.warnings.is_empty());
    let two = read(packed.repeat(2));
    assert!(two == expected && two.warnings[0].fault.to_string() == "a further problem is skipped");
}

#[test]
fn compressed_and_with_a_format_or_a_layout() {
    let (packed, expected) = (sample().packed(72), read(sample().mps()));
    for compression in [Compression::Gzip, Compression::Bzip2] {
        assert_eq!(read(compress(compression, &packed)), expected);
    }
    let with = |format, layout| {
        let mut options = Options::default();
        (options.format, options.layout) = (format, layout);
        outcome(&packed, &options)
    };
    for (format, layout) in [(Some(Format::Emps), None), (None, Some(Layout::Fixed)), (None, Some(Layout::Packed))] {
        let found = with(format, layout).unwrap();
        assert!(found == expected && found.origin.unwrap().layout.format() == Format::Emps);
    }
    assert!(with(Some(Format::Mps), None).unwrap_err().fault.to_string().ends_with("leave the format out"));
}

#[test]
fn the_example_is_what_the_encoder_makes() {
    let entries = |name: &str, values: &[(usize, i64, i8)]| {
        let entries = values.iter().map(|&(row, digits, exponent)| Item::Entry(row, Decimal { digits, exponent }));
        [Item::Name(name.into())].into_iter().chain(entries).collect::<Vec<_>>()
    };
    let columns = [
        entries("OATS", &[(0, 3, -1), (1, 110, 0), (2, 4, 0)]),
        entries("MILK", &[(0, 9, -1), (1, 160, 0), (2, 8, 0)]),
        entries("BEANS", &[(0, 19, -1), (1, 260, 0), (2, 14, 0)]),
    ];
    let bounds = vec![Item::Name("LIMITS".into()), Item::Bound(0, 0, Decimal { digits: 4, exponent: 0 })];
    let sections = [columns.concat(), entries("NEEDS", &[(1, 2000, 0), (2, 55, 0)]), vec![], bounds];
    let rows = [('N', "COST"), ('G', "ENERGY"), ('G', "PROTEIN")].map(|(kind, name)| (kind, name.to_owned())).into();
    let packed = Model { name: "DIET".into(), rows, sections, ..Model::default() }.packed(72);
    assert_eq!(str::from_utf8(&packed).unwrap(), std::fs::read_to_string("examples/diet.emps").unwrap());
}
