//! Whether a transducer is a function or an identity, and whether one lies within another. Each answer `no` has a witness.
//!
//! Two transducers run side by side on one input. The *lead* is what one has written beyond the other. If they always
//! write the same, each pair of states has just one lead (Béal, Carton, Prieur and Sakarovitch 2003).

use std::collections::VecDeque;

use super::{Tape, Transducer};
use crate::automaton::{Budget, Combine, KeySet, Rows, StateId, allowance, cost, product};
use crate::error::{Error, Result};
use crate::id::Id;
use crate::language::Regular;
use crate::symbol::{Alphabet, Label, Letter, Word};

/// So many symbols stand for a wide letter: one that is read, and two others that may be written for it.
const EXAMPLES: u32 = 3;
/// Where inclusion cannot be decided, so many inputs are tried, round by round.
const TRIED_INPUTS: [usize; 3] = [30, 500, 20_000];

#[derive(Clone, Copy, Default)]
struct Step {
    input: Option<Letter>,
    outputs: [Option<Letter>; 2],
    target: StateId,
}

#[derive(Clone, Default, PartialEq)]
struct Lead {
    /// Which of the two is ahead; 0 if neither is.
    of: usize,
    letters: VecDeque<Letter>,
}

/// The two, side by side.
struct Square {
    steps: Rows<Step>,
    /// The first step of a shortest way to the end, which is `Some(None)` at a final state and `None` if there is no way.
    onward: Vec<Option<Option<Step>>>,
}

impl Transducer {
    /// An input with two outputs.
    pub fn ambiguous_input(&self, budget: &Budget) -> Result<Option<Word>> {
        self.disagreement(self, budget)
    }

    /// An input with an output other than itself.
    pub fn changed_input(&self, budget: &Budget) -> Result<Option<Word>> {
        self.disagreement(&Self::from(&Regular::all_strings(budget)?), budget)
    }

    /// An input for which it has an output that `other` lacks. It is an error if there is neither that nor a proof.
    pub fn input_outside(&self, other: &Self, budget: &Budget) -> Result<Option<Word>> {
        let inputs = self.side(Tape::Input, budget)?;
        if let Some(word) = inputs.shortest_outside(&other.side(Tape::Input, budget)?, budget)? {
            return Ok(Some(word));
        }
        let surplus = self.pairwise(other, |own, other| product(own, other, Combine::Difference, budget), budget)?;
        if surplus.states() == 0 {
            return Ok(None);
        }
        if self.is_aligned() && other.is_aligned() {
            return surplus.side(Tape::Input, budget)?.shortest(budget);
        }
        if other.ambiguous_input(budget)?.is_none() {
            return surplus.disagreement(other, budget);
        }
        surplus.try_inputs(other, budget)
    }

    /// An input on which the two differ. It is an error if there is neither that nor a proof.
    pub fn difference_from(&self, other: &Self, budget: &Budget) -> Result<Option<Word>> {
        // If one direction cannot be decided, the other may still show a difference.
        match self.input_outside(other, budget) {
            Ok(None) => other.input_outside(self, budget),
            Err(undecided) if undecided.kind() == crate::error::ErrorKind::Input => {
                other.input_outside(self, budget)?.map(Some).ok_or(undecided)
            }
            found => found,
        }
    }

    fn try_inputs(&self, other: &Self, budget: &Budget) -> Result<Option<Word>> {
        let [own, other] = with_examples([self, other], budget)?;
        let mut tried = 0;
        let search = || {
            let inputs = own.side(Tape::Input, budget)?;
            // A few first, since even listing many can take all the work.
            for most in TRIED_INPUTS {
                let listing = inputs.words(most, usize::MAX, budget)?;
                for input in listing.words.into_iter().skip(tried) {
                    let alone = Regular::word(&input);
                    if !own.image(&alone, budget)?.is_within(&other.image(&alone, budget)?, budget)? {
                        return Ok(Some(Some(input)));
                    }
                    tried += 1;
                }
                if !listing.is_cut_short {
                    // Examples of a wide letter prove nothing about a long string of them.
                    return Ok((!self.has_wide_letters()).then_some(None));
                }
            }
            Ok(None)
        };
        budget.trial(budget.allowance(allowance::REFUTATION), search)?.flatten().ok_or_else(|| {
            Error::input(format!("transducers that are no functions cannot be compared in general; the first {tried} inputs show no difference"))
                .hint("`apply(t, x)` gives a language, and those can be compared")
        })
    }

    fn has_wide_letters(&self) -> bool {
        let letters = self.pairs.iter().flat_map(|pair| [pair.input, pair.output]).flatten();
        letters.into_iter().any(|letter| !self.alphabet.label(letter).is_symbol())
    }

    /// An input for which this one has an output, and `other` a different one.
    fn disagreement(&self, other: &Self, budget: &Budget) -> Result<Option<Word>> {
        let [own, other] = with_examples([self, other], budget)?;
        let square = Square::new(&own, &other, budget)?;
        for way in square.suspects(budget)? {
            let written = |side: usize| way.iter().filter_map(move |step| step.outputs[side]);
            if !written(0).eq(written(1)) {
                let input = way.iter().filter_map(|step| step.input);
                return Ok(Some(input.map(|letter| own.alphabet.label(letter).clone()).collect()));
            }
        }
        Ok(None)
    }
}

/// Both over one alphabet, with a few symbols in the place of each wide letter.
fn with_examples(both: [&Transducer; 2], budget: &Budget) -> Result<[Transducer; 2]> {
    let mut alphabet = Alphabet::common(&both.map(Transducer::alphabet), &budget.meter())?;
    let wide: Vec<Label> = alphabet.labels().iter().filter(|label| !label.is_symbol()).cloned().collect();
    for round in 0..EXAMPLES {
        let example = |label: &Label| match label.size() {
            Some(size) => label.nth(round.min(size - 1)),
            None => alphabet.example(alphabet.letter_of(label)),
        };
        alphabet = Alphabet::common(&[&alphabet, &Alphabet::new(wide.iter().map(example))], &budget.meter())?;
    }
    let is_narrow = |letter: Option<Letter>| letter.is_none_or(|letter| alphabet.label(letter).is_symbol());
    let narrow = |each: &Transducer| {
        each.refined(&alphabet, budget)?.with_pairs(|pair| is_narrow(pair.input) && is_narrow(pair.output), budget)
    };
    Ok([narrow(both[0])?, narrow(both[1])?])
}

impl Square {
    fn new(one: &Transducer, other: &Transducer, budget: &Budget) -> Result<Self> {
        let arcs = [one.arcs_by_input(budget)?, other.arcs_by_input(budget)?];
        let mut states = KeySet::from_iter([[0, 0]]);
        let mut steps = Rows::default();
        while let Some(&[here, there]) = states.get_index(steps.count()) {
            let mut go = |input, outputs, target| {
                steps.push(Step { input, outputs, target: StateId::new(states.insert_full(target).0) });
                budget.grow(states.len(), cost::LOOKUP)
            };
            let theirs = &arcs[1][there];
            for arc in theirs.iter().take_while(|arc| arc.pair.input.is_none()) {
                go(None, [None, arc.pair.output], [here, arc.target])?;
            }
            for arc in &arcs[0][here] {
                if arc.pair.input.is_none() {
                    go(None, [arc.pair.output, None], [arc.target, there])?;
                    continue;
                }
                let alike = &theirs[theirs.partition_point(|other| other.pair.input < arc.pair.input)..];
                for other in alike.iter().take_while(|other| other.pair.input == arc.pair.input) {
                    go(arc.pair.input, [arc.pair.output, other.pair.output], [arc.target, other.target])?;
                }
            }
            steps.end_row();
        }

        let entries: Rows<(StateId, Step)> = Rows::group(
            states.len(),
            steps.entries().map(|(source, &step): (StateId, &Step)| (step.target, (source, step))),
        );
        let is_final = |&[here, there]: &[StateId; 2]| one.dfa.is_final(here) && other.dfa.is_final(there);
        let mut onward: Vec<Option<Option<Step>>> =
            states.iter().map(|state| is_final(state).then_some(None)).collect();
        let mut pending: VecDeque<StateId> =
            StateId::all(onward.len()).filter(|state| onward[state.index()].is_some()).collect();
        while let Some(state) = pending.pop_front() {
            for &(source, step) in &entries[state] {
                if onward[source.index()].is_none() {
                    onward[source.index()] = Some(Some(step));
                    pending.push_back(source);
                }
            }
        }
        Ok(Self { steps, onward })
    }

    /// Whole ways through it, of which one writes two different strings. None if no way does.
    fn suspects(&self, budget: &Budget) -> Result<Vec<Vec<Step>>> {
        let mut leads: Vec<Option<Lead>> = vec![None; self.onward.len()];
        let mut reached_by: Vec<Option<(StateId, Step)>> = vec![None; self.onward.len()];
        leads[0] = Some(Lead::default());
        let mut pending = VecDeque::from_iter(self.onward[0].map(|_| 0));
        while let Some(state) = pending.pop_front() {
            let lead = leads[StateId::index(state)].clone().unwrap_or_default();
            if matches!(self.onward[state.index()], Some(None)) && !lead.letters.is_empty() {
                return Ok(vec![self.way_through(state, None, &reached_by)]);
            }
            for &step in self.steps[state].iter().filter(|step| self.onward[step.target.index()].is_some()) {
                budget.spend(cost::VISIT + lead.letters.len())?;
                match (lead.after(step), &leads[step.target.index()]) {
                    (Some(next), None) => {
                        leads[step.target.index()] = Some(next);
                        reached_by[step.target.index()] = Some((state, step));
                        pending.push_back(step.target);
                    }
                    (Some(next), Some(known)) if next == *known => {}
                    // With two leads at one state, the same way to the end cannot make up both.
                    (_, known) => {
                        let earlier = known.as_ref().map(|_| self.way_through(step.target, None, &reached_by));
                        return Ok(earlier
                            .into_iter()
                            .chain([self.way_through(state, Some(step), &reached_by)])
                            .collect());
                    }
                }
            }
        }
        Ok(Vec::new())
    }

    /// To `state` as it was first reached, then by `step` if there is one, and by the shortest way to the end.
    fn way_through(&self, state: StateId, step: Option<Step>, reached_by: &[Option<(StateId, Step)>]) -> Vec<Step> {
        let backwards = std::iter::successors(reached_by[state.index()], |(source, _)| reached_by[source.index()]);
        let mut way: Vec<Step> = backwards.map(|(_, step)| step).collect();
        way.reverse();
        let onward = |state: StateId| self.onward[state.index()].flatten();
        way.extend(std::iter::successors(step.or(onward(state)), |step| onward(step.target)));
        way
    }
}

impl Lead {
    /// `None` if the two have then written different symbols at one place.
    fn after(&self, step: Step) -> Option<Self> {
        let mut lead = self.clone();
        for (side, letter) in step.outputs.into_iter().enumerate() {
            let Some(letter) = letter else { continue };
            if lead.letters.is_empty() || lead.of == side {
                lead.of = side;
                lead.letters.push_back(letter);
            } else if lead.letters.pop_front() != Some(letter) {
                return None;
            }
        }
        if lead.letters.is_empty() {
            lead.of = 0;
        }
        Some(lead)
    }
}
