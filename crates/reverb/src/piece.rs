//! A short run of audio with any number of channels, which the stages hand to each other.

/// Longer buffers are processed in pieces of this size. Every engine block size divides it.
pub(crate) const PIECE_FRAMES: usize = 1024;

#[derive(Clone)]
#[repr(align(64))]
pub(crate) struct Channel(pub [f32; PIECE_FRAMES]);

pub(crate) struct Piece {
    channels: Box<[Channel]>,
    /// At most [`PIECE_FRAMES`].
    frames: usize,
}

impl Piece {
    pub fn new(channels: usize) -> Self {
        Self { channels: vec![Channel([0.0; PIECE_FRAMES]); channels].into(), frames: 0 }
    }

    #[inline(always)]
    pub fn frames(&self) -> usize {
        // Repeated, so that the compiler drops its bounds checks.
        self.frames.min(PIECE_FRAMES)
    }

    /// Sets its length, and leaves what the samples are open.
    #[inline(always)]
    pub fn with_frames(&mut self, frames: usize) -> &mut Self {
        self.frames = frames;
        self
    }

    #[inline(always)]
    pub fn channels(&self) -> impl ExactSizeIterator<Item = &[f32]> + Clone {
        let frames = self.frames();
        self.channels.iter().map(move |channel| &channel.0[..frames])
    }

    #[inline(always)]
    pub fn channels_mut(&mut self) -> impl ExactSizeIterator<Item = &mut [f32]> {
        let frames = self.frames();
        self.channels.iter_mut().map(move |channel| &mut channel.0[..frames])
    }
}
