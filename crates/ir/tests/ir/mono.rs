//! Normalize on a mono track.

use apse_ir::{IrFile, IrOptions, Response, Roles, Space, Track};
use apse_testkit::{convolve, decay, level_db, pink_noise};

use crate::{RATE, audio};

fn options() -> IrOptions {
    let mut options = IrOptions::default();
    (options.track, options.shape.normalize) = (Track::Mono, true);
    options
}

/// The level of the reverb against the dry signal's, and whether one side plays alone.
fn play(response: &Response) -> (f64, bool) {
    let shaped = response.shaped_with(&options(), RATE);
    let [(0, 0, taps)] = &shaped.map.paths(&shaped.audio)[..] else { panic!("not one path") };
    let dry = pink_noise(20 * RATE as usize, RATE, 1);
    let wet: Vec<_> = convolve(&dry, taps)[..dry.len()].iter().map(|&x| x as f32).collect();
    let settled = taps.len();
    let is_one_side = shaped.note().is_some_and(|note| note.contains("left side plays"));
    (level_db(&wet[settled..]) - level_db(&dry[settled..]), is_one_side)
}

#[test]
fn the_reverb_is_as_loud_as_dry_however_the_sides_agree() {
    let [a, b] = [1, 2].map(|seed| decay(20_000, 20_000.0, seed));
    let mixed = |x: f32, y: f32| Vec::from_iter(a.iter().zip(&b).map(|(a, b)| x * a + y * b));
    for (name, channels, cancels) in [
        ("unrelated", vec![a.clone(), b.clone()], false),
        ("equal", vec![a.clone(), a.clone()], false),
        ("right only", vec![mixed(0.0, 0.0), b.clone()], false),
        ("left only", vec![a.clone(), mixed(0.0, 0.0)], false),
        ("opposed", vec![a.clone(), mixed(-1.0, 0.0)], true),
        ("nearly opposed", vec![a.clone(), mixed(-0.8, 0.6)], true),
        (
            "true stereo, opposed",
            vec![a.clone(), mixed(-1.0, 0.0), b.clone(), mixed(0.0, -1.0)],
            true,
        ),
    ] {
        let roles = Roles::Unmarked(channels.len());
        let file = IrFile::new(name.into(), audio(channels), roles).unwrap();
        let (level, is_one_side) = play(&file.response(&options()));
        assert!(level.abs() < 0.5 && is_one_side == cancels, "{name}: {level} dB, {is_one_side}");
    }
}

#[test]
fn so_is_a_built_in_space() {
    let (level, is_one_side) = play(&Space::DEFAULT.response(&options(), RATE));
    assert!(level.abs() < 0.5 && !is_one_side, "{level} dB");
}
