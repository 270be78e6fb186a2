//! A tier's own partitioned convolution: its groups of segments against its past windows.
//!
//! This is bound by memory traffic, so it is arranged to read little, and in order. Of the next
//! round's sum, everything but the newest window's term is already known. So a *full* round reads
//! every group and window once and computes both sums, and the *light* round after it only adds
//! that last term. Neighbouring batches take opposite turns, so all jobs cost the same.

use std::ops::Range;

use fearless_simd::{Level, Simd, dispatch};

use super::{
    bins::{Bins, Vector, prefetch},
    column_fft::ColumnFft,
    matrix::{Partitioner, Routing},
    plan::TierPlan,
};

/// Points accumulated side by side, to hide the latency of the multiply-add.
const BATCH: usize = 2;
type Batch = [Bins; BATCH];
type Sums<S> = [Vector<S>; BATCH];
/// How many rows ahead memory is fetched.
const AHEAD: usize = 3;

/// A *row* is one batch of points of one column.
pub(super) struct Groups {
    count: usize,
    columns: usize,
    rows_per_column: usize,
    leaves_cache: bool,
    /// Indexed by row, path, group.
    responses: Vec<Batch>,
    /// Indexed by row, channel, slot. The `count − 1` slots are a ring of an input's past windows
    /// that runs backwards. Between a full and a light round, the slot to be written next is
    /// spare, and holds that output's part of the sum.
    rings: Vec<Batch>,
    channels: usize,
    /// For each output, that part on its way to the ring.
    carried: Vec<Batch>,
}

/// Where a column's rings stand.
#[derive(Clone, Copy, Default)]
pub(super) struct Turn {
    newest: usize,
    /// How many slots have been written since the last reset.
    filled: usize,
    /// Of the batches that have their full round.
    parity: usize,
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
        let (period, count) = (plan.period, plan.groups());
        let (rows, channels) =
            (columns * 2 * period / BATCH, routing.inputs.max(routing.outputs()));
        let silence = [Bins::ZERO; BATCH];
        let mut groups = Self {
            count,
            columns,
            rows_per_column: rows / columns,
            leaves_cache: plan.leaves_cache(columns),
            responses: vec![silence; rows * routing.paths * count],
            rings: vec![silence; rows * channels * (count - 1)],
            channels,
            carried: vec![silence; routing.outputs()],
        };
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
                        let row = groups.row(column, batch);
                        groups.responses[(row * routing.paths + path) * count + group] = *values;
                    }
                }
            }
        }
        groups
    }

    /// The state of a column's rings after it has been multiplied `rounds` times.
    pub fn turn(&self, rounds: u64) -> Turn {
        let slots = self.count as u64 - 1;
        Turn {
            newest: ((slots - rounds % slots) % slots) as usize,
            filled: rounds.min(slots) as usize,
            parity: (rounds % 2) as usize,
        }
    }

    /// Rows that have their full round together lie together.
    #[inline(always)]
    fn row(&self, column: usize, batch: usize) -> usize {
        (batch % 2 * self.columns + column) * (self.rows_per_column / 2) + batch / 2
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
        let (count, slots) = (self.count, self.count - 1);
        let before = |slot: usize| slot.checked_sub(1).unwrap_or(slots - 1);
        let oldest = before(turn.newest);
        for batch in points.start / BATCH..points.end / BATCH {
            let (row, is_full) = (self.row(column, batch), batch % 2 == turn.parity);
            if self.leaves_cache {
                self.fetch(row + AHEAD, routing.paths, is_full, oldest);
            }
            let responses = &self.responses[row * routing.paths * count..];
            let rings = &mut self.rings[row * self.channels * slots..];
            let newest = |input: usize| -> &Batch { &inputs[input].as_chunks().0[batch] };
            for (output, (feeds, points)) in routing.feeds.iter().zip(&mut *outputs).enumerate() {
                let [mut sums, mut next_sums] = [[Vector::zero(simd); BATCH]; 2];
                if !is_full && turn.filled > 0 {
                    sums = load(simd, &rings[output * slots + oldest]);
                }
                for feed in feeds {
                    let groups = &responses[feed.path * count..][..count];
                    let mut window = load(simd, newest(feed.input));
                    accumulate(&mut sums, window, load(simd, &groups[0]));
                    if is_full {
                        let (ring, mut slot) = (&rings[feed.input * slots..][..slots], turn.newest);
                        for group in &groups[1..=turn.filled] {
                            let group = load(simd, group);
                            accumulate(&mut next_sums, window, group);
                            window = load(simd, &ring[slot]);
                            accumulate(&mut sums, window, group);
                            slot = if slot + 1 == slots { 0 } else { slot + 1 };
                        }
                        // While the rings fill, the next round reaches one group further.
                        if let Some(group) = groups.get(turn.filled + 1) {
                            accumulate(&mut next_sums, window, load(simd, group));
                        }
                    }
                }
                store(&mut points.as_chunks_mut().0[batch], sums);
                if is_full {
                    store(&mut self.carried[output], next_sums);
                }
            }
            for input in 0..inputs.len() {
                store(&mut rings[input * slots + oldest], load(simd, newest(input)));
            }
            if is_full {
                for (output, carried) in self.carried.iter().enumerate() {
                    store(&mut rings[output * slots + before(oldest)], load(simd, carried));
                }
            }
        }
    }

    /// Starts loading what a row will read.
    #[inline(always)]
    fn fetch(&self, row: usize, paths: usize, is_full: bool, oldest: usize) {
        let slots = self.count - 1;
        for (array, runs, run, first) in
            [(&self.responses, paths, self.count, 0), (&self.rings, self.channels, slots, oldest)]
        {
            let Some(batches) = array.get(row * runs * run..(row + 1) * runs * run) else { return };
            if is_full {
                prefetch(batches.as_flattened());
            } else {
                (0..runs).for_each(|index| prefetch(&batches[index * run + first]));
            }
        }
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, batch: &Batch) -> Sums<S> {
    let mut values = [Vector::zero(simd); BATCH];
    for point in 0..BATCH {
        values[point] = batch[point].load(simd);
    }
    values
}

#[inline(always)]
fn store<S: Simd>(batch: &mut Batch, values: Sums<S>) {
    for point in 0..BATCH {
        batch[point].store(values[point]);
    }
}

#[inline(always)]
fn accumulate<S: Simd>(sums: &mut Sums<S>, window: Sums<S>, group: Sums<S>) {
    for point in 0..BATCH {
        sums[point] = sums[point].plus_product(window[point], group[point]);
    }
}
