//! Core Audio Format.

use super::{
    Header,
    chunks::{
        Endian::{Big, Little},
        Framing, Stream, require,
    },
    pcm::{Encoding, Layout},
    sdir,
};
use crate::Cause;

const FRAMING: Framing =
    Framing { endian: Big, id_bytes: 4, size_bytes: 8, size_includes_header: false, alignment: 1 };
const IS_FLOAT: u64 = 1;
const IS_LITTLE_ENDIAN: u64 = 2;
/// The audio chunk begins with a count of edits.
const EDIT_COUNT_BYTES: u64 = 4;

pub(super) fn header(stream: &mut Stream) -> Result<Header, Cause> {
    let chunks = stream.chunks(8, FRAMING)?;
    let marking = sdir::marking(stream, &chunks)?;
    let description = stream.contents(require(&chunks, b"desc")?)?;
    let field = |offset, width| Big.number(&description, offset, width);
    let (flags, frame_bytes, channels) = (field(12, 4)?, field(16, 4)?, field(24, 4)?);
    let encoding = match &description[8..12] {
        b"lpcm" if flags & IS_FLOAT != 0 => Encoding::Float,
        b"lpcm" => Encoding::Signed,
        b"alaw" => Encoding::ALaw,
        b"ulaw" => Encoding::MuLaw,
        other => return Err(Cause::Unsupported(format!("CAF '{}'", other.escape_ascii()))),
    };
    let data = require(&chunks, b"data")?;
    let layout = Layout {
        encoding,
        endian: if flags & IS_LITTLE_ENDIAN != 0 { Little } else { Big },
        sample_bytes: frame_bytes.checked_div(channels).unwrap_or(0) as usize,
        bits: field(28, 4)? as usize,
        channels: channels as usize,
        sample_rate: f64::from_bits(field(0, 8)?).round() as u32,
        start: data.start + EDIT_COUNT_BYTES,
        declared_bytes: data.size.checked_sub(EDIT_COUNT_BYTES).filter(|_| data.size != u64::MAX),
    };
    Ok(Header { container: "CAF", pcm: Some(layout), marking })
}
