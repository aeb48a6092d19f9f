//! Solution files in any chunks, and damaged. Each solver's form is tested from Python.

use optread::ErrorKind::{self, *};
use optread::binding::{Solution, read_solution};
use optread::{Error, Options, Source};

use crate::invariants::tuned;

const MODEL: &str = "min\n p + q + r\nst\n c: p + q >= 1\nEnd\n";

pub const CASES: [(ErrorKind, &str); 4] = [
    (PartialSolution, "# MIP start\nq 2\n"),
    (DoubtfulSolution, "Stopped on iterations - objective value 1\n 0 c 1 0\n 0 p 1 0\n** 2 r -1 0\n"),
    (NumberedSolution, "objective value: 1\nx1 1 \t(obj:1)\n"),
    (OtherProblem, "c Problem:\ns bas 1 2 f f 1\ni 1 b 1 0\nj 1 b 1 0\nj 2 l 0 0\ne o f\n"),
];

const SOUND: [&str; 4] = [
    "s bas 1 3 f f 1\ni 1 b 1 0\nj 1 b 1 0\nj 2 l 0 0\nj 3 l 0 0\ne o f\n",
    "Model status\nOptimal\n# Columns -1 sparse\np 1 0\n# Rows 1\nc 1\n",
    "NAME :\nSOLUTION STATUS : OPTIMAL\nVARIABLES\nINDEX\n0 X1 BS 1 0 1\n1 q LL 0 0 1\n2 r LL 0 0 1\n",
    "NAME\n C @70 1\n C \\x71 0\n C r 0\nENDATA\n",
];

fn outcome(text: &[u8], options: &Options) -> Result<Option<Solution>, Error> {
    read_solution(&crate::read(MODEL), Source::Bytes(text), false, options, &mut std::io::sink())
}

#[test]
fn each_doubt_has_its_kind() {
    for (kind, text) in CASES {
        let found = match outcome(text.as_bytes(), &Options::default()) {
            Ok(solution) => solution.unwrap().1,
            Err(Error::Parse(error)) => vec![*error],
            Err(other) => panic!("{other}"),
        };
        assert_eq!(found.iter().map(|found| found.kind()).collect::<Vec<_>>(), [kind]);
    }
    for text in SOUND {
        let (values, warnings) = outcome(text.as_bytes(), &Options::default()).unwrap().unwrap();
        assert_eq!((&values[..], warnings), (&[1.0, 0.0, 0.0][..], vec![]));
    }
}

#[test]
fn a_damaged_file_comes_to_the_same_in_any_chunks() {
    let mut random = fastrand::Rng::with_seed(1);
    for text in CASES.map(|(_, text)| text).into_iter().chain(SOUND).flat_map(|text| [text; 200]) {
        let mut text = text.as_bytes().to_vec();
        for _ in 0..random.usize(1..4) {
            let (at, new) = (random.usize(..text.len()), random.choice(*b" \n\r*-09@\\(\xC3").unwrap());
            if random.bool() { text[at] = new } else { _ = text.remove(at) }
        }
        let whole = outcome(&text, &Options::default());
        let pieces = outcome(&text, &tuned(&Options::default(), 2, random.usize(1..30), false));
        assert_eq!(format!("{whole:?}"), format!("{pieces:?}"), "{}", text.escape_ascii());
    }
}
