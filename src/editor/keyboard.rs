//! Which keys the window gets.

use egui::{Context, ViewportCommand};
use keyboard_types::NamedKey::{ArrowDown, ArrowLeft, ArrowRight, ArrowUp};
use nice_plug_egui::{Key, KeyCapture};

/// A loss of focus this soon after a click is taken for the host's answer to it.
const ANSWER_SECONDS: f32 = 0.5;

/// All keys while text is typed. Otherwise only the arrows, and the host gets the rest.
pub fn capture(egui: &Context) -> KeyCapture {
    if egui.text_edit_focused() {
        return KeyCapture::CaptureAll;
    }
    KeyCapture::CaptureKeys([ArrowUp, ArrowDown, ArrowLeft, ArrowRight].map(Key::Named).into())
}

/// On X11 a click also activates the host's window, and the host may then move the keyboard away
/// from the text field that was just clicked. This takes it back.
pub fn keep_for_typing(egui: &Context) {
    let was_taken = egui.input(|input| {
        input.viewport().focused == Some(false)
            && input.pointer.time_since_last_click() < ANSWER_SECONDS
    });
    if cfg!(target_os = "linux") && was_taken && egui.text_edit_focused() {
        egui.send_viewport_cmd(ViewportCommand::Focus);
    }
}
