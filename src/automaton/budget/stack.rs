//! Growing the stack, so that deeply nested input cannot overflow it.

/// The stack that one level of a recursion may use. With less than this left, a new segment is allocated.
const RED_ZONE_BYTES: usize = 256 << 10;
/// The size of a new segment. A larger one is needed less often and takes more memory. Both sizes are round figures.
const SEGMENT_BYTES: usize = 4 << 20;

/// Runs one level of a recursion whose depth the input decides, on more stack if that is needed.
pub(crate) fn deeper<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(RED_ZONE_BYTES, SEGMENT_BYTES, work)
}
