//! The parameters as the widgets use them, with the one gesture that can be in progress.

use std::sync::Arc;

use apse_reverb::Param;

use crate::{instance::Instance, parameters::HostParam};

/// Dropping it ends the gesture.
pub struct Controls {
    pub instance: Arc<Instance>,
    held: Option<HostParam>,
}

impl Controls {
    pub fn new(instance: Arc<Instance>) -> Self {
        Self { instance, held: None }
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
        let param = HostParam::Sound(param);
        if self.held != Some(param) {
            self.release();
        }
        self.held = Some(param);
        self.instance.drag(param, param.value_at(position));
    }

    /// Ends the gesture, if there is one.
    pub fn release(&mut self) {
        self.held.take().inspect(|&param| self.instance.release(param));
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
