//! Owns what Java refers to by address, so that all of it can be freed when the library is unloaded.

use std::any::Any;
use std::collections::BTreeMap;
use std::marker::PhantomData;
use std::sync::Mutex;

use jni_sys::jlong;

use crate::lock;

static LIVE: Mutex<BTreeMap<jlong, Owned>> = Mutex::new(BTreeMap::new());

/// A raw pointer, not a `Box`, because Java uses the value while the table moves its entries.
struct Owned(*mut (dyn Any + Send));

// SAFETY: the pointer is the only owner of a value that is `Send`.
unsafe impl Send for Owned {}

impl Drop for Owned {
    fn drop(&mut self) {
        // SAFETY: the pointer came from `Box::into_raw`, and Java frees a handle only when nothing can use it.
        drop(unsafe { Box::from_raw(self.0) });
    }
}

/// A Java `long` that is the address of a `T`, or 0 for none.
///
/// The class `Native` is private to the runtime, which passes only handles of the right type, keeps their owners
/// reachable during a call, and lets one thread at a time use a workspace.
#[repr(transparent)]
pub struct Handle<T>(jlong, PhantomData<T>);

impl<T> Default for Handle<T> {
    fn default() -> Self {
        Self(0, PhantomData)
    }
}

impl<T: Any + Send> Handle<T> {
    pub fn new(value: T) -> Self {
        let pointer = Box::into_raw(Box::new(value));
        let address = pointer.expose_provenance() as jlong;
        lock(&LIVE).insert(address, Owned(pointer));
        Self(address, PhantomData)
    }

    /// For a handle that Java passes in an array.
    pub(super) fn at(address: jlong) -> Self {
        Self(address, PhantomData)
    }

    pub fn get(&self) -> &T
    where
        T: Sync,
    {
        // SAFETY: the handle is live, as the type's comment says.
        unsafe { &*std::ptr::with_exposed_provenance(self.0 as usize) }
    }

    pub fn exclusive(&mut self) -> &mut T {
        // SAFETY: the handle is live and this thread alone has it, as the type's comment says.
        unsafe { &mut *std::ptr::with_exposed_provenance_mut(self.0 as usize) }
    }
}

pub fn free(address: jlong) {
    let owned = lock(&LIVE).remove(&address);
    drop(owned);
}

pub fn free_all() {
    lock(&LIVE).clear();
}
