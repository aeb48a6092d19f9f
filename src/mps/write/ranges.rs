//! A row's bounds as a type, a right-hand side and a range.

/// How a row is written.
pub struct RhsAndRange {
    pub code: &'static [u8; 2],
    pub rhs: f64,
    pub range: Option<f64>,
    /// The other end, if adding the range cannot give it exactly.
    pub exact_end: Option<f64>,
}

impl RhsAndRange {
    /// `lower` must not be above `upper`. A row without bounds is an L row with an infinite
    /// right-hand side, since readers drop further N rows.
    #[inline]
    pub fn of(lower: f64, upper: f64) -> Self {
        let plain = |code, rhs| Self { code, rhs, range: None, exact_end: None };
        if lower == f64::NEG_INFINITY {
            plain(b"L ", upper)
        } else if upper == f64::INFINITY {
            plain(b"G ", lower)
        } else if lower == upper {
            plain(b"E ", lower)
        } else {
            Self::ranged(lower, upper)
        }
    }

    /// Looks for the range with the fewest digits that gives the other end exactly. There is none
    /// for some bounds of opposite signs, whose difference is coarser than either.
    fn ranged(lower: f64, upper: f64) -> Self {
        let width = upper - lower;
        let form = |code, rhs, range| Self { code, rhs, range: Some(range), exact_end: None };
        let exact = |range: f64| {
            let from_lower = ((lower + range).to_bits() == upper.to_bits()).then(|| form(b"G ", lower, range));
            let from_upper = ((upper - range).to_bits() == lower.to_bits()).then(|| form(b"L ", upper, range));
            // The end that a file gave has few digits; the other may be a rounded sum.
            let digits = |form: &Self| zmij::Buffer::new().format(form.rhs).len();
            from_lower.into_iter().chain(from_upper).min_by_key(digits)
        };
        let whole = (width.fract() == 0.0).then_some(width);
        let rounded = (0..16).filter_map(|digits| format!("{width:.digits$e}").parse().ok());
        let mut candidates = whole.into_iter().chain(rounded).chain([width, width.next_up(), width.next_down()]);
        candidates.find_map(exact).unwrap_or(Self { exact_end: Some(upper), ..form(b"G ", lower, width) })
    }
}
