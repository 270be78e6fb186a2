//! Lays out the parts of the window and connects them.

use std::{io, path::PathBuf, sync::Arc};

use egui::{Context, EventFilter, Id, Key, Modifiers, Rect, Sense, Ui, vec2};
use nice_plug::context::gui::GuiContext;
use nice_plug_egui::resizable_window::ResizableWindow;

use super::{
    LARGEST, SMALLEST,
    browser::Browser,
    dialog::Dialog,
    header,
    host::Host,
    library::Library,
    notice, rack,
    theme::{self, GAP},
    views::Views,
    widgets::LevelMeters,
};
use crate::instance::Instance;

const MARGIN: f32 = 12.0;
const HEADER_HEIGHT: f32 = 44.0;

/// What a part asks of the others.
#[derive(Clone, Copy)]
pub enum Action {
    /// Go this many entries down the browser's list.
    Step(isize),
    OpenFile,
    AddFolder,
}

pub struct Panel {
    host: Host,
    library: Library,
    browser: Browser,
    views: Views,
    meters: LevelMeters,
    dialog: Dialog,
}

impl Panel {
    pub fn new(
        context: &Context,
        instance: Arc<Instance>,
        host: GuiContext,
        preferences: Option<PathBuf>,
    ) -> io::Result<Self> {
        theme::install(context);
        let library = Library::start(context, instance.clone(), preferences)?;
        instance.meters.watch(true);
        Ok(Self {
            host: Host::new(instance, host),
            library,
            browser: Browser::default(),
            views: Views::default(),
            meters: LevelMeters::default(),
            dialog: Dialog::default(),
        })
    }

    pub fn show(&mut self, ui: &mut Ui) {
        let window = ResizableWindow::new("window").min_size(SMALLEST).max_size(LARGEST);
        window.show(ui, |ui| self.show_parts(ui));
    }

    fn show_parts(&mut self, ui: &mut Ui) {
        let instance = self.host.instance.clone();
        let status = {
            let mut status = instance.status.lock();
            let seen = status.clone();
            (status.wants_portrait, status.is_unreported) = (true, false);
            seen
        };
        if !status.wants_portrait {
            instance.controls.alarm.ring();
        }
        if status.is_unreported {
            self.host.mark_project_changed();
        }
        if let Some(path) = self.dialog.poll(ui.ctx()) {
            self.library.open(path);
        }

        let all = ui.max_rect().shrink(MARGIN);
        let rack_height = (0.35 * all.height()).clamp(212.0, 290.0);
        let (top, rest) = all.split_top_bottom_at_y(all.top() + HEADER_HEIGHT);
        let (middle, bottom) = rest.split_top_bottom_at_y(all.bottom() - rack_height);
        let middle = middle.shrink2(vec2(0.0, GAP));
        let list_width = (0.23 * all.width()).clamp(210.0, 330.0);
        let list = middle.with_max_x(middle.left() + list_width);
        let picture = middle.with_min_x(list.right() + GAP);

        let key = arrow_key(ui);
        let from_header = header::show(ui, top, picture.left(), &status, &mut self.host);
        let from_browser = self.browser.show(ui, list, &status, &self.library, &instance);
        let (picture, from_notice) =
            notice::show(ui, picture, &status, &self.library, &mut self.dialog, &instance);
        self.views.show(ui, picture, &status, &mut self.host);
        let levels = rack::show(ui, bottom, &mut self.host);
        self.meters.show(ui, levels, instance.meters.take_db());
        if !ui.input(|input| input.pointer.any_down()) {
            self.host.release();
        }

        match [key, from_header, from_browser, from_notice].into_iter().flatten().next() {
            Some(Action::Step(step)) => self.browser.step(step, &status, &instance),
            Some(Action::OpenFile) => self.dialog.pick_file(&status),
            Some(Action::AddFolder) => self.dialog.pick_folder(),
            None => return,
        }
        ui.ctx().request_repaint();
    }
}

impl Drop for Panel {
    fn drop(&mut self) {
        self.host.instance.meters.watch(false);
    }
}

/// The framework keeps a key from the host only while some widget has the focus. So an invisible
/// one holds it whenever no text field does.
fn arrow_key(ui: &mut Ui) -> Option<Action> {
    let keeper = Id::unique("arrow keys");
    ui.interact(Rect::ZERO, keeper, Sense::focusable_noninteractive())
        .accessible_name("Arrow keys choose the IR");
    if ui.ctx().text_edit_focused() {
        return None;
    }
    ui.memory_mut(|memory| {
        if memory.focused().is_none() {
            memory.request_focus(keeper);
        }
        let arrows =
            EventFilter { horizontal_arrows: true, vertical_arrows: true, tab: true, escape: true };
        memory.set_focus_lock_filter(keeper, arrows);
    });
    let keys =
        [(Key::ArrowUp, -1), (Key::ArrowLeft, -1), (Key::ArrowDown, 1), (Key::ArrowRight, 1)];
    let presses = |(key, step)| {
        step * ui.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, key)) as isize
    };
    Some(keys.map(presses).iter().sum()).filter(|&steps| steps != 0).map(Action::Step)
}
