//! Each kind of space against the physics that it is built from.

use std::f64::consts::TAU;

use apse_ir::{IrOptions, Response, Space};
use apse_testkit::{coherence, echo_density, level_db, short_spectra};

use crate::{RATE, assert_within};

const SPACED_ROOMS: [&str; 5] = ["scoring-stage", "church", "stairwell", "tunnel", "cistern"];

fn space(id: &str) -> Response {
    Space::find(id).unwrap().response(&IrOptions::default(), RATE)
}

fn during(samples: &[f32], from_seconds: f64, to_seconds: f64) -> &[f32] {
    let frame = |seconds: f64| (seconds * f64::from(RATE)) as usize;
    &samples[frame(from_seconds)..frame(to_seconds)]
}

/// The energy near a frequency in steps of 1.3 ms, and the time of each step.
fn energies_near(samples: &[f32], hertz: f64) -> Vec<(f64, f64)> {
    let bin = (hertz * 128.0 / f64::from(RATE)).round() as usize;
    let spectra = short_spectra(samples, 128).into_iter().zip(1..);
    spectra
        .map(|(bins, step)| (f64::from(step) * 64.0 / f64::from(RATE), bins[bin].norm_sqr()))
        .collect()
}

#[test]
fn each_octave_decays_as_described() {
    // From 125 Hz to 8 kHz. A spring carries no wave above its transition.
    let described: [(&str, &[f64]); 8] = [
        ("dark-plate", &[3.6, 3.1, 2.7, 2.4, 2.0, 1.4, 0.8]),
        ("spring", &[2.2, 2.3, 2.5, 2.6, 2.2, 1.6]),
        ("scoring-stage", &[1.9, 1.9, 1.8, 1.8, 1.7, 1.4, 1.05]),
        ("church", &[2.9, 2.9, 3.0, 3.0, 2.6, 2.0, 1.2]),
        ("stairwell", &[2.9, 2.7, 2.5, 2.3, 2.1, 1.6, 1.05]),
        ("tunnel", &[5.0, 4.5, 4.0, 3.6, 3.1, 2.2, 1.3]),
        ("cistern", &[10.5, 9.8, 9.2, 8.6, 6.5, 4.0, 2.0]),
        ("outdoor-slap", &[1.05, 1.03, 1.02, 1.0, 0.9, 0.7, 0.45]),
    ];
    for (id, times) in described {
        let response = space(id);
        for (band, (octave, &time)) in
            response.analysis().octaves[1..].iter().zip(times).enumerate()
        {
            // Where the time falls steeply, an octave's lower edge outlasts its centre.
            let at_edge = (time * times[band.saturating_sub(1)]).sqrt().max(time);
            let t30 = octave.measures.t30_seconds.unwrap();
            assert!((0.9 * time..1.1 * at_edge).contains(&t30), "{id}, {} Hz: {t30}", octave.hertz);
        }
    }
}

#[test]
fn the_sides_of_a_room_agree_as_a_spaced_pair_in_a_diffuse_field_does() {
    let bands = [[30.0, 150.0], [150.0, 280.0], [400.0, 600.0], [2000.0, 4000.0]];
    let in_cycles = bands.map(|band| band.map(|hertz| hertz / f64::from(RATE)));
    for id in SPACED_ROOMS {
        let response = space(id);
        for sides in response.audio().channels.chunks(2) {
            let [left, right] = [0, 1].map(|side| during(&sides[side], 0.1, 2.0));
            for (measured, [low, high]) in
                coherence(left, right, 4096, &in_cycles).iter().zip(bands)
            {
                let at =
                    |step: u8| TAU * (low + (high - low) * f64::from(step) / 99.0) * 0.5 / 343.0;
                let expected = (0..100).map(|step| at(step).sin() / at(step)).sum::<f64>() / 100.0;
                assert!(
                    (measured - expected).norm() < 0.15,
                    "{id}, {low} Hz: {measured} for {expected}"
                );
            }
        }
    }
}

#[test]
fn rooms_grow_dense_while_plates_and_bursts_start_so() {
    let density =
        |id, from: f64| echo_density(during(&space(id).audio().channels[0], from, from + 0.05));
    for id in SPACED_ROOMS {
        assert!(density(id, 0.0) < 0.9 && density(id, 0.6) > 0.9, "{id}");
    }
    for id in ["dark-plate", "gated", "reverse-burst"] {
        assert!(density(id, 0.02) > 0.9, "{id}");
    }
    assert!([0.1, 0.2].iter().all(|&from| density("outdoor-slap", from) < 0.3));
}

#[test]
fn a_spring_chirps_upwards_and_each_return_is_longer() {
    for samples in &space("spring").audio().channels {
        let arrival = |hertz, from: f64, to: f64| {
            let steps = energies_near(during(samples, 0.0, 0.3), hertz).into_iter();
            steps
                .filter(|step| (from..to).contains(&step.0))
                .max_by(|a, b| a.1.total_cmp(&b.1))
                .unwrap()
                .0
        };
        let transit = arrival(750.0, 0.0, 0.05) * (1.0 - (750.0f64 / 4300.0).powi(2)).sqrt();
        assert!((0.022..0.038).contains(&transit));
        for hertz in [2250.0f64, 3000.0] {
            let delay = transit / (1.0 - (hertz / 4300.0).powi(2)).sqrt();
            assert_within(arrival(hertz, 0.0, 2.0 * delay), delay, 0.08);
            assert_within(arrival(hertz, 2.0 * delay, 4.0 * delay), 3.0 * delay, 0.08);
        }
    }
}

#[test]
fn in_the_dark_plate_the_bass_arrives_after_the_treble() {
    let onset = |id, hertz| {
        let paths = space(id).audio().channels.clone();
        let energies =
            Vec::from_iter(paths.iter().map(|path| energies_near(during(path, 0.0, 0.08), hertz)));
        let total = |step: usize| energies.iter().map(|path| path[step].1).sum::<f64>();
        let mean = (0..energies[0].len()).map(total).sum::<f64>() / energies[0].len() as f64;
        energies[0][(0..).find(|&step| total(step) > 0.05 * mean).unwrap()].0
    };
    assert!(onset("dark-plate", 375.0) > onset("dark-plate", 6000.0) + 0.002);
    let treble = |id| {
        let response = space(id);
        let energies = energies_near(&response.audio().channels[0], 8000.0);
        energies.iter().map(|step| step.1).sum::<f64>()
    };
    assert!(treble("dark-plate") < 0.1 * treble("long-plate"));
}

#[test]
fn the_gate_holds_its_level_and_the_reverse_burst_swells_until_each_stops_dead() {
    for (id, end, rise_db) in [("gated", 0.28, -3.0), ("reverse-burst", 0.5, 36.0)] {
        for samples in &space(id).audio().channels {
            let [early, late] =
                [0.02, end - 0.05].map(|from| level_db(during(samples, from, from + 0.04)));
            assert!((late - early - rise_db * (end - 0.07) / end).abs() < 1.5, "{id}");
            assert!(level_db(during(samples, end - 0.012, end - 0.007)) > late - 3.0, "{id}");
            assert!(during(samples, end + 0.001, 1.25 * end).iter().all(|&sample| sample == 0.0));
        }
    }
}

#[test]
fn outdoors_the_first_echo_is_that_of_the_house_behind_the_source() {
    // Its image lies 73.1 m ahead and 17.9 m to the left, and the direct sound travels 35.3 m.
    let seconds = (73.1f64.hypot(17.93) - 35.26) / 343.0;
    let response = space("outdoor-slap");
    let samples = &response.audio().channels[0];
    let echo = level_db(during(samples, seconds - 0.001, seconds + 0.001));
    assert!(level_db(during(samples, 0.0, seconds - 0.006)) < echo - 80.0);
    assert!(level_db(during(samples, seconds + 0.01, seconds + 0.05)) < echo - 25.0);
}
