//! One of a block's prefix codes.

use super::bits::BitReader;
use super::format::Bzip2Error;

/// The two digits of run lengths, 255 places in the move-to-front list, and the end of the block.
const MOST_SYMBOLS: usize = 258;
const LONGEST: u32 = 20;
/// Codes up to this length take one look at a table.
const SHORT: u32 = 10;

#[derive(Clone, Copy, Default)]
struct HuffmanEntry {
    symbol: u16,
    /// 0 if the code is not short.
    length: u16,
}

/// Codes are given out in order of length, and then of symbol. As in libbz2, they need not add up:
/// bits that are no code are a fault only when they are met.
pub struct HuffmanTable {
    short: [HuffmanEntry; 1 << SHORT],
    /// The symbols in the order of their codes.
    sorted: [u16; MOST_SYMBOLS],
    /// For each length: where its symbols start in `sorted`.
    first_symbol: [u32; LONGEST as usize + 2],
    /// For each length: its first code, with zeros up to the longest length.
    first_code: [u32; LONGEST as usize + 2],
}

impl HuffmanTable {
    pub fn read(bits: &mut BitReader, symbols: usize) -> Result<Self, Bzip2Error> {
        let mut lengths = [0; MOST_SYMBOLS];
        let mut length = bits.take(5);
        for slot in &mut lengths[..symbols] {
            length = next_length(bits, length)?;
            *slot = length as usize;
        }
        Ok(Self::of_lengths(&lengths[..symbols]))
    }

    fn of_lengths(lengths: &[usize]) -> Self {
        let mut counts = [0; LONGEST as usize + 1];
        for &length in lengths {
            counts[length] += 1;
        }
        let mut code =
            Self { short: [HuffmanEntry::default(); _], sorted: [0; _], first_symbol: [0; _], first_code: [0; _] };
        for (length, count) in counts.into_iter().enumerate() {
            code.first_symbol[length + 1] = code.first_symbol[length] + count;
            code.first_code[length + 1] = code.first_code[length] + (count << (LONGEST as usize - length));
        }
        let mut placed = [0; LONGEST as usize + 1];
        for (symbol, &length) in lengths.iter().enumerate() {
            code.place(HuffmanEntry { symbol: symbol as u16, length: length as u16 }, placed[length]);
            placed[length] += 1;
        }
        code
    }

    /// `rank` counts the earlier symbols of the same length.
    fn place(&mut self, entry: HuffmanEntry, rank: usize) {
        let length = usize::from(entry.length);
        self.sorted[self.first_symbol[length] as usize + rank] = entry.symbol;
        if length <= SHORT as usize {
            let width = 1 << (SHORT as usize - length);
            let start = (self.first_code[length] >> (LONGEST - SHORT)) as usize + rank * width;
            if let Some(slots) = self.short.get_mut(start..start + width) {
                slots.fill(entry);
            }
        }
    }

    /// Takes up to 20 bits, which must be ready.
    #[inline(always)]
    pub fn decode(&self, bits: &mut BitReader) -> Result<u16, Bzip2Error> {
        let mut entry = self.short[bits.peek(SHORT) as usize];
        if entry.length == 0 {
            entry = self.find_long(bits.peek(LONGEST)).ok_or(Bzip2Error::Invalid("a block has an unknown code"))?;
        }
        bits.skip(entry.length.into());
        Ok(entry.symbol)
    }

    #[cold]
    fn find_long(&self, upcoming: u32) -> Option<HuffmanEntry> {
        let length = (SHORT as usize + 1..=LONGEST as usize).find(|length| upcoming < self.first_code[length + 1])?;
        let rank = (upcoming - self.first_code[length]) >> (LONGEST as usize - length);
        Some(HuffmanEntry { symbol: self.sorted[(self.first_symbol[length] + rank) as usize], length: length as u16 })
    }
}

/// Each length is stored as steps up or down from the one before.
fn next_length(bits: &mut BitReader, mut length: u32) -> Result<u32, Bzip2Error> {
    while (1..=LONGEST).contains(&length) {
        if !bits.take_flag() {
            return Ok(length);
        }
        length = if bits.take_flag() { length - 1 } else { length + 1 };
    }
    Err(Bzip2Error::Invalid("a code has an impossible length"))
}
