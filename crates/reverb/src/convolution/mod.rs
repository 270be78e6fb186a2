//! The convolution stage, and changing its IR without losing the sound that is ringing.
//!
//! A [`Changer`] builds the new engine on another thread and plays it the recent input. The audio
//! thread takes it from a mailbox, plays it the last few frames, crossfades, and sends the old engine
//! back to be dropped. [`Convolution`] never allocates, frees, locks or waits.

mod engine;
mod history;
mod matrix;

use std::sync::Arc;

use apse_ir::{Audio, ChannelMap};
use crossbeam_queue::ArrayQueue;

use self::{engine::Engine, history::History};
use crate::{
    Setup,
    fade::smoothstep,
    piece::{PIECE_FRAMES, Piece},
};

const CROSSFADE_SECONDS: f64 = 0.05;
/// How many times faster than the music a new engine catches up on the audio thread.
const CATCH_UP_SPEED: usize = 2;

struct Exchange {
    mailbox: ArrayQueue<Box<Engine>>,
    retired: ArrayQueue<Box<Engine>>,
}

/// The audio thread's side.
pub(crate) struct Convolution {
    current: Box<Engine>,
    next: Option<Box<Engine>>,
    /// Frames of the crossfade done. `None` while the next engine is still catching up.
    faded: Option<usize>,
    fade_frames: usize,
    next_output: Piece,
    exchange: Arc<Exchange>,
}

/// Changes the IR of a [`Reverb`](crate::Reverb) from any thread but the audio thread.
pub struct Changer {
    pub(crate) setup: Setup,
    /// The history and the IR length of the latest engine known to have been taken.
    playing: (Arc<History>, usize),
    /// The same for the engine that was put in the mailbox last.
    offered: Option<(Arc<History>, usize)>,
    exchange: Arc<Exchange>,
}

impl Convolution {
    pub fn new(setup: Setup, response: &Audio, map: &ChannelMap) -> (Self, Changer) {
        let current = Box::new(Engine::new(setup, response, map));
        // Each change empties `retired` first, and at most three engines are out at once.
        let exchange =
            Arc::new(Exchange { mailbox: ArrayQueue::new(1), retired: ArrayQueue::new(4) });
        let playing = (current.history.clone(), current.response_frames);
        let changer = Changer { setup, playing, offered: None, exchange: exchange.clone() };
        let fade_frames = setup.frames_in(CROSSFADE_SECONDS);
        let next_output = Piece::new(setup.outputs());
        (Self { current, next: None, faded: None, fade_frames, next_output, exchange }, changer)
    }

    pub fn tail_frames(&self) -> usize {
        let next = self.next.as_ref().map_or(0, |engine| engine.response_frames);
        self.current.response_frames.max(next) - 1
    }

    /// Discards the sound that is ringing, and starts a new block.
    pub fn reset(&mut self) {
        let history = &self.current.history;
        history.restart(history.end().next_multiple_of(PIECE_FRAMES as u64), history.epoch() + 1);
    }

    /// Lets `frames` of silence pass when nothing rings. A new IR has nothing to take over, so it
    /// applies at once. [`Self::wake`] must come before the next [`Self::process`].
    pub fn sleep(&mut self, frames: usize) {
        let history = &self.current.history;
        let (position, epoch) = (history.end() + frames as u64, history.epoch() + 1);
        self.promote();
        self.take_mail();
        self.promote();
        self.current.history.restart(position, epoch);
    }

    pub fn wake(&mut self) {
        self.sleep(0);
        self.current.restart(self.current.history.end(), self.current.history.epoch());
    }

    /// Both pieces stand for their samples times 2^`exponent`, which only rises until the next sleep.
    pub fn process(&mut self, input: &Piece, exponent: i64, output: &mut Piece) {
        let frames = input.frames();
        self.take_mail();
        self.current.process(input, exponent, output);
        let Some(next) = &mut self.next else { return };
        let Some(faded) = &mut self.faded else {
            let (history, length) = (&self.current.history, self.current.response_frames);
            let behind = next.catch_up(history, length, CATCH_UP_SPEED * frames);
            self.faded = (behind == 0).then_some(0);
            return;
        };
        next.process(input, exponent, &mut self.next_output);
        let per_frame = 1.0 / self.fade_frames as f32;
        for (output, incoming) in output.channels_mut().zip(self.next_output.channels()) {
            for ((old, new), frame) in output.iter_mut().zip(incoming).zip(*faded as i32..) {
                let share = smoothstep((frame as f32 * per_frame).min(1.0));
                *old = *old * (1.0 - share) + *new * share;
            }
        }
        *faded += frames;
        if *faded >= self.fade_frames {
            self.promote();
        }
    }

    /// An engine is taken only when there is space to retire the one that it will replace.
    fn take_mail(&mut self) {
        let Exchange { mailbox, retired } = &*self.exchange;
        if self.next.is_none() && !mailbox.is_empty() && !retired.is_full() {
            self.next = mailbox.pop();
            self.faded = None;
        }
    }

    fn promote(&mut self) {
        if let Some(next) = self.next.take() {
            let old = std::mem::replace(&mut self.current, next);
            // `take_mail` has made sure of the space. If it were wrong, a leak beats a dropout.
            let _ = self.exchange.retired.push(old).map_err(std::mem::forget);
        }
    }
}

impl Changer {
    /// Prepares an IR like the one given to [`Reverb::with_map`](crate::Reverb::with_map), and
    /// hands it over. It replaces an earlier one that the audio thread has not taken yet.
    pub fn change_with_map(&mut self, response: &Audio, map: &ChannelMap) {
        self.collect_garbage();
        let mut engine = Box::new(Engine::new(self.setup, response, map));
        let withdrawn = self.exchange.mailbox.pop();
        if let Some(taken) = self.offered.take().filter(|_| withdrawn.is_none()) {
            self.playing = taken;
        }
        // An epoch that no history has, so that the engine starts with the oldest audible frame.
        engine.restart(0, u64::MAX);
        // Bounded, because a host that renders offline can run as fast as this does.
        let budget = 2 * engine.response_frames + self.setup.frames_in(1.0);
        engine.catch_up(&self.playing.0, self.playing.1, budget);
        self.offered = Some((engine.history.clone(), engine.response_frames));
        self.exchange.mailbox.force_push(engine);
    }

    /// Frees the IRs that the audio thread has finished with. Call it now and then.
    pub fn collect_garbage(&mut self) {
        while self.exchange.retired.pop().is_some() {}
        if self.exchange.mailbox.is_empty()
            && let Some(taken) = self.offered.take()
        {
            self.playing = taken;
        }
    }
}
