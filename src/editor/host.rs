//! Changing parameters through the host, so that it records automation and undo.

use std::sync::Arc;

use apse_reverb::Param;
use nice_plug::context::gui::GuiContext;

use crate::instance::Instance;

/// Every `unsafe` below passes a pointer into `instance`, which this keeps alive.
pub struct Host {
    pub instance: Arc<Instance>,
    context: GuiContext,
    /// The gesture in progress.
    held: Option<Param>,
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
        let pointer = self.instance.controls.pointer(param);
        if self.held != Some(param) {
            self.release();
            self.held = Some(param);
            // SAFETY: see the type.
            unsafe { self.context.raw_begin_set_parameter(pointer) };
        }
        // SAFETY: see the type.
        unsafe { self.context.raw_set_parameter_normalized(pointer, position.clamp(0.0, 1.0)) };
    }

    /// Ends the gesture, if there is one.
    pub fn release(&mut self) {
        if let Some(param) = self.held.take() {
            // SAFETY: see the type.
            unsafe { self.context.raw_end_set_parameter(self.instance.controls.pointer(param)) };
        }
    }

    /// A whole gesture of one step.
    pub fn set(&mut self, param: Param, value: f32) {
        self.drag(param, self.position_of(param, value));
        self.release();
    }

    pub fn mark_project_changed(&self) {
        let (setter, controls) = (self.context.param_setter(), &self.instance.controls);
        setter.begin_set_parameter(&controls.revision);
        setter.set_parameter(&controls.revision, controls.next_revision());
        setter.end_set_parameter(&controls.revision);
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        self.release();
    }
}
