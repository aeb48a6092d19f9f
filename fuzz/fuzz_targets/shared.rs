#[path = "../../tests/rust/invariants.rs"]
mod invariants;

use optread::dialect::Dialect;
use optread::{Format, Options};

/// The length picks the options, so that any real file can serve as a seed.
pub fn exercise(bytes: &[u8], format: Format) {
    let (mut options, len) = (Options::default(), bytes.len());
    options.format = Some(format);
    options.strict = len % 7 == 0;
    let preset = Dialect::PRESETS.get(len % 17).filter(|_| !matches!(format, Format::Lp | Format::Cbf | Format::Net));
    options.dialect = preset.and_then(|name| Dialect::preset(name)).unwrap_or_default();
    options.max_bytes = 1 << 20;
    invariants::exercise(bytes, &options, 1 + len % if format == Format::Lp { 397 } else { 97 });
}
