//! Running a network without expanding it (Mohri and Nederhof 2001, section 3), or an automaton without determinising it.

use std::sync::Arc;

use bitvec::vec::BitVec;
use hashbrown::{HashMap, HashSet};

use super::first_letters::FirstLetters;
use super::{Network, Step};
use crate::automaton::budget::Budget;
use crate::automaton::budget::tuning;
use crate::automaton::cost;
use crate::automaton::determinise::Nondeterministic;
use crate::automaton::tables::rows::{KeySet, RowSet, Rows};
use crate::automaton::types::graph::{NO_CLASS, NO_INPUT, StateId};
use crate::error::Result;
use crate::id::numbered;
use crate::symbol::Letter;

/// A state of some part, numbered across all parts.
type Node = u32;

/// 0 for the empty stack, or one more than an index into `Cache::stacks`.
type Stack = u32;

/// The deterministic automaton of a network, built only where input leads, in a cache of bounded size.
pub(crate) struct LazyDfa {
    shape: Arc<Shape>,
    cache: Cache,
}

/// The parts of a network as one graph.
struct Shape {
    reads: Rows<(Letter, Node)>,
    calls: Rows<(u32, Node)>,
    finals: Vec<bool>,
    starts: Vec<Node>,
    first_letters: FirstLetters,
}

#[derive(Default)]
struct Cache {
    /// A node to return to, above a stack.
    stacks: KeySet<(Node, Stack)>,
    /// Each state is the configurations that the last letter led to.
    states: RowSet<(Node, Stack)>,
    arcs: HashMap<(StateId, Letter), StateId>,
    accepting: HashMap<StateId, bool>,
    first_letters: HashMap<Letter, BitVec>,
}

impl Shape {
    fn new(network: &Network) -> Self {
        let mut starts = Vec::new();
        let mut finals = Vec::new();
        let mut reads = Vec::new();
        let mut calls = Vec::new();
        for part in &network.parts {
            let first = finals.len() as Node;
            starts.push(first);
            finals.extend((0..part.dfa.states() as StateId).map(|state| part.dfa.is_final(state)));
            for (source, step, target) in part.arcs() {
                match step {
                    Step::Read(letter) => reads.push((first + source, (letter, first + target))),
                    Step::Call(callee) => calls.push((first + source, (callee, first + target))),
                }
            }
        }
        Self::of_arcs(network.letters, starts, finals, &reads, &calls)
    }

    /// An ε-arc is a call of a part that has only the empty string.
    fn of_automaton(automaton: &Nondeterministic) -> Self {
        let Nondeterministic { graph, class_of, classes } = automaton;
        let live = numbered::<Letter, _>(class_of).filter(|(_, class)| **class != NO_CLASS);
        let letters = Rows::group(*classes, live.map(|(letter, &class)| (class, letter)));
        let mut reads = Vec::new();
        let mut calls = Vec::new();
        for (source, arc) in graph.arcs.entries() {
            match arc.class {
                NO_INPUT => calls.push((1 + source, (0, 1 + arc.target))),
                class => reads.extend(letters[class].iter().map(|&letter| (1 + source, (letter, 1 + arc.target)))),
            }
        }
        Self::of_arcs(class_of.len(), vec![0, 1], [&[true], &graph.finals[..]].concat(), &reads, &calls)
    }

    fn of_arcs(
        letters: usize,
        starts: Vec<Node>,
        finals: Vec<bool>,
        reads: &[(Node, (Letter, Node))],
        calls: &[(Node, (u32, Node))],
    ) -> Self {
        let reads = Rows::group(finals.len(), reads.iter().copied()).into_sets();
        let calls = Rows::group(finals.len(), calls.iter().copied());
        let arcs = |part: usize, state: StateId| {
            let start = starts[part];
            let reads = reads[start + state].iter().map(|&(letter, target)| (Step::Read(letter), target));
            let calls = calls[start + state].iter().map(|&(callee, target)| (Step::Call(callee), target));
            reads.chain(calls).map(move |(step, target)| (Some(step), target - start))
        };
        let first_letters =
            FirstLetters::new(letters, starts.len(), arcs, |part, state| finals[(starts[part] + state) as usize]);
        Self { reads, calls, finals, starts, first_letters }
    }

    fn is_dead_end(&self, node: Node) -> bool {
        self.reads[node].is_empty() && self.calls[node].is_empty()
    }
}

impl Clone for LazyDfa {
    fn clone(&self) -> Self {
        Self { shape: self.shape.clone(), cache: Cache::default() }
    }
}

impl LazyDfa {
    pub fn new(network: &Network) -> Self {
        Self { shape: Arc::new(Shape::new(network)), cache: Cache::default() }
    }

    pub fn of_automaton(automaton: &Nondeterministic) -> Self {
        Self { shape: Arc::new(Shape::of_automaton(automaton)), cache: Cache::default() }
    }

    /// Whether some string with one of the given letters at each position is accepted.
    pub fn accepts<'a>(&mut self, word: impl Iterator<Item = &'a [Letter]>, budget: &Budget) -> Result<bool> {
        let root = self.shape.starts[self.shape.starts.len() - 1];
        let mut state = self.cache.states.insert(&[(root, 0)]).0;
        for letters in word {
            state = self.make_room(state);
            state = match letters {
                [letter] => self.step(state, *letter, budget)?,
                _ => self.step_any(state, letters, budget)?,
            };
            if self.cache.states.rows()[state].is_empty() {
                return Ok(false);
            }
        }
        if !self.cache.accepting.contains_key(&state) {
            let accepting = self
                .closure(state, None, budget)?
                .iter()
                .any(|&(node, stack)| stack == 0 && self.shape.finals[node as usize]);
            self.cache.accepting.insert(state, accepting);
        }
        Ok(self.cache.accepting[&state])
    }

    /// Empties a full cache, and returns the number that `state` has afterwards.
    fn make_room(&mut self, state: StateId) -> StateId {
        let Cache { stacks, states, arcs, first_letters, .. } = &self.cache;
        let entries = stacks.len()
            + states.rows().items().len()
            + arcs.len()
            + first_letters.len() * (4 + self.shape.starts.len() / 64);
        if entries < tuning::LAZY_CACHE_ENTRIES { state } else { self.forget_all_but(state) }
    }

    fn forget_all_but(&mut self, state: StateId) -> StateId {
        let old = std::mem::take(&mut self.cache);
        let below = |stack: Stack| stack.checked_sub(1).map(|index| old.stacks[index as usize]);
        let mut copy = |&(node, stack): &(Node, Stack)| {
            let returns: Vec<_> = std::iter::successors(below(stack), |top| below(top.1)).collect();
            (
                node,
                returns.iter().rev().fold(0, |stack, top| self.cache.stacks.insert_full((top.0, stack)).0 as Stack + 1),
            )
        };
        let configurations: Vec<_> = old.states.rows()[state].iter().map(&mut copy).collect();
        self.intern(configurations)
    }

    fn intern(&mut self, mut configurations: Vec<(Node, Stack)>) -> StateId {
        configurations.sort_unstable();
        configurations.dedup();
        self.cache.states.insert(&configurations).0
    }

    fn step_any(&mut self, state: StateId, letters: &[Letter], budget: &Budget) -> Result<StateId> {
        let mut union = Vec::new();
        for &letter in letters {
            let next = self.step(state, letter, budget)?;
            union.extend_from_slice(&self.cache.states.rows()[next]);
        }
        Ok(self.intern(union))
    }

    fn step(&mut self, state: StateId, letter: Letter, budget: &Budget) -> Result<StateId> {
        if let Some(&next) = self.cache.arcs.get(&(state, letter)) {
            return Ok(next);
        }
        let mut reached = Vec::new();
        for (node, stack) in self.closure(state, Some(letter), budget)? {
            let reads = &self.shape.reads[node];
            let matching =
                reads[reads.partition_point(|read| read.0 < letter)..].iter().take_while(|read| read.0 == letter);
            reached.extend(matching.map(|read| (read.1, stack)));
        }
        let next = self.intern(reached);
        self.cache.arcs.insert((state, letter), next);
        Ok(next)
    }

    /// The configurations that `state` reaches without reading, on the way to reading `letter`.
    fn closure(&mut self, state: StateId, letter: Option<Letter>, budget: &Budget) -> Result<HashSet<(Node, Stack)>> {
        let shape = &*self.shape;
        let Cache { stacks, states, first_letters, .. } = &mut self.cache;
        let first_letters =
            letter.map(|letter| &*first_letters.entry(letter).or_insert_with(|| shape.first_letters.of(&[letter])));
        let mut pending = states.rows()[state].to_vec();
        let mut seen = HashSet::new();
        while let Some((node, stack)) = pending.pop() {
            if !seen.insert((node, stack)) {
                continue;
            }
            budget.grow(seen.len(), cost::VISIT + shape.calls[node].len())?;
            if shape.finals[node as usize] && stack != 0 {
                pending.push(stacks[stack as usize - 1]);
            }
            for &(callee, target) in &shape.calls[node] {
                if shape.first_letters.nullable[callee as usize] {
                    pending.push((target, stack));
                }
                if first_letters.is_some_and(|parts| parts[callee as usize]) {
                    // A call that ends its part needs no return address, so such calls share their stack.
                    let is_last = shape.finals[target as usize] && shape.is_dead_end(target);
                    let stack = if is_last { stack } else { stacks.insert_full((target, stack)).0 as Stack + 1 };
                    pending.push((shape.starts[callee as usize], stack));
                }
            }
        }
        Ok(seen)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automaton::{Dfa, Part};
    use crate::id::Id;

    #[test]
    fn forgetting_the_cache_keeps_the_stacks_of_the_current_state() {
        let part = |steps: Vec<Step>| Part { name: "p".into(), dfa: Dfa::of_word(2, &[0, 1].map(Letter::new)), steps };
        let parts = vec![
            part(vec![Step::Read(Letter::new(0)), Step::Read(Letter::new(1))]),
            part(vec![Step::Call(0), Step::Read(Letter::new(2))]),
            part(vec![Step::Call(1), Step::Read(Letter::new(3))]),
        ];
        let mut lazy = LazyDfa::new(&Network { letters: 4, parts });
        let budget = Budget::default();
        let mut state = lazy.intern(vec![(lazy.shape.starts[2], 0)]);
        for letter in Letter::all(4) {
            state = lazy.step(state, letter, &budget).unwrap();
            state = lazy.forget_all_but(state);
            assert_eq!(lazy.cache.states.rows().count(), 1);
        }
        assert_eq!(lazy.cache.states.rows()[state], [(lazy.shape.starts[2] + 2, 0)]);
    }
}
