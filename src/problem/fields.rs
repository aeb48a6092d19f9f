//! The one list of what a problem stores. Equality, pickles and snapshots all walk it.
//!
//! Each record is taken apart without `..`, so a field that is missing here does not compile. The
//! names are stored in users' files: never change one.
#![allow(missing_docs, reason = "only the binding sees these, and the variants are named for their types")]

use bytemuck::cast_slice;

use super::{
    Blocks, Cones, CscMatrix, GeneralConstraints, Indicators, Names, Objectives, PiecewiseObjectives, Problem,
    QuadraticConstraints, Sense, SosSets,
};
use crate::memory::{Array, Indices};

/// A field, to be read or filled in. To read a record that is shared, walk a clone: that copies no array.
pub enum Field<'a> {
    Text(&'a mut String),
    Sense(&'a mut Sense),
    Number(&'a mut f64),
    Count(&'a mut usize),
    Floats(&'a mut Array<f64>),
    Integers(&'a mut Array<i32>),
    Bytes(&'a mut Array<u8>),
    Indices(&'a mut Indices),
    Names(&'a mut Names),
    OptionalMatrix(&'a mut Option<CscMatrix>),
    Record(&'a mut dyn Record),
}

/// A problem, or one of its parts.
pub trait Record {
    fn fields(&mut self) -> Vec<(&'static str, Field<'_>)>;
}

macro_rules! records {
    ($($record:ident { $($field:ident: $variant:ident),* $(,)? } $(, besides { $($other:ident),* })?)*) => {$(
        impl Record for $record {
            fn fields(&mut self) -> Vec<(&'static str, Field<'_>)> {
                let Self { $($field,)* $($($other: _,)*)? } = self;
                vec![$((stringify!($field), Field::$variant($field))),*]
            }
        }
    )*};
}

records! {
    Problem {
        name: Text, objective_name: Text, sense: Sense, offset: Number, c: Floats, q: OptionalMatrix, a: Record,
        row_lower: Floats, row_upper: Floats, col_lower: Floats, col_upper: Floats,
        integrality: Bytes, row_kind: Bytes, lazy_level: Bytes, row_names: Names, col_names: Names,
        quadratic_constraints: Record, cones: Record, sos: Record, indicators: Record, blocks: Record,
        objectives: Record, piecewise_objectives: Record, general_constraints: Record,
    }, besides { origin, warnings }
    Names { bytes: Bytes, indptr: Indices }
    CscMatrix { rows: Count, indptr: Indices, indices: Indices, data: Floats }
    QuadraticConstraints { row: Integers, indptr: Indices, i: Integers, j: Integers, data: Floats }
    Cones { names: Names, kind: Bytes, parameter: Floats, indptr: Indices, indices: Integers }
    SosSets { names: Names, sos_type: Bytes, indptr: Indices, indices: Integers, weights: Floats }
    Indicators { row: Integers, column: Integers, value: Bytes }
    Blocks {
        sizes: Integers, diagonal: Bytes, rank_one: Bytes,
        indptr: Indices, block: Integers, row: Integers, col: Integers, data: Floats,
    }
    Objectives {
        names: Names, priority: Floats, weight: Floats, abs_tol: Floats, rel_tol: Floats, offset: Floats,
        indptr: Indices, indices: Integers, data: Floats,
    }
    PiecewiseObjectives { column: Integers, indptr: Indices, x: Floats, y: Floats }
    GeneralConstraints {
        names: Names, kind: Bytes, indptr: Indices, indices: Integers,
        value_indptr: Indices, values: Floats, option_indptr: Indices, options: Floats,
    }
}

/// Every field that has none of its own, under a name such as `cones.names.bytes`.
///
/// An optional matrix that is absent is first made present if `wanted` says so of its name.
pub(crate) fn leaves<'a>(record: &'a mut dyn Record, wanted: &dyn Fn(&str) -> bool) -> Vec<(String, Field<'a>)> {
    let mut all = Vec::new();
    for (name, field) in record.fields() {
        let part: &mut dyn Record = match field {
            Field::Names(names) => names,
            Field::Record(part) => part,
            Field::OptionalMatrix(matrix) if matrix.is_some() || wanted(name) => matrix.get_or_insert_default(),
            Field::OptionalMatrix(_) => continue,
            leaf => {
                all.push((name.to_owned(), leaf));
                continue;
            }
        };
        all.extend(leaves(part, wanted).into_iter().map(|(inner, leaf)| (format!("{name}.{inner}"), leaf)));
    }
    all
}

/// The memory that a problem's arrays take.
pub fn array_bytes(problem: &Problem) -> usize {
    leaves(&mut problem.clone(), &|_| false).iter().filter_map(|(_, leaf)| leaf.bytes()).map(<[u8]>::len).sum()
}

/// Whether two records of one type hold the same values.
pub(super) fn same_fields(a: &mut dyn Record, b: &mut dyn Record) -> bool {
    a.fields().into_iter().zip(b.fields()).all(|((_, a), (_, b))| a.equals(b))
}

impl Field<'_> {
    /// The memory of an array.
    pub(crate) fn bytes(&self) -> Option<&[u8]> {
        match self {
            Self::Floats(array) => Some(cast_slice(array)),
            Self::Integers(array) => Some(cast_slice(array)),
            Self::Indices(Indices::I32(array)) => Some(cast_slice(array)),
            Self::Indices(Indices::I64(array)) => Some(cast_slice(array)),
            Self::Bytes(array) => Some(array),
            Self::Text(_) | Self::Sense(_) | Self::Number(_) | Self::Count(_) => None,
            Self::Names(_) | Self::OptionalMatrix(_) | Self::Record(_) => None,
        }
    }

    fn equals(self, other: Field) -> bool {
        match self {
            Self::Text(a) => matches!(other, Field::Text(b) if a == b),
            Self::Sense(a) => matches!(other, Field::Sense(b) if a == b),
            Self::Number(a) => matches!(other, Field::Number(b) if a == b),
            Self::Count(a) => matches!(other, Field::Count(b) if a == b),
            Self::Floats(a) => matches!(other, Field::Floats(b) if a == b),
            Self::Integers(a) => matches!(other, Field::Integers(b) if a == b),
            Self::Bytes(a) => matches!(other, Field::Bytes(b) if a == b),
            Self::Indices(a) => matches!(other, Field::Indices(b) if a == b),
            Self::Names(a) => matches!(other, Field::Names(b) if a == b),
            Self::OptionalMatrix(a) => matches!(other, Field::OptionalMatrix(b) if a == b),
            Self::Record(a) => match other {
                Field::Record(b) => same_fields(a, b),
                _ => false,
            },
        }
    }
}
