//! A heap of numbered items by the time at which each is due.

use super::NONE;
use crate::error::Result;
use crate::workspace::{Buf, Workspace};

pub(super) struct Queue<'w> {
    heap: Buf<'w, (i64, u32)>,
    /// Each item's place in the heap.
    places: Buf<'w, u32>,
}

impl<'w> Queue<'w> {
    pub fn new(items: usize, workspace: &'w Workspace) -> Result<Self> {
        Ok(Self { heap: workspace.with_capacity(items)?, places: workspace.filled(items, NONE)? })
    }

    /// Makes an item due at `time`, unless it is due sooner.
    #[inline]
    pub fn wake(&mut self, item: u32, time: i64) {
        match self.places[item as usize] {
            NONE => {
                self.heap.push((time, item));
                self.rise(self.heap.len() - 1, (time, item));
            }
            place if time < self.heap[place as usize].0 => self.rise(place as usize, (time, item)),
            _ => {}
        }
    }

    pub fn pop(&mut self) -> Option<(i64, u32)> {
        let first = *self.heap.first()?;
        let last = self.heap.pop()?;
        self.places[first.1 as usize] = NONE;
        if !self.heap.is_empty() {
            // The last entry belongs near the bottom, so the hole goes all the way down first.
            let mut hole = 0;
            while 2 * hole + 1 < self.heap.len() {
                let (left, right) = (2 * hole + 1, (2 * hole + 2).min(self.heap.len() - 1));
                let child = if self.heap[right].0 < self.heap[left].0 { right } else { left };
                self.put(hole, self.heap[child]);
                hole = child;
            }
            self.rise(hole, last);
        }
        Some(first)
    }

    #[inline]
    fn rise(&mut self, mut hole: usize, entry: (i64, u32)) {
        while hole > 0 && self.heap[(hole - 1) / 2].0 > entry.0 {
            self.put(hole, self.heap[(hole - 1) / 2]);
            hole = (hole - 1) / 2;
        }
        self.put(hole, entry);
    }

    #[inline]
    fn put(&mut self, place: usize, entry: (i64, u32)) {
        (self.heap[place], self.places[entry.1 as usize]) = (entry, place as u32);
    }
}
