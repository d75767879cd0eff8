//! The amounts that a route has limits on. The weights of their penalties take the same form.

/// One amount for each limit on a route. A new kind of limit is a new field.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Usage {
    pub load: f64,
    /// Kept by the general variant only.
    pub time: f64,
    pub stops: f64,
}

impl Usage {
    pub fn to_array(self) -> [f64; 3] {
        [self.load, self.time, self.stops]
    }

    pub fn from_fn(amount: impl Fn(usize) -> f64) -> Self {
        Self { load: amount(0), time: amount(1), stops: amount(2) }
    }

    pub fn times(self, factor: f64) -> Self {
        Self::from_fn(|limit| self.to_array()[limit] * factor)
    }

    /// Each amount in its own unit.
    pub fn over(self, units: Self) -> Self {
        Self::from_fn(|limit| self.to_array()[limit] / units.to_array()[limit])
    }

    /// Which limits it is over.
    #[inline(always)]
    pub fn above(self, limits: Self) -> [bool; 3] {
        [self.load > limits.load, self.time > limits.time, self.stops > limits.stops]
    }
}

#[inline(always)]
pub fn over(amount: f64, limit: f64) -> f64 {
    if amount > limit { amount - limit } else { 0.0 }
}
