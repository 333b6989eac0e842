//! The *allowances*: how many [steps](super::cost) each attempt may take before it is given up. 300 million steps are
//! about a second.
//!
//! An allowance trades the time lost on an attempt that fails against the answers lost by giving up too soon. The
//! values are round figures, and no measurement of a single one is recorded. They decide what `best` and `compare`
//! return, so judge a change by the tables of `docs/performance.md`. Those that pass through `Budget::allowance` grow
//! with `--effort`.

const MILLION: u64 = 1_000_000;

// Showing and querying a value

/// A quick try at something optional, such as expanding a network when the answer can also be had without, or finding
/// the examples for a summary. It is short enough that the user does not notice a failure.
pub(crate) const GLANCE: u64 = 20 * MILLION;
/// Determinising a pattern or a small automaton as it is read. If that fails, determinising is put off.
pub(crate) const AT_ONCE: u64 = 2 * MILLION;
/// The least for the first turn of a search with antichains, before determinising gets a turn.
pub(crate) const FIRST_TURN: u64 = 40 * MILLION;
/// The first turn of that search for each state and arc of the automata, if that comes to more. With a fixed turn, a
/// search on large automata gives way to a determinisation that can take five times as long.
pub(crate) const FIRST_TURN_PER_ARC: u64 = 1500;
/// While lines are being tested, no new attempt to determinise begins once one of more steps than this has failed.
pub(crate) const WHILE_MATCHING: u64 = 600 * MILLION;
/// Finding a network's strings of one length without expanding it. If that fails, the network is expanded.
pub(crate) const NETWORK_AT_LENGTH: u64 = 300 * MILLION;
/// The plain search for a shortest sentence that an automaton accepts. If that fails, an A* search takes over, which
/// large grammars such as PostgreSQL and CommandTalk need.
pub(crate) const PLAIN_WITNESS: u64 = 40 * MILLION;
/// The coarse proof that an automaton accepts every sentence, which does not tell a nonterminal's callers apart. It is
/// generous because the exact proof that follows does not finish for CommandTalk and 25,000 states.
pub(crate) const COARSE_PROOF: u64 = 3000 * MILLION;
/// Looking for a string that settles an inclusion which cannot be decided in general.
pub(crate) const REFUTATION: u64 = 100 * MILLION;
/// Building the automaton of a grammar without self-embedding, to take the grammar's place in a difference.
pub(crate) const EXACT_OPERAND: u64 = 50 * MILLION;
/// Searching for strings in the difference of a grammar and a language.
pub(crate) const DIFFERENCE: u64 = 600 * MILLION;
/// Searching for the rules that a rejected string breaks.
pub(crate) const BLAME: u64 = 1500 * MILLION;
/// The first, short search for sentences with two parse trees.
pub(crate) const FIRST_AMBIGUITIES: u64 = 200 * MILLION;
/// The longer search for sentences with two parse trees, once every proof of unambiguity has failed.
pub(crate) const ALL_AMBIGUITIES: u64 = 900 * MILLION;
/// Searching length by length for a sentence with two parse trees.
pub(crate) const AMBIGUITY_BY_LENGTH: u64 = 400 * MILLION;
/// Proving a grammar unambiguous by showing that it is LR(1).
pub(crate) const LR_PROOF: u64 = 600 * MILLION;
/// Each stage of proving a grammar unambiguous by the overlap test of Brabrand and others.
pub(crate) const OVERLAPS: u64 = 120 * MILLION;
/// Proving a grammar unambiguous by Schmitz's noncanonical test.
pub(crate) const NONCANONICAL: u64 = 600 * MILLION;
/// Checking whether the repetitions of one alternative can match a sequence in two ways. It is a round figure.
pub(crate) const AMBIGUOUS_LOOP: u64 = 10 * MILLION;
/// The first search for a difference between two grammars: drawing sentences through each rule of one, and parsing them
/// with the other.
pub(crate) const FIRST_DIFFERENCES: u64 = 300 * MILLION;
/// The whole proof that one grammar's language lies within another's.
pub(crate) const INCLUSION_PROOF: u64 = 1000 * MILLION;
/// Each pair of nonterminals in a proof that one grammar's language lies within another's.
pub(crate) const PAIR_PROOF: u64 = 60 * MILLION;
/// Parsing a sample, to count the rules that it uses.
pub(crate) const COVERAGE: u64 = 2000 * MILLION;
/// Turning an automaton over tokens into one over characters, by way of a lexer.
pub(crate) const SOURCE_TEXTS: u64 = 600 * MILLION;
/// Summing the weights of all derivations.
pub(crate) const TOTAL_WEIGHT: u64 = 600 * MILLION;

// Language models

/// Computing the expected counts of an automaton's arcs. If that fails, they are estimated from random sentences.
pub(crate) const EXPECTED_COUNTS: u64 = 600 * MILLION;
/// Counting practically all n-grams of a grammar.
pub(crate) const ALL_NGRAMS: u64 = 50 * MILLION;
/// Each further attempt at counting n-grams, which keeps only those above a higher threshold.
pub(crate) const LIKELY_NGRAMS: u64 = 1200 * MILLION;

// `intersect` and `ge`

/// The least for trying out one group of constraints, when the planner chooses which to apply next. An early choice is
/// cheap to make well, and dear to get wrong.
pub(crate) const LEAST_FOR_GROUP: u64 = 1_500_000;
/// Applying all local constraints in one product, besides what is allowed for their size.
pub(crate) const LOCAL_CONSTRAINTS: u64 = 20 * MILLION;
/// What a product of several constraints may take for each of their states and arcs.
pub(crate) const PER_ARC_OF_CONSTRAINT: u64 = 2000;
/// Under a limit on states: trying the intersection of all constraints, in case it fits.
pub(crate) const ALL_CONSTRAINTS: u64 = 100 * MILLION;
/// Under a limit on states: applying each group of constraints alone, to see what it is worth.
pub(crate) const OFFERS: u64 = 1500 * MILLION;
/// Adding the constraints of the groups that did not fit, one by one. It is a round figure, and not tuned.
pub(crate) const SPLIT_GROUPS: u64 = 600 * MILLION;

// `compare`

/// A grammar with at most this many symbols in its rules is small: the exponential methods have a chance on it.
pub(crate) const SMALL_GRAMMAR: usize = 250;
/// A grammar with more symbols than this in its rules is huge, and is spared the attempts that are least likely to pay.
/// On PostgreSQL and ATIS, `best` for 20 states takes 5 s and catches fewer near misses than `rtn`.
pub(crate) const HUGE_GRAMMAR: usize = 5000;
/// Each way of building one of the usual methods on a small grammar. Also the exact network of a larger grammar without
/// self-embedding.
pub(crate) const METHOD: u64 = 600 * MILLION;
/// Each way of building one of the usual methods on a grammar that is not small.
pub(crate) const USUAL_METHOD: u64 = 120 * MILLION;
/// Building `rtn` with `whole=true`, which is the method that copes with the largest grammars.
pub(crate) const USUAL_WHOLE_RTN: u64 = 500 * MILLION;
/// Building `ge` under a limit on states. Its stages have allowances of their own.
pub(crate) const CAPPED_GE: u64 = 4 * OFFERS;
/// Preparing to count the strings of a network that was not expanded.
pub(crate) const NETWORK_STRINGS: u64 = 40 * MILLION;
/// Running a network that was not expanded on all near misses.
pub(crate) const NETWORK_MISSES: u64 = 60 * MILLION;
/// Building the automaton of the grammar's sentences of one length.
pub(crate) const SENTENCES_AT_LENGTH: u64 = 60 * MILLION;
/// Parsing a thousand strings that were drawn.
pub(crate) const SAMPLE: u64 = 200 * MILLION;
/// Counting an automaton's strings by length, or one intersection that a measurement needs.
pub(crate) const COUNT: u64 = 150 * MILLION;
/// Proving that an automaton holds every sentence.
pub(crate) const PROOF: u64 = 600 * MILLION;
/// Searching for a wrong string among the lengths whose sentences were not counted.
pub(crate) const WRONG_STRING: u64 = 40 * MILLION;
/// Deciding whether the language of one method in the table lies within that of another.
pub(crate) const INCLUSION: u64 = 20 * MILLION;
/// Testing a language on sentences, or on their near misses, for `missed`.
pub(crate) const SEEKING_ERRORS: u64 = 400 * MILLION;
/// Cutting down the errors that `missed` has found, and finding their causes.
pub(crate) const CUTTING_ERRORS: u64 = 1000 * MILLION;

// `best`

/// Parsing the lines of a corpus, to leave out those that are no sentences.
pub(crate) const CORPUS: u64 = 200 * MILLION;
/// Building the exact automaton, in case it fits.
pub(crate) const EXACT: u64 = 400 * MILLION;
/// The least for a family of methods on a small grammar, whose allowance grows with the grammar and the states.
pub(crate) const FAMILY_AT_LEAST: u64 = 30 * MILLION;
/// The most for a family of methods on a small grammar.
pub(crate) const FAMILY_AT_MOST: u64 = 400 * MILLION;
/// A family of methods on a grammar that is not small. It gets little, because `fit` usually wins there.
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

/// Making and proving the pattern of one approximation.
pub(crate) const PATTERN: u64 = 200 * MILLION;
/// Making and proving the pattern of the grammar's own language.
pub(crate) const EXACT_PATTERN: u64 = 3000 * MILLION;
/// Checking a pattern for the ambiguity that makes a backtracking engine slow.
pub(crate) const AMBIGUITY: u64 = 300 * MILLION;
/// Rewriting a pattern so that it is safe for a backtracking engine.
pub(crate) const SAFE_PATTERN: u64 = 1000 * MILLION;

// `fit`

/// Rebuilding the automaton of one nonterminal, with its callees substituted or its recursion turned into loops.
pub(crate) const MACHINE: u64 = 20 * MILLION;
/// All substitutions of nonterminals into their callers together.
pub(crate) const SUBSTITUTION: u64 = 600 * MILLION;

/// Finding a grammar's invariants, and choosing the one that catches most near misses.
pub(crate) const INVARIANTS: u64 = 100 * MILLION;
/// Drawing likely sentences of a grammar.
pub(crate) const LIKELY_SENTENCES: u64 = 100 * MILLION;
/// Finding near misses of the drawn sentences that the reference automaton rejects.
pub(crate) const TRAINING_MISSES: u64 = 300 * MILLION;
/// The fixed part of the allowance for growing or shrinking the automaton. The next three constants add to it.
pub(crate) const FITTING: u64 = 160 * MILLION;
/// What fitting gets for each symbol in the grammar's rules.
pub(crate) const FITTING_PER_SYMBOL: u64 = 160_000;
/// The most that fitting gets for all the grammar's symbols together.
pub(crate) const FITTING_FOR_ALL_SYMBOLS: u64 = 960 * MILLION;
/// What fitting gets for each state that the result may have.
pub(crate) const FITTING_PER_STATE: u64 = 320_000;
/// Parsing near misses, to report how many are caught.
pub(crate) const NEAR_MISSES: u64 = 150 * MILLION;
