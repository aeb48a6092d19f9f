//! What stands before the arrays: a length in eight bytes, and so many bytes of JSON.

use std::collections::HashMap;
use std::ops::Range;

use safetensors::Dtype;
use safetensors::tensor::{Metadata, TensorInfo};

use super::{checksum, corrupt, refusal};
use crate::error::{Error, Result, SnapshotError};
use crate::format::{SNAPSHOT_HEAD, is_snapshot};

/// Raise it only for a file that an earlier release would misread.
const VERSION: u64 = 1;
const VERSION_KEY: &str = "optread_format";

const PREFIX: usize = size_of::<u64>();
/// The limit of the safetensors libraries.
const MOST_JSON: usize = 100_000_000;

pub struct Header {
    /// In bytes, with the prefix.
    pub len: usize,
    metadata: Metadata,
}

/// An array on its way into a file.
pub struct Tensor<'a> {
    pub name: &'a str,
    pub dtype: Dtype,
    pub bytes: &'a [u8],
}

impl Header {
    /// The length that the header at the start of `file` claims.
    pub fn claimed_len(file: &[u8]) -> Result<usize> {
        let Some(prefix) = file.first_chunk().filter(|_| file.len() >= SNAPSHOT_HEAD) else {
            return Err(corrupt(format!("it is cut short after {} bytes", file.len())));
        };
        if !is_snapshot(file) {
            return Err(refusal(SnapshotError::ForeignSnapshot { found: "no safetensors file" }));
        }
        match usize::try_from(u64::from_le_bytes(*prefix)) {
            Ok(len) if len <= MOST_JSON => Ok(PREFIX + len),
            _ => Err(corrupt("its header claims an impossible length")),
        }
    }

    /// `file` need not go on past the header.
    pub fn parse(file: &[u8]) -> Result<Self> {
        let len = Self::claimed_len(file)?;
        let Some(json) = file.get(PREFIX..len) else {
            return Err(corrupt(format!("it is cut short in its header, after {} bytes", file.len())));
        };
        let metadata = serde_json::from_slice(json).map_err(|error| corrupt(format!("its header is bad: {error}")))?;
        let header = Self { len, metadata };
        header.check_version()?;
        Ok(header)
    }

    fn check_version(&self) -> Result<()> {
        let Some(version) = self.text(VERSION_KEY) else {
            return Err(refusal(SnapshotError::ForeignSnapshot { found: "a safetensors file of another program" }));
        };
        match version.parse() {
            Ok(1..=VERSION) => Ok(()),
            Ok(version @ 1..) => Err(refusal(SnapshotError::NewerSnapshot { version, known: VERSION })),
            _ => Err(corrupt(format!("{VERSION_KEY} is no version"))),
        }
    }

    /// The size that the whole file should have.
    pub fn claimed_size(&self) -> usize {
        self.len.saturating_add(self.metadata.data_len())
    }

    /// Once this holds, every array lies inside the file.
    pub fn expect_size(&self, size: usize) -> Result<()> {
        let claimed = self.claimed_size();
        if size < claimed {
            return Err(corrupt(format!("it is cut short after {size} of {claimed} bytes")));
        }
        if size > claimed {
            return Err(corrupt(format!("it goes on past its end at byte {claimed}")));
        }
        Ok(())
    }

    pub fn text(&self, key: &str) -> Option<&str> {
        self.metadata.metadata().as_ref()?.get(key).map(String::as_str)
    }

    /// The names of the arrays, in the order of their bytes.
    pub fn names(&self) -> Vec<String> {
        self.metadata.offset_keys()
    }

    pub fn info(&self, name: &str) -> Option<&TensorInfo> {
        self.metadata.info(name)
    }

    /// Where an array lies in the file.
    pub fn range(&self, info: &TensorInfo) -> Range<usize> {
        self.len + info.data_offsets.0..self.len + info.data_offsets.1
    }

    /// The bytes of each array, in order.
    pub fn arrays<'a>(&self, file: &'a [u8]) -> Vec<&'a [u8]> {
        self.names().iter().filter_map(|name| self.info(name)).map(|info| &file[self.range(info)]).collect()
    }
}

/// The header for `tensors` in this order, with zeros for its checksum.
///
/// The library's own writer wants a path or a copy of the whole file, and orders keys at random.
pub fn compose(mut texts: HashMap<String, String>, tensors: &[Tensor]) -> Result<Vec<u8>> {
    texts.insert(VERSION_KEY.into(), VERSION.to_string());
    texts.insert("checksum".into(), "0".repeat(checksum::DIGITS));
    let mut infos = Vec::new();
    let mut start = 0;
    for &Tensor { name, dtype, bytes } in tensors {
        let shape = vec![bytes.len() / (dtype.bitsize() / 8)];
        infos.push((name.to_owned(), TensorInfo { dtype, shape, data_offsets: (start, start + bytes.len()) }));
        start += bytes.len();
    }
    let metadata = Metadata::new(Some(texts), infos).map_err(unwritable)?;
    let mut tree = serde_json::to_value(metadata).map_err(unwritable)?;
    tree.sort_all_objects();
    let mut json = tree.to_string().into_bytes();
    // The arrays start on a cache line.
    json.resize((PREFIX + json.len()).next_multiple_of(64) - PREFIX, b' ');
    if json.len() > MOST_JSON {
        return Err(unwritable("the problem's name and warnings are too long"));
    }
    Ok([&(json.len() as u64).to_le_bytes()[..], &json].concat())
}

pub fn unwritable(cause: impl std::fmt::Display) -> Error {
    Error::Unwritable(format!("no snapshot can be made: {cause}"))
}
