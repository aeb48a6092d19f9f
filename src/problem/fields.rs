//! How a problem and its parts describe their fields.
//!
//! Each lists its fields once, in [`record!`], with the [`Role`] of each. Equality, pickles, snapshots, validation and
//! renumbering all walk those lists. The fields' names are stored in users' files: never change one.
#![allow(missing_docs, reason = "only the binding sees these, and the variants are named for their types")]

use bytemuck::cast_slice;

use super::matrix::CscMatrix;
use super::names::Names;
use super::roles::{OTHER, Role};
use super::summary::Sense;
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

/// A problem, one of its parts, a matrix or a list of names. Implement it with `record!`.
pub trait Record {
    fn fields(&mut self) -> Vec<(&'static str, Field<'_>)>;

    /// The role of each field, in the same order.
    fn roles(&self) -> &'static [Role];

    /// The number of items of a part, and 0 for any other record.
    fn item_count(&self) -> usize;
}

/// `record!(Type { field: Variant = role, … })` implements [`Record`], given each field's variant of [`Field`].
///
/// A part adds `counted by field`, which names an array that has one value for each item. The type is taken apart
/// without `..`, so a field that is neither listed nor named after `except` does not compile.
macro_rules! record {
    (
        $record:ident $(counted by $items:ident)? { $($field:ident: $variant:ident = $role:expr),* $(,)? }
        $(except { $($other:ident),* })?
    ) => {
        impl $crate::problem::fields::Record for $record {
            fn fields(&mut self) -> Vec<(&'static str, $crate::problem::fields::Field<'_>)> {
                let Self { $($field,)* $($($other: _,)*)? } = self;
                vec![$((stringify!($field), $crate::problem::fields::Field::$variant($field))),*]
            }

            fn roles(&self) -> &'static [$crate::problem::roles::Role] {
                const { &[$($role),*] }
            }

            fn item_count(&self) -> usize {
                0 $(+ self.$items.len())?
            }
        }
    };
}
pub(super) use record;

record!(Names { bytes: Bytes = OTHER, indptr: Indices = OTHER });
record!(CscMatrix { rows: Count = OTHER, indptr: Indices = OTHER, indices: Indices = OTHER, data: Floats = OTHER });

/// Each field with its name and its role.
pub(crate) fn described(record: &mut dyn Record) -> Vec<(&'static str, Role, Field<'_>)> {
    let roles = record.roles();
    record.fields().into_iter().zip(roles).map(|((name, field), &role)| (name, role, field)).collect()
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

/// Whether two records of one type hold the same values.
pub(super) fn same_fields(a: &mut dyn Record, b: &mut dyn Record) -> bool {
    a.fields().into_iter().zip(b.fields()).all(|((_, a), (_, b))| a.equals(b))
}

impl Field<'_> {
    /// The length of an array or of a list of names, and 0 for any other field.
    pub(super) fn len(&self) -> usize {
        match self {
            Self::Floats(array) => array.len(),
            Self::Integers(array) => array.len(),
            Self::Bytes(array) => array.len(),
            Self::Indices(indices) => indices.len(),
            Self::Names(names) => names.len(),
            Self::Text(_) | Self::Sense(_) | Self::Number(_) | Self::Count(_) => 0,
            Self::OptionalMatrix(_) | Self::Record(_) => 0,
        }
    }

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
