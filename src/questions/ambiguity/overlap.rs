//! The test of Brabrand, Giegerich and Møller (2007). A grammar is unambiguous if no two rules of a nonterminal share a
//! string, and no rule can be cut in two ways. Regular supersets of the nonterminals can show both.
//!
//! Each such question is a *doubt*. Ever tighter supersets are tried on the doubts that are left.

use super::{lr, noncanonical};
use crate::answer::Answer;
use crate::approx::{Method, Side};
use crate::automaton::{Budget, KeySet, allowance, cost, deeper};
use crate::error::Result;
use crate::grammar::{Builder, Components, FirstSets, Grammar, Item, Nonterminal, Terminal, TerminalSet};
use crate::id::Id;
use crate::language::{Regular, Signed};
use crate::questions::lowered::LoweredGrammar;
use crate::symbol::{Label, Word};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Doubt {
    /// Whether two rules share a string.
    Choice(usize, usize),
    /// Whether the item of a rule at that position can end in two places.
    Cut(usize, usize),
}

pub(super) struct Overlaps {
    pub is_proof: bool,
    /// Whether a doubt was cleared because precedences settle it.
    pub relies_on_precedence: bool,
    /// Those that are left in doubt.
    pub rules: Vec<usize>,
    /// Strings that show an overlap of the supersets, each with its nonterminal.
    pub suspects: Vec<(Nonterminal, Vec<Terminal>)>,
}

struct Supersets<'a> {
    grammar: &'a Grammar,
    components: &'a Components,
    method: Method,
    /// Whether it also counts modulo 2, and tests the rules themselves against a superset.
    is_thorough: bool,
    /// What is known of the superset of each nonterminal.
    known: Vec<Superset>,
}

#[derive(Clone)]
enum Superset {
    NotTried,
    GivenUp,
    Made(Regular),
}

impl Doubt {
    fn rules(self) -> [usize; 2] {
        match self {
            Self::Choice(one, other) => [one, other],
            Self::Cut(rule, _) => [rule, rule],
        }
    }
}

pub(super) fn check(lowered: &LoweredGrammar, budget: &Budget) -> Result<Overlaps> {
    let grammar = &lowered.grammar;
    let share = budget.allowance(allowance::OVERLAPS);
    let Some(mut doubts) = budget.trial(share, || doubts_of(grammar, budget))? else {
        return Ok(Overlaps { is_proof: false, relies_on_precedence: false, rules: Vec::new(), suspects: Vec::new() });
    };
    let is_settled =
        |doubt: &Doubt| lowered.written.operators.prefers_one_of(doubt.rules().map(|rule| lowered.alternatives[rule]));
    let mut relies_on_precedence = doubts.iter().any(is_settled);
    doubts.retain(|doubt| !is_settled(doubt));
    let components = Components::of(grammar);
    let mut suspects = Vec::new();
    let lhs_of = |doubt: Doubt| grammar.rules()[doubt.rules()[0]].lhs;
    let methods = [Method::rtn(1), Method::rtn(1), Method::rtn(2).unfolded(1), Method::bounded(3, Side::Superset)];
    for (stage, method) in methods.into_iter().enumerate() {
        let known = vec![Superset::NotTried; grammar.names().len()];
        let mut supersets = Supersets { grammar, components: &components, method, is_thorough: stage > 0, known };
        let mut cleared = KeySet::default();
        budget.trial(share, || {
            for &doubt in &doubts {
                match budget.trial(share / 4, || supersets.answer(doubt, budget))? {
                    Some(Answer::Proved) => _ = cleared.insert(doubt),
                    Some(Answer::Refuted(word)) => suspects
                        .push((lhs_of(doubt), word.0.iter().flat_map(|symbol| grammar.terminals_of(symbol)).collect())),
                    Some(Answer::Unknown(())) | None => {}
                }
            }
            Ok(())
        })?;
        doubts.retain(|doubt| !cleared.contains(doubt));
    }

    // Trees cannot part at a nonterminal whose own grammar is unambiguous.
    let mut cleared = KeySet::default();
    budget.trial(share, || {
        for lhs in doubts.iter().copied().map(lhs_of).filter(|&lhs| lhs != grammar.start()).collect::<KeySet<_>>() {
            let part = grammar.with_start(lhs);
            let steps = allowance::OVERLAPS / 10;
            let settles = |rule: usize, terminal: Terminal| lowered.resolution(rule, terminal).is_some();
            if let Some(lr) = lr::prove(&part, &settles, steps, budget)? {
                relies_on_precedence |= lr.relies_on_precedence;
                cleared.insert(lhs);
            } else if noncanonical::proves(&part, steps, budget)? {
                cleared.insert(lhs);
            }
        }
        Ok(())
    })?;
    doubts.retain(|&doubt| !cleared.contains(&lhs_of(doubt)));
    Ok(Overlaps {
        is_proof: doubts.is_empty(),
        relies_on_precedence,
        rules: doubts.into_iter().flat_map(Doubt::rules).collect(),
        suspects,
    })
}

/// Those that the first and last terminals do not clear.
fn doubts_of(grammar: &Grammar, budget: &Budget) -> Result<Vec<Doubt>> {
    let mirrored = grammar.mirrored();
    let first_sets = FirstSets::of(grammar, budget)?;
    let last_sets = FirstSets::of(&mirrored, budget)?;
    // Two nullable rules share the empty string, so the end marker stands for that.
    let outermost = |sets: &FirstSets, items: &[Item]| {
        let (mut set, is_nullable) = sets.of_sequence(items);
        if is_nullable {
            set.insert(grammar.end_marker());
        }
        set
    };
    let mut doubts = KeySet::default();
    for lhs in grammar.nonterminals().filter(|&lhs| grammar.rule_numbers(lhs).len() > 1) {
        let rules = grammar.rule_numbers(lhs);
        let lasts: Vec<TerminalSet> = mirrored.rules_of(lhs).map(|rule| outermost(&last_sets, &rule.rhs)).collect();
        let mut by_first_terminal = std::collections::BTreeMap::<Terminal, Vec<usize>>::new();
        for (position, rule) in grammar.rules_of(lhs).enumerate() {
            for first in outermost(&first_sets, &rule.rhs).iter() {
                budget.spend(cost::LOOKUP)?;
                by_first_terminal.entry(first).or_default().push(position);
            }
        }
        let mut pairs = KeySet::default();
        for alike in by_first_terminal.values() {
            for (position, &second) in alike.iter().enumerate() {
                budget.spend(cost::LOOKUP * position)?;
                pairs.extend(alike[..position].iter().map(|&first| (first, second)));
            }
        }
        for (first, second) in pairs {
            if lasts[first].intersects(&lasts[second]) {
                doubts.insert(Doubt::Choice(rules[first].index(), rules[second].index()));
            }
        }
    }
    for (number, rule) in grammar.rules().iter().enumerate() {
        let mut positions: Vec<usize> =
            (0..rule.rhs.len()).filter(|&at| rule.rhs[at].nonterminal().is_some()).collect();
        // After the last nonterminal, the length is fixed.
        positions.pop();
        doubts.extend(positions.into_iter().map(|position| Doubt::Cut(number, position)));
    }
    Ok(Vec::from_iter(doubts))
}

impl Supersets<'_> {
    /// Tries to clear a doubt. A witness lies in the supersets, and so is only a suspect for the grammar.
    fn answer(&mut self, doubt: Doubt, budget: &Budget) -> Result<Answer<Word>> {
        let rules = self.grammar.rules();
        let rows = match doubt {
            Doubt::Choice(one, other) => [&rules[one].rhs[..], &rules[other].rhs[..]],
            Doubt::Cut(rule, position) => [&rules[rule].rhs[position..=position], &rules[rule].rhs[position + 1..]],
        };
        let Some((one, other)) = self.of_row(rows[0], budget)?.zip(self.of_row(rows[1], budget)?) else {
            return Ok(Answer::Unknown(()));
        };
        let Doubt::Cut(rule, position) = doubt else {
            let shared = one.intersection(&other, budget)?;
            let Some(word) = shared.shortest(budget)? else { return Ok(Answer::Proved) };
            let is_apart = self.avoids(rows[0], &shared, budget)? || self.avoids(rows[1], &shared, budget)?;
            return Ok(if is_apart { Answer::Proved } else { Answer::Refuted(word) });
        };
        // What can end the one and begin the other, with both whole without it too.
        let something = Regular::label(Label::ANY).repeat(1, None, budget)?;
        let moving = one
            .left_quotient(&one, budget)?
            .intersection(&other.right_quotient(&other, budget)?, budget)?
            .intersection(&something, budget)?;
        let Some(middle) = moving.shortest(budget)? else { return Ok(Answer::Proved) };
        let row = |parts: [&Regular; 2]| Regular::concatenation(&parts.map(Regular::clone), budget);
        if self.avoids(rows[0], &row([&one, &moving])?, budget)?
            || self.avoids(rows[1], &row([&moving, &other])?, budget)?
        {
            return Ok(Answer::Proved);
        }
        let (alone, Some(before)) = (Regular::word(&middle), self.of_row(&rules[rule].rhs[..position], budget)?) else {
            return Ok(Answer::Unknown(()));
        };
        let left = one.right_quotient(&alone, budget)?.intersection(&one, budget)?;
        let right = other.left_quotient(&alone, budget)?.intersection(&other, budget)?;
        Ok(Regular::concatenation(&[before, left, alone, right], budget)?
            .shortest(budget)?
            .map_or(Answer::Unknown(()), Answer::Refuted))
    }

    /// Whether the row itself, and not only its superset, is known to have no string of `language`.
    fn avoids(&self, items: &[Item], language: &Regular, budget: &Budget) -> Result<bool> {
        if !self.is_thorough {
            return Ok(false);
        }
        budget.spend(cost::SET_UP * self.grammar.rules().len())?;
        let mut builder = Builder::with_symbols_of(self.grammar);
        let start = builder.fresh("row");
        builder.add(start, items.to_vec());
        for rule in self.grammar.rules() {
            builder.add(rule.lhs, rule.rhs.clone());
        }
        builder.finish(start).reduced().is_within(Signed::from(language).not(), budget)
    }

    fn of_row(&mut self, items: &[Item], budget: &Budget) -> Result<Option<Regular>> {
        let mut parts = vec![Regular::word(&Word::default())];
        for &item in items {
            budget.spend(10 * cost::SET_UP)?;
            match item {
                Item::Terminal(terminal) => parts.push(Regular::label(self.grammar.terminals()[terminal].clone())),
                Item::Nonterminal(used) => match self.of_nonterminal(used, budget)? {
                    Some(own) => parts.push(own),
                    None => return Ok(None),
                },
            }
        }
        Regular::concatenation(&parts, budget).map(Some)
    }

    fn of_nonterminal(&mut self, lhs: Nonterminal, budget: &Budget) -> Result<Option<Regular>> {
        match &self.known[lhs] {
            Superset::Made(superset) => return Ok(Some(superset.clone())),
            Superset::GivenUp => return Ok(None),
            Superset::NotTried => {}
        }
        // If this is given up, it is not tried again.
        self.known[lhs] = Superset::GivenUp;
        let mut own;
        if self.components.is_recursive(lhs) {
            budget.spend(cost::SET_UP * self.grammar.rules().len())?;
            let grammar = self.grammar.with_start(lhs).reduced();
            own = self.method.language(&grammar, budget)?.regular(budget)?;
            if self.is_thorough && self.components.embeds_itself(lhs) {
                for invariant in grammar.invariant_languages(2, budget)?.iter().take(4) {
                    own = own.intersection(invariant, budget)?;
                }
            }
        } else {
            let mut rows = Vec::new();
            for rule in self.grammar.rules_of(lhs) {
                let Some(row) = deeper(|| self.of_row(&rule.rhs, budget))? else { return Ok(None) };
                rows.push(row);
            }
            own = Regular::union(&rows, budget)?;
        }
        self.known[lhs] = Superset::Made(own.clone());
        Ok(Some(own))
    }
}
