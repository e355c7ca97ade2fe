//! A run time with no allocator, whose panic handler cannot be linked.
//!
//! The optimiser drops the handler only if nothing can reach it. The programs are never run.

#![no_std]

unsafe extern "C" {
    /// Defined nowhere.
    safe fn a_panic_is_reachable() -> !;
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    a_panic_is_reachable()
}

/// Makes a function the program's entry point.
#[macro_export]
macro_rules! entry {
    ($main:path) => {
        // SAFETY: without the C start files, nothing else has this name.
        #[unsafe(no_mangle)]
        extern "C" fn _start() {
            $main();
        }
    };
}

/// A value of which the optimiser knows nothing.
#[must_use]
pub fn any<T: Default>() -> T {
    core::hint::black_box(T::default())
}

/// Makes the optimiser compute all of a value.
pub fn keep<T>(value: T) {
    core::hint::black_box(&value);
}
