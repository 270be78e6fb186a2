//! The peak meters for the input and the reverb.

use std::time::Duration;

use egui::{Align2, Rect, Ui, remap_clamp, vec2};

use crate::{
    editor::theme::{AMBER, MUTED, RED, SMALL, TEAL, WELL},
    meters::FLOOR_DB,
};

const FALL_DB_PER_SECOND: f32 = 40.0;
const TOP_DB: f32 = 6.0;

pub struct LevelMeters {
    levels_db: [f32; 2],
    drawn_at: f64,
}

impl Default for LevelMeters {
    fn default() -> Self {
        Self { levels_db: [FLOOR_DB; 2], drawn_at: 0.0 }
    }
}

impl LevelMeters {
    pub fn show(&mut self, ui: &Ui, rect: Rect, peaks_db: [f32; 2]) {
        let now = ui.input(|input| input.time);
        let fall = FALL_DB_PER_SECOND * (now - std::mem::replace(&mut self.drawn_at, now)) as f32;
        let (upper, lower) = rect.split_top_bottom_at_fraction(0.5);
        for (index, (row, name, colour)) in
            [(upper, "In", TEAL), (lower, "Wet", AMBER)].into_iter().enumerate()
        {
            let level = peaks_db[index].max(self.levels_db[index] - fall).clamp(FLOOR_DB, TOP_DB);
            self.levels_db[index] = level;
            ui.painter().text(row.left_center(), Align2::LEFT_CENTER, name, SMALL, MUTED);
            let track =
                row.with_min_x(row.left() + 30.0).shrink2(vec2(0.0, row.height() / 2.0 - 3.0));
            let x = |db| remap_clamp(db, FLOOR_DB..=TOP_DB, track.x_range());
            ui.painter().rect_filled(track, 2.0, WELL);
            if level > FLOOR_DB {
                ui.painter().rect_filled(
                    track.with_max_x(x(level)),
                    2.0,
                    if level > 0.0 { RED } else { colour },
                );
                ui.ctx().request_repaint_after(Duration::from_millis(33));
            }
            ui.painter().vline(x(0.0), track.y_range(), (1.0, MUTED));
        }
    }
}
