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
use crate::plugin::{TRACKS, port};

impl PluginAudioPortsImpl for MainThread<'_> {
    fn count(&self, _is_input: bool) -> u32 {
        1
    }

    fn get(&self, index: u32, is_input: bool, writer: &mut AudioPortInfoWriter) {
        let track = self.track.get();
        let (name, channel_count) = port(track, is_input);
        if index == 0 {
            writer.set(&AudioPortInfo {
                id: ClapId::new((!is_input).into()),
                name: name.as_bytes(),
                channel_count,
                flags: AudioPortFlags::IS_MAIN,
                port_type: AudioPortType::from_channel_count(channel_count),
                in_place_pair: (track.inputs() == track.outputs())
                    .then_some(ClapId::new(is_input.into())),
            });
        }
    }
}

impl PluginAudioPortsConfigImpl for MainThread<'_> {
    fn count(&self) -> u32 {
        TRACKS.len() as u32
    }

    fn get(&self, index: u32, writer: &mut AudioPortConfigWriter) {
        let Some(&(track, name)) = TRACKS.get(index as usize) else { return };
        let main = |is_input| {
            let (_, channel_count) = port(track, is_input);
            Some(MainPortInfo {
                channel_count,
                port_type: AudioPortType::from_channel_count(channel_count),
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
        self.track
            .set(TRACKS.get(id.get() as usize).ok_or(PluginError::Message("no such layout"))?.0);
        Ok(())
    }
}
