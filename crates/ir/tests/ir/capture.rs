use apse_ir::{Audio, CaptureError, capture, sweep};
use apse_testkit::{convolve, decay, level_db, noise, sine};
use realfft::{RealFftPlanner, num_complex::Complex64};

use crate::{RATE, audio};

/// A direct sound after `delay` frames, then a tail.
fn room(delay: usize, seed: u64) -> Vec<f32> {
    let tail = decay(40_000, 28_800.0, seed).into_iter().map(|tap| 0.004 * tap);
    std::iter::repeat_n(0.0, delay).chain([0.15]).chain(tail).collect()
}

/// Through a mildly distorting speaker, with noise relative to the recording's level.
fn record(sweep: &Audio, rooms: &[Vec<f32>], delay: usize, noise_db: f64) -> Audio {
    let played: Vec<_> =
        sweep.channels[0].iter().map(|x| x + 0.02 * x * x + 0.03 * x * x * x).collect();
    let channel = |(room, seed): (&Vec<f32>, u64)| {
        let mut heard = vec![0.0; delay];
        heard.extend(convolve(&played, room)[..played.len()].iter().map(|&sample| sample as f32));
        let noise = noise(heard.len(), seed);
        let gain = 10f64.powf((level_db(&heard) + noise_db - level_db(&noise)) / 20.0) as f32;
        heard.iter().zip(noise).map(|(sample, noise)| sample + gain * noise).collect()
    };
    audio(rooms.iter().zip(50..).map(channel).collect())
}

fn audible_spectrum(samples: &[f32]) -> Vec<Complex64> {
    let fft = RealFftPlanner::new().plan_fft_forward(4 * RATE as usize);
    let (mut padded, mut bins) = (fft.make_input_vec(), fft.make_output_vec());
    padded.iter_mut().zip(samples).for_each(|(slot, &sample)| *slot = f64::from(sample));
    fft.process(&mut padded, &mut bins).unwrap();
    bins[400..56_000].to_vec()
}

#[test]
fn a_simulated_capture_returns_the_room() {
    let sweep = sweep(RATE, 5.0, 2.0);
    let rooms = [room(0, 1), room(37, 2), room(410, 3)];
    for delay in [0, 33_333] {
        let captured = capture(&sweep, &record(&sweep, &rooms, delay, -70.0)).unwrap();
        assert_eq!(captured.warnings, [""; 0]);
        assert!(captured.audio.seconds() < 1.3);
        // One delay and one gain for all channels, so the differences between them are tested.
        let first = &captured.audio.channels[0];
        let lead = (0..1000).max_by(|&a, &b| first[a].total_cmp(&first[b])).unwrap();
        let spectrum = |room: &Vec<f32>| audible_spectrum(&[&vec![0.0; lead][..], room].concat());
        let expected: Vec<_> = rooms.iter().flat_map(spectrum).collect();
        let actual: Vec<_> =
            captured.audio.channels.iter().flat_map(|c| audible_spectrum(c)).collect();
        let pairs = || actual.iter().zip(&expected);
        let energy: f64 = expected.iter().map(Complex64::norm_sqr).sum();
        let gain = pairs().map(|(a, e)| (a * e.conj()).re).sum::<f64>() / energy;
        let error: f64 = pairs().map(|(a, e)| (a / gain - e).norm_sqr()).sum();
        let error_db = 10.0 * (error / energy).log10();
        assert!(error_db < -40.0, "{error_db} dB");
    }
}

#[test]
fn clipping_and_noise_are_reported() {
    let sweep = sweep(RATE, 2.0, 2.0);
    let mut clipped = record(&sweep, &[room(0, 1)], 100, -70.0);
    clipped.channels[0].iter_mut().for_each(|sample| *sample = (*sample * 8.0).clamp(-1.0, 1.0));
    assert!(capture(&sweep, &clipped).unwrap().warnings[0].contains("clipped"));
    let noisy = record(&sweep, &[room(0, 1)], 100, -10.0);
    assert!(capture(&sweep, &noisy).unwrap().warnings[0].contains("noisy"));
}

#[test]
fn a_recording_without_the_sweep_is_refused() {
    let sweep = sweep(RATE, 3.0, 1.0);
    let mut click = vec![0.0; 200_000];
    click[100_000] = 1.0;
    for samples in
        [noise(200_000, 1), sine(200_000, 440.0, RATE), vec![0.0; 200_000], click, vec![]]
    {
        assert_eq!(
            capture(&sweep, &audio(vec![samples])).unwrap_err(),
            CaptureError::SweepNotFound
        );
    }
    let half = audio(vec![sweep.channels[0][..100_000].to_vec()]);
    assert_eq!(capture(&sweep, &half).unwrap_err(), CaptureError::SweepIncomplete);
}
