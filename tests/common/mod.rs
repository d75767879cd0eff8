//! Small random problems over every feature, and a brute-force solver that shares no code with the library.
#![allow(dead_code, unused_imports, reason = "each test binary uses a part")]

mod brute_force;
mod case;

pub use case::{Case, Features};

/// SplitMix64.
pub struct Random(pub u64);

impl Random {
    pub fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    /// From `low` to `high`, both included.
    pub fn between(&mut self, low: usize, high: usize) -> usize {
        low + (self.bits() % (high - low + 1) as u64) as usize
    }

    pub fn unit(&mut self) -> f64 {
        (self.bits() >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        self.unit() < probability
    }

    pub fn permutation(&mut self, len: usize) -> Vec<u32> {
        let mut order: Vec<u32> = (0..len as u32).collect();
        (1..len).for_each(|i| order.swap(i, self.between(0, i)));
        order
    }

    /// Points in a cube of side 100: uniform, in clusters, or on a coarse grid with ties and coincident points.
    pub fn points(&mut self, count: usize, dim: usize) -> Vec<f64> {
        let shape = self.between(0, 3);
        let centres: Vec<f64> = (0..3 * dim).map(|_| 95.0 * self.unit()).collect();
        let mut points = Vec::new();
        for _ in 0..count {
            let centre = &centres[self.between(0, 2) * dim..][..dim];
            points.extend(centre.iter().map(|centre| match shape {
                0 => centre + 5.0 * self.unit(),
                1 => 25.0 * self.between(0, 4) as f64,
                _ => 100.0 * self.unit(),
            }));
        }
        points
    }
}

/// Whether `a` is at most `b`, but for the order of summing.
pub fn at_most(a: f64, b: f64) -> bool {
    a <= b + 1e-9 * (1.0 + b.abs())
}

pub fn close(a: f64, b: f64) -> bool {
    at_most(a, b) && at_most(b, a)
}
