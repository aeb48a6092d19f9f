//! The keywords, and the order that the specification gives them.

#[derive(Clone, Copy, PartialEq)]
pub enum Keyword {
    Ver,
    Objsense,
    Powcones,
    DualPowcones,
    Psdvar,
    PsdvarRankOne,
    Var,
    Int,
    Psdcon,
    PsdconRankOne,
    Con,
    Objfcoord,
    Objacoord,
    Objbcoord,
    Fcoord,
    Acoord,
    Bcoord,
    Hcoord,
    Dcoord,
    Change,
}

use Keyword::*;

/// In the order of the variants.
const NAMES: [(Keyword, &str); Keyword::COUNT] = [
    (Ver, "VER"),
    (Objsense, "OBJSENSE"),
    (Powcones, "POWCONES"),
    (DualPowcones, "POW*CONES"),
    (Psdvar, "PSDVAR"),
    (PsdvarRankOne, "PSDVARRANK1"),
    (Var, "VAR"),
    (Int, "INT"),
    (Psdcon, "PSDCON"),
    (PsdconRankOne, "PSDCONRANK1"),
    (Con, "CON"),
    (Objfcoord, "OBJFCOORD"),
    (Objacoord, "OBJACOORD"),
    (Objbcoord, "OBJBCOORD"),
    (Fcoord, "FCOORD"),
    (Acoord, "ACOORD"),
    (Bcoord, "BCOORD"),
    (Hcoord, "HCOORD"),
    (Dcoord, "DCOORD"),
    (Change, "CHANGE"),
];

impl Keyword {
    pub const COUNT: usize = Change as usize + 1;

    pub fn name(self) -> &'static str {
        NAMES[self as usize].1
    }

    /// The keyword that `word` is in any letter case.
    pub fn like(word: &[u8]) -> Option<Self> {
        NAMES.iter().find(|(_, name)| name.as_bytes().eq_ignore_ascii_case(word)).map(|&(keyword, _)| keyword)
    }

    /// How many fields each line of its list has.
    pub fn fields(self) -> usize {
        match self {
            Fcoord | Hcoord => 5,
            Objfcoord | Dcoord => 4,
            Acoord => 3,
            Var | Con | Objacoord | Bcoord => 2,
            _ => 1,
        }
    }

    pub fn has_coordinates(self) -> bool {
        matches!(self, Objfcoord | Objacoord | Objbcoord | Fcoord | Acoord | Bcoord | Hcoord | Dcoord)
    }

    /// Whether the specification wants this keyword before `other`.
    pub fn belongs_before(self, other: Self) -> bool {
        let variables_first = matches!((self, other), (Var | Psdvar, Con | Psdcon));
        variables_first || (!self.has_coordinates() && other.has_coordinates())
    }
}

pub fn is_keyword(word: &[u8]) -> bool {
    Keyword::like(word).is_some()
}

/// Whether a file whose first word is `word` may be CBF. In other letter case, the reader says what is wrong.
pub fn recognize(word: &[u8]) -> bool {
    word.eq_ignore_ascii_case(Ver.name().as_bytes())
}
