//! Special ordered sets.

use crate::builder::sets::{SosBuilder, has_ties};
use crate::error::{LpError, Place, Report, Result};
use crate::memory::Buffer;
use crate::problem::{NameView, SosSets};
use crate::source::Locator;
use crate::text::Span;

#[derive(Default)]
pub struct SosCollector {
    list: SosBuilder,
    /// Where each set starts.
    places: Buffer<Place>,
}

impl SosCollector {
    /// Returns the new set's number.
    pub fn open(&mut self, name: &[u8], sos_type: u8, place: Place) -> Result<usize> {
        self.places.push(place)?;
        self.list.open(name, sos_type)
    }

    /// Adds a member to the latest set.
    pub fn add(&mut self, column: u32, weight: f64, name: Span, locator: &mut Locator) -> Result<()> {
        if self.list.add(self.list.len() - 1, column, Some(weight))? {
            locator.error(name.start, LpError::RepeatedMember { member: locator.bytes(name).into(), section: "a set" });
        }
        Ok(())
    }

    /// Gives a set the terms of the row that stands for it.
    pub fn fill(
        &mut self,
        set: usize,
        terms: impl Iterator<Item = (u32, f64)>,
        names: NameView,
        report: &mut Report,
    ) -> Result<()> {
        for (column, weight) in terms {
            if self.list.add(set, column, Some(weight))? {
                let member = names.raw(column as usize).into();
                report.error(self.places[set], LpError::RepeatedMember { member, section: "a set" });
            }
        }
        Ok(())
    }

    pub fn finish(self, report: &mut Report) -> Result<SosSets> {
        let sets = self.list.finish()?;
        let mut weights = Buffer::default();
        for (set, &place) in self.places.iter().enumerate() {
            let listed = &sets.weights[sets.indptr.range(set)];
            if listed.is_sorted_by(|a, b| a < b) {
                continue;
            }
            weights.truncate(0);
            weights.extend_from_slice(listed)?;
            if has_ties(&mut weights) {
                report.warn(place, LpError::EqualWeights { set: sets.names.raw(set).into() });
            }
        }
        Ok(sets)
    }
}
