//! The one model of what work costs.
//!
//! A *step* is about the time of following one arc in a table: two to five nanoseconds. Loops report their steps to
//! the [`Budget`](super::Budget), in the units below. Steps are counted and not timed, so an attempt that is given an
//! [allowance](super::allowance) ends at the same point on every machine.
//!
//! The costs are round estimates. Changing one moves the point at which attempts are given up, and so can change what
//! `best` and `compare` return.

/// Copying an item to another table.
pub(crate) const COPY: usize = 4;
/// An item's share in sorting, merging or cloning a list.
pub(crate) const SORT: usize = 8;
/// Putting an item on a work list and taking it off.
pub(crate) const VISIT: usize = 10;
/// Looking a key up in a hash table.
pub(crate) const LOOKUP: usize = 20;
/// Making a small list.
pub(crate) const ALLOCATE: usize = 40;
/// Making a short text, or a random choice among large numbers.
pub(crate) const SPELL: usize = 50;
/// Making a small list and looking it up.
pub(crate) const INTERN: usize = ALLOCATE + LOOKUP;
/// Setting up the tables of a small automaton, or splitting a line of a file.
pub(crate) const SET_UP: usize = 100;
