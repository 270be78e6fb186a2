//! The first segments, which the current block needs at once and so sums directly.

use fearless_simd::{Level, dispatch};

use super::{
    bins::{Bins, Vector},
    delay_line::DelayLine,
    matrix::{Feed, Partitioner},
};

pub(super) struct Head {
    level: Level,
    segments: usize,
    columns: usize,
    /// Indexed by path, column, segment.
    spectra: Vec<Bins>,
}

impl Head {
    pub fn new(
        level: Level,
        segments: usize,
        columns: usize,
        paths: usize,
        partitioner: &mut Partitioner,
    ) -> Self {
        let mut spectra = vec![Bins::ZERO; paths * columns * segments];
        for path in 0..paths {
            for segment in 0..segments {
                for (column, bins) in partitioner.spectrum(path, segment, 1.0).iter().enumerate() {
                    spectra[(path * columns + column) * segments + segment] = *bins;
                }
            }
        }
        Self { level, segments, columns, spectra }
    }

    /// Writes `Σ X[n − p]·H[p]` over the head's segments p and the paths that feed one output.
    pub fn sum(&self, delay_line: &DelayLine, feeds: &[Feed], spectrum: &mut [Bins]) {
        dispatch!(self.level, simd => {
            for (column, bins) in spectrum.iter_mut().enumerate() {
                let mut sum = Vector::zero(simd);
                for feed in feeds {
                    let first = (feed.path * self.columns + column) * self.segments;
                    let response = &self.spectra[first..][..self.segments];
                    let history = delay_line.column(feed.input, column);
                    let (newer, older) = history.newest(self.segments);
                    for (x, h) in newer.iter().zip(response) {
                        sum = sum.plus_product(x.load(simd), h.load(simd));
                    }
                    for (x, h) in older.iter().zip(&response[newer.len()..]) {
                        sum = sum.plus_product(x.load(simd), h.load(simd));
                    }
                }
                bins.store(sum);
            }
        });
    }
}
