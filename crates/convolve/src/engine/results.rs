//! A tier's partial sums for blocks to come.

use std::slice;

use fearless_simd::{Level, dispatch};

use super::bins::{Bins, Vector, prefetch, vectors, vectors_mut};

/// For each output and column, the M sums that its last job gave. The next job writes over them
/// at its very end, faster than they are read, so it only ever meets those that have been used.
pub(super) struct Results {
    level: Level,
    period: usize,
    columns: usize,
    sums: Vec<Bins>,
}

impl Results {
    pub fn new(level: Level, outputs: usize, columns: usize, period: usize) -> Self {
        Self { level, period, columns, sums: super::pages::zeros(outputs * columns * period) }
    }

    #[inline(always)]
    pub fn column_mut(&mut self, output: usize, column: usize) -> &mut [Bins] {
        &mut self.sums[(output * self.columns + column) * self.period..][..self.period]
    }

    /// Adds one block's sums to an output's spectrum. `block` counts from the one that the very
    /// first sum was for, in column 0. Each further column runs `period / columns` blocks later.
    pub fn add_to(&self, block: u64, output: usize, spectrum: &mut [Bins]) {
        let (period, columns_log2) = (self.period, self.columns.ilog2());
        let columns = self.sums[output * self.columns * period..].chunks_exact(period);
        dispatch!(self.level, simd => {
            for (column, (bins, sums)) in spectrum.iter_mut().zip(columns).enumerate() {
                // Before its first job a column holds stale sums, and owes only silence.
                let delay = (column * period) >> columns_log2;
                let Some(index) = block.checked_sub(delay as u64) else { return };
                let sum = slice::from_ref(&sums[index as usize & (period - 1)]);
                prefetch(sum.as_ptr_range().end);
                let total = vectors_mut(simd, slice::from_mut(bins));
                for (total, sum) in total.zip(vectors(simd, sum)) {
                    (Vector::load(simd, total) + Vector::load(simd, sum)).store(total);
                }
            }
        });
    }
}
