//! The context that every call runs under, and the sessions and values of the script language.

pub(super) mod context;
pub(super) mod repl;
pub(super) mod session;
pub(super) mod value;
