//! Compressed audio, by way of symphonia.

use std::io::Seek;

use symphonia::core::{
    codecs::audio::{AudioDecoder, AudioDecoderOptions},
    errors::Error as SymphoniaError,
    formats::{FormatOptions, FormatReader, TrackType, probe::Hint},
    io::{MediaSourceStream, MediaSourceStreamOptions},
    meta::MetadataOptions,
};

use super::{Format, chunks::Stream};
use crate::Cause;

pub(super) struct Compressed {
    reader: Box<dyn FormatReader>,
    decoder: Box<dyn AudioDecoder>,
    track: u32,
    /// The latest packet's samples, of which `taken` frames have been handed out.
    packet: Vec<Vec<f32>>,
    taken: usize,
    decoded_frames: u64,
    declared_frames: Option<u64>,
    failed: bool,
}

impl Compressed {
    pub fn open(mut stream: Stream, container: &'static str) -> Result<(Self, Format), Cause> {
        stream.source.rewind()?;
        let source = MediaSourceStream::new(stream.source, MediaSourceStreamOptions::default());
        let reader = symphonia::default::get_probe()
            .probe(&Hint::new(), source, FormatOptions::default(), MetadataOptions::default())
            .map_err(cause)?;
        let unknown = || Cause::Unsupported(format!("an unknown codec in {container}"));
        let track = reader.default_track(TrackType::Audio).ok_or_else(unknown)?;
        let codec = track.codec_params.as_ref().and_then(|c| c.audio()).ok_or_else(unknown)?;
        let decoder = symphonia::default::get_codecs()
            .make_audio_decoder(codec, &AudioDecoderOptions::default())
            .map_err(cause)?;
        let codec = decoder.codec_params();
        let name = decoder.codec_info().short_name;
        let channels = codec.channels.as_ref().map(|channels| channels.count());
        let format = Format {
            container,
            encoding: codec
                .bits_per_sample
                .map_or(name.into(), |bits| format!("{bits}-bit {name}")),
            sample_rate: codec.sample_rate.unwrap_or(0),
            channels: channels.filter(|&count| count > 0).ok_or_else(unknown)?,
            frames: track.num_frames,
        };
        let compressed = Self {
            track: track.id,
            reader,
            decoder,
            packet: Vec::new(),
            taken: 0,
            decoded_frames: 0,
            declared_frames: format.frames,
            failed: false,
        };
        Ok((compressed, format))
    }

    pub fn is_cut_short(&self) -> bool {
        self.failed || self.declared_frames.is_some_and(|declared| self.decoded_frames < declared)
    }

    pub fn read(&mut self, frames: usize, channels: &mut [Vec<f32>]) -> Result<(), Cause> {
        while channels[0].len() < frames {
            let waiting = self.packet.first().map_or(0, Vec::len) - self.taken;
            if waiting == 0 {
                if self.decode_packet()? {
                    continue;
                }
                break;
            }
            if self.packet.len() != channels.len() {
                return Err(Cause::damaged("its number of channels changes"));
            }
            let count = waiting.min(frames - channels[0].len());
            for (channel, packet) in channels.iter_mut().zip(&self.packet) {
                channel.try_reserve(count).map_err(|_| Cause::OutOfMemory)?;
                channel.extend_from_slice(&packet[self.taken..][..count]);
            }
            self.taken += count;
        }
        Ok(())
    }

    /// False at the end. Damage after the first samples is an end too: what came before is good.
    fn decode_packet(&mut self) -> Result<bool, Cause> {
        if self.failed {
            return Ok(false);
        }
        let decoded = match self.reader.next_packet() {
            Ok(None) => return Ok(false),
            Ok(Some(packet)) if packet.track_id != self.track => return Ok(true),
            Ok(Some(packet)) => self.decoder.decode(&packet),
            Err(error) => Err(error),
        };
        match decoded {
            Ok(audio) => {
                audio.copy_to_vecs_planar(&mut self.packet);
                self.taken = 0;
                self.decoded_frames += audio.frames() as u64;
            }
            Err(error) if self.decoded_frames == 0 => return Err(cause(error)),
            Err(_) => self.failed = true,
        }
        Ok(!self.failed)
    }
}

fn cause(error: SymphoniaError) -> Cause {
    match error {
        SymphoniaError::IoError(error) => error.into(),
        SymphoniaError::Unsupported(what) => Cause::Unsupported(what.to_owned()),
        other => Cause::Damaged(other.to_string()),
    }
}
