//! From a problem to a snapshot. One problem always gives the same bytes.

use std::cmp::Reverse;
use std::collections::HashMap;

use safetensors::Dtype;

use super::header::{self, Tensor, unwritable};
use super::layout::{self, NamedField};
use super::{ATTACHMENT, CacheAttachment, checksum, notes};
use crate::error::Result;
use crate::memory::{Array, Indices};
use crate::options::Options;
use crate::output::Output;
use crate::problem::fields::Field;
use crate::problem::{Problem, Sense};

/// The most to offer the target at once, so that a write can be stopped.
const PIECE: usize = 4 << 20;

pub struct Writer {
    problem: Problem,
    attached: Option<Array<u8>>,
    header: Vec<u8>,
}

impl Writer {
    /// The problem must be valid.
    pub fn new(mut problem: Problem, attachment: Option<CacheAttachment>, options: &Options) -> Result<Self> {
        if cfg!(target_endian = "big") {
            return Err(unwritable("it needs a little-endian processor"));
        }
        let (text, attached) = attachment.map(|CacheAttachment { text, bytes }| (text, bytes)).unzip();
        let mut texts: HashMap<_, _> = text.map(|text| (ATTACHMENT.to_owned(), text)).into_iter().collect();
        notes::store(&problem, &mut texts)?;
        let entries = layout::to_store(&mut problem);
        texts.extend(entries.iter().filter_map(|(name, field)| Some((name.clone(), scalar(field)?))));
        let tensors = tensors(&entries, attached.as_deref());
        let mut header = header::compose(texts, &tensors)?;
        let digits = checksum::place(&header).expect("a header is composed with room for its checksum");
        let arrays: Vec<&[u8]> = tensors.iter().map(|tensor| tensor.bytes).collect();
        let sum = checksum::of_file(&header, digits.clone(), &arrays, None, options)?;
        header[digits].copy_from_slice(sum.as_bytes());
        Ok(Self { problem, attached, header })
    }

    pub fn write(&self, out: &mut Output) -> Result<()> {
        out.text(&self.header)?;
        let mut problem = self.problem.clone();
        for tensor in tensors(&layout::to_store(&mut problem), self.attached.as_deref()) {
            for piece in tensor.bytes.chunks(PIECE) {
                out.text(piece)?;
                out.tick()?;
            }
        }
        Ok(())
    }
}

fn scalar(field: &Field) -> Option<String> {
    match field {
        Field::Text(text) => Some((*text).clone()),
        Field::Sense(Sense::Min) => Some("min".into()),
        Field::Sense(Sense::Max) => Some("max".into()),
        Field::Number(number) => Some(format!("{number:?}")),
        Field::Count(count) => Some(count.to_string()),
        Field::Floats(_) | Field::Integers(_) | Field::Bytes(_) | Field::Indices(_) => None,
        Field::Names(_) | Field::OptionalMatrix(_) | Field::Record(_) => None,
    }
}

/// The widest items come first: safetensors allows no gaps, and so each array is aligned.
fn tensors<'a>(entries: &'a [NamedField], attached: Option<&'a [u8]>) -> Vec<Tensor<'a>> {
    let tensor = |(name, field): &'a NamedField| Some(Tensor { name, dtype: dtype(field)?, bytes: field.bytes()? });
    let mut tensors: Vec<Tensor> = entries.iter().filter_map(tensor).collect();
    tensors.extend(attached.map(|bytes| Tensor { name: ATTACHMENT, dtype: Dtype::U8, bytes }));
    tensors.sort_by_key(|tensor| Reverse(tensor.dtype.bitsize()));
    tensors
}

fn dtype(field: &Field) -> Option<Dtype> {
    match field {
        Field::Floats(_) => Some(Dtype::F64),
        Field::Indices(Indices::I64(_)) => Some(Dtype::I64),
        Field::Integers(_) | Field::Indices(Indices::I32(_)) => Some(Dtype::I32),
        Field::Bytes(_) => Some(Dtype::U8),
        Field::Text(_) | Field::Sense(_) | Field::Number(_) | Field::Count(_) => None,
        Field::Names(_) | Field::OptionalMatrix(_) | Field::Record(_) => None,
    }
}
