//! The faults that many places raise.

use super::{Fault, InputError};

impl Fault {
    pub(crate) fn is_long_line(&self) -> bool {
        matches!(self, Self::Input(InputError::LimitExceeded { what: InputError::LINE | InputError::WORD, .. }))
    }
}

impl InputError {
    /// The most rows or columns, and the largest block.
    pub(crate) const MAX_DIMENSION: usize = i32::MAX as usize;

    pub(crate) const LINE: &str = "bytes in one line";
    pub(crate) const WORD: &str = "bytes in one word or comment";

    pub(crate) fn too_many(what: &'static str) -> Self {
        Self::LimitExceeded { what, limit: Self::MAX_DIMENSION as u64 }
    }

    pub(crate) fn invalid_number(text: &[u8]) -> Self {
        let comma = text.windows(2).any(|pair| pair[0] == b',' && pair[1].is_ascii_digit());
        let advice = if comma { ": write a decimal point in place of the decimal comma" } else { "" };
        Self::InvalidNumber { text: text.into(), advice }
    }
}
