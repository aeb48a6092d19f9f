//! bzip2's CRC is gzip's with the bits of each byte in the other order, so gzip's fast code can compute it.

#[derive(Clone, Default)]
pub struct Checksum(crc32fast::Hasher);

impl Checksum {
    #[inline(never)]
    pub fn update(&mut self, text: &[u8]) {
        let mut mirrored = [0; 4096];
        for part in text.chunks(mirrored.len()) {
            for (slot, byte) in mirrored.iter_mut().zip(part) {
                *slot = byte.reverse_bits();
            }
            self.0.update(&mirrored[..part.len()]);
        }
    }

    pub fn value(&self) -> u32 {
        self.0.clone().finalize().reverse_bits()
    }
}
