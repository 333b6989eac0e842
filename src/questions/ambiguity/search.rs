//! Looking for witnesses: short phrases are drawn through each rule and parsed, and each place where two trees part is kept.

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

/// The most steps of the phrases in each round.
const STEPS: [usize; 5] = [2, 4, 8, 5, 16];
/// Of the ways to derive one phrase, so many are compared.
const MOST_WAYS: usize = 6;
/// A draw ends after so many rounds and phrases without news. A patient one takes so many times more, until it has a witness.
const QUIET_ROUNDS: usize = 5;
const QUIET_PHRASES: usize = 2000;
const PATIENCE: usize = 100;
/// Of the ambiguous sentences of the least length, so many are looked at.
const SHORTEST_SENTENCES: usize = 30;
/// Beyond so many, an ambiguity is not made shorter.
const MOST_SHRUNK: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Kind {
    alternatives: [usize; 2],
    is_settled: bool,
}

/// Two trees of a nonterminal that has a name.
struct Parting {
    kind: Kind,
    trees: [RuleTree; 2],
    /// That of the sentence that they give in their shortest context.
    length: usize,
}

pub(super) struct Search<'a> {
    lowered: &'a LoweredGrammar,
    /// What Bison's parser can do, if the grammar has precedences.
    table: Option<&'a Table<'a>>,
    original: &'a Grammar,
    sampler: RuleSampler<'a>,
    by_length: Option<ByLength<'a>>,
    best: IndexMap<Kind, Parting>,
    seen: HashSet<(Nonterminal, Vec<Terminal>)>,
    /// How many phrases have been drawn, and how many since the last new kind.
    drawn: usize,
    quiet: usize,
    is_patient: bool,
    /// The next length for the search by length.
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

    fn shortest_open(&self) -> Option<usize> {
        self.best.values().filter(|own| !own.kind.is_settled).map(|own| own.length).min()
    }

    pub fn has_open(&self) -> bool {
        self.best.keys().any(|kind| !kind.is_settled)
    }

    pub fn be_patient(&mut self) {
        self.is_patient = true;
    }

    /// Goes on where it was stopped. The first round has the shortest phrase of each rule.
    pub fn draw(&mut self, budget: &Budget) -> Result<()> {
        let rules = self.lowered.grammar.rules().len();
        let enough = (QUIET_PHRASES.max(QUIET_ROUNDS * rules) as f64 * budget.limits().effort) as usize;
        while rules > 0
            && (self.quiet < enough || self.is_patient && self.quiet / PATIENCE < enough && !self.has_open())
        {
            // A large grammar may not get through a round, so its rules are not taken in order.
            let round = self.drawn / rules;
            let rule = (self.drawn % rules) * stride(rules) % rules;
            let steps = if round == 0 { 0 } else { STEPS[self.drawn % STEPS.len()] };
            (self.drawn, self.quiet) = (self.drawn + 1, self.quiet + 1);
            if let Some((top, word)) = self.sampler.through(rule, steps, budget)? {
                self.look_at(top, &word, budget)?;
            }
        }
        Ok(())
    }

    /// Goes on with the next length, up to that of the shortest witness.
    pub fn by_length(&mut self, budget: &Budget) -> Result<()> {
        // Only then are its sentences all the grammar's.
        if self.lowered.has_inner_ends {
            return Ok(());
        }
        let mut counter =
            self.by_length.take().map_or_else(|| ByLength::new(&self.lowered.grammar, &self.sampler, budget), Ok)?;
        let result = self.count_lengths(&mut counter, budget);
        self.by_length = Some(counter);
        result
    }

    fn count_lengths(&mut self, counter: &mut ByLength, budget: &Budget) -> Result<()> {
        let start = self.lowered.grammar.start();
        while self.clear_below < self.shortest_open().unwrap_or(usize::MAX).min(counter.first_with_cycle) {
            let length = self.clear_below;
            let mut looked_at = 0;
            counter.each_with_two_trees(length, budget, &mut |word| {
                self.look_at(start, word, budget)?;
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

    /// Keeps what is new or shorter among the ambiguities of a phrase.
    pub fn look_at(&mut self, top: Nonterminal, word: &[Terminal], budget: &Budget) -> Result<()> {
        budget.spend(cost::INTERN + word.len())?;
        // A proof may have suspects for nonterminals of its own.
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
        self.seen.insert((top, word.to_vec()));
        Ok(())
    }

    fn keep(&mut self, parting: Parting) -> bool {
        let is_better = self.best.get(&parting.kind).is_none_or(|known| parting.length < known.length);
        if is_better {
            self.best.insert(parting.kind, parting);
        }
        is_better
    }

    fn shrink(&mut self, kind: Kind, budget: &Budget) -> Result<()> {
        'again: loop {
            let top = self.lowered.grammar.rules()[self.best[&kind].trees[0].rule].lhs;
            for word in self.sampler.shorter(&self.best[&kind].trees, budget)? {
                let mut is_shorter = false;
                for parting in self.partings(top, &word, budget)? {
                    is_shorter |= (parting.kind == kind) & self.keep(parting);
                }
                if is_shorter {
                    continue 'again;
                }
            }
            return Ok(());
        }
    }

    /// Those that could be news.
    fn partings(&self, top: Nonterminal, word: &[Terminal], budget: &Budget) -> Result<Vec<Parting>> {
        let lowered = self.lowered;
        let mut partings = Vec::new();
        let Some((phrases, whole)) = Phrases::of(&lowered.grammar, top, word, budget)? else { return Ok(partings) };
        let may_settle = !matches!(lowered.written.operators, Operators::Nothing);
        let mut reached = KeySet::from_iter([whole]);
        let mut done = 0;
        while let Some(&phrase) = reached.get_index(done) {
            done += 1;
            let ways = phrases.ways(phrase, budget)?;
            reached.extend(ways.iter().flat_map(|way| way.parts.iter().copied()));
            let length = self.sampler.outside(phrase.lhs).saturating_add(phrase.end - phrase.begin);
            for (position, second) in ways.iter().enumerate().take(MOST_WAYS) {
                for first in &ways[..position] {
                    let [first, second] = if first.rule <= second.rule { [first, second] } else { [second, first] };
                    let alternatives = [first, second].map(|way| lowered.alternatives[way.rule]);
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
                    // Bison's table has the last word, since a precedence can rule out a tree far from where it applies.
                    let is_settled = match self.table {
                        None => operators::is_settled(&trees, lowered),
                        Some(table) if self.allows_both(table, &trees, budget)? => false,
                        Some(_) if operators::is_settled(&trees, lowered) => true,
                        Some(_) => continue,
                    };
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

    /// Within its shortest context, as far up as the first nonterminal that the author has named.
    fn named(&self, mut tree: RuleTree, budget: &Budget) -> Result<RuleTree> {
        while self.lowered.role(self.lowered.grammar.rules()[tree.rule].lhs) != Some(Role::Named) {
            let Some(parent) = self.sampler.parent(&tree, budget)? else { break };
            tree = parent;
        }
        Ok(tree)
    }

    pub fn finish(mut self, budget: &Budget) -> Result<Ambiguity> {
        let mut clear_below = self.clear_below.min(self.first_doubtful_length);
        // The search has counted octets, and a character may have as many as this.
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
            // The check uses neither the parser nor the form of the grammar that found it.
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

/// A step that passes every number below `count` before it comes back.
fn stride(count: usize) -> usize {
    [7919, 7927].into_iter().find(|&prime| !count.is_multiple_of(prime)).unwrap_or(1)
}
