//! What must hold in both formats.

mod compatibility;
mod old_projects;
mod playing;
mod saving;
mod tail;

use std::path::Path;

use apse_host::Plugin;
use apse_reverb::{Param, Preset, Source};
use apse_testkit::{built_plugin, convolve, decay, error_db, noise, write_wav};

const RATE: u32 = 48_000;

fn plugin() -> Plugin {
    Plugin::load_as(crate::FORMAT, &built_plugin()).unwrap()
}

/// Wet only and not normalised: the exact convolution.
fn exact_preset(path: &Path) -> Preset {
    let mut preset = Preset { source: Source::load(path).unwrap(), ..Preset::default() };
    preset.settings.set(Param::Mix, 100.0);
    preset.settings.set(Param::Normalize, 0.0);
    preset
}

/// A stereo IR and its preset. The file is gone by the time this returns.
fn room(seed: u64) -> (Vec<Vec<f32>>, Preset) {
    let folder = tempfile::tempdir().unwrap();
    let channels = vec![decay(30_000, 30_000.0, seed), decay(30_000, 30_000.0, seed + 1)];
    write_wav(&folder.path().join("room.wav"), RATE, &channels);
    let preset = exact_preset(&folder.path().join("room.wav"));
    (channels, preset)
}

fn music(frames: usize) -> Vec<Vec<f32>> {
    vec![noise(frames, 100), noise(frames, 101)]
}

/// Activates, bounces and deactivates.
fn bounce(plugin: &mut Plugin, sample_rate: u32, input: &[Vec<f32>]) -> Vec<Vec<f32>> {
    let mut processor = plugin.activate(sample_rate, 512).unwrap();
    let output = processor.bounce(input, 2, 512, &[]).unwrap();
    plugin.deactivate(processor);
    output
}

#[track_caller]
fn assert_convolved(output: &[Vec<f32>], input: &[Vec<f32>], response: &[Vec<f32>]) {
    for ((output, input), taps) in output.iter().zip(input).zip(response) {
        let expected = convolve(input, taps);
        for frames in [2000, output.len()] {
            let error = error_db(&output[..frames], &expected[..frames]);
            assert!(error < -120.0, "{error} dB over {frames} frames");
        }
    }
}
