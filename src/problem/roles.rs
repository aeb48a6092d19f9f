//! The words in which a problem and its parts say what each of their arrays means.
#![allow(missing_docs, reason = "only the binding sees these")]

/// What an array has one value for.
#[derive(Clone, Copy, PartialEq)]
pub enum Per {
    Row,
    Column,
    /// Each item of a part, such as each cone.
    Item,
    /// Each entry of the items, such as each member of a cone. It names the field of pointers to the entries.
    Entry(&'static str),
    /// None of these, or the field is no array.
    Other,
}

/// What the values of an array are.
#[derive(Clone, Copy, PartialEq)]
pub enum Holds {
    /// Positions of rows of `A`.
    Rows,
    /// Positions of columns.
    Columns,
    /// Where the entries of each item start, and then where those of the last item end.
    Pointers,
    /// Names. An empty one is shown as this letter and the item's position.
    Names(u8),
    /// The same, but the list may also be empty.
    OptionalNames(u8),
    Finite,
    /// Finite numbers other than 0.
    Nonzero,
    NotNan,
    /// Codes from 0 up to this limit, which is excluded.
    Below(usize),
    /// Values that the record checks itself.
    Other,
}

impl Holds {
    /// For names, the letter of the numbered names.
    pub fn name_prefix(self) -> Option<u8> {
        if let Self::Names(prefix) | Self::OptionalNames(prefix) = self { Some(prefix) } else { None }
    }
}

/// What a field means.
#[derive(Clone, Copy)]
pub struct Role {
    pub per: Per,
    pub holds: Holds,
}

/// The role of a field that the generic code leaves to its record.
pub(super) const OTHER: Role = Role { per: Per::Other, holds: Holds::Other };

pub(super) const fn per_row(holds: Holds) -> Role {
    Role { per: Per::Row, holds }
}

pub(super) const fn per_column(holds: Holds) -> Role {
    Role { per: Per::Column, holds }
}

pub(super) const fn per_item(holds: Holds) -> Role {
    Role { per: Per::Item, holds }
}

pub(super) const fn per_entry(pointers: &'static str, holds: Holds) -> Role {
    Role { per: Per::Entry(pointers), holds }
}
