//! Output files appear whole or not at all.

use apse_testkit::{level_db, sine};

use crate::{Desk, RATE};

#[test]
fn an_output_that_is_also_an_input_is_refused() {
    let desk = Desk::new();
    for name in ["in.wav", "ir_L.wav", "ir_R.wav"] {
        desk.write(name, &[vec![0.5]]);
    }
    std::fs::hard_link(desk.path("in.wav"), desk.path("link.wav")).unwrap();
    for line in [
        "render -i in.wav -o ./in.wav",
        "render -i in.wav -o .",
        "render -i in.wav -o link.wav",
        "convolve -i in.wav -r ir_L.wav -o ir_R.wav",
        "preset -r ir_L.wav -o ir_L.wav",
        "capture --sweep in.wav -i ir_L.wav -o in.wav",
        "info in.wav --plot in.wav",
    ] {
        assert!(desk.exits(1, line).contains("also an input"), "{line}");
    }
    assert_eq!(desk.read("in.wav"), [[0.5]]);
}

#[test]
fn integer_output_is_rounded_dithered_and_clipped_with_a_warning() {
    let desk = Desk::new();
    let step = 1.0 / 32_768.0;
    let faint: Vec<_> = sine(48_000, 1000.0, RATE).iter().map(|x| 0.3 * step * x).collect();
    desk.write("in.wav", &[[&faint[..], &[2.0]].concat()]);
    desk.write("ir.wav", &[vec![1.0]]);
    for (bits, error_db) in [(16, -96.3), (24, -149.3)] {
        let line = format!("convolve -i in.wav -r ir.wav -o out.wav --gain none --bits {bits}");
        assert!(desk.run(&line).contains("peaks at +6.0 dB and is clipped"));
        let output = desk.read("out.wav").remove(0);
        let error: Vec<_> = output.iter().zip(&faint).map(|(a, b)| a - b).collect();
        assert!((level_db(&error) - error_db).abs() < 1.5 && output[48_000] > 0.9999);
    }
}

#[cfg(unix)]
fn desk_with_an_older_output(frames: usize) -> Desk {
    let desk = Desk::new();
    desk.write("in.wav", &[apse_testkit::noise(frames, 1)]);
    desk.write("out.wav", &[vec![0.25]]);
    desk
}

#[test]
#[cfg(unix)]
fn a_write_that_fails_leaves_the_older_file_and_nothing_else() {
    let desk = desk_with_an_older_output(200_000);
    for line in ["render -i in.wav -o out.wav", "convolve -i in.wav -r in.wav -o out.wav"] {
        // A limit on the size of files makes writes fail as a full disk does.
        let script = format!("ulimit -f 100; exec \"$0\" {line}");
        let mut shell = assert_cmd::Command::new("sh");
        shell.current_dir(desk.path(".")).args(["-c", &script, env!("CARGO_BIN_EXE_apse")]);
        let message =
            String::from_utf8(shell.assert().code(1).get_output().stderr.clone()).unwrap();
        assert!(message.contains("out.wav: cannot be written"), "{message}");
        assert_eq!((desk.listing().len(), desk.read("out.wav")), (2, vec![vec![0.25]]));
    }
}

#[test]
#[cfg(unix)]
fn ctrl_c_leaves_the_older_file_and_nothing_else() {
    use std::{io::Write, process::Command};

    // Hours of sparse silence after a header without a size, so that the command is still at work.
    let desk = desk_with_an_older_output(1);
    let mut input = std::fs::File::create(desk.path("in.wav")).unwrap();
    input.write_all(b"RIFF\0\0\0\0WAVEfmt \x10\0\0\0\x01\0\x01\0\x80\xBB\0\0\0\0\0\0\x02\0\x10\0data\0\0\0\0").unwrap();
    input.set_len(2 << 30).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_apse"));
    command
        .current_dir(desk.path("."))
        .args("render -i in.wav -o out.wav --format flac".split(' '));
    let mut child = command.spawn().unwrap();
    while desk.listing().len() == 2 && child.try_wait().unwrap().is_none() {
        std::thread::yield_now();
    }
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!((desk.listing().len(), desk.read("out.wav")), (2, vec![vec![0.25]]));
}
