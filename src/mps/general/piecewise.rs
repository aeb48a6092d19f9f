//! CPLEX's piecewise linear constraints. PWLNAM declares each function with the slopes before and
//! after its breakpoints, and PWLCON lists those.

use std::collections::HashMap;

use bytemuck::{Pod, Zeroable};

use crate::builder::general::{GeneralConstraintsBuilder, STEEP_SLOPE, beyond};
use crate::error::{Error, InputError, MpsError, Place, Report, Result};
use crate::memory::Buffer;
use crate::mps::records::DataRecord;
use crate::problem::{GeneralConstraints, NameList};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct PwlFunction {
    /// The line and column of its declaration.
    place: [u64; 2],
    /// x, then y.
    columns: [i32; 2],
    /// Before the first breakpoint and after the last.
    slopes: [f64; 2],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Breakpoint {
    function: usize,
    /// Its position in the file, which orders the two ends of a jump.
    position: usize,
    x: f64,
    y: f64,
}

#[derive(Default)]
pub(super) struct PwlFunctions {
    names: NameList,
    by_name: HashMap<Vec<u8>, usize>,
    functions: Buffer<PwlFunction>,
    points: Buffer<Breakpoint>,
}

impl PwlFunctions {
    /// Reads `name y x slope slope`.
    pub fn declare(&mut self, record: &mut DataRecord) -> Result<()> {
        let name = record.text(0);
        if self.by_name.contains_key(name) {
            return record.error(0, record.repeated(0));
        }
        // A faulty line still declares its function, or `check` would fault every breakpoint of it.
        let place = record.locator.place(record.fields[0].start);
        let mut function = PwlFunction { place: [place.line, place.column.into()], ..PwlFunction::zeroed() };
        if record.len() == 5 {
            let [y, x] = [1, 2].map(|i| record.column(i).unwrap_or(0) as i32);
            function.columns = [x, y];
            function.slopes = [3, 4].map(|i| record.value(record.fields[i]).unwrap_or(0.0));
        } else {
            record.illegal("a name, the columns y and x, and the slopes before and after the breakpoints")?;
        }
        self.by_name.try_reserve(1).map_err(|_| Error::OutOfMemory)?;
        self.by_name.insert(name.to_vec(), self.functions.len());
        self.names.push(name)?;
        self.functions.push(function)
    }

    /// Reads `name x y`.
    pub fn breakpoint(&mut self, record: &mut DataRecord) -> Result<()> {
        let Some(&function) = self.by_name.get(record.text(0)).filter(|_| record.len() == 3) else {
            return record.illegal("a name from PWLNAM and the two coordinates of a breakpoint");
        };
        // Adding 0 turns -0 into 0, so that the two sort as one.
        let [x, y] = [1, 2].map(|i| record.value(record.fields[i]).unwrap_or(0.0) + 0.0);
        self.points.push(Breakpoint { function, position: self.points.len(), x, y })
    }

    /// Adds each function to `list`. As in CPLEX, breakpoints may have come in any order.
    pub fn finish(mut self, list: &mut GeneralConstraintsBuilder, report: &mut Report) -> Result<()> {
        if report.halted() {
            return Ok(());
        }
        self.points.sort_unstable_by(|a, b| {
            a.function.cmp(&b.function).then(a.x.total_cmp(&b.x)).then(a.position.cmp(&b.position))
        });
        let mut rest = &self.points[..];
        for (k, function) in self.functions.iter().enumerate() {
            let (own, later) = rest.split_at(rest.partition_point(|point| point.function == k));
            function.add(self.names.raw(k), own, list, report)?;
            rest = later;
        }
        Ok(())
    }
}

impl PwlFunction {
    fn add(
        &self,
        name: &[u8],
        points: &[Breakpoint],
        list: &mut GeneralConstraintsBuilder,
        report: &mut Report,
    ) -> Result<()> {
        let place = Place { line: self.place[0], column: self.place[1] as u32 };
        let (Some(first), Some(last)) = (points.first(), points.last()) else {
            let expected = "a function that has a breakpoint in PWLCON";
            report.error(place, MpsError::IllegalDataLine { section: "PWLNAM", expected });
            return Ok(());
        };
        let before = beyond([first.x, first.y], self.slopes[0], -1.0);
        let after = beyond([last.x, last.y], self.slopes[1], 1.0);
        let (Some(before), Some(after)) = (before, after) else {
            report.error(place, InputError::UnsupportedFeature { feature: STEEP_SLOPE });
            return Ok(());
        };
        list.start(name, GeneralConstraints::PWL)?;
        list.columns.extend_from_slice(&self.columns)?;
        list.values.extend_from_slice(&before)?;
        for point in points {
            list.values.extend_from_slice(&[point.x, point.y])?;
        }
        list.values.extend_from_slice(&after)?;
        list.end()
    }
}
