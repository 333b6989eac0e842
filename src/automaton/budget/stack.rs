//! Room on the stack.

/// Runs one level of a recursion whose depth the input decides, on more stack if that is needed.
pub(crate) fn deeper<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, work)
}
