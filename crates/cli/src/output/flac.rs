//! FLAC, frame by frame, so that memory does not grow with the file.

use std::io::{Seek, Write};

use anyhow::{Result, anyhow, ensure};
use flacenc::{
    bitsink::ByteSink,
    component::{BitRepr, Stream, StreamInfo},
    config,
    error::{Verified, Verify},
    source::{Context, Fill, FrameBuf},
};

use super::{Bits, PendingFile};

const BLOCK_FRAMES: usize = 4096;

pub(super) struct Flac {
    file: PendingFile,
    config: Verified<config::Encoder>,
    /// Stores the samples as they are.
    verbatim: Verified<config::Encoder>,
    info: StreamInfo,
    /// The samples of a block, and the running checksum.
    block: (FrameBuf, Context),
    blocks_written: usize,
    /// Interleaved samples that do not fill a block yet.
    waiting: Vec<i32>,
}

impl Flac {
    pub fn new(file: PendingFile, sample_rate: u32, channels: usize, bits: Bits) -> Result<Self> {
        ensure!(bits != Bits::Float, "FLAC holds no floats; use --bits 24, or write a WAV");
        ensure!(
            sample_rate <= 96_000 && channels <= 8,
            "FLAC is written at up to 96 kHz and 8 channels; write a WAV"
        );
        let mut verbatim = config::Encoder::default();
        (verbatim.subframe_coding.use_fixed, verbatim.subframe_coding.use_lpc) = (false, false);
        let mut flac = Self {
            file,
            verbatim: verbatim.into_verified().map_err(|(_, error)| error)?,
            config: config::Encoder::default().into_verified().map_err(|(_, error)| error)?,
            info: StreamInfo::new(sample_rate as usize, channels, bits as usize)?,
            block: (
                FrameBuf::with_size(channels, BLOCK_FRAMES)?,
                Context::new(bits as usize, channels),
            ),
            blocks_written: 0,
            waiting: Vec::new(),
        };
        flac.emit(&Stream::with_stream_info(flac.info.clone()))?;
        Ok(flac)
    }

    pub fn write(&mut self, words: &[i32]) -> Result<()> {
        let waiting = [&self.waiting, words].concat();
        let mut blocks = waiting.chunks_exact(BLOCK_FRAMES * self.info.channels());
        blocks.try_for_each(|block| self.encode(block))?;
        self.waiting = blocks.remainder().to_vec();
        Ok(())
    }

    pub fn finish(mut self) -> Result<PendingFile> {
        let last = std::mem::take(&mut self.waiting);
        if !last.is_empty() {
            self.encode(&last)?;
        }
        // The format leaves a short last block out of these.
        self.info.set_block_sizes(BLOCK_FRAMES, BLOCK_FRAMES)?;
        self.info.set_md5_digest(&self.block.1.md5_digest());
        self.file.rewind()?;
        self.emit(&Stream::with_stream_info(self.info.clone()))?;
        Ok(self.file)
    }

    fn encode(&mut self, block: &[i32]) -> Result<()> {
        self.block.fill_interleaved(block).map_err(|error| anyhow!("{error}"))?;
        let number = self.blocks_written;
        let encode = |config| {
            flacenc::encode_fixed_size_frame(config, &self.block.0, number, &self.info)
                .map_err(|error| anyhow!("{error}"))
        };
        let mut frame = encode(&self.config)?;
        // The encoder's Rice codes are too short for loud 24-bit noise, and its estimate misses that.
        if frame.count_bits() > block.len() * self.info.bits_per_sample() {
            frame = encode(&self.verbatim)?;
        }
        self.info.update_frame_info(&frame);
        self.blocks_written += 1;
        self.emit(&frame)
    }

    fn emit(&mut self, part: &impl BitRepr) -> Result<()> {
        let mut sink = ByteSink::new();
        part.write(&mut sink).map_err(|error| anyhow!("{error}"))?;
        Ok(self.file.write_all(sink.as_slice())?)
    }
}
