//! The frequency-domain delay line: the spectra of recent input windows.

use fearless_simd::{Level, dispatch};

use super::bins::{Bins, prefetch};

/// One ring for each input and column. Rings run backwards, so age grows with the index.
///
/// Entry n is the spectrum of blocks n − 1 and n. Until block n is complete it holds that of block
/// n − 1 and silence. Entries from before the last reset are stale, and readers count them out.
pub(super) struct DelayLine {
    level: Level,
    rings: Vec<Bins>,
    /// Odd, so that the same slot of different rings falls into different cache sets.
    slots: usize,
    columns: usize,
    /// The slot of the block in progress.
    newest: usize,
    /// The index of the block in progress, counted from the last reset.
    block: u64,
}

impl DelayLine {
    /// Keeps the block in progress and `depth` before it.
    pub fn new(level: Level, inputs: usize, columns: usize, depth: usize) -> Self {
        let slots = (depth + 2) | 1;
        let rings = vec![Bins::ZERO; inputs * columns * slots];
        Self { level, rings, slots, columns, newest: 0, block: 0 }
    }

    pub fn reset(&mut self) {
        self.block = 0;
        for ring in self.rings.chunks_exact_mut(self.slots) {
            ring[self.newest] = Bins::ZERO;
        }
    }

    #[inline(always)]
    pub fn block(&self) -> u64 {
        self.block
    }

    /// Enters the spectrum of one input's block: it completes this window and begins the next.
    pub fn enter(&mut self, input: usize, spectrum: &[Bins]) {
        let next = self.next_slot();
        let rings = self.rings[input * self.columns * self.slots..].chunks_exact_mut(self.slots);
        dispatch!(self.level, simd => {
            for (ring, bins) in rings.zip(spectrum) {
                let block = bins.load(simd);
                let window = ring[self.newest].load(simd).plus_i(block);
                ring[self.newest].store(window);
                ring[next].store(block);
            }
        });
    }

    /// Moves on to the next block, once every input has been entered.
    pub fn advance(&mut self) {
        self.newest = self.next_slot();
        self.block += 1;
    }

    fn next_slot(&self) -> usize {
        self.newest.checked_sub(1).unwrap_or(self.slots - 1)
    }

    #[inline(always)]
    pub fn column(&self, input: usize, column: usize) -> Column<'_> {
        let ring = &self.rings[(input * self.columns + column) * self.slots..][..self.slots];
        Column { ring, newest: self.newest, block: self.block }
    }
}

/// The history of sixteen bins of one input.
pub(super) struct Column<'a> {
    ring: &'a [Bins],
    newest: usize,
    block: u64,
}

impl Column<'_> {
    /// The entry `age` blocks before the one in progress, or silence from before the reset.
    #[inline(always)]
    pub fn at(&self, age: usize) -> &Bins {
        let slot = self.newest + age;
        let slot = if slot >= self.ring.len() { slot - self.ring.len() } else { slot };
        if age as u64 <= self.block { &self.ring[slot] } else { &Bins::ZERO }
    }

    /// Starts loading the entries of these ages.
    #[inline(always)]
    pub fn prefetch(&self, ages: std::ops::Range<usize>) {
        ages.for_each(|age| prefetch(std::slice::from_ref(self.at(age))));
    }

    /// Up to `count` of the newest entries, newest first, in two runs.
    #[inline(always)]
    pub fn newest(&self, count: usize) -> (&[Bins], &[Bins]) {
        let count = (count as u64).min(self.block + 1) as usize;
        let (wrapped, straight) = self.ring.split_at(self.newest);
        let straight = &straight[..count.min(straight.len())];
        (straight, &wrapped[..count - straight.len()])
    }
}
