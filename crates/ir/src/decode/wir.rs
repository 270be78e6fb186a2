//! Waves' `.wir`: a 40-byte header, then floats to the end.

use super::{
    Header, Marking,
    chunks::{Endian::Little, Stream},
    pcm::{Encoding, Layout},
};
use crate::Cause;

const HEADER_BYTES: u64 = 40;
const LONGEST_TEXT: u64 = 1 << 16;

pub(super) fn header(stream: &mut Stream) -> Result<Header, Cause> {
    let header = stream.read_up_to(0, HEADER_BYTES)?;
    if header.get(36..40) != Some(b"data") {
        return Err(Cause::damaged("it has no 'data' chunk"));
    }
    let layout = Layout {
        encoding: Encoding::Float,
        endian: Little,
        sample_bytes: 4,
        bits: 32,
        channels: Little.number(&header, 22, 2)? as usize,
        sample_rate: Little.number(&header, 24, 4)? as u32,
        start: HEADER_BYTES,
        declared_bytes: Some(end_of_samples(stream)? - HEADER_BYTES),
    };
    Ok(Header { container: "WIR", pcm: Some(layout), marking: Marking::None })
}

/// Some files end in text. A sample can look like text too, but read as a float, text that ends in
/// a letter is 8 or more: so the samples end at the first such word of the closing run of text.
fn end_of_samples(stream: &mut Stream) -> Result<u64, Cause> {
    let start = stream.length.saturating_sub(LONGEST_TEXT).max(HEADER_BYTES) / 4 * 4;
    let ending = stream.read_up_to(start, LONGEST_TEXT + 4)?;
    let ending = &ending[..ending.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)];
    let is_text = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    let words = ending.as_chunks::<4>().0.iter().enumerate().rev();
    let text = words.take_while(|(_, word)| word.iter().all(is_text));
    let first = text.filter(|(_, word)| word[3] >= b'A').last();
    Ok(first.map_or(stream.length, |(index, _)| start + 4 * index as u64))
}
