//! VAR and CON, which give each stretch of variables or rows its domain.

use bytemuck::{Pod, Zeroable};

use super::declarations::{WeightSet, require_at_most_the_limit};
use super::keyword::Keyword;
use super::line::{Axis, DataLine, LineResult, next_line};
use super::list::{ItemLines, List, ListParser, Words, short_integer};
use crate::cpu::Cpu;
use crate::error::{CbfError, Place, Report, Result};
use crate::memory::{Buffer, Lease, PaddedText};
use crate::problem::cone_kind::{DEXP, DPOW, PEXP, PPOW, QUAD, RQUAD, ZERO};
use crate::source::Cursor;
use crate::text::simd::Simd;

/// The kinds of domains that are no cones of the problem. They follow those of `cone_kind`, whose `ZERO` is `L=`.
pub const FREE: u8 = DPOW + 1;
pub const NONNEGATIVE: u8 = FREE + 1;
pub const NONPOSITIVE: u8 = FREE + 2;

/// The name of each kind. That of a power cone follows the number of its weights, as in `@0:POW`.
pub const NAMES: [&str; 10] = ["L=", "Q", "QR", "EXP", "EXP*", "POW", "POW*", "F", "L+", "L-"];

/// The cones of version 4, which a problem lacks.
const UNSUPPORTED: [&str; 6] = ["ONENORM", "INFNORM", "SVECPSD", "GMEAN", "GMEANABS", "POWH"];

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
pub struct Domain {
    pub parameter: f64,
    pub size: u32,
    pub kind: u8,
}

impl Domain {
    #[inline(always)]
    pub fn is_cone(self) -> bool {
        (QUAD..=DPOW).contains(&self.kind)
    }

    /// The bounds of a member whose value must lie in the domain once `level` is taken from it.
    #[inline(always)]
    pub fn bounds(self, level: f64) -> (f64, f64) {
        let lower = if matches!(self.kind, ZERO | NONNEGATIVE) { level } else { f64::NEG_INFINITY };
        let upper = if matches!(self.kind, ZERO | NONPOSITIVE) { level } else { f64::INFINITY };
        (lower, upper)
    }

    /// What it lacks to be a proper cone of its kind.
    #[inline(always)]
    pub fn needs(self) -> Option<&'static str> {
        match self.kind {
            _ if self.size == 0 => Some("a member"),
            RQUAD | PPOW | DPOW if self.size < 2 => Some("at least 2 members"),
            PEXP | DEXP if self.size != 3 => Some("exactly 3 members"),
            PPOW | DPOW if !(self.parameter > 0.0 && self.parameter < 1.0) => Some("a parameter between 0 and 1"),
            _ => None,
        }
    }
}

#[derive(Default)]
pub struct Domains {
    /// The number of variables or rows.
    pub total: usize,
    pub list: Buffer<Domain>,
    /// How many of the domains are cones, and their members in all.
    pub cones: usize,
    pub members: usize,
    /// Whether the list is whole, and adds up to the total.
    pub is_sound: bool,
}

impl Domains {
    /// `weights` are those of POWCONES and POW*CONES. So many `others` count towards the limit on the total.
    pub fn read(
        cursor: &mut Cursor,
        keyword: Keyword,
        weights: [&[WeightSet]; 2],
        others: usize,
        cpu: Cpu,
    ) -> Result<Self> {
        let what = if keyword == Keyword::Var { "columns" } else { "rows" };
        let counts = (2, "the total size and the number of domains");
        let (total, count) = next_line(cursor, keyword, counts, |line| Ok((line.size(0, 0, what)?, line.count(1)?)))?;
        require_at_most_the_limit(others as u64 + u64::from(total), what, cursor)?;
        let list = List { keyword, count: Some(count), cpu };
        let mut stored = list.buffer(cursor);
        let lines = list.read(cursor, &DomainParser { weights, what }, |len| stored.append(len))?;
        let mut all = Self { total: total as usize, list: stored.into_buffer(), ..Self::default() };
        all.list.truncate(count as usize);
        let sum = all.tally();
        let is_whole = all.list.len() as u64 == count;
        all.is_sound = is_whole && sum == u64::from(total);
        if sum > u64::from(total) || (is_whole && sum < u64::from(total)) {
            all.report_sum(keyword, &lines, sum, &mut cursor.report);
        }
        Ok(all)
    }

    /// Counts the cones and their members, and returns the sum of all sizes.
    fn tally(&mut self) -> u64 {
        let (mut sum, mut cones, mut members) = (0, 0, 0);
        for domain in self.list.iter() {
            sum += u64::from(domain.size);
            cones += usize::from(domain.is_cone());
            members += u64::from(domain.is_cone()) * u64::from(domain.size);
        }
        (self.cones, self.members) = (cones, members as usize);
        sum
    }

    /// At the domain that goes beyond the total, or else at the last.
    fn report_sum(&self, keyword: Keyword, lines: &ItemLines, sum: u64, report: &mut Report) {
        let (line, found) = match self.ends().position(|end| end > self.total as u64) {
            Some(k) => (lines.line(k), "domains for more".to_owned()),
            None => (lines.last(self.list.len()), format!("domains for {sum}")),
        };
        let what = if keyword == Keyword::Var { "variables" } else { "rows" };
        let fault = CbfError::WrongCount { section: keyword.name(), what, declared: self.total as u64, found };
        report.error(Place::field(line, 1), fault);
    }

    /// Where each domain ends.
    pub fn ends(&self) -> impl ExactSizeIterator<Item = u64> + '_ {
        let mut end = 0;
        self.list.iter().map(move |domain| {
            end += u64::from(domain.size);
            end
        })
    }

    pub fn axis(&self, keyword: Keyword) -> Axis {
        let what = if keyword == Keyword::Var { "variable" } else { "row" };
        Axis { what, declared_by: keyword.name(), count: self.total as u32 }
    }
}

struct DomainParser<'a> {
    weights: [&'a [WeightSet]; 2],
    /// What the sizes count.
    what: &'static str,
}

/// The kind of a domain that has no weights.
#[inline(always)]
fn plain_kind(word: &[u8]) -> Option<u8> {
    match word {
        b"F" => Some(FREE),
        b"L+" => Some(NONNEGATIVE),
        b"L-" => Some(NONPOSITIVE),
        b"L=" => Some(ZERO),
        b"Q" => Some(QUAD),
        b"QR" => Some(RQUAD),
        b"EXP" => Some(PEXP),
        b"EXP*" => Some(DEXP),
        _ => None,
    }
}

/// `@3:POW` as `3` and `POW`. Any other word has no number.
fn split_number(word: &[u8]) -> (&[u8], &[u8]) {
    let digits = word.iter().skip(1).take_while(|byte| byte.is_ascii_digit()).count();
    match (word.first(), word.get(digits + 1)) {
        (Some(b'@'), Some(b':')) if digits > 0 => (&word[1..=digits], &word[digits + 2..]),
        _ => (&[], word),
    }
}

impl ListParser for DomainParser<'_> {
    type Item = Domain;
    type Lease = Lease<Domain>;

    #[inline(always)]
    fn fields(&self) -> usize {
        2
    }

    #[inline(always)]
    fn fast_path<S: Simd>(&self, _: S, text: PaddedText, words: &Words) -> Option<Domain> {
        let size = short_integer(text, words[1])?;
        let domain = Domain { parameter: 0.0, size, kind: plain_kind(words[0].span().of(&text))? };
        domain.needs().is_none().then_some(domain)
    }

    fn item(&self, line: DataLine) -> LineResult<Domain> {
        line.require(self.fields(), "a domain and its size")?;
        let size = line.size(1, 1, self.what)?;
        let (kind, parameter) = match plain_kind(line.word(0)) {
            Some(kind) => (kind, 0.0),
            None => self.power_cone(line)?,
        };
        let domain = Domain { parameter, size, kind };
        match domain.needs() {
            Some(needs) => line.fail(0, CbfError::InvalidCone { cone: line.word(0).into(), needs }),
            None => Ok(domain),
        }
    }

    fn store(lease: Lease<Domain>, items: &[Domain]) {
        lease.copy_from(items);
    }
}

impl DomainParser<'_> {
    /// The kind and the parameter of a domain that is none of the plain ones.
    fn power_cone(&self, line: DataLine) -> LineResult<(u8, f64)> {
        let (number, name) = split_number(line.word(0));
        let (kind, keyword, sets) = match name {
            b"POW" if !number.is_empty() => (PPOW, Keyword::Powcones, self.weights[0]),
            b"POW*" if !number.is_empty() => (DPOW, Keyword::DualPowcones, self.weights[1]),
            _ => return line.fail(0, unknown(line.word(0), name)),
        };
        let position = str::from_utf8(number).ok().and_then(|number| number.parse::<usize>().ok());
        match position.and_then(|position| sets.get(position)) {
            Some(&WeightSet { weights: 2, parameter }) => Ok((kind, parameter)),
            Some(WeightSet { weights, .. }) => {
                let feature = format!("a power cone with other than two weights, and this one has {weights}");
                line.fail(0, CbfError::UnsupportedFeature { feature })
            }
            None => {
                let axis = Axis { what: "set of weights", declared_by: keyword.name(), count: sets.len() as u32 };
                line.fail(0, axis.outside(number))
            }
        }
    }
}

/// `name` is `word` without the number of its weights.
fn unknown(word: &[u8], name: &[u8]) -> CbfError {
    let primal = name.strip_suffix(b"*").unwrap_or(name);
    match UNSUPPORTED.iter().find(|known| known.as_bytes() == primal) {
        Some(_) => CbfError::UnsupportedFeature { feature: format!("the cone {}", name.escape_ascii()) },
        None => CbfError::UnknownConeType { cone_type: word.into() },
    }
}
