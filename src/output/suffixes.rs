//! What the name of a file promises.

use std::path::Path;

use super::WriteWarnings;
use crate::format::{Compression, Format};

/// The suffixes of formats, archives and compressions that we do not write.
#[rustfmt::skip]
const FOREIGN: &[&str] = &[
    "7z", "bas", "br", "cip", "cnf", "csv", "dat-c", "dlp", "fzn", "gdx", "glp", "gms", "h5", "ilp", "jld2", "json", "jtask",
    "lpt", "lz", "lzma", "lzo", "mat", "mod", "mof", "mst", "mzn", "net", "nl", "npy", "npz", "opb", "opf", "osil", "parquet",
    "pb", "pickle", "pip", "pkl", "pt", "ptf", "qplib", "rar", "rlp", "sav", "sol", "tar", "task", "tbz", "tbz2", "tgz", "txz",
    "tzst", "wcnf", "xlsx", "xml", "z", "zip", "zpl",
];

#[derive(Default)]
pub struct FileSuffixes {
    name: Vec<u8>,
    /// In lower case, without the last if that names a compression.
    parts: Vec<String>,
    pub compression: Option<Compression>,
}

impl FileSuffixes {
    pub fn of(path: &Path) -> Self {
        let name = path.file_name().unwrap_or_default();
        let lowered = name.to_string_lossy().to_lowercase();
        // A hidden file's first point starts no suffix.
        let mut parts: Vec<_> =
            lowered.strip_prefix('.').unwrap_or(&lowered).split('.').skip(1).map(String::from).collect();
        let compression = parts.last().and_then(|suffix| compression_named(suffix));
        parts.truncate(parts.len() - usize::from(compression.is_some()));
        Self { name: name.as_encoded_bytes().to_vec(), parts, compression }
    }

    /// The suffix before that of a compression.
    pub fn last(&self) -> &str {
        self.parts.last().map_or("", String::as_str)
    }

    pub fn format(&self) -> Option<Format> {
        format_named(self.last())
    }

    /// For a file that has been written in this `format`.
    pub fn warn_of_format(&self, format: Format, warnings: &mut WriteWarnings) {
        // `a.lp.tmp` promises LP format too.
        let promised = self.parts.iter().rev().take(2).find_map(|suffix| format_named(suffix));
        let is_foreign = FOREIGN.contains(&self.last()) || compression_named(self.last()).is_some();
        if is_foreign || promised.is_some_and(|promised| promised != format) {
            let (reading, remedy) = match format {
                Format::Mps => (
                    "holds MPS, though its suffix promises something else",
                    "end its name in .mps, or choose another format",
                ),
                Format::Lp => (
                    "holds LP format, though its suffix promises something else",
                    "end its name in .lp, or choose another format",
                ),
                Format::Sdpa => (
                    "holds SDPA, though its suffix promises something else",
                    "end its name in .dat-s, or choose another format",
                ),
                Format::Cbf => (
                    "holds CBF, though its suffix promises something else",
                    "end its name in .cbf, or choose another format",
                ),
                // These are never written.
                Format::Net | Format::Emps => return,
                Format::Snapshot => (
                    "holds a snapshot, though its suffix promises something else",
                    "end its name in .safetensors, or choose another format",
                ),
            };
            warnings.add("file", &self.name, reading, remedy);
        }
    }

    pub fn warn_of_compression(&self, compression: Option<Compression>, warnings: &mut WriteWarnings) {
        if compression != self.compression && (self.compression.is_some() || self.format().is_some()) {
            let reading = "has another compression than its suffix promises";
            warnings.add("file", &self.name, reading, "change the suffix or the option compression");
        }
    }
}

fn format_named(suffix: &str) -> Option<Format> {
    match suffix {
        "mps" | "qps" => Some(Format::Mps),
        "dat-s" | "sdpa" => Some(Format::Sdpa),
        "safetensors" => Some(Format::Snapshot),
        "lp" => Some(Format::Lp),
        "cbf" => Some(Format::Cbf),
        _ => None,
    }
}

fn compression_named(suffix: &str) -> Option<Compression> {
    match suffix {
        "gz" => Some(Compression::Gzip),
        "bz2" => Some(Compression::Bzip2),
        "xz" => Some(Compression::Xz),
        "zst" | "zstd" => Some(Compression::Zstd),
        "lz4" => Some(Compression::Lz4),
        _ => None,
    }
}
