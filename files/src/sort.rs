//! Sorting and reordering. The standard sort is compiled anew for each use, which costs much time to build, so all
//! uses share one that sorts positions.

use std::cmp::Ordering;

/// Stable sorts.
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
        if let Some(order) = sorted(self.len(), &|a, b| compare(&self[a], &self[b])) {
            each_swap(&order, &mut |a, b| self.swap(a, b));
        }
    }
}

/// The items in order, each once. A `BTreeSet` of each type would take far longer to build.
pub(crate) fn distinct<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<_> = items.collect();
    items.order();
    items.dedup();
    items
}

/// The positions in order; None if they are so already.
fn sorted(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Option<Vec<usize>> {
    (1..count).find(|&at| compare(at - 1, at).is_gt())?;
    let mut order: Vec<_> = (0..count).collect();
    order.sort_by(|&a, &b| compare(a, b));
    Some(order)
}

/// Passes on the swaps by which row i becomes what row `order[i]` was.
fn each_swap(order: &[usize], swap: &mut dyn FnMut(usize, usize)) {
    let mut placed = vec![false; order.len()];
    for first in 0..order.len() {
        let mut row = first;
        while !std::mem::replace(&mut placed[row], true) && order[row] != first {
            swap(row, order[row]);
            row = order[row];
        }
    }
}

/// Row i becomes what row `order[i]` was, in place.
pub(crate) fn reorder_rows<T>(values: &mut [T], order: &[usize]) {
    let width = values.len() / order.len();
    each_swap(order, &mut |a, b| {
        let (low, high) = values.split_at_mut(a.max(b) * width);
        low[a.min(b) * width..][..width].swap_with_slice(&mut high[..width]);
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_sorts_as_the_standard_stable_sort_does() {
        for count in 0..40_u32 {
            let mut ours: Vec<_> = (0..count).map(|at| (at * count % 7 + at * at % 5, at)).collect();
            let mut standard = ours.clone();
            ours.order_by_key(|pair| pair.0);
            standard.sort_by_key(|pair| pair.0);
            assert_eq!(ours, standard);
        }
    }
}
