//! Kinds of cargo that never share a trip.

use super::compiled::Rich;
use super::tasks::NOBODY;

impl Rich<'_> {
    /// The first two clients of a trip whose cargo differs.
    #[inline]
    pub(super) fn mixed_cargo(&self, trip: &[u32]) -> Option<[u32; 2]> {
        let mut labelled = trip.iter().copied().filter(|&client| self.task(client).cargo != NOBODY);
        let first = labelled.next()?;
        labelled.find(|&other| self.task(other).cargo != self.task(first).cargo).map(|other| [first, other])
    }
}
