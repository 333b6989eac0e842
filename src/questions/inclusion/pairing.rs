//! Guessing which nonterminal of the right grammar has the phrases of each of the left. A wrong guess only costs a proof.

use hashbrown::HashMap;

use crate::automaton::{Budget, cost};
use crate::error::Result;
use crate::grammar::RuleSampler;
use crate::grammar::{FirstSets, Grammar, Item, Nonterminal, Terminal, TerminalSet};
use crate::id::Id;

/// The samples of a nonterminal go through so many of its rules.
const SAMPLED_RULES: usize = 16;

/// For each nonterminal of the left grammar. No two have the same.
pub(super) type Partners = Vec<Option<Nonterminal>>;

/// What equal languages have alike: the least length, and the first and the last terminals.
type Mark = (usize, TerminalSet, TerminalSet);

struct Side<'a> {
    grammar: &'a Grammar,
    sampler: RuleSampler<'a>,
    marks: Vec<Mark>,
    samples: Vec<Option<Vec<Vec<Terminal>>>>,
}

/// The two have the same terminals. The start symbols are always partners.
pub(super) fn guess(left: &Grammar, right: &Grammar, budget: &Budget) -> Result<Partners> {
    let mut own = Side::new(left, budget)?;
    let mut other = Side::new(right, budget)?;
    let mut partners = vec![None; left.names().len()];
    let mut is_taken = vec![false; right.names().len()];
    (partners[left.start()], is_taken[right.start()]) = (Some(right.start()), true);
    let with_rules = |grammar: &Grammar| {
        grammar.nonterminals().filter(|&each| !grammar.rule_numbers(each).is_empty()).collect::<Vec<_>>()
    };

    let by_name: HashMap<&str, Nonterminal> =
        with_rules(right).into_iter().map(|each| (right.name(each).as_str(), each)).collect();
    for each in with_rules(left).into_iter().filter(|&each| each != left.start()) {
        let Some(&namesake) = by_name.get(left.name(each).as_str()).filter(|&&namesake| !is_taken[namesake]) else {
            continue;
        };
        if are_spelt_alike(left, each, right, namesake) || own.seems_within(each, right, namesake, budget)? {
            (partners[each], is_taken[namesake]) = (Some(namesake), true);
        }
    }
    let mut by_mark: HashMap<Mark, Vec<Nonterminal>> = HashMap::new();
    for each in with_rules(right) {
        by_mark.entry(other.marks[each].clone()).or_default().push(each);
    }
    for each in with_rules(left) {
        for &candidate in by_mark.get(&own.marks[each]).into_iter().flatten() {
            budget.spend(1)?;
            let is_free = partners[each].is_none() && !is_taken[candidate];
            if is_free
                && own.seems_within(each, right, candidate, budget)?
                && other.seems_within(candidate, left, each, budget)?
            {
                (partners[each], is_taken[candidate]) = (Some(candidate), true);
            }
        }
    }
    Ok(partners)
}

fn are_spelt_alike(left: &Grammar, one: Nonterminal, right: &Grammar, other: Nonterminal) -> bool {
    let is_same = |(own, theirs): (&Item, &Item)| match (own, theirs) {
        (Item::Nonterminal(own), Item::Nonterminal(theirs)) => left.name(*own) == right.name(*theirs),
        _ => own == theirs,
    };
    let mut rules = left.rules_of(one).zip(right.rules_of(other));
    left.rule_numbers(one).len() == right.rule_numbers(other).len()
        && rules.all(|(own, theirs)| own.rhs.len() == theirs.rhs.len() && own.rhs.iter().zip(&theirs.rhs).all(is_same))
}

impl<'a> Side<'a> {
    fn new(grammar: &'a Grammar, budget: &Budget) -> Result<Self> {
        let first_sets = FirstSets::of(grammar, budget)?;
        let last_sets = FirstSets::of(&grammar.mirrored(), budget)?;
        let sampler = RuleSampler::new(grammar);
        let mut marks = Vec::new();
        for nonterminal in grammar.nonterminals() {
            let (firsts, _) = first_sets.of_sequence(&[Item::Nonterminal(nonterminal)]);
            let (lasts, _) = last_sets.of_sequence(&[Item::Nonterminal(nonterminal)]);
            marks.push((sampler.base().shortest_length(nonterminal), firsts, lasts));
        }
        Ok(Self { grammar, marks, sampler, samples: vec![None; grammar.names().len()] })
    }

    fn seems_within(
        &mut self,
        own: Nonterminal,
        grammar: &Grammar,
        other: Nonterminal,
        budget: &Budget,
    ) -> Result<bool> {
        if self.samples[own].is_none() {
            let mut samples = Vec::new();
            for steps in [0, 4, 8] {
                for &rule in self.grammar.rule_numbers(own).iter().take(SAMPLED_RULES) {
                    let drawn = self.sampler.through(rule.index(), steps, budget)?;
                    samples.extend(drawn.filter(|&(top, _)| top == own).map(|(_, phrase)| phrase));
                }
            }
            self.samples[own] = Some(samples);
        }
        let from_other = grammar.with_start(other);
        for sample in self.samples[own].iter().flatten() {
            budget.spend(10 * cost::SET_UP)?;
            if !from_other.derives(&sample.chunks(1).collect::<Vec<_>>(), budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
