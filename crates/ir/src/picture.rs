//! An IR reduced to what a picture of it needs.

use realfft::{RealFftPlanner, num_complex::Complex32};

use crate::{Audio, stft::Stft};

/// The peak level in each of `columns` equal stretches, in dB below full scale.
pub fn peak_envelope_db(audio: &Audio, columns: usize) -> Vec<f32> {
    let frames = audio.frames();
    let peak = |column: usize| {
        let start = column * frames / columns;
        let end = ((column + 1) * frames / columns).max(start + 1).min(frames);
        let samples = audio.channels.iter().flat_map(|channel| &channel[start..end]);
        20.0 * samples.fold(1e-10f32, |peak, sample| peak.max(sample.abs())).log10()
    };
    (0..columns).map(peak).collect()
}

/// Pairs of hertz and dB in equal steps of pitch, from 20 Hz to 20 kHz or as far as the rate allows.
/// It is the power at an output, smoothed over a sixth of an octave, and 0 dB is its mean.
pub fn frequency_response_db(audio: &Audio, points: usize) -> Vec<(f32, f32)> {
    let size = audio.frames().max(audio.frames_in(1.0)).next_power_of_two();
    let fft = RealFftPlanner::new().plan_fft_forward(size);
    let (mut padded, mut spectrum) = (fft.make_input_vec(), fft.make_output_vec());
    let bin = |hertz: f64| hertz * size as f64 / f64::from(audio.sample_rate);
    let pitches = (0..points).map(|point| 20.0 * 1000f64.powf(point as f64 / (points - 1) as f64));
    let mut powers: Vec<_> = pitches
        .filter(|&hertz| bin(hertz) < size as f64 / 2.0)
        .map(|hertz| (hertz, 1e-30))
        .collect();
    for channel in &audio.channels {
        padded[..channel.len()].copy_from_slice(channel);
        padded[channel.len()..].fill(0.0);
        fft.process(&mut padded, &mut spectrum).expect("the lengths come from the plan");
        for (hertz, power) in &mut powers {
            let [low, high] = [-1.0, 1.0].map(|side| bin(*hertz * (side / 12f64).exp2()));
            *power += mean_power(&spectrum, low, high.min(size as f64 / 2.0));
        }
    }
    let mean = powers.iter().map(|point| point.1).sum::<f32>() / powers.len() as f32;
    powers.into_iter().map(|(hertz, power)| (hertz as f32, 10.0 * (power / mean).log10())).collect()
}

/// Level by time and frequency, summed over the channels.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Spectrogram {
    /// Equal steps of time, from the start to the end.
    pub columns: usize,
    /// Equal steps of pitch, from the highest frequency down to the lowest.
    pub rows: usize,
    /// Row by row, in dB below the loudest cell.
    pub levels_db: Vec<f32>,
}

impl Spectrogram {
    /// The frequency at the bottom edge.
    pub const LOWEST_HERTZ: f64 = 40.0;
    /// The frequency at the top edge.
    pub const HIGHEST_HERTZ: f64 = 20_000.0;

    /// Measures `audio`.
    pub fn of(audio: &Audio, columns: usize, rows: usize) -> Self {
        let mut stft = Stft::new((audio.seconds() / 30.0).clamp(0.005, 0.09), audio.sample_rate);
        let span = Self::LOWEST_HERTZ / Self::HIGHEST_HERTZ;
        let edge = |row: usize| Self::HIGHEST_HERTZ * span.powf(row as f64 / rows as f64);
        let edges: Vec<_> = (0..=rows).map(|row| edge(row) / stft.bin_hertz()).collect();
        let mut spectrum = vec![Complex32::ZERO; stft.bins()];
        let mut powers = vec![1e-30; columns * rows];
        for column in 0..columns {
            let centre = (2 * column + 1) * audio.frames() / (2 * columns);
            for channel in &audio.channels {
                stft.analyse(channel, centre as isize, &mut spectrum);
                for (row, edges) in edges.windows(2).enumerate() {
                    powers[row * columns + column] += mean_power(&spectrum, edges[1], edges[0]);
                }
            }
        }
        let loudest = powers.iter().copied().fold(1e-20, f32::max);
        let levels_db = powers.iter().map(|power| 10.0 * (power / loudest).log10()).collect();
        Self { columns, rows, levels_db }
    }

    /// A colour for a level, from near black at −90 dB through teal and amber to near white.
    pub fn colour(level_db: f32) -> [u8; 3] {
        const STOPS: [[u8; 3]; 5] =
            [[13, 16, 21], [22, 55, 78], [44, 128, 134], [232, 168, 88], [255, 246, 224]];
        let position = (1.0 + level_db / 90.0).clamp(0.0, 0.9999) * (STOPS.len() - 1) as f32;
        let (below, above) = (STOPS[position as usize], STOPS[position as usize + 1]);
        let blend = |a: u8, b: u8| f32::from(a) + (f32::from(b) - f32::from(a)) * position.fract();
        std::array::from_fn(|part| blend(below[part], above[part]) as u8)
    }
}

/// Between two positions in bins. A row narrower than a bin is interpolated.
fn mean_power(spectrum: &[Complex32], low: f64, high: f64) -> f32 {
    let power = |bin: usize| spectrum.get(bin).map_or(0.0, Complex32::norm_sqr);
    if high - low < 1.0 {
        let (bin, share) = (low.midpoint(high) as usize, low.midpoint(high).fract() as f32);
        return power(bin) * (1.0 - share) + power(bin + 1) * share;
    }
    let bins = low.round() as usize..high.round() as usize;
    bins.clone().map(power).sum::<f32>() / bins.len() as f32
}
