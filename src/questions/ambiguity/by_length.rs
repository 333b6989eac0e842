//! Finds all sentences of one length that have two or more parse trees.
//!
//! A *bag* is a multiset of strings of one length, in which a string counts once or twice, and twice stands for any
//! greater number. The bag of a nonterminal has each phrase as often as that has trees. All bags are nodes of one
//! acyclic graph, in which equal bags are the same node.
//!
//! This is a twin of `SentencesByLength`. That counts each string once, and so can merge cycles of derivations, which
//! would give infinitely many trees here.

use hashbrown::HashMap;

use crate::automaton::{Budget, RowSet, cost, deeper, strong_components};
use crate::error::Result;
use crate::grammar::RuleSampler;
use crate::grammar::{Grammar, Item, Nonterminal, Terminal};
use crate::id::Id;

/// A non-empty bag, as its number in [`ByLength::bags`].
type Bag = u32;

/// The bag that has the empty string once.
const EMPTY_STRING: Bag = 0;
/// The bag that has the empty string twice. A string counts twice if its path through the graph ends here.
const EMPTY_STRING_TWICE: Bag = 1;

/// The bags of a grammar, which are computed on demand and remembered.
pub(super) struct ByLength<'a> {
    grammar: &'a Grammar,
    /// The length of each nonterminal's shortest phrase.
    least: Vec<usize>,
    /// The length of the shortest sentence that uses a nonterminal which can derive just itself, or `usize::MAX`. Such
    /// a sentence has infinitely many trees, so only shorter lengths can be counted.
    pub first_with_cycle: usize,
    /// The arcs of each bag: its first terminals in order, each with the bag of what follows it.
    bags: RowSet<(Terminal, Bag)>,
    /// Whether each bag has some string twice.
    has_repeat: Vec<bool>,
    /// The bag of each nonterminal and length, or `None` if there is no such phrase.
    of_nonterminals: HashMap<(Nonterminal, usize), Option<Bag>>,
    /// The bag of each suffix of a right-hand side, by the rule, the position of the suffix and the length.
    of_rests: HashMap<(u32, usize, usize), Option<Bag>>,
    /// The known results of `sum`.
    sums: HashMap<(Bag, Bag), Bag>,
    /// The known results of `concatenate`.
    concatenations: HashMap<(Bag, Bag), Bag>,
}

impl<'a> ByLength<'a> {
    pub fn new(grammar: &'a Grammar, sampler: &RuleSampler, budget: &Budget) -> Result<Self> {
        budget.spend(cost::SET_UP * grammar.rules().len())?;

        // A rule lets its left-hand side derive one nonterminal alone if all its other items are nullable. A cycle of
        // such steps is found by the strongly connected components.
        let mut derived_alone: Vec<Vec<u32>> = vec![Vec::new(); grammar.names().len()];
        for rule in grammar.rules() {
            let least = sampler.base().shortest_length_of(&rule.rhs);
            derived_alone[rule.lhs].extend(
                rule.nonterminals()
                    .filter(|&used| sampler.base().shortest_length(used) == least)
                    .map(|used| used.index() as u32),
            );
        }
        let (component_of, _) =
            strong_components(derived_alone.len(), |lhs: u32| derived_alone[lhs.index()].iter().copied());
        let is_on_cycle =
            |lhs: &Nonterminal| derived_alone[*lhs].iter().any(|used| component_of[used.index()] == component_of[*lhs]);
        let lengths = grammar
            .nonterminals()
            .filter(is_on_cycle)
            .map(|lhs| sampler.outside(lhs).saturating_add(sampler.base().shortest_length(lhs)));

        // These are `EMPTY_STRING` and `EMPTY_STRING_TWICE`. The arc of the second serves only to keep it apart from
        // the first, and is never followed.
        let mut bags = RowSet::default();
        bags.insert(&[]);
        bags.insert(&[(Terminal::NONE, EMPTY_STRING)]);
        Ok(Self {
            grammar,
            least: grammar.nonterminals().map(|lhs| sampler.base().shortest_length(lhs)).collect(),
            first_with_cycle: lengths.min().unwrap_or(usize::MAX),
            bags,
            has_repeat: vec![false, true],
            of_nonterminals: HashMap::new(),
            of_rests: HashMap::new(),
            sums: HashMap::new(),
            concatenations: HashMap::new(),
        })
    }

    /// Calls `visit` with each sentence of `length` that has two trees, until it returns `false`. The length must be
    /// below [`Self::first_with_cycle`].
    pub fn each_with_two_trees(
        &mut self,
        length: usize,
        budget: &Budget,
        visit: &mut dyn FnMut(&[Terminal]) -> Result<bool>,
    ) -> Result<()> {
        budget.spend(cost::SET_UP + cost::SET_UP * length)?;
        let whole = self.of_nonterminal(self.grammar.start(), length, budget)?;
        let mut pending: Vec<(Vec<Terminal>, Bag)> = whole.map(|bag| (Vec::new(), bag)).into_iter().collect();

        // The depth-first walk enters only bags that have some string twice, so every branch ends in a witness.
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

    /// The bag of the phrases of `lhs` that have `length` terminals, or `None` if there are none.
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

    /// The bag of the strings of `length` that the items of `rule` derive from position `from` on, or `None` if there
    /// are none.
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

        // The first item takes each length that leaves enough for the rest. A string that can be divided in two ways is
        // in two of the parts, and so counts twice in their sum.
        let mut parts = Vec::new();
        let longest = if first.terminal().is_some() { 1 } else { length - least_rest };
        for first_length in if rest.is_empty() { length } else { least_first }..=longest {
            let Some(after) = deeper(|| self.of_rest(rule, from + 1, length - first_length, budget))? else { continue };
            match *first {
                Item::Terminal(terminal) => parts.push(self.intern(&[(terminal, after)], budget)?),
                Item::Nonterminal(used) => {
                    if let Some(phrases) = self.of_nonterminal(used, first_length, budget)? {
                        parts.push(self.concatenate(phrases, after, budget)?);
                    }
                }
            }
        }
        let all = self.sum_of(&parts, budget)?;
        self.of_rests.insert((rule, from, length), all);
        Ok(all)
    }

    /// The bag with these arcs, which is added to the graph if it is new.
    fn intern(&mut self, arcs: &[(Terminal, Bag)], budget: &Budget) -> Result<Bag> {
        budget.spend(2 * cost::INTERN + cost::SORT * arcs.len())?;
        let (bag, is_new) = self.bags.insert(arcs);
        if is_new {
            self.has_repeat.push(arcs.iter().any(|(_, rest)| self.has_repeat[rest.index()]));
        }
        Ok(bag)
    }

    /// The sum of all `bags`, or `None` if there are none. They are added by halves, so that a long list of words does
    /// not cost the square of their number.
    fn sum_of(&mut self, bags: &[Bag], budget: &Budget) -> Result<Option<Bag>> {
        if bags.len() <= 1 {
            return Ok(bags.first().copied());
        }
        let (one, other) = bags.split_at(bags.len() / 2);
        let halves = self.sum_of(one, budget)?.zip(self.sum_of(other, budget)?);
        halves.map(|(one, other)| self.sum(one, other, budget)).transpose()
    }

    /// The sum of two bags of the same length. A string that is in both counts twice.
    fn sum(&mut self, one: Bag, other: Bag, budget: &Budget) -> Result<Bag> {
        let key = (one.min(other), one.max(other));

        // Both bags have only the empty string.
        if key.1 <= EMPTY_STRING_TWICE {
            return Ok(EMPTY_STRING_TWICE);
        }
        if let Some(&known) = self.sums.get(&key) {
            return Ok(known);
        }

        // A terminal that begins strings of both bags gets one arc, to the sum of what follows it in each.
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

    /// The bag of each string of `first` followed by each string of `second`. Their counts multiply.
    fn concatenate(&mut self, first: Bag, second: Bag, budget: &Budget) -> Result<Bag> {
        match (first, second) {
            (EMPTY_STRING, other) | (other, EMPTY_STRING) => return Ok(other),
            (EMPTY_STRING_TWICE, _) => return self.sum(second, second, budget),
            _ => {}
        }
        if let Some(&known) = self.concatenations.get(&(first, second)) {
            return Ok(known);
        }
        let mut arcs = self.bags.rows()[first].to_vec();
        for (_, rest) in &mut arcs {
            *rest = deeper(|| self.concatenate(*rest, second, budget))?;
        }
        let bag = self.intern(&arcs, budget)?;
        self.concatenations.insert((first, second), bag);
        Ok(bag)
    }
}
