//! The recent input of a room, written by one thread and readable by another without a lock.

use std::sync::atomic::{
    AtomicU64,
    Ordering::{Acquire, Relaxed, Release},
    fence,
};

use crate::{PIECE_FRAMES, Piece};

/// Positions count frames since activation. Blocks begin at multiples of the block size.
pub(super) struct History {
    /// Both channels of a frame share a word.
    ring: Box<[AtomicU64]>,
    /// Frames before this count as silence, whatever the ring holds.
    start: AtomicU64,
    /// The position after the newest frame.
    end: AtomicU64,
    /// Changes whenever the past is discarded, so that a copy of it can be seen to be stale.
    epoch: AtomicU64,
}

impl History {
    /// Keeps at least `frames`.
    pub fn new(frames: usize) -> Self {
        // Written here, so that no page is first touched on the audio thread.
        let ring = (0..frames + 2 * PIECE_FRAMES).map(|_| AtomicU64::new(u64::MAX)).collect();
        Self { ring, start: 0.into(), end: 0.into(), epoch: 0.into() }
    }

    pub fn epoch(&self) -> u64 {
        self.epoch.load(Acquire)
    }

    pub fn end(&self) -> u64 {
        self.end.load(Acquire)
    }

    pub fn start(&self) -> u64 {
        self.start.load(Acquire)
    }

    /// Whether `position` is still safe from the writer, which may be a piece ahead of `end`.
    pub fn holds(&self, position: u64) -> bool {
        position + self.ring.len() as u64 >= self.end() + PIECE_FRAMES as u64
    }

    /// Goes on from `position`, with only silence before it.
    pub fn restart(&self, position: u64, epoch: u64) {
        self.start.store(position, Release);
        self.end.store(position, Release);
        self.epoch.store(epoch, Release);
    }

    pub fn record(&self, [left, right]: [&[f32]; 2]) {
        let end = self.end.load(Relaxed);
        let (first, second) = self.words(end, left.len());
        let store = |words: &[AtomicU64], left: &[f32], right: &[f32]| {
            for ((word, left), right) in words.iter().zip(left).zip(right) {
                word.store(u64::from(left.to_bits()) | u64::from(right.to_bits()) << 32, Relaxed);
            }
        };
        // Pairs with the fence in `read`: whoever sees these words also sees the previous `end`.
        fence(Release);
        store(first, left, right);
        store(second, &left[first.len()..], &right[first.len()..]);
        self.end.store(end + left.len() as u64, Release);
    }

    /// Copies frames that lie before `end`. False if the writer has overtaken them.
    pub fn read(&self, position: u64, [left, right]: &mut Piece) -> bool {
        let start = self.start();
        let (first, second) = self.words(position, left.len());
        for (index, word) in first.iter().chain(second).enumerate() {
            let bits = if position + index as u64 >= start { word.load(Relaxed) } else { 0 };
            left[index] = f32::from_bits(bits as u32);
            right[index] = f32::from_bits((bits >> 32) as u32);
        }
        fence(Acquire);
        self.holds(position)
    }

    fn words(&self, position: u64, frames: usize) -> (&[AtomicU64], &[AtomicU64]) {
        let (wrapped, straight) = self.ring.split_at((position % self.ring.len() as u64) as usize);
        let straight = &straight[..frames.min(straight.len())];
        (straight, &wrapped[..frames - straight.len()])
    }
}
