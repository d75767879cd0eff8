//! Seeded random numbers that are the same on every machine.

/// A Weyl sequence mixed by one wide multiplication (Wang Yi's wyrand).
#[derive(Clone, Debug)]
pub(crate) struct Rng(u64);

impl Rng {
    pub fn new(seed: u64) -> Self {
        // Mixed once, so that neighbouring seeds start far apart.
        Self(Self(seed).bits())
    }

    #[inline]
    pub fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0xa076_1d64_78bd_642f);
        let product = u128::from(self.0) * u128::from(self.0 ^ 0xe703_7ed1_a0b4_28db);
        (product >> 64) as u64 ^ product as u64
    }

    /// Uniform in `0..bound`, and 0 for a bound of 0.
    #[inline]
    pub fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.bits()) * bound as u128) >> 64) as usize
    }

    /// Uniform in `[0, 1)`.
    #[inline]
    pub fn unit(&mut self) -> f64 {
        (self.bits() >> 11) as i64 as f64 / (1u64 << 53) as f64
    }

    /// Close to exponential with mean 1. A float's bits are nearly its logarithm, and cost much less.
    #[inline]
    pub fn exponential(&mut self) -> f64 {
        let below_one = 1f64.to_bits() - (1.0 - self.unit()).to_bits();
        below_one as i64 as f64 * (2.0 / 3.0 / (1u64 << 52) as f64)
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for i in 1..items.len() {
            items.swap(i, self.below(i + 1));
        }
    }
}
