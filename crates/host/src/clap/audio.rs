//! A CLAP's audio thread.

use std::sync::Arc;

use anyhow::{Result, anyhow};
use clack_extensions::tail::{PluginTail, TailLength};
use clack_host::{
    events::{
        event_types::{ParamValueEvent, TransportEvent},
        io::OutputEventBuffer,
        spaces::CoreEventSpace,
    },
    prelude::*,
    process::{StartedPluginAudioProcessor, StoppedPluginAudioProcessor},
};

use super::callbacks::{Callbacks, as_audio_thread};
use crate::{Change, Edit, processor::AudioSide, record::Record};

pub struct Audio {
    /// Taken only when dropped.
    started: Option<StartedPluginAudioProcessor<Callbacks>>,
    ports: [AudioPorts; 2],
    events: EventBuffer,
    edits: Edits,
}

/// Passes the events that a plugin sends to the record.
pub struct Edits(pub Arc<Record>);

impl OutputEventBuffer for Edits {
    fn try_push(
        &mut self,
        event: &UnknownEvent,
    ) -> Result<(), clack_host::events::io::TryPushError> {
        let id = |id: Option<ClapId>| id.map_or(u32::MAX, ClapId::get);
        match event.as_core_event() {
            Some(CoreEventSpace::ParamGestureBegin(e)) => {
                self.0.edit(Edit::Begin(id(e.param_id())))
            }
            Some(CoreEventSpace::ParamValue(e)) => {
                self.0.edit(Edit::Set(id(e.param_id()), e.value()))
            }
            Some(CoreEventSpace::ParamGestureEnd(e)) => self.0.edit(Edit::End(id(e.param_id()))),
            _ => self.0.require(false, "an event of an unknown kind was sent"),
        }
        Ok(())
    }
}

impl Audio {
    pub fn start(stopped: StoppedPluginAudioProcessor<Callbacks>, edits: Edits) -> Result<Self> {
        let started = as_audio_thread(|| stopped.start_processing());
        let started = Some(started.map_err(|error| anyhow!("{error}"))?);
        let ports = [(); 2].map(|()| AudioPorts::with_capacity(crate::MOST_CHANNELS, 1));
        Ok(Self { started, ports, events: EventBuffer::new(), edits })
    }
}

impl AudioSide for Audio {
    fn reset(&mut self) {
        as_audio_thread(|| self.started.as_mut().map(StartedPluginAudioProcessor::reset));
    }

    fn tail(&mut self) -> Option<u32> {
        let handle = self.started.as_mut()?.plugin_handle();
        match handle.get_extension::<PluginTail>()?.get(&handle) {
            TailLength::Finite(frames) => Some(frames),
            TailLength::Infinite => None,
        }
    }

    fn process(
        &mut self,
        inputs: &mut [&mut [f32]],
        outputs: &mut [&mut [f32]],
        changes: &mut dyn Iterator<Item = Change>,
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
        let (events, mut edits) =
            (self.events.as_input(), OutputEvents::from_buffer(&mut self.edits));
        let started = self.started.as_mut().expect("only dropping takes it");
        // SAFETY: it is all numbers. A blank header is what Qtractor sends.
        let transport: TransportEvent = unsafe { std::mem::zeroed() };
        as_audio_thread(|| {
            started.process(&inputs, &mut outputs, &events, &mut edits, None, Some(&transport))
        })?;
        Ok(())
    }
}

impl Drop for Audio {
    fn drop(&mut self) {
        as_audio_thread(|| self.started.take().map(StartedPluginAudioProcessor::stop_processing));
    }
}
