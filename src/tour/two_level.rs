//! A tour as a two-level list (Fredman, Johnson, McGeoch and Ostheimer, 1995), which reverses a path without
//! touching most of its sites.
//!
//! The tour is a ring of segments. Each is a linked list with its own sense of up and down, and a flag that says which
//! way the ring runs through it.

use crate::error::Result;
use crate::workspace::{Buf, Workspace};

#[derive(Clone, Copy, Default)]
struct Site {
    /// The adjacent sites, down and up.
    links: [u32; 2],
    segment: u32,
    /// Rises by one with each step up, and may wrap.
    rank: u32,
}

#[derive(Clone, Copy)]
struct Segment {
    /// The lowest site and the highest.
    ends: [u32; 2],
    /// The lowest site's rank.
    base: u32,
    /// The place in the ring.
    place: u32,
    /// Whether the ring runs downward here.
    reversed: bool,
}

pub(super) struct TwoLevel<'w> {
    sites: Buf<'w, Site>,
    segments: Buf<'w, Segment>,
    ring: Buf<'w, u32>,
    /// Whether the tour runs against the ring.
    mirrored: bool,
}

impl<'w> TwoLevel<'w> {
    /// `order` is a permutation of the sites.
    pub fn new(order: &[u32], workspace: &'w Workspace) -> Result<Self> {
        let len = order.len();
        let size = (len.isqrt() / 6).max(4);
        let mut sites = workspace.filled(len, Site::default())?;
        let mut segments = workspace.with_capacity(len.div_ceil(size))?;
        for (segment, part) in (0..).zip(order.chunks(size)) {
            let (base, ends) = (segment as usize * size, [part[0], part[part.len() - 1]]);
            segments.push(Segment { ends, base: base as u32, place: segment, reversed: false });
            for (i, &site) in (base..).zip(part) {
                let links = [order[if i == 0 { len - 1 } else { i - 1 }], order[if i + 1 == len { 0 } else { i + 1 }]];
                sites[site as usize] = Site { links, segment, rank: i as u32 };
            }
        }
        Ok(Self { sites, ring: workspace.collect(0..segments.len() as u32)?, segments, mirrored: false })
    }

    /// Writes the sites in the tour's order.
    pub fn write(&self, order: &mut [u32]) {
        let mut site = 0;
        for slot in order {
            *slot = site;
            site = self.step(site, true);
        }
    }

    /// The next site, or the one before.
    #[inline(always)]
    pub fn step(&self, site: u32, forward: bool) -> u32 {
        self.along(site, forward != self.mirrored)
    }

    /// The site before and the next one; the other way round if not `forward`.
    #[inline(always)]
    pub fn around(&self, site: u32, forward: bool) -> [u32; 2] {
        let Site { links, segment, .. } = &self.sites[site as usize];
        let up = (forward != self.mirrored) != self.segments[*segment as usize].reversed;
        [links[usize::from(!up)], links[usize::from(up)]]
    }

    /// A number that rises with each step that way, but for one wrap.
    #[inline(always)]
    pub fn position(&self, site: u32, forward: bool) -> u64 {
        let Site { segment, rank, .. } = self.sites[site as usize];
        let segment = &self.segments[segment as usize];
        let offset = rank.wrapping_sub(segment.base) ^ u32::from(segment.reversed).wrapping_neg();
        (u64::from(segment.place) << 32 | u64::from(offset)) ^ u64::from(forward == self.mirrored).wrapping_neg()
    }

    /// Reverses the path that runs forward from `first` to `last`.
    pub fn reverse(&mut self, first: u32, last: u32) {
        let (first, last) = if self.mirrored { (last, first) } else { (first, last) };
        let (before, after) = (self.along(first, false), self.along(last, true));
        if after == first {
            self.mirrored ^= true;
            return;
        }
        if first == last {
            return;
        }
        for cut in [first, after] {
            if self.reverse_inside(first, last) {
                return;
            }
            // Reversing the rest of the tour gives the same cycle, the other way round.
            if self.reverse_inside(after, before) {
                self.mirrored ^= true;
                return;
            }
            self.cut_before(cut);
        }
        let place = |site: u32| self.segments[self.sites[site as usize].segment as usize].place as usize;
        let (start, end, len) = (place(first), place(after), self.ring.len());
        let count = if end > start { end - start } else { end + len - start };
        self.relink(before, first, last, after);
        if 2 * count <= len {
            self.reverse_segments(start, count);
        } else {
            self.reverse_segments(end, len - count);
            self.mirrored ^= true;
        }
    }

    /// The next site along the ring, or against it.
    #[inline(always)]
    fn along(&self, site: u32, with_ring: bool) -> u32 {
        let Site { links, segment, .. } = &self.sites[site as usize];
        links[usize::from(with_ring != self.segments[*segment as usize].reversed)]
    }

    /// Replaces the edges on both sides of a path that is about to be reversed.
    #[inline(always)]
    fn relink(&mut self, before: u32, first: u32, last: u32, after: u32) {
        for (site, with_ring, to) in
            [(before, true, last), (first, false, after), (last, true, before), (after, false, first)]
        {
            let Site { links, segment, .. } = &mut self.sites[site as usize];
            links[usize::from(with_ring != self.segments[*segment as usize].reversed)] = to;
        }
    }

    /// Reverses the path along the ring from `first` to `last`, if it lies in one segment.
    #[inline(always)]
    fn reverse_inside(&mut self, first: u32, last: u32) -> bool {
        let index = self.sites[first as usize].segment;
        if index != self.sites[last as usize].segment {
            return false;
        }
        let Segment { base, reversed, .. } = self.segments[index as usize];
        let (low, high) = if reversed { (last, first) } else { (first, last) };
        let (low_rank, high_rank) = (self.sites[low as usize].rank, self.sites[high as usize].rank);
        if low_rank.wrapping_sub(base) > high_rank.wrapping_sub(base) {
            return false;
        }
        self.relink(self.along(first, false), first, last, self.along(last, true));
        let mut site = low;
        for step in 0..=high_rank.wrapping_sub(low_rank) {
            let entry = &mut self.sites[site as usize];
            site = entry.links[1];
            (entry.links, entry.rank) = ([site, entry.links[0]], high_rank.wrapping_sub(step));
        }
        let ends = &mut self.segments[index as usize].ends;
        *ends = [if ends[0] == low { high } else { ends[0] }, if ends[1] == high { low } else { ends[1] }];
        true
    }

    /// Makes `site` the first of a segment, by giving the smaller part of its segment to the adjacent one.
    fn cut_before(&mut self, site: u32) {
        let Site { segment: index, rank, .. } = self.sites[site as usize];
        let from = self.segments[index as usize];
        let size = self.sites[from.ends[1] as usize].rank.wrapping_sub(from.base) + 1;
        let offset = rank.wrapping_sub(from.base);
        let head = if from.reversed { size - 1 - offset } else { offset };
        if head == 0 {
            return;
        }
        let with_ring = 2 * head > size;
        let count = if with_ring { size - head } else { head };
        // Sites leave by the end `out` of their segment, and arrive at the end `into` of the other.
        let out = usize::from(with_ring != from.reversed);
        let mut moving = from.ends[out];
        let mut edge = self.sites[moving as usize].links[out];
        let Site { segment: target, mut rank, .. } = self.sites[edge as usize];
        let into = usize::from(with_ring == self.segments[target as usize].reversed);
        let step = if into == 1 { 1 } else { u32::MAX };
        for _ in 0..count {
            rank = rank.wrapping_add(step);
            let entry = &mut self.sites[moving as usize];
            let next = entry.links[1 - out];
            *entry = Site { links: if into == 1 { [edge, next] } else { [next, edge] }, segment: target, rank };
            (edge, moving) = (moving, next);
        }
        for (index, side, end) in [(index, out, moving), (target, into, edge)] {
            let segment = &mut self.segments[index as usize];
            segment.ends[side] = end;
            segment.base = self.sites[segment.ends[0] as usize].rank;
        }
    }

    fn reverse_segments(&mut self, start: usize, count: usize) {
        let (ring, segments) = (&mut *self.ring, &mut *self.segments);
        let len = ring.len();
        let wrap = |place: usize| if place >= len { place - len } else { place };
        for i in 0..count.div_ceil(2) {
            let (left, right) = (wrap(start + i), wrap(start + count - 1 - i));
            let (a, b) = (ring[left] as usize, ring[right] as usize);
            (ring[left], ring[right]) = (b as u32, a as u32);
            (segments[a].reversed, segments[b].reversed) = (!segments[a].reversed, !segments[b].reversed);
            (segments[a].place, segments[b].place) = (right as u32, left as u32);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rng::Rng;

    #[test]
    fn reversals_match_those_of_an_array() {
        let (workspace, mut rng) = (Workspace::default(), Rng::new(1));
        for len in (3..30).chain([100, 1500]) {
            let mut order: Vec<u32> = (0..len as u32).collect();
            rng.shuffle(&mut order);
            let mut list = TwoLevel::new(&order, &workspace).unwrap();
            for _ in 0..500 {
                order.rotate_left(rng.below(len));
                let last = rng.below(len) >> rng.below(4);
                list.reverse(order[0], order[last]);
                order[..=last].reverse();
                for (i, &site) in order.iter().enumerate() {
                    assert_eq!(list.around(site, true), [order[(i + len - 1) % len], order[(i + 1) % len]]);
                }
                let from_first = |&site: &u32| list.position(site, true).wrapping_sub(list.position(order[0], true));
                assert!(order.iter().map(from_first).is_sorted_by(|a, b| a < b));
            }
        }
    }
}
