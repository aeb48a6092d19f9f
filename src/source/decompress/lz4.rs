//! lz4 files: any number of frames, with skippable ones among them.
//!
//! The decoder may read past the end of its frame, and takes a frame that is cut short for a whole
//! one. So the frame's structure is followed here, and the decoder gets that frame and nothing else.

use std::io::{self, BufRead, Read};

use super::{cut_short, is_skippable};

pub type Decoder<R> = lz4::Decoder<FrameReader<R>>;

/// An empty frame, which the decoder gets in place of a skippable one.
const EMPTY_FRAME: &[u8] = b"\x04\x22\x4D\x18\x60\x40\x82\0\0\0\0";

// The bits of a frame's flags.
const DICTIONARY_ID: u8 = 1;
const CONTENT_CHECKSUM: u8 = 4;
const CONTENT_SIZE: u8 = 8;
const BLOCK_CHECKSUM: u8 = 16;

/// The top bit of a block's size says that it is stored as it is.
const BLOCK_SIZE: u32 = u32::MAX >> 1;

pub fn open<R: BufRead>(stored: R) -> io::Result<Decoder<R>> {
    lz4::Decoder::new(FrameReader { stored, looked_at: io::Cursor::default(), unseen: 0, next: FramePart::Header })
}

pub fn close<R: BufRead>(decoder: Decoder<R>) -> R {
    decoder.finish().0.stored
}

enum FramePart {
    Header,
    Block { flags: u8 },
    End,
}

/// Passes on the bytes of one frame.
pub struct FrameReader<R> {
    stored: R,
    /// The start of the current part, which has told its length.
    looked_at: io::Cursor<Vec<u8>>,
    /// How much of the part follows that.
    unseen: u64,
    next: FramePart,
}

impl<R: BufRead> FrameReader<R> {
    fn take<const N: usize>(&mut self) -> io::Result<[u8; N]> {
        let mut bytes = [0; N];
        self.stored.read_exact(&mut bytes)?;
        Ok(bytes)
    }

    fn start_part(&mut self, start: &[u8], unseen: u64, next: FramePart) {
        self.looked_at = io::Cursor::new(start.to_vec());
        self.unseen = unseen;
        self.next = next;
    }

    fn header(&mut self) -> io::Result<()> {
        let magic = self.take::<4>()?;
        if is_skippable(&magic) {
            return self.skip();
        }
        let [flags] = self.take()?;
        // A byte for the size of blocks, the optional fields, and a byte of checksum.
        let rest = 1 + length_if(flags, CONTENT_SIZE, 8) + length_if(flags, DICTIONARY_ID, 4) + 1;
        self.start_part(&[&magic[..], &[flags]].concat(), rest, FramePart::Block { flags });
        Ok(())
    }

    fn skip(&mut self) -> io::Result<()> {
        let size = u64::from(u32::from_le_bytes(self.take()?));
        if io::copy(&mut self.stored.by_ref().take(size), &mut io::sink())? < size {
            return Err(cut_short());
        }
        self.start_part(EMPTY_FRAME, 0, FramePart::End);
        Ok(())
    }

    fn block(&mut self, flags: u8) -> io::Result<()> {
        let start = self.take::<4>()?;
        match u32::from_le_bytes(start) {
            0 => self.start_part(&start, length_if(flags, CONTENT_CHECKSUM, 4), FramePart::End),
            size => {
                let rest = u64::from(size & BLOCK_SIZE) + length_if(flags, BLOCK_CHECKSUM, 4);
                self.start_part(&start, rest, FramePart::Block { flags });
            }
        }
        Ok(())
    }
}

impl<R: BufRead> Read for FrameReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let len = self.looked_at.read(buffer)?;
            if len > 0 || buffer.is_empty() {
                return Ok(len);
            }
            if self.unseen > 0 {
                let len = self.stored.by_ref().take(self.unseen).read(buffer)?;
                self.unseen -= len as u64;
                return if len > 0 { Ok(len) } else { Err(cut_short()) };
            }
            match self.next {
                FramePart::Header => self.header()?,
                FramePart::Block { flags } => self.block(flags)?,
                FramePart::End => return Ok(0),
            }
        }
    }
}

fn length_if(flags: u8, flag: u8, length: u64) -> u64 {
    if flags & flag != 0 { length } else { 0 }
}
