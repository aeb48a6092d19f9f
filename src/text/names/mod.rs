//! From a name to its position.
//!
//! There are two tables, since each is the quicker one for its job. [`NameTable`] is built at once, on all cores, from
//! names that a file declares, as in MPS. [`GrowingNameTable`] takes names one by one as they turn up, as in LP format.

mod buckets;
mod by_number;
mod growing;
mod hash;
mod index;
mod keys;
mod numbered;
mod table;

pub(crate) use growing::{AddedBy, GrowingNameTable, NameOccurrences};
pub use index::{NameIndex, has_repeated_names, index_names, name_positions};
pub(crate) use keys::{NameKeyMaker, NameKeys};
pub(crate) use table::{NameLookup, NameTable, known_range};
