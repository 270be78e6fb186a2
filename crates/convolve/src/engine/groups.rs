//! A tier's own partitioned convolution: its groups of segments against its past windows.
//!
//! Long responses are bound by memory traffic here, so both arrays are laid out in the order in
//! which a job reads them.

use std::ops::Range;

use fearless_simd::{Level, Simd, dispatch};

use super::{
    bins::{Bins, Vector},
    column_fft::ColumnFft,
    matrix::{Partitioner, Routing},
    plan::TierPlan,
};

/// Points accumulated side by side, to hide the latency of the multiply-add.
const BATCH: usize = 4;
type Batch = [Bins; BATCH];

pub(super) struct Groups {
    count: usize,
    /// In one transformed window.
    batches: usize,
    /// Indexed by column, batch, path, group.
    responses: Vec<Batch>,
    /// Indexed by column, batch, input, slot. The `count − 1` slots are a ring that runs backwards.
    windows: Vec<Batch>,
}

/// Where a column's ring of past windows stands.
#[derive(Clone, Copy, Default)]
pub(super) struct Turn {
    newest: usize,
    /// How many slots have been written since the last reset.
    filled: usize,
}

impl Groups {
    pub fn new(
        level: Level,
        plan: &TierPlan,
        columns: usize,
        routing: &Routing,
        fft: &ColumnFft,
        partitioner: &mut Partitioner,
    ) -> Self {
        let (period, count, batches) = (plan.period, plan.groups(), 2 * plan.period / BATCH);
        let silence = [Bins::ZERO; BATCH];
        let mut responses = vec![silence; columns * batches * routing.paths * count];
        let mut group_by_column = vec![Bins::ZERO; columns * period];
        let mut points = vec![Bins::ZERO; 2 * period];
        let inverse_gain = 1.0 / (2 * period) as f32;
        for path in 0..routing.paths {
            for (group, first) in plan.segments.clone().step_by(period).enumerate() {
                for index in 0..period {
                    let gain = if first + index < plan.segments.end { inverse_gain } else { 0.0 };
                    let spectrum = partitioner.spectrum(path, first + index, gain);
                    for (column, bins) in spectrum.iter().enumerate() {
                        group_by_column[column * period + index] = *bins;
                    }
                }
                for (column, segments) in group_by_column.chunks_exact(period).enumerate() {
                    dispatch!(level, simd => fft.forward_padded(simd, segments, &mut points));
                    for (batch, values) in points.as_chunks().0.iter().enumerate() {
                        let row = (column * batches + batch) * routing.paths + path;
                        responses[row * count + group] = *values;
                    }
                }
            }
        }
        let windows = vec![silence; columns * batches * routing.inputs * (count - 1)];
        Self { count, batches, responses, windows }
    }

    /// The state of a column's ring after it has been multiplied `rounds` times.
    pub fn turn(&self, rounds: u64) -> Turn {
        let slots = self.count as u64 - 1;
        let behind = rounds.checked_rem(slots).unwrap_or(0);
        let newest = if behind == 0 { 0 } else { slots - behind };
        Turn { newest: newest as usize, filled: rounds.min(slots) as usize }
    }

    /// For these points, sums each input's newest and past windows times the groups into each
    /// output. The newest window then replaces the oldest.
    #[inline(always)]
    pub fn multiply<S: Simd>(
        &mut self,
        simd: S,
        routing: &Routing,
        (column, turn): (usize, Turn),
        points: Range<usize>,
        inputs: &[Vec<Bins>],
        outputs: &mut [Vec<Bins>],
    ) {
        let slots = self.count - 1;
        for batch in points.start / BATCH..points.end / BATCH {
            let row = column * self.batches + batch;
            let responses = &self.responses[row * routing.paths * self.count..];
            let windows = &mut self.windows[row * routing.inputs * slots..];
            for (feeds, output) in routing.feeds.iter().zip(&mut *outputs) {
                let mut sums = [Vector::zero(simd); BATCH];
                for feed in feeds {
                    let groups = &responses[feed.path * self.count..][..=turn.filled];
                    let ring = &windows[feed.input * slots..][..slots];
                    let mut window = &inputs[feed.input].as_chunks().0[batch];
                    let mut slot = turn.newest;
                    for group in groups {
                        accumulate(simd, &mut sums, window, group);
                        window = ring.get(slot).unwrap_or(window);
                        slot = if slot + 1 == slots { 0 } else { slot + 1 };
                    }
                }
                for (bins, sum) in output.as_chunks_mut::<BATCH>().0[batch].iter_mut().zip(sums) {
                    bins.store(sum);
                }
            }
            if slots > 0 {
                let oldest = turn.newest.checked_sub(1).unwrap_or(slots - 1);
                for (index, input) in inputs.iter().enumerate() {
                    let newest: &Batch = &input.as_chunks().0[batch];
                    for (old, new) in windows[index * slots + oldest].iter_mut().zip(newest) {
                        old.store(new.load(simd));
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn accumulate<S: Simd>(simd: S, sums: &mut [Vector<S>; BATCH], window: &Batch, group: &Batch) {
    for point in 0..BATCH {
        sums[point] = sums[point].plus_product(window[point].load(simd), group[point].load(simd));
    }
}
