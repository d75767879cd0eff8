//! Times that carry their slope, so that one forward pass tells how a route changes as one of its times moves.
//!
//! Every time on a route is a piecewise linear function of the departure. A pass in dual numbers gives the piece that
//! starts at one departure, and each comparison on the way tells the [`Horizon`] where that piece ends.

use std::cell::Cell;
use std::ops::{Add, Mul, Sub};

use super::time::{self, with_tolerance};

/// The arithmetic of the forward pass: plain numbers, or [`Dual`] ones.
pub(super) trait Time:
    Copy + From<f64> + Add<Output = Self> + Sub<Output = Self> + Mul<f64, Output = Self>
{
    /// Only a pass in dual numbers knows traffic and rests, and writes out its stops.
    const IS_DUAL: bool;

    fn value(self) -> f64;

    fn slope(self) -> f64;

    /// The same value as the time that moves.
    fn moving(self) -> Self;

    fn later(self, other: Self, horizon: &Horizon) -> Self;

    /// For a choice that makes no jump. Of two that are equal, the one that rises faster is above.
    fn is_above(self, other: Self, horizon: &Horizon) -> bool;

    /// For a limit, which may be reached but not passed.
    fn exceeds(self, limit: Self, horizon: &Horizon) -> bool;
}

/// How far the moving time can go before a comparison turns out otherwise.
pub(super) struct Horizon {
    origin: f64,
    reach: Cell<f64>,
}

impl Horizon {
    #[inline(always)]
    pub fn new(origin: f64) -> Self {
        Self { origin, reach: Cell::new(f64::INFINITY) }
    }

    pub fn reach(&self) -> f64 {
        self.reach.get()
    }

    /// Notes a gap that closes at this rate.
    #[inline(always)]
    fn note(&self, gap: f64, rate: f64) {
        if rate > FLAT && gap < self.reach.get() * rate {
            self.reach.set(gap / rate);
        }
    }

    /// The difference of two times, and how much of it may be noise.
    #[inline(always)]
    fn compare(&self, a: Dual, b: Dual) -> (Dual, f64) {
        let size = time::sooner(a.value.abs(), b.value.abs());
        (a - b, with_tolerance(size, self.origin) - size)
    }
}

/// Slopes that differ by less are the same but for rounding.
const FLAT: f64 = 1e-12;

impl Time for f64 {
    const IS_DUAL: bool = false;

    #[inline(always)]
    fn value(self) -> f64 {
        self
    }

    #[inline(always)]
    fn slope(self) -> f64 {
        0.0
    }

    #[inline(always)]
    fn moving(self) -> Self {
        self
    }

    #[inline(always)]
    fn later(self, other: Self, _: &Horizon) -> Self {
        time::later(self, other)
    }

    #[inline(always)]
    fn is_above(self, other: Self, _: &Horizon) -> bool {
        self > other
    }

    #[inline(always)]
    fn exceeds(self, limit: Self, horizon: &Horizon) -> bool {
        self > limit && self > with_tolerance(limit, horizon.origin)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Dual {
    pub value: f64,
    pub slope: f64,
}

impl Time for Dual {
    const IS_DUAL: bool = true;

    #[inline(always)]
    fn value(self) -> f64 {
        self.value
    }

    #[inline(always)]
    fn slope(self) -> f64 {
        self.slope
    }

    #[inline(always)]
    fn moving(self) -> Self {
        Self { slope: 1.0, ..self }
    }

    #[inline(always)]
    fn later(self, other: Self, horizon: &Horizon) -> Self {
        let is_own = self.slope == other.slope || self.is_above(other, horizon);
        Self { value: time::later(self.value, other.value), slope: if is_own { self.slope } else { other.slope } }
    }

    #[inline(always)]
    fn is_above(self, other: Self, horizon: &Horizon) -> bool {
        let (Self { value: gap, slope }, noise) = horizon.compare(self, other);
        if gap > noise {
            horizon.note(gap, -slope);
        } else if gap < -noise {
            horizon.note(-gap, slope);
        } else {
            return slope > FLAT;
        }
        gap > 0.0
    }

    #[inline(always)]
    fn exceeds(self, limit: Self, horizon: &Horizon) -> bool {
        let (Self { value: gap, slope }, noise) = horizon.compare(self, limit);
        if gap > noise {
            horizon.note(gap, -slope);
        } else {
            // First up to the limit, and from there just past it.
            horizon.note(if gap < -noise { -gap } else { 4.0 * noise }, slope);
        }
        gap > noise
    }
}

impl From<f64> for Dual {
    #[inline(always)]
    fn from(value: f64) -> Self {
        Self { value, slope: 0.0 }
    }
}

impl Add for Dual {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { value: self.value + other.value, slope: self.slope + other.slope }
    }
}

impl Sub for Dual {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { value: self.value - other.value, slope: self.slope - other.slope }
    }
}

impl Mul<f64> for Dual {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        Self { value: self.value * factor, slope: self.slope * factor }
    }
}
