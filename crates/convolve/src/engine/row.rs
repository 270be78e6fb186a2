//! A few neighbouring points of a spectrum, which are multiplied together.

use fearless_simd::Simd;

use super::bins::{Bins, Vector, floats, floats_mut, prefetch};

/// A spectrum is a whole number of rows of this many points.
pub(super) const ROW_POINTS: usize = 4;
pub(super) type Row = [Bins; ROW_POINTS];

/// As much of a row as is held in registers at once.
#[derive(Clone, Copy)]
pub(super) struct Batch<const VECTORS: usize, S: Simd>([Vector<S>; VECTORS]);

impl<const VECTORS: usize, S: Simd> Batch<VECTORS, S> {
    pub const PER_ROW: usize = size_of::<Row>() / size_of::<Self>();

    #[inline(always)]
    pub fn zero(simd: S) -> Self {
        Self([Vector::zero(simd); VECTORS])
    }

    #[inline(always)]
    pub fn load(simd: S, row: &Row, batch: usize) -> Self {
        let mut values = Self::zero(simd);
        for index in 0..VECTORS {
            let start = (batch * VECTORS + index) * Vector::<S>::FLOATS;
            values.0[index] = Vector::load(simd, &floats(row)[start..]);
        }
        values
    }

    #[inline(always)]
    pub fn store(self, row: &mut Row, batch: usize) {
        for index in 0..VECTORS {
            let start = (batch * VECTORS + index) * Vector::<S>::FLOATS;
            self.0[index].store(&mut floats_mut(row)[start..]);
        }
    }

    /// Starts loading the same batch of the row that lies `distance` rows from `row`.
    #[inline(always)]
    pub fn prefetch(row: &Row, batch: usize, distance: isize) {
        let later = std::ptr::from_ref(row).wrapping_offset(distance);
        prefetch(later.cast::<Self>().wrapping_add(batch));
    }

    #[inline(always)]
    pub fn add_products(&mut self, x: Self, h: Self) {
        for index in 0..VECTORS {
            self.0[index] = self.0[index].plus_product(x.0[index], h.0[index]);
        }
    }
}

/// Fetches rows in the order of their addresses, which some processors deliver faster than one
/// batch of every row. Each batch's pass over the rows fetches the next share of them.
pub(super) struct OrderedPrefetch<const VECTORS: usize, S: Simd>(*const Batch<VECTORS, S>);

impl<const VECTORS: usize, S: Simd> OrderedPrefetch<VECTORS, S> {
    /// Over this batch's share of the rows that lie `distance` rows from `rows`.
    #[inline(always)]
    pub fn new(rows: &[Row], batch: usize, distance: isize) -> Self {
        let later = rows.as_ptr().wrapping_offset(distance).cast::<Batch<VECTORS, S>>();
        Self(later.wrapping_add(batch * rows.len()))
    }

    #[inline(always)]
    pub fn fetch_next(&mut self) {
        prefetch(self.0);
        self.0 = self.0.wrapping_add(1);
    }
}
