//! What to do with the ringing that resampling puts before an IR's first sample.
//!
//! Cutting it off changes the tone of an IR that starts at once, as cabinet IRs do. Keeping it
//! would delay the IR by 2 ms against the dry signal. So it is replaced by the short causal
//! sequence whose spectrum is closest to it, by least squares, across the audible band.
//!
//! For a full-band click on the second or third sample, that sequence would be loud above the
//! band. Such an IR is delayed by the few frames that it takes to avoid this.

use std::f64::consts::PI;

use realfft::num_complex::Complex64;

const HIGHEST_AUDIBLE_HERTZ: f64 = 20_000.0;
/// As far as the resampler is flat.
const WIDEST_BAND: f64 = 0.91;
/// In frames of the lower rate.
const LONGEST_DELAY: usize = 8;

/// How closely the stand-in follows the ringing.
#[derive(Clone, Copy)]
pub(super) struct Match {
    /// A share of the lower Nyquist frequency.
    band: f64,
    /// The price of energy outside that band, against error inside it.
    regularisation: f64,
    /// How far the stand-in may raise the peak of the opening's spectrum.
    largest_boost: f64,
    /// How sparsely that peak is searched for. A narrow room above the band makes it sharp.
    search_step: usize,
    /// If even the longest delay leaves it too high, the price is multiplied by this.
    last_resort: f64,
}

impl Match {
    pub const NARROW: Self = Self {
        band: 0.8,
        regularisation: 1e-6,
        largest_boost: 1.26,
        search_step: 2,
        last_resort: 1.0,
    };

    pub fn audible(nyquist_hertz: f64) -> Self {
        let band = (HIGHEST_AUDIBLE_HERTZ / nyquist_hertz).clamp(Self::NARROW.band, WIDEST_BAND);
        // With little room above the band, the closest match would be loud there.
        let regularisation = if band > 0.85 { 1e-4 } else { Self::NARROW.regularisation };
        Self { band, regularisation, largest_boost: 1.36, search_step: 1, last_resort: 2.0 }
    }
}

/// Removes the first `ring_frames` of each channel, which lie before time zero, and adds their
/// stand-in to what follows. `rise` is the new rate over the lower rate.
pub(super) fn fold(channels: &mut [Vec<f32>], ring_frames: usize, rise: f64, wanted: Match) {
    let openings: Vec<_> = channels.iter().map(|channel| &channel[..2 * ring_frames]).collect();
    let peak_gain = |taps: &[f32]| peak_gain(taps, wanted.search_step);
    let loudest = openings.iter().map(|opening| peak_gain(opening)).fold(0.0, f64::max);
    let mut delay = 0;
    let (cut, folded) = loop {
        let cut = ring_frames - (delay as f64 * rise).round() as usize;
        let fold = |wanted| {
            Vec::from_iter(openings.iter().map(|opening| fold_at(opening, cut, rise, wanted)))
        };
        let folded = fold(wanted);
        let is_tame =
            folded.iter().all(|opening| peak_gain(opening) <= wanted.largest_boost * loudest);
        if is_tame {
            break (cut, folded);
        }
        if delay == LONGEST_DELAY {
            let regularisation = wanted.regularisation * wanted.last_resort;
            break (cut, fold(Match { regularisation, ..wanted }));
        }
        delay += 1;
    };
    for (channel, opening) in channels.iter_mut().zip(folded) {
        channel.drain(..cut);
        channel[..opening.len()].copy_from_slice(&opening);
    }
}

fn fold_at(opening: &[f32], cut: usize, rise: f64, wanted: Match) -> Vec<f32> {
    let (before, after) = opening.split_at(cut);
    // The inner product, within the band, of two impulses 1, 2, 3, … frames apart.
    let angles = (1..opening.len()).map(|frames| PI * wanted.band / rise * frames as f64);
    let overlaps: Vec<_> = angles.map(|angle| angle.sin() / angle).collect();
    let target = |frame: usize| {
        let pairs = before.iter().rev().zip(&overlaps[frame..]);
        pairs.map(|(&tap, overlap)| f64::from(tap) * overlap).sum()
    };
    let targets: Vec<f64> = (0..after.len()).map(target).collect();
    let stand_in = solve_toeplitz(1.0 + wanted.regularisation, &overlaps, &targets);
    after.iter().zip(stand_in).map(|(tap, addition)| tap + addition as f32).collect()
}

fn peak_gain(taps: &[f32], search_step: usize) -> f64 {
    let gain = |step: usize| {
        let turn = Complex64::cis(PI * step as f64 / taps.len() as f64);
        taps.iter().fold(Complex64::ZERO, |sum, &tap| sum * turn + f64::from(tap)).norm()
    };
    (0..=taps.len()).step_by(search_step).map(gain).fold(0.0, f64::max)
}

/// Levinson's recursion for a symmetric matrix with `diagonal` and then `off_diagonals`.
fn solve_toeplitz(diagonal: f64, off_diagonals: &[f64], targets: &[f64]) -> Vec<f64> {
    let next_row = |values: &[f64]| -> f64 {
        values.iter().rev().zip(off_diagonals).map(|(value, entry)| value * entry).sum()
    };
    // `unit` solves the system so far for the right-hand side 1, 0, 0, …
    let mut unit = vec![1.0 / diagonal];
    let mut solution = vec![targets[0] / diagonal];
    for target in &targets[1..] {
        let excess = next_row(&unit);
        unit.push(0.0);
        let mirrored = unit.iter().zip(unit.iter().rev());
        unit = mirrored.map(|(a, b)| (a - excess * b) / (1.0 - excess * excess)).collect();
        let shortfall = target - next_row(&solution);
        solution.push(0.0);
        solution.iter_mut().zip(unit.iter().rev()).for_each(|(x, unit)| *x += shortfall * unit);
    }
    solution
}
