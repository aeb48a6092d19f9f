//! The names that a file will use, and the layout that can hold them.

use crate::error::Result;
use crate::format::Layout;
use crate::mps::misread::{NameRole, misread};
use crate::options::Options;
use crate::output::names::{index_where, numbered_objectives, output_names, refuse, require_unique, unused};
use crate::output::{NameStyle, WriteWarnings};
use crate::problem::{NameList, Names, NamesOrNumbered, Problem};
use crate::text::simd::is_blank;
use crate::text::{NameIndex, is_number};

const SETS: [&str; 3] = ["RHS", "RNG", "BND"];
pub const FIXED_NAME: usize = 8;
/// Three names must fit in a line that can be read back.
const LONGEST_NAME: usize = 1 << 18;

pub struct OutputNames {
    pub fixed: bool,
    pub title: Vec<u8>,
    pub rows: Names,
    pub columns: Names,
    /// The objectives of a multi-objective model, and before them `c`'s row if it is none of those.
    pub free_rows: Names,
    /// The position of `c`'s row in `free_rows`.
    pub objective: usize,
    pub cones: Names,
    pub sos: Names,
    pub general: Names,
    /// The names of the RHS, RANGES and BOUNDS sets.
    pub sets: [Vec<u8>; 3],
    /// The name on the lines around integer columns.
    pub marker: Vec<u8>,
    /// Only of the columns that are named like a set, a keyword or a constant.
    pub column_index: NameIndex,
    pub warnings: WriteWarnings,
}

impl OutputNames {
    /// With `layout` left open it is free, unless a name has a blank.
    pub fn new(problem: &Problem, layout: Option<Layout>, name_style: NameStyle, options: &Options) -> Result<Self> {
        let keep = name_style != NameStyle::Numbered;
        let output_names = |labels| output_names(labels, name_style);
        let mut problem = problem.clone();
        let (mut free_rows, objective) = free_rows(&problem);
        if !keep {
            problem.drop_names();
            free_rows = numbered_objectives(free_rows.len(), objective);
        }
        let [rows, columns, cones, sos, general] = [
            NamesOrNumbered::rows,
            NamesOrNumbered::columns,
            NamesOrNumbered::cones,
            NamesOrNumbered::sos,
            NamesOrNumbered::general_constraints,
        ];
        let (rows, columns, free_rows) =
            (output_names(rows(&problem))?, output_names(columns(&problem))?, Names::new(free_rows)?);
        let mut warnings = WriteWarnings::default();
        let rows = make_unique(rows, &problem.row_names, &free_rows, &mut warnings)?;
        let (cones, sos, general) =
            (output_names(cones(&problem))?, output_names(sos(&problem))?, output_names(general(&problem))?);
        let lists = [
            ("row", &rows),
            ("objective", &free_rows),
            ("column", &columns),
            ("cone", &cones),
            ("set", &sos),
            ("constraint", &general),
        ];
        let has_blank = || lists.iter().any(|(_, names)| names.bytes.contains(&b' '));
        let fixed = layout.map_or_else(has_blank, |layout| layout == Layout::Fixed);
        lists.iter().try_for_each(|(what, names)| validate(what, names, fixed))?;

        for (what, names) in [("row", &rows), ("column", &columns), ("objective", &free_rows)] {
            require_unique(what, names, options)?;
        }
        let free_index = NameIndex::new(&free_rows)?;
        let is_free =
            |name: &[u8]| if free_rows.len() == 1 { name == free_rows.raw(0) } else { free_index.find(name).is_some() };
        let row_index = index_where(&rows, |name| is_like_set(name) || is_free(name))?;
        let column_index = index_where(&columns, |name| is_like_set(name) || is_like_word(name, !general.is_empty()))?;
        let is_row = |name: &[u8]| row_index.find(name).is_some();
        if let Some(name) = (0..free_rows.len()).map(|i| free_rows.raw(i)).find(|name| is_row(name)) {
            return Err(refuse("objective", name, "is also a row's"));
        }
        if ["S1", "S2"].iter().any(|word| column_index.find(word.as_bytes()).is_some())
            && let Some(name) = (0..sos.len()).map(|k| sos.raw(k)).find(|name| is_number(name))
        {
            return Err(refuse("set", name, "would pass for the weight of the column S1 or S2"));
        }
        // Some readers tell whether a set is named by looking the first field up.
        let taken =
            |name: &[u8]| [&row_index, &column_index, &free_index].iter().any(|index| index.find(name).is_some());
        let sets = SETS.map(|stem| unused(stem, taken));
        // CPLEX takes a marker for a line of the column with the same name.
        let marker = unused("MARKER", |name| column_index.find(name).is_some());
        let title = title(&problem.name, fixed).or_else(|error| if keep { Err(error) } else { Ok(Vec::new()) })?;
        warn([(NameRole::Objective, &free_rows), (NameRole::Row, &rows), (NameRole::Column, &columns)], &mut warnings);
        Ok(Self {
            fixed,
            title,
            rows,
            columns,
            free_rows,
            objective,
            cones,
            sos,
            general,
            sets,
            marker,
            column_index,
            warnings,
        })
    }
}

/// Adds underscores to the numbered name of a nameless row for as long as another row has that name.
fn make_unique(rows: Names, given: &Names, free_rows: &Names, warnings: &mut WriteWarnings) -> Result<Names> {
    let nameless = |i: usize| given.raw(i).is_empty();
    if !(0..given.len()).any(nameless) {
        return Ok(rows);
    }
    let all = [given, free_rows].into_iter().flat_map(|names| (0..names.len()).map(|i| names.raw(i)));
    let rivals = NameIndex::new(&Names::new(all.filter(|name| name.starts_with(b"r")))?)?;
    let (mut list, mut name) = (NameList::default(), Vec::new());
    for i in 0..rows.len() {
        rows.raw(i).clone_into(&mut name);
        while nameless(i) && rivals.find(&name).is_some() {
            name.push(b'_');
        }
        if name != rows.raw(i) {
            let reading = "had no name, and is called so because another row has its numbered name";
            warnings.add_name("row", &name, reading);
        }
        list.push(&name)?;
    }
    Ok(list.finish())
}

#[inline]
fn is_like_set(name: &[u8]) -> bool {
    SETS.iter().any(|stem| name.starts_with(stem.as_bytes()))
}

/// Whether a column could be taken for something else that is written. Only general constraints have `constants`.
#[inline]
fn is_like_word(name: &[u8], constants: bool) -> bool {
    match name {
        b"S1" | b"S2" | b"Options" => true,
        [b'0'..=b'9' | b'-' | b'I', ..] => constants,
        _ => name.starts_with(b"MARKER"),
    }
}

fn warn(lists: [(NameRole, &Names); 3], warnings: &mut WriteWarnings) {
    for (role, names) in lists {
        for (i, reading) in misread(role, &names.bytes, (0..names.len()).map(|i| names.raw(i))) {
            warnings.add_name(role.word(), names.raw(i), reading);
        }
    }
}

fn free_rows(problem: &Problem) -> (Vec<String>, usize) {
    let (mut names, own): (Vec<String>, _) =
        (problem.objectives.names.iter().map(String::from).collect(), problem.objective_label());
    let position = names.iter().position(|name| *name == own);
    if position.is_none() {
        names.insert(0, own.into_owned());
    }
    (names, position.unwrap_or(0))
}

fn validate(what: &str, names: &Names, fixed: bool) -> Result<()> {
    let declared = matches!(what, "row" | "objective" | "column");
    // Blanks in other names would not stop the file from being read as free layout.
    let (fixed, blanks) = (fixed && what != "constraint", fixed && declared);
    let suspect = names.bytes.iter().fold(false, |found, &byte| found | (byte <= b'\''));
    for name in (0..names.len()).map(|i| names.raw(i)) {
        let why = match name {
            [] => "is empty",
            _ if name.len() > LONGEST_NAME => "is too long",
            _ if fixed && name.len() > FIXED_NAME && name.contains(&b' ') => {
                "has a blank, which needs fixed layout, and more than the 8 characters that this allows"
            }
            _ if fixed && name.len() > FIXED_NAME => {
                "has more than the 8 characters that fixed layout allows (free layout has no such limit, but allows no blank in any name)"
            }
            _ if !suspect => continue,
            [b' ', ..] | [.., b' '] => "starts or ends with a blank",
            _ if name.iter().any(|&byte| is_blank::<false>(byte) && (byte != b' ' || !blanks)) => {
                "has white space that this layout cannot hold"
            }
            _ if name.windows(2).any(|pair| pair == b" $") || name == b"$" || (name[0] == b'$' && !declared) => {
                "would start a comment"
            }
            _ if name.eq_ignore_ascii_case(b"'MARKER'") => "would be taken for a marker",
            _ => continue,
        };
        return Err(refuse(what, name, why));
    }
    Ok(())
}

pub fn title(name: &str, fixed: bool) -> Result<Vec<u8>> {
    let plain_word = |word: &str| !word.is_empty() && word != "$" && !word.bytes().any(is_blank::<false>);
    if !(name.is_empty() || name.split(' ').all(plain_word)) {
        return Err(refuse("problem", name.as_bytes(), "is not words with single spaces between them"));
    }
    if name.len() > if fixed { crate::mps::fixed::WIDTH - "NAME          ".len() } else { LONGEST_NAME } {
        return Err(refuse("problem", name.as_bytes(), "is too long"));
    }
    Ok(name.into())
}
