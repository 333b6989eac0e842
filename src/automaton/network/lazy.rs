//! Running a network without expanding it (Mohri and Nederhof 2001, section 3), or an automaton without determinising
//! it.
//!
//! A *configuration* is a state of some part together with a stack of states to return to. A state of the deterministic
//! automaton is a set of configurations. States and arcs are built when the input first needs them.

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

/// An interned stack of return addresses: 0 for the empty stack, or one more than an index into `Cache::stacks`.
type Stack = u32;

/// The deterministic automaton of a network, built only where input leads, in a cache of bounded size.
pub(crate) struct LazyDfa {
    shape: Arc<Shape>,
    cache: Cache,
}

/// The parts of a network as one graph.
struct Shape {
    /// For each node, its arcs that read a letter, sorted by letter.
    reads: Rows<(Letter, Node)>,
    /// For each node, the parts that it calls, each with the node to return to.
    calls: Rows<(u32, Node)>,
    finals: Vec<bool>,
    /// The start node of each part. The last is that of the root.
    starts: Vec<Node>,
    first_letters: FirstLetters,
}

/// The part of the deterministic automaton that has been built so far.
#[derive(Default)]
struct Cache {
    /// Each non-empty stack, as the node on its top and the stack below that.
    stacks: KeySet<(Node, Stack)>,
    /// For each state, the sorted configurations directly after a letter. Their closure is not stored, because it
    /// depends on the next letter.
    states: RowSet<(Node, Stack)>,
    arcs: HashMap<(StateId, Letter), StateId>,
    accepting: HashMap<StateId, bool>,
    /// For each letter met so far, the parts that can begin with it.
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

    /// An ε-automaton as a network of two parts. Part 0 is node 0, and accepts only the empty string. Part 1 is the
    /// automaton, with its states shifted by one and each ε-arc turned into a call of part 0.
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

    /// Whether `node` has no outgoing arcs.
    fn is_dead_end(&self, node: Node) -> bool {
        self.reads[node].is_empty() && self.calls[node].is_empty()
    }
}

/// A clone shares the network, and begins with an empty cache.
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

        // The string is accepted if all pending calls can return, and the root can end, without another letter.
        if !self.cache.accepting.contains_key(&state) {
            let accepting = self
                .closure(state, None, budget)?
                .iter()
                .any(|&(node, stack)| stack == 0 && self.shape.finals[node as usize]);
            self.cache.accepting.insert(state, accepting);
        }
        Ok(self.cache.accepting[&state])
    }

    /// Empties the cache if it is full, and returns the number that `state` has afterwards.
    fn make_room(&mut self, state: StateId) -> StateId {
        let Cache { stacks, states, arcs, first_letters, .. } = &self.cache;
        let entries = stacks.len()
            + states.rows().items().len()
            + arcs.len()
            + first_letters.len() * (4 + self.shape.starts.len() / 64);
        if entries < tuning::LAZY_CACHE_ENTRIES { state } else { self.forget_all_but(state) }
    }

    /// Replaces the cache by one that holds only `state`, and returns that state's new number.
    fn forget_all_but(&mut self, state: StateId) -> StateId {
        let old = std::mem::take(&mut self.cache);

        // A stack is an index into the old cache, so each is unwound and interned again from the bottom up.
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

    /// The state for a set of configurations, which is added if it is new.
    fn intern(&mut self, mut configurations: Vec<(Node, Stack)>) -> StateId {
        configurations.sort_unstable();
        configurations.dedup();
        self.cache.states.insert(&configurations).0
    }

    /// The state that `state` leads to on any one of `letters`.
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

    /// The configurations that `state` reaches without reading, by calls and returns. Only calls that can begin with
    /// `letter` are entered. At the end of the input `letter` is `None`, and none is entered.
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

            // At a final node, the part can return to its caller.
            if shape.finals[node as usize] && stack != 0 {
                pending.push(stacks[stack as usize - 1]);
            }
            for &(callee, target) in &shape.calls[node] {
                // A nullable callee can be stepped over without entering it.
                if shape.first_letters.nullable[callee as usize] {
                    pending.push((target, stack));
                }
                if first_letters.is_some_and(|parts| parts[callee as usize]) {
                    // A tail call needs no return address. Leaving it out lets more configurations coincide.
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
