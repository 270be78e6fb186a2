//! The short-time Fourier transform, for filters that change along an IR.

use std::sync::Arc;

use realfft::{ComplexToReal, RealFftPlanner, RealToComplex, num_complex::Complex32};

use crate::{Audio, audio::raised_cosine};

/// Windows that cover each frame.
pub(crate) const OVERLAP: usize = 4;
/// The sum of the squares of overlapping Hann windows.
const WINDOW_POWER: f32 = 0.375 * OVERLAP as f32;

pub(crate) struct Stft {
    forward: Arc<dyn RealToComplex<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
    window: Vec<f32>,
    samples: Vec<f32>,
    sample_rate: u32,
}

impl Stft {
    /// With the power-of-two window that is closest to `window_seconds`.
    pub fn new(window_seconds: f64, sample_rate: u32) -> Self {
        let size =
            (window_seconds * f64::from(sample_rate)).max(64.0).log2().round().exp2() as usize;
        let hann = |frame: usize| raised_cosine(2.0 * frame.min(size - frame) as f64 / size as f64);
        let mut planner = RealFftPlanner::new();
        Self {
            forward: planner.plan_fft_forward(size),
            inverse: planner.plan_fft_inverse(size),
            window: (0..size).map(hann).collect(),
            samples: vec![0.0; size],
            sample_rate,
        }
    }

    pub fn bins(&self) -> usize {
        self.window.len() / 2 + 1
    }

    pub fn bin_hertz(&self) -> f64 {
        f64::from(self.sample_rate) / self.window.len() as f64
    }

    pub fn hop_seconds(&self) -> f64 {
        1.0 / (self.bin_hertz() * OVERLAP as f64)
    }

    /// The spectrum of the window around `centre`. Outside the signal is silence.
    pub fn analyse(&mut self, signal: &[f32], centre: isize, spectrum: &mut [Complex32]) {
        let (skipped, start) = self.placement(centre);
        let signal = signal.get(start..).unwrap_or_default();
        if signal.is_empty() {
            return spectrum.fill(Complex32::ZERO);
        }
        self.samples.fill(0.0);
        for ((sample, window), x) in
            self.samples.iter_mut().zip(&self.window).skip(skipped).zip(signal)
        {
            *sample = window * x;
        }
        self.forward.process(&mut self.samples, spectrum).expect("the lengths come from the plan");
    }

    /// Gives `edit` the time and every channel's spectrum, hop by hop, and returns `frames` of the
    /// result. With no edits that is `audio` again.
    pub fn filter(
        &mut self,
        audio: &Audio,
        frames: usize,
        mut edit: impl FnMut(f64, &mut [Vec<Complex32>]),
    ) -> Audio {
        let size = self.window.len();
        let (hop, half) = (size / OVERLAP, size as isize / 2);
        let gain = 1.0 / (WINDOW_POWER * size as f32);
        let mut spectra = vec![self.forward.make_output_vec(); audio.channels.len()];
        let mut channels = vec![vec![0.0; frames]; audio.channels.len()];
        for centre in (hop as isize - half..frames as isize + half).step_by(hop) {
            for (signal, spectrum) in audio.channels.iter().zip(&mut spectra) {
                self.analyse(signal, centre, spectrum);
            }
            edit(centre as f64 / f64::from(self.sample_rate), &mut spectra);
            let (skipped, start) = self.placement(centre);
            for (channel, spectrum) in channels.iter_mut().zip(&mut spectra) {
                (spectrum[0].im, spectrum[size / 2].im) = (0.0, 0.0);
                self.inverse.process(spectrum, &mut self.samples).expect("the outer bins are real");
                let windowed = self.samples[skipped..].iter().zip(&self.window[skipped..]);
                for (sum, (sample, window)) in channel[start..].iter_mut().zip(windowed) {
                    *sum += sample * window * gain;
                }
            }
        }
        Audio { channels, ..*audio }
    }

    /// How much of the window lies before the signal, and where in the signal the rest begins.
    fn placement(&self, centre: isize) -> (usize, usize) {
        let start = centre - self.window.len() as isize / 2;
        ((-start).max(0) as usize, start.max(0) as usize)
    }
}
