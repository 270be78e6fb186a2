//! The audio-thread side of a plugin.

use anyhow::{Result, anyhow};
use clack_extensions::tail::{PluginTail, TailLength};
use clack_host::{
    events::event_types::ParamValueEvent,
    prelude::*,
    process::{StartedPluginAudioProcessor, StoppedPluginAudioProcessor},
};

use crate::callbacks::Callbacks;

/// A point of automation.
#[derive(Debug, Clone, Copy)]
pub struct Change {
    /// From the start of the audio that it is passed with.
    pub frame: usize,
    /// The parameter's id.
    pub id: u32,
    /// From 0 to 1, or a step's index.
    pub value: f64,
}

/// A plugin that is ready for audio.
pub struct Processor {
    started: StartedPluginAudioProcessor<Callbacks>,
    ports: [AudioPorts; 2],
    events: EventBuffer,
}

impl Processor {
    pub(crate) fn start(stopped: StoppedPluginAudioProcessor<Callbacks>) -> Result<Self> {
        let started = stopped.start_processing().map_err(|error| anyhow!("{error}"))?;
        let ports = [(); 2].map(|()| AudioPorts::with_capacity(2, 1));
        Ok(Self { started, ports, events: EventBuffer::new() })
    }

    pub(crate) fn stop(self) -> StoppedPluginAudioProcessor<Callbacks> {
        self.started.stop_processing()
    }

    /// As a host does when playback jumps.
    pub fn reset(&mut self) {
        self.started.reset();
    }

    /// In frames, if finite.
    pub fn tail(&mut self) -> Option<u32> {
        let handle = self.started.plugin_handle();
        match handle.get_extension::<PluginTail>()?.get(&handle) {
            TailLength::Finite(frames) => Some(frames),
            TailLength::Infinite => None,
        }
    }

    /// One buffer. `changes` are in order of time.
    pub fn process(
        &mut self,
        inputs: &mut [&mut [f32]],
        outputs: &mut [&mut [f32]],
        changes: impl IntoIterator<Item = Change>,
    ) -> Result<()> {
        self.events.clear();
        for Change { frame, id, value } in changes {
            let event =
                ParamValueEvent::new(frame as u32, ClapId::new(id), Pckn::match_all(), value);
            self.events.push(&event);
        }
        let [input_ports, output_ports] = &mut self.ports;
        let inputs =
            AudioPortBufferType::f32_input_only(inputs.iter_mut().map(InputChannel::variable));
        let inputs =
            input_ports.with_input_buffers([AudioPortBuffer { latency: 0, channels: inputs }]);
        let outputs = AudioPortBufferType::f32_output_only(outputs.iter_mut().map(|c| &mut **c));
        let mut outputs =
            output_ports.with_output_buffers([AudioPortBuffer { latency: 0, channels: outputs }]);
        let (events, mut ignored) = (self.events.as_input(), OutputEvents::void());
        self.started.process(&inputs, &mut outputs, &events, &mut ignored, None, None)?;
        Ok(())
    }

    /// Plays all of `input` in buffers of `buffer_frames`, and returns `outputs` channels.
    pub fn bounce(
        &mut self,
        input: &[Vec<f32>],
        outputs: usize,
        buffer_frames: usize,
        changes: &[Change],
    ) -> Result<Vec<Vec<f32>>> {
        let (frames, mut input) = (input[0].len(), input.to_vec());
        let mut output = vec![vec![f32::NAN; frames]; outputs];
        for start in (0..frames).step_by(buffer_frames) {
            let span = start..frames.min(start + buffer_frames);
            let [mut inputs, mut outputs] = [&mut input, &mut output]
                .map(|channels| Vec::from_iter(channels.iter_mut().map(|c| &mut c[span.clone()])));
            let due = changes.iter().filter(|change| span.contains(&change.frame));
            let due = due.map(|change| Change { frame: change.frame - start, ..*change });
            self.process(&mut inputs, &mut outputs, due)?;
        }
        Ok(output)
    }
}
