//! Keeps a reverb's IR in step with what is asked for, redoing only the steps that changed.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    sync::Arc,
};

use apse_ir::{Audio, Layout, Response, Shape, Shaped};
use apse_reverb::{Changer, Config, Reverb, Source};

/// For the portrait, while no host has said what its rate is.
const DEFAULT_RATE: u32 = 48_000;

/// Everything that decides the IR.
#[derive(Clone, PartialEq)]
pub struct Recipe {
    /// `None` is silence.
    pub source: Option<Source>,
    pub layout: Layout,
    pub shape: Shape,
}

/// What a portrait is drawn from.
pub struct Sitting {
    pub source: Source,
    pub shape: Shape,
    pub response: Arc<Response>,
    pub shaped: Shaped,
}

#[derive(Default)]
pub struct Builder {
    /// Of the latest activation.
    reverb: Option<(Config, Changer)>,
    playing: Option<Recipe>,
    portrayed: Option<Recipe>,
    /// With the source, the layout and the rate that it was made for. It keeps its analysis.
    response: Option<((Source, Layout, u32), Arc<Response>)>,
}

impl Builder {
    pub fn start(&mut self, config: Config, recipe: Recipe) -> Reverb {
        (self.reverb, self.portrayed) = (None, None);
        let sitting = self.cook(&recipe, config.sample_rate);
        let (reverb, changer) = Reverb::new(config, audible(&sitting));
        (self.reverb, self.playing) = (Some((config, changer)), Some(recipe));
        reverb
    }

    /// Returns a sitting if a portrait is wanted and the last one is out of date.
    pub fn update(&mut self, recipe: Recipe, wants_portrait: bool) -> Option<Sitting> {
        let sample_rate = self.reverb.as_mut().map(|(config, changer)| {
            changer.collect_garbage();
            config.sample_rate
        });
        let needs_sound = sample_rate.is_some() && self.playing.as_ref() != Some(&recipe);
        let needs_portrait = wants_portrait && self.portrayed.as_ref() != Some(&recipe);
        if !needs_sound && !needs_portrait {
            return None;
        }
        // Noted first, so that a recipe that panics is not tried for ever.
        self.playing = Some(recipe.clone());
        self.portrayed = needs_portrait.then(|| recipe.clone());
        let sitting = self.cook(&recipe, sample_rate.unwrap_or(DEFAULT_RATE));
        if let Some((_, changer)) = self.reverb.as_mut().filter(|_| needs_sound) {
            changer.change(audible(&sitting));
        }
        sitting.filter(|_| needs_portrait)
    }

    /// This also runs on the host's main thread, where a panic would end the DAW. The framework
    /// logs one, and the reverb is then silent.
    fn cook(&mut self, recipe: &Recipe, sample_rate: u32) -> Option<Sitting> {
        catch_unwind(AssertUnwindSafe(|| self.cook_unguarded(recipe, sample_rate))).ok()?
    }

    fn cook_unguarded(&mut self, recipe: &Recipe, sample_rate: u32) -> Option<Sitting> {
        let key = (recipe.source.clone()?, recipe.layout, sample_rate);
        self.response.take_if(|(made_for, _)| *made_for != key);
        let make = || (key.clone(), Arc::new(key.0.response(recipe.layout, sample_rate)));
        let response = self.response.get_or_insert_with(make).1.clone();
        let shaped = response.shaped(&recipe.shape, sample_rate);
        Some(Sitting { source: key.0, shape: recipe.shape, response, shaped })
    }
}

fn audible(sitting: &Option<Sitting>) -> &Audio {
    static SILENCE: Audio = Audio { sample_rate: DEFAULT_RATE, channels: Vec::new() };
    sitting.as_ref().map_or(&SILENCE, |sitting| &sitting.shaped.audio)
}
