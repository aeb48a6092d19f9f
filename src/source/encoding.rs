//! Byte-order marks and UTF-16.

use std::io::{self, BufReader, Read};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

pub const UTF8_MARK: &[u8] = b"\xEF\xBB\xBF";

pub type Stream<'a> = Box<dyn Read + Send + 'a>;

/// Recognizes UTF-16 by its mark or, without one, by the zero bytes of two ASCII characters.
pub fn utf16(head: &[u8]) -> Option<&'static Encoding> {
    match head {
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, 1..=0x7F, 0, ..] => Some(UTF_16LE),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, 0, 1..=0x7F, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// The text of `stream` without a mark, transcoded if it is UTF-16.
pub fn to_utf8(stream: io::Result<Stream<'_>>) -> io::Result<Stream<'_>> {
    let (mut stream, mut head) = (stream?, Vec::new());
    stream.by_ref().take(4).read_to_end(&mut head)?;
    let encoding = utf16(&head);
    let head = head.strip_prefix(UTF8_MARK).unwrap_or(&head).to_vec();
    let whole = io::Cursor::new(head).chain(stream);
    Ok(match encoding {
        None => Box::new(whole),
        // Asked for only a few bytes, the transcoder loses the end of the text.
        Some(_) => {
            Box::new(BufReader::new(DecodeReaderBytesBuilder::new().encoding(encoding).strip_bom(true).build(whole)))
        }
    })
}
