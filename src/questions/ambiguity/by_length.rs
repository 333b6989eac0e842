//! All sentences of one length that have two trees.
//!
//! It is a twin of `SentencesByLength`, which counts each string once and so can merge cycles. Here a *bag* has each of
//! its strings once or twice, where twice stands for any more. All bags share one acyclic graph.

use hashbrown::HashMap;

use crate::automaton::{Budget, RowSet, cost, deeper, strong_components};
use crate::error::Result;
use crate::grammar::RuleSampler;
use crate::grammar::{Grammar, Item, Nonterminal, Terminal};
use crate::id::Id;

/// A row of [`ByLength::bags`]: its first terminals in order, each with the bag that follows.
type Bag = u32;

const EMPTY_STRING: Bag = 0;
const EMPTY_STRING_TWICE: Bag = 1;

pub(super) struct ByLength<'a> {
    grammar: &'a Grammar,
    least: Vec<usize>,
    /// From this length on, some nonterminal can derive itself, and nothing is counted.
    pub first_with_cycle: usize,
    bags: RowSet<(Terminal, Bag)>,
    has_repeat: Vec<bool>,
    of_nonterminals: HashMap<(Nonterminal, usize), Option<Bag>>,
    /// By rule, first item and length.
    of_rests: HashMap<(u32, usize, usize), Option<Bag>>,
    sums: HashMap<(Bag, Bag), Bag>,
    rows: HashMap<(Bag, Bag), Bag>,
}

impl<'a> ByLength<'a> {
    pub fn new(grammar: &'a Grammar, sampler: &RuleSampler, budget: &Budget) -> Result<Self> {
        budget.spend(cost::SET_UP * grammar.rules().len())?;
        let mut alone: Vec<Vec<u32>> = vec![Vec::new(); grammar.names().len()];
        for rule in grammar.rules() {
            let least = sampler.base().shortest_length_of(&rule.rhs);
            alone[rule.lhs].extend(
                rule.nonterminals()
                    .filter(|&used| sampler.base().shortest_length(used) == least)
                    .map(|used| used.index() as u32),
            );
        }
        let (component_of, _) = strong_components(alone.len(), |own: u32| alone[own.index()].iter().copied());
        let is_on_cycle =
            |own: &Nonterminal| alone[*own].iter().any(|used| component_of[used.index()] == component_of[*own]);
        let lengths = grammar
            .nonterminals()
            .filter(is_on_cycle)
            .map(|own| sampler.outside(own).saturating_add(sampler.base().shortest_length(own)));
        let mut bags = RowSet::default();
        bags.insert(&[]);
        bags.insert(&[(Terminal::NONE, EMPTY_STRING)]);
        Ok(Self {
            grammar,
            least: grammar.nonterminals().map(|own| sampler.base().shortest_length(own)).collect(),
            first_with_cycle: lengths.min().unwrap_or(usize::MAX),
            bags,
            has_repeat: vec![false, true],
            of_nonterminals: HashMap::new(),
            of_rests: HashMap::new(),
            sums: HashMap::new(),
            rows: HashMap::new(),
        })
    }

    /// For a length below [`Self::first_with_cycle`]. `visit` says whether to go on.
    pub fn each_with_two_trees(
        &mut self,
        length: usize,
        budget: &Budget,
        visit: &mut dyn FnMut(&[Terminal]) -> Result<bool>,
    ) -> Result<()> {
        budget.spend(cost::SET_UP + cost::SET_UP * length)?;
        let whole = self.of_nonterminal(self.grammar.start(), length, budget)?;
        let mut pending: Vec<(Vec<Terminal>, Bag)> = whole.map(|bag| (Vec::new(), bag)).into_iter().collect();
        while let Some((word, bag)) = pending.pop() {
            if bag == EMPTY_STRING_TWICE {
                if !visit(&word)? {
                    break;
                }
                continue;
            }
            for &(terminal, rest) in
                self.bags.rows()[bag].iter().rev().filter(|(_, rest)| self.has_repeat[rest.index()])
            {
                budget.spend(cost::ALLOCATE + word.len())?;
                pending.push(([&word[..], &[terminal]].concat(), rest));
            }
        }
        Ok(())
    }

    fn of_nonterminal(&mut self, lhs: Nonterminal, length: usize, budget: &Budget) -> Result<Option<Bag>> {
        if let Some(&known) = self.of_nonterminals.get(&(lhs, length)) {
            return Ok(known);
        }
        let mut parts = Vec::new();
        for &rule in self.grammar.rule_numbers(lhs) {
            parts.extend(deeper(|| self.of_rest(rule, 0, length, budget))?);
        }
        let all = self.sum_of(&parts, budget)?;
        self.of_nonterminals.insert((lhs, length), all);
        Ok(all)
    }

    fn of_rest(&mut self, rule: u32, from: usize, length: usize, budget: &Budget) -> Result<Option<Bag>> {
        let items = &self.grammar.rules()[rule.index()].rhs[from..];
        budget.spend(cost::LOOKUP + items.len())?;
        let least = |item: &Item| item.nonterminal().map_or(1, |used| self.least[used]);
        let Some((first, rest)) = items.split_first() else { return Ok((length == 0).then_some(EMPTY_STRING)) };
        let least_first = least(first);
        let least_rest = rest.iter().map(least).fold(0, usize::saturating_add);
        if length < least_first.saturating_add(least_rest) {
            return Ok(None);
        }
        if let Some(&known) = self.of_rests.get(&(rule, from, length)) {
            return Ok(known);
        }
        let mut parts = Vec::new();
        let longest = if first.terminal().is_some() { 1 } else { length - least_rest };
        for own_length in if rest.is_empty() { length } else { least_first }..=longest {
            let Some(after) = deeper(|| self.of_rest(rule, from + 1, length - own_length, budget))? else { continue };
            match *first {
                Item::Terminal(terminal) => parts.push(self.intern(&[(terminal, after)], budget)?),
                Item::Nonterminal(used) => {
                    if let Some(own) = self.of_nonterminal(used, own_length, budget)? {
                        parts.push(self.row(own, after, budget)?);
                    }
                }
            }
        }
        let all = self.sum_of(&parts, budget)?;
        self.of_rests.insert((rule, from, length), all);
        Ok(all)
    }

    fn intern(&mut self, arcs: &[(Terminal, Bag)], budget: &Budget) -> Result<Bag> {
        budget.spend(2 * cost::INTERN + cost::SORT * arcs.len())?;
        let (bag, is_new) = self.bags.insert(arcs);
        if is_new {
            self.has_repeat.push(arcs.iter().any(|(_, rest)| self.has_repeat[rest.index()]));
        }
        Ok(bag)
    }

    /// By halves, so that a list of many words does not cost the square of their number.
    fn sum_of(&mut self, bags: &[Bag], budget: &Budget) -> Result<Option<Bag>> {
        if bags.len() <= 1 {
            return Ok(bags.first().copied());
        }
        let (one, other) = bags.split_at(bags.len() / 2);
        let halves = self.sum_of(one, budget)?.zip(self.sum_of(other, budget)?);
        halves.map(|(one, other)| self.sum(one, other, budget)).transpose()
    }

    /// Of two bags of one length.
    fn sum(&mut self, one: Bag, other: Bag, budget: &Budget) -> Result<Bag> {
        let key = (one.min(other), one.max(other));
        if key.1 <= EMPTY_STRING_TWICE {
            return Ok(EMPTY_STRING_TWICE);
        }
        if let Some(&known) = self.sums.get(&key) {
            return Ok(known);
        }
        let mut both = [&self.bags.rows()[one], &self.bags.rows()[other]].concat();
        both.sort_by_key(|&(terminal, _)| terminal);
        let mut arcs = Vec::with_capacity(both.len());
        for alike in both.chunk_by(|a, b| a.0 == b.0) {
            arcs.push(match *alike {
                [(terminal, one), (_, other)] => (terminal, deeper(|| self.sum(one, other, budget))?),
                _ => alike[0],
            });
        }
        let bag = self.intern(&arcs, budget)?;
        self.sums.insert(key, bag);
        Ok(bag)
    }

    /// Each string of `first`, and then each of `second`.
    fn row(&mut self, first: Bag, second: Bag, budget: &Budget) -> Result<Bag> {
        match (first, second) {
            (EMPTY_STRING, other) | (other, EMPTY_STRING) => return Ok(other),
            (EMPTY_STRING_TWICE, _) => return self.sum(second, second, budget),
            _ => {}
        }
        if let Some(&known) = self.rows.get(&(first, second)) {
            return Ok(known);
        }
        let mut arcs = self.bags.rows()[first].to_vec();
        for (_, rest) in &mut arcs {
            *rest = deeper(|| self.row(*rest, second, budget))?;
        }
        let bag = self.intern(&arcs, budget)?;
        self.rows.insert((first, second), bag);
        Ok(bag)
    }
}
