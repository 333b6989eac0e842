//! Expanding a network into one automaton, by substituting its parts into one another from the bottom up.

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

/// What the user can do about an expansion that is slow or reaches a limit.
const ADVICE: &str =
    "try the method with `whole=true`, or `best(g, max_size=N)`; `in` and `fsc filter` work without expanding";

impl Network {
    /// The one minimal automaton of the whole network.
    pub fn expand(&self, budget: &Budget) -> Result<Dfa> {
        // Count the distinct calls of each part from the parts that the root reaches. Callers come after their callees,
        // so one pass backwards is enough. The root counts as called many times, so that it is always flattened.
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

        // Flatten and minimise from the bottom up, so that callers copy minimal automata. A part that is called only
        // once may be left for its caller to flatten: minimising at every link of a long chain would be quadratic.
        let mut parts = self.parts.clone();
        // For each part, the size of its expansion that is not minimised yet, and the whole size.
        let mut sizes = vec![(0, 0); parts.len()];
        for index in (0..parts.len()).filter(|&index| copies[index] > 0) {
            let part_size = parts[index].dfa.size();
            let below = calls[index].iter().map(|&(callee, _)| sizes[callee as usize]);
            let (new, total) = below.fold((part_size, part_size), |sum, size| (sum.0 + size.0, sum.1 + size.1));
            sizes[index] = if calls[index].is_empty() {
                (0, part_size)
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

        // The root now calls nothing. Translate its letters into those of the network.
        let root = &parts[self.root()];
        let mut class_of = vec![NO_CLASS; self.letters];
        for (class, letter) in read_letters(root) {
            class_of[letter] = class;
        }
        Ok(root.dfa.with_letters(class_of))
    }
}

/// Adds to the error of a limit which part was being expanded, and what the user can do.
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

/// The network's letters that `part` reads directly, as pairs of the part's class and the network's letter.
fn read_letters(part: &Part) -> impl Iterator<Item = (Class, Letter)> + Clone {
    part.dfa.live_letters().filter_map(|(class, part_letter)| match part.steps[part_letter] {
        Step::Read(letter) => Some((class, letter)),
        Step::Call(_) => None,
    })
}

/// A part with the language of `parts[top]` that calls nothing.
fn flatten(parts: &[Part], top: usize, budget: &Budget) -> Result<Part> {
    // Find the parts that `top` reaches, and the letters that they read. The new part has only those letters, so its
    // cost does not depend on the size of the network's alphabet.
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
    let renumbered =
        |(class, letter): (Class, Letter)| letters.get_index_of(&letter).map(|index| (class, Letter::new(index)));
    let labels_of = |&index: &u32| {
        let part = &parts[index as usize];
        (index, nfa.labels_for(&part.dfa, read_letters(part).filter_map(renumbered)))
    };
    let labels: HashMap<u32, Vec<ArcLabel>> = involved.iter().map(labels_of).collect();
    let callers: HashMap<u32, _> =
        involved.iter().copied().zip(&calls).filter(|(_, calls)| !calls.is_empty()).collect();

    let end = nfa.add_state();
    nfa.set_final(end);

    // Each entry asks for a copy of a part between two states. The copy's arcs for calls have labels without letters,
    // and so vanish. An ε-arc to the entry of the callee's copy takes the place of each.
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
