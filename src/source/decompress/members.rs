//! Decodes one member after another. Zero bytes after a member are padding, as tape tools leave it;
//! anything else must be a member.

use std::io::{self, BufRead, Read};

use crate::source::encoding::Stream;

struct MultiMemberDecoder<R, D, O> {
    member: Option<D>,
    open: O,
    close: fn(D) -> R,
}

pub fn members<'a, R: BufRead + 'a, D: Read + Send + 'a>(
    stored: R,
    open: impl Fn(R) -> io::Result<D> + Send + 'a,
    close: fn(D) -> R,
) -> io::Result<Stream<'a>> {
    Ok(Box::new(MultiMemberDecoder { member: Some(open(stored)?), open, close }))
}

impl<R: BufRead, D: Read, O: Fn(R) -> io::Result<D>> Read for MultiMemberDecoder<R, D, O> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member {
            let len = member.read(buffer)?;
            if len > 0 || buffer.is_empty() {
                return Ok(len);
            }
            if let Some(mut stored) = self.member.take().map(self.close)
                && skip_zeros(&mut stored)?
            {
                self.member = Some((self.open)(stored)?);
            }
        }
        Ok(0)
    }
}

/// Returns whether anything follows the zeros.
pub fn skip_zeros(stored: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = stored.fill_buf()?;
        let (len, zeros) = (bytes.len(), bytes.iter().take_while(|&&byte| byte == 0).count());
        stored.consume(zeros);
        if len == 0 || zeros < len {
            return Ok(len > 0);
        }
    }
}
