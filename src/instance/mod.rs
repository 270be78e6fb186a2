//! What the threads of one plugin instance share.
//!
//! The audio thread touches only atomics. The window also takes `status`, which is never held
//! during slow work.

use std::{
    io,
    sync::{
        Arc, OnceLock,
        atomic::{
            AtomicBool, AtomicU64, AtomicUsize,
            Ordering::{Acquire, Relaxed, Release},
        },
    },
};

use apse_reverb::{Param, Reverb, Settings, Setup, Source, state::Snapshot};
use parking_lot::Mutex;

use crate::{
    fault::{Fault, contain},
    loading::{
        analysis::IrAnalysis,
        choice::Choice,
        document::{Document, Ir},
        loader::Loader,
        preparer::{PreparedIr, Preparer},
    },
    log,
    meters::Meters,
    parameters::{Edits, HostParam, Values},
    wakeup::Wakeup,
};

#[derive(Clone, Default)]
pub struct Status {
    pub document: Document,
    /// What the loader is to load, or is loading. A newer choice replaces it.
    pub loading: Option<Choice>,
    /// The latest choice, if it could not be loaded, and why.
    pub refused: Option<(Choice, String)>,
    pub analysis: Option<Arc<IrAnalysis>>,
    /// Set by the window whenever it draws, so that no analysis is made for nobody.
    pub wants_analysis: bool,
    /// Why the host's sample rate cannot be played at.
    pub rate_problem: Option<String>,
}

pub struct Instance {
    pub values: Values,
    pub edits: Edits,
    pub meters: Meters,
    pub fault: Fault,
    pub loader: Wakeup,
    pub status: Mutex<Status>,
    /// Asks the host to come for edits or a new size, in a format whose hosts do not poll.
    pub call_host: OnceLock<Box<dyn Fn() + Send + Sync>>,
    /// Taken before `status`, by the loader and by the host's main thread.
    preparer: Mutex<Preparer>,
    /// How many of [`Values::shape_changes`] the reverb's IR reflects.
    prepared_changes: AtomicU64,
    ir_frames: AtomicUsize,
    wants_repaint: AtomicBool,
}

impl Default for Instance {
    fn default() -> Self {
        let loader = Wakeup::default();
        Self {
            values: Values::new(loader.clone()),
            edits: Edits::default(),
            meters: Meters::default(),
            fault: Fault::default(),
            loader,
            status: Mutex::default(),
            call_host: OnceLock::new(),
            preparer: Mutex::default(),
            prepared_changes: 0.into(),
            ir_frames: 0.into(),
            wants_repaint: false.into(),
        }
    }
}

/// For the window.
impl Instance {
    /// Returns at once; the loader does the work.
    pub fn choose(&self, choice: Choice) {
        self.status.lock().loading = Some(choice);
        self.loader.wake();
        self.request_repaint();
    }

    /// Moves a parameter within a gesture that the host will hear of. The value applies at once,
    /// as a host that has paused would not send it back.
    pub fn drag(&self, param: HostParam, value: f32) {
        self.values.set(param, value);
        self.edits.drag(param, param.position_of(value));
        self.notify_host();
    }

    pub fn release(&self, param: HostParam) {
        self.edits.release(param);
        self.notify_host();
    }

    /// A whole gesture of one step.
    pub fn edit(&self, param: HostParam, value: f32) {
        self.drag(param, value);
        self.release(param);
    }

    pub fn mark_project_changed(&self) {
        let revision = HostParam::Revision;
        self.edit(revision, (self.values.get(revision) + 1.0) % (revision.span() + 1.0));
    }

    pub fn notify_host(&self) {
        self.call_host.get().inspect(|call| call());
    }

    pub fn request_repaint(&self) {
        self.wants_repaint.store(true, Relaxed);
    }

    pub fn take_repaint(&self) -> bool {
        self.wants_repaint.swap(false, Relaxed) | self.values.take_undrawn()
    }
}

/// For the host.
impl Instance {
    /// A reverb with the current IR, which later refreshes keep up to date.
    pub fn build_reverb(&self, setup: Setup) -> Reverb {
        self.prepare(&mut self.preparer.lock(), |preparer, source, settings| {
            preparer.start(setup, source, settings)
        })
    }

    /// Brings the reverb's IR up to date with the document and the shape controls.
    pub fn refresh(&self, wants_analysis: bool) -> Option<PreparedIr> {
        self.update(&mut self.preparer.lock(), wants_analysis)
    }

    /// Whether the reverb has been given the IR for the shape controls as they are.
    pub fn is_prepared(&self) -> bool {
        self.prepared_changes.load(Acquire) >= self.values.shape_changes()
    }

    pub fn ir_frames(&self) -> usize {
        self.ir_frames.load(Relaxed)
    }

    /// The IR is prepared before this returns, so that a bounce is right from its first sample.
    pub fn restore(&self, snapshot: &Snapshot) {
        // Held throughout, or the loader would give the new settings to the old IR meanwhile.
        let mut preparer = self.preparer.lock();
        self.edits.forget_moves();
        Param::all().for_each(|param| self.values.set(param.into(), snapshot.settings.get(param)));
        let revision =
            (snapshot.revision.unwrap_or(0) as f32).clamp(0.0, HostParam::Revision.span());
        self.values.set(HostParam::Revision, revision);

        let current = self.status.lock().document.source().cloned();
        let restore = || Document::restore(&snapshot.fields, current);
        let document = self.fault.guard("reading the IR", restore);
        let mut document = document.unwrap_or_else(|| Document::unreadable(&snapshot.fields));
        document.edition = snapshot.settings.edition();
        if let Ir::Lost(lost) = &document.ir {
            log::error(&lost.1);
        }
        let mut status = self.status.lock();
        (status.document, status.loading, status.refused) = (document, None, None);
        drop(status);
        self.fault.guard("preparing the IR", || self.update(&mut preparer, false));
        self.request_repaint();
        self.notify_host();
    }

    pub fn snapshot(&self) -> Snapshot {
        let document = self.status.lock().document.clone();
        let fields = self.fault.guard("storing the IR", || document.save(true));
        let settings = self.values.shown().with_edition(document.edition);
        let mut snapshot = Snapshot::new(settings, fields.unwrap_or_else(|| document.save(false)));
        snapshot.revision = Some(self.values.get(HostParam::Revision) as i32);
        snapshot
    }

    fn update(&self, preparer: &mut Preparer, wants_analysis: bool) -> Option<PreparedIr> {
        self.prepare(preparer, |preparer, source, settings| {
            preparer.update(source, settings, wants_analysis)
        })
    }

    fn prepare<T>(
        &self,
        preparer: &mut Preparer,
        work: impl FnOnce(&mut Preparer, Option<Source>, &Settings) -> T,
    ) -> T {
        let (changes, settings) = (self.values.shape_changes(), self.values.shown());
        let document = self.status.lock().document.clone();
        let result =
            work(preparer, document.source().cloned(), &settings.with_edition(document.edition));
        self.ir_frames.store(preparer.playing_frames(), Relaxed);
        self.prepared_changes.store(changes, Release);
        result
    }
}

/// For the loader thread.
impl Instance {
    pub fn start_loader(self: &Arc<Self>) -> io::Result<Loader> {
        let instance = self.clone();
        Loader::start(&self.loader, move || {
            _ = instance.fault.guard("preparing the IR", || instance.work())
        })
    }

    fn work(&self) {
        self.load_choice();
        let wants_analysis = std::mem::take(&mut self.status.lock().wants_analysis);
        if let Some(prepared) = self.refresh(wants_analysis) {
            let analysis = contain(|| Arc::new(IrAnalysis::of(prepared)));
            self.status.lock().analysis = analysis;
            self.request_repaint();
        }
        // Last, so that it delays no sound; but now, so that it delays no save.
        let document = self.status.lock().document.clone();
        if let Some(Source::File(file)) = document.source().filter(|_| document.stores_samples) {
            file.stored_bytes();
        }
    }

    /// Loads the newest choice. If that fails, the current IR plays on.
    fn load_choice(&self) {
        let Some(choice) = self.status.lock().loading.clone() else { return };
        let loaded = contain(|| choice.load());
        let loaded =
            loaded.unwrap_or(Err("the IR could not be read, through a fault in Apse".into()));
        // Held so that a state that the host loads meanwhile wins or loses as a whole.
        let _preparer = self.preparer.lock();
        let mut status = self.status.lock();
        if status.loading.take_if(|newest| *newest == choice).is_none() {
            return;
        }
        match loaded {
            Ok((source, settings)) => {
                (status.document.ir, status.refused) = (Ir::Ready(source), None);
                status.document.edition = settings.unwrap_or_default().edition();
                drop(status);
                for (param, settings) in Param::all().zip(settings.iter().cycle()) {
                    if settings.get(param) != self.values.get(param) {
                        self.edit(param.into(), settings.get(param));
                    }
                }
                self.mark_project_changed();
            }
            Err(error) => {
                log::error(&error);
                status.refused = Some((choice, error));
            }
        }
        self.request_repaint();
    }
}
