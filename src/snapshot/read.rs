//! From a snapshot's bytes to a problem whose arrays are views of them.

use std::str::FromStr;
use std::sync::Arc;

use bytemuck::Pod;
use safetensors::Dtype;

use super::header::Header;
use super::{ATTACHMENT, CacheAttachment, checksum, corrupt, layout, notes, refusal};
use crate::error::{Error, Result, SnapshotError};
use crate::format::SNAPSHOT_HEAD;
use crate::memory::{Array, Indices, SnapshotBytes};
use crate::options::Options;
use crate::problem::fields::Field;
use crate::problem::{Problem, Sense, Summary, ValidationLevel};
use crate::source::{Input, PassResult};

pub fn read(input: &Input, options: &Options) -> Result<PassResult<Problem>> {
    let mut problem = load(input, options, &[])?;
    Ok(PassResult { diagnostics: std::mem::take(&mut problem.warnings), value: Some(problem) })
}

/// The caller will go through the arrays that are `wanted`.
fn load(input: &Input, options: &Options, wanted: &[&str]) -> Result<Problem> {
    refuse_options_for_text(options)?;
    let snapshot = open(input, options)?;
    if snapshot.needs_preload(input) {
        for info in wanted.iter().filter_map(|name| snapshot.header.info(name)) {
            snapshot.preload(input, &snapshot.file[snapshot.header.range(info)], &mut Vec::new())?;
        }
    }
    let size = input.size();
    let outcome = snapshot.problem(input, &options.reporting(size, size));
    input.unchanged()?;
    let problem = outcome?;
    options.tick(size, size)?;
    Ok(problem)
}

/// Of the arrays this looks only at `integrality`, and at the ends of pointers.
pub fn scan(input: &Input, options: &Options) -> Result<PassResult<Summary>> {
    let mut options = options.clone();
    options.verify = false;
    let problem = load(input, &options, &["integrality"])?;
    Ok(PassResult { value: Some(Summary::of(problem)), diagnostics: Vec::new() })
}

/// Verifies, whatever the options say.
pub fn check(input: &Input, options: &Options) -> Result<PassResult<Problem>> {
    let mut options = options.clone();
    options.verify = true;
    read(input, &options)
}

fn refuse_options_for_text(options: &Options) -> Result<()> {
    match options.first_for_mps().or(options.strict.then_some("strict")) {
        Some(name) => Err(Error::Invalid(format!(
            "the option {name} needs the text, and this is a snapshot; give it when reading the original file"
        ))),
        None => Ok(()),
    }
}

/// A file that has the size which its header claims.
pub struct Snapshot {
    header: Header,
    file: Arc<SnapshotBytes>,
}

pub fn open(input: &Input, options: &Options) -> Result<Snapshot> {
    if cfg!(target_endian = "big") {
        return Err(Error::Invalid("snapshots need a little-endian processor".into()));
    }
    input.with_binary(options, |mut binary| {
        let header_len = Header::claimed_len(binary.first(SNAPSHOT_HEAD)?)?;
        let header = Header::parse(binary.first(header_len.max(SNAPSHOT_HEAD))?)?;
        // Asking for one more byte finds what should not follow, and a compressed file's own checksum.
        header.expect_size(binary.len_up_to(header.claimed_size().saturating_add(1))?)?;
        Ok(Snapshot { header, file: Arc::new(binary.finish()) })
    })
}

impl Snapshot {
    pub fn attachment(&self) -> Option<CacheAttachment> {
        Some(CacheAttachment {
            text: self.header.text(ATTACHMENT)?.to_owned(),
            bytes: self.array(ATTACHMENT, Dtype::U8).ok()?,
        })
    }

    pub fn problem(&self, input: &Input, options: &Options) -> Result<Problem> {
        if options.verify {
            self.verify_checksum(input, options)?;
        } else if self.needs_preload(input) {
            self.preload_ends(input)?;
        }
        let mut problem = Problem::default();
        self.fill(&mut problem)?;
        let level = if options.verify { ValidationLevel::Values } else { ValidationLevel::Lengths };
        problem.validate_with(level, options).map_err(|error| match error {
            Error::Invalid(cause) => corrupt(cause),
            other => other,
        })?;
        notes::load(&self.header, &mut problem)?;
        Ok(problem)
    }

    fn needs_preload(&self, input: &Input) -> bool {
        matches!(*self.file, SnapshotBytes::Mapped(_)) && input.is_slow()
    }

    /// `part` must lie in the file.
    fn preload(&self, input: &Input, part: &[u8], scratch: &mut Vec<u8>) -> Result<()> {
        let start = (part.as_ptr().addr() - self.file.as_ptr().addr()) as u64;
        input.preload(start..start + part.len() as u64, scratch)
    }

    /// Fetches what a check of the lengths looks at: the first and the last item of each array.
    fn preload_ends(&self, input: &Input) -> Result<()> {
        let mut scratch = Vec::new();
        for array in self.header.arrays(&self.file) {
            for end in array.chunks(size_of::<i64>()).take(1).chain(array.rchunks(size_of::<i64>()).take(1)) {
                self.preload(input, end, &mut scratch)?;
            }
        }
        Ok(())
    }

    fn verify_checksum(&self, input: &Input, options: &Options) -> Result<()> {
        let header = &self.file[..self.header.len];
        let digits = checksum::place(header).ok_or_else(|| corrupt("it has no checksum"))?;
        let preload = |block: &[u8], scratch: &mut Vec<u8>| self.preload(input, block, scratch);
        let preload = self.needs_preload(input).then_some(&preload as _);
        let actual = checksum::of_file(header, digits.clone(), &self.header.arrays(&self.file), preload, options)?;
        if actual.as_bytes() != &header[digits] {
            return Err(corrupt("its checksum does not match, so it was altered after it was written"));
        }
        Ok(())
    }

    fn fill(&self, problem: &mut Problem) -> Result<()> {
        let stored = self.header.names();
        let entries = layout::to_load(problem, &stored);
        // To pass over an array would give another problem.
        let is_known = |name: &String| entries.iter().any(|(known, field)| known == name && field.bytes().is_some());
        if let Some(name) = stored.iter().filter(|name| !is_known(name) && *name != ATTACHMENT).min() {
            return Err(refusal(SnapshotError::UnknownArray { array: name.as_bytes().into() }));
        }
        for (name, field) in entries {
            if self.header.info(&name).is_some() {
                self.fill_array(&name, field)?;
            } else if let Some(text) = self.header.text(&name) {
                fill_scalar(&name, text, field)?;
            }
        }
        Ok(())
    }

    fn fill_array(&self, name: &str, field: Field) -> Result<()> {
        let is_wide = self.header.info(name).is_some_and(|info| info.dtype == Dtype::I64);
        match field {
            Field::Floats(array) => *array = self.array(name, Dtype::F64)?,
            Field::Integers(array) => *array = self.array(name, Dtype::I32)?,
            Field::Bytes(array) => *array = self.array(name, Dtype::U8)?,
            Field::Indices(indices) if is_wide => *indices = Indices::I64(self.array(name, Dtype::I64)?),
            Field::Indices(indices) => *indices = Indices::I32(self.array(name, Dtype::I32)?),
            _ => return Err(corrupt(format!("{name} must not be an array"))),
        }
        Ok(())
    }

    fn array<T: Pod>(&self, name: &str, dtype: Dtype) -> Result<Array<T>> {
        match self.header.info(name) {
            Some(info) if info.dtype == dtype && info.shape.len() == 1 => {
                Array::within(&self.file, self.header.range(info))
            }
            _ => Err(corrupt(format!("{name} must be a vector of {dtype}"))),
        }
    }
}

fn fill_scalar(name: &str, text: &str, field: Field) -> Result<()> {
    match (field, text) {
        (Field::Text(value), _) => text.clone_into(value),
        (Field::Number(value), _) => *value = number(name, text)?,
        (Field::Count(value), _) => *value = number(name, text)?,
        (Field::Sense(value), "min") => *value = Sense::Min,
        (Field::Sense(value), "max") => *value = Sense::Max,
        _ => return Err(corrupt(format!("{name} cannot be '{text}'"))),
    }
    Ok(())
}

fn number<T: FromStr>(name: &str, text: &str) -> Result<T> {
    text.parse().map_err(|_| corrupt(format!("{name} cannot be '{text}'")))
}
