//! Snapshots and the cache.

use std::fs;
use std::sync::Arc;

use optread::{ErrorKind, Format, Indices, Options, Problem, Source, WriteOptions, internals};

use crate::resealed::{exercise, load, snapshot_of};
use crate::{SAMPLES, read, refusal};

const DOUBTFUL: &str = "ROWS\n N cost\n L cap\nCOLUMNS\n x cost 1 cap 2\nBOUNDS\n UP b x -1\nENDATA\n";

/// The kinds that the tests here give a case.
pub const KINDS: [ErrorKind; 6] = [
    ErrorKind::CorruptSnapshot,
    ErrorKind::ForeignSnapshot,
    ErrorKind::NewerSnapshot,
    ErrorKind::UnknownArray,
    ErrorKind::UnknownWarning,
    ErrorKind::CacheFailed,
];

fn shown(problem: &Problem) -> Vec<String> {
    problem.warnings.iter().map(|found| format!("{found} {:?} {:?}", found.kind(), found.fault.facts())).collect()
}

/// The snapshot of [`DOUBTFUL`] with `old` replaced by as many other bytes, under a valid checksum.
fn forged(old: &str, new: &str) -> Vec<u8> {
    let mut file = snapshot_of(&read(DOUBTFUL));
    let start = file.windows(old.len()).position(|window| window == old.as_bytes()).unwrap();
    file[start..start + old.len()].copy_from_slice(new.as_bytes());
    internals::reseal(&mut file);
    file
}

#[test]
fn a_problem_and_its_warnings_survive_and_always_give_the_same_bytes() {
    for problem in SAMPLES.map(read).into_iter().chain([read(DOUBTFUL), Problem::default()]) {
        let file = snapshot_of(&problem);
        let again = read(&file);
        assert_eq!((&again, shown(&again)), (&problem, shown(&problem)));
        assert_eq!(again.origin.unwrap().layout.format(), Format::Snapshot);
        assert_eq!(optread::scan(&file, &Options::default()).unwrap().counts, problem.counts());
        assert_eq!(snapshot_of(&problem), file);
    }
}

#[test]
fn wide_indices_stay_wide() {
    let mut problem = read(DOUBTFUL);
    problem.a.indptr = Indices::I64(vec![0, 1].into());
    problem.a.indices = Indices::I64(vec![0].into());
    let again = read(snapshot_of(&problem));
    assert!(matches!(again.a.indices, Indices::I64(_)) && again == problem);
}

#[test]
fn an_invalid_problem_is_not_stored() {
    let mut problem = read(DOUBTFUL);
    problem.c = vec![f64::NAN].into();
    let (mut options, mut file) = (WriteOptions::default(), Vec::new());
    options.format = Some(Format::Snapshot);
    assert_eq!(optread::write(&problem, &mut file, &options).unwrap_err().to_string(), "c[0] must be finite");
    assert!(file.is_empty());
}

#[test]
fn a_cut_at_any_byte_is_refused() {
    for file in [snapshot_of(&read(SAMPLES[0])), snapshot_of(&read(SAMPLES[2]))] {
        for len in 0..file.len() {
            let kind = refusal(&file[..len], &Options::default()).kind();
            assert!(len < 9 || kind == ErrorKind::CorruptSnapshot, "{len}: {kind:?}");
            assert!(load(&file[..len], false).is_none(), "{len}");
        }
        assert!(refusal([&file[..], &[0]].concat(), &Options::default()).to_string().contains("past its end"));
    }
}

#[test]
fn a_change_of_any_byte_is_refused() {
    for whole in [snapshot_of(&read(SAMPLES[0])), snapshot_of(&read(SAMPLES[2])), snapshot_of(&read(DOUBTFUL))] {
        for (place, flip) in (0..whole.len()).flat_map(|place| [(place, 1), (place, 0xFF)]) {
            let mut file = whole.clone();
            file[place] ^= flip;
            let outcome = optread::read(&file, &Options::default());
            assert!(matches!(outcome, Err(optread::Error::Parse(_))), "byte {place} ^ {flip}: {outcome:?}");
        }
    }
}

#[test]
fn under_a_valid_checksum_any_change_is_refused_or_sound() {
    for whole in [snapshot_of(&read(SAMPLES[0])), snapshot_of(&read(SAMPLES[2]))] {
        let arrays = 8 + usize::from(u16::from_le_bytes([whole[0], whole[1]]));
        let changes = (0..whole.len()).map(|place| (place, 1)).chain((arrays..whole.len()).map(|place| (place, 0x80)));
        let sound = changes.filter(|&(place, flip)| {
            let mut file = whole.clone();
            file[place] ^= flip;
            exercise(&file)
        });
        assert!((100..whole.len()).contains(&sound.count()));
    }
}

#[test]
fn a_refusal_names_its_cause() {
    use ErrorKind::{CorruptSnapshot, ForeignSnapshot, NewerSnapshot, UnknownArray};
    let cases = [
        (r#"optread_format":"1"#, r#"optread_format":"2"#, NewerSnapshot, "format 2"),
        ("optread_format", "another_format", ForeignSnapshot, "of another program"),
        ("lazy_level", r"\u001bazy_", UnknownArray, r"'\u{1b}azy_'"),
        (r#"[0,8],"dtype":"F64"#, r#"[0,8],"dtype":"I64"#, CorruptSnapshot, "c must be a vector of F64"),
        (r#"A.rows":"1"#, r#"A.rows":"9"#, CorruptSnapshot, "row_lower has length 1, expected 9"),
        (r#"sense":"min"#, r#"sense":"mid"#, CorruptSnapshot, "sense cannot be 'mid'"),
        (r#"offset":"0.0"#, r#"offset":"inf"#, CorruptSnapshot, "offset must be finite"),
    ];
    for (old, new, kind, cause) in cases {
        let error = refusal(forged(old, new), &Options::default());
        assert!(error.kind() == kind && error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_claim_in_the_header_costs_no_memory() {
    let shape = 1u64 << 60;
    let array = format!(r#""c":{{"dtype":"U8","shape":[{shape}],"data_offsets":[0,{shape}]}}"#);
    let json = format!(r#"{{"__metadata__":{{"optread_format":"1"}},{array}}}"#);
    let file = [&(json.len() as u64).to_le_bytes(), json.as_bytes()].concat();
    assert!(refusal(&file, &Options::default()).to_string().contains("cut short after"));
}

#[test]
fn a_warning_of_a_later_release_keeps_its_message() {
    let problem = read(forged("NEGATIVE_UPPER_BOUND", "POSITIVE_LOWER_BOUND"));
    assert_eq!(problem.warnings[0].kind(), ErrorKind::UnknownWarning);
    assert_eq!(problem.warnings[0].to_string(), read(DOUBTFUL).warnings[0].to_string());
}

#[test]
fn arrays_that_are_not_aligned_are_copied() {
    let problem = read(SAMPLES[0]);
    let mut file = snapshot_of(&problem);
    file.insert(9, b' ');
    file[0] += 1;
    internals::reseal(&mut file).unwrap();
    assert_eq!(read(&file), problem);
}

#[test]
fn the_stored_snapshots_of_format_1_open() {
    let stored: [(&[u8], _); 2] = [
        (include_bytes!("data/format1-everything.safetensors"), SAMPLES[0]),
        (include_bytes!("data/format1-sparse.safetensors"), SAMPLES[2]),
    ];
    for (file, text) in stored {
        assert_eq!(read(file), read(text));
    }
}

#[test]
fn a_hit_tells_what_a_parse_does() {
    let folder = tempfile::tempdir().unwrap();
    let mut options = Options::default();
    options.cache = Some(folder.path().join("new"));
    for text in SAMPLES.into_iter().chain([DOUBTFUL.as_bytes()]) {
        let first = optread::read(text, &options).unwrap();
        let second = optread::read(Source::Stream(&mut &text[..]), &options).unwrap();
        assert_eq!((&second, &second.origin, shown(&second)), (&first, &first.origin, shown(&first)));
        assert!(second.warnings.iter().all(|found| matches!(found.fault, optread::Fault::Stored(_))));
    }
    assert_eq!(fs::read_dir(folder.path().join("new")).unwrap().count(), SAMPLES.len() + 1);
}

#[test]
fn a_cache_that_fails_costs_a_warning_that_is_not_stored() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut options = Options::default();
    options.cache = Some(file.path().into());
    let problem = optread::read(SAMPLES[2], &options).unwrap();
    assert_eq!(problem.warnings.last().unwrap().kind(), ErrorKind::CacheFailed);
    assert_eq!(shown(&read(snapshot_of(&problem))), shown(&read(SAMPLES[2])));
}

#[test]
fn a_read_that_is_stopped_at_any_report_leaves_no_part_of_an_entry() {
    use std::sync::atomic::{AtomicUsize, Ordering};
    for allowed in 0.. {
        let (folder, calls) = (tempfile::tempdir().unwrap(), AtomicUsize::new(0));
        let mut options = Options::default();
        options.cache = Some(folder.path().into());
        options.progress = Some(Arc::new(move |_, _| calls.fetch_add(1, Ordering::Relaxed) < allowed));
        let outcome = optread::read(DOUBTFUL.as_bytes(), &options);
        assert_eq!(fs::read_dir(&folder).unwrap().count(), usize::from(outcome.is_ok()));
        match outcome {
            Ok(_) => return assert!(allowed > 3),
            Err(error) => assert!(matches!(error, optread::Error::Interrupted)),
        }
    }
}
