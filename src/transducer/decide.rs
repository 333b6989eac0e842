//! Deciding whether a transducer is a function or an identity, and whether one lies within another. Where the answer is
//! no, an input is given as a witness.
//!
//! The method is the squaring construction of Béal, Carton, Prieur and Sakarovitch (2003). Two transducers run side by
//! side on one input. The *lead*, also called the delay, is what one has written beyond the other. They always write
//! the same if and only if each pair of states on an accepting path has just one lead, which is empty where both are
//! final.

use std::collections::VecDeque;

use super::{Tape, Transducer};
use crate::answer::Answer;
use crate::automaton::{Budget, Combine, KeySet, Rows, StateId, allowance, cost, product};
use crate::error::{Error, Result};
use crate::id::Id;
use crate::language::Regular;
use crate::symbol::{Alphabet, Label, Letter, Word};

/// The number of symbols that stand in for a *wide* letter, which is one with several symbols, such as a wildcard.
///
/// Three are enough to find every disagreement. A step of the [`Square`] has at most three symbols: one that is read,
/// and one that each transducer writes. Arcs ask only whether a written symbol equals the one read, so the symbols of
/// each step can be renamed to examples, independently of the other steps. Two outputs differ in their lengths or at
/// some position, and the at most two steps that write that position can be renamed so that it still differs.
const EXAMPLES_PER_WIDE_LETTER: u32 = 3;
/// Where inclusion cannot be decided, the shortest inputs are searched for a counterexample. These are the numbers of
/// inputs tried by the end of each round. More inputs find more differences, but delay the error where there is none.
/// The values are round figures and not tuned.
const TRIED_INPUTS: [usize; 3] = [30, 500, 20_000];

/// An arc of the [`Square`]: the letter that is read, and the letter that each transducer writes. `None` is ε.
#[derive(Clone, Copy, Default)]
struct Step {
    input: Option<Letter>,
    outputs: [Option<Letter>; 2],
    target: StateId,
}

/// The letters that one of the two transducers has written and the other has yet to write.
#[derive(Clone, Default, PartialEq)]
struct Lead {
    /// Which transducer is ahead, 0 or 1. It is 0 if neither is, so that all empty leads are equal.
    leader: usize,
    letters: VecDeque<Letter>,
}

/// The product of two transducers that read the same input. Its states are pairs of states, and state 0 is the start.
struct Square {
    /// The arcs that leave each state.
    steps: Rows<Step>,
    /// For each state, the first step of a shortest path to a final state. It is `Some(None)` at a final state, and
    /// `None` if no final state can be reached.
    onward: Vec<Option<Option<Step>>>,
}

/// How far a comparison of two transducers got that has no result.
struct InputsTried(usize);

fn undecided(InputsTried(tried): InputsTried) -> Error {
    Error::input(format!(
        "transducers that are not functions cannot be compared in general; the first {tried} inputs show no difference"
    ))
    .hint("compare their outputs for chosen inputs x instead: `apply(t, x) == apply(u, x)`")
}

impl Transducer {
    /// An input with two different outputs, or `None` if the transducer is a function.
    pub fn ambiguous_input(&self, budget: &Budget) -> Result<Option<Word>> {
        self.disagreement(self, budget)
    }

    /// An input with an output other than itself, or `None` if the transducer is an identity.
    pub fn changed_input(&self, budget: &Budget) -> Result<Option<Word>> {
        self.disagreement(&Self::from(&Regular::all_strings(budget)?), budget)
    }

    /// An input for which this transducer has an output that `other` lacks, or `None` if it lies within `other`.
    ///
    /// Inclusion is undecidable in general. It is an error if neither such an input nor a proof is found.
    pub fn input_outside(&self, other: &Self, budget: &Budget) -> Result<Option<Word>> {
        self.inclusion(other, budget)?.or_fail(undecided)
    }

    /// The answer to the claim that this transducer lies within `other`.
    fn inclusion(&self, other: &Self, budget: &Budget) -> Result<Answer<Word, InputsTried>> {
        // An input that `other` does not read at all is a witness. The later steps rely on there being none.
        let inputs = self.side(Tape::Input, budget)?;
        if let Some(word) = inputs.shortest_outside(&other.side(Tape::Input, budget)?, budget)? {
            return Ok(Answer::Refuted(word));
        }

        // A path that `other` has too, pair for pair, needs no further look. Only the remaining paths can be outside.
        // `states` gives 0 just if there are none.
        let surplus = self.pairwise(other, |left, right| product(left, right, Combine::Difference, budget), budget)?;
        if surplus.states() == 0 {
            return Ok(Answer::Proved);
        }

        // Without ε, a pair of strings has only one sequence of pairs, so every remaining path is a witness.
        if self.is_aligned() && other.is_aligned() {
            return surplus.side(Tape::Input, budget)?.shortest(budget).map(Answer::from);
        }

        // With ε, `other` may do the same by another path. But a function has exactly one output for each of these
        // inputs, so a path is outside it just if the two outputs differ, and that can be decided.
        if other.ambiguous_input(budget)?.is_none() {
            return surplus.disagreement(other, budget).map(Answer::from);
        }

        surplus.try_inputs(other, budget)
    }

    /// An input for which the two transducers have different sets of outputs, or `None` if they are equal.
    ///
    /// It is an error if neither such an input nor a proof is found.
    pub fn difference_from(&self, other: &Self, budget: &Budget) -> Result<Option<Word>> {
        self.inclusion(other, budget)?.and(|| other.inclusion(self, budget))?.or_fail(undecided)
    }

    /// Searches the shortest inputs for one with an output that `other` lacks.
    fn try_inputs(&self, other: &Self, budget: &Budget) -> Result<Answer<Word, InputsTried>> {
        let [this, other] = with_examples([self, other], budget)?;
        let mut tried = 0;

        let search = || {
            let inputs = this.side(Tape::Input, budget)?;
            // A few inputs come first, since merely listing many of them can use up the whole allowance.
            for most in TRIED_INPUTS {
                let listing = inputs.words(most, usize::MAX, budget)?;
                for input in listing.words.into_iter().skip(tried) {
                    let alone = Regular::word(&input);
                    if !this.image(&alone, budget)?.is_within(&other.image(&alone, budget)?, budget)? {
                        return Ok(Answer::Refuted(input));
                    }
                    tried += 1;
                }
                if !listing.is_cut_short {
                    // Every input has been tried. That is a proof only without wide letters. A disagreement shows at
                    // one position of two paths, but here all paths of `other` must miss an output, each perhaps at
                    // another position. That can take an input with more different symbols than there are examples.
                    return Ok(if self.has_wide_letters() {
                        Answer::Unknown(InputsTried(tried))
                    } else {
                        Answer::Proved
                    });
                }
            }
            Ok(Answer::Unknown(InputsTried(tried)))
        };

        let answer = budget.trial(budget.allowance(allowance::REFUTATION), search)?;
        Ok(answer.unwrap_or(Answer::Unknown(InputsTried(tried))))
    }

    /// Whether some pair has a wildcard or a class of characters on either side.
    fn has_wide_letters(&self) -> bool {
        let letters = self.pairs.iter().flat_map(|pair| [pair.input, pair.output]).flatten();
        letters.into_iter().any(|letter| !self.alphabet.label(letter).is_symbol())
    }

    /// An input for which this transducer has one output, and `other` has a different one.
    fn disagreement(&self, other: &Self, budget: &Budget) -> Result<Option<Word>> {
        let [this, other] = with_examples([self, other], budget)?;
        let square = Square::new(&this, &other, budget)?;
        // Of two suspect paths, only one need write different strings, so each is checked.
        for path in square.suspect_paths(budget)? {
            let written = |side: usize| path.iter().filter_map(move |step| step.outputs[side]);
            if !written(0).eq(written(1)) {
                let input = path.iter().filter_map(|step| step.input);
                return Ok(Some(input.map(|letter| this.alphabet.label(letter).clone()).collect()));
            }
        }
        Ok(None)
    }
}

/// The two transducers over one alphabet, with a few example symbols in the place of each wide letter.
///
/// Leads are compared letter by letter, which is right only if equal letters are equal symbols.
fn with_examples(both: [&Transducer; 2], budget: &Budget) -> Result<[Transducer; 2]> {
    let mut alphabet = Alphabet::common(&both.map(Transducer::alphabet), &budget.meter())?;
    let wide: Vec<Label> = alphabet.labels().iter().filter(|label| !label.is_symbol()).cloned().collect();

    // Each round names one more symbol of each wide letter, as long as the letter has more. The example of a wildcard
    // is a symbol that the alphabet does not name yet, so the alphabet must grow between the rounds.
    for round in 0..EXAMPLES_PER_WIDE_LETTER {
        let example = |label: &Label| match label.size() {
            Some(size) => label.nth(round.min(size - 1)),
            None => alphabet.example(alphabet.letter_of(label)),
        };
        alphabet = Alphabet::common(&[&alphabet, &Alphabet::new(wide.iter().map(example))], &budget.meter())?;
    }

    // Refining gives the examples pairs of their own. The pairs for the rest of each wide letter are then dropped.
    let is_narrow = |letter: Option<Letter>| letter.is_none_or(|letter| alphabet.label(letter).is_symbol());
    let narrow = |each: &Transducer| {
        each.refined(&alphabet, budget)?.with_pairs(|pair| is_narrow(pair.input) && is_narrow(pair.output), budget)
    };
    Ok([narrow(both[0])?, narrow(both[1])?])
}

impl Square {
    /// Builds the reachable part of the product. The two must share an alphabet, and use only narrow letters.
    fn new(one: &Transducer, other: &Transducer, budget: &Budget) -> Result<Self> {
        let arcs = [one.arcs_by_input(budget)?, other.arcs_by_input(budget)?];

        // Breadth first. `states` is also the queue: a state is done once `steps` has a row for it. Both transducers
        // have a state 0. Even the automaton of an empty one has that state, not final and without arcs, although
        // `Transducer::states` does not count it.
        let mut states = KeySet::from_iter([[0, 0]]);
        let mut steps = Rows::default();
        while let Some(&[here, there]) = states.get_index(steps.count()) {
            let mut add_step = |input, outputs, target| {
                steps.push(Step { input, outputs, target: StateId::new(states.insert_full(target).0) });
                budget.grow(states.len(), cost::LOOKUP)
            };

            // On an arc that reads ε, one transducer moves and the other stands still. Arcs are sorted by their inputs,
            // so these come first.
            let other_arcs = &arcs[1][there];
            for arc in other_arcs.iter().take_while(|arc| arc.pair.input.is_none()) {
                add_step(None, [None, arc.pair.output], [here, arc.target])?;
            }
            for arc in &arcs[0][here] {
                if arc.pair.input.is_none() {
                    add_step(None, [arc.pair.output, None], [arc.target, there])?;
                    continue;
                }
                // On any other arc, both must read the same letter.
                let from_same_input =
                    &other_arcs[other_arcs.partition_point(|other| other.pair.input < arc.pair.input)..];
                for other in from_same_input.iter().take_while(|other| other.pair.input == arc.pair.input) {
                    add_step(arc.pair.input, [arc.pair.output, other.pair.output], [arc.target, other.target])?;
                }
            }
            steps.end_row();
        }

        // Search backwards from the final states, breadth first. That finds the states from which an input can still be
        // accepted, and for each the shortest way to complete a witness.
        let predecessors: Rows<(StateId, Step)> = Rows::group(
            states.len(),
            steps.entries().map(|(source, &step): (StateId, &Step)| (step.target, (source, step))),
        );
        let is_final = |&[here, there]: &[StateId; 2]| one.dfa.is_final(here) && other.dfa.is_final(there);
        let mut onward: Vec<Option<Option<Step>>> =
            states.iter().map(|state| is_final(state).then_some(None)).collect();
        let mut pending: VecDeque<StateId> =
            StateId::all(onward.len()).filter(|state| onward[state.index()].is_some()).collect();
        while let Some(state) = pending.pop_front() {
            for &(source, step) in &predecessors[state] {
                if onward[source.index()].is_none() {
                    onward[source.index()] = Some(Some(step));
                    pending.push_back(source);
                }
            }
        }
        Ok(Self { steps, onward })
    }

    /// One or two accepting paths, of which at least one writes different strings in the two transducers. The list is
    /// empty if no accepting path does.
    fn suspect_paths(&self, budget: &Budget) -> Result<Vec<Vec<Step>>> {
        // A breadth-first search gives each state the lead of the first path that reaches it. Every other path must
        // arrive with the same lead, so each state is visited only once.
        let mut leads: Vec<Option<Lead>> = vec![None; self.onward.len()];
        let mut reached_by: Vec<Option<(StateId, Step)>> = vec![None; self.onward.len()];
        leads[0] = Some(Lead::default());
        let mut pending = VecDeque::from_iter(self.onward[0].map(|_| 0));
        while let Some(state) = pending.pop_front() {
            let lead = leads[StateId::index(state)].clone().unwrap_or_default();
            // The input may end here, and one output is then longer than the other.
            if matches!(self.onward[state.index()], Some(None)) && !lead.letters.is_empty() {
                return Ok(vec![self.path_through(state, None, &reached_by)]);
            }

            // States that reach no final state are skipped: a difference on the way to them belongs to no output.
            for &step in self.steps[state].iter().filter(|step| self.onward[step.target.index()].is_some()) {
                budget.spend(cost::VISIT + lead.letters.len())?;
                match (lead.after(step), &leads[step.target.index()]) {
                    (Some(next), None) => {
                        leads[step.target.index()] = Some(next);
                        reached_by[step.target.index()] = Some((state, step));
                        pending.push_back(step.target);
                    }
                    (Some(next), Some(known)) if next == *known => {}
                    // Either the outputs already differ, or the target has two different leads. One continuation cannot
                    // make up both leads, so the earlier path or this one ends with different outputs.
                    (_, known) => {
                        let earlier = known.as_ref().map(|_| self.path_through(step.target, None, &reached_by));
                        return Ok(earlier
                            .into_iter()
                            .chain([self.path_through(state, Some(step), &reached_by)])
                            .collect());
                    }
                }
            }
        }
        Ok(Vec::new())
    }

    /// An accepting path: to `state` as it was first reached, then along `step` if there is one, and from there by the
    /// shortest path to a final state.
    fn path_through(&self, state: StateId, step: Option<Step>, reached_by: &[Option<(StateId, Step)>]) -> Vec<Step> {
        let backwards = std::iter::successors(reached_by[state.index()], |(source, _)| reached_by[source.index()]);
        let mut path: Vec<Step> = backwards.map(|(_, step)| step).collect();
        path.reverse();
        let onward = |state: StateId| self.onward[state.index()].flatten();
        path.extend(std::iter::successors(step.or(onward(state)), |step| onward(step.target)));
        path
    }
}

impl Lead {
    /// The lead after `step`, or `None` if the two outputs then have different letters at the same position.
    fn after(&self, step: Step) -> Option<Self> {
        let mut lead = self.clone();
        for (side, letter) in step.outputs.into_iter().enumerate() {
            let Some(letter) = letter else { continue };
            // A letter of the leader lengthens the lead. A letter of the other must match the oldest letter of the
            // lead, and cancels it.
            if lead.letters.is_empty() || lead.leader == side {
                lead.leader = side;
                lead.letters.push_back(letter);
            } else if lead.letters.pop_front() != Some(letter) {
                return None;
            }
        }
        if lead.letters.is_empty() {
            lead.leader = 0;
        }
        Some(lead)
    }
}
