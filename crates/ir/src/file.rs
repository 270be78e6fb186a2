//! An IR as its file holds it: its samples at their own rate, checked against the limits.

use std::path::Path;

use crate::{
    Audio, Cause, ChannelMap, Error, IrOptions, MAX_CHANNELS, MAX_SECONDS, Reader, Response, Roles,
    Side, can_pair, decode::Marking, pair,
};

const MAX_FILE_BYTES: u64 = 512 << 20;
const MIN_SAMPLE_RATE: u32 = 1000;
const MAX_SAMPLE_RATE: u32 = 768_000;
/// Leaves room for floats scaled like 32-bit integers, and keeps every sum far from overflow.
const MAX_PEAK: f32 = 1e10;
/// No layout uses more.
const KEPT_CHANNELS: usize = 4;

/// The contents of an IR file, or of a pair of them.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct IrFile {
    /// The file's name without its extension or side.
    pub name: String,
    /// Finite and not silent.
    pub audio: Audio,
    /// What the channels are.
    pub roles: Roles,
    /// What the user should be told about the file.
    pub warnings: Vec<String>,
}

impl IrFile {
    /// Reads a file and, if it is one of an L/R pair, its partner.
    pub fn load(path: &Path) -> Result<Self, Error> {
        let mut reader = Reader::open(path)?;
        let mut file = Self::read(&mut reader)?;
        if let Some((own, partner)) = pair::partner(path).filter(|_| reader.format().channels <= 2)
        {
            let read = |mut other| can_pair(&reader, &other).then(|| Self::read(&mut other));
            match Reader::open(&partner).and_then(|other| read(other).transpose()) {
                Ok(Some(other)) => return Ok(file.paired(own, other)),
                Ok(None) => file.warnings.push(format!(
                    "Not paired with {}: their rates or numbers of channels differ.",
                    partner.display()
                )),
                Err(error) => file.warnings.push(format!("Not paired with {error}.")),
            }
        }
        Ok(file)
    }

    /// Reads one open file.
    pub fn read(reader: &mut Reader) -> Result<Self, Error> {
        let path = reader.path().to_owned();
        let mut audio = read_within_limits(reader)?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let hint = name.to_lowercase().replace([' ', '-', '_'], "");
        let channels = reader.format().channels;
        let roles = match reader.marking {
            _ if channels < 4 => Roles::Unmarked(channels),
            Marking::TrueStereo(order) => {
                audio.channels = order.map(|c| std::mem::take(&mut audio.channels[c])).into();
                Roles::TrueStereo
            }
            Marking::BFormat => Roles::BFormat,
            Marking::None if hint.contains("ambix") => Roles::Ambix,
            Marking::None if hint.contains("bformat") || hint.contains("wxyz") => Roles::BFormat,
            Marking::None => Roles::Unmarked(channels),
        };
        let mut file = Self::new(name, audio, roles).map_err(|cause| cause.at(path))?;
        file.warnings.extend(reader.warning());
        Ok(file)
    }

    /// Checks samples that come from elsewhere, such as a saved project.
    pub fn new(name: String, audio: Audio, roles: Roles) -> Result<Self, Cause> {
        let channels = audio.channels.len();
        if !roles.fit(channels)
            || audio.channels.iter().any(|channel| channel.len() != audio.frames())
        {
            return Err(Cause::damaged("its channels do not match their description"));
        }
        check_limits(audio.sample_rate, channels, audio.frames() as u64)?;
        match audio.peak() {
            _ if audio.frames() == 0 => Err(Cause::NoSamples),
            0.0..f32::MIN_POSITIVE => Err(Cause::Silent),
            0.0..MAX_PEAK => Ok(Self { name, audio, roles, warnings: Vec::new() }),
            _ => Err(Cause::NotFinite),
        }
    }

    /// Its channels as `options` has them used.
    pub fn response(&self, options: &IrOptions) -> Response {
        response_of(&self.audio, self.roles, options)
    }

    fn paired(self, own: pair::PairName, other: Self) -> Self {
        let (mut left, right) = if own.side == Side::Left { (self, other) } else { (other, self) };
        let frames = left.audio.frames().max(right.audio.frames());
        left.audio.channels.extend(right.audio.channels);
        left.audio.channels.iter_mut().for_each(|channel| channel.resize(frames, 0.0));
        left.warnings.extend(right.warnings);
        Self { name: own.name, roles: Roles::Pair(own.side), ..left }
    }
}

pub(crate) fn response_of(audio: &Audio, roles: Roles, options: &IrOptions) -> Response {
    let map = ChannelMap::new(roles, audio.channels.len(), options);
    Response::new(map.response_of(audio), map)
}

fn read_within_limits(reader: &mut Reader) -> Result<Audio, Error> {
    let (path, format) = (reader.path().to_owned(), reader.format().clone());
    let check = |frames| {
        check_limits(format.sample_rate, format.channels, frames).map_err(|cause| cause.at(&path))
    };
    if path.metadata().is_ok_and(|file| file.len() > MAX_FILE_BYTES) {
        let message = format!("the file is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20);
        return Err(Cause::OverLimit(message).at(path));
    }
    check(format.frames.unwrap_or(0))?;

    // Leading silence is only counted, so that a huge silent file is refused without being held.
    let mut channels = vec![Vec::new(); format.channels.min(KEPT_CHANNELS)];
    let mut frames = 0;
    loop {
        let mut block = reader.read(1 << 15)?;
        block.channels.truncate(KEPT_CHANNELS);
        if block.frames() == 0 {
            break;
        }
        let start = frames;
        frames += block.frames();
        check(frames as u64)?;
        if channels[0].is_empty() && block.peak() == 0.0 {
            continue;
        }
        for (channel, samples) in channels.iter_mut().zip(&block.channels) {
            channel
                .try_reserve(frames - channel.len())
                .map_err(|_| Cause::OutOfMemory.at(&path))?;
            channel.resize(start, 0.0);
            channel.extend_from_slice(samples);
        }
    }
    if frames > 0 && channels[0].is_empty() {
        return Err(Cause::Silent.at(path));
    }
    channels.iter_mut().for_each(Vec::shrink_to_fit);
    Ok(Audio { sample_rate: format.sample_rate, channels })
}

fn check_limits(sample_rate: u32, channels: usize, frames: u64) -> Result<(), Cause> {
    let message = if !(MIN_SAMPLE_RATE..=MAX_SAMPLE_RATE).contains(&sample_rate) {
        format!(
            "its sample rate of {sample_rate} Hz is outside the limits of {MIN_SAMPLE_RATE} to \
             {MAX_SAMPLE_RATE} Hz"
        )
    } else if channels > MAX_CHANNELS {
        format!("it has {channels} channels, and the limit is {MAX_CHANNELS}")
    } else if frames > u64::from(MAX_SECONDS * sample_rate) {
        format!("it is longer than the limit of {MAX_SECONDS} s")
    } else {
        return Ok(());
    };
    Err(Cause::OverLimit(message))
}
