//! The words that start sections, and what is known of each.

use crate::problem::Sense;

/// Where in a file a section belongs.
#[derive(Clone, Copy, PartialEq)]
pub enum SectionGroup {
    /// It holds one value, and may come before ROWS.
    Title,
    /// It declares rows, before COLUMNS.
    Rows,
    Columns,
    /// After COLUMNS, with a number on every line.
    Values,
    /// After COLUMNS, beyond the standard's linear and quadratic sections. Lines may hold only names.
    Extension,
    End,
}

macro_rules! keywords {
    ($($keyword:ident in $group:ident: $name:literal $($other:literal)*,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Keyword { $($keyword),* }

        const SPELLINGS: &[(&str, Keyword)] = &[$(($name, Keyword::$keyword), $(($other, Keyword::$keyword),)*)*];

        impl Keyword {
            pub const COUNT: usize = [$($name),*].len();

            pub fn name(self) -> &'static str {
                match self { $(Self::$keyword => $name),* }
            }

            pub fn group(self) -> SectionGroup {
                match self { $(Self::$keyword => SectionGroup::$group),* }
            }
        }
    };
}

keywords! {
    Name in Title: "NAME",
    Objsense in Title: "OBJSENSE" "OBJSEN",
    Objname in Title: "OBJNAME",
    Refrow in Title: "REFROW",
    Rows in Rows: "ROWS",
    Usercuts in Rows: "USERCUTS" "MODELCUTS",
    Lazycons in Rows: "LAZYCONS" "DELAYEDROWS",
    Columns in Columns: "COLUMNS",
    Rhs in Values: "RHS",
    Ranges in Values: "RANGES",
    Bounds in Values: "BOUNDS",
    Quadobj in Values: "QUADOBJ",
    Csection in Extension: "CSECTION",
    Qmatrix in Extension: "QMATRIX",
    Qsection in Extension: "QSECTION",
    Qcmatrix in Extension: "QCMATRIX",
    Sos in Extension: "SOS",
    Sets in Extension: "SETS",
    Indicators in Extension: "INDICATORS",
    Pwlobj in Extension: "PWLOBJ",
    Pwlnam in Extension: "PWLNAM",
    Pwlcon in Extension: "PWLCON",
    Nlcons in Extension: "NLCONS",
    Gencons in Extension: "GENCONS",
    Importances in Extension: "IMPORTANCES",
    Endata in End: "ENDATA",
}

use Keyword::*;

/// The order that a strict reading demands. The other sections may stand anywhere.
pub const STANDARD_ORDER: &[Keyword] =
    &[Name, Objsense, Objname, Refrow, Rows, Usercuts, Lazycons, Columns, Rhs, Ranges, Bounds, Quadobj, Csection];

/// The sections that a vendor writes and a problem cannot hold, with what they state.
const UNSUPPORTED: [(&str, &str); 3] = [
    ("SCENARIOS", "scenarios (Gurobi's SCENARIOS)"),
    ("NLOBJ", "a nonlinear objective (Gurobi's NLOBJ)"),
    ("SLPDATA", "data for nonlinear formulas (Xpress's SLPDATA)"),
];

fn spelled<T: Copy>(word: &[u8], table: &[(&str, T)]) -> Option<T> {
    let (_, found) = table.iter().find(|(spelling, _)| spelling.as_bytes().eq_ignore_ascii_case(word))?;
    Some(*found)
}

/// What the section `word` would bring in, if it is one that a problem cannot hold.
pub fn unsupported(word: &[u8]) -> Option<&'static str> {
    spelled(word, &UNSUPPORTED)
}

impl Keyword {
    pub fn of(word: &[u8]) -> Option<Self> {
        spelled(word, SPELLINGS)
    }

    /// Whether a file can start with it.
    pub fn opens_file(self) -> bool {
        self.group() == SectionGroup::Title || self == Rows
    }

    pub fn declares_rows(self) -> bool {
        self.group() == SectionGroup::Rows
    }

    /// The sections that must come before it.
    pub fn needs(self) -> &'static [Self] {
        match (self, self.group()) {
            (Pwlcon, _) => &[Pwlnam],
            (Rows, _) | (_, SectionGroup::Title) => &[],
            (_, SectionGroup::Rows | SectionGroup::Columns) => &[Rows],
            (_, SectionGroup::Values | SectionGroup::Extension | SectionGroup::End) => &[Rows, Columns],
        }
    }

    /// Whether its header may go on with a name or a value.
    pub fn takes_arguments(self) -> bool {
        self.group() == SectionGroup::Title || matches!(self, Lazycons | Csection | Qsection | Qcmatrix)
    }

    pub fn repeatable(self) -> bool {
        matches!(self, Usercuts | Lazycons | Csection | Qsection | Qcmatrix | Sos)
    }

    /// Whether its lines are split at blanks even in fixed layout.
    pub fn always_free(self) -> bool {
        matches!(self, Pwlobj | Pwlnam | Pwlcon | Nlcons | Gencons)
    }
}

/// Reads MIN, MAX, and the words that they are short for.
pub fn sense_named(word: &[u8]) -> Option<Sense> {
    const ENDINGS: [&str; 6] = ["", "IMIZE", "IMISE", "IMIZATION", "IMISATION", "IMUM"];
    let (stem, ending) = word.split_at_checked(3)?;
    super::position_in(&ENDINGS, ending)?;
    match &stem.to_ascii_uppercase()[..] {
        b"MIN" => Some(Sense::Min),
        b"MAX" => Some(Sense::Max),
        _ => None,
    }
}
