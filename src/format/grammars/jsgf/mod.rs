//! Reading and writing JSGF, the JSpeech Grammar Format of speech recognisers such as Sphinx.

mod link;
mod parse;
mod tokens;
mod write;

pub(in crate::format) use link::read;
pub(in crate::format) use write::write;
