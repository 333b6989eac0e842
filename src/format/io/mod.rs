//! Bytes in and out, whatever their format.

pub(super) mod output;
pub(crate) mod stream;
pub(crate) mod text;
