//! Undoes bzip2's first step: four equal bytes are followed by the number of further ones.

use wide::u8x16;

/// The room that one step may need: a vector of bytes that ends in the longest run, rounded up.
pub const STEP_ROOM: usize = 16 + 4 + 256;

/// How far an expansion has come. It never stops within a run.
#[derive(Clone, Copy, Default)]
pub struct RleProgress {
    pub read: usize,
    pub written: usize,
}

/// Expands until `packed` ends or `text` has less than [`STEP_ROOM`] left. Fails if the last count is missing.
#[inline(never)]
pub fn expand(packed: &[u8], text: &mut [u8]) -> Option<RleProgress> {
    let mut done = RleProgress::default();
    while done.read < packed.len()
        && let Some(room) = text[done.written..].first_chunk_mut()
    {
        let rest = &packed[done.read..];
        let step = match rest.first_chunk() {
            Some(window) => wide_step(window, room),
            None => narrow_step(rest, room)?,
        };
        done.read += step.read;
        done.written += step.written;
    }
    Some(done)
}

/// Copies 16 bytes, or up to the first run that starts among them and that run.
#[inline(always)]
fn wide_step(window: &[u8; 20], room: &mut [u8; STEP_ROOM]) -> RleProgress {
    let from = |start: usize| bytemuck::pod_read_unaligned::<u8x16>(&window[start..start + 16]);
    room[..16].copy_from_slice(&window[..16]);
    let starts = (from(0).simd_eq(from(1)) & from(0).simd_eq(from(2)) & from(0).simd_eq(from(3))).to_bitmask();
    if starts == 0 {
        return RleProgress { read: 16, written: 16 };
    }
    let start = starts.trailing_zeros() as usize % 16;
    let (byte, len) = (window[start], 4 + usize::from(window[start + 4]));
    room[start..start + 32].fill(byte);
    if len > 32 {
        room[start..start + len].fill(byte);
    }
    RleProgress { read: start + 5, written: start + len }
}

/// Copies one byte or one run.
fn narrow_step(rest: &[u8], room: &mut [u8; STEP_ROOM]) -> Option<RleProgress> {
    let byte = rest[0];
    let step = if rest.starts_with(&[byte; 4]) {
        RleProgress { read: 5, written: 4 + usize::from(*rest.get(4)?) }
    } else {
        RleProgress { read: 1, written: 1 }
    };
    room[..step.written].fill(byte);
    Some(step)
}
