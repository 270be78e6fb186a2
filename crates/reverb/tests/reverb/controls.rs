//! Each live control, measured through an IR that is one impulse.

use apse_reverb::{Param, Settings};
use apse_testkit::{decay, error_db, largest_step, level_db, response_db, sine, widen};

use crate::{RATE, Stereo, automate, play, reverb, stereo_noise, wet};

/// A setting far from neutral for every live parameter.
const EXTREMES: [(Param, f32); 10] = [
    (Param::Mix, 20.0),
    (Param::Output, -24.0),
    (Param::Bypass, 1.0),
    (Param::Predelay, 333.3),
    (Param::PredelaySync, 7.0),
    (Param::LowCut, 2000.0),
    (Param::HighCut, 200.0),
    (Param::Width, 0.0),
    (Param::Duck, 100.0),
    (Param::Motion, 100.0),
];

fn through(input: &Stereo, changes: &[(Param, f32)]) -> Stereo {
    play(&mut reverb(vec![vec![1.0]]).0, input, wet(changes))
}

fn click() -> Stereo {
    let mut left = vec![0.0; RATE as usize];
    left[0] = 1.0;
    [left, vec![0.0; RATE as usize]]
}

fn loudest(samples: &[f32]) -> usize {
    (0..samples.len()).max_by(|&a, &b| samples[a].total_cmp(&samples[b])).unwrap()
}

#[test]
fn mix_is_equal_power_and_output_is_a_gain() {
    for mix in [10.0, 30.0, 50.0, 90.0f32] {
        let settings = wet(&[(Param::Mix, mix), (Param::Output, -6.0)]);
        let [left, _] = play(&mut reverb(vec![vec![0.0, 1.0]]).0, &click(), settings);
        let (wet, dry) = (mix * 0.9).to_radians().sin_cos();
        let gain = 10f32.powf(-0.3);
        assert!((left[0] - gain * dry).abs() < 1e-6 && (left[1] - gain * wet).abs() < 1e-6);
    }
}

#[test]
fn mix_and_bypass_start_on_their_frame_and_leave_no_step() {
    for change in [(Param::Mix, 0.0), (Param::Bypass, 1.0)] {
        let lane = [(0, wet(&[])), (1001, wet(&[change]))];
        let steady = [vec![1.0; 4000], vec![1.0; 4000]];
        let [left, _] = automate(&mut reverb(vec![vec![0.0]]).0, &steady, 256, &lane);
        assert!(left[1000] == 0.0 && left[1001] > 0.0 && left[2000] == 1.0);
        assert!(largest_step(&left) < 0.0011);
    }
}

#[test]
fn predelay_follows_time_or_tempo_and_is_part_of_the_tail() {
    assert_eq!(loudest(&through(&click(), &[(Param::Predelay, 12.5)])[0]), 600);
    for (note, tempo, frames) in
        [("1/8", Some(90.0), 16_000), ("1/16d", None, 9000), ("1/8t", Some(60.0), 16_000)]
    {
        let note = Param::PredelaySync.spec().parse(note).unwrap();
        let settings = wet(&[(Param::Predelay, 5.0), (Param::PredelaySync, note)]);
        let (mut reverb, _) = reverb(vec![vec![1.0, 0.0, 0.1]]);
        let [mut left, mut right] = click();
        reverb.process(&mut [&mut left, &mut right], &settings, tempo);
        assert_eq!((loudest(&left), reverb.tail_frames()), (frames, frames + 2));
    }
}

#[test]
fn predelay_stays_exact_as_its_ring_wraps_around() {
    let input = stereo_noise(7 * RATE as usize, 1);
    let output = through(&input, &[(Param::Predelay, 12.5)]);
    for (output, input) in output.iter().zip(&input) {
        assert!(error_db(&output[600..], &widen(&input[..input.len() - 600])) < -120.0);
    }
}

#[test]
fn both_cuts_at_once_equal_one_after_the_other() {
    let (input, low, high) =
        (stereo_noise(9000, 2), (Param::LowCut, 300.0), (Param::HighCut, 2000.0));
    let in_turn = through(&through(&input, &[low]), &[high]);
    for (at_once, in_turn) in through(&input, &[low, high]).iter().zip(&in_turn) {
        assert!(error_db(at_once, &widen(in_turn)) < -110.0);
    }
}

#[test]
fn the_cuts_are_butterworth_filters_at_their_frequency() {
    for (param, cutoff, stopped, passed) in
        [(Param::LowCut, 400.0, 100.0, 8000.0), (Param::HighCut, 1000.0, 4000.0, 50.0)]
    {
        let [left, _] = through(&click(), &[(param, cutoff)]);
        for (hertz, expected, slack) in
            [(cutoff.into(), -3.01, 0.02), (stopped, -24.2, 0.4), (passed, 0.0, 0.01)]
        {
            assert!(
                (response_db(&left, hertz, RATE) - expected).abs() < slack,
                "{param:?} {hertz}"
            );
        }
    }
}

#[test]
fn width_scales_the_difference_between_the_sides() {
    for (width, expected) in [(0.0, [0.5, 0.5]), (200.0, [1.5, -0.5])] {
        let output = through(&click(), &[(Param::Width, width)]);
        assert!((0..2).all(|side| (output[side][0] - expected[side]).abs() < 1e-6));
    }
}

#[test]
fn duck_lowers_the_reverb_only_while_the_input_is_loud() {
    let mut tone: Vec<_> = sine(96_000, 440.0, RATE).iter().map(|sample| sample / 4.0).collect();
    tone[24_000..].fill(0.0);
    let [plain, half, full] = [0.0, 50.0, 100.0].map(|amount| {
        let (mut reverb, _) = reverb(vec![decay(96_000, 200_000.0, 1)]);
        play(&mut reverb, &[tone.clone(), tone.clone()], wet(&[(Param::Duck, amount)]))[0].clone()
    });
    let loss = |ducked: &[f32], start: usize| {
        level_db(&plain[start..][..9600]) - level_db(&ducked[start..][..9600])
    };
    assert!((loss(&full, 12_000) - 19.0).abs() < 0.5 && (loss(&half, 12_000) - 9.5).abs() < 0.5);
    assert!(loss(&full, 72_000) < 0.1);
}

#[test]
fn motion_spreads_a_tone_keeps_its_level_and_repeats_after_a_reset() {
    let input = [(); 2].map(|()| sine(240_000, 2000.0, RATE));
    let (mut reverb, _) = reverb(vec![vec![1.0]]);
    let output = play(&mut reverb, &input, wet(&[(Param::Motion, 100.0)]));
    assert!((level_db(&output[0]) - level_db(&input[0])).abs() < 0.05 && output[0] != output[1]);
    assert!(response_db(&output[0], 2000.0, RATE) < response_db(&input[0], 2000.0, RATE) - 6.0);
    reverb.reset();
    assert!(play(&mut reverb, &input, wet(&[(Param::Motion, 100.0)])) == output);
}

/// To the extreme and back at once, then there again in many small steps.
fn lane(param: Param, extreme: f32) -> Vec<(usize, Settings)> {
    let neutral = wet(&[]).get(param);
    let mut lane = vec![(0, wet(&[])), (10_007, wet(&[(param, extreme)])), (50_021, wet(&[]))];
    let step = |n: usize| {
        (90_000 + 331 * n, wet(&[(param, neutral + (extreme - neutral) * n as f32 / 50.0)]))
    };
    lane.extend((1..=50).map(step));
    lane
}

#[test]
fn no_control_clicks_when_it_jumps_or_sweeps() {
    let input = [sine(140_000, 110.0, RATE), sine(140_000, 173.0, RATE)];
    for (param, extreme) in EXTREMES {
        let (mut reverb, _) = reverb(vec![vec![-1.0]]);
        let [left, _] = automate(&mut reverb, &input, 256, &lane(param, extreme));
        // The second difference of these tones is 0.0005 at most. That of a click is its height.
        let slopes: Vec<_> = left.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let corner = largest_step(&slopes);
        assert!(corner < 0.003, "{param:?}: {corner}");
    }
}

#[test]
fn every_control_gives_the_same_result_at_any_buffer_size() {
    let mut input = stereo_noise(140_000, 1);
    input.iter_mut().for_each(|side| side[20_000..45_000].fill(0.0));
    for (param, extreme) in EXTREMES {
        let [reference, others @ ..] = [256, 1, 63, 441, 8192].map(|buffer| {
            let (mut reverb, _) = reverb(vec![decay(3000, 3000.0, 1), decay(3000, 3000.0, 2)]);
            automate(&mut reverb, &input, buffer, &lane(param, extreme)).concat()
        });
        for other in others {
            let error = error_db(&other, &widen(&reference));
            assert!(error < -100.0, "{param:?}: {error} dB");
        }
    }
}

#[test]
fn a_control_back_at_neutral_changes_no_bit() {
    let input = stereo_noise(100_000, 1);
    let untouched = [(0, wet(&[])), (10_240, wet(&[])), (20_480, wet(&[]))];
    let [expected, _] = automate(&mut reverb(vec![vec![1.0]]).0, &input, 256, &untouched);
    for change in EXTREMES {
        let lane = [untouched[0], (10_240, wet(&[change])), untouched[2]];
        let [left, _] = automate(&mut reverb(vec![vec![1.0]]).0, &input, 256, &lane);
        assert!(left[60_000..] == expected[60_000..], "{change:?}");
    }
}

#[test]
fn with_trails_bypass_gives_the_input_and_the_tail_of_what_came_before() {
    let (input, taps) = (stereo_noise(40_000, 1), decay(20_000, 20_000.0, 1));
    let on = [(Param::Mix, 50.0), (Param::Output, -6.0), (Param::Trails, 1.0)];
    let lane = [(0, wet(&on)), (10_001, wet(&[&on[..], &[(Param::Bypass, 1.0)]].concat()))];
    let [left, _] = automate(&mut reverb(vec![taps.clone()]).0, &input, 256, &lane);
    let open = |frame: usize| ((10_960.0 - frame as f32) / 960.0).clamp(0.0, 1.0);
    let before: Vec<_> = input[0].iter().enumerate().map(|(frame, x)| x * open(frame)).collect();
    let (tail, gain) = (apse_testkit::convolve(&before, &taps), 0.5f64.sqrt() * 10f64.powf(-0.3));
    let expected: Vec<_> =
        input[0].iter().zip(tail).map(|(&x, tail)| f64::from(x) + gain * tail).collect();
    assert!(error_db(&left[10_961..], &expected[10_961..]) < -120.0);
    assert!(left[33_000..] == input[0][33_000..]);
}
