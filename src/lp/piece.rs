//! What the parser makes of some text within one section. Each [`Span`] counts from the start of that text.

use super::header::Section;
use super::warning::SyntaxWarning;
use crate::builder::objectives::ObjectiveAttributes;
use crate::builder::quadratic::{RowTermsLease, TermBatch};
use crate::builder::transpose::NO_ENTRY;
use crate::error::Fault;
use crate::memory::{FreshPages, Lease, OffsetsLease};
use crate::problem::NamesLease;
use crate::source::LineColumnDelta;
use crate::text::WordIndex;
use crate::text::algebra::scanner::is_gap;
use crate::text::algebra::tokens::is_operator;
use crate::text::{ChunkNames, LineNumberDeltas, NameKeys, Span};

/// The value of a mention that is no linear term, and a bound that a statement does not give.
pub const ABSENT: f64 = f64::NAN;

/// One statement of Bounds.
#[derive(Clone, Copy)]
pub struct BoundStatement {
    pub lower: f64,
    pub upper: f64,
    pub says_free: bool,
}

/// A term in brackets. Its factors are the mention `first` and, unless it is a square, the next.
#[derive(Clone, Copy)]
pub struct QuadraticProduct {
    pub first: u32,
    pub is_square: bool,
    pub value: f64,
}

impl QuadraticProduct {
    fn mentions(self) -> [usize; 2] {
        [self.first as usize, self.first as usize + usize::from(!self.is_square)]
    }

    /// Whether its factors are one column, given the column of each mention.
    pub fn is_on_diagonal(self, columns: &[u32]) -> bool {
        let [first, second] = self.mentions();
        columns[first] == columns[second]
    }
}

/// A general constraint. Its columns, also those in the nodes of an expression, are still mentions.
#[derive(Default)]
pub struct ParsedGeneralConstraint {
    pub name: Span,
    pub kind: u8,
    pub mentions: Vec<usize>,
    pub values: Vec<f64>,
    /// Where in `values` the mentions of an expression stand.
    pub variables: Vec<usize>,
    pub options: Vec<f64>,
}

/// Whatever is too rare for an array of its own. A `row` counts the rows that the piece has ended before.
pub enum ParseEvent {
    Name(Span),
    /// Its terms start at `mention`.
    Objective {
        name: Span,
        attributes: Box<ObjectiveAttributes>,
        mention: usize,
    },
    Offset {
        value: f64,
        at: u32,
    },
    /// Its terms start at `product`.
    Bracket {
        sign: f64,
        product: usize,
    },
    BracketEnd {
        is_halved: bool,
        product: usize,
        row: usize,
        at: u32,
    },
    Indicator {
        row: usize,
        mention: usize,
        value: u8,
    },
    /// A row that starts with its comparison, and has no label.
    LoneComparison {
        row: usize,
        at: u32,
    },
    CrossedRow {
        row: usize,
        at: u32,
    },
    Set {
        name: Span,
        sos_type: u8,
        at: u32,
    },
    Member {
        mention: usize,
        weight: f64,
    },
    /// Xpress writes a set as a row whose coefficients are the weights.
    RowIsSet {
        row: usize,
        sos_type: u8,
        at: u32,
    },
    /// Xpress's lower bound of a semi-continuous column.
    Threshold {
        mention: usize,
        value: f64,
    },
    Piecewise {
        mention: usize,
        points: Vec<f64>,
    },
    Function(Box<ParsedGeneralConstraint>),
    /// What follows the prefix of one of our writer's comments.
    Mark(Span),
    /// A row's label that looks like a header or a comment.
    SuspectLabel(Span),
    /// The first breakpoint of a function that lies left of the one before.
    UnsortedBreakpoint {
        x: f64,
        previous: f64,
        at: u32,
    },
}

/// The header at which a piece ends.
pub struct EndingHeader {
    pub section: Section,
    pub name: &'static str,
    pub word: Span,
    /// The text ends on its line.
    pub is_unterminated: bool,
    /// No data follows on its line.
    pub is_alone: bool,
}

#[derive(Default)]
pub struct ParsedPiece {
    /// Each mention of a column: its name, its coefficient, and its number once that is known.
    pub names: Vec<Span>,
    pub values: Vec<f64>,
    pub columns: Vec<u32>,
    pub keys: NameKeys,
    /// The rows that start here.
    pub labels: Vec<Span>,
    pub label_lines: Vec<u32>,
    pub has_nameless_row: bool,
    /// The rows that end here. `row_ends` has a 0, and then how many mentions precede each end.
    pub row_ends: Vec<u32>,
    pub row_lower: Vec<f64>,
    pub row_upper: Vec<f64>,
    /// In Bounds, one for each mention.
    pub bounds: Vec<BoundStatement>,
    /// The terms in brackets that are not zero, and how many mentions are their factors and need no room in a row.
    pub products: Vec<QuadraticProduct>,
    pub factors: usize,
    pub events: Vec<ParseEvent>,
    pub warnings: Vec<(SyntaxWarning, Span)>,
    pub errors: Vec<(u32, Fault)>,
    pub ending: Option<EndingHeader>,
    /// How much text it covers.
    pub len: usize,
    pub distance: LineColumnDelta,
    /// The labels and their lines as they are stored.
    pub row_names: ChunkNames,
    pub row_lines: LineNumberDeltas,
    pub leases: Option<RowLeases>,
    /// The products as they are stored, once they have been listed there.
    pub terms: TermBatch,
    has_terms: bool,
    pub row_terms_lease: Option<RowTermsLease>,
    /// Whether the join leaves the store to another step, and the pages which that step faults in for the next joins.
    pub is_stored_in_parallel: bool,
    pub fresh_pages: Vec<FreshPages>,
    /// The parser's scratch space.
    pub index: WordIndex,
}

/// A piece's share of the rows.
pub struct RowLeases {
    pub names: NamesLease,
    pub ends: OffsetsLease,
    pub columns: Lease<u32>,
    pub values: Lease<f64>,
    pub lower: Lease<f64>,
    pub upper: Lease<f64>,
}

/// The lengths of a piece's lists, to which a step that fails goes back.
#[derive(Clone, Copy, Default)]
pub struct PieceCheckpoint {
    mentions: usize,
    labels: usize,
    rows: usize,
    bounds: usize,
    products: usize,
    events: usize,
    warnings: usize,
}

impl ParsedPiece {
    /// How many bytes the piece of `text` can take. It grows as vectors do, which cannot report failure.
    pub fn most_memory(text: &[u8]) -> usize {
        /// A mention with its keys and a warning, or an event, in vectors that have just doubled.
        const TOKEN: usize = 96;
        let tokens = text.iter().filter(|&&byte| is_operator(byte) || is_gap(byte)).count();
        tokens.saturating_mul(TOKEN).saturating_add(text.len().saturating_mul(8))
    }

    pub fn clear(&mut self) {
        self.row_ends.resize(1, 0);
        self.truncate(PieceCheckpoint::default());
        self.columns.clear();
        self.keys.clear();
        self.has_terms = false;
        self.errors.clear();
        self.index.clear();
    }

    pub fn checkpoint(&self) -> PieceCheckpoint {
        PieceCheckpoint {
            mentions: self.names.len(),
            labels: self.labels.len(),
            rows: self.rows(),
            bounds: self.bounds.len(),
            products: self.products.len(),
            events: self.events.len(),
            warnings: self.warnings.len(),
        }
    }

    pub fn truncate(&mut self, to: PieceCheckpoint) {
        self.names.truncate(to.mentions);
        self.values.truncate(to.mentions);
        self.labels.truncate(to.labels);
        self.label_lines.truncate(to.labels);
        self.row_ends.truncate(to.rows + 1);
        self.row_lower.truncate(to.rows);
        self.row_upper.truncate(to.rows);
        self.bounds.truncate(to.bounds);
        self.products.truncate(to.products);
        self.events.truncate(to.events);
        self.warnings.truncate(to.warnings);
        self.ending = None;
    }

    /// How many rows have ended.
    pub fn rows(&self) -> usize {
        self.row_lower.len()
    }

    /// Returns the mention's number.
    #[inline(always)]
    pub fn mention(&mut self, name: Span, value: f64) -> usize {
        self.names.push(name);
        self.values.push(value);
        self.names.len() - 1
    }

    /// Adds a term in brackets, whose factors are the mentions from `first` on.
    #[inline(always)]
    pub fn product(&mut self, first: usize, value: f64) {
        if value != 0.0 {
            let is_square = first + 1 == self.names.len();
            self.products.push(QuadraticProduct { first: first as u32, is_square, value });
        }
    }

    #[inline(always)]
    pub fn start_row(&mut self, label: Span, lines_before: u32) {
        self.labels.push(label);
        self.label_lines.push(lines_before + 1);
    }

    #[inline(always)]
    pub fn end_row(&mut self, lower: f64, upper: f64) {
        self.row_ends.push(self.names.len() as u32);
        self.row_lower.push(lower);
        self.row_upper.push(upper);
    }

    /// Does nothing the second time. All columns must be known.
    pub fn arrange_objective_terms(&mut self) {
        if !std::mem::replace(&mut self.has_terms, true) {
            self.list_terms();
            self.terms.arrange();
        }
    }

    fn list_terms(&mut self) {
        let TermBatch { factors: [firsts, seconds], values, .. } = &mut self.terms;
        let (columns, len) = (&self.columns[..], self.products.len());
        firsts.resize(len, 0);
        seconds.resize(len, 0);
        values.resize(len, 0.0);
        for (((product, first), second), value) in self.products.iter().zip(firsts).zip(seconds).zip(values) {
            let [a, b] = product.mentions();
            (*first, *second, *value) = (columns[a], columns[b], product.value);
        }
    }

    /// Takes the products' factors out of the rows, where they would only take up room.
    fn drop_factors(&mut self) {
        const DROPPED: u32 = u32::MAX;
        let Self { columns, values, row_ends, products, .. } = self;
        products.iter().flat_map(|product| product.mentions()).for_each(|mention| columns[mention] = DROPPED);
        // The mentions after the last row's end are taken as one more row.
        row_ends.push(columns.len() as u32);
        let (mut start, mut kept) = (0, 0);
        for end in row_ends.iter_mut() {
            for mention in start..*end as usize {
                (columns[kept], values[kept]) = (columns[mention], values[mention]);
                kept += usize::from(columns[mention] != DROPPED);
            }
            (start, *end) = (*end as usize, kept as u32);
        }
        row_ends.pop();
        columns.truncate(kept);
        values.truncate(kept);
    }

    /// Writes the piece's rows and products to their place, on any thread.
    pub fn store(&mut self) {
        self.fresh_pages.drain(..).for_each(|pages| pages.fault_in());
        self.terms.store();
        if let Some(lease) = self.row_terms_lease.take() {
            self.list_terms();
            lease.copy_from(&self.terms);
            if self.factors > 0 {
                self.drop_factors();
            }
        }
        let Some(leases) = self.leases.take() else { return };
        leases.names.copy_from(&self.row_names.bytes, &self.row_names.bounds);
        leases.ends.copy_from(&self.row_ends);
        leases.columns.write(|columns| {
            for ((stored, column), value) in columns.iter_mut().zip(&self.columns).zip(&self.values) {
                *stored = column | if value.abs() > 0.0 { 0 } else { NO_ENTRY };
            }
        });
        leases.values.copy_from(&self.values);
        leases.lower.copy_from(&self.row_lower);
        leases.upper.copy_from(&self.row_upper);
    }
}
