//! The JNI boundary between the Java runtime and the LaSCO engine.
