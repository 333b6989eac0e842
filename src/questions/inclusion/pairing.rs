//! Guesses which nonterminal of the right grammar corresponds to each nonterminal of the left. `proof` checks the
//! guess, so a wrong one can lose a proof but never gives a false one.

use hashbrown::HashMap;

use crate::automaton::{Budget, cost};
use crate::error::Result;
use crate::grammar::RuleSampler;
use crate::grammar::{FirstSets, Grammar, Item, Nonterminal, Terminal, TerminalSet};
use crate::id::Id;

/// The most rules of a nonterminal through which sample phrases are drawn. More make a wrong guess less likely, and
/// each costs some parsing. The value is a round figure, and not tuned.
const SAMPLED_RULES: usize = 16;
/// The most random steps in each of the samples through one rule. With 0, the sample is the rule's shortest phrase.
const SAMPLE_STEPS: [usize; 3] = [0, 4, 8];

/// The partner in the right grammar of each nonterminal of the left, if it has one. No two have the same partner.
pub(super) type Partners = Vec<Option<Nonterminal>>;

/// A fingerprint that nonterminals with equal languages share: the length of the shortest phrase, the FIRST set, and
/// the set of last terminals.
type Mark = (usize, TerminalSet, TerminalSet);

/// One of the two grammars, with what is known of each of its nonterminals.
struct Side<'a> {
    grammar: &'a Grammar,
    sampler: RuleSampler<'a>,
    marks: Vec<Mark>,
    /// The sample phrases of each nonterminal, once they have been drawn.
    samples: Vec<Option<Vec<Vec<Terminal>>>>,
}

/// Pairs the nonterminals of two grammars that have the same terminals. The start symbols are always partners.
pub(super) fn guess(left: &Grammar, right: &Grammar, budget: &Budget) -> Result<Partners> {
    let mut left_side = Side::new(left, budget)?;
    let mut right_side = Side::new(right, budget)?;
    let mut partners = vec![None; left.names().len()];
    let mut is_taken = vec![false; right.names().len()];
    partners[left.start()] = Some(right.start());
    is_taken[right.start()] = true;
    let with_rules = |grammar: &Grammar| {
        grammar.nonterminals().filter(|&each| !grammar.rule_numbers(each).is_empty()).collect::<Vec<_>>()
    };

    // Two versions of a grammar mostly keep their names, so namesakes are paired first. The proof needs only an
    // inclusion, so the samples are tested in one direction.
    let by_name: HashMap<&str, Nonterminal> =
        with_rules(right).into_iter().map(|each| (right.name(each).as_str(), each)).collect();
    for each in with_rules(left).into_iter().filter(|&each| each != left.start()) {
        let Some(&namesake) = by_name.get(left.name(each).as_str()).filter(|&&namesake| !is_taken[namesake]) else {
            continue;
        };
        if are_spelt_alike(left, each, right, namesake) || left_side.seems_within(each, right, namesake, budget)? {
            partners[each] = Some(namesake);
            is_taken[namesake] = true;
        }
    }

    // The others may have been renamed. Without a name to go by, the languages must seem equal: the fingerprints pick
    // the candidates, and the samples must pass in both directions.
    let mut by_mark: HashMap<Mark, Vec<Nonterminal>> = HashMap::new();
    for each in with_rules(right) {
        by_mark.entry(right_side.marks[each].clone()).or_default().push(each);
    }
    for each in with_rules(left) {
        for &candidate in by_mark.get(&left_side.marks[each]).into_iter().flatten() {
            budget.spend(1)?;
            let is_free = partners[each].is_none() && !is_taken[candidate];
            if is_free
                && left_side.seems_within(each, right, candidate, budget)?
                && right_side.seems_within(candidate, left, each, budget)?
            {
                partners[each] = Some(candidate);
                is_taken[candidate] = true;
            }
        }
    }
    Ok(partners)
}

/// Whether two nonterminals have the same rules in the same order, if nonterminals are compared by name.
fn are_spelt_alike(left: &Grammar, one: Nonterminal, right: &Grammar, other: Nonterminal) -> bool {
    let is_same = |(in_left, in_right): (&Item, &Item)| match (in_left, in_right) {
        (Item::Nonterminal(in_left), Item::Nonterminal(in_right)) => left.name(*in_left) == right.name(*in_right),
        _ => in_left == in_right,
    };
    let mut rules = left.rules_of(one).zip(right.rules_of(other));
    left.rule_numbers(one).len() == right.rule_numbers(other).len()
        && rules.all(|(left_rule, right_rule)| {
            left_rule.rhs.len() == right_rule.rhs.len() && left_rule.rhs.iter().zip(&right_rule.rhs).all(is_same)
        })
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

    /// Whether the nonterminal `other` of `grammar` derives every sample phrase of this side's `nonterminal`.
    fn seems_within(
        &mut self,
        nonterminal: Nonterminal,
        grammar: &Grammar,
        other: Nonterminal,
        budget: &Budget,
    ) -> Result<bool> {
        if self.samples[nonterminal].is_none() {
            let mut samples = Vec::new();
            for steps in SAMPLE_STEPS {
                for &rule in self.grammar.rule_numbers(nonterminal).iter().take(SAMPLED_RULES) {
                    let drawn = self.sampler.through(rule.index(), steps, budget)?;

                    // The sampler may climb to a caller, and its phrase is then not one of this nonterminal.
                    samples.extend(drawn.filter(|&(top, _)| top == nonterminal).map(|(_, phrase)| phrase));
                }
            }
            self.samples[nonterminal] = Some(samples);
        }
        let from_other = grammar.with_start(other);
        for sample in self.samples[nonterminal].iter().flatten() {
            budget.spend(10 * cost::SET_UP)?;
            if !from_other.derives(&sample.chunks(1).collect::<Vec<_>>(), budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
