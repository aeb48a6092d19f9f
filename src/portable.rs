//! Lets tests and benchmarks on x86-64 Linux run the code that other platforms get. It never changes a result.

use std::sync::LazyLock;

/// The words that the environment variable `OPTREAD_PORTABLE` has.
pub struct Forced {
    /// Vectors of 128 bits, as arm64 has them.
    pub cpu: bool,
    /// Arrays grow, and files are read, as on macOS and Windows.
    pub memory: bool,
}

#[inline]
pub fn forced() -> &'static Forced {
    static FORCED: LazyLock<Forced> = LazyLock::new(|| {
        let words = std::env::var("OPTREAD_PORTABLE").unwrap_or_default();
        Forced { cpu: words.contains("cpu"), memory: words.contains("memory") }
    });
    &FORCED
}
