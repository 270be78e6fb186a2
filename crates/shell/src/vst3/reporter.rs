//! Tells the host of the window's edits and of a new tail. Only its UI thread may do that.

use std::{
    sync::{
        Arc,
        atomic::{AtomicU32, Ordering::Relaxed},
    },
    time::{Duration, Instant},
};

use parking_lot::Mutex;
use vst3::{ComPtr, Steinberg::Vst::*};

use crate::{
    instance::Instance,
    parameters::Edit,
    plugin::{Plugin, Tail},
};

/// Longer than the gap between two buffers.
const QUIET_TIME: Duration = Duration::from_millis(400);
/// No tail is this long.
const UNKNOWN: u32 = u32::MAX;

pub struct Reporter {
    instance: Arc<Instance>,
    tail: Arc<Tail>,
    handler: Mutex<Option<ComPtr<IComponentHandler>>>,
    /// What the host has read or been told of last. One that never asks is never told.
    known_tail: AtomicU32,
    sounded_at: Mutex<Instant>,
}

impl Reporter {
    pub fn new(plugin: &Plugin) -> Self {
        Self {
            instance: plugin.instance.clone(),
            tail: plugin.tail.clone(),
            handler: Mutex::new(None),
            known_tail: UNKNOWN.into(),
            sounded_at: Mutex::new(Instant::now()),
        }
    }

    pub fn set_handler(&self, handler: Option<ComPtr<IComponentHandler>>) {
        *self.handler.lock() = handler;
    }

    pub fn tail_for_host(&self) -> u32 {
        let frames = self.tail.frames();
        self.known_tail.store(frames, Relaxed);
        frames
    }

    /// No lock is held during a call to the host, which may call back.
    pub fn report(&self) {
        self.instance.fault.guard("reporting to the host", || {
            let Some(handler) = self.handler.lock().clone() else { return };
            self.report_edits();
            if self.take_new_tail() {
                // The format has no flag for the tail, and hosts read it again after this one.
                unsafe { handler.restartComponent(RestartFlags_::kLatencyChanged) };
            }
        });
    }

    pub fn report_edits(&self) {
        let Some(handler) = self.handler.lock().clone() else { return };
        self.instance.edits.report(|param, edit| unsafe {
            match edit {
                Edit::Begin => handler.beginEdit(param.id()),
                Edit::Move(position) => handler.performEdit(param.id(), position.into()),
                Edit::End => handler.endEdit(param.id()),
            };
        });
    }

    /// It waits for silence, since some hosts answer by reactivating, which would cut the sound.
    fn take_new_tail(&self) -> bool {
        let mut sounded_at = self.sounded_at.lock();
        if self.tail.take_has_sounded() {
            *sounded_at = Instant::now();
        }
        let known = self.known_tail.load(Relaxed);
        known != UNKNOWN && sounded_at.elapsed() >= QUIET_TIME && self.tail_for_host() != known
    }
}
