//! Grimley Evans' (1997) constraints on strings of terminals and dotted rules.
//!
//! A superset, exponential in the number of rules at worst. Formulae 1–6 are local, and their automaton is written
//! down directly. Formulae 7–8 are then applied rule by rule, and that rule's dotted symbols removed at once. The order
//! never changes the language but decides the cost, so the next rule is the one that leaves the smallest automaton.

use std::ops::Range;

use smol_str::SmolStr;

use super::Construction;
use super::call::{Call, list};
use crate::automaton::{ArcLabel, Budget, Combine, Dfa, EPSILON, KeySet, Nfa, StateId, allowance, cost, product};
use crate::error::Result;
use crate::grammar::{Grammar, Item, Nonterminal, Rule};
use crate::id::Id;
use crate::symbol::Letter;
use crate::symbol::quoted;

pub(crate) struct GrimleyEvans {
    /// The nonterminals whose rules formulae 7–8 apply to, if not all.
    pub only: Option<Vec<SmolStr>>,
    /// How many levels of recursion of each rule formulae 7–8 follow; the paper has 1.
    pub levels: usize,
}

/// A rule whose formulae 7–8 have yet to be applied.
struct Pending {
    /// The letters of its dotted symbols, from the first to `z`.
    dots: Range<usize>,
    /// By how much it last multiplied the states, in thousandths; the most promising rules are tried first.
    growth: usize,
    text: String,
}

impl Construction for GrimleyEvans {
    fn call(&self) -> Call {
        let names = |names: &Vec<SmolStr>| list(names.iter().map(|name| quoted(name, '"')));
        Call::of("ge").with_some("only", self.only.as_ref().map(names)).with_unless_one("levels", self.levels)
    }

    fn prepare(&self, grammar: &Grammar, _: bool, _: &Budget) -> Result<Grammar> {
        for name in self.only.iter().flatten() {
            grammar.find(name).map(drop)?;
        }
        Ok(grammar.clone())
    }

    fn automaton(&self, grammar: &Grammar, budget: &Budget) -> Result<Dfa> {
        let (mut language, mut pending) = self.local_constraints(grammar, budget)?;
        while !pending.is_empty() {
            let advice = format!(
                "`ge` has {} states and {} rules to go, such as `{}`; it is exponential, so try `only=` with a few nonterminals, or `best(g)`",
                language.states(),
                pending.len(),
                pending[0].text
            );
            language = budget.advising(|| advice, || self.apply_cheapest(&language, &mut pending, budget))?;
        }
        Ok(language.with_letters(language.class_of()[..grammar.terminals().len()].iter().copied()))
    }
}

impl GrimleyEvans {
    /// A rule without nonterminals cannot be interrupted, so formulae 1–6 say all about it.
    fn constrains(&self, grammar: &Grammar, rule: &Rule) -> bool {
        rule.nonterminals().next().is_some()
            && self.only.as_ref().is_none_or(|only| only.contains(grammar.name(rule.lhs)))
    }

    /// Formulae 1–6, with dotted symbols for just the rules that formulae 7–8 will need them for.
    fn local_constraints(&self, grammar: &Grammar, budget: &Budget) -> Result<(Dfa, Vec<Pending>)> {
        let dotted = grammar.rules().iter().filter(|rule| self.constrains(grammar, rule));
        let mut nfa = Nfa::new(grammar.terminals().len() + dotted.map(|rule| rule.rhs.len() + 1).sum::<usize>());
        let first = nfa.add_states(2 * grammar.names().len());
        let entry = |nonterminal: Nonterminal| first + 2 * nonterminal.index() as StateId;
        let exit = |nonterminal| entry(nonterminal) + 1;
        nfa.add_arc(0, EPSILON, entry(grammar.start()));
        nfa.set_final(exit(grammar.start()));
        let mut pending = Vec::new();
        let mut next_letter = grammar.terminals().len();
        for rule in grammar.rules() {
            let count = if self.constrains(grammar, rule) { rule.rhs.len() + 1 } else { 0 };
            let dots = next_letter..next_letter + count;
            next_letter = dots.end;
            if count > 0 {
                pending.push(Pending {
                    dots: dots.clone(),
                    growth: 0,
                    text: format!("{} -> {}", grammar.name(rule.lhs), grammar.show(&rule.rhs)),
                });
            }
            let mut dots = dots.map(|dot| ArcLabel::from(Letter::new(dot)));
            let (mut source, mut labels) = (entry(rule.lhs), Vec::from_iter(dots.next()));
            for &item in &rule.rhs {
                match item {
                    Item::Terminal(terminal) => labels.push(terminal.into()),
                    Item::Nonterminal(callee) => {
                        nfa.add_path(source, labels.drain(..), entry(callee));
                        source = exit(callee);
                    }
                }
                labels.extend(dots.next());
            }
            nfa.add_path(source, labels, exit(rule.lhs));
        }
        Ok((nfa.into_dfa(budget)?, pending))
    }

    /// Tries the pending rules, giving up on each that costs much more than the cheapest, and applies the best.
    fn apply_cheapest(&self, language: &Dfa, pending: &mut Vec<Pending>, budget: &Budget) -> Result<Dfa> {
        pending.sort_by_key(|rule| rule.growth);
        let mut allowance = allowance::GE_LEAST_TRIAL + 1000 * language.size() as u64;
        loop {
            let mut best: Option<(usize, Dfa)> = None;
            let mut all_gave_up_early = true;
            for (index, rule) in pending.iter_mut().enumerate() {
                let work_before = budget.work();
                let result = budget.trial(allowance, || self.apply(language, &rule.dots, budget))?;
                let work = budget.work() - work_before;
                all_gave_up_early &= work < allowance;
                rule.growth = result.as_ref().map_or(usize::MAX, |result| 1000 * result.states() / language.states());
                let Some(result) = result else { continue };
                allowance = allowance.min(allowance::GE_LEAST_TRIAL + 4 * work);
                if best.as_ref().is_none_or(|(_, best)| result.states() < best.states()) {
                    best = Some((index, result));
                }
                // A rule that costs nothing needs no rival, which keeps linear grammars quadratic.
                if rule.growth <= 1000 {
                    break;
                }
            }
            match best {
                Some((index, result)) => {
                    pending.remove(index);
                    return Ok(result);
                }
                // More work cannot help where states or memory ran out; this attempt reports which.
                None if all_gave_up_early || pending.len() == 1 => {
                    return self.apply(language, &pending.remove(0).dots, budget);
                }
                None => allowance = allowance.saturating_mul(4),
            }
        }
    }

    /// Applies formulae 7–8 of one rule and removes its dotted symbols.
    fn apply(&self, language: &Dfa, dots: &Range<usize>, budget: &Budget) -> Result<Dfa> {
        let letters = language.class_of().len();
        let constrained = product(language, &self.nesting(letters, dots, budget)?, Combine::Intersection, budget)?;
        let mut nfa = Nfa::new(letters);
        let mut labels = nfa.labels_for(&constrained, constrained.live_letters());
        for (class, _) in constrained.live_letters().filter(|live| dots.contains(&live.1.index())) {
            labels[class] = EPSILON;
        }
        let first = nfa.add_copy(&constrained, &labels, budget)?;
        nfa.add_arc(0, EPSILON, first);
        for state in constrained.final_states() {
            nfa.set_final(first + state);
        }
        nfa.into_dfa(budget)
    }

    /// Formulae 7–8 as an automaton that keeps the top `levels` entries of the rule's stack of dots.
    ///
    /// The bottom of the stack is an entry too, `None`. Once all kept entries are popped, any dot may come.
    fn nesting(&self, letters: usize, dots: &Range<usize>, budget: &Budget) -> Result<Dfa> {
        let mut nfa = Nfa::new(letters);
        let other = nfa.add_set(Letter::all(letters).filter(|letter| !dots.contains(&letter.index())));
        let mut stacks: KeySet<Vec<Option<usize>>> = KeySet::from_iter([vec![None]]);
        let mut state: StateId = 0;
        while let Some(stack) = stacks.get_index(state as usize).cloned() {
            nfa.add_arc(state, other, state);
            for dot in dots.clone() {
                let below = match &stack[..] {
                    _ if dot == dots.start => &stack[..],
                    [Some(top), below @ ..] if top + 1 == dot => below,
                    [] => &[],
                    _ => continue,
                };
                let top = (dot + 1 < dots.end).then_some(Some(dot));
                let next = top.into_iter().chain(below.iter().copied()).take(self.levels).collect();
                nfa.add_arc(state, Letter::new(dot), stacks.insert_full(next).0 as StateId);
            }
            nfa.ensure_states(stacks.len());
            if stack.iter().all(Option::is_none) {
                nfa.set_final(state);
            }
            budget.grow(stacks.len(), cost::LOOKUP * (dots.len() + stack.len()))?;
            state += 1;
        }
        nfa.into_dfa(budget)
    }
}
