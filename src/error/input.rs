use super::Word;
use super::fault::faults;

faults! {
    /// A fault that a file of either format can have.
    InputError in Input {
        EmptyFile = "the file is empty";
        UnknownFormat { looks_like: &'static str } = "not an MPS or SDPA file: it looks like {looks_like}";
        CorruptArchive { compression: &'static str, cause: String } =
            "the {compression} archive is damaged or cut short: {cause}";
        LimitExceeded { what: &'static str, limit: u64 } = "more than {limit} {what}";
        FileChanged = "the file changed while it was being read";
        InvalidNumber { text: Word, advice: &'static str } = "{text} is not a number{advice}";
        InvalidInteger { text: Word } = "{text} is not an integer";
        NonFiniteCoefficient { text: Word } = "the coefficient {text} is infinite";
        SkippedText { what: &'static str } = "{what} is skipped";
        UnsupportedFeature { feature: &'static str } = "a problem cannot hold {feature}";
        MisreadName { what: &'static str, name: Word, reading: &'static str } = "the {what} name {name} {reading}",
            "rename it, or write the file again with numbered names";
    }
}

impl InputError {
    /// The most rows or columns, and the largest block.
    pub(crate) const MAX_DIMENSION: usize = i32::MAX as usize;

    pub(crate) const LINE: &str = "bytes in one line";

    pub(crate) fn too_many(what: &'static str) -> Self {
        Self::LimitExceeded { what, limit: Self::MAX_DIMENSION as u64 }
    }

    pub(crate) fn invalid_number(text: &[u8]) -> Self {
        let comma = text.windows(2).any(|pair| pair[0] == b',' && pair[1].is_ascii_digit());
        let advice = if comma { ": write a decimal point in place of the decimal comma" } else { "" };
        Self::InvalidNumber { text: text.into(), advice }
    }
}
