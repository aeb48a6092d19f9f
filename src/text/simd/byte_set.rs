//! Finds the bytes of a vector that belong to a set, by tables where the processor can look them up.

use super::vector::{InstructionSet, Vector};

/// A set of ASCII bytes. Each is a constant, so the choices below are made by the compiler.
pub struct ByteSet {
    /// The first and the last byte of each run of members.
    runs: &'static [(u8, u8)],
    /// For the low four bits of a byte, a bit for each value of its high four with which it is a member.
    rows: [u8; 16],
    /// For the low four bits of a byte, the member that has them. `None` if two members share them.
    sole_members: Option<[u8; 16]>,
}

/// The bit of `rows` for the high four bits of a byte. For a byte that is not ASCII it is more than any row has.
const ROW_BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, !0, !0, !0, !0, !0, !0, !0, !0];

impl ByteSet {
    pub const fn new(runs: &'static [(u8, u8)]) -> Self {
        // Where there is no member, the table has a byte with other low bits, which therefore never matches.
        let (mut rows, mut members) = ([0; 16], [1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]);
        let (mut is_shared, mut run) = (false, 0);
        while run < runs.len() {
            let (mut byte, last) = runs[run];
            while byte <= last {
                let low = byte as usize % 16;
                is_shared |= rows[low] != 0;
                rows[low] |= 1 << (byte / 16);
                members[low] = byte;
                assert!(rows[low] != !0);
                byte += 1;
            }
            run += 1;
        }
        Self { runs, rows, sole_members: if is_shared { None } else { Some(members) } }
    }

    /// A mask of the members among `bytes`.
    #[inline(always)]
    pub fn mask<I: InstructionSet>(&self, cpu: I, bytes: I::Vector) -> I::Vector {
        if let Some(members) = self.sole_members
            && let Some(candidates) = bytes.look_up(members)
        {
            return candidates.equals(bytes);
        }
        if let Some(rows) = bytes.look_up(self.rows)
            && let Some(own_bits) = (bytes.words_right::<4>() & cpu.splat(15)).look_up(ROW_BITS)
        {
            return (rows & own_bits).equals(own_bits);
        }
        let mut mask = cpu.splat(0);
        for &(first, last) in self.runs {
            mask = mask | within(cpu, bytes, first, last);
        }
        mask
    }
}

#[inline(always)]
fn within<I: InstructionSet>(cpu: I, bytes: I::Vector, first: u8, last: u8) -> I::Vector {
    if first == last {
        return bytes.equals(cpu.splat(first));
    }
    bytes.minus(cpu.splat(first)).excess(cpu.splat(last - first)).equals(cpu.splat(0))
}
