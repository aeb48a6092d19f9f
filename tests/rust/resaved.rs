//! A file that an editor or another system has saved again is read the same, or is refused with the cause.

use optread::Options;

use crate::{cbf, net, read, refusal};

const EMPS: &[u8] = include_bytes!("../../examples/diet.emps");

fn text(sample: &[u8]) -> &str {
    str::from_utf8(sample).unwrap()
}

#[test]
fn line_ends_encodings_and_blanks_at_the_end_change_nothing() {
    for sample in [cbf::EVERYTHING, net::EVERYTHING, EMPS].map(text) {
        let utf16 = |bytes: fn(u16) -> [u8; 2]| format!("\u{FEFF}{sample}").encode_utf16().flat_map(bytes).collect();
        let mut variants: Vec<Vec<u8>> = vec![utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)];
        variants.extend(["\r\n", "\r", " \n", "\t\r\n", "\n\n", "\r\r\n"].map(|end| sample.replace('\n', end).into()));
        variants.extend(
            [format!("\u{FEFF}{sample}"), format!("\n \n{sample}\x1A"), sample.trim_end().into()].map(Vec::from),
        );
        for variant in variants {
            let found = read(&variant);
            assert!(found == read(sample) && found.warnings.is_empty(), "{}", variant.escape_ascii());
        }
    }
}

#[test]
fn other_blanks_change_nothing_but_in_a_checksummed_form() {
    let changes: [fn(&str) -> String; 3] = [
        |text| text.replace(' ', "\t"),
        |text| text.replace(' ', "   "),
        |text| format!("  {}", text.replace('\n', "\n  ")),
    ];
    for change in changes {
        for sample in [cbf::EVERYTHING, net::EVERYTHING].map(text) {
            assert_eq!(read(change(sample)), read(sample));
        }
        let error = refusal(change(text(EMPS)), &Options::default()).to_string();
        assert!(error.contains("checksum") || error.contains("indent"), "{error}");
    }
}

#[test]
fn letter_case_is_free_or_named_as_the_cause() {
    assert_eq!(read(text(net::EVERYTHING).to_lowercase()), read(net::EVERYTHING));
    assert_eq!(read(text(net::EVERYTHING).to_uppercase()).a, read(net::EVERYTHING).a);
    assert_eq!(read(text(cbf::EVERYTHING).to_uppercase()), read(cbf::EVERYTHING));
    for changed in [text(cbf::EVERYTHING).to_lowercase(), text(EMPS).to_lowercase(), text(EMPS).to_uppercase()] {
        let error = refusal(changed, &Options::default()).to_string();
        assert!(error.contains("capitals") || error.contains("letter case"), "{error}");
    }
}
