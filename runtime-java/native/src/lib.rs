//! The native half of the Java runtime: it carries checks from `lasco.internal.Native` to the engine, and writes
//! reports and recordings. Only [`jni`] knows of the JVM.

mod check;
mod failure;
mod jni;
mod json;
mod lines;
mod policies;
mod recorder;
mod reporter;
mod runtime;
mod settings;
mod site;
mod steps;
mod violation;
mod workspace;

use std::sync::{Mutex, MutexGuard, PoisonError};

/// A panic has already failed the call that it met; later calls should still get a verdict.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// On Windows the other threads are already dead when the process exits, perhaps with the lock held.
fn lock_at_exit<T>(mutex: &Mutex<T>) -> Option<MutexGuard<'_, T>> {
    if cfg!(windows) { mutex.try_lock().ok() } else { Some(lock(mutex)) }
}
