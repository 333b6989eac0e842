//! What all work runs under, and the script language: contexts, sessions and their values.

pub(super) mod context;
pub(super) mod repl;
pub(super) mod session;
pub(super) mod value;
