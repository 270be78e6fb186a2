//! Random numbers that saved projects depend on.

use std::f32::consts::TAU;

use realfft::num_complex::Complex32;

/// SplitMix64. It is spelled out because a library may change its sequence in any release, and
/// that would change the sound of saved projects.
#[derive(Debug, Clone)]
pub struct Random(u64);

impl Random {
    /// The same seed always gives the same numbers.
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    /// Uniform in 0..1.
    pub fn unit(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((mixed ^ mixed >> 31) >> 11) as f64 / (1u64 << 53) as f64
    }

    pub(crate) fn below(&mut self, count: usize) -> usize {
        (self.unit() * count as f64) as usize
    }

    /// Bell-shaped, with mean 0 and variance 1.
    pub(crate) fn bell(&mut self) -> f64 {
        2.0 * (self.unit() + self.unit() + self.unit() - 1.5)
    }
}

/// Turns by random angles, from a table.
pub(crate) struct RandomPhases {
    pub random: Random,
    phases: [Complex32; 64],
}

impl RandomPhases {
    pub fn new() -> Self {
        let phases = std::array::from_fn(|step| Complex32::cis(TAU * step as f32 / 64.0));
        Self { random: Random::new(1), phases }
    }

    pub fn phase(&mut self) -> Complex32 {
        self.phases[self.random.below(self.phases.len())]
    }
}
