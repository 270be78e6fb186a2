use std::f64::consts::PI;

use apse_ir::{Audio, resample};
use apse_testkit::{error_db, level_db, response_db, sine, widen};
use rubato::{Fft, FixedSync, Resampler, audioadapter_buffers::direct::InterleavedSlice};

use crate::shared_ir;

const RATES: [u32; 5] = [44_100, 48_000, 88_200, 96_000, 192_000];

fn convert(samples: &[f32], from: u32, to: u32) -> Vec<f32> {
    resample(Audio { sample_rate: from, channels: vec![samples.to_vec()] }, to).channels.remove(0)
}

/// Half a second of tones that fade in and out, so that they have no other frequencies.
fn burst(tones: &[f64], rate: u32) -> Vec<f32> {
    let frames = rate as usize / 2;
    let sines: Vec<_> = tones.iter().map(|&hertz| sine(frames, hertz, rate)).collect();
    let window = |frame: usize| (PI * frame as f64 / frames as f64).sin().powi(4) as f32;
    (0..frames).map(|n| window(n) * sines.iter().map(|sine| sine[n]).sum::<f32>()).collect()
}

/// The worst difference from 60 Hz to 20 kHz, where the response is within 30 dB of its peak.
fn tone_change_db(taps: &[f32], from: u32, to: u32) -> f64 {
    let converted = convert(taps, from, to);
    let frequencies =
        (0..=400).map(|step| 60.0 * (20_000.0f64 / 60.0).powf(f64::from(step) / 400.0));
    let pairs: Vec<_> = frequencies
        .map(|hertz| (response_db(taps, hertz, from), response_db(&converted, hertz, to)))
        .collect();
    let peak = pairs.iter().map(|pair| pair.0).fold(f64::MIN, f64::max);
    pairs.iter().filter(|pair| pair.0 > peak - 30.0).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}

#[test]
fn an_impulse_on_the_first_samples_stays_flat() {
    for (from, to) in RATES.into_iter().flat_map(|from| RATES.map(|to| (from, to))) {
        for taps in [&[1.0][..], &[0.0, 1.0], &[0.0, 0.0, 0.0, 1.0]] {
            let change = tone_change_db(taps, from, to);
            assert!(change < 0.1, "{change} dB for {taps:?} from {from} to {to}");
            let converted = convert(taps, from, to);
            let loudest =
                (0..converted.len()).max_by(|&a, &b| converted[a].total_cmp(&converted[b]));
            let late =
                loudest.unwrap() as f64 / f64::from(to) - (taps.len() - 1) as f64 / f64::from(from);
            assert!(
                late.abs() < if taps.len() == 1 { 3e-5 } else { 2e-4 },
                "{late} s, {from} to {to}"
            );
            let gains =
                (1..100).map(|step| response_db(&converted, f64::from(step * to / 200), to));
            let boost = gains.fold(0.0, f64::max);
            assert!(boost < 3.0, "{boost} dB for {taps:?} from {from} to {to}");
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn a_cabinet_keeps_its_tone_at_every_rate() {
    let cabinet = shared_ir("01-cookie-monster.wav").audio;
    for rate in RATES {
        let change = tone_change_db(&cabinet.channels[0], cabinet.sample_rate, rate);
        assert!(change < 0.1, "{change} dB at {rate}");
    }
}

#[test]
fn what_the_new_rate_cannot_hold_does_not_alias() {
    for (from, to) in [(48_000, 44_100), (96_000, 48_000), (192_000, 44_100)] {
        let source = burst(&[f64::from(to) * 0.502, f64::from(from) * 0.49], from);
        let gain_db = 20.0 * (f64::from(from) / f64::from(to)).log10();
        let alias_db = level_db(&convert(&source, from, to)) - level_db(&source) - gain_db;
        assert!(alias_db < -100.0, "{alias_db} dB from {from} to {to}");
    }
}

#[test]
fn the_passband_is_exact_in_level_and_time_and_has_no_images() {
    let tones = [100.0, 5000.0, 19_500.0];
    for (from, to) in [(44_100, 48_000), (48_000, 192_000), (96_000, 44_100), (44_102, 48_000)] {
        let gain = f64::from(from) / f64::from(to);
        let mut expected = widen(&burst(&tones, to));
        expected.iter_mut().for_each(|sample| *sample *= gain);
        let actual = convert(&burst(&tones, from), from, to);
        let error = error_db(&actual[..expected.len()], &expected);
        assert!(error < -100.0, "{error} dB from {from} to {to}");
    }
}

#[test]
fn the_passband_agrees_with_rubato() {
    let tones = [100.0, 1000.0, 9000.0, 16_000.0];
    for (from, to) in [(44_100, 48_000), (96_000, 48_000), (48_000, 88_200)] {
        let source = burst(&tones, from);
        let mut peer =
            Fft::<f32>::new(from as usize, to as usize, 4096, 1, FixedSync::Both).unwrap();
        let input = InterleavedSlice::new(&source, 1, source.len()).unwrap();
        let theirs = peer.process_all(&input, source.len(), None).unwrap().take_data();
        let ours = convert(&source, from, to);
        // rubato keeps a signal's level, where we keep a filter's.
        let gain_db = 20.0 * (f64::from(from) / f64::from(to)).log10();
        for hertz in tones {
            let difference =
                response_db(&ours, hertz, to) - response_db(&theirs, hertz, to) - gain_db;
            assert!(difference.abs() < 0.01, "{difference} dB at {hertz} Hz");
        }
    }
}
