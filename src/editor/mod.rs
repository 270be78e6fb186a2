//! The plugin's window.
//!
//! It only draws and sends requests. Files, folders and fonts are read by the [`library`] thread,
//! and IRs by the loader.

mod browser;
mod dialog;
#[cfg(target_os = "linux")]
mod first_frame;
mod handle;
mod header;
mod host;
mod keyboard;
mod library;
mod notice;
mod panel;
mod rack;
#[cfg(test)]
mod tests;
mod theme;
mod views;
mod widgets;

use std::{
    error::Error,
    sync::{Arc, mpsc},
};

use egui::{Vec2, vec2};
use nice_plug::{
    context::gui::GuiContext,
    editor::{
        HostMethods, SpawnedEditor,
        dpi::{LogicalSize, NativeSize},
    },
    prelude::{Editor, ParentWindowHandle, ResizeHint},
};
use nice_plug_egui::{
    EguiEditorState, EguiNiceSettings, Frame, NiceEguiApp,
    baseview::{HandlerError, WindowSize},
    create_egui_editor,
};
use parking_lot::Mutex;

use self::{handle::Handle, panel::Panel};
use crate::instance::Instance;

const SMALLEST: Vec2 = vec2(900.0, 580.0);
const DEFAULT: Vec2 = vec2(1040.0, 710.0);
const LARGEST: Vec2 = vec2(1800.0, 1100.0);

/// Makes a new egui editor each time the host opens the window. The framework's own would keep
/// its first size for ever, and would never release what an open window holds.
pub struct Window {
    instance: Arc<Instance>,
    /// Physical pixels per logical pixel, as last seen.
    scale: Arc<Mutex<f64>>,
}

impl Window {
    pub fn new(instance: Arc<Instance>) -> Self {
        Self { instance, scale: Arc::new(Mutex::new(1.0)) }
    }

    fn logical_size(&self) -> LogicalSize<f32> {
        let saved = self.instance.status.lock().document.window_size;
        logical(saved.map_or(DEFAULT, |[w, h]| vec2(w as f32, h as f32)).clamp(SMALLEST, LARGEST))
    }
}

fn logical(size: Vec2) -> LogicalSize<f32> {
    LogicalSize::new(size.x, size.y)
}

impl Editor for Window {
    type Handle = Handle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale_factor: Option<f64>,
        context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        let (alive, has_ended) = mpsc::channel();
        let (instance, scale) = (self.instance.clone(), self.scale.clone());
        let app = App { instance, scale, alive, panel: None };
        let settings =
            EguiNiceSettings::new().with_tile("Apse").with_resize_hint(self.resize_hint());
        let state = EguiEditorState::from_size(self.logical_size(), 1.0);
        create_egui_editor(state, self.instance.repaint.clone(), settings, app)
            .ok_or("the window cannot be made")?
            .spawn(parent, wait_for_parent, fallback_scale_factor, context, host)
            .map(|spawned| Handle::wrap(spawned, has_ended))
    }

    fn size(&self) -> NativeSize<u32> {
        NativeSize::from_size(self.logical_size().into(), *self.scale.lock())
    }

    fn resize_hint(&self) -> ResizeHint {
        ResizeHint::resizable()
            .with_min_max_logical_size(Some(logical(SMALLEST)), Some(logical(LARGEST)))
    }
}

struct App {
    instance: Arc<Instance>,
    scale: Arc<Mutex<f64>>,
    alive: mpsc::Sender<()>,
    panel: Option<Panel>,
}

impl NiceEguiApp for App {
    fn build(
        &mut self,
        egui: egui::Context,
        host: GuiContext,
        frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        handle::adopt_thread(self.alive.clone());
        // A server without the Present extension refuses, and baseview then draws on a timer.
        #[cfg(target_os = "linux")]
        let _ = first_frame::subscribe(&frame.baseview_window().platform_handle());
        *self.scale.lock() = frame.baseview_window().size().scale_factor;
        let preferences = dirs::config_dir().map(|folder| folder.join("Apse").join("library.json"));
        self.panel = Some(Panel::new(&egui, self.instance.clone(), host, preferences)?);
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        if let Some(panel) = &mut self.panel {
            panel.show(ui);
        }
        keyboard::keep_for_typing(ui.ctx());
        frame.set_key_capture(keyboard::capture(ui.ctx()));
    }

    fn resized(&mut self, size: WindowSize) {
        *self.scale.lock() = size.scale_factor;
        let logical = [size.logical.width, size.logical.height].map(|side| side.round() as u32);
        self.instance.status.lock().document.window_size = Some(logical);
    }
}
