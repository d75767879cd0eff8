//! The standard sort is compiled anew for each comparison, which took a seventh of the library's build. Sorts that are
//! not hot share one copy for each type of item.

use std::cmp::Ordering;

/// Unstable sorts, with the results of the standard ones.
pub(crate) trait Sort<T> {
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    fn order_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        self.order_by(|a, b| key(a).cmp(&key(b)));
    }

    fn order(&mut self)
    where
        T: Ord,
    {
        self.order_by(T::cmp);
    }
}

impl<T> Sort<T> for [T] {
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        shared(self, &compare);
    }
}

#[inline(never)]
fn shared<T>(items: &mut [T], compare: &dyn Fn(&T, &T) -> Ordering) {
    items.sort_unstable_by(compare);
}
