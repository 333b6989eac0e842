//! The weighted automaton of the Mohri–Nederhof grammar, as a network of parts.

use super::driver::step;
use super::mn::mn_grammar;
use super::one_sided::Layout;
use crate::automaton::{Budget, StateId, Step, WeightedArc, WeightedNetwork, WeightedPart, cost};
use crate::error::Result;
use crate::grammar::{Builder, Components, Grammar, Recursion};
use crate::language::Weighted;
use crate::symbol::{Alphabet, Letter};

/// The weighted Mohri–Nederhof approximation of `grammar`. In a grammar without weights, the rules of each nonterminal
/// are taken as equally likely.
pub(crate) fn weighted(grammar: &Grammar, whole: bool, budget: &Budget) -> Result<Weighted> {
    let grammar = mn_grammar(&if grammar.is_weighted() { grammar.clone() } else { uniform(&grammar.reduced()) }, whole)
        .disjoint(budget)?;
    let alphabet = Alphabet::new(grammar.terminals().iter().cloned());
    // The transformation of the whole grammar is right-linear throughout, and is best left in one part.
    let components = Components::for_approximation(&grammar, whole);
    let letters: Vec<Letter> = grammar.terminals().iter().map(|terminal| alphabet.letter_of(terminal)).collect();
    let mut parts = Vec::new();
    let mut part_of = vec![0; grammar.names().len()];
    for id in components.ids() {
        let (set, outer) = components.subgrammar(&grammar, id);
        let steps: Vec<Step> = outer.iter().map(|&item| step(item, &letters, &part_of)).collect();
        for entry in components.entries(id) {
            let part = one_sided(&set.with_start(components.position(entry)), components.recursion(id), &steps);
            budget.grow(part.finals.len(), cost::SET_UP + cost::VISIT * part.arcs.items().len())?;
            part_of[entry] = parts.len() as u32;
            parts.push(part);
        }
    }
    Ok(Weighted::new(alphabet.clone(), WeightedNetwork { letters: alphabet.size(), parts }))
}

/// `grammar` with equal probabilities for the rules of each nonterminal.
fn uniform(grammar: &Grammar) -> Grammar {
    let mut builder = Builder::with_symbols_of(grammar);
    for rule in grammar.rules() {
        builder.add_weighted(rule.lhs, rule.rhs.clone(), Some(1.0 / grammar.rule_numbers(rule.lhs).len() as f64));
    }
    builder.finish(grammar.start())
}

/// The weighted automaton of a component that is recursive on at most one side. `steps` says what each terminal of
/// `set` stands for. The weight of a rule goes on the first arc of its path.
fn one_sided(set: &Grammar, recursion: Recursion, steps: &[Step]) -> WeightedPart {
    let layout = Layout::new(recursion);
    let mut states = Layout::states(set) as StateId;
    let (source, target) = layout.entry(set);
    let mut arcs = vec![(source, WeightedArc { step: None, target, weight: 0.0 })];
    for rule in set.rules() {
        let (mut source, end) = layout.path(rule);
        let mut weight = rule.weight.ln();
        let mut path = rule.rhs.iter().filter_map(|item| item.terminal()).map(|terminal| steps[terminal]);
        let mut step = path.next();
        for following in path {
            arcs.push((source, WeightedArc { step, target: states, weight }));
            source = states;
            step = Some(following);
            weight = 0.0;
            states += 1;
        }
        arcs.push((source, WeightedArc { step, target: end, weight }));
    }
    let finals = (0..states).map(|state| if state == Layout::END { 0.0 } else { f64::NEG_INFINITY }).collect();
    WeightedPart::new(&arcs, finals)
}
