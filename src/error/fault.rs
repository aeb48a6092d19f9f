//! A fault is a kind and the facts behind it. This file holds what the three enums of faults share.

use std::borrow::Cow;
use std::fmt::{self, Write};

use super::{ErrorKind, InputError, MpsError, SdpaError};

/// Something wrong or doubtful in a file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Fault {
    /// It could occur in either format.
    Input(InputError),
    /// It is particular to MPS.
    Mps(MpsError),
    /// It is particular to SDPA.
    Sdpa(SdpaError),
}

impl Fault {
    /// The fault without its facts.
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::Input(fault) => fault.kind(),
            Self::Mps(fault) => fault.kind(),
            Self::Sdpa(fault) => fault.kind(),
        }
    }

    /// The offending names and values, under the names of the variant's fields.
    pub fn facts(&self) -> Vec<(&'static str, Fact)> {
        match self {
            Self::Input(fault) => fault.facts(),
            Self::Mps(fault) => fault.facts(),
            Self::Sdpa(fault) => fault.facts(),
        }
    }

    pub(crate) fn is_long_line(&self) -> bool {
        matches!(self, Self::Input(InputError::LimitExceeded { what: InputError::LINE, .. }))
    }

    /// Advice that follows from the fault alone.
    pub(super) fn help(&self) -> Option<&'static str> {
        match self {
            Self::Input(fault) => fault.help(),
            Self::Mps(fault) => fault.help(),
            Self::Sdpa(fault) => fault.help(),
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input(fault) => fault.fmt(f),
            Self::Mps(fault) => fault.fmt(f),
            Self::Sdpa(fault) => fault.fmt(f),
        }
    }
}

/// One fact of a [`Fault`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Fact {
    /// A name or other word from the file.
    Name(String),
    /// Words of ours, such as a section's name.
    Text(String),
    /// A count, an index or a line number.
    Integer(i128),
    /// A value.
    Number(f64),
}

macro_rules! fact_from {
    ($($type:ty => |$value:ident| $fact:expr),*) => {$(
        impl From<&$type> for Fact {
            fn from($value: &$type) -> Self {
                $fact
            }
        }
    )*};
}

fact_from! {
    Word => |word| Self::Name(word.0.clone()),
    String => |text| Self::Text(text.clone()),
    &'static str => |text| Self::Text((*text).to_owned()),
    u64 => |n| Self::Integer((*n).into()),
    i64 => |n| Self::Integer((*n).into()),
    f64 => |x| Self::Number(*x)
}

/// Text from a file. It displays in quotes, shortened, with control characters escaped.
#[derive(Clone, Debug, PartialEq)]
pub struct Word(pub String);

impl From<&[u8]> for Word {
    fn from(bytes: &[u8]) -> Self {
        Self(decode(bytes).into_owned())
    }
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 80;
        let mut chars = self.0.chars();
        f.write_char('\'')?;
        chars.by_ref().take(SHOWN).try_for_each(|c| f.write_str(&escape(c)))?;
        f.write_str(if chars.next().is_some() { "...'" } else { "'" })
    }
}

/// A character as it is safe to print.
pub(super) fn escape(c: char) -> String {
    if matches!(c, '\'' | '"' | '\\') { c.into() } else { c.escape_debug().collect() }
}

/// Bytes as text: UTF-8 where they are that, otherwise Windows-1252.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(|_| encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::from)
}

/// Declares an enum of faults. Each variant has the [`ErrorKind`] of its own name, its message, and
/// optionally a line of help.
macro_rules! faults {
    ($(#[$doc:meta])* $name:ident in $wrapper:ident {
        $($variant:ident $({ $($field:ident: $type:ty),* })? = $message:literal $(, $help:literal)?;)*
    }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        #[allow(missing_docs, reason = "each variant's message explains its fields")]
        pub enum $name {
            $(#[doc = concat!("`", $message, "`")] $variant $({ $($field: $type),* })?,)*
        }

        impl $name {
            pub(super) fn kind(&self) -> super::ErrorKind {
                match self { $(Self::$variant { .. } => super::ErrorKind::$variant,)* }
            }

            pub(super) fn facts(&self) -> Vec<(&'static str, super::Fact)> {
                match self {
                    $(Self::$variant $({ $($field),* })? => vec![$($((stringify!($field), $field.into())),*)?],)*
                }
            }

            pub(super) fn help(&self) -> Option<&'static str> {
                match self { $(Self::$variant { .. } => None$(.or(Some($help)))?,)* }
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                match self { $(Self::$variant $({ $($field),* })? => write!(f, $message),)* }
            }
        }

        impl From<$name> for super::Fault {
            fn from(fault: $name) -> Self {
                Self::$wrapper(fault)
            }
        }
    };
}
pub(super) use faults;
