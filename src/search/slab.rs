//! The search's arrays, indexed by the numbers that it stores in them.
#![allow(unsafe_code, reason = "a step indexes these hundreds of times")]

use std::ops::{Deref, DerefMut, Index, IndexMut};

use crate::error::Result;
use crate::workspace::{Buf, Workspace};

/// A buffer whose `u32` indices are checked in debug builds only. Checking them all costs the search 9% of its steps.
pub(super) struct Slab<'w, T>(Buf<'w, T>);

impl<'w, T: Copy> Slab<'w, T> {
    /// # Safety
    ///
    /// The slab must never be indexed at or beyond its length.
    pub unsafe fn new(workspace: &'w Workspace) -> Result<Self> {
        workspace.with_capacity(0).map(Self)
    }

    /// Becomes `len` copies of `value`. It grows with room to spare, as parts differ in size from round to round.
    pub fn reset(&mut self, len: usize, value: T) -> Result<()> {
        self.make_room(len)?;
        self.0.resize(len, value);
        Ok(())
    }

    /// Becomes empty, with room for `len` items.
    pub fn make_room(&mut self, len: usize) -> Result<()> {
        self.0.clear();
        if len > self.0.capacity() { self.0.ensure(len + len / 4) } else { Ok(()) }
    }
}

impl<T> Index<u32> for Slab<'_, T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, index: u32) -> &T {
        debug_assert!((index as usize) < self.0.len());
        // SAFETY: the caller of `new` promised that the index is in bounds.
        unsafe { self.0.get_unchecked(index as usize) }
    }
}

impl<T> IndexMut<u32> for Slab<'_, T> {
    #[inline(always)]
    fn index_mut(&mut self, index: u32) -> &mut T {
        debug_assert!((index as usize) < self.0.len());
        // SAFETY: the caller of `new` promised that the index is in bounds.
        unsafe { self.0.get_unchecked_mut(index as usize) }
    }
}

impl<'w, T> Deref for Slab<'w, T> {
    type Target = Buf<'w, T>;

    #[inline(always)]
    fn deref(&self) -> &Buf<'w, T> {
        &self.0
    }
}

impl<T> DerefMut for Slab<'_, T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}
