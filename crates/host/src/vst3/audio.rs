//! A VST3's audio thread, with a queue of points for each parameter.

use std::{
    cell::{Cell, RefCell},
    ptr::null_mut,
    sync::{Arc, Mutex},
};

use anyhow::Result;
use vst3::{
    Class, ComPtr, ComWrapper,
    Steinberg::{Vst::*, *},
};

use super::check;
use crate::{Change, MOST_CHANNELS, processor::AudioSide};

struct Queue {
    id: ParamID,
    /// What a step's index is divided by.
    steps: f64,
    points: RefCell<Vec<(i32, f64)>>,
}

struct Queues {
    all: Vec<ComWrapper<Queue>>,
    count: Cell<i32>,
}

pub struct Audio {
    processor: ComPtr<IAudioProcessor>,
    mode: i32,
    queues: ComWrapper<Queues>,
    echoes: Arc<Mutex<Vec<(ParamID, ParamValue)>>>,
}

// SAFETY: the queues are used by one thread at a time, and the format lets any thread process.
unsafe impl Send for Audio {}

impl Audio {
    pub fn start(
        processor: ComPtr<IAudioProcessor>,
        mode: i32,
        parameters: &[ParameterInfo],
        echoes: Arc<Mutex<Vec<(ParamID, ParamValue)>>>,
    ) -> Result<Self> {
        let queue = |info: &ParameterInfo| {
            let steps = info.stepCount.max(1).into();
            ComWrapper::new(Queue { id: info.id, steps, points: RefCell::default() })
        };
        let queues = Queues { all: parameters.iter().map(queue).collect(), count: Cell::new(0) };
        // SAFETY: the plugin is active.
        check(unsafe { processor.setProcessing(1) }, "setProcessing")?;
        Ok(Self { processor, mode, queues: ComWrapper::new(queues), echoes })
    }

    fn fill_queues(&self, changes: &mut dyn Iterator<Item = Change>) {
        let Queues { all, count } = &*self.queues;
        all.iter().for_each(|queue| queue.points.borrow_mut().clear());
        let find = |id| all.iter().find(|queue| queue.id == id).expect("no such parameter");
        if let Ok(mut echoes) = self.echoes.try_lock() {
            echoes.drain(..).for_each(|(id, value)| find(id).points.borrow_mut().push((0, value)));
        }
        for Change { frame, id, value } in changes {
            let queue = find(id);
            queue.points.borrow_mut().push((frame as i32, value / queue.steps));
        }
        count.set(self.queues.used().count() as i32);
    }
}

impl AudioSide for Audio {
    fn reset(&mut self) {
        // SAFETY: the plugin is active.
        unsafe { (self.processor.setProcessing(0), self.processor.setProcessing(1)) };
    }

    fn tail(&mut self) -> Option<u32> {
        // SAFETY: the call has no preconditions.
        Some(unsafe { self.processor.getTailSamples() }).filter(|&frames| frames != u32::MAX)
    }

    fn process(
        &mut self,
        inputs: &mut [&mut [f32]],
        outputs: &mut [&mut [f32]],
        changes: &mut dyn Iterator<Item = Change>,
    ) -> Result<()> {
        self.fill_queues(changes);
        let frames = outputs.first().map_or(0, |channel| channel.len());
        let bus = |channels: &mut [&mut [f32]], pointers: &mut [*mut f32; MOST_CHANNELS]| {
            pointers
                .iter_mut()
                .zip(&mut *channels)
                .for_each(|(p, channel)| *p = channel.as_mut_ptr());
            AudioBusBuffers {
                numChannels: channels.len() as i32,
                silenceFlags: 0,
                __field0: AudioBusBuffers__type0 { channelBuffers32: pointers.as_mut_ptr() },
            }
        };
        let [mut sources, mut sinks] = [[null_mut(); MOST_CHANNELS]; 2];
        let (mut input, mut output) = (bus(inputs, &mut sources), bus(outputs, &mut sinks));
        let queues = self.queues.as_com_ref::<IParameterChanges>().expect("it is one");
        let mut data = ProcessData {
            processMode: self.mode,
            symbolicSampleSize: 0,
            numSamples: frames as i32,
            numInputs: 1,
            numOutputs: 1,
            inputs: &mut input,
            outputs: &mut output,
            inputParameterChanges: queues.as_ptr(),
            outputParameterChanges: null_mut(),
            inputEvents: null_mut(),
            outputEvents: null_mut(),
            processContext: null_mut(),
        };
        // SAFETY: all that `data` points to outlives the call.
        check(unsafe { self.processor.process(&mut data) }, "process")
    }
}

impl Drop for Audio {
    fn drop(&mut self) {
        // SAFETY: the plugin is active.
        unsafe { self.processor.setProcessing(0) };
    }
}

impl Class for Queues {
    type Interfaces = (IParameterChanges,);
}

impl Queues {
    fn used(&self) -> impl Iterator<Item = &ComWrapper<Queue>> {
        self.all.iter().filter(|queue| !queue.points.borrow().is_empty())
    }
}

impl IParameterChangesTrait for Queues {
    unsafe fn getParameterCount(&self) -> int32 {
        self.count.get()
    }

    unsafe fn getParameterData(&self, index: int32) -> *mut IParamValueQueue {
        let queue = self.used().nth(index as usize).and_then(ComWrapper::as_com_ref);
        queue.map_or(null_mut(), |queue| queue.as_ptr())
    }

    unsafe fn addParameterData(&self, _: *const ParamID, _: *mut int32) -> *mut IParamValueQueue {
        null_mut()
    }
}

impl Class for Queue {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Queue {
    unsafe fn getParameterId(&self) -> ParamID {
        self.id
    }

    unsafe fn getPointCount(&self) -> int32 {
        self.points.borrow().len() as i32
    }

    unsafe fn getPoint(&self, index: int32, frame: *mut int32, value: *mut ParamValue) -> tresult {
        let Some(&point) = self.points.borrow().get(index as usize) else { return kResultFalse };
        // SAFETY: the plugin passes places to fill.
        unsafe { (*frame, *value) = point };
        kResultOk
    }

    unsafe fn addPoint(&self, _: int32, _: ParamValue, _: *mut int32) -> tresult {
        kResultFalse
    }
}
