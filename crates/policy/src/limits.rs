//! Limits on policy text. Input past one of them is refused with an error.

/// Bytes in one policy file.
pub const MAX_TEXT_BYTES: usize = 4 << 20;
/// Levels of brackets and operators in one predicate. A run of `&&` or of `||` is one level, however long.
pub const MAX_DEPTH: usize = 100;
/// Edges and isolated nodes, together, in one policy.
pub const MAX_PIECES: usize = 64;
/// Variables in one policy.
pub const MAX_VARIABLES: usize = 256;
/// The count of an edge.
pub const MAX_COUNT: usize = 1_000_000_000;
