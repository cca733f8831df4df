//! The boundary to the JVM, and the only place with `unsafe`.

#![allow(unsafe_code)]

mod env;
mod exports;
mod handles;

/// Runs `action` when the process exits or this library is unloaded. A shutdown hook in Java would keep the runtime's
/// class loader alive, and would run before other hooks have made their last calls.
fn at_exit(action: extern "C" fn()) {
    // SAFETY: this is the signature that the C standard gives `atexit`, which has no precondition.
    unsafe extern "C" {
        safe fn atexit(action: extern "C" fn()) -> std::ffi::c_int;
    }
    atexit(action);
}
