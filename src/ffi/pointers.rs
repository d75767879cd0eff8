//! Checked views of what C passes, and handles whose allocation can fail.

use std::alloc::{Layout, alloc};
use std::mem::MaybeUninit;
use std::ptr::NonNull;

use super::fault::{Fallible, Fault};
use super::status::*;
use crate::error::Arg;
use crate::limits;

/// A count from C, which may be negative.
pub(super) fn count(value: i32, name: &'static str) -> Fallible<usize> {
    let args = [Arg::Text(name), Arg::Integer(value.into())];
    usize::try_from(value).map_err(|_| Fault::new(TOURCUT_BAD_SIZE, "{} is {}; it must be 0 or more", args))
}

/// A count of `what` that is held to its limit before any array of that size is read.
pub(super) fn limited(value: i32, name: &'static str, limit: usize, what: &'static str) -> Fallible<usize> {
    let count = count(value, name)?;
    limits::at_most(count, limit, what)?;
    Ok(count)
}

/// An index from C, counted from 0.
pub(super) fn position(value: i32, base: i32, name: &'static str) -> Fallible<usize> {
    let args = [Arg::Text(name), Arg::Integer(value.into()), Arg::Index(0)];
    let refusal = Fault::new(TOURCUT_BAD_VALUE, "{} is {}; indices start at {}", args);
    (value >= base).then(|| (value - base) as usize).ok_or(refusal)
}

fn checked<T>(pointer: *mut T, len: usize, name: &'static str) -> Fallible<NonNull<T>> {
    let name = [Arg::Text(name)];
    match NonNull::new(pointer) {
        _ if len == 0 => Ok(NonNull::dangling()),
        None => Err(Fault::new(TOURCUT_NULL_POINTER, "{} is NULL", name)),
        Some(_) if !pointer.is_aligned() => Err(Fault::new(TOURCUT_MISALIGNED, "{} is not aligned for its type", name)),
        Some(_) if Layout::array::<T>(len).is_err() => {
            Err(Fault::new(TOURCUT_TOO_LARGE, "{} is larger than the address space", name))
        }
        Some(pointer) => Ok(pointer),
    }
}

/// The caller's array. Unless it is null, `pointer` must have `len` items that nothing changes during `'a`.
pub(super) unsafe fn input<'a, T>(pointer: *const T, len: usize, name: &'static str) -> Fallible<&'a [T]> {
    let pointer = checked(pointer.cast_mut(), len, name)?;
    // SAFETY: it is aligned and not null, and the caller vouches for the length.
    Ok(unsafe { std::slice::from_raw_parts(pointer.as_ptr(), len) })
}

/// What a handle points to. Unless it is null, it must stay alive during `'a`.
pub(super) unsafe fn referent<'a, T>(pointer: *const T, name: &'static str) -> Fallible<&'a T> {
    // SAFETY: the caller vouches for one item.
    Ok(&unsafe { input(pointer, 1, name) }?[0])
}

/// Room for results. A call checks all its outputs before it writes to any, so that an error leaves them untouched.
/// It holds no reference until it writes, so it may share memory with an input that is no longer read.
pub(super) struct Output<T> {
    items: NonNull<MaybeUninit<T>>,
    len: usize,
}

impl<T> Output<T> {
    /// Unless it is null, `pointer` must have room for `len` items for as long as this lives.
    pub unsafe fn array(pointer: *mut T, len: usize, name: &'static str) -> Fallible<Self> {
        Ok(Self { items: checked(pointer, len, name)?.cast(), len })
    }

    /// As [`Self::array`], for one value.
    pub unsafe fn one(pointer: *mut T, name: &'static str) -> Fallible<Self> {
        // SAFETY: the caller's promise is the same.
        unsafe { Self::array(pointer, 1, name) }
    }

    /// As [`Self::array`], where C states the `length` and the results need `needed` items.
    pub unsafe fn holding(pointer: *mut T, length: i32, needed: usize, name: &'static str) -> Fallible<Self> {
        let args = [Arg::Text(name), Arg::Integer(length.into()), Arg::Count(needed)];
        if usize::try_from(length).is_ok_and(|length| length >= needed) {
            // SAFETY: no more than the stated length is used.
            return unsafe { Self::array(pointer, needed, name) };
        }
        let status = if length < 0 { TOURCUT_BAD_SIZE } else { TOURCUT_ARRAY_TOO_SHORT };
        Err(Fault::new(status, "{} has the length {}; it needs {}", args))
    }

    /// Writes as many of `values` as there is room for.
    pub fn fill(self, values: impl IntoIterator<Item = T>) {
        // SAFETY: the constructor's caller vouched for the room, and this is the only view while it lasts.
        let slots = unsafe { std::slice::from_raw_parts_mut(self.items.as_ptr(), self.len) };
        slots.iter_mut().zip(values).for_each(|(slot, value)| _ = slot.write(value));
    }

    pub fn set(self, value: T) {
        self.fill([value]);
    }
}

/// `Box::into_raw(Box::new(value))`, but null where that would abort.
pub(super) fn new_handle<T>(value: T) -> *mut T {
    const { assert!(size_of::<T>() > 0) };
    // SAFETY: the layout is not empty, and a block that is not null is fresh room for a `T`.
    unsafe {
        let handle = alloc(Layout::new::<T>()).cast::<T>();
        if !handle.is_null() {
            handle.write(value);
        }
        handle
    }
}
