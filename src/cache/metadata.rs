//! What an entry holds beyond a snapshot, so that a hit tells of the text what a parse would.
//!
//! Only the build that wrote a label reads it, so its form is free to change.

use std::io;
use std::sync::OnceLock;

use bytemuck::{Pod, Zeroable};
use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::format::Layout;
use crate::memory::{Buffer, push_onto};
use crate::problem::{Origin, Section};
use crate::snapshot::CacheAttachment;

/// The part that stands in the header, and so must not grow with the problem.
#[derive(Serialize, Deserialize)]
struct CacheMetadata {
    /// Shows an entry that was copied over another.
    key: String,
    #[serde(with = "StoredLayout")]
    layout: Layout,
    /// The name of each kind of section.
    names: Vec<String>,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct StoredSection {
    line: u64,
    /// A position in the label's `names`.
    name: u8,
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
    Coordinate,
    Network,
    Packed,
}

pub fn attachment(key: String, origin: &Origin) -> Result<CacheAttachment> {
    let (mut names, mut sections) = (Vec::new(), Buffer::default());
    for &Section { name, line } in &origin.sections {
        let position = names.iter().position(|known| known == name).unwrap_or(names.len());
        if position == names.len() {
            names.push(name.to_owned());
        }
        sections.extend_from_slice(bytemuck::bytes_of(&StoredSection { line, name: position as u8 }))?;
    }
    let text = serde_json::to_string(&CacheMetadata { key, layout: origin.layout, names }).map_err(io::Error::from)?;
    Ok(CacheAttachment { text, bytes: sections.finish() })
}

/// The layout and the sections of the text, if `attachment` is that of the entry `key`.
pub fn restore(attachment: &CacheAttachment, key: &str) -> Option<(Layout, Vec<Section>)> {
    let metadata: CacheMetadata = serde_json::from_str(&attachment.text).ok()?;
    if metadata.key != key {
        return None;
    }
    let names: Vec<_> = metadata.names.iter().map(|name| lasting(name)).collect::<Option<_>>()?;
    let mut sections = Vec::new();
    for &StoredSection { line, name } in bytemuck::try_cast_slice(&attachment.bytes).ok()? {
        push_onto(&mut sections, Section { name: names.get(usize::from(name))?, line }).ok()?;
    }
    Some((metadata.layout, sections))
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
