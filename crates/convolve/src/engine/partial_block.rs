//! The block in progress, when the host's buffers do not line up with blocks.
//!
//! What earlier blocks add to this one is known when it begins. Only its own samples remain, and
//! they meet only the first segment: a triangular FIR, done in the time domain.

use std::ops::Range;

use fearless_simd::{Level, Simd, dispatch, f32x16, prelude::*};

use super::matrix::{Feed, Path};
use crate::simd::{LANES, dot};

const TILE_VECTORS: usize = 4;
/// Output frames computed together. It is also the silence kept on both sides of every array.
const TILE: usize = TILE_VECTORS * LANES;
/// For fewer frames than this, one inner product each is cheaper than a tile.
const SMALLEST_TILE: usize = 24;

pub(super) struct PartialBlock {
    level: Level,
    block_frames: usize,
    /// For each input. Samples past those received are stale, and meet only zero taps.
    samples: Vec<Vec<f32>>,
    /// For each path, its first segment.
    taps: Vec<Vec<f32>>,
    reversed_taps: Vec<Vec<f32>>,
    /// For each output, the share of earlier blocks.
    pub from_earlier_blocks: Vec<Vec<f32>>,
}

impl PartialBlock {
    pub fn new(
        level: Level,
        block_frames: usize,
        paths: &[Path],
        inputs: usize,
        outputs: usize,
    ) -> Self {
        let silence = vec![0.0; TILE + block_frames + TILE];
        let first_segment = |path: &Path| {
            let mut taps = silence.clone();
            let count = path.taps.len().min(block_frames);
            taps[TILE..][..count].copy_from_slice(&path.taps[..count]);
            taps
        };
        let taps: Vec<_> = paths.iter().map(first_segment).collect();
        Self {
            level,
            block_frames,
            samples: vec![silence.clone(); inputs],
            reversed_taps: taps.iter().map(|taps| taps.iter().rev().copied().collect()).collect(),
            taps,
            from_earlier_blocks: vec![vec![0.0; block_frames]; outputs],
        }
    }

    pub fn reset(&mut self) {
        for channel in self.samples.iter_mut().chain(&mut self.from_earlier_blocks) {
            channel.fill(0.0);
        }
    }

    pub fn scale(&mut self, factor: f32) {
        for channel in self.samples.iter_mut().chain(&mut self.from_earlier_blocks) {
            super::exponent::scale(channel, factor);
        }
    }

    pub fn receive(&mut self, input: usize, first_frame: usize, samples: &[f32]) {
        self.samples[input][TILE + first_frame..][..samples.len()].copy_from_slice(samples);
    }

    pub fn samples(&self, input: usize) -> &[f32] {
        &self.samples[input][TILE..][..self.block_frames]
    }

    /// Writes `frames` of one output.
    pub fn render(&self, output: usize, feeds: &[Feed], frames: Range<usize>, out: &mut [f32]) {
        out.copy_from_slice(&self.from_earlier_blocks[output][frames.clone()]);
        dispatch!(self.level, simd => {
            for feed in feeds {
                for (index, out) in out.chunks_mut(TILE).enumerate() {
                    let first_frame = frames.start + index * TILE;
                    if out.len() >= SMALLEST_TILE {
                        self.add_tile(simd, feed, first_frame, out);
                    } else {
                        self.add_each(simd, feed, first_frame, out);
                    }
                }
            }
        });
    }

    /// One unaligned load of taps serves every vector of the tile, each with its own sample.
    #[inline(always)]
    fn add_tile<S: Simd>(&self, simd: S, feed: &Feed, first_frame: usize, out: &mut [f32]) {
        const REACH: usize = TILE - LANES;
        let count = first_frame + TILE;
        let samples = &self.samples[feed.input][TILE - REACH..][..count + REACH];
        let taps = &self.taps[feed.path][TILE - LANES + 1..][..count + LANES - 1];
        let mut sums = [f32x16::splat(simd, 0.0); TILE_VECTORS];
        for (samples, taps) in samples.windows(REACH + 1).zip(taps.windows(LANES).rev()) {
            let taps = f32x16::from_slice(simd, taps);
            for (vector, sum) in sums.iter_mut().enumerate() {
                *sum = taps.mul_add(f32x16::splat(simd, samples[vector * LANES]), *sum);
            }
        }
        let mut tile = [[0.0; LANES]; TILE_VECTORS];
        for (samples, sum) in tile.iter_mut().zip(sums) {
            sum.store_array(samples);
        }
        for (sample, sum) in out.iter_mut().zip(tile.as_flattened()) {
            *sample += sum;
        }
    }

    #[inline(always)]
    fn add_each<S: Simd>(&self, simd: S, feed: &Feed, first_frame: usize, out: &mut [f32]) {
        for (frame, sample) in (first_frame..).zip(out) {
            let count = (frame + 1).next_multiple_of(LANES);
            let taps = &self.reversed_taps[feed.path][TILE + self.block_frames - 1 - frame..];
            *sample += dot(simd, &self.samples[feed.input][TILE..][..count], &taps[..count]);
        }
    }
}
