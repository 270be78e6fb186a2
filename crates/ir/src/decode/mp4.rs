//! What symphonia leaves unread in an MP4: the encoder's delay, and the names of other codecs.

use super::{
    chunks::Endian::Big,
    header::{Header, Packets, Ticks},
    stream::Stream,
};
use crate::Cause;

const MOST_BOXES: usize = 10_000;
/// Hours of video have a smaller index.
const LARGEST_MOVIE_BYTES: u64 = 64 << 20;

pub(super) fn header(stream: &mut Stream) -> Result<Header, Cause> {
    let movie = movie_box(stream)?;
    let is_sound = |track: &&[u8]| {
        find(track, &[b"mdia", b"hdlr"]).is_some_and(|handler| handler.get(8..12) == Some(b"soun"))
    };
    let track = children(&movie, b"trak").find(is_sound).ok_or(Cause::NotAudio)?;
    let description = find(track, &[b"mdia", b"minf", b"stbl", b"stsd"]).unwrap_or_default();
    let other = match description.get(12..16).unwrap_or_default() {
        b"Opus" => Some("Opus"),
        b"ac-3" | b"ec-3" => Some("AC-3"),
        b"samr" | b"sawb" => Some("AMR"),
        b"drms" | b"enca" => Some("copy-protected audio"),
        _ => None,
    };
    if let Some(name) = other {
        return Err(Cause::Unsupported(format!("{name} in MP4")));
    }
    let edit = edit_list(&movie, track).filter(|(delay, _)| delay.count > 0);
    let (delay, length) = edit.or_else(|| itunes_tag(&movie)).unzip();
    let length = length.filter(|length| length.count > 0);
    Ok(Header::compressed("MP4", Packets { delay, length, sample_rate: None }))
}

fn movie_box(stream: &mut Stream) -> Result<Vec<u8>, Cause> {
    let mut position = 0;
    for _ in 0..MOST_BOXES {
        let start = stream.read_up_to(position, 16)?;
        let Some((header_bytes, size)) = extent(&start, stream.length.saturating_sub(position))
        else {
            break;
        };
        if &start[4..8] == b"moov" {
            let bytes = (size - header_bytes).min(LARGEST_MOVIE_BYTES);
            return stream.read_up_to(position + header_bytes, bytes);
        }
        position += size;
    }
    Err(Cause::damaged("it has no 'moov' box"))
}

/// The sizes of a box's header and of all of it, if it fits into `room`.
fn extent(start: &[u8], room: u64) -> Option<(u64, u64)> {
    let (header_bytes, size) = match Big.number(start.get(..8)?, 0, 4).ok()? {
        0 => (8, room),
        1 => (16, Big.number(start, 8, 8).ok()?),
        size => (8, size),
    };
    (header_bytes..=room).contains(&size).then_some((header_bytes, size))
}

/// The contents of each box with this id.
fn children<'a>(mut bytes: &'a [u8], id: &[u8; 4]) -> impl Iterator<Item = &'a [u8]> {
    let boxes = std::iter::from_fn(move || {
        let (header_bytes, size) = extent(bytes, bytes.len() as u64)?;
        let whole = bytes.split_off(..size as usize)?;
        Some((&whole[4..8], &whole[header_bytes as usize..]))
    });
    boxes.filter(move |(own, _)| own == id).map(|(_, contents)| contents)
}

fn find<'a>(bytes: &'a [u8], path: &[&[u8; 4]]) -> Option<&'a [u8]> {
    path.iter().try_fold(bytes, |bytes, id| children(bytes, id).next())
}

/// The start and the length of the first edit that is not a pause. The length is in coarse ticks
/// that writers round down, so it gets one more.
fn edit_list(movie: &[u8], track: &[u8]) -> Option<(Ticks, Ticks)> {
    // Version 1 of each of these boxes has times of 64 bits.
    let width = |contents: &[u8]| if contents.first() == Some(&1) { 8 } else { 4 };
    let ticks = |count, header: &[u8]| {
        let per_second = Big.number(header, 4 + 2 * width(header), 4).ok()?;
        Some(Ticks { count, per_second: Some(per_second) })
    };
    let list = find(track, &[b"edts", b"elst"])?;
    let bytes = width(list);
    let edit = list.get(8..)?.chunks_exact(2 * bytes + 4).find(|edit| edit[bytes] < 0x80)?;
    let [length, start] = [0, bytes].map(|offset| Big.number(edit, offset, bytes).ok());
    Some((
        ticks(start?, find(track, &[b"mdia", b"mdhd"])?)?,
        ticks(length?.saturating_add(1), find(movie, &[b"mvhd"])?)?,
    ))
}

/// Apple's encoders state the same as text: in hexadecimal a zero, the delay, the padding and the
/// length.
fn itunes_tag(movie: &[u8]) -> Option<(Ticks, Ticks)> {
    let items = find(find(movie, &[b"udta", b"meta"])?.get(4..)?, &[b"ilst"])?;
    let is_wanted = |item: &&[u8]| find(item, &[b"name"]).is_some_and(|n| n.ends_with(b"iTunSMPB"));
    let text = find(children(items, b"----").find(is_wanted)?, &[b"data"])?.get(8..)?;
    let frames = |index| {
        let word = str::from_utf8(text).ok()?.split_whitespace().nth(index)?;
        Some(Ticks { count: u64::from_str_radix(word, 16).ok()?, per_second: None })
    };
    frames(1).zip(frames(3))
}
