//! The current value of each parameter. All of it is atomics, so any thread may call anything.

use std::sync::atomic::{
    AtomicBool, AtomicU32, AtomicU64,
    Ordering::{Acquire, Relaxed, Release},
};

use apse_reverb::{Param, Settings};

use super::host_param::HostParam;
use crate::{Product, wakeup::Wakeup};

#[derive(Default)]
pub(super) struct AtomicF32(AtomicU32);

impl AtomicF32 {
    pub fn get(&self) -> f32 {
        f32::from_bits(self.0.load(Relaxed))
    }

    /// Returns whether that was a change.
    pub fn set(&self, value: f32) -> bool {
        self.0.swap(value.to_bits(), Relaxed) != value.to_bits()
    }
}

struct Slot {
    param: HostParam,
    id: u32,
    /// What the window, the host and the saved state see.
    shown: AtomicF32,
    /// What the audio thread follows. It is ahead of `shown` while a host reports automation late.
    heard: AtomicF32,
    /// CLAP's modulation, which moves what is heard by this share of the travel.
    offset: AtomicF32,
}

pub struct Values {
    /// By [`HostParam::index`].
    slots: Vec<Slot>,
    is_unheard: AtomicBool,
    is_undrawn: AtomicBool,
    shape_changes: AtomicU64,
    loader: Wakeup,
    product: Product,
}

impl Values {
    pub fn new(product: Product, loader: Wakeup) -> Self {
        let slot = |param: HostParam| {
            let value = || AtomicF32(param.default_value().to_bits().into());
            Slot {
                param,
                id: param.id(),
                shown: value(),
                heard: value(),
                offset: AtomicF32::default(),
            }
        };
        let (is_unheard, is_undrawn, shape_changes) = Default::default();
        Self {
            slots: HostParam::all().map(slot).collect(),
            is_unheard,
            is_undrawn,
            shape_changes,
            loader,
            product,
        }
    }

    pub fn find(&self, id: u32) -> Option<HostParam> {
        self.slots
            .iter()
            .find(|slot| slot.id == id)
            .map(|slot| slot.param)
            .filter(|&param| self.product.has(param))
    }

    pub fn get(&self, param: impl Into<HostParam>) -> f32 {
        self.slots[param.into().index()].shown.get()
    }

    pub fn position(&self, param: HostParam) -> f32 {
        param.position_of(self.get(param))
    }

    /// Sets what is shown and what is heard.
    pub fn set(&self, param: HostParam, value: f32) {
        if self.slots[param.index()].heard.set(value) {
            self.is_unheard.store(true, Release);
        }
        self.show(param, value);
    }

    /// The same for a position. One that is not a number is ignored.
    pub fn move_to(&self, param: HostParam, position: f32) {
        if let Some(value) = value_for(param, position, self.slots[param.index()].heard.get()) {
            self.set(param, value);
        }
    }

    /// Leaves the live sound alone, for a value that the audio thread gets with its own timing.
    pub fn show_position(&self, param: HostParam, position: f32) {
        if let Some(value) = value_for(param, position, self.get(param)) {
            self.show(param, value);
        }
    }

    fn show(&self, param: HostParam, value: f32) {
        if self.slots[param.index()].shown.set(value) {
            self.is_undrawn.store(true, Relaxed);
            if param.changes_the_ir() {
                self.shape_changes.fetch_add(1, Release);
                self.loader.wake();
            }
        }
    }

    pub fn modulate(&self, param: HostParam, offset: f32) {
        if offset.is_finite() && self.slots[param.index()].offset.set(offset) {
            self.is_unheard.store(true, Release);
        }
    }

    /// For a fresh start, when no automation is on its way.
    pub fn hear_what_is_shown(&self) {
        self.slots.iter().for_each(|slot| self.set(slot.param, slot.shown.get()));
    }

    /// Whether [`Self::heard`] has changed since the last call. Only the audio thread asks.
    pub fn take_unheard(&self) -> bool {
        self.is_unheard.load(Relaxed) && self.is_unheard.swap(false, Acquire)
    }

    /// Whether [`Self::shown`] has changed since the last call. Only the window asks.
    pub fn take_undrawn(&self) -> bool {
        self.is_undrawn.swap(false, Relaxed)
    }

    /// Counts the changes that call for a new IR.
    pub fn shape_changes(&self) -> u64 {
        self.shape_changes.load(Acquire)
    }

    pub fn shown(&self) -> Settings {
        self.settings(|slot| slot.shown.get())
    }

    pub fn heard(&self) -> Settings {
        self.settings(|Slot { param, heard, offset, .. }| match offset.get() {
            0.0 => heard.get(),
            offset => param.value_at(param.position_of(heard.get()) + offset),
        })
    }

    fn settings(&self, value: impl Fn(&Slot) -> f32) -> Settings {
        let mut settings = Settings::default();
        for param in Param::all() {
            settings.set(param, value(&self.slots[HostParam::Sound(param).index()]));
        }
        settings
    }
}

/// Hosts send back the position that they have read, and that must not round a value off.
fn value_for(param: HostParam, position: f32, current: f32) -> Option<f32> {
    let is_same = position == param.position_of(current);
    position.is_finite().then(|| if is_same { current } else { param.value_at(position) })
}
