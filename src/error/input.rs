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
        let is_thousands = |group: &[u8]| group.iter().take_while(|byte| byte.is_ascii_digit()).count() == 3;
        let advice = match comma {
            true if text.split(|&byte| byte == b',').skip(1).all(is_thousands) => {
                ": leave out a comma that parts thousands, and write a decimal point in place of a decimal comma"
            }
            true => ": write a decimal point in place of the decimal comma",
            false => "",
        };
        Self::InvalidNumber { text: text.into(), advice }
    }
}
