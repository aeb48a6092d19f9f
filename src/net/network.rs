//! The nodes and arcs of a file, each numbered by its first mention.

use bytemuck::{Pod, Zeroable};

use super::tokens::Header;
use crate::builder::bounds::{as_bound, inconsistent};
use crate::builder::columns::CscBuilder;
use crate::cpu::Cpu;
use crate::error::{Error, Fault, InputError, NetError, Place, Report, Result, Word};
use crate::memory::{Buffer, PaddedText};
use crate::options::Options;
use crate::problem::Problem;
use crate::source::Locator;
use crate::text::algebra::tokens::Comparison;
use crate::text::{GrowingNameTable, NameKeyMaker, Span};

/// The bits that say what the file has stated of a node or an arc.
const VALUE: u8 = 1;
const LOWER: u8 = 2;
const UPPER: u8 = 4;

/// A token in its chunk.
pub struct Mention<'a, 'l> {
    pub text: PaddedText<'a>,
    pub span: Span,
    pub locator: &'a mut Locator<'l>,
}

impl<'a> Mention<'a, '_> {
    pub fn word(&self) -> &'a [u8] {
        self.span.of(self.text.text())
    }

    pub fn place(&mut self) -> Place {
        self.locator.place(self.span.start)
    }

    pub fn error(&mut self, fault: impl Into<Fault>) {
        self.locator.error(self.span.start, fault);
    }

    fn irregular(&mut self, fault: NetError) {
        self.locator.irregular(self.span.start, fault);
    }
}

/// A bound that leaves its arc no value, unless a later one mends that.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct SuspectBound {
    arc: u32,
    place: Place,
}

#[derive(Default)]
struct Nodes {
    table: GrowingNameTable,
    supply: Buffer<f64>,
    stated: Buffer<u8>,
}

#[derive(Default)]
struct Arcs {
    table: GrowingNameTable,
    /// The tail and the head.
    ends: Buffer<[i32; 2]>,
    cost: Buffer<f64>,
    lower: Buffer<f64>,
    upper: Buffer<f64>,
    stated: Buffer<u8>,
}

pub struct Network<'a> {
    nodes: Nodes,
    arcs: Arcs,
    suspects: Buffer<SuspectBound>,
    keys: NameKeyMaker,
    options: &'a Options,
}

/// Sets `bits`, and returns whether any was set before.
fn state(stated: &mut u8, bits: u8) -> bool {
    std::mem::replace(stated, *stated | bits) & bits != 0
}

fn name(table: &GrowingNameTable, position: u32) -> Word {
    table.names.raw(position as usize).into()
}

impl<'a> Network<'a> {
    pub fn new(options: &'a Options) -> Self {
        let (nodes, arcs, suspects) = Default::default();
        Self { nodes, arcs, suspects, keys: NameKeyMaker::new(Cpu::chosen(options)), options }
    }

    pub fn node(&mut self, mention: &mut Mention) -> Result<u32> {
        let node = self.nodes.table.find_or_add(&self.keys, mention.text, mention.span, self.options)?;
        require_within_limit(node, "nodes", mention)?;
        self.nodes.supply.pad(node as usize + 1, 0.0)?;
        self.nodes.stated.pad(node as usize + 1, 0)?;
        Ok(node)
    }

    /// A node whose supply follows.
    pub fn supplied_node(&mut self, mention: &mut Mention) -> Result<u32> {
        let node = self.node(mention)?;
        if state(&mut self.nodes.stated[node as usize], VALUE) {
            mention.irregular(NetError::RepeatedRhs { row: mention.word().into() });
        }
        Ok(node)
    }

    pub fn set_supply(&mut self, node: u32, value: f64, mention: &mut Mention) {
        let supply = as_bound(value);
        self.nodes.supply[node as usize] = supply;
        if supply.is_infinite() {
            let name = name(&self.nodes.table, node);
            mention.irregular(NetError::InconsistentBounds { what: "node", name, lower: supply, upper: supply });
        }
    }

    pub fn declare_arc(&mut self, mention: &mut Mention) -> Result<u32> {
        let arcs = &mut self.arcs;
        let arc = arcs.table.find_or_add(&self.keys, mention.text, mention.span, self.options)?;
        if (arc as usize) < arcs.ends.len() {
            mention.irregular(NetError::RepeatedArc { arc: mention.word().into() });
            return Ok(arc);
        }
        require_within_limit(arc, "arcs", mention)?;
        arcs.ends.push([0, 0])?;
        arcs.cost.push(0.0)?;
        arcs.lower.push(0.0)?;
        arcs.upper.push(f64::INFINITY)?;
        arcs.stated.push(0)?;
        Ok(arc)
    }

    pub fn connect(&mut self, arc: u32, tail: u32, head: u32) {
        self.arcs.ends[arc as usize] = [tail as i32, head as i32];
    }

    /// An arc that has been declared. Any other is an error.
    pub fn arc(&self, section: Header, mention: &mut Mention) -> Option<u32> {
        let arc = self.arcs.table.find(&self.keys, mention.text, mention.span);
        if arc.is_none() {
            mention.error(NetError::UnknownColumn { column: mention.word().into(), section: section.name() });
        }
        arc
    }

    /// An arc whose cost follows.
    pub fn priced_arc(&mut self, mention: &mut Mention) -> Option<u32> {
        let arc = self.arc(Header::Objective, mention)?;
        if state(&mut self.arcs.stated[arc as usize], VALUE) {
            mention.irregular(NetError::RepeatedEntry { column: mention.word().into() });
        }
        Some(arc)
    }

    pub fn set_cost(&mut self, arc: u32, cost: f64) {
        self.arcs.cost[arc as usize] = cost;
    }

    /// For `arc comparison value`.
    pub fn set_bound(&mut self, arc: u32, comparison: Comparison, value: f64, mention: &mut Mention) -> Result<()> {
        let unless = |other: Comparison| (comparison != other).then_some(as_bound(value));
        self.set_bounds(arc, unless(Comparison::AtMost), unless(Comparison::AtLeast), mention)
    }

    pub fn set_bounds(
        &mut self,
        arc: u32,
        lower: Option<f64>,
        upper: Option<f64>,
        mention: &mut Mention,
    ) -> Result<()> {
        let (arcs, j) = (&mut self.arcs, arc as usize);
        if state(&mut arcs.stated[j], lower.map_or(0, |_| LOWER) | upper.map_or(0, |_| UPPER)) {
            mention.irregular(NetError::RepeatedBound { column: name(&arcs.table, arc) });
        }
        (arcs.lower[j], arcs.upper[j]) = (lower.unwrap_or(arcs.lower[j]), upper.unwrap_or(arcs.upper[j]));
        if inconsistent(arcs.lower[j], arcs.upper[j]) {
            self.suspects.push(SuspectBound { arc, place: mention.place() })?;
        }
        Ok(())
    }

    /// Reports each arc that is still without a value, at its last bound.
    fn report_suspects(&mut self, report: &mut Report) {
        self.suspects.sort_unstable_by_key(|suspect| (suspect.arc, suspect.place));
        for of_one_arc in self.suspects.chunk_by(|a, b| a.arc == b.arc) {
            let (SuspectBound { arc, place }, arcs) = (of_one_arc[of_one_arc.len() - 1], &self.arcs);
            let (lower, upper, name) = (arcs.lower[arc as usize], arcs.upper[arc as usize], name(&arcs.table, arc));
            match (inconsistent(lower, upper), arcs.stated[arc as usize] & LOWER) {
                (false, _) => {}
                (true, 0) => report.irregular(place, NetError::NegativeUpperBound { column: name }),
                (true, _) => report.irregular(place, NetError::InconsistentBounds { what: "arc", name, lower, upper }),
            }
        }
    }

    /// A node's row says that its outflow less its inflow is its supply.
    pub fn finish(mut self, report: &mut Report) -> Result<Problem> {
        self.report_suspects(report);
        let Self { nodes, arcs, .. } = self;
        let (m, n, supply) = (nodes.supply.len(), arcs.ends.len(), nodes.supply.finish());
        Ok(Problem {
            a: incidence(&arcs.ends)?.finish(m, n)?,
            c: arcs.cost.finish(),
            row_lower: supply.clone(),
            row_upper: supply,
            col_lower: arcs.lower.finish(),
            col_upper: arcs.upper.finish(),
            integrality: Buffer::zeroed(n)?.finish(),
            row_kind: Buffer::zeroed(m)?.finish(),
            lazy_level: Buffer::zeroed(m)?.finish(),
            row_names: nodes.table.names.finish(),
            col_names: arcs.table.names.finish(),
            ..Problem::default()
        })
    }
}

fn require_within_limit(position: u32, what: &'static str, mention: &mut Mention) -> Result<()> {
    if position as usize >= InputError::MAX_DIMENSION {
        return Err(Error::at(mention.place(), InputError::too_many(what)));
    }
    Ok(())
}

/// A column has 1 at its tail and −1 at its head. In that of a loop the two cancel.
fn incidence(ends: &[[i32; 2]]) -> Result<CscBuilder> {
    let mut a = CscBuilder::default();
    for &[tail, head] in ends {
        if tail != head {
            a.indices.extend_from_slice(&[tail.min(head), tail.max(head)])?;
            a.data.extend_from_slice(if tail < head { &[1.0, -1.0] } else { &[-1.0, 1.0] })?;
        }
        a.indptr.push(a.data.len())?;
    }
    Ok(a)
}
