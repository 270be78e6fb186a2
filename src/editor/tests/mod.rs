//! The window without a screen, used as a musician would use it.

mod browsing;
mod controls;
mod states;

use std::{
    path::PathBuf,
    sync::Arc,
    time::{Duration, Instant},
};

use apse_reverb::Param;
use apse_testkit::{decay, write_wav};
use egui::Key;
use egui_kittest::{Harness, kittest::Queryable};
use nice_plug::{
    context::gui::GuiContext,
    prelude::{GuiContextInner, ParamPtr, PluginApi, PluginState},
};
use parking_lot::Mutex;
use tempfile::TempDir;

use super::{DEFAULT, panel::Panel};
use crate::{instance::Instance, loader::Loader};

/// Applies changes at once and records the gestures, such as "begin Mix".
#[derive(Default)]
struct RecordingHost(Mutex<Vec<String>>);

impl RecordingHost {
    fn record(&self, what: &str, param: ParamPtr) {
        // SAFETY: the panel passes pointers into an instance that it keeps alive.
        let event = format!("{what} {}", unsafe { param.name() });
        let mut events = self.0.lock();
        if what != "set" || events.last() != Some(&event) {
            events.push(event);
        }
    }
}

impl GuiContextInner for RecordingHost {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Clap
    }

    unsafe fn raw_begin_set_parameter(&self, param: ParamPtr) {
        self.record("begin", param);
    }

    unsafe fn raw_set_parameter_normalized(&self, param: ParamPtr, normalized: f32) {
        self.record("set", param);
        // SAFETY: as in `record`.
        unsafe { param._internal_set_normalized_value(normalized) };
    }

    unsafe fn raw_end_set_parameter(&self, param: ParamPtr) {
        self.record("end", param);
    }

    fn get_state(&self) -> PluginState {
        panic!("the window must not ask for the state")
    }

    fn set_state(&self, _: PluginState) {
        panic!("this would deserialise on the audio thread")
    }

    fn request_restart(&self) {
        panic!("the window must not restart the plugin")
    }
}

struct Session {
    ui: Harness<'static, Option<Panel>>,
    instance: Arc<Instance>,
    host: Arc<RecordingHost>,
    loader: Option<Loader>,
    folder: Arc<TempDir>,
}

impl Session {
    fn new() -> Self {
        Self::in_folder(Arc::new(tempfile::tempdir().unwrap()))
    }

    /// Sessions in the same folder share their preferences.
    fn in_folder(folder: Arc<TempDir>) -> Self {
        let (instance, host) = (Arc::<Instance>::default(), Arc::<RecordingHost>::default());
        let preferences = folder.path().join("configuration/library.json");
        let (shared, context) = (instance.clone(), GuiContext::new(host.clone()));
        let show = move |ui: &mut egui::Ui, panel: &mut Option<Panel>| {
            let open =
                || Panel::new(ui.ctx(), shared.clone(), context.clone(), Some(preferences.clone()));
            panel.get_or_insert_with(|| open().unwrap()).show(ui);
        };
        let builder =
            Harness::builder().with_size(DEFAULT).with_step_dt(0.02).allow_missing_glyphs();
        let loader = Some(Loader::start(instance.clone()));
        let mut session =
            Self { ui: builder.build_ui_state(show, None), instance, host, loader, folder };
        session.wait_for("T30 2.");
        session.wait_for("Cathedral");
        session
    }

    fn write_ir(&self, name: &str, channels: u64) -> PathBuf {
        let path = self.folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        write_wav(
            &path,
            44_100,
            &Vec::from_iter((0..channels).map(|seed| decay(22_050, 17_640.0, seed))),
        );
        path
    }

    fn shows(&self, text: &str) -> bool {
        self.ui.query_all_by_label_contains(text).next().is_some()
    }

    /// The deadline only turns a hang into a failure.
    #[track_caller]
    fn wait_until(&mut self, is_done: impl Fn(&Self) -> bool) {
        let deadline = Instant::now() + Duration::from_secs(60);
        self.ui.step();
        while !is_done(self) {
            assert!(Instant::now() < deadline, "it never happened");
            std::thread::sleep(Duration::from_millis(5));
            self.ui.step();
        }
        self.ui.run_steps(2);
    }

    #[track_caller]
    fn wait_for(&mut self, text: &str) {
        self.wait_until(|session| session.shows(text));
    }

    #[track_caller]
    fn wait_to_hear(&mut self, name: &str) {
        self.wait_until(|session| {
            let status = session.instance.status.lock();
            let is_drawn = status.portrait.as_ref().is_some_and(|p| p.source.name() == name);
            is_drawn && status.loading.is_none() && !status.is_unreported
        });
    }

    fn click(&mut self, label: &str) {
        self.ui.get_by_label(label).click();
        self.ui.run_steps(2);
    }

    fn press(&mut self, key: Key) {
        self.ui.key_press(key);
        self.ui.run_steps(2);
    }

    fn type_into(&mut self, label: &str, text: &str) {
        self.click(label);
        self.ui.event(egui::Event::Text(text.to_owned()));
        self.ui.run_steps(2);
    }

    fn paste_path(&mut self, path: &std::path::Path) {
        self.type_into("Paste a file or folder path", &format!("\"{}\"", path.display()));
        self.press(Key::Enter);
    }

    fn value(&self, param: Param) -> f32 {
        self.instance.controls.value(param)
    }

    fn take_gestures(&self) -> String {
        std::mem::take(&mut *self.host.0.lock()).join(", ")
    }
}
