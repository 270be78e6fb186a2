//! The crate through its public interface.

mod advice;
mod ambisonics;
mod analysis;
mod capture;
mod containers;
mod layouts;
mod mono;
mod refusals;
mod resampling;
mod sets;
mod shaping;
mod space_models;
mod spaces;

use apse_ir::{Arrangement, Audio, Layout, Recording, Response};
use apse_testkit::shared;

const RATE: u32 = 48_000;
const PANTHEON: &str = "The Pantheon Optimal.wav";

fn audio(channels: Vec<Vec<f32>>) -> Audio {
    Audio { sample_rate: RATE, channels }
}

fn response(channels: Vec<Vec<f32>>) -> Response {
    let arrangement = Arrangement::Unmarked(channels.len());
    Recording::new("test".into(), audio(channels), arrangement).unwrap().lay_out(Layout::Auto)
}

fn shared_ir(name: &str) -> Recording {
    Recording::load(&shared("irs").join(name)).unwrap()
}

#[track_caller]
fn assert_within(actual: f64, expected: f64, share: f64) {
    assert!(
        (actual / expected - 1.0).abs() < share,
        "{actual} is not within {share} of {expected}"
    );
}
