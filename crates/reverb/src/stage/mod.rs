//! The convolution stage, and changing its IR without emptying the room.
//!
//! A [`Changer`] builds the new room on another thread and plays it the recent input. The audio
//! thread takes it from a mailbox, plays it the last few frames, crossfades, and sends the old room
//! back to be dropped. [`Stage`] never allocates, frees, locks or waits.

mod history;
mod room;

use std::sync::Arc;

use apse_ir::Audio;
use crossbeam_queue::ArrayQueue;

use self::{history::History, room::Room};
use crate::{Config, PIECE_FRAMES, Piece, Scratch};

const CROSSFADE_SECONDS: f64 = 0.05;
/// How many times faster than the music a new room catches up on the audio thread.
const CATCH_UP_SPEED: usize = 2;

struct Exchange {
    mailbox: ArrayQueue<Box<Room>>,
    retired: ArrayQueue<Box<Room>>,
}

/// The audio thread's side.
pub(crate) struct Stage {
    current: Box<Room>,
    next: Option<Box<Room>>,
    /// Frames of the crossfade done. `None` while the next room is still catching up.
    faded: Option<usize>,
    fade_frames: usize,
    next_output: Scratch,
    exchange: Arc<Exchange>,
}

/// Changes the IR of a [`Reverb`](crate::Reverb) from any thread but the audio thread.
pub struct Changer {
    config: Config,
    /// The history and the IR length of the latest room known to have been taken.
    playing: (Arc<History>, usize),
    /// The same for the room that was put in the mailbox last.
    offered: Option<(Arc<History>, usize)>,
    exchange: Arc<Exchange>,
}

impl Stage {
    pub fn new(config: Config, response: &Audio) -> (Self, Changer) {
        let current = Box::new(Room::new(config, response));
        // Each change empties `retired` first, and at most three rooms are out at once.
        let exchange =
            Arc::new(Exchange { mailbox: ArrayQueue::new(1), retired: ArrayQueue::new(4) });
        let playing = (current.history.clone(), current.response_frames);
        let changer = Changer { config, playing, offered: None, exchange: exchange.clone() };
        let fade_frames = config.frames_in(CROSSFADE_SECONDS);
        let next_output = Scratch::new();
        (Self { current, next: None, faded: None, fade_frames, next_output, exchange }, changer)
    }

    pub fn tail_frames(&self) -> usize {
        let next = self.next.as_ref().map_or(0, |room| room.response_frames);
        self.current.response_frames.max(next) - 1
    }

    /// Discards the sound in the room, and starts a new block.
    pub fn reset(&mut self) {
        let history = &self.current.history;
        history.restart(history.end().next_multiple_of(PIECE_FRAMES as u64), history.epoch() + 1);
    }

    /// Lets `frames` of silence pass an empty room. A new IR has nothing to take over, so it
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

    pub fn process(&mut self, input: [&[f32]; 2], output: &mut Piece) {
        let frames = input[0].len();
        self.take_mail();
        self.current.process(input, output);
        let Some(next) = &mut self.next else { return };
        let Some(faded) = &mut self.faded else {
            let (history, length) = (&self.current.history, self.current.response_frames);
            let behind = next.catch_up(history, length, CATCH_UP_SPEED * frames);
            self.faded = (behind == 0).then_some(0);
            return;
        };
        let mut incoming = self.next_output.piece(frames);
        next.process(input, &mut incoming);
        let per_frame = 1.0 / self.fade_frames as f32;
        for (output, incoming) in output.iter_mut().zip(incoming) {
            for ((old, new), frame) in output.iter_mut().zip(incoming).zip(*faded as i32..) {
                let share = crate::chain::smoothstep((frame as f32 * per_frame).min(1.0));
                *old = *old * (1.0 - share) + *new * share;
            }
        }
        *faded += frames;
        if *faded >= self.fade_frames {
            self.promote();
        }
    }

    /// A room is taken only when there is space to retire the one that it will replace.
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
    /// Prepares an IR like the one given to [`Reverb::new`](crate::Reverb::new), and hands it
    /// over. It replaces an earlier one that the audio thread has not taken yet.
    pub fn change(&mut self, response: &Audio) {
        self.collect_garbage();
        let mut room = Box::new(Room::new(self.config, response));
        let withdrawn = self.exchange.mailbox.pop();
        if let Some(taken) = self.offered.take().filter(|_| withdrawn.is_none()) {
            self.playing = taken;
        }
        // An epoch that no history has, so that the room starts with the oldest audible frame.
        room.restart(0, u64::MAX);
        // Bounded, because a host that renders offline can run as fast as this does.
        let budget = 2 * room.response_frames + self.config.frames_in(1.0);
        room.catch_up(&self.playing.0, self.playing.1, budget);
        self.offered = Some((room.history.clone(), room.response_frames));
        self.exchange.mailbox.force_push(room);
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
