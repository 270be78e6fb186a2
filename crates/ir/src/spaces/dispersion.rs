//! Waves in steel, whose speed depends on their frequency.

use std::f64::consts::TAU;

use realfft::{RealFftPlanner, num_complex::Complex64};

use crate::{Random, audio::raised_cosine};

/// The bending stiffness of a steel sheet 0.5 mm thick, √(D / ρh), in m²/s.
const PLATE_STIFFNESS: f64 = 0.76;
const DRIVER_TO_PICKUP_METRES: f64 = 0.7;
/// From one end of a spring to the other, at low frequencies. No two springs are alike.
const SPRING_TRANSIT_SECONDS: (f64, f64) = (0.024, 0.036);
/// Waves along the helix slow to a halt at this frequency.
const SPRING_TRANSITION_HERTZ: f64 = 4300.0;
/// The transducers pass little below this.
const SPRING_LOWEST_HERTZ: f64 = 90.0;

/// A bending wave travels with the square root of its frequency, so the bass arrives last.
pub(super) fn bend(samples: &mut [f32], sample_rate: u32) {
    let wavenumber = |hertz: f64| (TAU * hertz / PLATE_STIFFNESS).sqrt();
    edit_spectrum(samples, sample_rate, |hertz, bin| {
        bin * Complex64::cis(-wavenumber(hertz) * DRIVER_TO_PICKUP_METRES)
    });
}

/// Adds a wave that runs to and fro along a spring. Each pass stretches it into a longer rising
/// chirp. Before `gain` its power starts at 1 a second, like that of the echoes.
pub(super) fn add_spring(
    samples: &mut [f32],
    sample_rate: u32,
    seed: u64,
    gain: f64,
    t60: impl Fn(f64) -> f64,
) {
    let (shortest, longest) = SPRING_TRANSIT_SECONDS;
    let transit = shortest + (longest - shortest) * Random::new(seed).unit();
    edit_spectrum(samples, sample_rate, |hertz, bin| {
        let share = hertz / SPRING_TRANSITION_HERTZ;
        let low_cut = Complex64::new(0.0, hertz) / Complex64::new(SPRING_LOWEST_HERTZ, hertz);
        if share >= 1.0 {
            return bin * low_cut.powi(2);
        }
        // The delay of a pass is the slope of its phase.
        let phase = TAU * transit * SPRING_TRANSITION_HERTZ * share.asin();
        let delay = transit / (1.0 - share * share).sqrt();
        let pass = Complex64::from_polar(1e-3f64.powf(delay / t60(hertz)), -phase);
        let level = gain * (2.0 * transit).sqrt() * f64::from(raised_cosine((1.0 - share) / 0.1));
        (bin + level * pass / (1.0 - pass * pass)) * low_cut.powi(2)
    });
}

/// `edit` gets each frequency with its bin. What it delays past the end is dropped.
fn edit_spectrum(
    samples: &mut [f32],
    sample_rate: u32,
    edit: impl Fn(f64, Complex64) -> Complex64,
) {
    let (size, mut planner) = ((samples.len() * 5 / 4).next_power_of_two(), RealFftPlanner::new());
    let (forward, inverse) = (planner.plan_fft_forward(size), planner.plan_fft_inverse(size));
    let (mut padded, mut spectrum) = (forward.make_input_vec(), forward.make_output_vec());
    padded.iter_mut().zip(&*samples).for_each(|(wide, &sample)| *wide = sample.into());
    forward.process(&mut padded, &mut spectrum).expect("the lengths come from the plan");
    for (index, bin) in spectrum.iter_mut().enumerate() {
        *bin = edit(index as f64 * f64::from(sample_rate) / size as f64, *bin) / size as f64;
    }
    (spectrum[0].im, spectrum[size / 2].im) = (0.0, 0.0);
    inverse.process(&mut spectrum, &mut padded).expect("the outer bins are real");
    samples.iter_mut().zip(padded).for_each(|(sample, wide)| *sample = wide as f32);
}
