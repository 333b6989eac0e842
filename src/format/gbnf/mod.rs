//! GBNF, the notation of llama.cpp.

mod read;
mod write;

pub(super) use read::read;
pub(crate) use write::show;
pub(super) use write::write;
