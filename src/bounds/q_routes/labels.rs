//! The labels of the dynamic programs. Costs are whole numbers, rounded down, so all sums are exact.

/// A label is a cost, shifted left by this, and the site that the walk came from. So is an arc.
pub(super) const SHIFT: u32 = 20;
pub(super) const SITE: i64 = (1 << SHIFT) - 1;

/// What a label names in place of a site where the walk came from a depot. Sites must stay below it.
pub(super) const DEPOT: u32 = SITE as u32;

/// Far above every label of a real walk, with space to add to it.
pub(super) const NO_WALK: i64 = 1 << 62;

/// Costs, penalties and prices each stay within this, and a walk has no more than [`MOST_LEVELS`] arcs. So its cost
/// stays within 2^40, and whatever is added to [`NO_WALK`] leaves that above [`NO_COST`].
pub(super) const MOST_COST: i64 = 1 << 27;
pub(super) const MOST_LEVELS: usize = 2048;
pub(super) const NO_COST: i64 = 1 << 41;

#[inline(always)]
pub(super) fn label(cost: i64, from: u32) -> i64 {
    cost << SHIFT | i64::from(from)
}

#[inline(always)]
pub(super) fn origin(label: i64) -> u32 {
    (label & SITE) as u32
}

/// The two cheapest ways into a site that come from different sites, as 2-cycle elimination needs.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Arrivals(pub [i64; 2]);

impl Arrivals {
    pub const NONE: Self = Self([NO_WALK; 2]);

    /// The cheapest label that does not come from `next`.
    #[inline(always)]
    pub fn before(self, next: u32) -> i64 {
        self.0[usize::from(origin(self.0[0]) == next)]
    }

    /// Takes in a label whose origin is not among the two.
    #[inline(always)]
    pub fn add(&mut self, label: i64) {
        self.0 = [self.0[0].min(label), self.0[1].min(self.0[0].max(label))];
    }

    #[inline(always)]
    pub fn merge(&mut self, label: i64) {
        if origin(label) == origin(self.0[0]) {
            self.0[0] = self.0[0].min(label);
        } else {
            self.add(label);
        }
    }

    /// The cheapest way in by one of these and out by one of `onward`: its cost, and the sites on either side.
    #[inline(always)]
    pub fn join(self, onward: Self) -> (i64, [u32; 2]) {
        let pair = |a: i64, b: i64| ((a >> SHIFT) + (b >> SHIFT), [origin(a), origin(b)]);
        let ([first, second], [onward_first, onward_second]) = (self.0, onward.0);
        if origin(first) != origin(onward_first) || origin(first) == DEPOT {
            return pair(first, onward_first);
        }
        let (a, b) = (pair(first, onward_second), pair(second, onward_first));
        if a.0 <= b.0 { a } else { b }
    }
}
