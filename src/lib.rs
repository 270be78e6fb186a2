//! Apse, a zero-latency convolution reverb, as a VST3 and CLAP plugin.
//!
//! This file is the lifecycle that a host drives. The sound is in `apse-reverb`.

mod builder;
mod controls;
mod document;
mod editor;
mod instance;
mod loader;
mod meters;
mod portrait;

use std::sync::Arc;

use apse_reverb::{Channels, Config, Param, Reverb, Settings};
use nice_plug::prelude::*;

use crate::{instance::Instance, loader::Loader};

struct Apse {
    instance: Arc<Instance>,
    /// Kept while deactivated, since some hosts activate many times before their first sample.
    reverb: Option<(Config, Reverb)>,
    settings: Settings,
    _loader: Loader,
}

impl Default for Apse {
    fn default() -> Self {
        let instance = Arc::new(Instance::default());
        let _loader = Loader::start(instance.clone());
        Self { instance, reverb: None, settings: Settings::default(), _loader }
    }
}

const fn track(name: &'static str, inputs: u32, outputs: u32) -> AudioIOLayout {
    AudioIOLayout {
        main_input_channels: NonZeroU32::new(inputs),
        main_output_channels: NonZeroU32::new(outputs),
        names: PortNames { layout: Some(name), ..PortNames::const_default() },
        ..AudioIOLayout::const_default()
    }
}

impl Plugin for Apse {
    const NAME: &'static str = "Apse";
    const VENDOR: &'static str = "Apse";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] =
        &[track("Stereo", 2, 2), track("Mono", 1, 1), track("Mono to stereo", 1, 2)];
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;

    type Editor = editor::Window;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.instance.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Self::Editor> {
        Some(editor::Window::new(self.instance.clone()))
    }

    fn filter_state(state: &mut PluginState) {
        controls::complete(state);
    }

    // The process mode is never read: hosts render offline while they report real time.
    fn activate(
        &mut self,
        layout: &AudioIOLayout,
        buffers: &BufferConfig,
        _: &mut impl ActivateContext<Self>,
    ) -> bool {
        let count = |channels: Option<NonZeroU32>| channels.map_or(0, NonZeroU32::get);
        let channels = match [layout.main_input_channels, layout.main_output_channels].map(count) {
            [1, 1] => Channels::Mono,
            [1, 2] => Channels::MonoToStereo,
            _ => Channels::Stereo,
        };
        if !(1000.0..=768_000.0).contains(&buffers.sample_rate) {
            return false;
        }
        let config = Config {
            sample_rate: buffers.sample_rate.round() as u32,
            max_buffer_frames: buffers.max_buffer_size as usize,
            channels,
        };
        match self.reverb.take().filter(|(built_for, _)| *built_for == config) {
            Some(kept) => self.reverb = Some(kept),
            None => self.reverb = Some((config, self.instance.build_reverb(config))),
        }
        self.instance.refresh();
        self.reset();
        true
    }

    fn reset(&mut self) {
        if let Some((_, reverb)) = &mut self.reverb {
            reverb.reset();
        }
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let Some((_, reverb)) = &mut self.reverb else { return ProcessStatus::Normal };
        let Instance { controls, meters, repaint, .. } = &*self.instance;
        if controls.take_change() {
            self.settings = controls.settings();
        }
        reverb.process(buffer.as_slice(), &self.settings, context.transport().tempo);
        repaint.request_repaint_with(meters.report(reverb.take_peaks(meters.is_watched())));
        ProcessStatus::Tail(reverb.tail_frames() as u32)
    }
}

impl ClapPlugin for Apse {
    const CLAP_ID: &'static str = "apse.reverb";
    const CLAP_DESCRIPTION: Option<&'static str> = Some("Zero-latency convolution reverb");
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] =
        &[ClapFeature::AudioEffect, ClapFeature::Reverb, ClapFeature::Stereo, ClapFeature::Mono];

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        use Param::{Duck, HighCut, LowCut, Mix, Motion, Output, Predelay, Width};

        context.add_section("Apse", |section| {
            section.add_page("Reverb", |page| {
                for param in [Mix, Predelay, LowCut, HighCut, Width, Duck, Motion, Output] {
                    self.instance.controls.add_to_page(param, page);
                }
            });
        });
    }
}

impl Vst3Plugin for Apse {
    const VST3_CLASS_ID: [u8; 16] = apse_reverb::state::VST3_CLASS_ID;
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Fx, Vst3SubCategory::Reverb];
}

nice_export_clap!(Apse);
nice_export_vst3!(Apse);
