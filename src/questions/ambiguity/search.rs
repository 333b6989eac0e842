//! The search for sentences with two parse trees.
//!
//! Short phrases are drawn through each rule and parsed, and each place where two trees part is recorded. For each kind
//! of ambiguity the shortest example is kept, and is then shrunk. A second search goes through all sentences length by
//! length, which shows that no shorter witness exists.
//!
//! An ambiguity is *settled* if Yacc's precedences, or the order of an ANTLR rule's operators, choose between its
//! trees. Otherwise it is *open*. `ambiguity/mod.rs` defines the other words. The search works on the *lowered*
//! grammar: the plain rules that `questions/lowered` makes of the author's alternatives.

use hashbrown::HashSet;
use indexmap::IndexMap;

use super::bison::Table;
use super::by_length::ByLength;
use super::{Ambiguity, TwoTrees, operators, trees};
use crate::automaton::{Budget, KeySet, cost};
use crate::error::Result;
use crate::grammar::RuleSampler;
use crate::grammar::{Grammar, Nonterminal, Operators, Phrases, Role, RuleTree, Terminal};
use crate::id::Id;
use crate::questions::lowered::LoweredGrammar;

// All these constants are round figures, and not tuned. Larger values find more ambiguities or shorter examples, and
// take longer.

/// The most random steps of derivation in a phrase. Successive phrases take these values in turn, whatever their rule.
/// So if the number of rules is a multiple of the number of values, each rule gets the same value in every round after
/// the first.
const STEPS: [usize; 5] = [2, 4, 8, 5, 16];
/// The most ways of deriving one phrase that are compared with each other. The work grows with its square.
const MOST_WAYS: usize = 6;
/// Drawing ends after this many rounds through all rules without a new kind of ambiguity.
const QUIET_ROUNDS: usize = 5;
/// Drawing also goes on for at least this many phrases without a new kind, since a small grammar has short rounds.
const QUIET_PHRASES: usize = 2000;
/// A patient search goes on this many times as long, for as long as it has no open ambiguity.
const PATIENCE: usize = 100;
/// Once the search by length has a witness, it stops after this many ambiguous sentences of that length.
const SHORTEST_SENTENCES: usize = 30;
/// Only the examples of the first kinds of ambiguity, up to this number, are shrunk. Those of later kinds stay as they
/// were found.
const MOST_SHRUNK: usize = 100;

/// What identifies an ambiguity. One example is kept of each kind.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Kind {
    /// The alternatives at which the trees part. They are equal if one alternative divides the phrase in two ways.
    alternatives: [usize; 2],
    /// Whether precedence chooses between the two trees. If it does not, the ambiguity is open.
    is_settled: bool,
}

/// An example of an ambiguity: two trees of one phrase, whose root is a nonterminal that the author has named.
struct Parting {
    kind: Kind,
    trees: [RuleTree; 2],
    /// The length of the sentence that the phrase gives in its shortest context.
    length: usize,
}

/// The state of the search. It survives an attempt that is given up, so a later one goes on from there.
pub(super) struct Search<'a> {
    lowered: &'a LoweredGrammar,
    /// What Bison's parser can do, if the grammar has precedences.
    table: Option<&'a Table<'a>>,
    /// The grammar as it was given, which `finish` asks whether each witness is a sentence.
    original: &'a Grammar,
    sampler: RuleSampler<'a>,
    /// The tables of the search by length, once that has begun.
    by_length: Option<ByLength<'a>>,
    /// The shortest example so far of each kind.
    best: IndexMap<Kind, Parting>,
    /// The phrases that have been parsed, each with its nonterminal.
    seen: HashSet<(Nonterminal, Vec<Terminal>)>,
    /// The number of phrases that have been drawn.
    drawn: usize,
    /// The number of phrases that have been drawn since `look_at` last found a new kind. A kind that first turns up
    /// within `shrink` does not reset the count.
    quiet: usize,
    /// Whether drawing goes on for longer; see [`PATIENCE`].
    is_patient: bool,
    /// The next length for the search by length, which has found no open ambiguity in any shorter sentence.
    clear_below: usize,
    /// The least length of a sentence that may have two trees which the table allows, though none were found. Only one
    /// tree is tried for each way to derive a phrase, and the table may forbid just that one.
    first_doubtful_length: usize,
}

impl<'a> Search<'a> {
    pub fn new(lowered: &'a LoweredGrammar, table: Option<&'a Table<'a>>, original: &'a Grammar) -> Self {
        Self {
            lowered,
            table,
            first_doubtful_length: usize::MAX,
            original,
            sampler: RuleSampler::new(&lowered.grammar),
            by_length: None,
            best: IndexMap::new(),
            seen: HashSet::new(),
            drawn: 0,
            quiet: 0,
            is_patient: false,
            clear_below: 0,
        }
    }

    /// The length of the shortest sentence with an open ambiguity that has been found.
    fn shortest_open(&self) -> Option<usize> {
        self.best.values().filter(|parting| !parting.kind.is_settled).map(|parting| parting.length).min()
    }

    pub fn has_open(&self) -> bool {
        self.best.keys().any(|kind| !kind.is_settled)
    }

    pub fn be_patient(&mut self) {
        self.is_patient = true;
    }

    /// Draws and parses phrases until no new kind of ambiguity has turned up for a while. The first round has the
    /// shortest phrase of each rule. A later call goes on where the last was stopped.
    pub fn draw(&mut self, budget: &Budget) -> Result<()> {
        let rules = self.lowered.grammar.rules().len();
        let enough = (QUIET_PHRASES.max(QUIET_ROUNDS * rules) as f64 * budget.limits().effort) as usize;
        while rules > 0
            && (self.quiet < enough || self.is_patient && self.quiet / PATIENCE < enough && !self.has_open())
        {
            // The allowance may end within the first round of a large grammar. Taking the rules with a stride spreads
            // the work over the whole file even then.
            let round = self.drawn / rules;
            let rule = (self.drawn % rules) * stride(rules) % rules;
            let steps = if round == 0 { 0 } else { STEPS[self.drawn % STEPS.len()] };
            self.drawn += 1;
            self.quiet += 1;
            if let Some((top, word)) = self.sampler.through(rule, steps, budget)? {
                self.look_at(top, &word, budget)?;
            }
        }
        Ok(())
    }

    /// Searches all sentences length by length, up to the length of the shortest witness. A later call goes on with the
    /// length at which the last was stopped.
    pub fn by_length(&mut self, budget: &Budget) -> Result<()> {
        // Alternatives with an inner `EOF` were left out, so finding nothing at some length would prove nothing.
        if self.lowered.has_inner_ends {
            return Ok(());
        }

        // The counter is taken out so that `self` can be borrowed, and is put back even if the allowance runs out.
        let mut counter =
            self.by_length.take().map_or_else(|| ByLength::new(&self.lowered.grammar, &self.sampler, budget), Ok)?;
        let result = self.count_lengths(&mut counter, budget);
        self.by_length = Some(counter);
        result
    }

    /// Raises `clear_below`, and parses the sentences that `counter` finds to have two trees. They must be parsed,
    /// since the counter does not know where the trees part, nor whether that is settled.
    fn count_lengths(&mut self, counter: &mut ByLength, budget: &Budget) -> Result<()> {
        let start = self.lowered.grammar.start();

        // `first_with_cycle` is the length of the shortest sentence that uses a cycle such as `A -> B`, `B -> A`. Such
        // a sentence has infinitely many trees, which the counter cannot count, so the search stops before that length.
        while self.clear_below < self.shortest_open().unwrap_or(usize::MAX).min(counter.first_with_cycle) {
            let length = self.clear_below;
            let mut looked_at = 0;
            counter.each_with_two_trees(length, budget, &mut |word| {
                self.look_at(start, word, budget)?;

                // Parsing tries only some of the sentence's trees against the table. If the table leaves the parser a
                // choice here, this length cannot be called free of open ambiguities.
                if let Some(table) = self.table.filter(|_| length < self.first_doubtful_length)
                    && table.has_choice_on(word, budget)?
                {
                    self.first_doubtful_length = length;
                }
                looked_at += 1;
                Ok(looked_at < SHORTEST_SENTENCES || self.shortest_open() != Some(length))
            })?;
            if self.shortest_open() != Some(length) {
                self.clear_below += 1;
            }
        }
        Ok(())
    }

    /// Parses `word` as a phrase of `top`, and keeps each of its ambiguities that is of a new kind or shorter than the
    /// known example.
    pub fn look_at(&mut self, top: Nonterminal, word: &[Terminal], budget: &Budget) -> Result<()> {
        budget.spend(cost::INTERN + word.len())?;

        // The proof in `overlap` suggests phrases too. It works on a rewritten grammar, in which `top` may be a
        // nonterminal that this grammar lacks, or whose number means another one here. Only a number out of range must
        // be refused: the terminals are the same, and the phrase is parsed with this grammar, so a wrong `top` can only
        // waste a parse.
        if top.index() >= self.lowered.grammar.names().len() || self.seen.contains(&(top, word.to_vec())) {
            return Ok(());
        }
        for parting in self.partings(top, word, budget)? {
            let kind = parting.kind;
            if !self.best.contains_key(&kind) {
                self.quiet = 0;
            }
            if self.keep(parting) && self.best.get_index_of(&kind).is_some_and(|number| number < MOST_SHRUNK) {
                self.shrink(kind, budget)?;
            }
        }

        // This comes last, so that a phrase whose parsing was given up is tried again.
        self.seen.insert((top, word.to_vec()));
        Ok(())
    }

    /// Stores `parting` if it is the first or the shortest of its kind, and returns whether it was.
    fn keep(&mut self, parting: Parting) -> bool {
        let is_better = self.best.get(&parting.kind).is_none_or(|known| parting.length < known.length);
        if is_better {
            self.best.insert(parting.kind, parting);
        }
        is_better
    }

    /// Shortens the example of `kind` greedily. It tries the phrases that simplifying one subtree gives, and starts
    /// again from the first one that still has this kind of ambiguity and is shorter.
    fn shrink(&mut self, kind: Kind, budget: &Budget) -> Result<()> {
        'again: loop {
            let top = self.lowered.grammar.rules()[self.best[&kind].trees[0].rule].lhs;
            for word in self.sampler.shorter(&self.best[&kind].trees, budget)? {
                let mut is_shorter = false;
                for parting in self.partings(top, &word, budget)? {
                    // Examples of other kinds that turn up on the way are kept too, but are not shrunk. Their kind is
                    // shrunk only if `look_at` later finds a still shorter example of it.
                    let is_same_kind = parting.kind == kind;
                    let was_kept = self.keep(parting);
                    is_shorter |= is_same_kind && was_kept;
                }
                if is_shorter {
                    continue 'again;
                }
            }
            return Ok(());
        }
    }

    /// Parses `word` as a phrase of `top`, and gives the places where two of its trees part. It skips those that cannot
    /// improve on the known examples.
    fn partings(&self, top: Nonterminal, word: &[Terminal], budget: &Budget) -> Result<Vec<Parting>> {
        let lowered = self.lowered;
        let mut partings = Vec::new();
        let Some((phrases, whole)) = Phrases::of(&lowered.grammar, top, word, budget)? else { return Ok(partings) };
        let may_settle = !matches!(lowered.written.operators, Operators::Nothing);

        // This is a breadth-first walk over the phrases that occur in some tree of the whole. Any two ways of deriving
        // one of them are a place where trees part.
        let mut reached = KeySet::from_iter([whole]);
        let mut done = 0;
        while let Some(&phrase) = reached.get_index(done) {
            done += 1;
            let ways = phrases.ways(phrase, budget)?;
            reached.extend(ways.iter().flat_map(|way| way.parts.iter().copied()));
            let length = self.sampler.outside(phrase.lhs).saturating_add(phrase.end - phrase.begin);
            for (position, second) in ways.iter().enumerate().take(MOST_WAYS) {
                for first in &ways[..position] {
                    // A fixed order makes the same two alternatives always give the same kind.
                    let [first, second] = if first.rule <= second.rule { [first, second] } else { [second, first] };
                    let alternatives = [first, second].map(|way| lowered.alternatives[way.rule]);

                    // Whether a pair is settled shows only in its trees, which are costly to build. They are not needed
                    // if neither outcome could improve on a known example.
                    let is_known = |is_settled| {
                        self.best.get(&Kind { alternatives, is_settled }).is_some_and(|known| known.length <= length)
                    };
                    if is_known(false) && (is_known(true) || !may_settle) {
                        continue;
                    }
                    let trees = [
                        self.named(phrases.tree(first, budget)?, budget)?,
                        self.named(phrases.tree(second, budget)?, budget)?,
                    ];

                    // Bison's table has the last word, since a precedence can rule out a tree far from where it
                    // applies. If the table forbids a tree for such a distant reason, the pair is not reported at all.
                    let is_settled = match self.table {
                        None => operators::is_settled(&trees, lowered),
                        Some(table) if self.allows_both(table, &trees, budget)? => false,
                        Some(_) if operators::is_settled(&trees, lowered) => true,
                        Some(_) => continue,
                    };

                    // `%dprec` chooses between finished trees, so it does not show in the table.
                    let is_settled = is_settled || lowered.written.operators.prefers_one_of(alternatives);
                    partings.push(Parting { kind: Kind { alternatives, is_settled }, trees, length });
                }
            }
        }
        Ok(partings)
    }

    /// Whether the table allows both trees, each within the shortest context that makes it a sentence.
    fn allows_both(&self, table: &Table, trees: &[RuleTree; 2], budget: &Budget) -> Result<bool> {
        for tree in trees {
            let mut whole = tree.clone();
            while let Some(parent) = self.sampler.parent(&whole, budget)? {
                whole = parent;
            }
            if !table.allows(&whole) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Puts `tree` into its shortest context, as far up as the first nonterminal that the author has named. A group or
    /// a rest has no name to show as the root.
    fn named(&self, mut tree: RuleTree, budget: &Budget) -> Result<RuleTree> {
        while self.lowered.role(self.lowered.grammar.rules()[tree.rule].lhs) != Some(Role::Named) {
            let Some(parent) = self.sampler.parent(&tree, budget)? else { break };
            tree = parent;
        }
        Ok(tree)
    }

    /// Ends the search, and gives its examples as whole sentences, the shortest first. Each is checked once more.
    pub fn finish(mut self, budget: &Budget) -> Result<Ambiguity> {
        let mut clear_below = self.clear_below.min(self.first_doubtful_length);

        // The search has counted octets, but the answer counts characters, each of which can take up to four.
        if self.lowered.written.valid_octets.is_some() {
            clear_below = clear_below.div_ceil(char::MAX.len_utf8());
        }
        let mut found = Ambiguity { clear_below, tried: self.seen.len(), ..Ambiguity::default() };
        self.best.sort_by_cached_key(|kind, parting| (parting.length, kind.alternatives));
        for Parting { kind, trees, .. } in self.best.values() {
            let grammar = &self.lowered.grammar;
            let phrase = trees[0].terminals(grammar);
            let sentence =
                self.lowered.word(&self.sampler.sentence(grammar.rules()[trees[0].rule].lhs, &phrase, budget)?);

            // This guards against faults in the search and in lowering. The two trees must differ and have the same
            // phrase, and the original grammar must have the sentence. The original is asked only for membership, so
            // that the sentence has two trees there too still rests on lowering being right.
            if trees[0] == trees[1]
                || trees[1].terminals(grammar) != phrase
                || !self.original.contains(&sentence, budget)?
            {
                debug_assert!(false, "`{sentence}` is no witness");
                continue;
            }
            let alternatives: KeySet<usize> = kind.alternatives.into_iter().collect();
            let rules = alternatives.into_iter().map(|alternative| self.lowered.written.rule(alternative)).collect();
            let list = if kind.is_settled { &mut found.settled } else { &mut found.open };
            let [first, second] = trees;
            list.push(TwoTrees {
                sentence,
                trees: [trees::in_full(first, self.lowered), trees::in_full(second, self.lowered)],
                outlines: [trees::outline(first, second, self.lowered), trees::outline(second, first, self.lowered)],
                rules,
            });
        }
        Ok(found)
    }
}

/// A step whose multiples modulo `count` pass every number below `count`. Any prime that does not divide `count` will
/// do, and a large one scatters the numbers.
fn stride(count: usize) -> usize {
    [7919, 7927].into_iter().find(|&prime| !count.is_multiple_of(prime)).unwrap_or(1)
}
