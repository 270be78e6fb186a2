//! The window's size in points, and the corner that changes it.

use egui::{CursorIcon, Id, Rect, Role, Sense, Ui, Vec2, WidgetInfo, vec2};

use super::theme::{FAINT, TEXT};
use crate::instance::Instance;

pub const SMALLEST: Vec2 = vec2(900.0, 580.0);
pub const DEFAULT: Vec2 = vec2(1040.0, 710.0);
pub const LARGEST: Vec2 = vec2(1800.0, 1100.0);
const CORNER: f32 = 14.0;

pub fn size_from(saved: Option<[u32; 2]>) -> Vec2 {
    saved
        .map_or(DEFAULT, |[width, height]| vec2(width as f32, height as f32))
        .clamp(SMALLEST, LARGEST)
}

pub fn size_to_save(size: Vec2) -> [u32; 2] {
    <[f32; 2]>::from(size.clamp(SMALLEST, LARGEST)).map(|side| side.round() as u32)
}

/// A drag changes the saved size, which the host is then asked for.
pub fn corner(ui: &Ui, instance: &Instance) {
    let end = ui.max_rect().max;
    let corner = ui.interact(
        Rect::from_min_max(end - Vec2::splat(CORNER), end),
        Id::unique("corner"),
        Sense::DRAG,
    );
    corner.widget_info(|| WidgetInfo::labeled(Role::Splitter, true, "Resize"));
    if let Some(pointer) = corner.interact_pointer_pos().filter(|_| corner.dragged()) {
        let stored = ui.data(|data| data.get_temp(corner.id)).filter(|_| !corner.drag_started());
        let pressed = ui.input(|input| input.pointer.press_origin()).unwrap_or(pointer);
        let grip = stored.unwrap_or(ui.ctx().content_rect().max - pressed);
        ui.data_mut(|data| data.insert_temp(corner.id, grip));
        instance.status.lock().document.window_size = Some(size_to_save(pointer.to_vec2() + grip));
        instance.notify_host();
    }
    let colour =
        if corner.on_hover_cursor(CursorIcon::ResizeNwSe).hovered() { TEXT } else { FAINT };
    for reach in [6.0, 10.0] {
        ui.painter().line_segment([end - vec2(reach, 2.0), end - vec2(2.0, reach)], (1.0, colour));
    }
}
