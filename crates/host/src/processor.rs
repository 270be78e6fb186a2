//! The audio-thread side of a plugin.

use anyhow::Result;

/// A point of automation.
#[derive(Debug, Clone, Copy)]
pub struct Change {
    /// From the start of the audio that it is passed with.
    pub frame: usize,
    /// The parameter's id.
    pub id: u32,
    /// From 0 to 1, or a step's index.
    pub value: f64,
}

/// A plugin's audio-thread calls in one format. Dropping it stops processing.
pub(crate) trait AudioSide: Send {
    fn reset(&mut self);
    fn tail(&mut self) -> Option<u32>;
    fn process(
        &mut self,
        inputs: &mut [&mut [f32]],
        outputs: &mut [&mut [f32]],
        changes: &mut dyn Iterator<Item = Change>,
    ) -> Result<()>;
}

/// A plugin that is ready for audio.
pub struct Processor(Box<dyn AudioSide>);

impl Processor {
    pub(crate) fn new(side: Box<dyn AudioSide>) -> Self {
        Self(side)
    }

    /// As a host does when playback jumps.
    pub fn reset(&mut self) {
        self.0.reset();
    }

    /// In frames, if finite.
    pub fn tail(&mut self) -> Option<u32> {
        self.0.tail()
    }

    /// One buffer. `changes` are in order of time. Given no more of them than before, the host
    /// itself neither allocates nor calls the system.
    pub fn process(
        &mut self,
        inputs: &mut [&mut [f32]],
        outputs: &mut [&mut [f32]],
        changes: impl IntoIterator<Item = Change>,
    ) -> Result<()> {
        self.0.process(inputs, outputs, &mut changes.into_iter())
    }

    /// Plays all of `input` in buffers of `buffer_frames`, and returns `outputs` channels.
    pub fn bounce(
        &mut self,
        input: &[Vec<f32>],
        outputs: usize,
        buffer_frames: usize,
        changes: &[Change],
    ) -> Result<Vec<Vec<f32>>> {
        let (frames, mut input) = (input[0].len(), input.to_vec());
        let mut output = vec![vec![f32::NAN; frames]; outputs];
        for start in (0..frames).step_by(buffer_frames) {
            let span = start..frames.min(start + buffer_frames);
            let [mut inputs, mut outputs] = [&mut input, &mut output]
                .map(|channels| Vec::from_iter(channels.iter_mut().map(|c| &mut c[span.clone()])));
            let due = changes.iter().filter(|change| span.contains(&change.frame));
            let due = due.map(|change| Change { frame: change.frame - start, ..*change });
            self.process(&mut inputs, &mut outputs, due)?;
        }
        Ok(output)
    }
}
