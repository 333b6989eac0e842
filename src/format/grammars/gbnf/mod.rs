//! GBNF, the notation of llama.cpp.

mod parse;
mod read;
mod write;

pub(in crate::format) use read::read;
pub(crate) use write::show;
pub(in crate::format) use write::write;
