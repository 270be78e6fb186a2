//! A synced pre-delay while the tempo moves.

use std::f64::consts::TAU;

use apse_reverb::Param;
use apse_testkit::{error_db, sine, widen};

use crate::{RATE, reverb, wet};

const SECOND: usize = RATE as usize;

fn play(input: &[f32], note: &str, buffer: usize, tempo: impl Fn(f64) -> f64) -> Vec<f32> {
    let settings = wet(&[(Param::PredelaySync, Param::PredelaySync.spec().parse(note).unwrap())]);
    let ((mut reverb, _), mut left, mut right) =
        (reverb(vec![vec![1.0]]), input.to_vec(), input.to_vec());
    for (index, (left, right)) in left.chunks_mut(buffer).zip(right.chunks_mut(buffer)).enumerate()
    {
        let tempo = tempo((index * buffer) as f64 / f64::from(RATE));
        assert_no_alloc::assert_no_alloc(|| {
            reverb.process(&mut [left, right], &settings, Some(tempo))
        });
    }
    left
}

fn ramp(seconds: f64) -> f64 {
    90.0 + 50.0 * ((seconds - 2.0) / 8.0).clamp(0.0, 1.0)
}

#[test]
fn a_tone_keeps_its_level_and_its_pitch_under_a_ramp() {
    for (hertz, note, buffer) in
        [(100.0, "1/4", 256), (400.0, "1/8", 64), (1000.0, "1/16", 1024), (5300.0, "1/2", 441)]
    {
        let input = sine(10 * SECOND, hertz, RATE);
        let output = play(&input, note, buffer, ramp);
        // The level and the phase of each 10 ms, which hold whole periods.
        let measure = |frames: &[f32]| {
            let part = |wave: fn(f64) -> f64| -> f64 {
                (0..)
                    .zip(frames)
                    .map(|(n, &x)| f64::from(x) * wave(TAU * hertz * f64::from(n) / 48e3))
                    .sum()
            };
            (part(f64::sin).hypot(part(f64::cos)), part(f64::sin).atan2(part(f64::cos)))
        };
        let (full, steps) = (
            measure(&input[..480]).0,
            Vec::from_iter(output[2 * SECOND..].chunks(480).map(measure)),
        );
        let dips = steps.iter().filter(|step| step.0 < 0.708 * full).count();
        let cents = |pair: &[(f64, f64)]| {
            let turns = (pair[1].1 - pair[0].1) / TAU;
            1200.0 * (1.0 + (turns - turns.round()).abs() * 100.0 / hertz).log2()
        };
        let bend = steps.windows(2).map(cents).fold(0.0, f64::max);
        assert!(dips * 50 < steps.len() && bend < 10.0, "{hertz} Hz: {dips} dips, {bend} cents");
    }
}

#[test]
fn the_delay_stays_near_the_tempo_during_a_ramp_and_is_exact_after_it() {
    let input = apse_testkit::noise(12 * SECOND, 1);
    let output = play(&input, "1/4", 256, ramp);
    let (middle, exact) = (6 * SECOND, (60.0 / ramp(6.0) * 48e3) as usize);
    let likeness = |&delay: &usize| {
        (middle..middle + 500).map(|n| output[n] * input[n - delay]).sum::<f32>() as i64
    };
    assert!((exact - 9600..exact + 9600).max_by_key(likeness).unwrap().abs_diff(exact) < 1200);
    assert!(
        error_db(&output[11 * SECOND..], &widen(&input[11 * SECOND - 20_571..][..SECOND])) < -120.0
    );
}

#[test]
fn a_jump_is_followed_within_one_crossfade() {
    let input = apse_testkit::noise(3 * SECOND, 1);
    let output = play(&input, "1/4", 480, |seconds| if seconds < 2.0 { 120.0 } else { 125.0 });
    let settled = 2 * SECOND + 1440;
    assert!(
        error_db(&output[settled..], &widen(&input[settled - 23_040..3 * SECOND - 23_040]))
            < -120.0
    );
}
