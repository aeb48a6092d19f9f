//! What an entry holds beyond a snapshot, so that a hit tells of the text what a parse would.
//!
//! Only the build that wrote a label reads it, so its form is free to change.

use std::io;
use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::problem::{Layout, Origin, Section};

/// Where the metadata has the label.
pub const KEY: &str = "cache";

#[derive(Serialize, Deserialize)]
pub struct Label {
    /// Shows an entry that was copied over another.
    key: String,
    #[serde(with = "StoredLayout")]
    layout: Layout,
    sections: Vec<(String, u64)>,
}

/// Keeps serde out of the public type.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Layout")]
enum StoredLayout {
    Free,
    Fixed,
    Sparse,
    Dense,
    Algebraic,
    Binary,
}

impl Label {
    pub fn new(key: String, origin: &Origin) -> Self {
        let sections = origin.sections.iter().map(|section| (section.name.to_owned(), section.line)).collect();
        Self { key, layout: origin.layout, sections }
    }

    pub fn to_json(&self) -> Result<String> {
        Ok(serde_json::to_string(self).map_err(io::Error::from)?)
    }

    pub fn parse(json: &str, key: &str) -> Option<Self> {
        serde_json::from_str(json).ok().filter(|label: &Self| label.key == key)
    }

    /// Turns the origin of the entry into that of the text.
    pub fn restore(&self, origin: Origin) -> Option<Origin> {
        let section = |(name, line): &(String, u64)| Some(Section { name: lasting(name)?, line: *line });
        let sections = self.sections.iter().map(section).collect::<Option<_>>()?;
        Some(Origin { layout: self.layout, sections, ..origin })
    }
}

/// A section's name lives for ever. The formats have a few dozen, so the limits stop only a forged entry.
fn lasting(name: &str) -> Option<&'static str> {
    // No mutex, which a forked child might inherit locked.
    static NAMES: [OnceLock<String>; 256] = [const { OnceLock::new() }; 256];
    if name.len() > 100 || name.contains(char::is_control) {
        return None;
    }
    NAMES.iter().map(|slot| slot.get_or_init(|| name.to_owned()).as_str()).find(|&known| known == name)
}
