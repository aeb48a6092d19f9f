//! A fault is a kind and the facts behind it. This file holds what the enums of faults share.

use std::borrow::Cow;
use std::fmt::{self, Write};

use super::{ErrorKind, Fault};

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

/// A warning that comes back from a snapshot or a cache. It has the kind, message and facts that it had,
/// whichever release worded it.
#[derive(Clone, Debug, PartialEq)]
pub struct StoredFault {
    pub(super) kind: ErrorKind,
    pub(super) message: String,
    pub(super) facts: Vec<(&'static str, Fact)>,
}

impl StoredFault {
    /// Leaves out a fact whose name this release does not know.
    pub(crate) fn new(kind: ErrorKind, message: &str, facts: Vec<(String, Fact)>) -> Self {
        let known = |(name, fact): (String, Fact)| Some((Fault::fact_names().find(|known| *known == name)?, fact));
        Self { kind, message: printable(message), facts: facts.into_iter().filter_map(known).collect() }
    }
}

/// Text as it is safe to print.
pub fn printable(text: &str) -> String {
    text.chars().map(escape).collect()
}

/// A character as it is safe to print.
pub(super) fn escape(c: char) -> String {
    if matches!(c, '\'' | '"' | '\\') { c.into() } else { c.escape_debug().collect() }
}

/// Bytes as text: UTF-8 where they are that, otherwise Windows-1252.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(|_| encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::from)
}

/// Declares an enum of faults for each format, `Fault` over them, and `ErrorKind`.
macro_rules! faults {
    ($(
        $(#[$doc:meta])* $name:ident in $wrapper:ident {
            $($(#[$meaning:meta])* $kind:ident $({ $($facts:tt)* })? = $($texts:literal),+;)*
        } $(+ shared { $($shared:tt)* })?
    )*) => {
        /// What a [`Fault`] is about, without its facts.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum ErrorKind { $($($(#[$meaning])* $kind,)*)* }

        impl ErrorKind {
            /// Every kind.
            pub const ALL: &[Self] = &[$($(Self::$kind,)*)*];
        }

        /// Something wrong or doubtful in a file.
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        pub enum Fault {
            $($(#[$doc])* $wrapper($name),)*
            /// A warning from a snapshot or a cache.
            Stored(super::fault::StoredFault),
        }

        impl Fault {
            /// The fault without its facts.
            pub fn kind(&self) -> ErrorKind {
                match self { $(Self::$wrapper(fault) => fault.kind(),)* Self::Stored(fault) => fault.kind }
            }

            /// The offending names and values, under the names of the variant's fields.
            pub fn facts(&self) -> Vec<(&'static str, super::Fact)> {
                match self {
                    $(Self::$wrapper(fault) => fault.facts(),)*
                    Self::Stored(fault) => fault.facts.clone(),
                }
            }

            /// Advice that follows from the fault alone.
            pub(super) fn help(&self) -> Option<&'static str> {
                match self { $(Self::$wrapper(fault) => fault.help(),)* Self::Stored(_) => None }
            }

            pub(super) fn fact_names() -> impl Iterator<Item = &'static str> {
                [$($name::FACT_NAMES),*].into_iter().flatten().copied()
            }
        }

        impl std::fmt::Display for Fault {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                match self {
                    $(Self::$wrapper(fault) => fault.fmt(f),)*
                    Self::Stored(fault) => f.write_str(&fault.message),
                }
            }
        }

        $(super::fault::fault_enum! {
            $(#[$doc])* $name in $wrapper { $($kind $({ $($facts)* })? = $($texts),+;)* $($($shared)*)? }
        })*
    };
}

/// Declares one format's enum. Each variant has the `ErrorKind` of its own name.
macro_rules! fault_enum {
    ($(#[$doc:meta])* $name:ident in $wrapper:ident {
        $($variant:ident $({ $($field:ident: $type:ty),* })? = $message:literal $(, $help:literal)?;)*
    }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        #[allow(missing_docs, reason = "each variant's message explains its fields")]
        pub enum $name {
            $(#[doc = concat!("`` ", $message, " ``")] $variant $({ $($field: $type),* })?,)*
        }

        impl $name {
            const FACT_NAMES: &[&str] = &[$($($(stringify!($field),)*)?)*];

            fn kind(&self) -> ErrorKind {
                match self { $(Self::$variant { .. } => ErrorKind::$variant,)* }
            }

            fn facts(&self) -> Vec<(&'static str, super::Fact)> {
                match self {
                    $(Self::$variant $({ $($field),* })? => vec![$($((stringify!($field), $field.into())),*)?],)*
                }
            }

            fn help(&self) -> Option<&'static str> {
                match self { $(Self::$variant { .. } => None$(.or(Some($help)))?,)* }
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                match self { $(Self::$variant $({ $($field),* })? => write!(f, $message),)* }
            }
        }

        impl From<$name> for Fault {
            fn from(fault: $name) -> Self {
                Self::$wrapper(fault)
            }
        }
    };
}

pub(super) use {fault_enum, faults};
