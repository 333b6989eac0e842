//! Draws short phrases that use a given rule, puts a phrase into its shortest context, and makes a phrase shorter.
//!
//! A *context* of a nonterminal is what stands before and after one of its phrases in a sentence. A *form* is a
//! sequence of terminals and nonterminals.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::base::{Next, Occurrence, SamplerBase};
use crate::automaton::{Budget, KeySet, Rows, cost, deeper};
use crate::error::Result;
use crate::grammar::{Grammar, Item, Nonterminal, Phrase, RuleTree, Terminal};
use crate::id::Id;
use crate::language::seeded;
use crate::sorting::Order;

/// A phrase is dropped if its shortest sentence would have more symbols than this, since it would be costly to parse.
/// The value is a round figure, and not tuned.
const LONGEST: usize = 2000;
/// The most rules with a single item that one random step passes through. They change nothing in the phrase, and so do
/// not count as steps. The ladders of operator precedence in real grammars have some twenty in a row.
const FREE_STEPS: usize = 30;

/// Draws phrases for the searches for witnesses. Its seed is fixed, so a search always goes the same way.
pub(crate) struct RuleSampler<'a> {
    /// The grammar, which must have no useless rules.
    grammar: &'a Grammar,
    base: SamplerBase,
    /// The places where each nonterminal stands on a right-hand side.
    uses: Rows<Occurrence, Nonterminal>,
    /// The length of each nonterminal's shortest context.
    outside: Vec<usize>,
    /// The place where each nonterminal stands in its shortest context. The start symbol has none.
    callers: Vec<Option<Occurrence>>,
    random: ChaCha8Rng,
}

impl<'a> RuleSampler<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let count = grammar.names().len();
        let base = SamplerBase::new(grammar.clone());
        let uses: Vec<_> = (0..grammar.rules().len()).flat_map(|rule| base.occurrences_in(rule)).collect();
        let mut sampler = Self {
            grammar,
            base,
            uses: Rows::group(count, uses.into_iter()),
            outside: vec![usize::MAX; count],
            callers: vec![None; count],
            random: seeded(0),
        };

        // Dijkstra's algorithm finds the shortest contexts. Going down through a rule adds the shortest phrases of the
        // rule's other items.
        sampler.outside[grammar.start()] = 0;
        let mut queue = BinaryHeap::from([Reverse((0, grammar.start()))]);
        while let Some(Reverse((outside, lhs))) = queue.pop() {
            // The queue may still hold a longer context than the one that has been found since.
            if outside > sampler.outside[lhs] {
                continue;
            }
            for &rule in grammar.rule_numbers(lhs) {
                let whole = sampler.base.shortest_length_of(&grammar.rules()[rule.index()].rhs).saturating_add(outside);
                for (used, occurrence) in sampler.base.occurrences_in(rule.index()) {
                    let around = whole - sampler.base.shortest_length(used);
                    if whole < usize::MAX && around < sampler.outside[used] {
                        sampler.outside[used] = around;
                        sampler.callers[used] = Some(occurrence);
                        queue.push(Reverse((around, used)));
                    }
                }
            }
        }
        sampler
    }

    pub fn base(&self) -> &SamplerBase {
        &self.base
    }

    /// The length of the shortest context of `nonterminal`.
    pub fn outside(&self, nonterminal: Nonterminal) -> usize {
        self.outside[nonterminal]
    }

    /// The tree of a shortest phrase of `nonterminal`.
    fn shortest_tree(&self, nonterminal: Nonterminal, budget: &Budget) -> Result<RuleTree> {
        budget.spend(cost::ALLOCATE)?;
        let rule = self.base.shortest_rule(nonterminal).unwrap_or(0);
        let children =
            self.grammar.rules()[rule].nonterminals().map(|used| deeper(|| self.shortest_tree(used, budget)));
        Ok(RuleTree { rule, children: children.collect::<Result<_>>()? })
    }

    /// The string that `items` give when each nonterminal is replaced by its shortest phrase.
    pub fn filled(&self, items: &[Item], budget: &Budget) -> Result<Vec<Terminal>> {
        let mut word = Vec::new();
        let visit = |item: Item| match item {
            Item::Terminal(terminal) => {
                word.push(terminal);
                Next::Pass
            }
            // The derivation of an empty phrase adds nothing, and may be very large.
            Item::Nonterminal(used) if self.base.shortest_length(used) == 0 => Next::Pass,
            Item::Nonterminal(used) => self.base.shortest_rule(used).map_or(Next::Pass, Next::Expand),
        };
        self.base.derive(items, visit, budget)?;
        Ok(word)
    }

    /// Extends `tree` by one level upwards, in its shortest context. Gives `None` if its root is the start symbol.
    pub fn parent(&self, tree: &RuleTree, budget: &Budget) -> Result<Option<RuleTree>> {
        let Some(Occurrence { rule, position }) = self.callers[self.grammar.rules()[tree.rule].lhs] else {
            return Ok(None);
        };
        let mut children = Vec::new();
        for (at, item) in self.grammar.rules()[rule].rhs.iter().enumerate() {
            if let Item::Nonterminal(used) = *item {
                children.push(if at == position { tree.clone() } else { self.shortest_tree(used, budget)? });
            }
        }
        Ok(Some(RuleTree { rule, children }))
    }

    /// The sentence that a `phrase` of `top` gives in its shortest context.
    pub fn sentence(&self, mut top: Nonterminal, phrase: &[Terminal], budget: &Budget) -> Result<Vec<Terminal>> {
        let mut form: Vec<Item> = phrase.iter().copied().map(Item::Terminal).collect();
        while let Some(caller) = self.callers[top] {
            budget.spend(cost::ALLOCATE + form.len())?;
            top = self.wrap(&mut form, caller);
        }
        self.filled(&form, budget)
    }

    /// Surrounds `form` with the other items of the rule of an occurrence, and returns that rule's left-hand side.
    fn wrap(&self, form: &mut Vec<Item>, Occurrence { rule, position }: Occurrence) -> Nonterminal {
        let rule = &self.grammar.rules()[rule];
        form.splice(..0, rule.rhs[..position].iter().copied());
        form.extend(&rule.rhs[position + 1..]);
        rule.lhs
    }

    /// A random number below `count`.
    fn below(&mut self, count: usize) -> usize {
        self.random.gen_range(0..count as u32).index()
    }

    /// Draws a phrase that uses `rule`, and gives it with its nonterminal. Gives `None` if it would be too long.
    ///
    /// It starts from the rule's right-hand side, and takes up to `steps` random steps. Each puts the form into a
    /// caller, or expands one of its nonterminals. The nonterminals that remain get their shortest phrases.
    pub fn through(
        &mut self,
        rule: usize,
        steps: usize,
        budget: &Budget,
    ) -> Result<Option<(Nonterminal, Vec<Terminal>)>> {
        let grammar = self.grammar;
        let mut top = grammar.rules()[rule].lhs;
        let mut form = grammar.rules()[rule].rhs.clone();
        let steps = if steps == 0 { 0 } else { 1 + self.below(steps) };

        // Half of the draws may begin by climbing, since a rule may show a fault only within certain callers.
        let upwards = if self.random.r#gen() { self.below(steps + 1) } else { 0 };
        for step in 0..steps {
            budget.spend(cost::SET_UP + form.len())?;
            let places: Vec<usize> = (0..form.len()).filter(|&at| form[at].nonterminal().is_some()).collect();
            if step < upwards || places.is_empty() {
                self.climb(&mut top, &mut form);
            } else {
                let place = places[self.below(places.len())];
                self.expand(&mut form, place);
            }
        }
        if self.base.shortest_length_of(&form).saturating_add(self.outside[top]) > LONGEST {
            return Ok(None);
        }
        Ok(Some((top, self.filled(&form, budget)?)))
    }

    /// Takes one step upwards: puts `form`, which `top` derives, into random callers until one adds something to it.
    fn climb(&mut self, top: &mut Nonterminal, form: &mut Vec<Item>) {
        let length = form.len();
        for _ in 0..FREE_STEPS {
            let count = self.uses[*top].len();
            if count == 0 || form.len() > length {
                return;
            }
            let chosen = self.below(count);
            *top = self.wrap(form, self.uses[*top][chosen]);
        }
    }

    /// Takes one step downwards: replaces the nonterminal at `place` by a random rule, and goes on through rules with a
    /// single item.
    fn expand(&mut self, form: &mut Vec<Item>, place: usize) {
        for _ in 0..FREE_STEPS {
            let Item::Nonterminal(lhs) = form[place] else { return };
            let rules = self.grammar.rule_numbers(lhs);
            let rhs = &self.grammar.rules()[rules[self.below(rules.len())].index()].rhs;
            form.splice(place..=place, rhs.iter().copied());
            if rhs.len() != 1 {
                return;
            }
        }
    }

    /// The candidates for shrinking the phrase that all `trees` derive, the shortest first. In each, one subtree is
    /// replaced by the shortest phrase of its nonterminal, or by a phrase of the same nonterminal that lies within it.
    pub fn shorter(&self, trees: &[RuleTree], budget: &Budget) -> Result<Vec<Vec<Terminal>>> {
        let mut word = Vec::new();
        let mut phrases = KeySet::<Phrase>::default();
        for tree in trees {
            word.clear();
            tree.walk(self.grammar, &mut word, &mut |_, phrase| _ = phrases.insert(phrase));
        }
        let mut all = KeySet::default();
        for outer in phrases.iter().filter(|outer| outer.end - outer.begin > self.base.shortest_length(outer.lhs)) {
            budget.spend(cost::INTERN + phrases.len() + word.len())?;
            let is_within = |inner: &&Phrase| {
                inner.lhs == outer.lhs && *inner != outer && inner.begin >= outer.begin && inner.end <= outer.end
            };
            let inner = phrases.iter().filter(is_within).map(|inner| word[inner.begin..inner.end].to_vec());
            for instead in inner.chain([self.filled(&[Item::Nonterminal(outer.lhs)], budget)?]) {
                all.insert([&word[..outer.begin], &instead, &word[outer.end..]].concat());
            }
        }
        let mut all = Vec::from_iter(all);
        all.order_by_key(Vec::len);
        Ok(all)
    }
}
