//! The component as an audio processor.

use std::{ptr::null_mut, sync::atomic::Ordering::Relaxed};

use vst3::{
    ComRef,
    Steinberg::{Vst::*, *},
};

use super::{
    arrangement::Buses,
    automation::Points,
    component::{Component, answer, verdict},
};
use crate::plugin::{Buffers, Event};

const FLOAT_32: i32 = SymbolicSampleSizes_::kSample32 as i32;

impl IAudioProcessorTrait for Component {
    unsafe fn setBusArrangements(
        &self,
        inputs: *mut SpeakerArrangement,
        input_count: int32,
        outputs: *mut SpeakerArrangement,
        output_count: int32,
    ) -> tresult {
        let only = |buses: *mut SpeakerArrangement, count| {
            if count == 1 { unsafe { buses.as_ref() }.copied() } else { None }
        };
        self.guard("choosing the track", || {
            let wanted = only(inputs, input_count).zip(only(outputs, output_count));
            let buses = wanted
                .and_then(|wanted| Buses::wanted(self.plugin.instance.product, wanted.into()));
            verdict(buses.map(|buses| *self.buses.lock() = buses).is_some())
        })
    }

    unsafe fn getBusArrangement(
        &self,
        direction: BusDirection,
        index: int32,
        speakers: *mut SpeakerArrangement,
    ) -> tresult {
        let bus = self.bus(MediaTypes_::kAudio as _, direction, index);
        unsafe { answer(speakers, bus.map(|_| self.buses.lock().arrangements[direction as usize])) }
    }

    unsafe fn canProcessSampleSize(&self, size: int32) -> tresult {
        verdict(size == FLOAT_32)
    }

    unsafe fn getLatencySamples(&self) -> uint32 {
        0
    }

    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        let Some(setup) = (unsafe { setup.as_ref() }) else { return kInvalidArgument };
        *self.setup.lock() = Some((setup.sampleRate, setup.maxSamplesPerBlock.max(0) as usize));
        verdict(setup.symbolicSampleSize == FLOAT_32)
    }

    unsafe fn setProcessing(&self, is_on: TBool) -> tresult {
        self.is_processing.store(is_on != 0, Relaxed);
        if is_on != 0
            && let Some(Some(processor)) = self.processor.try_lock().as_deref_mut()
        {
            processor.reset();
        }
        kResultOk
    }

    unsafe fn process(&self, data: *mut ProcessData) -> tresult {
        let Some(data) = (unsafe { data.as_ref() }) else { return kInvalidArgument };
        if data.symbolicSampleSize != FLOAT_32 && data.numSamples > 0 {
            return kInvalidArgument;
        }
        let (instance, tail) = (&self.plugin.instance, &self.plugin.tail);
        self.guard("reading the host's audio", || {
            let first = |buses: *mut AudioBusBuffers, count| {
                unsafe { buses.as_mut() }.filter(|_| count > 0)
            };
            if let Some(output) = first(data.outputs, data.numOutputs) {
                output.silenceFlags = 0;
            }
            let sides = [(data.inputs, data.numInputs), (data.outputs, data.numOutputs)].map(
                |(buses, count)| {
                    first(buses, count).map_or((null_mut(), 0), |bus| {
                        (unsafe { bus.__field0.channelBuffers32 }, bus.numChannels.max(0) as usize)
                    })
                },
            );
            let mut buffers = unsafe { Buffers::new(sides, data.numSamples.max(0) as usize) };
            // A call without audio brings no tempo, which is not the same as losing it.
            let tempo = (buffers.frames > 0).then(|| {
                (0, Event::Tempo(unsafe { data.processContext.as_ref() }.and_then(tempo)))
            });
            let queues = unsafe { ComRef::from_raw(data.inputParameterChanges) };
            let mut points = Points::new();
            points.gather(queues, &instance.values);
            let events = tempo.into_iter().chain(&mut points);
            let is_offline = data.processMode == ProcessModes_::kOffline as i32;
            match self.processor.try_lock().as_deref_mut() {
                Some(Some(processor)) => processor.process(buffers, events, is_offline),
                _ => {
                    buffers.pass_dry();
                    events.for_each(|(_, event)| event.apply(instance, tail));
                }
            }
            kResultOk
        })
    }

    unsafe fn getTailSamples(&self) -> uint32 {
        self.plugin
            .instance
            .fault
            .guard("measuring the tail", || self.reporter.tail_for_host())
            .unwrap_or(0)
    }
}

fn tempo(context: &ProcessContext) -> Option<f64> {
    let is_valid = context.state & ProcessContext_::StatesAndFlags_::kTempoValid as u32 != 0;
    is_valid.then_some(context.tempo)
}

impl IProcessContextRequirementsTrait for Component {
    unsafe fn getProcessContextRequirements(&self) -> uint32 {
        IProcessContextRequirements_::Flags_::kNeedTempo as u32
    }
}
