//! A small CLAP host for the demo, the tests and the benchmark. It knows nothing of Apse's insides.

mod callbacks;
mod processor;

use std::path::Path;

use anyhow::{Context, Result};
use clack_extensions::{
    audio_ports_config::{AudioPortsConfigBuffer, PluginAudioPortsConfig},
    gui::{GuiApiType, GuiConfiguration, PluginGui, Window},
    latency::PluginLatency,
    params::{ParamInfoBuffer, ParamInfoFlags, PluginParams},
    remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer},
    state::PluginState,
};
use clack_host::prelude::*;

use self::callbacks::Callbacks;
pub use self::processor::{Change, Processor};

/// A parameter as a host sees it.
#[derive(Debug, Clone)]
pub struct Parameter {
    /// What automation is stored under.
    pub id: u32,
    /// Its name on screen.
    pub name: String,
    /// Whether a host offers a lane for it.
    pub is_automatable: bool,
    /// Its lowest value, the middle of its travel, and its highest value, as text.
    pub travel: [String; 3],
    /// Its current value as text.
    pub shown: String,
}

/// The main-thread side of the first plugin in a CLAP library.
pub struct Plugin {
    instance: PluginInstance<Callbacks>,
    /// The CLAP id.
    pub id: String,
}

impl Plugin {
    /// The library stays loaded for as long as any of its plugins lives.
    pub fn load(path: &Path) -> Result<Self> {
        // SAFETY: this runs the library's code, which the caller has just built from this project.
        let entry =
            unsafe { PluginEntry::load(path) }.with_context(|| path.display().to_string())?;
        let factory = entry.get_plugin_factory().context("the library has no plugin factory")?;
        let id =
            factory.plugin_descriptors().find_map(|plugin| plugin.id()).context("no plugin")?;
        let host = HostInfo::new("Apse test host", "", "", env!("CARGO_PKG_VERSION"))?;
        let instance = PluginInstance::new(|_| Callbacks, |_| (), &entry, id, &host)?;
        Ok(Self { instance, id: id.to_string_lossy().into_owned() })
    }

    /// Starts processing. The result may move to another thread.
    pub fn activate(&mut self, sample_rate: u32, max_frames: u32) -> Result<Processor> {
        let config = PluginAudioConfiguration {
            sample_rate: sample_rate.into(),
            min_frames_count: 1,
            max_frames_count: max_frames,
        };
        Processor::start(self.instance.activate(|_, _| (), config)?)
    }

    /// Undoes [`Self::activate`].
    pub fn deactivate(&mut self, processor: Processor) {
        self.instance.deactivate(processor.stop());
    }

    /// The state without CLAP's prefix of its length, which is also the VST3 state.
    pub fn save(&mut self) -> Result<Vec<u8>> {
        let (handle, mut bytes) = (self.instance.plugin_handle(), Vec::new());
        handle.get_extension::<PluginState>().context("no state")?.save(&handle, &mut bytes)?;
        Ok(bytes.split_off(8))
    }

    /// Takes what [`Self::save`] gives.
    pub fn restore(&mut self, state: &[u8]) -> Result<()> {
        let handle = self.instance.plugin_handle();
        let bytes = [&(state.len() as u64).to_le_bytes(), state].concat();
        let extension = handle.get_extension::<PluginState>().context("no state")?;
        Ok(extension.load(&handle, &mut bytes.as_slice())?)
    }

    /// Chooses the track's channels by the plugin's name for them, before activation.
    pub fn select_layout(&mut self, name: &str) -> Result<()> {
        let handle = self.instance.plugin_handle();
        let layouts = handle.get_extension::<PluginAudioPortsConfig>().context("no layouts")?;
        let mut buffer = AudioPortsConfigBuffer::new();
        let id = (0..layouts.count(&handle)).find_map(|index| {
            let layout = layouts.get(&handle, index, &mut buffer)?;
            (layout.name == name.as_bytes()).then_some(layout.id)
        });
        Ok(layouts.select(&handle, id.context("no such layout")?)?)
    }

    /// Opens the plugin's window, still hidden, inside an X11 window, and returns its size in pixels.
    pub fn open_window(&mut self, parent: u32) -> Result<[u32; 2]> {
        let handle = self.instance.plugin_handle();
        let gui = handle.get_extension::<PluginGui>().context("no window")?;
        gui.create(&handle, GuiConfiguration { api_type: GuiApiType::X11, is_floating: false })?;
        // SAFETY: the caller keeps the parent until it has closed the plugin's window.
        unsafe { gui.set_parent(&handle, Window::from_x11_handle(parent.into())) }?;
        let size = gui.get_size(&handle).context("no size")?;
        Ok([size.width, size.height])
    }

    /// Makes the open window visible.
    pub fn show_window(&mut self) -> Result<()> {
        let handle = self.instance.plugin_handle();
        Ok(handle.get_extension::<PluginGui>().context("no window")?.show(&handle)?)
    }

    /// Undoes [`Self::open_window`].
    pub fn close_window(&mut self) {
        let handle = self.instance.plugin_handle();
        handle.get_extension::<PluginGui>().inspect(|gui| gui.destroy(&handle));
    }

    /// Lets the plugin do what it has queued for the main thread.
    pub fn idle(&mut self) {
        self.instance.call_on_main_thread_callback();
    }

    /// In frames.
    pub fn latency(&mut self) -> Option<u32> {
        let handle = self.instance.plugin_handle();
        Some(handle.get_extension::<PluginLatency>()?.get(&handle))
    }

    /// All of them, in the plugin's order.
    pub fn parameters(&mut self) -> Vec<Parameter> {
        let handle = self.instance.plugin_handle();
        let Some(params) = handle.get_extension::<PluginParams>() else { return Vec::new() };
        let describe = |index| {
            let mut buffer = ParamInfoBuffer::new();
            let info = params.get_info(&handle, index, &mut buffer)?;
            let text = |value| {
                let mut buffer = [0; 64];
                let text = params.value_to_text(&handle, info.id, value, &mut buffer);
                text.map(|text| String::from_utf8_lossy(text).into_owned()).unwrap_or_default()
            };
            Some(Parameter {
                id: info.id.get(),
                name: String::from_utf8_lossy(info.name).into_owned(),
                is_automatable: info.flags.contains(ParamInfoFlags::IS_AUTOMATABLE),
                travel: [info.min_value, info.min_value.midpoint(info.max_value), info.max_value]
                    .map(text),
                shown: text(params.get_value(&handle, info.id)?),
            })
        };
        (0..params.count(&handle)).filter_map(describe).collect()
    }

    /// The one with this name.
    pub fn parameter(&mut self, name: &str) -> Result<Parameter> {
        let found = self.parameters().into_iter().find(|parameter| parameter.name == name);
        found.with_context(|| format!("no parameter is named {name}"))
    }

    /// The ids on the first page of remote controls.
    pub fn remote_controls(&mut self) -> Option<Vec<u32>> {
        let (handle, mut buffer) = (self.instance.plugin_handle(), RemoteControlsPageBuffer::new());
        let page = handle.get_extension::<PluginRemoteControls>()?.get(&handle, 0, &mut buffer)?;
        Some(page.param_ids.into_iter().flatten().map(|id| id.get()).collect())
    }
}
