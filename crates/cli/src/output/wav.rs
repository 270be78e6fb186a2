//! WAV that becomes RF64 when it passes 4 GiB, which `hound` cannot do.

use std::io::{Seek, Write};

use anyhow::Result;

use super::{Bits, PendingFile};

/// The extensible format's GUID, after its format tag.
const GUID_END: [u8; 14] = [0, 0, 0, 0, 0x10, 0, 0x80, 0, 0, 0xAA, 0, 0x38, 0x9B, 0x71];

pub(super) struct Wav {
    file: PendingFile,
    header: Header,
    bytes: Vec<u8>,
}

struct Header {
    sample_rate: u32,
    channels: u16,
    bits: Bits,
    data_bytes: u64,
}

impl Wav {
    pub fn new(
        mut file: PendingFile,
        sample_rate: u32,
        channels: usize,
        bits: Bits,
    ) -> Result<Self> {
        let header = Header { sample_rate, channels: channels.try_into()?, bits, data_bytes: 0 };
        file.write_all(&header.bytes())?;
        Ok(Self { file, header, bytes: Vec::new() })
    }

    pub fn write(&mut self, words: &[i32]) -> Result<()> {
        match self.header.bits {
            Bits::Sixteen => pack::<2>(words, &mut self.bytes),
            Bits::TwentyFour => pack::<3>(words, &mut self.bytes),
            Bits::Float => pack::<4>(words, &mut self.bytes),
        }
        self.header.data_bytes += self.bytes.len() as u64;
        Ok(self.file.write_all(&self.bytes)?)
    }

    pub fn finish(mut self) -> Result<PendingFile> {
        self.file.write_all(&[0][..self.header.data_bytes as usize % 2])?;
        self.file.rewind()?;
        self.file.write_all(&self.header.bytes())?;
        Ok(self.file)
    }
}

fn pack<const BYTES: usize>(words: &[i32], bytes: &mut Vec<u8>) {
    bytes.resize(words.len() * BYTES, 0);
    for (bytes, word) in bytes.as_chunks_mut::<BYTES>().0.iter_mut().zip(words) {
        bytes.copy_from_slice(&word.to_le_bytes()[..BYTES]);
    }
}

impl Header {
    /// Always of the same length: in a short file, a `JUNK` chunk holds the place of `ds64`.
    fn bytes(&self) -> Vec<u8> {
        let chunk =
            |id: &[u8], body: &[u8]| [id, &(body.len() as u32).to_le_bytes(), body].concat();
        let frames = self.data_bytes / u64::from(self.frame_bytes());
        let mut format = chunk(b"fmt ", &self.format());
        if self.bits == Bits::Float {
            format.extend(chunk(b"fact", &u32::try_from(frames).unwrap_or(u32::MAX).to_le_bytes()));
        }
        let riff_bytes = 4 + 36 + format.len() as u64 + 8 + self.data_bytes.next_multiple_of(2);
        let (id, sizes, riff_field, data_field) = match u32::try_from(riff_bytes) {
            Ok(size) => (b"RIFF", chunk(b"JUNK", &[0; 28]), size, self.data_bytes as u32),
            Err(_) => {
                let sizes = [riff_bytes, self.data_bytes, frames, 0].map(u64::to_le_bytes);
                (b"RF64", chunk(b"ds64", &sizes.as_flattened()[..28]), u32::MAX, u32::MAX)
            }
        };
        let [riff_field, data_field] = [riff_field, data_field].map(u32::to_le_bytes);
        [&id[..], &riff_field, b"WAVE", &sizes, &format, b"data", &data_field].concat()
    }

    fn frame_bytes(&self) -> u16 {
        self.channels * (self.bits as u16 / 8)
    }

    fn format(&self) -> Vec<u8> {
        let (tag, bits) = (if self.bits == Bits::Float { 3 } else { 1 }, self.bits as u16);
        let is_extensible = self.channels > 2;
        let byte_rate = self.sample_rate.saturating_mul(self.frame_bytes().into());
        let shorts = |values: &[u16]| values.iter().flat_map(|value| value.to_le_bytes()).collect();
        let mut parts: Vec<Vec<u8>> = vec![
            shorts(&[if is_extensible { 0xFFFE } else { tag }, self.channels]),
            [self.sample_rate, byte_rate].map(u32::to_le_bytes).concat(),
            shorts(&[self.frame_bytes(), bits]),
        ];
        if is_extensible {
            parts.extend([shorts(&[22, bits, 0, 0, tag]), GUID_END.into()]);
        } else if self.bits == Bits::Float {
            // Every format but integers states the size of its extension, even of none.
            parts.push(shorts(&[0]));
        }
        parts.concat()
    }
}

#[test]
fn past_four_gibibytes_the_header_is_rf64() {
    let data_bytes = 5 << 30;
    let header = Header { sample_rate: 48_000, channels: 2, bits: Bits::Float, data_bytes };
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().write_all(&header.bytes()).unwrap();
    file.as_file().set_len(header.bytes().len() as u64 + data_bytes + 800).unwrap();
    let reader = apse_ir::Reader::open(file.path()).unwrap();
    assert_eq!((reader.format().container, reader.format().frames), ("RF64", Some(data_bytes / 8)));
}
