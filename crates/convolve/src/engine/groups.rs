//! Prepares a tier's share of the response.

use fearless_simd::Level;

use super::{
    accumulator::Accumulator,
    bins::Bins,
    column_fft::{ColumnFft, LEAF_POINTS},
    matrix::{Partitioner, Routing},
    plan::TierPlan,
};

/// An accumulator whose terms are the groups, each transformed along its columns.
pub(super) fn transform(
    level: Level,
    plan: &TierPlan,
    columns: usize,
    routing: &Routing,
    fft: &ColumnFft,
    partitioner: &mut Partitioner,
) -> Accumulator {
    let period = plan.period;
    let mut groups = Accumulator::new(level, routing, columns * 2 * period, plan.groups());
    let mut group_by_column = vec![Bins::ZERO; columns * period];
    let (mut points, mut values) = (vec![Bins::ZERO; 2 * period], [Bins::ZERO; LEAF_POINTS]);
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
                fft.start_padded(segments, &mut points);
                for (index, leaf) in points.as_chunks().0.iter().enumerate() {
                    fft.leaf::<false>(index, leaf, &mut values);
                    let first_point = column * 2 * period + index * LEAF_POINTS;
                    groups.set_response(path, group, first_point, &values);
                }
            }
        }
    }
    groups
}
