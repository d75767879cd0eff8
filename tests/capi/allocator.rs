//! An allocator that counts each thread's requests, and can refuse some of them.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ops::Range;

#[derive(Clone, Copy, Default)]
pub struct Usage {
    pub requests: usize,
    /// Bytes allocated and not freed.
    pub live: isize,
    pub peak: isize,
}

thread_local! {
    static USAGE: Cell<Usage> = const { Cell::new(Usage { requests: 0, live: 0, peak: 0 }) };
    static REFUSED: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let (Usage { requests, live, peak }, (from, to)) = (USAGE.get(), REFUSED.get());
        let refused = (from..to).contains(&requests);
        let live = live + if refused { 0 } else { layout.size() as isize };
        USAGE.set(Usage { requests: requests + 1, live, peak: peak.max(live) });
        if refused { std::ptr::null_mut() } else { unsafe { System.alloc(layout) } }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        USAGE.set(Usage { live: USAGE.get().live - layout.size() as isize, ..USAGE.get() });
        unsafe { System.dealloc(block, layout) }
    }
}

/// What `work` allocates on this thread.
pub fn measure(work: impl FnOnce()) -> Usage {
    USAGE.set(Usage::default());
    work();
    USAGE.get()
}

/// Runs `work` while these of its requests, counted from 0, are refused.
pub fn refusing<T>(requests: Range<usize>, work: impl FnOnce() -> T) -> T {
    let first = USAGE.get().requests;
    REFUSED.set((first + requests.start, first.saturating_add(requests.end)));
    let result = work();
    REFUSED.set((0, 0));
    result
}
