use apse_ir::Analysis;
use apse_testkit::{decay, noise};

use crate::{RATE, assert_within, audio};

/// Stereo, after 10 ms of nothing but noise.
fn noisy_decay(t60_seconds: f64, seconds: f64, noise_db: f32) -> Analysis {
    let frames = (seconds * f64::from(RATE)) as usize;
    let channel = |seed| {
        let clean = [vec![0.0; 480], decay(frames, t60_seconds * f64::from(RATE), seed)].concat();
        let pairs = clean.into_iter().zip(noise(frames, seed + 10));
        pairs.map(|(clean, noise)| clean + noise * 10f32.powf(noise_db / 20.0)).collect()
    };
    Analysis::of(&audio(vec![channel(1), channel(2)]))
}

#[test]
fn a_known_decay_is_recovered_with_and_without_noise() {
    for t60 in [0.3, 1.0, 2.5, 6.0] {
        for (length, noise_db) in [(1.0, -300.0), (2.0, -300.0), (1.5, -55.0), (5.0, -55.0)] {
            let analysis = noisy_decay(t60, length * t60, noise_db);
            let measures = &analysis.broadband;
            for measured in [measures.t30_seconds, measures.t20_seconds, measures.edt_seconds] {
                assert_within(measured.unwrap(), t60, 0.03);
            }
            let c80 = 10.0 * (1e6f64.powf(0.08 / t60) - 1.0).log10();
            assert!((measures.c80_db.unwrap() - c80).abs() < 0.3);
            assert!((analysis.onset_seconds - 0.01).abs() < 0.0005);
            match measures.noise_floor_db {
                Some(floor) => assert!((floor - f64::from(noise_db)).abs() < 2.0, "{floor}"),
                None => assert_eq!(noise_db, -300.0),
            }
        }
    }
}

#[test]
fn every_octave_recovers_a_known_decay() {
    let analysis = noisy_decay(4.0, 6.0, -55.0);
    assert_eq!(analysis.octaves.len(), 9);
    for octave in analysis.octaves {
        // A narrow band of one noise strays further from the ideal decay.
        let share = if octave.hertz < 500 { 0.1 } else { 0.03 };
        assert_within(octave.measures.t30_seconds.unwrap(), 4.0, share);
    }
}

#[test]
fn too_little_range_gives_no_measure() {
    let measures = noisy_decay(1.0, 2.0, -38.0).broadband;
    assert!(measures.t30_seconds.is_none() && measures.t20_seconds.is_some());
    assert!(noisy_decay(4.0, 1.0, -300.0).broadband.t20_seconds.is_none());
    for samples in [vec![1.0], vec![0.0; 100], noise(48_000, 1)] {
        assert!(Analysis::of(&audio(vec![samples])).broadband.t30_seconds.is_none());
    }
}
