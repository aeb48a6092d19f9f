//! The words that start sections, and how to tell a header from a data line.

use crate::text::{Line, is_number};

/// In the order that the standard demands of those it knows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Keyword {
    Name,
    Objsense,
    Objname,
    Refrow,
    Rows,
    Usercuts,
    Lazycons,
    Columns,
    Rhs,
    Ranges,
    Bounds,
    Quadobj,
    Csection,
    Qmatrix,
    Qsection,
    Qcmatrix,
    Sos,
    Sets,
    Indicators,
    Pwlobj,
    Pwlnam,
    Pwlcon,
    Nlcons,
    Gencons,
    Importances,
    Endata,
}

use Keyword::*;

/// Each keyword's own spelling, in order, and then the other spellings.
const SPELLINGS: [(&str, Keyword); Keyword::COUNT + 3] = [
    ("NAME", Name),
    ("OBJSENSE", Objsense),
    ("OBJNAME", Objname),
    ("REFROW", Refrow),
    ("ROWS", Rows),
    ("USERCUTS", Usercuts),
    ("LAZYCONS", Lazycons),
    ("COLUMNS", Columns),
    ("RHS", Rhs),
    ("RANGES", Ranges),
    ("BOUNDS", Bounds),
    ("QUADOBJ", Quadobj),
    ("CSECTION", Csection),
    ("QMATRIX", Qmatrix),
    ("QSECTION", Qsection),
    ("QCMATRIX", Qcmatrix),
    ("SOS", Sos),
    ("SETS", Sets),
    ("INDICATORS", Indicators),
    ("PWLOBJ", Pwlobj),
    ("PWLNAM", Pwlnam),
    ("PWLCON", Pwlcon),
    ("NLCONS", Nlcons),
    ("GENCONS", Gencons),
    ("IMPORTANCES", Importances),
    ("ENDATA", Endata),
    ("OBJSEN", Objsense),
    ("MODELCUTS", Usercuts),
    ("DELAYEDROWS", Lazycons),
];

/// The sections that a vendor writes and a problem cannot hold, with what they state.
const UNSUPPORTED: [(&str, &str); 3] = [
    ("SCENARIOS", "scenarios (Gurobi's SCENARIOS)"),
    ("NLOBJ", "a nonlinear objective (Gurobi's NLOBJ)"),
    ("SLPDATA", "data for nonlinear formulas (Xpress's SLPDATA)"),
];

impl Keyword {
    pub const COUNT: usize = Endata as usize + 1;

    pub fn of(word: &[u8]) -> Option<Self> {
        SPELLINGS
            .iter()
            .find(|(spelling, _)| spelling.as_bytes().eq_ignore_ascii_case(word))
            .map(|&(_, keyword)| keyword)
    }

    pub fn name(self) -> &'static str {
        SPELLINGS[self as usize].0
    }

    /// Whether a file can start with it.
    pub fn opens_file(self) -> bool {
        self <= Rows
    }

    pub fn declares_rows(self) -> bool {
        matches!(self, Rows | Usercuts | Lazycons)
    }

    /// Whether its header may go on with a name or a value.
    pub fn takes_arguments(self) -> bool {
        matches!(self, Name | Objsense | Objname | Refrow | Lazycons | Csection | Qsection | Qcmatrix)
    }

    pub fn repeatable(self) -> bool {
        matches!(self, Usercuts | Lazycons | Csection | Qsection | Qcmatrix)
    }

    /// Whether its lines are split at blanks even in fixed layout.
    pub fn always_free(self) -> bool {
        matches!(self, Pwlobj | Pwlnam | Pwlcon | Nlcons | Gencons)
    }

    /// Whether the standard gives it a place in the order of sections.
    pub fn ranked(self) -> bool {
        self <= Csection
    }

    /// The keyword of `line`, unless the line reads as data: data may start in column 1, and may
    /// start with a name such as `RHS`.
    pub fn heading(text: &[u8], line: &Line) -> Option<Self> {
        let keyword = Self::of(line.fields().next()?.of(text))?;
        let count = keyword.fields_before_comment(text, line);
        let ends_in_number = is_number(line.field(count - 1).of(text));
        let data = match keyword {
            Endata => count > 1 && ends_in_number,
            _ if keyword.takes_arguments() => count > 2 && ends_in_number,
            _ => count > 2 || ends_in_number,
        };
        (!data).then_some(keyword)
    }

    /// How many fields of its header stand before any `$` comment.
    pub fn fields_before_comment(self, text: &[u8], line: &Line) -> usize {
        let comment =
            |(i, field): (usize, &[u8])| field == b"$" || (field[0] == b'$' && i > usize::from(self.takes_arguments()));
        line.fields().map(|field| field.of(text)).enumerate().position(comment).unwrap_or(line.fields().len())
    }
}

/// What `line` would bring in, if it is the header of a section that a problem cannot hold.
pub fn unsupported_section(text: &[u8], line: &Line) -> Option<&'static str> {
    let word = line.fields().next()?.of(text);
    let (_, feature) = UNSUPPORTED.iter().find(|(spelling, _)| spelling.as_bytes().eq_ignore_ascii_case(word))?;
    // SCENARIOS goes on with their number.
    let fields = line.fields().take_while(|field| !field.of(text).starts_with(b"$")).count();
    (fields <= 2).then_some(feature)
}

pub fn is_comment(line: &[u8]) -> bool {
    matches!(line.first(), Some(b'*' | b'$' | b'&'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_are_in_the_order_of_the_keywords() {
        assert!(SPELLINGS[..Keyword::COUNT].iter().enumerate().all(|(i, (_, keyword))| *keyword as usize == i));
    }
}
