use std::{thread, time::Duration};

use apse_host::Change;
use apse_reverb::Param;
use apse_testkit::level_db;

use super::{RATE, music, plugin, room};

#[test]
fn the_tail_is_right_from_activation_on_and_covers_the_sound() {
    let (mut plugin, mut preset) = (plugin(), room(1).1);
    preset.settings.set(Param::Predelay, 100.0);
    plugin.restore(&preset.to_state()).unwrap();
    let mut processor = plugin.activate(RATE, 512).unwrap();
    assert_eq!(processor.tail(), Some(4800 + 29_999));
    processor.reset();
    assert_eq!(processor.tail(), Some(4800 + 29_999));

    let mut click = vec![vec![0.0; 60_000]; 2];
    click[0][0] = 1.0;
    let output = &processor.bounce(&click, 2, 512, &[]).unwrap()[0];
    assert!(level_db(&output[34_700..34_800]) > -80.0 && level_db(&output[34_800..]) < -130.0);

    // With no buffer in between. A filter rings for 0.3 s, and Motion delays by up to 148 frames.
    for (param, value) in [(Param::End, 50.0), (Param::LowCut, 100.0), (Param::Motion, 10.0)] {
        preset.settings.set(param, value);
    }
    plugin.restore(&preset.to_state()).unwrap();
    assert_eq!(processor.tail(), Some(4800 + 14_999 + 14_400 + 148));
}

#[test]
fn the_host_is_told_when_the_tail_changes_and_only_then() {
    let mut plugin = plugin();
    plugin.restore(&room(1).1.to_state()).unwrap();
    let [mix, predelay, end] =
        ["Mix", "Pre-delay", "End"].map(|name| plugin.parameter(name).unwrap().id);
    let mut processor = plugin.activate(RATE, 512).unwrap();
    assert_eq!(processor.tail(), Some(29_999));
    let silence = vec![vec![0.0; 4096]; 2];
    for (id, notices, tail) in [(mix, 0, 29_999), (predelay, 1, 35_999), (end, 2, 20_999)] {
        processor.bounce(&music(512), 2, 512, &[Change { frame: 7, id, value: 0.5 }]).unwrap();
        // The first case has to see that nothing comes.
        for turn in 0..6000 {
            processor.bounce(&silence, 2, 512, &[]).unwrap();
            thread::sleep(Duration::from_millis(10));
            plugin.idle();
            if plugin.tail_notices() >= notices && (id != mix || turn > 100) {
                break;
            }
        }
        assert_eq!((plugin.tail_notices(), processor.tail()), (notices, Some(tail)));
    }
}
