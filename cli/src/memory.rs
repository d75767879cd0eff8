//! Ends the program with a message, not an abort, when memory runs out while the input is read.

#![allow(unsafe_code, reason = "an allocator is unsafe to implement")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};

use super::failure::BAD_INPUT;

static SOLVING: AtomicBool = AtomicBool::new(false);

/// The allocator of the `tourcut` program. The readers of workbooks and JSON allocate in ways that can't report failure.
pub struct Allocator;

/// Runs `work`, which handles a failed allocation itself, as the library does.
pub(super) fn unguarded<T>(work: impl FnOnce() -> T) -> T {
    SOLVING.store(true, Ordering::Relaxed);
    let result = work();
    SOLVING.store(false, Ordering::Relaxed);
    result
}

fn checked(block: *mut u8) -> *mut u8 {
    // The swap keeps a second failure, on the way out, from coming back here.
    if block.is_null() && !SOLVING.swap(true, Ordering::Relaxed) {
        _ = std::io::stderr().write_all(b"error: there is not enough memory to hold the input or its result\n");
        std::process::exit(BAD_INPUT.into());
    }
    block
}

// SAFETY: every call goes to the system's allocator with the caller's arguments, and nothing here unwinds.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are those that `System` needs.
        checked(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        checked(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above, and the block came from `System`.
        checked(unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}
