//! FLAC at the rates above 655,350 Hz, which the format allows and symphonia refuses.

use super::{
    chunks::Endian::Big,
    header::{Header, Packets},
    stream::Stream,
};
use crate::Cause;

/// The rate is the first 20 bits of the three bytes here.
const RATE_OFFSET: u64 = 18;
const HIGHEST_RATE_IN_A_FRAME: u32 = 655_350;

/// Frames cannot state such a rate and so refer to this field, where a lower one does no harm.
pub(super) fn header(stream: &mut Stream) -> Result<Header, Cause> {
    let field = Big.number(&stream.read_up_to(RATE_OFFSET, 3)?, 0, 3)? as u32;
    let sample_rate = Some(field >> 4).filter(|&rate| rate > HIGHEST_RATE_IN_A_FRAME);
    if sample_rate.is_some() {
        stream.replace_byte(RATE_OFFSET, 0x10);
    }
    Ok(Header::compressed("FLAC", Packets { sample_rate, ..Packets::default() }))
}
