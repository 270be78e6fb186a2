//! A seeded stress test of the built CLAP. `APSE_STRESS_SECONDS` makes it run for that long.
//!
//! It is alone in its process, so that the counts of threads and bytes are its own.

use std::{
    sync::{
        atomic::{AtomicBool, Ordering::Relaxed},
        mpsc::{self, RecvTimeoutError},
    },
    thread,
    time::{Duration, Instant},
};

use apse_host::{Change, Parameter, Plugin, Processor};
use apse_ir::Space;
use apse_reverb::{Param, Preset, Source};
use apse_testkit::{built_plugin, decay, heap_bytes, noise, thread_count, write_wav};
use fastrand::Rng;

const LEAST_ROUNDS: u64 = 20;
const HANG: Duration = Duration::from_secs(120);

fn sources() -> Vec<Source> {
    let folder = tempfile::tempdir().unwrap();
    let file = |(rate, channels, frames): (u32, u64, usize)| {
        let path = folder.path().join("ir.wav");
        let channels: Vec<_> =
            (0..channels).map(|seed| decay(frames, frames as f64, seed)).collect();
        write_wav(&path, rate, &channels);
        Source::load(&path).unwrap()
    };
    let files =
        [(48_000, 1, 1), (44_100, 2, 60_000), (96_000, 4, 90_000), (8000, 6, 700)].map(file);
    Space::ALL[..5].iter().map(Source::Space).chain(files).collect()
}

fn random_state(sources: &[Source], rng: &mut Rng) -> Vec<u8> {
    let mut preset = Preset { source: rng.choice(sources).unwrap().clone(), ..Preset::default() };
    for param in Param::all() {
        let (min, max) = param.spec().range().into_inner();
        if rng.u8(..4) == 0 {
            preset.settings.set(param, min + rng.f32() * (max - min));
        }
    }
    let mut state = preset.to_state();
    if rng.u8(..6) == 0 {
        let place = rng.usize(..state.len());
        state[place] = rng.alphanumeric() as u8;
    }
    state
}

/// Plays, automates and resets until told to stop.
fn play(
    processor: &mut Processor,
    max_frames: usize,
    parameters: &[Parameter],
    mut rng: Rng,
    stop: &AtomicBool,
) {
    let source = noise(2 * max_frames, rng.u64(..));
    while !stop.load(Relaxed) {
        let frames = if rng.bool() { max_frames } else { rng.usize(1..=max_frames) };
        let mut input = [(); 2].map(|()| source[rng.usize(..max_frames)..][..frames].to_vec());
        match rng.u8(..40) {
            0 => processor.reset(),
            1..8 => input.iter_mut().for_each(|channel| channel.fill(0.0)),
            8 => input[0][0] = 1e30,
            _ => {}
        }
        let id = rng.choice(parameters).unwrap().id;
        // Seldom with small buffers, or changes would pile up for the main thread during a load.
        let change = (rng.usize(..30_000) < frames).then(|| Change {
            frame: rng.usize(..frames),
            id,
            value: rng.f64(),
        });
        let output = processor.bounce(&input, 2, frames, change.as_slice()).unwrap();
        assert!(output.iter().flatten().all(|sample| sample.is_finite()));
    }
}

fn round(seed: u64, sources: &[Source]) {
    let mut rng = Rng::with_seed(seed);
    let mut plugin = Plugin::load(&built_plugin()).unwrap();
    let parameters = plugin.parameters();
    for _ in 0..rng.u8(1..4) {
        let rate = rng.choice([8000, 22_050, 44_100, 48_000, 96_000, 384_000]).unwrap();
        let max_frames = rng.choice([1, 32, 64, 441, 1024, 8192]).unwrap();
        let mut processor = plugin.activate(rate, max_frames as u32).unwrap();
        let (stop, audio_rng) = (AtomicBool::new(false), rng.fork());
        thread::scope(|scope| {
            scope.spawn(|| play(&mut processor, max_frames, &parameters, audio_rng, &stop));
            for _ in 0..rng.u8(1..6) {
                // A damaged state may be refused; that it does no harm is what is tested.
                let _ = plugin.restore(&random_state(sources, &mut rng));
                let saved = plugin.save();
                for _ in 0..rng.u8(..30) {
                    plugin.idle();
                    thread::sleep(Duration::from_millis(1));
                }
                if rng.bool() && saved.and_then(|saved| plugin.restore(&saved)).is_err() {
                    stop.store(true, Relaxed);
                    panic!("the plugin refused its own state");
                }
            }
            stop.store(true, Relaxed);
        });
        plugin.deactivate(processor);
    }

    // A second instance is destroyed while its loader rebuilds the IR.
    let mut doomed = Plugin::load(&built_plugin()).unwrap();
    let change = Change { frame: 0, id: doomed.parameter("Decay").unwrap().id, value: 1.0 };
    let mut processor = doomed.activate(48_000, 64).unwrap();
    processor.bounce(&[noise(64, 1), noise(64, 2)], 2, 64, &[change]).unwrap();
    thread::sleep(Duration::from_millis(rng.u64(..50)));
    doomed.deactivate(processor);
}

#[test]
fn nothing_crashes_hangs_or_leaks() {
    let seconds = std::env::var("APSE_STRESS_SECONDS").map_or(0, |text| text.parse().unwrap());
    let (progress, watched) = mpsc::channel();
    thread::spawn(move || {
        while let Ok(()) = watched.recv_timeout(HANG).inspect_err(|&error| {
            if error == RecvTimeoutError::Timeout {
                eprintln!("a round hangs");
                std::process::abort();
            }
        }) {}
    });
    let (sources, threads, start) = (sources(), thread_count(), Instant::now());
    let (mut rounds, mut settled) = (0, None);
    while rounds < LEAST_ROUNDS || start.elapsed().as_secs() < seconds {
        round(rounds, &sources);
        progress.send(()).unwrap();
        rounds += 1;
        // The library has been unloaded. A joined thread can stay listed for a moment.
        let has_ended = |_| {
            thread::sleep(Duration::from_millis(5));
            thread_count() == threads
        };
        assert!((0..500).any(has_ended), "a thread outlived round {rounds}");
        if rounds == 5 {
            settled = heap_bytes();
        }
    }
    let growth = heap_bytes().zip(settled).map(|(now, then)| now.saturating_sub(then));
    println!("{rounds} rounds; the heap grew by {growth:?} bytes (None: not measurable here)");
    assert!(growth.is_none_or(|bytes| bytes < 1 << 20));
}
