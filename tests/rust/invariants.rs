//! What must hold for any bytes whatever. The fuzz targets use this file too.

use optread::{Diagnostic, Error, ErrorKind, Format, Options, Problem, Severity, WriteOptions, internals};

pub fn tuned(options: &Options, threads: usize, chunk_bytes: usize, portable: bool) -> Options {
    let mut options = options.clone();
    options.threads = Some(threads);
    internals::tune(&mut options, chunk_bytes, portable);
    options
}

pub fn outcome(bytes: &[u8], options: &Options) -> Result<Problem, Box<Diagnostic>> {
    optread::read(bytes, options).map_err(|error| match error {
        Error::Parse(diagnostic) => diagnostic,
        other => panic!("bad input must be a parse error, not: {other}"),
    })
}

/// Panics unless every way of reading `bytes` agrees.
pub fn exercise(bytes: &[u8], options: &Options, chunk_bytes: usize) {
    let (mut whole, pieces) = (tuned(options, 1, 1 << 20, false), tuned(options, 2, chunk_bytes, true));
    internals::without_short_cuts(&mut whole);
    let scanned = optread::scan(bytes, &tuned(options, 1, chunk_bytes, false));
    // A few bytes of CBF can declare gigabytes.
    if scanned.as_ref().is_ok_and(|found| found.counts.rows + found.counts.columns > 20_000 + bytes.len()) {
        return;
    }
    let (first, second) = (outcome(bytes, &whole), outcome(bytes, &pieces));
    // How far a decoder gets before it notices damage depends on how much it is asked for.
    let broken_off = |fault: &Diagnostic| matches!(fault.kind(), ErrorKind::CorruptArchive | ErrorKind::LimitExceeded);
    if first.as_ref().is_err_and(|fault| broken_off(fault)) {
        return assert!(second.is_err());
    }
    assert_eq!(first, second);

    let listed = optread::check(bytes, &whole).unwrap();
    assert_eq!(listed.iter().any(|found| found.severity == Severity::Error), first.is_err(), "{listed:?}");
    assert_eq!(listed, optread::check(bytes, &tuned(options, 1, 1 << 20, false)).unwrap());
    let Ok(problem) = first else { return };
    assert_eq!(Ok(&problem.warnings), second.as_ref().map(|problem| &problem.warnings));
    problem.validate().unwrap();
    scanned.expect("what can be read can be scanned");
    survives_writing(&problem);
}

fn survives_writing(problem: &Problem) {
    let (mut text, mut options) = (Vec::new(), WriteOptions::default());
    let format = problem.origin.as_ref().map(|origin| origin.layout.format());
    options.format = format.filter(|format| !matches!(format, Format::Net | Format::Emps));
    match optread::write(problem, &mut text, &options) {
        Ok(()) => assert_eq!(outcome(&text, &Options::default()).as_ref(), Ok(problem), "{}", text.escape_ascii()),
        Err(Error::Unwritable(_)) => assert!(text.is_empty()),
        Err(other) => panic!("{other}"),
    }
}
