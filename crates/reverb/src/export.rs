//! The shaped IR, for another convolver.

use apse_ir::{Audio, Shaped, Surround, Track};

use crate::{Param, Preset};

/// An IR as it is convolved, in the channels of a file.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Export {
    /// Mono, stereo, or LL, LR, RL and RR. For a surround track, one for each of its channels.
    pub audio: Audio,
    /// What the file cannot hold, in sentences.
    pub notes: Vec<String>,
}

impl Preset {
    /// The IR with the shape controls applied. The live controls are no part of it.
    pub fn export(&self, track: Track, sample_rate: u32) -> Export {
        let is_left_out = |&param: &Param| {
            param.is_live()
                && self.settings.get(param) != param.spec().default
                && ![Param::Mix, Param::Bypass, Param::Trails].contains(&param)
        };
        let left_out =
            Vec::from_iter(Param::all().filter(is_left_out).map(|param| param.spec().name));
        let note = format!("Live controls are not part of the IR: {}.", left_out.join(", "));
        let mut notes = Vec::from_iter((!left_out.is_empty()).then_some(note));
        let shaped = self.shaped(track, sample_rate);
        notes.extend(shaped.warning.clone());
        let Some(surround) = track.surround() else { return Export { audio: shaped.audio, notes } };
        if shaped.map.routes().iter().filter(|route| route.output == 0).count() > 1 {
            notes.push("The file holds the response to a source in the middle, between the left and the right one.".to_owned());
        }
        Export { audio: by_output(&shaped, surround), notes }
    }
}

/// Where two sources reach an output, each gets what a sound in the middle would give it.
fn by_output(Shaped { audio, map, .. }: &Shaped, surround: Surround) -> Audio {
    let channel = |output| {
        let routes = Vec::from_iter(map.routes().iter().filter(|route| route.output == output));
        let mut sum = vec![0.0; audio.frames()];
        for route in &routes {
            let gain = route.gain / (routes.len() as f32).sqrt();
            sum.iter_mut()
                .zip(&audio.channels[route.channel])
                .for_each(|(sum, tap)| *sum += gain * tap);
        }
        sum
    };
    Audio { channels: (0..surround.channels()).map(channel).collect(), ..*audio }
}
