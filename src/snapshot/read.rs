//! From a snapshot's bytes to a problem whose arrays are views of them.

use std::str::FromStr;
use std::sync::Arc;

use bytemuck::Pod;
use safetensors::Dtype;

use super::header::Header;
use super::{ATTACHMENT, CacheAttachment, checksum, corrupt, layout, notes, refusal};
use crate::dialect::Dialect;
use crate::error::{Error, Result, SnapshotError};
use crate::format::{Layout, SNAPSHOT_HEAD};
use crate::memory::{Array, Indices, SnapshotBytes};
use crate::options::Options;
use crate::problem::fields::Field;
use crate::problem::{Origin, Problem, Sense, Summary, ValidationLevel};
use crate::source::{Input, PassResult};

pub fn read(input: &Input, options: &Options) -> Result<PassResult<Problem>> {
    let mut problem = load(input, options)?;
    Ok(PassResult { diagnostics: std::mem::take(&mut problem.warnings), value: Some(problem) })
}

fn load(input: &Input, options: &Options) -> Result<Problem> {
    refuse_options_for_text(options)?;
    let snapshot = open(input, options)?;
    let size = input.size();
    let outcome = snapshot.problem(&options.reporting(size, size));
    input.unchanged()?;
    let problem = outcome?;
    options.tick(size, size)?;
    Ok(problem)
}

/// Of the arrays this looks only at `integrality`, and at the ends of pointers.
pub fn scan(input: &Input, options: &Options) -> Result<PassResult<Summary>> {
    let mut options = options.clone();
    options.verify = false;
    let problem = load(input, &options)?;
    let counts = problem.counts();
    let Problem { name, objective_name, sense, origin, .. } = problem;
    let origin = origin.unwrap_or(Origin::new(Layout::Binary));
    Ok(PassResult { value: Some(Summary { name, objective_name, sense, counts, origin }), diagnostics: Vec::new() })
}

/// Verifies, whatever the options say.
pub fn check(input: &Input, options: &Options) -> Result<PassResult<Problem>> {
    let mut options = options.clone();
    options.verify = true;
    read(input, &options)
}

fn refuse_options_for_text(options: &Options) -> Result<()> {
    let given = [
        ("objective", options.objective.is_some()),
        ("rhs", options.rhs.is_some()),
        ("ranges", options.ranges.is_some()),
        ("bounds", options.bounds.is_some()),
        ("dialect", options.dialect != Dialect::default()),
        ("strict", options.strict),
    ];
    match given.iter().find(|(_, is_given)| *is_given) {
        Some((name, _)) => Err(Error::Invalid(format!(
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
        header.expect_size(binary.first(header.claimed_size().saturating_add(1))?.len())?;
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

    pub fn problem(&self, options: &Options) -> Result<Problem> {
        if options.verify {
            self.verify_checksum(options)?;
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

    fn verify_checksum(&self, options: &Options) -> Result<()> {
        let header = &self.file[..self.header.len];
        let digits = checksum::place(header).ok_or_else(|| corrupt("it has no checksum"))?;
        let actual = checksum::of_file(header, digits.clone(), &self.header.arrays(&self.file), options)?;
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
