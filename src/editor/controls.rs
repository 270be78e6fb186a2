//! The parameters as the widgets use them, with the gestures that are in progress.

use std::sync::Arc;

use apse_reverb::Param;

use crate::{instance::Instance, parameters::HostParam};

/// Dropping it ends the gesture.
pub struct Controls {
    pub instance: Arc<Instance>,
    held: Vec<HostParam>,
}

impl Controls {
    pub fn new(instance: Arc<Instance>) -> Self {
        Self { instance, held: Vec::new() }
    }

    pub fn value(&self, param: Param) -> f32 {
        self.instance.values.get(param)
    }

    /// Where on a knob's travel a value lies, from 0 to 1.
    pub fn position_of(&self, param: Param, value: f32) -> f32 {
        HostParam::Sound(param).position_of(value)
    }

    /// Moves a parameter within a gesture, which begins here if need be.
    pub fn drag(&mut self, param: Param, position: f32) {
        self.drag_together(&[(param, position)]);
    }

    /// The same for the parameters of a handle that moves two ways.
    pub fn drag_together(&mut self, positions: &[(Param, f32)]) {
        let params: Vec<_> = positions.iter().map(|&(param, _)| HostParam::Sound(param)).collect();
        if self.held != params {
            self.release();
        }
        for (&param, &(_, position)) in params.iter().zip(positions) {
            self.instance.drag(param, param.value_at(position));
        }
        self.held = params;
    }

    /// Ends the gestures, if there are any.
    pub fn release(&mut self) {
        self.held.drain(..).for_each(|param| self.instance.release(param));
    }

    /// A whole gesture of one step.
    pub fn set(&mut self, param: Param, value: f32) {
        self.drag(param, self.position_of(param, value));
        self.release();
    }
}

impl Drop for Controls {
    fn drop(&mut self) {
        self.release();
    }
}
