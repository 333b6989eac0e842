//! Looking for witnesses: short phrases are drawn through each rule and parsed, and each place where two trees part is kept.

use hashbrown::HashSet;
use indexmap::IndexMap;

use super::by_length::ByLength;
use super::{Ambiguity, TwoTrees, operators};
use crate::authored::{Authored, Drawer};
use crate::automaton::{Budget, KeySet, cost, deeper};
use crate::error::Result;
use crate::grammar::{Grammar, Item, Nonterminal, Operators, Phrase, Phrases, Piece, Role, RuleTree, Terminal, Tree};
use crate::id::Id;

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
    authored: &'a Authored,
    original: &'a Grammar,
    drawer: Drawer<'a>,
    by_length: Option<ByLength<'a>>,
    best: IndexMap<Kind, Parting>,
    seen: HashSet<(Nonterminal, Vec<Terminal>)>,
    /// How many phrases have been drawn, and how many since the last new kind.
    drawn: usize,
    quiet: usize,
    is_patient: bool,
    clear_below: usize,
}

impl<'a> Search<'a> {
    pub fn new(authored: &'a Authored, original: &'a Grammar) -> Self {
        Self {
            authored,
            original,
            drawer: Drawer::new(&authored.grammar),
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
        let rules = self.authored.grammar.rules().len();
        let enough = (QUIET_PHRASES.max(QUIET_ROUNDS * rules) as f64 * budget.limits().effort) as usize;
        while rules > 0
            && (self.quiet < enough || self.is_patient && self.quiet / PATIENCE < enough && !self.has_open())
        {
            // A large grammar may not get through a round, so its rules are not taken in order.
            let round = self.drawn / rules;
            let rule = (self.drawn % rules) * stride(rules) % rules;
            let steps = if round == 0 { 0 } else { STEPS[self.drawn % STEPS.len()] };
            (self.drawn, self.quiet) = (self.drawn + 1, self.quiet + 1);
            if let Some((top, word)) = self.drawer.through(rule, steps, budget)? {
                self.look_at(top, &word, budget)?;
            }
        }
        Ok(())
    }

    /// Goes on with the next length, up to that of the shortest witness.
    pub fn by_length(&mut self, budget: &Budget) -> Result<()> {
        // Only then are its sentences all the grammar's.
        if !self.authored.is_exact {
            return Ok(());
        }
        let mut counter =
            self.by_length.take().map_or_else(|| ByLength::new(&self.authored.grammar, &self.drawer, budget), Ok)?;
        let result = self.count_lengths(&mut counter, budget);
        self.by_length = Some(counter);
        result
    }

    fn count_lengths(&mut self, counter: &mut ByLength, budget: &Budget) -> Result<()> {
        let start = self.authored.grammar.start();
        while self.clear_below < self.shortest_open().unwrap_or(usize::MAX).min(counter.first_with_cycle) {
            let length = self.clear_below;
            let mut looked_at = 0;
            counter.each_with_two_trees(length, budget, &mut |word| {
                self.look_at(start, word, budget)?;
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
        if top.index() >= self.authored.grammar.names().len() || self.seen.contains(&(top, word.to_vec())) {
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
            let top = self.authored.grammar.rules()[self.best[&kind].trees[0].rule].lhs;
            for word in self.drawer.shorter(&self.best[&kind].trees, budget)? {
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
        let authored = self.authored;
        let mut partings = Vec::new();
        let Some((phrases, whole)) = Phrases::of(&authored.grammar, top, word, budget)? else { return Ok(partings) };
        let may_settle = !matches!(authored.written.operators, Operators::Nothing);
        let mut reached = KeySet::from_iter([whole]);
        let mut done = 0;
        while let Some(&phrase) = reached.get_index(done) {
            done += 1;
            let ways = phrases.ways(phrase, budget)?;
            reached.extend(ways.iter().flat_map(|way| way.parts.iter().copied()));
            let length = self.drawer.outside(phrase.lhs).saturating_add(phrase.end - phrase.begin);
            for (position, second) in ways.iter().enumerate().take(MOST_WAYS) {
                for first in &ways[..position] {
                    let [first, second] = if first.rule <= second.rule { [first, second] } else { [second, first] };
                    let alternatives = [first, second].map(|way| authored.alternatives[way.rule]);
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
                    let is_settled = operators::is_settled(&trees, authored);
                    partings.push(Parting { kind: Kind { alternatives, is_settled }, trees, length });
                }
            }
        }
        Ok(partings)
    }

    /// Within its shortest context, as far up as the first nonterminal that the author has named.
    fn named(&self, mut tree: RuleTree, budget: &Budget) -> Result<RuleTree> {
        while self.authored.role(self.authored.grammar.rules()[tree.rule].lhs) != Some(Role::Named) {
            let Some(parent) = self.drawer.parent(&tree, budget)? else { break };
            tree = parent;
        }
        Ok(tree)
    }

    pub fn finish(mut self, budget: &Budget) -> Result<Ambiguity> {
        let clear_below = self.clear_below;
        let tried = self.seen.len();
        let mut found =
            Ambiguity { open: Vec::new(), settled: Vec::new(), proof: None, doubts: Vec::new(), clear_below, tried };
        self.best.sort_by_cached_key(|kind, parting| (parting.length, kind.alternatives));
        for Parting { kind, trees, .. } in self.best.values() {
            let grammar = &self.authored.grammar;
            let phrase = trees[0].terminals(grammar);
            let sentence =
                self.authored.word(&self.drawer.sentence(grammar.rules()[trees[0].rule].lhs, &phrase, budget)?);
            // The check uses neither the parser nor the form of the grammar that found it.
            if trees[0] == trees[1]
                || trees[1].terminals(grammar) != phrase
                || !self.original.contains(&sentence, budget)?
            {
                debug_assert!(false, "`{sentence}` is no witness");
                continue;
            }
            let alternatives: KeySet<usize> = kind.alternatives.into_iter().collect();
            let rules = alternatives.into_iter().map(|alternative| self.authored.written.rule(alternative)).collect();
            let list = if kind.is_settled { &mut found.settled } else { &mut found.open };
            list.push(TwoTrees { sentence, trees: self.cut_down(trees), rules });
        }
        Ok(found)
    }

    fn cut_down(&self, trees: &[RuleTree; 2]) -> [Tree; 2] {
        [0, 1].map(|own| {
            let mut of_other = Vec::new();
            trees[1 - own]
                .walk(&self.authored.grammar, &mut Vec::new(), &mut |tree, phrase| of_other.push((tree, phrase)));
            let mut pieces = Vec::new();
            self.add_pieces(&trees[own], &of_other, &mut 0, &mut pieces);
            Tree(pieces)
        })
    }

    /// `read` counts the symbols so far.
    fn add_pieces(&self, tree: &RuleTree, of_other: &[(&RuleTree, Phrase)], read: &mut usize, pieces: &mut Vec<Piece>) {
        let grammar = &self.authored.grammar;
        let rule = &grammar.rules()[tree.rule];
        let mut children = tree.children.iter();
        let is_named = self.authored.role(rule.lhs) == Some(Role::Named);
        let is_shared = is_named && of_other.iter().any(|&(other, phrase)| phrase.begin == *read && other == tree);
        if is_named {
            pieces.push(Piece::Open(grammar.name(rule.lhs).clone()));
        }
        let items = if is_shared {
            tree.terminals(grammar).into_iter().map(Item::Terminal).collect()
        } else {
            rule.rhs.clone()
        };
        for item in items {
            if let Item::Terminal(terminal) = item {
                pieces.push(Piece::Leaf(grammar.terminals()[terminal].clone()));
                *read += 1;
            } else if let Some(child) = children.next() {
                deeper(|| self.add_pieces(child, of_other, read, pieces));
            }
        }
        if is_named {
            pieces.push(Piece::Close);
        }
    }
}

/// A step that passes every number below `count` before it comes back.
fn stride(count: usize) -> usize {
    [7919, 7927].into_iter().find(|&prime| !count.is_multiple_of(prime)).unwrap_or(1)
}
