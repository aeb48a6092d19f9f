//! Tests of the public API, in one binary so that they link once.

mod archives;
mod cbf;
mod damage;
mod emps;
mod errors;
mod generate;
mod invariants;
mod lp;
mod net;
mod property;
mod quadratic;
mod readings;
mod reference;
mod resaved;
mod resealed;
mod snapshots;
mod solutions;

use optread::{Diagnostic, Error, Options, Problem};

/// One file with every MPS section, one in fixed layout, and one of each SDPA layout.
const SAMPLES: [&[u8]; 4] = [
    include_bytes!("data/everything.mps"),
    include_bytes!("data/fixed.mps"),
    include_bytes!("data/sparse.dat-s"),
    include_bytes!("data/dense.dat"),
];

fn read(text: impl AsRef<[u8]>) -> Problem {
    optread::read(text.as_ref(), &Options::default()).unwrap_or_else(|error| panic!("{error}"))
}

fn refusal(text: impl AsRef<[u8]>, options: &Options) -> Diagnostic {
    match optread::read(text.as_ref(), options) {
        Err(Error::Parse(diagnostic)) => *diagnostic,
        other => panic!("expected a parse error, got {other:?}"),
    }
}
