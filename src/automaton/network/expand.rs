//! Substituting the parts of a network into one another, from the bottom up.

use hashbrown::HashMap;

use super::{Network, Part, Step};
use crate::automaton::Class;
use crate::automaton::budget::Budget;
use crate::automaton::budget::tuning;
use crate::automaton::tables::rows::KeySet;
use crate::automaton::types::dfa::Dfa;
use crate::automaton::types::graph::{NO_CLASS, StateId};
use crate::automaton::types::nfa::EPSILON;
use crate::automaton::types::nfa::{ArcLabel, Nfa};
use crate::error::{Error, Result};
use crate::id::Id;
use crate::symbol::Letter;

const ADVICE: &str =
    "try the method with `whole=true`, or `best(g, max_size=N)`; `in` and `fsc filter` need no expansion";

impl Network {
    /// The one minimal automaton of the whole network.
    pub fn expand(&self, budget: &Budget) -> Result<Dfa> {
        let calls: Vec<Vec<(u32, StateId)>> = self.parts.iter().map(distinct_calls).collect();
        let mut copies = vec![0_usize; self.parts.len()];
        copies[self.root()] = usize::MAX;
        for (index, calls) in calls.iter().enumerate().rev() {
            if copies[index] > 0 {
                for &(callee, _) in calls {
                    copies[callee as usize] += 1;
                }
            }
        }
        let mut parts = self.parts.clone();
        // For each part, the size of its expansion that is not minimised yet, and the whole size.
        let mut sizes = vec![(0, 0); parts.len()];
        for index in (0..parts.len()).filter(|&index| copies[index] > 0) {
            let own = parts[index].dfa.size();
            let below = calls[index].iter().map(|&(callee, _)| sizes[callee as usize]);
            let (new, total) = below.fold((own, own), |sum, size| (sum.0 + size.0, sum.1 + size.1));
            sizes[index] = if calls[index].is_empty() {
                (0, own)
            } else if copies[index] > 1 || tuning::worth_minimising(new, total) {
                let advice = || {
                    format!(
                        "the component of `{}` is growing as it is expanded into one automaton; {ADVICE}",
                        parts[index].name
                    )
                };
                parts[index] = budget
                    .advising(advice, || flatten(&parts, index, budget))
                    .map_err(|error| blame(error, &parts[index]))?;
                (0, parts[index].dfa.size())
            } else {
                (new, total)
            };
        }
        let root = &parts[self.root()];
        let mut class_of = vec![NO_CLASS; self.letters];
        for (class, letter) in read_letters(root) {
            class_of[letter] = class;
        }
        Ok(root.dfa.with_letters(class_of))
    }
}

fn blame(error: Error, part: &Part) -> Error {
    error
        .hint_on_limit(format!("this happened while expanding the component of `{}` into one automaton", part.name))
        .hint_on_limit(ADVICE)
}

/// The parts that `part` calls, each with the state to return to. Calls that agree in both share one copy.
fn distinct_calls(part: &Part) -> Vec<(u32, StateId)> {
    if part.steps.iter().all(|step| matches!(step, Step::Read(_))) {
        return Vec::new();
    }
    let call = |(_, step, target)| if let Step::Call(callee) = step { Some((callee, target)) } else { None };
    let mut calls: Vec<(u32, StateId)> = part.arcs().into_iter().filter_map(call).collect();
    calls.sort_unstable();
    calls.dedup();
    calls
}

/// The network's letters that `part` reads itself, each after its class.
fn read_letters(part: &Part) -> impl Iterator<Item = (Class, Letter)> + Clone {
    part.dfa.live_letters().filter_map(|(class, own)| match part.steps[own] {
        Step::Read(letter) => Some((class, letter)),
        Step::Call(_) => None,
    })
}

/// A part with the language of `parts[top]` that calls nothing.
fn flatten(parts: &[Part], top: usize, budget: &Budget) -> Result<Part> {
    let mut involved: KeySet<u32> = KeySet::from_iter([top as u32]);
    let mut letters: KeySet<Letter> = KeySet::default();
    let mut calls = Vec::new();
    while let Some(&index) = involved.get_index(calls.len()) {
        let part = &parts[index as usize];
        letters.extend(read_letters(part).map(|(_, letter)| letter));
        calls.push(distinct_calls(part));
        involved.extend(calls[calls.len() - 1].iter().map(|call| call.0));
    }
    let mut nfa = Nfa::new(letters.len());
    let own_letter =
        |(class, letter): (Class, Letter)| letters.get_index_of(&letter).map(|own| (class, Letter::new(own)));
    let labels_of = |&index: &u32| {
        let part = &parts[index as usize];
        (index, nfa.labels_for(&part.dfa, read_letters(part).filter_map(own_letter)))
    };
    let labels: HashMap<u32, Vec<ArcLabel>> = involved.iter().map(labels_of).collect();
    let callers: HashMap<u32, _> =
        involved.iter().copied().zip(&calls).filter(|(_, calls)| !calls.is_empty()).collect();

    let end = nfa.add_state();
    nfa.set_final(end);
    let mut pending = vec![(0, top as u32, end)];
    while let Some((entry, index, exit)) = pending.pop() {
        let part = &parts[index as usize];
        let first = nfa.add_between(entry, &part.dfa, &labels[&index], exit, budget)?;
        let Some(calls) = callers.get(&index) else { continue };
        let entries = nfa.add_states(calls.len());
        pending.extend(calls.iter().zip(entries..).map(|(&(callee, target), entry)| (entry, callee, first + target)));
        for (source, step, target) in part.arcs() {
            if let Step::Call(callee) = step {
                nfa.add_arc(
                    first + source,
                    EPSILON,
                    entries + calls.partition_point(|&call| call < (callee, target)) as u32,
                );
            }
        }
    }
    let steps = letters.iter().map(|&letter| Step::Read(letter)).collect();
    Ok(Part { name: parts[top].name.clone(), steps, dfa: nfa.into_dfa(budget)? })
}
