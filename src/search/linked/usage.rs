//! The amounts that a plain route has limits on. The weights of their penalties take the same form.

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Usage {
    pub load: f64,
    /// Kept by the general variant only.
    pub time: f64,
    pub stops: f64,
}

impl Usage {
    /// Which limits it is over.
    #[inline(always)]
    pub fn above(self, limits: Self) -> [bool; 3] {
        [self.load > limits.load, self.time > limits.time, self.stops > limits.stops]
    }
}
