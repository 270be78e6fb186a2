//! Keeps a reverb's IR in step with what is asked for, redoing only the steps that changed.

use std::sync::Arc;

use apse_ir::{Audio, Layout, Response, Shape, Shaped};
use apse_reverb::{Changer, Config, Reverb, Source};

/// For the analysis, while no host has said what its rate is.
const DEFAULT_RATE: u32 = 48_000;

/// Everything that decides the IR.
#[derive(Clone, PartialEq)]
pub struct IrRequest {
    /// `None` is silence.
    pub source: Option<Source>,
    pub layout: Layout,
    pub shape: Shape,
}

/// The IR before and after shaping.
pub struct PreparedIr {
    pub source: Source,
    pub shape: Shape,
    pub response: Arc<Response>,
    pub shaped: Shaped,
}

#[derive(Default)]
pub struct Preparer {
    /// Of the latest activation.
    reverb: Option<(Config, Changer)>,
    playing: Option<IrRequest>,
    playing_frames: usize,
    analysed: Option<IrRequest>,
    /// With the source, the layout and the rate that it was made for. It keeps its analysis.
    response: Option<((Source, Layout, u32), Arc<Response>)>,
}

impl Preparer {
    pub fn start(&mut self, config: Config, request: IrRequest) -> Reverb {
        (self.reverb, self.analysed) = (None, None);
        let prepared = self.prepare(&request, config.sample_rate);
        let (reverb, changer) = Reverb::new(config, audible(&prepared));
        self.playing_frames = audible(&prepared).frames();
        (self.reverb, self.playing) = (Some((config, changer)), Some(request));
        reverb
    }

    /// Returns the IR if an analysis is wanted and the last one is out of date.
    pub fn update(&mut self, request: IrRequest, wants_analysis: bool) -> Option<PreparedIr> {
        let sample_rate = self.reverb.as_mut().map(|(config, changer)| {
            changer.collect_garbage();
            config.sample_rate
        });
        let needs_sound = sample_rate.is_some() && self.playing.as_ref() != Some(&request);
        let needs_analysis = wants_analysis && self.analysed.as_ref() != Some(&request);
        if !needs_sound && !needs_analysis {
            return None;
        }
        // Noted first, so that a request that panics is not tried for ever.
        self.playing = Some(request.clone());
        self.analysed = needs_analysis.then(|| request.clone());
        let prepared = self.prepare(&request, sample_rate.unwrap_or(DEFAULT_RATE));
        if let Some((_, changer)) = self.reverb.as_mut().filter(|_| needs_sound) {
            changer.change(audible(&prepared));
            self.playing_frames = audible(&prepared).frames();
        }
        prepared.filter(|_| needs_analysis)
    }

    /// The length of the IR that the reverb was given last.
    pub fn playing_frames(&self) -> usize {
        self.playing_frames
    }

    fn prepare(&mut self, request: &IrRequest, sample_rate: u32) -> Option<PreparedIr> {
        let key = (request.source.clone()?, request.layout, sample_rate);
        self.response.take_if(|(made_for, _)| *made_for != key);
        let make = || (key.clone(), Arc::new(key.0.response(request.layout, sample_rate)));
        let response = self.response.get_or_insert_with(make).1.clone();
        let shaped = response.shaped(&request.shape, sample_rate);
        Some(PreparedIr { source: key.0, shape: request.shape, response, shaped })
    }
}

fn audible(prepared: &Option<PreparedIr>) -> &Audio {
    static SILENCE: Audio = Audio { sample_rate: DEFAULT_RATE, channels: Vec::new() };
    prepared.as_ref().map_or(&SILENCE, |prepared| &prepared.shaped.audio)
}
