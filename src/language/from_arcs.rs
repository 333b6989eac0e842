//! Automata that are given by their arcs, where an arc may read any string of a language.

use super::operators::Assembly;
use super::{Regular, Weighted};
use crate::automaton::{Budget, EPSILON, Rows, StateId, Step, WeightedArc, WeightedPart, cost};
use crate::error::Result;
use crate::id::Id;
use crate::symbol::{Alphabet, Letter};

/// An arc that reads any string of `label`.
pub(crate) struct LanguageArc {
    pub source: StateId,
    pub label: Regular,
    pub target: StateId,
    /// The logarithm of the arc's weight.
    pub weight: f64,
}

/// An automaton as a list of arcs. It need not be deterministic, and its start is state 0.
pub(crate) struct ArcList {
    pub arcs: Vec<LanguageArc>,
    /// The logarithm of each state's final weight, which is −∞ for a state that is not final.
    pub finals: Vec<f64>,
}

impl ArcList {
    /// The language of the automaton, without regard to its weights.
    pub fn language(&self, budget: &Budget) -> Result<Regular> {
        let mut assembly = Assembly::over(self.arcs.iter().map(|arc| &arc.label), budget)?;
        assembly.nfa.ensure_states(self.finals.len());
        for state in StateId::all(self.finals.len()).filter(|state| self.finals[state.index()] > f64::NEG_INFINITY) {
            assembly.nfa.set_final(state);
        }
        for arc in &self.arcs {
            let end = assembly.append(arc.source, &arc.label, budget)?;
            assembly.nfa.add_arc(end, EPSILON, arc.target);
        }
        assembly.finish(budget)
    }

    /// The weighted automaton. Each string of an arc's label has one path along the arc, with the arc's weight.
    pub fn weighted(&self, budget: &Budget) -> Result<Weighted> {
        let alphabets: Vec<&Alphabet> = self.arcs.iter().map(|arc| arc.label.alphabet()).collect();
        let alphabet = Alphabet::common(&alphabets, &budget.meter())?;
        let mut finals = self.finals.clone();
        let mut arcs = Vec::new();
        for arc in self.arcs.iter().filter(|arc| !arc.label.is_empty()) {
            let dfa = arc.label.dfa();
            let letters = letters_by_class(&arc.label, &alphabet, budget)?;

            // The label's automaton is copied. Its start is the arc's source, unless it can be left and entered again.
            // A final state without arcs is the arc's target. So a label of one symbol gives just one arc.
            let is_start_shared = dfa.all_arcs().all(|(_, inner)| inner.target != 0);
            let mut copies = Vec::new();
            for state in StateId::all(dfa.states()) {
                copies.push(match state {
                    0 if is_start_shared => arc.source,
                    _ if dfa.arcs(state).is_empty() => arc.target,
                    _ => {
                        finals.push(f64::NEG_INFINITY);
                        StateId::new(finals.len() - 1)
                    }
                });
            }
            if !is_start_shared {
                arcs.push((arc.source, WeightedArc { step: None, target: copies[0], weight: arc.weight }));
            }

            // The weight goes on whatever leaves the source.
            let weight_from = |state: StateId| if state == 0 && is_start_shared { arc.weight } else { 0.0 };
            for (state, inner) in dfa.all_arcs() {
                let target = copies[inner.target.index()];
                for &letter in &letters[inner.class] {
                    let reading = WeightedArc { step: Some(Step::Read(letter)), target, weight: weight_from(state) };
                    arcs.push((copies[state.index()], reading));
                }
            }
            for state in dfa.final_states().filter(|&state| state == 0 || !dfa.arcs(state).is_empty()) {
                arcs.push((
                    copies[state.index()],
                    WeightedArc { step: None, target: arc.target, weight: weight_from(state) },
                ));
            }
            budget.grow(finals.len(), cost::SET_UP + cost::COPY * dfa.letter_arcs())?;
        }
        Ok(Weighted::flat(alphabet, WeightedPart::new(&arcs, finals)))
    }
}

/// The letters of the finer `alphabet` that each class of the automaton of `label` has.
fn letters_by_class(
    label: &Regular,
    alphabet: &Alphabet,
    budget: &Budget,
) -> Result<Rows<Letter, crate::automaton::Class>> {
    let live = label.dfa().live_letters();
    if !live.clone().all(|(_, letter)| label.alphabet().label(letter).is_symbol()) {
        return Ok(label.refined(alphabet, budget)?.class_members());
    }
    // Single symbols are looked up directly, since refining would cost the size of `alphabet` for every arc.
    let members = live.map(|(class, letter)| (class, alphabet.letter_of(label.alphabet().label(letter))));
    Ok(Rows::group(label.dfa().classes(), members))
}
