//! What the threads of one plugin instance share.
//!
//! The audio thread touches only `controls`, `meters` and `repaint`, which are atomics. The window
//! also takes `status`, which is never held during slow work.

use std::{path::PathBuf, sync::Arc};

use apse_ir::Space;
use apse_reverb::{Config, Reverb, Source, state::Fields};
use nice_plug::prelude::{ParamPtr, Params, nice_error};
use nice_plug_egui::RepaintNotifier;
use parking_lot::Mutex;

use crate::{
    builder::{Builder, Recipe},
    controls::Controls,
    document::{Document, Ir},
    meters::Meters,
    portrait::Portrait,
};

/// An IR that the user can ask for.
#[derive(Debug, Clone, PartialEq)]
pub enum Choice {
    Space(&'static Space),
    File(PathBuf),
}

#[derive(Clone, Default)]
pub struct Status {
    pub document: Document,
    /// What the loader is to load, or is loading. A newer choice replaces it.
    pub loading: Option<Choice>,
    /// The latest choice, if it could not be loaded, and why.
    pub refused: Option<(Choice, String)>,
    /// Set when a choice has loaded, until the window has told the host.
    pub is_unreported: bool,
    pub portrait: Option<Arc<Portrait>>,
    /// Set by the window whenever it draws, so that no portrait is made for nobody.
    pub wants_portrait: bool,
}

#[derive(Default)]
pub struct Instance {
    pub controls: Controls,
    pub meters: Meters,
    pub repaint: RepaintNotifier,
    pub status: Mutex<Status>,
    /// Taken before `status`, by the loader and by the host's main thread.
    builder: Mutex<Builder>,
}

impl Instance {
    /// Returns at once; the loader does the work.
    pub fn choose(&self, choice: Choice) {
        self.status.lock().loading = Some(choice);
        self.controls.alarm.ring();
    }

    /// Loads the newest choice. If that fails, the current IR plays on.
    pub fn load_choice(&self) {
        let Some(choice) = self.status.lock().loading.clone() else { return };
        let loaded = match &choice {
            Choice::Space(space) => Ok(Source::Space(space)),
            Choice::File(path) => Source::load(path),
        };
        let mut status = self.status.lock();
        if status.loading.take_if(|newest| *newest == choice).is_none() {
            return;
        }
        match loaded {
            Ok(source) => {
                status.document.ir = Ir::Ready(source);
                (status.refused, status.is_unreported) = (None, true);
            }
            Err(error) => {
                nice_error!("Apse: {error}");
                status.refused = Some((choice, error.to_string()));
            }
        }
        self.repaint.request_repaint();
    }

    /// A reverb with the current IR, which later refreshes keep up to date.
    pub fn build_reverb(&self, config: Config) -> Reverb {
        let mut builder = self.builder.lock();
        builder.start(config, self.recipe())
    }

    /// Brings the reverb's IR up to date with the document and the shape controls.
    pub fn refresh(&self) {
        let mut builder = self.builder.lock();
        builder.update(self.recipe(), false);
    }

    /// The same, and the portrait too if the window wants one.
    pub fn refresh_with_portrait(&self) {
        let is_wanted = std::mem::take(&mut self.status.lock().wants_portrait);
        let mut builder = self.builder.lock();
        let sitting = builder.update(self.recipe(), is_wanted);
        drop(builder);
        if let Some(sitting) = sitting {
            let portrait = Arc::new(Portrait::of(sitting));
            self.status.lock().portrait = Some(portrait);
            self.repaint.request_repaint();
        }
    }

    fn recipe(&self) -> Recipe {
        let settings = self.controls.settings();
        let source = self.status.lock().document.source().cloned();
        Recipe { source, layout: settings.layout(), shape: settings.shape() }
    }
}

// SAFETY: the pointers lead into `self`, which lives in an `Arc` that the framework holds.
unsafe impl Params for Instance {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        self.controls.map()
    }

    fn serialize_fields(&self) -> Fields {
        let document = self.status.lock().document.clone();
        document.save()
    }

    // The framework neither activates nor resets after loading a state. So the IR is prepared
    // here, before the host goes on, and a bounce is right from its first sample.
    fn deserialize_fields(&self, fields: &Fields) {
        // Held throughout, or the loader would give the new settings to the old IR meanwhile.
        let mut builder = self.builder.lock();
        let current = self.status.lock().document.source().cloned();
        let document = Document::restore(fields, current);
        if let Ir::Lost(lost) = &document.ir {
            nice_error!("Apse: {}", lost.1);
        }
        let mut status = self.status.lock();
        (status.document, status.loading, status.refused) = (document, None, None);
        drop(status);
        builder.update(self.recipe(), false);
    }
}
