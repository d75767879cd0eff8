//! The search's arrays, indexed by the numbers that it stores in them.
#![allow(unsafe_code, reason = "a step indexes these hundreds of times")]

use std::ops::{Deref, DerefMut, Index, IndexMut};

use crate::error::Result;
use crate::workspace::{Buf, Workspace};

/// A buffer whose `u32` indices are checked in debug builds only.
///
/// Index one only by a node or a route slot of the part that is loaded. Loading sizes every slab for all of those, and
/// none comes from the caller unchecked.
pub(super) struct Slab<'w, T>(Buf<'w, T>);

impl<'w, T: Copy> Slab<'w, T> {
    pub fn new(workspace: &'w Workspace) -> Result<Self> {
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
        // SAFETY: see the type's rule on indices.
        unsafe { self.0.get_unchecked(index as usize) }
    }
}

impl<T> IndexMut<u32> for Slab<'_, T> {
    #[inline(always)]
    fn index_mut(&mut self, index: u32) -> &mut T {
        debug_assert!((index as usize) < self.0.len());
        // SAFETY: see the type's rule on indices.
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
