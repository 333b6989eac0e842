//! Whether given strings belong to a grammar or a language, and why not.
//!
//! `filter` tests and scores many lines quickly. `explain` says of one string where it goes wrong, and the filter uses
//! it for the reasons of its rejections.

pub(crate) mod explain;
pub(crate) mod filter;
