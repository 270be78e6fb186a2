//! `--channels`.

use apse_testkit::{channel_mask, convolve, decay, error_db, noise, write_wav_with_mask};

use crate::{Desk, RATE};

const LAYOUTS: [(&str, usize, u32); 7] = [
    ("quad", 4, 0x33),
    ("5.1", 6, 0x3F),
    ("7.1", 8, 0x63F),
    ("7.1.4", 12, 0x2D63F),
    ("ambix1", 4, 0),
    ("ambix2", 9, 0),
    ("ambix3", 16, 0),
];

fn each(count: usize, signal: impl Fn(u64) -> Vec<f32>) -> Vec<Vec<f32>> {
    (0..count as u64).map(signal).collect()
}

#[test]
fn both_commands_write_the_mask_and_an_export_is_the_response_to_the_middle() {
    let desk = Desk::new();
    for (layout, count, mask) in LAYOUTS {
        // A click that gives each of the two sources √½.
        let mut click = vec![vec![0.0]; count];
        match mask {
            0 => click[0][0] = (4.0f32 / 3.0).sqrt(),
            _ => click[..2].fill(vec![0.5f32.sqrt()]),
        }
        write_wav_with_mask(&desk.path("click.wav"), RATE, &click, mask);
        let sound = format!("--channels {layout} --space ambience --set mix=100");
        assert_eq!(desk.run(&format!("render -i click.wav -o out.wav {sound}")), "");
        assert!(desk.run(&format!("export -o ir.wav {sound}")).contains("a source in the middle"));
        assert_eq!(["out.wav", "ir.wav"].map(|name| channel_mask(&desk.path(name))), [mask; 2]);
        assert!(
            error_db(
                &desk.read("out.wav").concat(),
                &apse_testkit::widen(&desk.read("ir.wav").concat())
            ) < -120.0,
            "{layout}"
        );
    }
}

#[test]
fn an_ir_for_each_speaker_convolves_each_channel_and_the_lfe_passes() {
    let (desk, input, taps) = (
        Desk::new(),
        each(6, |seed| noise(5000, seed)),
        each(6, |seed| decay(3000, 3000.0, 9 + seed)),
    );
    desk.write("in.wav", &input);
    desk.write("ir.wav", &taps);
    let message = desk.run(
        "render -i in.wav -o out.wav -r ir.wav --channels 5.1 --set mix=100 --set normalize=off",
    );
    assert!(message.contains("channel to channel in 5.1"));
    for (channel, output) in desk.read("out.wav").iter().enumerate() {
        match channel {
            3 => assert!(output[..5000] == input[3]),
            _ => assert!(error_db(output, &convolve(&input[channel], &taps[channel])) < -120.0),
        }
    }
}

#[test]
fn what_does_not_fit_is_named_with_the_layout() {
    let desk = Desk::new();
    for (name, count) in [("six.wav", 6), ("eight.wav", 8), ("nave_fuma.wav", 4)] {
        desk.write(name, &each(count, |seed| noise(100, seed)));
    }
    for (code, options, message) in [
        (1, "-i six.wav --channels 7.1", "six.wav: it has 6 channels, and the 7.1 layout has 8"),
        (1, "-i six.wav", "unless --channels names a layout"),
        (
            1,
            "-i eight.wav --channels 7.1 -r six.wav",
            "six.wav: The IR's 6 channels do not fit the 7.1 layout",
        ),
        (2, "-i six.wav --channels 6.1", "7.1.4"),
        (
            0,
            "-i eight.wav --channels 7.1 -r six.wav --set layout=stereo",
            "marked as other speakers (0xff), but is taken for 7.1",
        ),
        (
            0,
            "-i nave_fuma.wav --channels ambix1 --space ambience",
            "marked as FuMa B-format, but is taken for ambix1",
        ),
    ] {
        let printed = desk.exits(code, &format!("render -o out.wav {options}"));
        assert!(printed.contains(message), "{printed}");
    }
}
