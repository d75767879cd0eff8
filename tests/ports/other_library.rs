//! Someone else's Rust static library, with its own copy of Rust's runtime.

/// Returns 1 if this library can still unwind.
#[no_mangle]
pub extern "C" fn other_library_unwinds() -> i32 {
    std::panic::catch_unwind(|| std::panic::resume_unwind(Box::new(()))).is_err().into()
}
