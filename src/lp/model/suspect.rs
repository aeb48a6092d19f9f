//! Columns that can be judged only at the end of the file.

use bytemuck::{Pod, Zeroable};

use crate::error::Place;

/// A column that gets a warning or none, depending on the rest of the file.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct DeferredColumnWarning {
    pub place: Place,
    pub column: u32,
}
