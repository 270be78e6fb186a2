use apse_testkit::{convolve, decay, error_db, noise, seeded};
use proptest::prelude::*;

use crate::Desk;

const FLOAT_METHODS: [&str; 4] =
    ["", " --method single-fft", " --method overlap-add", " --method overlap-save"];

fn expected(input: &[Vec<f32>], response: &[Vec<f32>]) -> Vec<f64> {
    let right = &input[input.len().min(2) - 1];
    let sum = |a: Vec<f64>, b: Vec<f64>| Vec::from_iter(a.iter().zip(b).map(|(a, b)| a + b));
    match response {
        [mono] => input.iter().flat_map(|channel| convolve(channel, mono)).collect(),
        [l, r] => [convolve(&input[0], l), convolve(right, r)].concat(),
        _ => (0..2)
            .flat_map(|side| {
                sum(convolve(&input[0], &response[side]), convolve(right, &response[2 + side]))
            })
            .collect(),
    }
}

fn assert_methods_exact(input: &[Vec<f32>], response: &[Vec<f32>]) {
    let desk = Desk::new();
    desk.write("in.wav", input);
    desk.write("ir.wav", response);
    let expected = expected(input, response);
    for method in FLOAT_METHODS {
        desk.run(&format!("convolve -i in.wav -r ir.wav -o out.wav --gain none{method}"));
        let error = error_db(&desk.read("out.wav").concat(), &expected);
        assert!(error < -120.0, "{error} dB with{method}");
    }
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn every_float_method_is_exact(
        frames in prop_oneof![Just(1), 1..3000usize, 1..600_000usize],
        taps in prop_oneof![Just(1), 1..3000usize, 1..200_000usize],
        (inputs, paths) in prop::sample::select(vec![(1, 1), (5, 1), (1, 2), (2, 2), (1, 4), (2, 4)]),
    ) {
        let signals = |count, frames, salt: u64| Vec::from_iter((0..count).map(|c| noise(frames, salt + c)));
        assert_methods_exact(&signals(inputs, frames, 0), &signals(paths, taps, 10));
    }
}

#[test]
fn whole_batches_and_silence_are_exact() {
    for frames in [1 << 16, 1 << 18] {
        assert_methods_exact(&[noise(frames, 1)], &[vec![0.5]]);
    }
    assert_methods_exact(&[vec![0.0; 5000]], &[noise(300, 1)]);
}

#[test]
fn by_default_the_peak_is_the_inputs() {
    let desk = Desk::new();
    let input: Vec<_> = noise(400_000, 1).iter().map(|sample| sample * 0.3).collect();
    let peak = |samples: &[f32]| samples.iter().fold(0f32, |peak, x| peak.max(x.abs()));
    desk.write("in.wav", std::slice::from_ref(&input));
    desk.write("ir.wav", &[decay(9000, 9000.0, 2)]);
    assert_eq!(desk.run("convolve -i in.wav -r ir.wav -o out.wav"), "");
    let output = desk.read("out.wav").remove(0);
    assert!((peak(&output) / peak(&input) - 1.0).abs() < 1e-6);
    let mut expected = convolve(&input, &decay(9000, 9000.0, 2));
    let gain = f64::from(peak(&input)) / expected.iter().fold(0.0, |peak, x| x.abs().max(peak));
    expected.iter_mut().for_each(|sample| *sample *= gain);
    assert!(error_db(&output, &expected) < -120.0);
}

#[test]
fn a_single_fft_that_is_too_long_names_the_other_methods() {
    let desk = Desk::new();
    desk.write("in.wav", &[vec![0.5; 1 << 24]]);
    desk.write("ir.wav", &[vec![1.0, 1.0]]);
    let message = desk.exits(1, "convolve -i in.wav -r ir.wav -o out.wav --method single-fft");
    assert!(message.contains("in.wav") && message.contains("overlap-add or overlap-save"));
    assert_eq!(desk.listing(), ["in.wav", "ir.wav"]);
}

#[test]
#[cfg(not(feature = "fixed-point"))]
fn without_its_feature_fixed_point_says_why() {
    let desk = Desk::new();
    desk.write("in.wav", &[vec![0.5]]);
    let message = desk.exits(1, "convolve -i in.wav -r in.wav -o out.wav --method fixed-point");
    assert!(message.contains("9,431,987"));
}

#[test]
#[cfg(feature = "fixed-point")]
#[ignore = "needs ../shared"]
fn fixed_point_is_within_80_db_on_every_real_ir() {
    let desk = Desk::new();
    desk.write("in.wav", &[noise(100_000, 1), decay(100_000, 30_000.0, 2)]);
    let files = apse_testkit::shared("irs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let files: Vec<_> =
        files.filter(|path| path.is_file() && !path.ends_with("manifest.tsv")).collect();
    assert!(files.len() >= 13);
    for path in files {
        let [fixed, float] = ["fixed-point", "single-fft"].map(|method| {
            let line = format!("convolve -i in.wav -o out.wav --gain none --method {method} -r");
            desk.command(&line).arg(&path).assert().success();
            desk.read("out.wav").concat()
        });
        let error = error_db(&fixed, &apse_testkit::widen(&float));
        println!("{error:.1} dB with {}", path.file_name().unwrap().display());
        assert!(error < -80.0);
    }
}
