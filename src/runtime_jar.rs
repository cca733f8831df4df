//! The Java runtime that wrapped programs need, as the build script packed it.

/// The content of `lasco-runtime.jar`.
pub fn bytes() -> &'static [u8] {
    include_bytes!(concat!(env!("OUT_DIR"), "/lasco-runtime.jar"))
}
