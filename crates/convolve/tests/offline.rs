//! The offline methods and the general operator against their definitions.

use apse_convolve::{Error, OverlapAdd, SINGLE_FFT_MAX_FRAMES, general::Operator, single_fft};
use apse_testkit::{convolve_direct, error_db, noise, seeded};
use proptest::prelude::*;

fn assert_methods_exact(signal: &[f32], taps: &[f32]) {
    let expected = convolve_direct(signal, taps);
    assert!(error_db(&single_fft(signal, taps).unwrap(), &expected) < -120.0);
    let mut buffer = signal.to_vec();
    buffer.resize(expected.len(), 0.0);
    OverlapAdd::new(taps).unwrap().convolve_in_place(&mut buffer);
    assert!(error_db(&buffer, &expected) < -120.0);
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn float_methods_equal_direct_convolution(
        frames in prop_oneof![Just(1usize), 1..100usize, 1..40_000usize],
        taps in prop_oneof![Just(1usize), 1..3000usize],
        seed: u64,
    ) {
        assert_methods_exact(&noise(frames, seed), &noise(taps, !seed));
    }

    #[test]
    fn the_general_operator_follows_its_formula(
        (src_frames, dst_frames, kernel_frames) in (0..200usize, 1..200usize, 0..90usize),
        shift in -300..900i64,
        (src_step, dst_step, denominator) in (1..30i64, 1..30i64, 1..30i64),
        seed: u64,
    ) {
        let (src, kernel) = (noise(src_frames, seed), noise(kernel_frames, !seed));
        let kernel_at = |position: f64| {
            if position < 0.0 || position > kernel.len() as f64 - 1.0 {
                return 0.0;
            }
            let [low, high] = [position.floor(), position.ceil()].map(|at| kernel[at as usize]);
            f64::from(low) + f64::from(high - low) * position.fract()
        };
        let operator = Operator { kernel: &kernel, shift, src_step, dst_step, denominator };
        let (mut written, mut added) = (vec![7.0; dst_frames], vec![1.0; dst_frames]);
        operator.write(&src, &mut written);
        operator.accumulate(&src, &mut added);
        for j in 0..dst_frames {
            let term = |k: usize| {
                let numerator = shift + src_step * k as i64 - dst_step * j as i64;
                f64::from(src[k]) * kernel_at(numerator as f64 / denominator as f64)
            };
            let expected: f64 = (0..src_frames).map(term).sum();
            prop_assert!((f64::from(written[j]) - expected).abs() < 1e-5);
            prop_assert!((f64::from(added[j]) - 1.0 - expected).abs() < 1e-5);
        }
    }
}

#[test]
fn whole_blocks_and_silence_are_exact() {
    let taps = noise(500, 1);
    let block = OverlapAdd::new(&taps).unwrap().block_frames();
    for frames in [block, 3 * block - 499, 3 * block, 3 * block + 1] {
        assert_methods_exact(&noise(frames, 2), &taps);
    }
    assert_methods_exact(&[0.0; 9000], &taps);
}

#[test]
fn a_single_fft_refuses_what_is_too_long() {
    let result = single_fft(&vec![0.0; SINGLE_FFT_MAX_FRAMES], &[1.0, 1.0]);
    assert_eq!(result, Err(Error::TooLong(SINGLE_FFT_MAX_FRAMES + 1)));
}

/// Constant full-scale input and taps put everything into one bin: the largest sum there can be.
#[cfg(feature = "fixed-point")]
#[test]
fn fixed_point_survives_full_scale_with_the_longest_response() {
    use apse_convolve::FixedPoint;

    let taps = 60 * 48_000;
    let mut convolver = FixedPoint::new(&vec![1.0; taps], 1.0).unwrap();
    for start in (0..taps + 20_000).step_by(FixedPoint::BLOCK_FRAMES) {
        let mut block = [1.0; FixedPoint::BLOCK_FRAMES];
        convolver.process(&mut block);
        let expected: Vec<_> = (1..=block.len()).map(|n| (start + n).min(taps) as f64).collect();
        assert!(error_db(&block, &expected) < -80.0);
    }
}
