//! The CLAP's one input and one output, and the tracks that they can be set up for.

use clack_extensions::{
    audio_ports::{
        AudioPortFlags, AudioPortInfo, AudioPortInfoWriter, AudioPortType, PluginAudioPortsImpl,
    },
    audio_ports_config::{
        AudioPortConfigWriter, AudioPortsConfiguration, MainPortInfo, PluginAudioPortsConfigImpl,
    },
};
use clack_plugin::prelude::*;

use super::MainThread;
use crate::plugin::Ports;

fn port_type(ports: Ports, is_input: bool) -> Option<AudioPortType<'static>> {
    match ports.track.surround() {
        Some(surround) if surround.is_ambisonic() => Some(AudioPortType::AMBISONIC),
        Some(_) => Some(AudioPortType::SURROUND),
        None => AudioPortType::from_channel_count(ports.side(is_input).1),
    }
}

impl PluginAudioPortsImpl for MainThread<'_> {
    fn count(&self, _is_input: bool) -> u32 {
        1
    }

    fn get(&self, index: u32, is_input: bool, writer: &mut AudioPortInfoWriter) {
        let ports @ Ports { track, .. } = self.ports.get();
        let (name, channel_count) = ports.side(is_input);
        if index == 0 {
            writer.set(&AudioPortInfo {
                id: ClapId::new((!is_input).into()),
                name: name.as_bytes(),
                channel_count,
                flags: AudioPortFlags::IS_MAIN,
                port_type: port_type(ports, is_input),
                in_place_pair: (track.inputs() == track.outputs())
                    .then_some(ClapId::new(is_input.into())),
            });
        }
    }
}

impl PluginAudioPortsConfigImpl for MainThread<'_> {
    fn count(&self) -> u32 {
        self.product().tracks().len() as u32
    }

    fn get(&self, index: u32, writer: &mut AudioPortConfigWriter) {
        let Some(&(track, name)) = self.product().tracks().get(index as usize) else { return };
        let ports = Ports::in_order(track);
        let main = |is_input| {
            Some(MainPortInfo {
                channel_count: ports.side(is_input).1,
                port_type: port_type(ports, is_input),
            })
        };
        writer.write(&AudioPortsConfiguration {
            id: ClapId::new(index),
            name: name.as_bytes(),
            input_port_count: 1,
            output_port_count: 1,
            main_input: main(true),
            main_output: main(false),
        });
    }

    fn select(&self, id: ClapId) -> Result<(), PluginError> {
        let (track, _) = self
            .product()
            .tracks()
            .get(id.get() as usize)
            .ok_or(PluginError::Message("no such layout"))?;
        self.ports.set(Ports::in_order(*track));
        self.named.set(None);
        Ok(())
    }
}
