//! The window of Apse Surround.

use apse_host::{Channels, Format, Plugin};
use apse_testkit::{built_surround, noise};

use crate::desk::{AMBER, Desk, TEAL};

const SIZE: [u32; 2] = [1040, 820];

/// Where the bars of a channel of 7.1.4 are.
fn meter(channel: u32) -> [u32; 4] {
    [266 + 64 * channel, 730, 298 + 64 * channel, 788]
}

#[test]
#[ignore = "needs a desktop; `cargo xtask hosts` runs it"]
fn a_sound_in_one_speaker_shows_there_and_its_reverb_in_all_but_the_lfe() {
    for format in Format::ALL {
        let (mut desk, mut plugin) =
            (Desk::empty(SIZE), Plugin::load_as(format, &built_surround()).unwrap());
        plugin
            .request_channels(&Channels::Speakers(vec![0, 1, 2, 3, 4, 5, 9, 10, 12, 14, 15, 17]))
            .unwrap();
        let mut processor = plugin.activate(48_000, 512).unwrap();
        desk.add(plugin, 0);
        assert_eq!(desk.plugins[0].window_size().unwrap(), SIZE);
        let mut input = vec![vec![0.0; 4096]; 12];
        input[6] = noise(4096, 1).iter().map(|sample| 0.4 * sample).collect();
        let expected = Vec::from_iter((0..12).map(|channel| [channel == 6, channel != 3]));
        desk.wait_until("the meters", |desk| {
            let play = || processor.bounce(&input, 12, 512, &[]).unwrap();
            std::thread::scope(|scope| scope.spawn(play).join().unwrap());
            let picture = desk.frame.picture().unwrap();
            (0..12)
                .map(|channel| {
                    [TEAL, AMBER].map(|colour| picture.count(colour, meter(channel)) > 3)
                })
                .eq(expected.iter().copied())
        });
        desk.save_picture("surround");
        desk.plugins[0].deactivate(processor);
    }
}
