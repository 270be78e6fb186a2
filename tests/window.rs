//! The built CLAP's window on a real X server, alone in its process so that counts are its own.
#![cfg(target_os = "linux")]

use std::{thread, time::Duration};

use apse_host::Plugin;
use apse_reverb::Preset;
use apse_testkit::{built_plugin, heap_bytes, thread_count};
use x11rb::{
    connection::Connection,
    protocol::xproto::{ConnectionExt, CreateWindowAux, ImageFormat, WindowClass},
    rust_connection::RustConnection,
};

/// baseview never frees the keymap that it makes for each window, and nothing outside it can. An
/// open window holds megabytes, so anything of ours that stayed behind would show beyond this.
const KEYMAP_BYTES: usize = 80_000;
/// The colour of the IR's outline, as the server stores it.
const AMBER: [u8; 3] = [88, 168, 232];

fn make_parent(server: &RustConnection, x: i16) -> u32 {
    let (id, root) = (server.generate_id().unwrap(), server.setup().roots[0].root);
    let attributes = CreateWindowAux::new().background_pixel(0);
    server
        .create_window(0, id, root, x, 0, 940, 700, 0, WindowClass::INPUT_OUTPUT, 0, &attributes)
        .unwrap();
    server.map_window(id).unwrap().check().unwrap();
    id
}

/// Whether the middle of the window shows the picture of an IR.
fn shows_picture(server: &RustConnection, parent: u32) -> bool {
    let image = server.get_image(ImageFormat::Z_PIXMAP, parent, 340, 130, 500, 200, !0).unwrap();
    let is_amber = |pixel: &[u8]| pixel.iter().zip(AMBER).all(|(a, b)| a.abs_diff(b) < 24);
    image.reply().unwrap().data.chunks(4).any(is_amber)
}

#[test]
#[ignore = "needs an X server; `cargo xtask hosts` runs it"]
fn two_windows_open_and_close_fifty_times_and_leave_nothing_of_ours() {
    let (server, _) = x11rb::connect(None).unwrap();
    let mut state: serde_json::Value =
        serde_json::from_slice(&Preset::default().to_state()).unwrap();
    state["fields"]["window"] = "920x600".into();
    let mut plugins = [0, 950].map(|x| {
        let mut plugin = Plugin::load(&built_plugin()).unwrap();
        plugin.restore(state.to_string().as_bytes()).unwrap();
        (plugin, x)
    });
    let mut after_each = Vec::new();
    for round in 0..50 {
        let parents = plugins.each_mut().map(|(plugin, x)| {
            let parent = make_parent(&server, *x);
            assert_eq!(plugin.open_window(parent).unwrap(), [920, 600]);
            // Some hosts take their time, and the window wants to draw before it is shown.
            if round % 5 == 0 {
                thread::sleep(Duration::from_millis(100));
            }
            plugin.show_window().unwrap();
            parent
        });
        let are_drawn = (0..3000).any(|_| {
            plugins.iter_mut().for_each(|(plugin, _)| plugin.idle());
            thread::sleep(Duration::from_millis(10));
            parents.iter().all(|&parent| shows_picture(&server, parent))
        });
        assert!(are_drawn, "a window stays blank in round {round}");
        for ((plugin, _), parent) in plugins.iter_mut().zip(parents) {
            plugin.close_window();
            server.destroy_window(parent).unwrap().check().unwrap();
        }
        thread::sleep(Duration::from_millis(50));
        after_each.push((heap_bytes().unwrap(), thread_count().unwrap()));
    }
    let (settled, last) = (after_each[9], after_each[49]);
    println!("bytes and threads after 10 rounds: {settled:?}; after 50: {last:?}");
    assert!(last.0.saturating_sub(settled.0) < 2 * 40 * KEYMAP_BYTES && last.1 <= settled.1);
}
