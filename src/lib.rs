//! A finite-state calculus, for approximating context-free grammars by finite automata and comparing the results.
//!
//! The Rust API is the script language: a [`Session`] runs statements, and hands out a [`Language`] for any
//! expression. So all that the `fsc` command can do is available here, under the same names.
//!
//! ```
//! let mut session = fsc::Session::new();
//! session.run("g = grammar { S -> a S b | ε }")?;
//!
//! let approximation = session.language("ge(g)")?;
//! assert_eq!((approximation.states(), approximation.arcs()), (3, 4));
//! assert!(approximation.accepts(["a", "a", "b"]));
//!
//! assert_eq!(session.run("print g <= ge(g)")?.printed, "true\n");
//! # Ok::<(), fsc::Error>(())
//! ```

#![deny(unsafe_code)]
#![warn(missing_docs)]

mod api;
mod approx;
mod automaton;
mod best;
mod cli;
mod compare;
mod error;
mod explain;
mod fit;
mod format;
mod grammar;
mod id;
mod language;
mod script;
mod strings;
mod symbol;

pub use api::{Language, Output, Session};
pub use approx::{Method, Side};
pub use automaton::Limits;
#[doc(hidden)]
pub use cli::main as command_line;
pub use error::{Error, ErrorKind};
