//! Reads bits, the highest of each byte first.

/// Zeros follow the bytes, so that a read cannot fail. [`Self::is_past_end`] tells afterwards.
#[derive(Clone, Copy)]
pub struct BitReader<'a> {
    bytes: &'a [u8],
    /// The first byte that `held` does not count.
    next: usize,
    /// The upcoming bits, from the top.
    word: u64,
    held: u32,
}

impl<'a> BitReader<'a> {
    /// Starts so many bits into `bytes`.
    pub fn new(bytes: &'a [u8], position: usize) -> Self {
        let mut bits = Self { bytes, next: position / 8, word: 0, held: 0 };
        bits.refill();
        bits.skip(position as u32 % 8);
        bits
    }

    pub fn position(&self) -> usize {
        8 * self.next - self.held as usize
    }

    pub fn is_past_end(&self) -> bool {
        self.position() > 8 * self.bytes.len()
    }

    /// Makes 56 bits or more ready for [`Self::peek`] and [`Self::skip`].
    #[inline(always)]
    pub fn refill(&mut self) {
        let more = match self.bytes.get(self.next..self.next + 8).and_then(<[u8]>::first_chunk) {
            Some(eight) => *eight,
            None => last_bytes(self.bytes, self.next),
        };
        self.word |= u64::from_be_bytes(more) >> self.held;
        self.next += (63 - self.held as usize) / 8;
        self.held |= 56;
    }

    /// The next 1 to 32 bits.
    #[inline(always)]
    pub fn peek(&self, count: u32) -> u32 {
        (self.word >> (64 - count)) as u32
    }

    #[inline(always)]
    pub fn skip(&mut self, count: u32) {
        self.word <<= count;
        self.held -= count;
    }

    /// Reads 1 to 32 bits.
    #[inline]
    pub fn take(&mut self, count: u32) -> u32 {
        self.refill();
        let value = self.peek(count);
        self.skip(count);
        value
    }

    pub fn take_flag(&mut self) -> bool {
        self.take(1) == 1
    }

    pub fn take_magic(&mut self) -> u64 {
        let high = self.take(24);
        u64::from(high) << 24 | u64::from(self.take(24))
    }
}

#[cold]
fn last_bytes(bytes: &[u8], from: usize) -> [u8; 8] {
    std::array::from_fn(|i| bytes.get(from + i).copied().unwrap_or(0))
}
