//! NLCONS, which Gurobi takes only before GENCONS.

use super::Writer;
use super::validate::below_infinity;
use crate::error::{Error, Result, Word};
use crate::output::{Output, push_number};
use crate::problem::GeneralConstraints;

impl Writer<'_> {
    /// Writes the general constraints of the kind NLCONS, and returns their number. The others follow them.
    pub(super) fn nonlinear_constraints(&self, out: &mut Output) -> Result<usize> {
        let all = &self.problem.general_constraints;
        let count = all.kind.iter().take_while(|&&kind| kind == GeneralConstraints::NLCONS).count();
        out.groups("NLCONS\n", count, |k| all.value_indptr.at(k), |k, text| self.nonlinear(k, text))?;
        Ok(count)
    }

    /// Fails unless NLCONS can hold the constraints of its kind, in their order.
    pub(super) fn validate_nonlinear(&self) -> Result<()> {
        let all = &self.problem.general_constraints;
        if !all.kind.is_sorted_by_key(|&kind| kind != GeneralConstraints::NLCONS) {
            return Err(Error::Unwritable(
                "MPS cannot hold an NLCONS constraint after one of another kind; put the NLCONS constraints first"
                    .into(),
            ));
        }
        for k in (0..all.kind.len()).take_while(|&k| all.kind[k] == GeneralConstraints::NLCONS) {
            self.sense_and_rhs(k)?;
        }
        Ok(())
    }

    fn sense_and_rhs(&self, k: usize) -> Result<(&'static str, f64)> {
        let all = &self.problem.general_constraints;
        let values = &all.values[all.value_indptr.range(k)];
        let (sense, rhs) = match (values[0], values[1]) {
            (lower, upper) if lower == upper => ("E", lower),
            (f64::NEG_INFINITY, upper) => ("L", upper),
            (lower, f64::INFINITY) => ("G", lower),
            _ => {
                let name = Word::from(self.names.general.raw(k));
                return Err(Error::Unwritable(format!(
                    "MPS cannot hold the NLCONS constraint {name}, which has two different bounds; state it as two"
                )));
            }
        };
        below_infinity(&[rhs])?;
        Ok((sense, rhs.clamp(-1e30, 1e30)))
    }

    fn nonlinear(&self, k: usize, text: &mut Vec<u8>) -> Result<()> {
        let (sense, rhs) = self.sense_and_rhs(k)?;
        for field in [self.names.general.raw(k), sense.as_bytes()] {
            text.push(b' ');
            text.extend_from_slice(field);
        }
        text.push(b' ');
        push_number(text, rhs);
        text.push(b'\n');
        let all = &self.problem.general_constraints;
        let nodes = &all.values[all.value_indptr.range(k)][2..];
        nodes.chunks(3).try_for_each(|node| self.node(text, node))
    }
}
