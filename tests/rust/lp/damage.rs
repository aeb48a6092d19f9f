//! LP files that are cut or garbled.

use optread::{ErrorKind, Options};

use super::EVERYTHING;
use crate::damage::{exercise_round, mutate};
use crate::invariants::{exercise, outcome};
use crate::refusal;

#[test]
fn no_prefix_loads() {
    let names_like_end = b"min\n end_a + 2 b\nst\n end: b <= 1\n endless: b >= 0\ngeneral\nend_a\nend\n";
    for sample in [EVERYTHING, names_like_end] {
        let whole = sample.trim_ascii_end().len();
        assert!(outcome(sample, &Options::default()).is_ok());
        for len in 0..whole {
            assert!(outcome(&sample[..len], &Options::default()).is_err(), "cut at {len}");
            exercise(&sample[..len], &Options::default(), 1 + len % 200);
        }
    }
}

#[test]
fn a_missing_end_is_reported_on_the_last_line_with_a_token() {
    for (text, line) in [("min\n x\nGenerals\n\n", 3), ("min\n x\nst\n c: x\n\\ remark\n", 4), ("min\n", 1)] {
        let error = refusal(text, &Options::default());
        assert_eq!((error.kind(), error.line), (ErrorKind::MissingEnd, line), "{text}");
    }
}

#[test]
fn mutated_files_are_read_alike_in_every_way() {
    let mut random = fastrand::Rng::with_seed(5);
    for round in 0..4000 {
        let (mut bytes, mut options) = (mutate(EVERYTHING, &mut random), Options::default());
        if random.bool() {
            bytes.insert(random.usize(..bytes.len()), *random.choice(b"+-*^<>=:[]()/\\ \n").unwrap());
        }
        options.strict = random.u8(..8) == 0;
        exercise_round(round, &bytes, &options, random.usize(1..400));
    }
}
