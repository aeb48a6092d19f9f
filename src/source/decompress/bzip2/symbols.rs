//! From a block's bits to the last column of its sorted rotations: prefix codes, runs and move-to-front.

use std::hint::select_unpredictable;

use super::bits::BitReader;
use super::format::{Bzip2Error, LONGEST_COLUMN};
use super::huffman::HuffmanTable;
use super::rotations::{BwtColumn, ByteRun};

/// So many symbols share a code.
const GROUP: usize = 50;

/// How a block's symbols are written.
pub struct BlockCoding {
    /// The bytes that occur, in rising order.
    bytes: Vec<u8>,
    codes: Vec<HuffmanTable>,
    /// The code of each group.
    selectors: Vec<u8>,
}

impl BlockCoding {
    pub fn read(bits: &mut BitReader) -> Result<Self, Bzip2Error> {
        let bytes = used_bytes(bits);
        let code_count = bits.take(3) as usize;
        if bytes.is_empty() || !(2..=6).contains(&code_count) {
            return Err(Bzip2Error::Invalid("a block has an impossible header"));
        }
        let selectors = selectors(bits, code_count)?;
        let mut codes = Vec::with_capacity(code_count);
        for _ in 0..code_count {
            codes.push(HuffmanTable::read(bits, bytes.len() + 2)?);
        }
        Ok(Self { bytes, codes, selectors })
    }

    /// Reads the symbols up to the end of the block.
    pub fn decode(&self, bits: &mut BitReader, column: &mut BwtColumn) -> Result<(), Bzip2Error> {
        let end_of_block = self.bytes.len() as u16 + 1;
        let mut recent = MoveToFront::new(&self.bytes);
        let mut group = SymbolGroup { runs: [ByteRun::default(); _], len: 0, weight: 1 };
        for &selector in &self.selectors {
            let after = group.read(bits, &self.codes[usize::from(selector)], end_of_block)?;
            let runs = &mut group.runs[..group.len];
            recent.resolve(runs);
            column.extend(runs)?;
            if after == GroupEnd::EndOfBlock {
                return Ok(());
            }
        }
        Err(Bzip2Error::Invalid("a block has no end"))
    }
}

/// A map of 16 ranges, and one of 16 bytes for each range in use.
fn used_bytes(bits: &mut BitReader) -> Vec<u8> {
    let members = |map: u32| (0..16).filter(move |i| map & (0x8000 >> i) != 0);
    let mut bytes = Vec::new();
    for range in members(bits.take(16)) {
        bytes.extend(members(bits.take(16)).map(|i: u8| 16 * range + i));
    }
    bytes
}

/// Each is a place in a move-to-front list, in unary.
fn selectors(bits: &mut BitReader, code_count: usize) -> Result<Vec<u8>, Bzip2Error> {
    let count = bits.take(15) as usize;
    let mut selectors = Vec::with_capacity(count);
    let mut recent = [0, 1, 2, 3, 4, 5];
    for _ in 0..count {
        bits.refill();
        let place = (bits.peek(8) as u8).leading_ones() as usize;
        bits.skip(place as u32 + 1);
        if place >= code_count {
            return Err(Bzip2Error::Invalid("a block selects a code that it lacks"));
        }
        for i in (0..place).rev() {
            recent.swap(i, i + 1);
        }
        selectors.push(recent[0]);
    }
    Ok(selectors)
}

/// The runs of a group of symbols. Each holds a place in the move-to-front list instead of its byte.
struct SymbolGroup {
    /// The first goes on with the last run of the group before, and may be empty.
    runs: [ByteRun; GROUP + 1],
    len: usize,
    /// What the next digit of a run's length counts for.
    weight: u32,
}

#[derive(PartialEq)]
enum GroupEnd {
    NextGroup,
    EndOfBlock,
}

impl SymbolGroup {
    /// Symbols 0 and 1 are the digits 1 and 2 of a binary number that lengthens the run, lowest first. Any
    /// other starts a run. Which kind comes next cannot be predicted, so both take the same steps.
    #[inline(never)]
    fn read(
        &mut self,
        shared_bits: &mut BitReader,
        code: &HuffmanTable,
        end_of_block: u16,
    ) -> Result<GroupEnd, Bzip2Error> {
        // Copies stay in registers.
        let (mut bits, mut weight) = (*shared_bits, self.weight);
        let (mut last, mut run) = (0, ByteRun::default());
        let mut after = Ok(GroupEnd::NextGroup);
        self.runs[0] = run;
        for i in 0..GROUP {
            if i % 2 == 0 {
                bits.refill();
            }
            let symbol = match code.decode(&mut bits) {
                Ok(symbol) if symbol != end_of_block => u32::from(symbol),
                end => {
                    after = end.map(|_| GroupEnd::EndOfBlock);
                    break;
                }
            };
            let is_digit = symbol < 2;
            run.byte = select_unpredictable(is_digit, run.byte, symbol.wrapping_sub(1) as u8);
            run.len = select_unpredictable(is_digit, run.len + (symbol + 1) * weight, 1);
            // A run that reaches the limit is refused anyway.
            weight = select_unpredictable(is_digit, (2 * weight).min(LONGEST_COLUMN as u32), 1);
            last += usize::from(!is_digit);
            self.runs[last] = run;
        }
        *shared_bits = bits;
        self.weight = weight;
        self.len = last + 1;
        after
    }
}

/// The move-to-front list.
struct MoveToFront {
    /// The first 16 places, from the lowest byte. Most moves stay among them.
    near: u128,
    far: [u8; 240],
}

/// For each near place, the bytes up to it.
const UP_TO: [u128; 16] = {
    let mut masks = [0; 16];
    let mut place = 0;
    while place < 16 {
        masks[place] = u128::MAX >> (120 - 8 * place);
        place += 1;
    }
    masks
};

impl MoveToFront {
    fn new(bytes: &[u8]) -> Self {
        let at = |place: usize| bytes.get(place).copied().unwrap_or(0);
        Self { near: u128::from_le_bytes(std::array::from_fn(at)), far: std::array::from_fn(|i| at(16 + i)) }
    }

    /// Replaces each run's place by the byte that stands there, and brings that to the front.
    #[inline(never)]
    fn resolve(&mut self, runs: &mut [ByteRun]) {
        let mut near = self.near;
        for run in runs {
            let place = usize::from(run.byte);
            if place < 16 {
                run.byte = (near >> (8 * place)) as u8;
                near = (near & !UP_TO[place]) | (near << 8 & UP_TO[place]);
            } else {
                run.byte = self.far[place - 16];
                self.far.copy_within(..place - 16, 1);
                self.far[0] = (near >> 120) as u8;
                near <<= 8;
            }
            near |= u128::from(run.byte);
        }
        self.near = near;
    }
}
