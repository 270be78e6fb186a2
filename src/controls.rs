//! The parameters of `apse-reverb`, as the host sees them.

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering},
};

use apse_reverb::{Kind, Param, Settings};
use nice_plug::{
    params::Param as _,
    plugin::ParamValue,
    prelude::{
        BoolParam, FloatParam, FloatRange, IntParam, IntRange, ParamPtr, PluginState,
        RemoteControlsPage,
    },
};

use crate::loader::Alarm;

/// The framework has no call that marks a project as changed, so the editor steps this parameter.
const REVISION_ID: &str = "ir_revision";
const LAST_REVISION: i32 = 99;

enum Control {
    Number(FloatParam),
    Switch(BoolParam),
    Choice(IntParam),
}

pub struct Controls {
    /// Indexed by `Param`.
    controls: Vec<Control>,
    pub revision: IntParam,
    /// Rung when a shape control changes.
    pub alarm: Alarm,
    has_changed: Arc<AtomicBool>,
}

impl Default for Controls {
    fn default() -> Self {
        let (has_changed, alarm) = (Arc::new(AtomicBool::new(true)), Alarm::default());
        let revision =
            IntParam::new("IR Revision", 0, IntRange::Linear { min: 0, max: LAST_REVISION });
        Self {
            controls: Param::all()
                .map(|param| Control::new(param, has_changed.clone(), alarm.clone()))
                .collect(),
            revision: revision.non_automatable().hide_in_generic_ui(),
            alarm,
            has_changed,
        }
    }
}

impl Controls {
    /// Whether a value has changed since the last call. Only the audio thread asks.
    pub fn take_change(&self) -> bool {
        self.has_changed.load(Ordering::Relaxed) && self.has_changed.swap(false, Ordering::Acquire)
    }

    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        Param::all().for_each(|param| settings.set(param, self.value(param)));
        settings
    }

    pub fn value(&self, param: Param) -> f32 {
        match &self.controls[param as usize] {
            Control::Number(number) => number.value(),
            Control::Switch(switch) => f32::from(switch.value()),
            Control::Choice(choice) => choice.value() as f32,
        }
    }

    pub fn next_revision(&self) -> i32 {
        (self.revision.value() + 1) % (LAST_REVISION + 1)
    }

    /// Valid for as long as `self` stays where it is.
    pub fn pointer(&self, param: Param) -> ParamPtr {
        match &self.controls[param as usize] {
            Control::Number(number) => number.as_ptr(),
            Control::Switch(switch) => switch.as_ptr(),
            Control::Choice(choice) => choice.as_ptr(),
        }
    }

    /// Each parameter's id, pointer and group.
    pub fn map(&self) -> Vec<(String, ParamPtr, String)> {
        let listed = Param::all().map(|param| (param.spec().id, self.pointer(param)));
        let all = listed.chain([(REVISION_ID, self.revision.as_ptr())]);
        all.map(|(id, pointer)| (id.to_owned(), pointer, String::new())).collect()
    }

    pub fn add_to_page(&self, param: Param, page: &mut impl RemoteControlsPage) {
        match &self.controls[param as usize] {
            Control::Number(number) => page.add_param(number),
            Control::Switch(switch) => page.add_param(switch),
            Control::Choice(choice) => page.add_param(choice),
        }
    }
}

impl Control {
    fn new(param: Param, has_changed: Arc<AtomicBool>, alarm: Alarm) -> Self {
        let (spec, is_live) = (param.spec(), param.is_live());
        let note_change = move || {
            has_changed.store(true, Ordering::Release);
            if !is_live {
                alarm.ring();
            }
        };
        match &spec.kind {
            Kind::Number(number) => {
                let range =
                    FloatRange::Skewed { min: number.min, max: number.max, factor: number.skew };
                // Hosts append the unit themselves, which would give "off Hz".
                let unit = [" %", " dB", " ms"].into_iter().find(|unit| unit.trim() == number.unit);
                let unit = unit.filter(|_| number.off.is_none()).unwrap_or_default();
                let control = FloatParam::new(spec.name, spec.default, range)
                    .with_unit(unit)
                    .with_value_to_string(Arc::new(move |value| {
                        spec.display(value).trim_end_matches(unit).to_owned()
                    }))
                    .with_string_to_value(Arc::new(|text| spec.parse(text)))
                    .with_callback(Arc::new(move |_| note_change()));
                // Steps let a shape control come back to exactly neutral from a host's slider.
                let step = 1.0 / 10f32.powi(number.decimals as i32);
                Self::Number(if is_live {
                    control
                } else {
                    control.with_step_size(step).non_automatable()
                })
            }
            Kind::Switch => {
                let control = BoolParam::new(spec.name, spec.default != 0.0)
                    .with_callback(Arc::new(move |_| note_change()));
                Self::Switch(if param == Param::Bypass {
                    control.make_bypass()
                } else {
                    control.non_automatable()
                })
            }
            Kind::Choice(words) => {
                let range = IntRange::Linear { min: 0, max: words.len() as i32 - 1 };
                let control = IntParam::new(spec.name, spec.default as i32, range)
                    .with_value_to_string(Arc::new(|index| spec.display(index as f32)))
                    .with_string_to_value(Arc::new(|text| spec.parse(text).map(|i| i as i32)))
                    .with_callback(Arc::new(move |_| note_change()));
                Self::Choice(if is_live { control } else { control.non_automatable() })
            }
        }
    }
}

/// Gives every parameter a valid value. The framework would keep the current value for a missing
/// one, and take one that is out of range as it is.
pub fn complete(state: &mut PluginState) {
    let saved = |state: &PluginState, id: &str| match state.params.get(id)? {
        ParamValue::F32(number) => Some(*number),
        ParamValue::I32(index) => Some(*index as f32),
        ParamValue::Bool(switch) => Some(f32::from(*switch)),
        ParamValue::String(_) => None,
    };
    for spec in Param::all().map(Param::spec) {
        let value = spec.clamp(saved(state, spec.id).unwrap_or(spec.default));
        let value = match spec.kind {
            Kind::Number(_) => ParamValue::F32(value),
            Kind::Switch => ParamValue::Bool(value != 0.0),
            Kind::Choice(_) => ParamValue::I32(value as i32),
        };
        state.params.insert(spec.id.to_owned(), value);
    }
    let revision = (saved(state, REVISION_ID).unwrap_or(0.0) as i32).clamp(0, LAST_REVISION);
    state.params.insert(REVISION_ID.to_owned(), ParamValue::I32(revision));
}
