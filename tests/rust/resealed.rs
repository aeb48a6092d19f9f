//! What must hold for any bytes that pass for a snapshot. The fuzz target uses this file too.

use optread::{Error, Format, NameIndex, Options, Problem, WriteOptions, internals};

pub fn snapshot_of(problem: &Problem) -> Vec<u8> {
    let mut options = WriteOptions::default();
    options.format = Some(Format::Snapshot);
    let mut file = Vec::new();
    optread::write(problem, &mut file, &options).unwrap();
    file
}

pub fn load(file: &[u8], verify: bool) -> Option<Problem> {
    let mut options = Options::default();
    options.format = Some(Format::Snapshot);
    options.verify = verify;
    options.max_bytes = 1 << 20;
    match optread::read(file, &options) {
        Ok(problem) => Some(problem),
        Err(Error::Parse(fault)) => {
            assert!(!fault.to_string().contains(|c: char| c.is_control() && c != '\n'), "{fault:?}");
            None
        }
        Err(other) => panic!("bad input must be a parse error, not: {other}"),
    }
}

/// Makes the checksum valid, and panics unless the file is then refused or a sound problem. Returns which.
pub fn exercise(bytes: &[u8]) -> bool {
    let mut file = bytes.to_vec();
    let sealed = internals::reseal(&mut file).is_some();
    let trusted = load(&file, false);
    let Some(problem) = load(&file, true) else {
        // Verification adds the invariants to the checksum, and nothing else.
        assert!(!sealed || trusted.is_none_or(|problem| problem.validate().is_err()));
        return false;
    };
    assert_eq!(trusted.as_ref(), Some(&problem));
    let again = load(&snapshot_of(&problem), true).expect("what was read can be stored");
    assert_eq!((&again, &again.origin), (&problem, &problem.origin));
    assert_eq!((again.kind(), again.counts()), (problem.kind(), problem.counts()));
    let index = NameIndex::new(&problem.col_names).unwrap();
    assert!(problem.col_names.iter().all(|name| index.position(&name).is_some()));
    let as_text = optread::write(&problem, &mut Vec::new(), &WriteOptions::default());
    assert!(matches!(as_text, Ok(()) | Err(Error::Unwritable(_))), "{as_text:?}");
    true
}
