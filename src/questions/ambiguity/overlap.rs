//! Proves a grammar unambiguous by the test of Brabrand, Giegerich and Møller (2007).
//!
//! A grammar is unambiguous if no two rules of a nonterminal derive the same string (*vertical* ambiguity), and no rule
//! can divide a string among its items in two ways (*horizontal* ambiguity). Both are undecidable, but they can be
//! decided for regular supersets of the nonterminals, and what the supersets cannot do the grammar cannot either.
//!
//! Each pair of rules and each place in a rule that must be checked is a *doubt*. Ever tighter supersets are tried on
//! the doubts that are left.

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

// These constants are round figures, and not tuned.

/// One doubt gets one part in this many of a stage's allowance, so that a hard doubt leaves work for the others.
const SHARE_OF_DOUBT: u64 = 4;
/// Each proof for the grammar of a single nonterminal gets one part in this many of a stage's allowance.
const SHARE_OF_NONTERMINAL: u64 = 10;
/// The most invariants with which a superset is intersected. Each can double its states.
const MOST_INVARIANTS: usize = 4;
/// The modulus of those invariants. With 2, each says whether the count of certain terminals is even or odd.
const PARITY: usize = 2;

/// A place at which two trees might part.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Doubt {
    /// Two rules of one nonterminal, which might derive the same string.
    Choice(usize, usize),
    /// A rule and the position of an item in it. In some string of the rule, that item might end at two places.
    Cut(usize, usize),
}

/// The outcome of the test.
pub(super) struct Overlaps {
    /// Whether every doubt was cleared.
    pub is_proof: bool,
    /// Whether a doubt was cleared because precedences settle it.
    pub relies_on_precedence: bool,
    /// The rules of the doubts that are left.
    pub rules: Vec<usize>,
    /// Strings that are ambiguous in the supersets, each with its nonterminal. They may be real witnesses.
    pub suspects: Vec<(Nonterminal, Vec<Terminal>)>,
}

/// The regular supersets that one method gives for the nonterminals. They are built on demand.
struct Supersets<'a> {
    grammar: &'a Grammar,
    components: &'a Components,
    method: Method,
    /// Whether the supersets are tightened by invariants, and an overlap is also checked against the grammar itself.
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

/// Runs the test. If its allowance runs out, the doubts that it has not reached are left.
pub(super) fn check(lowered: &LoweredGrammar, budget: &Budget) -> Result<Overlaps> {
    let grammar = &lowered.grammar;
    let share = budget.allowance(allowance::OVERLAPS);
    let Some(mut doubts) = budget.trial(share, || doubts_of(grammar, budget))? else {
        return Ok(Overlaps { is_proof: false, relies_on_precedence: false, rules: Vec::new(), suspects: Vec::new() });
    };

    // `%dprec` chooses between two rules that derive the same phrase, so such a pair needs no proof.
    let is_settled =
        |doubt: &Doubt| lowered.written.operators.prefers_one_of(doubt.rules().map(|rule| lowered.alternatives[rule]));
    let mut relies_on_precedence = doubts.iter().any(is_settled);
    doubts.retain(|doubt| !is_settled(doubt));
    let components = Components::of(grammar);
    let mut suspects = Vec::new();
    let lhs_of = |doubt: Doubt| grammar.rules()[doubt.rules()[0]].lhs;

    // Each stage is dearer than the last, and sees only the doubts that are left. The second has the method of the
    // first, but is thorough.
    let methods = [Method::rtn(1), Method::rtn(1), Method::rtn(2).unfolded(1), Method::bounded(3, Side::Superset)];
    for (stage, method) in methods.into_iter().enumerate() {
        let known = vec![Superset::NotTried; grammar.names().len()];
        let mut supersets = Supersets { grammar, components: &components, method, is_thorough: stage > 0, known };
        let mut cleared = KeySet::default();
        budget.trial(share, || {
            for &doubt in &doubts {
                match budget.trial(share / SHARE_OF_DOUBT, || supersets.answer(doubt, budget))? {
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

    // Two trees cannot part at a nonterminal if the grammar that has it as its start symbol is unambiguous. So the
    // other proofs can clear doubts too, even though they fail on the whole grammar. For the start symbol itself, the
    // caller runs them.
    let mut cleared = KeySet::default();
    budget.trial(share, || {
        for lhs in doubts.iter().copied().map(lhs_of).filter(|&lhs| lhs != grammar.start()).collect::<KeySet<_>>() {
            let part = grammar.with_start(lhs);
            let steps = allowance::OVERLAPS / SHARE_OF_NONTERMINAL;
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

/// Lists the doubts. Two rules need none if their FIRST sets are disjoint, or the sets of their last terminals.
fn doubts_of(grammar: &Grammar, budget: &Budget) -> Result<Vec<Doubt>> {
    let mirrored = grammar.mirrored();
    let first_sets = FirstSets::of(grammar, budget)?;
    let last_sets = FirstSets::of(&mirrored, budget)?;

    // Two nullable rules share the empty string, which has no first or last terminal. The end marker stands in for one.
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

        // Grouping the rules by first terminal avoids looking at all pairs, of which a list of words has very many.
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

    // If a rule divides a string in two ways, there is a first item that ends at two places. That is no terminal.
    for (number, rule) in grammar.rules().iter().enumerate() {
        let mut positions: Vec<usize> =
            (0..rule.rhs.len()).filter(|&at| rule.rhs[at].nonterminal().is_some()).collect();

        // Nor is it the last nonterminal, since the terminals after that fix where it ends.
        positions.pop();
        doubts.extend(positions.into_iter().map(|position| Doubt::Cut(number, position)));
    }
    Ok(Vec::from_iter(doubts))
}

impl Supersets<'_> {
    /// Tries to clear a doubt. A witness lies in the supersets, and so is only a suspect for the grammar.
    fn answer(&mut self, doubt: Doubt, budget: &Budget) -> Result<Answer<Word>> {
        let rules = self.grammar.rules();
        let sequences = match doubt {
            Doubt::Choice(one, other) => [&rules[one].rhs[..], &rules[other].rhs[..]],
            Doubt::Cut(rule, position) => [&rules[rule].rhs[position..=position], &rules[rule].rhs[position + 1..]],
        };
        let Some((one, other)) = self.of_sequence(sequences[0], budget)?.zip(self.of_sequence(sequences[1], budget)?)
        else {
            return Ok(Answer::Unknown(()));
        };

        // Two rules can share only strings that their supersets share. If there are such strings, it is still enough
        // that one of the rules derives none of them.
        let Doubt::Cut(rule, position) = doubt else {
            let shared = one.intersection(&other, budget)?;
            let Some(word) = shared.shortest(budget)? else { return Ok(Answer::Proved) };
            let is_apart = self.avoids(sequences[0], &shared, budget)? || self.avoids(sequences[1], &shared, budget)?;
            return Ok(if is_apart { Answer::Proved } else { Answer::Refuted(word) });
        };

        // The item can end at two places only if some non-empty string `m` can move across the boundary: the item
        // derives both `x` and `x m`, and the rest derives both `m y` and `y`. `moving` has every such `m` of the
        // supersets.
        let something = Regular::label(Label::ANY).repeat(1, None, budget)?;
        let moving = one
            .left_quotient(&one, budget)?
            .intersection(&other.right_quotient(&other, budget)?, budget)?
            .intersection(&something, budget)?;
        let Some(middle) = moving.shortest(budget)? else { return Ok(Answer::Proved) };

        // It is also enough that the item itself derives no such `x m`, or the rest itself no such `m y`.
        let concatenate = |parts: [&Regular; 2]| Regular::concatenation(&parts.map(Regular::clone), budget);
        if self.avoids(sequences[0], &concatenate([&one, &moving])?, budget)?
            || self.avoids(sequences[1], &concatenate([&moving, &other])?, budget)?
        {
            return Ok(Answer::Proved);
        }

        // The doubt remains. The suspect is a shortest string of the whole rule in which `middle` can go either way.
        let alone = Regular::word(&middle);
        let Some(before) = self.of_sequence(&rules[rule].rhs[..position], budget)? else {
            return Ok(Answer::Unknown(()));
        };
        let left = one.right_quotient(&alone, budget)?.intersection(&one, budget)?;
        let right = other.left_quotient(&alone, budget)?.intersection(&other, budget)?;
        Ok(Regular::concatenation(&[before, left, alone, right], budget)?
            .shortest(budget)?
            .map_or(Answer::Unknown(()), Answer::Refuted))
    }

    /// Whether `items` are proved to derive no string of `language`. This uses the grammar itself and no superset,
    /// which is decidable but dear, so only a thorough stage tries it.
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

    /// The superset of a sequence of items, or `None` if that of one of its nonterminals was given up.
    fn of_sequence(&mut self, items: &[Item], budget: &Budget) -> Result<Option<Regular>> {
        let mut parts = vec![Regular::word(&Word::default())];
        for &item in items {
            budget.spend(10 * cost::SET_UP)?;
            match item {
                Item::Terminal(terminal) => parts.push(Regular::label(self.grammar.terminals()[terminal].clone())),
                Item::Nonterminal(used) => match self.of_nonterminal(used, budget)? {
                    Some(superset) => parts.push(superset),
                    None => return Ok(None),
                },
            }
        }
        Regular::concatenation(&parts, budget).map(Some)
    }

    /// The superset of `lhs`, or `None` if an earlier attempt to build it was given up.
    fn of_nonterminal(&mut self, lhs: Nonterminal, budget: &Budget) -> Result<Option<Regular>> {
        match &self.known[lhs] {
            Superset::Made(superset) => return Ok(Some(superset.clone())),
            Superset::GivenUp => return Ok(None),
            Superset::NotTried => {}
        }

        // If the allowance runs out below, this mark stays, and later doubts do not waste work on the same superset.
        self.known[lhs] = Superset::GivenUp;

        // Only recursion needs the method. Any other nonterminal is the union of its rules, which reuses the supersets
        // of the nonterminals that it calls.
        let mut superset;
        if self.components.is_recursive(lhs) {
            budget.spend(cost::SET_UP * self.grammar.rules().len())?;
            let grammar = self.grammar.with_start(lhs).reduced();
            superset = self.method.language(&grammar, budget)?.regular(budget)?;
            if self.is_thorough && self.components.embeds_itself(lhs) {
                for invariant in grammar.invariant_languages(PARITY, budget)?.iter().take(MOST_INVARIANTS) {
                    superset = superset.intersection(invariant, budget)?;
                }
            }
        } else {
            let mut alternatives = Vec::new();
            for rule in self.grammar.rules_of(lhs) {
                let Some(alternative) = deeper(|| self.of_sequence(&rule.rhs, budget))? else { return Ok(None) };
                alternatives.push(alternative);
            }
            superset = Regular::union(&alternatives, budget)?;
        }
        self.known[lhs] = Superset::Made(superset.clone());
        Ok(Some(superset))
    }
}
