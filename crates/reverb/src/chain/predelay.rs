//! Pre-delay in whole frames. A change crossfades between two taps, so the pitch never bends.

use crate::{
    Setup,
    fade::smoothstep,
    piece::{PIECE_FRAMES, Piece},
};

/// A half note at 60 beats per minute. Longer synced times are cut to this.
pub(super) const LONGEST_SECONDS: f64 = 2.0;
const FADE_SECONDS: f64 = 0.03;

pub(super) struct Predelay {
    /// One for each input, a power of two long. They are not written while the delay is zero.
    rings: Vec<Box<[f32]>>,
    setup: Setup,
    taps: Taps,
}

/// The same for every channel.
#[derive(Clone, Copy, Default)]
struct Taps {
    /// Frames written since the delay was last zero. Anything older is silence.
    written: usize,
    /// Recording that starts in the middle of a sound fades in over this many frames.
    opening_frames: usize,
    fade_frames: usize,
    /// Delays in frames: the fade runs from `from` to `to`, and then the next one to `wanted`.
    from: usize,
    to: usize,
    wanted: usize,
    faded: usize,
}

impl Predelay {
    pub fn new(setup: Setup) -> Self {
        let frames = (setup.frames_in(LONGEST_SECONDS) + PIECE_FRAMES).next_power_of_two();
        // Not zeros, which the system would map only when the audio thread first wrote to them.
        let rings = vec![vec![1.0; frames].into(); setup.inputs()];
        Self {
            rings,
            setup,
            taps: Taps { fade_frames: setup.frames_in(FADE_SECONDS), ..Taps::default() },
        }
    }

    pub fn aim(&mut self, seconds: f64) {
        self.taps.wanted = self.setup.frames_in(seconds.min(LONGEST_SECONDS));
    }

    pub fn restart(&mut self) {
        let Taps { wanted, fade_frames, .. } = self.taps;
        let opening_frames = if wanted == 0 { fade_frames } else { 0 };
        self.taps =
            Taps { written: 0, opening_frames, from: wanted, to: wanted, faded: 0, ..self.taps };
    }

    pub fn tail_frames(&self) -> usize {
        self.taps.longest()
    }

    pub fn process(&mut self, input: &Piece, output: &mut Piece) {
        let before = self.taps;
        let is_steady = [before.from, before.to] == [before.wanted; 2]
            && before.written >= before.to.max(before.opening_frames);
        let outputs = output.with_frames(input.frames()).channels_mut();
        for ((ring, input), output) in self.rings.iter_mut().zip(input.channels()).zip(outputs) {
            self.taps = before;
            if is_steady {
                self.taps.delay_steadily(ring, input, output);
            } else {
                self.taps.delay_each_frame(ring, input, output);
            }
        }
    }
}

impl Taps {
    fn longest(&self) -> usize {
        self.from.max(self.to).max(self.wanted)
    }

    /// The usual case, in runs that end where the ring wraps around.
    fn delay_steadily(&mut self, ring: &mut [f32], input: &[f32], output: &mut [f32]) {
        let mut done = 0;
        while done < input.len() {
            let [write, read] =
                [0, self.to].map(|age| (self.written + done - age) & (ring.len() - 1));
            let run = done..input.len().min(done + ring.len() - write.max(read));
            ring[write..][..run.len()].copy_from_slice(&input[run.clone()]);
            output[run.clone()].copy_from_slice(&ring[read..][..run.len()]);
            done = run.end;
        }
        self.written += done;
    }

    fn delay_each_frame(&mut self, ring: &mut [f32], input: &[f32], output: &mut [f32]) {
        let mask = ring.len() - 1;
        for (output, &sample) in output.iter_mut().zip(input) {
            ring[self.written & mask] = match self.written < self.opening_frames {
                true => sample * smoothstep(self.written as f32 / self.opening_frames as f32),
                false => sample,
            };
            if self.from == self.to {
                self.to = self.wanted;
            }
            let tap = |delay: usize| match self.written.checked_sub(delay) {
                _ if delay == 0 => sample,
                Some(position) => ring[position & mask],
                None => 0.0,
            };
            *output = tap(self.from);
            if self.from != self.to {
                *output += (tap(self.to) - *output)
                    * smoothstep(self.faded as f32 / self.fade_frames as f32);
                self.faded += 1;
                if self.faded >= self.fade_frames {
                    (self.from, self.faded) = (self.to, 0);
                }
            }
            self.written += 1;
            if self.longest() == 0 {
                (self.written, self.opening_frames) = (0, self.fade_frames);
            }
        }
    }
}
