//! A host's audio buffers, which may be shared, missing, or more or fewer than it agreed to.

use std::{ops::Range, ptr, slice};

use apse_ir::MAX_CHANNELS;
use arrayvec::ArrayVec;

pub struct Buffers<'a> {
    inputs: &'a [*mut f32],
    outputs: &'a [*mut f32],
    pub frames: usize,
}

impl<'a> Buffers<'a> {
    /// Each side is a list of channels and its length.
    ///
    /// # Safety
    /// A list is null or that long. Each channel is null or has `frames` samples that nothing else
    /// uses for `'a`, though an input may be the output of the same index.
    pub unsafe fn new(sides: [(*mut *mut f32, usize); 2], frames: usize) -> Self {
        let [inputs, outputs] = sides.map(|(list, count)| match list.is_null() {
            true => &[][..],
            // SAFETY: see above.
            false => unsafe { slice::from_raw_parts(list, count) },
        });
        Self { inputs, outputs, frames }
    }

    /// Gives each output its input, and a mono input to all.
    #[inline]
    pub fn pass_dry(&mut self) {
        for (index, &output) in self.outputs.iter().enumerate().filter(|(_, out)| !out.is_null()) {
            let input = self.inputs.get(if self.inputs.len() == 1 { 0 } else { index });
            // SAFETY: see `new`.
            unsafe {
                match input.filter(|input| !input.is_null()) {
                    Some(&input) if input == output => {}
                    Some(&input) => ptr::copy(input, output, self.frames),
                    None => output.write_bytes(0, self.frames),
                }
            }
        }
    }

    /// Lends a span of the outputs in this order, up to the first that is missing or is another again.
    #[inline]
    pub fn with_outputs(
        &mut self,
        span: Range<usize>,
        order: &[u8; MAX_CHANNELS],
        work: impl FnOnce(&mut [&mut [f32]]),
    ) {
        assert!(span.start <= span.end && span.end <= self.frames);
        let mut channels = ArrayVec::<_, MAX_CHANNELS>::new();
        for index in order.iter().map(|&index| usize::from(index)) {
            let output = self.outputs.get(index).copied().unwrap_or_default();
            if output.is_null() || self.outputs[..index].contains(&output) {
                break;
            }
            // SAFETY: see `new`, and the span lies within the buffer. No index comes twice.
            channels.push(unsafe { slice::from_raw_parts_mut(output.add(span.start), span.len()) });
        }
        work(&mut channels);
    }
}
