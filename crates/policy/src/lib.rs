//! Reads and checks LaSCO policies.
