//! A tier: the sum over a run of older segments, made cheap.
//!
//! For one bin, `Σ X[n − p]·H[p]` is itself a convolution along n. So a tier does overlap-save a
//! second time, along the delay line. Its partitions are groups of M segments, and one *job*
//! yields the next M partial sums of one column.
//!
//! Columns are independent, so they take turns: jobs follow each other without a gap, and each
//! column comes round once in M blocks. A job's first result is needed right after it ends, so a
//! tier can start at little more than segment M.

use fearless_simd::{Level, Simd, dispatch};

use super::{
    bins::{Bins, prefetch},
    column_fft::ColumnFft,
    delay_line::DelayLine,
    groups::{Groups, Turn},
    matrix::{Partitioner, Routing},
    plan::TierPlan,
    schedule::{self, Step, Work},
};
use crate::simd::LANES;

pub(super) struct Tier {
    level: Level,
    period: usize,
    lead: usize,
    leaves_cache: bool,
    columns: usize,
    fft: ColumnFft,
    groups: Groups,
    steps: Vec<Step>,
    job: Job,
    /// The job's transforms in progress: 2M points for each channel.
    inputs: Vec<Vec<Bins>>,
    outputs: Vec<Vec<Bins>>,
    /// Partial sums for blocks to come: a ring for each output and column.
    results: Vec<Bins>,
    result_slots: usize,
}

#[derive(Clone, Copy, Default)]
struct Job {
    /// Counted from the last reset, like the two times below.
    index: u64,
    start_frame: u64,
    /// The job's window ends just before this block.
    start_block: u64,
    column: usize,
    turn: Turn,
    next_step: usize,
}

impl Tier {
    pub fn new(
        level: Level,
        plan: &TierPlan,
        columns: usize,
        routing: &Routing,
        partitioner: &mut Partitioner,
    ) -> Self {
        let period = plan.period;
        let fft = ColumnFft::new(period);
        // Odd for the same reason as the delay line's length.
        let result_slots = (period + plan.lead()) | 1;
        Self {
            level,
            period,
            lead: plan.lead(),
            leaves_cache: plan.leaves_cache(columns),
            columns,
            groups: Groups::new(level, plan, columns, routing, &fft, partitioner),
            fft,
            steps: schedule::steps(period, plan.groups(), (period * LANES) as u64),
            job: Job::default(),
            inputs: vec![vec![Bins::ZERO; 2 * period]; routing.inputs],
            outputs: vec![vec![Bins::ZERO; 2 * period]; routing.outputs()],
            results: vec![Bins::ZERO; routing.outputs() * columns * result_slots],
            result_slots,
        }
    }

    pub fn reset(&mut self) {
        self.job = Job::default();
    }

    /// Adds this tier's share of one output's spectrum for `block`.
    pub fn add_to(&self, block: u64, output: usize, spectrum: &mut [Bins]) {
        let Some(latest_start) = block.checked_sub(self.lead as u64) else { return };
        // A column whose first job is still to come has stale results, and owes only silence.
        let jobs_due = ((latest_start + 1) * self.columns as u64).div_ceil(self.period as u64);
        let ready = jobs_due.min(self.columns as u64) as usize;
        let slot = (block % self.result_slots as u64) as usize;
        let next_slot = if slot + 1 == self.result_slots { 0 } else { slot + 1 };
        let results = &self.results[output * self.columns * self.result_slots..];
        dispatch!(self.level, simd => {
                    for (column, bins) in spectrum[..ready].iter_mut().enumerate() {
                        if self.leaves_cache {
         prefetch(&results[column * self.result_slots + next_slot..][..1]);
        }
                        bins.store(bins.load(simd) + results[column * self.result_slots + slot].load(simd));
                    }
                });
    }

    /// Does every step that is due by `frame`, which lies in or at the end of the current block.
    pub fn work_until(&mut self, frame: u64, delay_line: &DelayLine, routing: &Routing) {
        dispatch!(self.level, simd => {
            while self.job.start_frame + self.steps[self.job.next_step].due <= frame {
                if self.leaves_cache {
                    self.fetch_ahead(delay_line);
                }
                self.step(simd, delay_line, routing);
                self.job.next_step += 1;
                if self.job.next_step == self.steps.len() {
                    self.start_next_job();
                }
            }
        });
    }

    /// Fetches this step's share of the next job's window, and of the ring that this job will write.
    #[inline(always)]
    fn fetch_ahead(&self, delay_line: &DelayLine) {
        let (share, column) = (&self.steps[self.job.next_step].fetch, self.job.column);
        for input in 0..self.inputs.len() {
            delay_line.column(input, (column + 1) & (self.columns - 1)).prefetch(share.clone());
        }
        let slot = |point: usize| (point * self.result_slots) >> (self.period.ilog2() + 1);
        for output in 0..self.outputs.len() {
            let ring = &self.results[(output * self.columns + column) * self.result_slots..];
            prefetch(&ring[slot(share.start)..slot(share.end)]);
        }
    }

    #[inline(always)]
    fn start_next_job(&mut self) {
        let index = self.job.index + 1;
        let columns_log2 = self.columns.trailing_zeros();
        let column = index as usize & (self.columns - 1);
        self.job = Job {
            index,
            start_frame: index * (self.period * LANES) as u64,
            start_block: (index * self.period as u64) >> columns_log2,
            column,
            turn: if column == 0 { self.groups.turn(index >> columns_log2) } else { self.job.turn },
            next_step: 0,
        };
    }

    #[inline(always)]
    fn step<S: Simd>(&mut self, simd: S, delay_line: &DelayLine, routing: &Routing) {
        let Job { start_block, column, turn, next_step, .. } = self.job;
        match &self.steps[next_step].work {
            Work::Split(indices) => {
                let newer_half_age = (delay_line.block() - start_block) as usize + self.period;
                for (input, points) in self.inputs.iter_mut().enumerate() {
                    let history = delay_line.column(input, column);
                    for index in indices.clone() {
                        let age = newer_half_age - index;
                        let halves = [history.at(age + self.period), history.at(age)];
                        self.fft.split(simd, index, halves, points);
                    }
                }
            }
            Work::Forward { span, butterflies } => {
                for points in &mut self.inputs {
                    self.fft.pass::<false, S>(simd, &mut points[span.clone()], butterflies.clone());
                }
            }
            Work::Multiply(span) => {
                let (inputs, outputs) = (&mut self.inputs, &mut self.outputs);
                for points in &mut *inputs {
                    self.fft.leaves::<false, S>(simd, &mut points[span.clone()]);
                }
                self.groups.multiply(simd, routing, (column, turn), span.clone(), inputs, outputs);
                for points in outputs {
                    self.fft.leaves::<true, S>(simd, &mut points[span.clone()]);
                }
            }
            Work::Inverse { span, butterflies } => {
                for points in &mut self.outputs {
                    self.fft.pass::<true, S>(simd, &mut points[span.clone()], butterflies.clone());
                }
            }
            Work::Join(indices) => {
                let slots = self.result_slots;
                let first_block = start_block + (self.lead + indices.start) as u64;
                let first_slot = (first_block % slots as u64) as usize;
                for (output, points) in self.outputs.iter().enumerate() {
                    let ring = &mut self.results[(output * self.columns + column) * slots..];
                    let mut slot = first_slot;
                    for index in indices.clone() {
                        ring[slot].store(self.fft.join(simd, index, points));
                        slot = if slot + 1 == slots { 0 } else { slot + 1 };
                    }
                }
            }
        }
    }
}
