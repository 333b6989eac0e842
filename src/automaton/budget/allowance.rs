//! How many [steps](super::cost) each attempt may take before it is given up. 300 million are about a second.
//!
//! They decide what `best` and `compare` return. Those that pass through `Budget::allowance` grow with `--effort`.

const MILLION: u64 = 1_000_000;

// Showing and querying a value

/// Expanding a network where the answer could also be had without; and finding the examples of a summary.
pub(crate) const GLANCE: u64 = 20 * MILLION;
/// The strings of one length of a network, before it is expanded after all.
pub(crate) const NETWORK_AT_LENGTH: u64 = 300 * MILLION;
/// Looking for a string that settles an inclusion which cannot be decided in general.
pub(crate) const REFUTATION: u64 = 50 * MILLION;

// `ge`

/// No trial of a rule is given up sooner: an early choice is cheap to make well, and dear to get wrong.
pub(crate) const GE_LEAST_TRIAL: u64 = 1_500_000;

// `compare`

/// Making one method's automaton.
pub(crate) const METHOD: u64 = 600 * MILLION;
/// The grammar's sentences of one length.
pub(crate) const SENTENCES_AT_LENGTH: u64 = 60 * MILLION;
/// Parsing a thousand strings that were drawn.
pub(crate) const SAMPLE: u64 = 300 * MILLION;
pub(crate) const COUNT: u64 = 300 * MILLION;
/// Proving that an automaton holds every sentence.
pub(crate) const PROOF: u64 = 600 * MILLION;
/// Parsing an automaton's strings in search of a wrong one.
pub(crate) const WRONG_STRING: u64 = 20 * MILLION;
/// Deciding whether one row lies within another.
pub(crate) const INCLUSION: u64 = 100 * MILLION;

// `best`

/// `rtn(g, whole=true)`, the result to beat.
pub(crate) const BASELINE: u64 = 3000 * MILLION;
/// The least and the most for a family of methods.
pub(crate) const FAMILY: (u64, u64) = (80 * MILLION, 400 * MILLION);
/// One intersection, or one check of a result.
pub(crate) const CHECK: u64 = 50 * MILLION;
