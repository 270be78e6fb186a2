//! Advice about an IR, and Align.

use apse_ir::{Advice, Audio, IrFile, IrOptions, Space};
use apse_testkit::{decay, noise, shared};

use crate::{RATE, response};

fn kinds(advice: &[Advice]) -> String {
    let kind = |advice| format!("{advice:?}").split(' ').next().unwrap().to_owned();
    Vec::from_iter(advice.iter().map(kind)).join(" ")
}

/// It has no gain at 0 Hz.
fn room(seed: u64) -> Vec<f32> {
    let taps = decay(24_000, 20_000.0, seed);
    [0.0].iter().chain(&taps).zip(&taps).map(|(before, tap)| tap - before).collect()
}

#[test]
fn each_fault_gets_its_advice_and_a_sound_room_none() {
    let map = |change: fn(f32) -> f32| Vec::from_iter(room(1).into_iter().map(change));
    for (taps, expected) in [
        (room(1), ""),
        ([vec![0.0; 43_200], room(1)].concat(), "StartsLate"),
        (vec![1.0, -0.6, 0.2], "IsFilter"),
        (map(|tap| tap + 0.02 * tap.abs()), "PassesDc"),
        (room(1)[..6000].to_vec(), "CutOff"),
        ([vec![2.5; 3], vec![-2.5; 3], room(1)].concat(), "Clipped"),
    ] {
        assert_eq!(kinds(&response(vec![taps]).advice()), expected);
    }
}

#[test]
fn a_built_in_space_gets_none() {
    for (space, rate) in
        Space::ALL.iter().flat_map(|space| [44_100, RATE, 96_000].map(|rate| (space, rate)))
    {
        assert_eq!(
            space.response(&IrOptions::default(), rate).advice(),
            [],
            "{} at {rate}",
            space.id
        );
    }
}

/// The expected advice is model-labelled, from each file's description and from NumPy's measures.
#[test]
#[ignore = "needs ../shared"]
fn the_real_files_get_what_applies() {
    let expected = [
        ("01-cookie", "IsFilter"),
        ("12in 2-Way", "IsFilter"),
        ("757865", ""),
        ("80s UK", "IsFilter"),
        ("cathedral", "PassesDc"),
        ("College", "StartsLate"),
        ("Colonial", "StartsLate"),
        ("IR_22ms", "IsFilter"),
        ("St. Margaret", ""),
        ("The Pantheon", ""),
    ];
    let files = shared("irs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let files: Vec<_> = files.filter_map(|path| IrFile::load(&path).ok()).collect();
    assert_eq!(files.len(), 13);
    for file in files {
        let expected = expected.iter().find(|(start, _)| file.name.starts_with(start)).unwrap().1;
        assert_eq!(
            kinds(&file.response(&IrOptions::default()).advice()),
            expected,
            "{}",
            file.name
        );
    }
}

fn aligned(channels: &[Vec<f32>]) -> Audio {
    let mut options = IrOptions::default();
    options.align = true;
    response(channels.to_vec()).shaped_with(&options, RATE).audio
}

fn loss_db(before: &[Vec<f32>], after: &Audio) -> f64 {
    let energy = |channels: &[Vec<f32>]| {
        channels.concat().iter().map(|&x| f64::from(x).powi(2)).sum::<f64>()
    };
    10.0 * (energy(before) / energy(&after.channels)).log10()
}

#[test]
fn align_cuts_silence_or_faint_noise_and_keeps_the_delay_between_channels() {
    for level in [0.0, 1e-3] {
        let late = |(seed, delay): (u64, usize)| {
            let lead = noise(43_200 + delay, seed).into_iter().map(|x| x * level);
            Vec::from_iter(lead.chain([2.0]).chain(room(seed)).take(60_000))
        };
        let channels = [(1, 0), (2, 130)].map(late);
        let audio = aligned(&channels);
        let [left, right] =
            [0, 1].map(|side| audio.channels[side].iter().position(|&x| x == 2.0).unwrap());
        assert!(left < 48 && right == left + 130 && loss_db(&channels, &audio) < 0.05);
    }
}

#[test]
fn align_keeps_a_swell_and_leaves_a_prompt_ir_alone() {
    let swell = [vec![0.0; 10_000], room(1).into_iter().rev().collect()].concat();
    assert!(loss_db(std::slice::from_ref(&swell), &aligned(std::slice::from_ref(&swell))) < 0.05);
    assert_eq!(aligned(&[room(1)]).channels, [room(1)]);
}
