//! The automaton of one alternative: the sequences of items that its repetitions and classes can match.

use hashbrown::HashMap;

use super::Lowering;
use crate::automaton::{ArcLabel, Budget, Dfa, EPSILON, KeySet, Nfa, Rows, StateId, cost, deeper};
use crate::error::Result;
use crate::grammar::{Item, Terminal};
use crate::id::Id;

const START: StateId = 0;
const END: StateId = 1;

/// An automaton with one path for each way to go through the repetitions.
pub(super) struct Sequences {
    /// The item that each letter stands for.
    pub items: KeySet<Item>,
    arcs: Vec<(StateId, ArcLabel, StateId)>,
    states: StateId,
}

impl Sequences {
    /// Builds the automaton of `rhs`. `is_left_out` says which rules of repetitions to skip.
    pub fn of(rhs: &[Item], lowering: &Lowering, is_left_out: &dyn Fn(usize) -> bool) -> Result<Self> {
        let mut sequences = Self { items: KeySet::default(), arcs: Vec::new(), states: END + 1 };
        sequences.add_path(rhs, [START, END], lowering, is_left_out)?;
        Ok(sequences)
    }

    /// Gives the minimal automaton, in which each sequence has one path.
    pub fn minimal(&self, budget: &Budget) -> Result<Dfa> {
        let finals = (0..self.states).map(|state| state == END).collect();
        Nfa::from_arcs(self.items.len(), self.arcs.clone(), finals).into_dfa(budget)
    }

    fn new_state(&mut self) -> StateId {
        self.states += 1;
        self.states - 1
    }

    fn read(&mut self, from: StateId, item: Item, to: StateId) {
        self.arcs.push((from, ArcLabel::new(self.items.insert_full(item).0), to));
    }

    /// Adds the paths for `items` between two states. Each repetition is expanded in place.
    fn add_path(
        &mut self,
        items: &[Item],
        [from, to]: [StateId; 2],
        lowering: &Lowering,
        is_left_out: &dyn Fn(usize) -> bool,
    ) -> Result<()> {
        let written = lowering.written;
        let mut here = from;
        for &item in items {
            let next = self.new_state();
            lowering.budget.grow(next.index(), cost::LOOKUP)?;
            match (lowering.single(item), item) {
                (Some(single), _) => self.read(here, single, next),
                (None, Item::Terminal(end)) if Some(end) == written.end_of_input => {
                    self.arcs.push((here, EPSILON, next));
                }
                (None, Item::Terminal(class)) => {
                    lowering.budget.spend(cost::LOOKUP * lowering.letters[class].len())?;
                    for letter in &lowering.letters[class] {
                        self.read(here, Item::Terminal(Terminal::new(letter.index())), next);
                    }
                }
                (None, Item::Nonterminal(repetition)) => {
                    // A repetition calls itself only last, so that call becomes an arc back to `round`.
                    let round = self.new_state();
                    self.arcs.push((here, EPSILON, round));
                    for &number in written.grammar.rule_numbers(repetition) {
                        if is_left_out(number.index()) {
                            continue;
                        }
                        let rhs = &written.grammar.rules()[number.index()].rhs;
                        let (body, end) = rhs.strip_suffix(&[item]).map_or((&rhs[..], next), |body| (body, round));
                        deeper(|| self.add_path(body, [round, end], lowering, is_left_out))?;
                    }
                }
            }
            here = next;
        }
        self.arcs.push((here, EPSILON, to));
        Ok(())
    }

    /// Whether some sequence has two paths, as `a` has in `a* a*`.
    ///
    /// Two walkers read the same items. The automaton is ambiguous if they can part, and later meet in one state.
    /// Every state lies on a path to the end, so from there they can finish together.
    pub fn is_ambiguous(&self, budget: &Budget) -> Result<bool> {
        let arcs = Rows::group(self.states.index(), self.arcs.iter().map(|&(from, label, to)| (from, (label, to))));
        let mut pairs = KeySet::from_iter([[START; 2]]);
        let mut done = 0;
        while let Some(&[first, second]) = pairs.get_index(done) {
            done += 1;
            let Some(first_closure) = epsilon_closure(first, &arcs, budget)? else { return Ok(true) };
            let Some(second_closure) = epsilon_closure(second, &arcs, budget)? else { return Ok(true) };
            if first != second && !first_closure.is_disjoint(&second_closure) {
                return Ok(true);
            }
            let mut second_targets = HashMap::<ArcLabel, Vec<StateId>>::new();
            for &(label, target) in second_closure.iter().flat_map(|&state| &arcs[state]) {
                budget.spend(cost::LOOKUP)?;
                if label != EPSILON {
                    second_targets.entry(label).or_default().push(target);
                }
            }
            // Only the arcs of one item of the rule enter a state, so two walkers never meet by reading.
            for (label, target) in first_closure.iter().flat_map(|&state| &arcs[state]) {
                for &other_target in second_targets.get(label).into_iter().flatten() {
                    budget.spend(cost::LOOKUP)?;
                    pairs.insert([other_target.min(*target), other_target.max(*target)]);
                }
            }
        }
        Ok(false)
    }
}

/// Gives the states that `from` reaches without reading, or `None` if it reaches one of them in two ways.
fn epsilon_closure(
    from: StateId,
    arcs: &Rows<(ArcLabel, StateId)>,
    budget: &Budget,
) -> Result<Option<KeySet<StateId>>> {
    let mut reached = KeySet::from_iter([from]);
    let mut done = 0;
    while let Some(&state) = reached.get_index(done) {
        budget.spend(cost::LOOKUP + arcs[state].len())?;
        for &(label, target) in &arcs[state] {
            if label == EPSILON && !reached.insert(target) {
                return Ok(None);
            }
        }
        done += 1;
    }
    Ok(Some(reached))
}
