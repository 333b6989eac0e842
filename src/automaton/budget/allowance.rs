//! How many [steps](super::cost) each attempt may take before it is given up. 300 million are about a second.
//!
//! They decide what `best` and `compare` return. Those that pass through `Budget::allowance` grow with `--effort`.

const MILLION: u64 = 1_000_000;

// Showing and querying a value

/// Expanding a network where the answer could also be had without; and finding the examples of a summary.
pub(crate) const GLANCE: u64 = 20 * MILLION;
/// Determinising a pattern or a small automaton as it is read, before that is put off.
pub(crate) const AT_ONCE: u64 = 2 * MILLION;
/// The first turn of a search with antichains, at least and for each arc of the automata.
pub(crate) const FIRST_TURN: u64 = 40 * MILLION;
pub(crate) const FIRST_TURN_PER_ARC: u64 = 1500;
/// The most for determinising while lines wait to be tested.
pub(crate) const WHILE_MATCHING: u64 = 600 * MILLION;
/// The strings of one length of a network, before it is expanded after all.
pub(crate) const NETWORK_AT_LENGTH: u64 = 300 * MILLION;
/// Looking for a shortest sentence that an automaton accepts, before that search is guided.
pub(crate) const PLAIN_WITNESS: u64 = 40 * MILLION;
/// Proving that an automaton holds every sentence without telling callers apart, before that is done exactly.
pub(crate) const COARSE_PROOF: u64 = 3000 * MILLION;
/// Looking for a string that settles an inclusion which cannot be decided in general.
pub(crate) const REFUTATION: u64 = 100 * MILLION;
/// The automaton of a grammar without self-embedding, to take its place in a difference.
pub(crate) const EXACT_OPERAND: u64 = 50 * MILLION;
/// Searching the difference of a grammar and a language; and for the rules that a string breaks.
pub(crate) const DIFFERENCE: u64 = 600 * MILLION;
pub(crate) const BLAME: u64 = 1500 * MILLION;
/// For the first and the longer search for sentences with two trees, and for the search by length.
pub(crate) const FIRST_AMBIGUITIES: u64 = 200 * MILLION;
pub(crate) const ALL_AMBIGUITIES: u64 = 900 * MILLION;
pub(crate) const AMBIGUITY_BY_LENGTH: u64 = 400 * MILLION;
/// For each proof that there are none. That of overlaps has it for each of its stages.
pub(crate) const LR_PROOF: u64 = 600 * MILLION;
pub(crate) const OVERLAPS: u64 = 120 * MILLION;
pub(crate) const NONCANONICAL: u64 = 600 * MILLION;
/// For parsing a sentence through each rule of one grammar with another.
pub(crate) const FIRST_DIFFERENCES: u64 = 300 * MILLION;
/// For proving one grammar within another, and for each pair of nonterminals in that.
pub(crate) const INCLUSION_PROOF: u64 = 1000 * MILLION;
pub(crate) const PAIR_PROOF: u64 = 60 * MILLION;
/// For parsing a sample, to count the rules that it uses.
pub(crate) const COVERAGE: u64 = 2000 * MILLION;
/// For the automaton over characters that a lexer makes of one over tokens.
pub(crate) const SOURCE_TEXTS: u64 = 600 * MILLION;
/// Summing the weights of all derivations.
pub(crate) const TOTAL_WEIGHT: u64 = 600 * MILLION;

// Language models

/// The expected counts of an automaton's arcs, before they are estimated from random sentences.
pub(crate) const EXPECTED_COUNTS: u64 = 600 * MILLION;
/// Counting all n-grams, and counting those above each higher threshold.
pub(crate) const ALL_NGRAMS: u64 = 50 * MILLION;
pub(crate) const LIKELY_NGRAMS: u64 = 1200 * MILLION;

// `intersect` and `ge`

/// No trial of a group is given up sooner: an early choice is cheap to make well, and dear to get wrong.
pub(crate) const LEAST_FOR_GROUP: u64 = 1_500_000;
/// One product of all local constraints; and what any product of several may take for each of their arcs.
pub(crate) const LOCAL_CONSTRAINTS: u64 = 20 * MILLION;
pub(crate) const PER_ARC_OF_CONSTRAINT: u64 = 2000;
/// Within a number of states: the intersection itself, in case it fits; and applying each group alone.
pub(crate) const ALL_CONSTRAINTS: u64 = 100 * MILLION;
pub(crate) const OFFERS: u64 = 1500 * MILLION;
/// Adding the constraints of the groups that did not fit, one by one. It is a round figure, and not tuned.
pub(crate) const SPLIT_GROUPS: u64 = 600 * MILLION;

// `compare`

/// Up to this many symbols in its rules, a grammar is small: the exponential methods have a chance on it.
pub(crate) const SMALL_GRAMMAR: usize = 250;
pub(crate) const HUGE_GRAMMAR: usize = 5000;
/// Each way of making one of the usual methods, on a small grammar and on any other.
pub(crate) const METHOD: u64 = 600 * MILLION;
pub(crate) const USUAL_METHOD: u64 = 120 * MILLION;
/// The same for the way that copes with the largest grammars.
pub(crate) const USUAL_WHOLE_RTN: u64 = 500 * MILLION;
/// `ge` within a number of states, whose stages have allowances of their own.
pub(crate) const CAPPED_GE: u64 = 4 * OFFERS;
/// The strings of all lengths of a network that was not expanded, and running it on all near misses.
pub(crate) const NETWORK_STRINGS: u64 = 40 * MILLION;
pub(crate) const NETWORK_MISSES: u64 = 60 * MILLION;
/// The grammar's sentences of one length.
pub(crate) const SENTENCES_AT_LENGTH: u64 = 60 * MILLION;
/// Parsing a thousand strings that were drawn.
pub(crate) const SAMPLE: u64 = 200 * MILLION;
pub(crate) const COUNT: u64 = 150 * MILLION;
/// Proving that an automaton holds every sentence.
pub(crate) const PROOF: u64 = 600 * MILLION;
/// Searching for a wrong string among the lengths whose sentences were not counted.
pub(crate) const WRONG_STRING: u64 = 40 * MILLION;
/// Deciding whether one row lies within another.
pub(crate) const INCLUSION: u64 = 20 * MILLION;

// `best`

/// Parsing the lines of a corpus, to leave out those that are no sentences.
pub(crate) const CORPUS: u64 = 200 * MILLION;
/// The exact automaton, in case it fits.
pub(crate) const EXACT: u64 = 400 * MILLION;
/// The least and the most for a family of methods on a small grammar; and for one on any other, where `fit` wins.
pub(crate) const FAMILY_AT_LEAST: u64 = 30 * MILLION;
pub(crate) const FAMILY_AT_MOST: u64 = 400 * MILLION;
pub(crate) const FAMILY_OF_LARGE_GRAMMAR: u64 = 8 * MILLION;
/// The least for a family of subsets, on any grammar.
pub(crate) const FAMILY_OF_SUBSETS: u64 = 60 * MILLION;
/// One intersection, or one check of a result.
pub(crate) const CHECK: u64 = 50 * MILLION;
/// Making the result exact for its shortest lengths.
pub(crate) const SHORT_LENGTHS: u64 = 150 * MILLION;
/// A first look for a non-sentence of the result, which spares the attempt to prove it exact.
pub(crate) const FIRST_ERROR: u64 = 15 * MILLION;
/// Searching for a shortest non-sentence of the result.
pub(crate) const SHORTEST_ERROR: u64 = 100 * MILLION;

// `bounded`

/// Proving that the operators of one component have a regular language. It is a round figure, and not tuned.
pub(crate) const REGULAR_OPERATORS: u64 = 20 * MILLION;

// `best_pattern`

/// Making and proving the pattern of one approximation, and that of the grammar's own language.
pub(crate) const PATTERN: u64 = 200 * MILLION;
pub(crate) const EXACT_PATTERN: u64 = 3000 * MILLION;
/// Checking a pattern for ambiguity, and rewriting it to have none.
pub(crate) const AMBIGUITY: u64 = 300 * MILLION;
pub(crate) const SAFE_PATTERN: u64 = 1000 * MILLION;

// `fit`

/// Substituting nonterminals into one caller, and into all.
pub(crate) const MACHINE: u64 = 20 * MILLION;
pub(crate) const SUBSTITUTION: u64 = 600 * MILLION;

/// Finding a grammar's invariants, and the one that catches most.
pub(crate) const INVARIANTS: u64 = 100 * MILLION;
/// Drawing sentences, and finding near misses of them that the reference rejects.
pub(crate) const LIKELY_SENTENCES: u64 = 100 * MILLION;
pub(crate) const TRAINING_MISSES: u64 = 300 * MILLION;
/// Growing or shrinking the automaton: so much, so much for each symbol of the grammar up to a most, and so much a state.
pub(crate) const FITTING: u64 = 160 * MILLION;
pub(crate) const FITTING_PER_SYMBOL: u64 = 160_000;
pub(crate) const FITTING_FOR_ALL_SYMBOLS: u64 = 960 * MILLION;
pub(crate) const FITTING_PER_STATE: u64 = 320_000;
/// Parsing near misses, to report how many are caught.
pub(crate) const NEAR_MISSES: u64 = 150 * MILLION;
