//! Compressed audio, by way of symphonia.

use std::io::Seek;

use symphonia::{
    core::{
        codecs::audio::AudioDecoderOptions,
        errors::Error as SymphoniaError,
        formats::{
            FormatOptions, FormatReader, TrackType,
            probe::{Hint, Probe},
        },
        io::{MediaSourceStream, MediaSourceStreamOptions},
        meta::MetadataOptions,
    },
    default::formats::{
        AdtsReader, CafReader, FlacReader, IsoMp4Reader, MpaReader, OggReader, WavReader,
    },
};

use super::{Format, codec::Codec, header::Packets, stream::Stream};
use crate::{Cause, Edition};

pub(super) struct Compressed {
    reader: Box<dyn FormatReader>,
    codec: Codec,
    container: &'static str,
    track: u32,
    /// The latest packet's samples, of which `taken` frames have been handed out or skipped.
    packet: Vec<Vec<f32>>,
    taken: usize,
    /// These three count the encoder's delay too.
    decoded_frames: u64,
    declared_frames: Option<u64>,
    wanted_frames: std::ops::Range<u64>,
    failed: bool,
}

impl Compressed {
    pub fn open(
        mut stream: Stream,
        packets: Packets,
        container: &'static str,
        edition: Edition,
    ) -> Result<(Self, Format), Cause> {
        stream.rewind()?;
        let source = MediaSourceStream::new(Box::new(stream), MediaSourceStreamOptions::default());
        let cause = |error| cause(error, container);
        let reader = probe_for(container)
            .probe(&Hint::new(), source, FormatOptions::default(), MetadataOptions::default())
            .map_err(cause)?;
        let unknown = || Cause::Unsupported(format!("an unknown codec in {container}"));
        let track = reader.first_track(TrackType::Audio).ok_or_else(unknown)?;
        let parameters = track.codec_params.as_ref().and_then(|c| c.audio()).ok_or_else(unknown)?;
        // Without an encoder's tag symphonia guesses the length, and would cut the audio there. In
        // a CAF, FFmpeg rounds it up to whole packets.
        let is_estimate =
            matches!(container, "MP3" | "ADTS" | "CAF") && track.delay.unwrap_or(0) == 0;
        let decoder = symphonia::default::get_codecs()
            .make_audio_decoder(parameters, &AudioDecoderOptions::default().gapless(!is_estimate))
            .map_err(cause)?;
        let (parameters, name) = (decoder.codec_params(), decoder.codec_info().short_name);
        let channels = parameters.channels.as_ref().map(|channels| channels.count());
        let sample_rate = packets.sample_rate.or(parameters.sample_rate).unwrap_or(0);

        let delay = packets.delay.map_or(0, |delay| delay.frames(sample_rate));
        let end = packets.length.map(|length| length.frames(sample_rate).saturating_add(delay));
        let declared_frames = track.num_frames.filter(|_| !is_estimate);
        let declared_frames = declared_frames.map(|frames| end.unwrap_or(frames).min(frames));
        let end = end.map(|end| declared_frames.unwrap_or(end));
        let bits = parameters.bits_per_sample.filter(|_| name != "aac");
        let format = Format {
            container,
            encoding: bits.map_or(name.into(), |bits| format!("{bits}-bit {name}")),
            sample_rate,
            channels: channels.filter(|&count| count > 0).ok_or_else(unknown)?,
            frames: declared_frames.map(|frames| frames.saturating_sub(delay)),
        };
        let compressed = Self {
            track: track.id,
            codec: Codec::new(decoder, edition).map_err(cause)?,
            reader,
            container,
            packet: Vec::new(),
            taken: 0,
            decoded_frames: 0,
            declared_frames,
            wanted_frames: delay..end.unwrap_or(u64::MAX),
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
        if self.failed || self.decoded_frames >= self.wanted_frames.end {
            return Ok(false);
        }
        let decoded = match self.reader.next_packet() {
            Ok(None) => return Ok(false),
            Ok(Some(packet)) if packet.track_id != self.track => return Ok(true),
            Ok(Some(packet)) => self.codec.decode(&packet, &mut self.packet),
            Err(error) => Err(error),
        };
        match decoded {
            Ok(()) => {
                let frames = self.packet.first().map_or(0, Vec::len) as u64;
                let within = |frame: u64| frame.saturating_sub(self.decoded_frames).min(frames);
                let [start, end] = [self.wanted_frames.start, self.wanted_frames.end].map(within);
                self.packet.iter_mut().for_each(|channel| channel.truncate(end as usize));
                self.taken = start as usize;
                self.decoded_frames += frames;
            }
            Err(error) if self.decoded_frames == 0 => return Err(cause(error, self.container)),
            Err(_) => self.failed = true,
        }
        Ok(!self.failed)
    }
}

/// A probe searches the whole file, so one that knew every format would find MP3 in anything.
fn probe_for(container: &str) -> Probe {
    let mut probe = Probe::new();
    match container {
        "MP3" => probe.register_format::<MpaReader>(),
        "ADTS" => probe.register_format::<AdtsReader>(),
        "MP4" => probe.register_format::<IsoMp4Reader>(),
        "CAF" => probe.register_format::<CafReader>(),
        _ => {
            probe.register_format::<FlacReader>();
            probe.register_format::<WavReader>();
            probe.register_format::<OggReader>();
        }
    }
    probe
}

fn cause(error: SymphoniaError, container: &str) -> Cause {
    match error {
        SymphoniaError::IoError(error) => error.into(),
        SymphoniaError::Unsupported(what) if what.starts_with("aac") => {
            Cause::Unsupported("HE-AAC, or AAC of more than two channels".to_owned())
        }
        SymphoniaError::Unsupported(_) => Cause::Unsupported(format!("a variant of {container}")),
        SymphoniaError::DecodeError(what) => Cause::damaged(what),
        other => Cause::Damaged(other.to_string()),
    }
}
