//! Changing parameters through the host, so that it records automation and undo.

use std::sync::Arc;

use apse_reverb::Param;
use nice_plug::{context::gui::GuiContext, params::Param as _, prelude::ParamPtr};

use crate::instance::Instance;

/// Every `unsafe` below passes a pointer into `instance`, which this keeps alive.
pub struct Host {
    pub instance: Arc<Instance>,
    context: GuiContext,
    /// The gesture in progress.
    held: Option<ParamPtr>,
}

impl Host {
    pub fn new(instance: Arc<Instance>, context: GuiContext) -> Self {
        Self { instance, context, held: None }
    }

    pub fn value(&self, param: Param) -> f32 {
        self.instance.controls.value(param)
    }

    /// Where on a knob's travel a value lies, from 0 to 1.
    pub fn position_of(&self, param: Param, value: f32) -> f32 {
        // SAFETY: see the type.
        unsafe { self.instance.controls.pointer(param).preview_normalized(value) }
    }

    /// Moves a parameter within a gesture, which begins here if need be.
    pub fn drag(&mut self, param: Param, position: f32) {
        self.send(self.instance.controls.pointer(param), position.clamp(0.0, 1.0));
    }

    /// Ends the gesture, if there is one.
    pub fn release(&mut self) {
        if let Some(pointer) = self.held.take() {
            // SAFETY: see the type.
            unsafe { self.context.raw_end_set_parameter(pointer) };
        }
    }

    /// A whole gesture of one step.
    pub fn set(&mut self, param: Param, value: f32) {
        self.drag(param, self.position_of(param, value));
        self.release();
    }

    pub fn mark_project_changed(&mut self) {
        let controls = &self.instance.controls;
        let position = controls.revision.preview_normalized(controls.next_revision());
        self.send(controls.revision.as_ptr(), position);
        self.release();
    }

    fn send(&mut self, pointer: ParamPtr, position: f32) {
        if self.held != Some(pointer) {
            self.release();
            self.held = Some(pointer);
            // SAFETY: see the type.
            unsafe { self.context.raw_begin_set_parameter(pointer) };
        }
        // The framework waits for the host to send the value back with its audio, so a knob would
        // freeze in a host that has paused processing. Hence the second call.
        // SAFETY: see the type. Values are atomics, which the audio thread reads once per buffer.
        unsafe {
            self.context.raw_set_parameter_normalized(pointer, position);
            pointer._internal_set_normalized_value(position);
        }
        self.instance.repaint.request_repaint();
    }
}
