//! Pre-delay in whole frames. A change crossfades between two taps, so the pitch never bends.

use super::smoothstep;
use crate::{Config, PIECE_FRAMES, Piece};

/// A half note at 60 beats per minute. Longer synced times are cut to this.
pub(super) const LONGEST_SECONDS: f64 = 2.0;
const FADE_SECONDS: f64 = 0.03;

pub(super) struct Predelay {
    /// A power of two long. It is not written while the delay is zero.
    ring: Box<[[f32; 2]]>,
    config: Config,
    /// Frames written since the delay was last zero. Anything older is silence.
    written: usize,
    /// Recording that starts in the middle of a sound fades in over this many frames.
    opening_frames: usize,
    /// Delays in frames: the fade runs from `from` to `to`, and then the next one to `wanted`.
    from: usize,
    to: usize,
    wanted: usize,
    faded: usize,
}

impl Predelay {
    pub fn new(config: Config) -> Self {
        let frames = (config.frames_in(LONGEST_SECONDS) + PIECE_FRAMES).next_power_of_two();
        // Not zeros, which the system would map only when the audio thread first wrote to them.
        let ring = vec![[1.0; 2]; frames].into();
        Self { ring, config, written: 0, opening_frames: 0, from: 0, to: 0, wanted: 0, faded: 0 }
    }

    pub fn aim(&mut self, seconds: f64) {
        self.wanted = self.config.frames_in(seconds.min(LONGEST_SECONDS));
    }

    pub fn restart(&mut self) {
        (self.from, self.to, self.faded) = (self.wanted, self.wanted, 0);
        self.written = 0;
        self.opening_frames =
            if self.wanted == 0 { self.config.frames_in(FADE_SECONDS) } else { 0 };
    }

    pub fn tail_frames(&self) -> usize {
        self.from.max(self.to).max(self.wanted)
    }

    pub fn process(&mut self, input: [&[f32]; 2], output: &mut Piece) {
        if [self.from, self.to] == [self.wanted; 2]
            && self.written >= self.to.max(self.opening_frames)
        {
            self.delay_steadily(input, output);
        } else {
            self.delay_each_frame(input, output);
        }
    }

    /// The usual case, in runs that end where the ring wraps around.
    fn delay_steadily(&mut self, input: [&[f32]; 2], [left, right]: &mut Piece) {
        let mask = self.ring.len() - 1;
        let mut done = 0;
        while done < left.len() {
            let [write, read] = [0, self.to].map(|age| (self.written + done - age) & mask);
            let run = done..left.len().min(done + mask + 1 - write.max(read));
            let inputs = input[0][run.clone()].iter().zip(&input[1][run.clone()]);
            for (frame, (&left, &right)) in self.ring[write..].iter_mut().zip(inputs) {
                *frame = [left, right];
            }
            let outputs = left[run.clone()].iter_mut().zip(&mut right[run.clone()]);
            for ((left, right), frame) in outputs.zip(&self.ring[read..]) {
                [*left, *right] = *frame;
            }
            done = run.end;
        }
        self.written += done;
    }

    fn delay_each_frame(&mut self, input: [&[f32]; 2], [left, right]: &mut Piece) {
        let (mask, fade_frames) = (self.ring.len() - 1, self.config.frames_in(FADE_SECONDS));
        let inputs = input[0].iter().zip(input[1]).map(|(&left, &right)| [left, right]);
        let frames = left.iter_mut().zip(&mut **right).zip(inputs);
        for ((left, right), frame) in frames {
            self.ring[self.written & mask] = if self.written < self.opening_frames {
                frame.map(|x| x * smoothstep(self.written as f32 / self.opening_frames as f32))
            } else {
                frame
            };
            if self.from == self.to {
                self.to = self.wanted;
            }
            let tap = |delay: usize| match self.written.checked_sub(delay) {
                _ if delay == 0 => frame,
                Some(position) => self.ring[position & mask],
                None => [0.0; 2],
            };
            [*left, *right] = tap(self.from);
            if self.from != self.to {
                let (new, share) =
                    (tap(self.to), smoothstep(self.faded as f32 / fade_frames as f32));
                *left += (new[0] - *left) * share;
                *right += (new[1] - *right) * share;
                self.faded += 1;
                if self.faded >= fade_frames {
                    (self.from, self.faded) = (self.to, 0);
                }
            }
            self.written += 1;
            if self.tail_frames() == 0 {
                (self.written, self.opening_frames) = (0, fade_frames);
            }
        }
    }
}
