//! Textbook automata over a closed alphabet of numbered letters: the oracle for the engine.

use std::collections::{BTreeMap, BTreeSet};

/// A complete deterministic automaton whose start is state 0.
#[derive(Clone)]
pub struct Model {
    pub next: Vec<Vec<usize>>,
    pub finals: Vec<bool>,
}

/// State 0 is the start; `None` is ε.
#[derive(Default)]
pub struct Nfa {
    pub states: usize,
    pub arcs: Vec<(usize, Option<usize>, usize)>,
    pub finals: BTreeSet<usize>,
}

impl Nfa {
    pub fn new() -> Self {
        Self { states: 1, ..Self::default() }
    }

    pub fn state(&mut self) -> usize {
        self.states += 1;
        self.states - 1
    }

    /// Adds a copy of `model` from `source` to a new state, and returns the copy of its start and that new state.
    pub fn append(&mut self, source: usize, model: &Model) -> (usize, usize) {
        let first = self.states;
        self.states += model.next.len();
        let end = self.state();
        self.arcs.push((source, None, first));
        for (state, row) in model.next.iter().enumerate() {
            self.arcs
                .extend(row.iter().enumerate().map(|(letter, target)| (first + state, Some(letter), first + target)));
            if model.finals[state] {
                self.arcs.push((first + state, None, end));
            }
        }
        (first, end)
    }

    pub fn determinise(&self, letters: usize) -> Model {
        let mut leaving = vec![Vec::new(); self.states];
        for &(source, label, target) in &self.arcs {
            leaving[source].push((label, target));
        }
        let step = |set: &BTreeSet<usize>, wanted| -> BTreeSet<usize> {
            set.iter().flat_map(|&state| &leaving[state]).filter(|arc| arc.0 == wanted).map(|arc| arc.1).collect()
        };
        let close = |mut set: BTreeSet<usize>| loop {
            let before = set.len();
            set.extend(step(&set, None));
            if set.len() == before {
                return set;
            }
        };
        explore(
            close([0].into()),
            letters,
            |set, letter| close(step(set, Some(letter))),
            |set| !set.is_disjoint(&self.finals),
        )
    }
}

/// The minimal automaton of the states that `step` reaches.
pub fn explore<S: Ord + Clone>(
    start: S,
    letters: usize,
    step: impl Fn(&S, usize) -> S,
    is_final: impl Fn(&S) -> bool,
) -> Model {
    let mut states = vec![start.clone()];
    let mut numbers = BTreeMap::from([(start, 0)]);
    let mut next = Vec::new();
    while let Some(state) = states.get(next.len()).cloned() {
        let number = |letter| {
            *numbers.entry(step(&state, letter)).or_insert_with_key(|new| {
                states.push(new.clone());
                states.len() - 1
            })
        };
        next.push((0..letters).map(number).collect());
    }
    Model { next, finals: states.iter().map(is_final).collect() }.minimal()
}

impl Model {
    /// Moore's algorithm.
    fn minimal(&self) -> Self {
        let mut block = vec![0; self.next.len()];
        let mut count = 0;
        loop {
            let mut seen = BTreeMap::new();
            let signature = |state: usize| {
                (self.finals[state], self.next[state].iter().map(|&target| block[target]).collect::<Vec<usize>>())
            };
            let mut number = |state| {
                let fresh = seen.len();
                *seen.entry(signature(state)).or_insert(fresh)
            };
            block = (0..block.len()).map(&mut number).collect();
            if std::mem::replace(&mut count, seen.len()) == seen.len() {
                let rows: BTreeMap<usize, _> = seen.into_iter().map(|(row, number)| (number, row)).collect();
                let (finals, next) = rows.into_values().unzip();
                return Self { next, finals };
            }
        }
    }

    pub fn accepts(&self, word: &[usize]) -> bool {
        self.finals[word.iter().fold(0, |state, &letter| self.next[state][letter])]
    }

    pub fn is_dead(&self, state: usize) -> bool {
        !self.finals[state] && self.next[state].iter().all(|&target| target == state)
    }

    /// States and arcs, without the dead state.
    pub fn size(&self) -> (usize, usize) {
        let live = |state: &usize| !self.is_dead(*state);
        ((0..self.next.len()).filter(live).count(), self.next.iter().flatten().copied().filter(live).count())
    }

    pub fn count(&self, state: usize, length: usize) -> usize {
        if length == 0 {
            self.finals[state].into()
        } else {
            self.next[state].iter().map(|&next| self.count(next, length - 1)).sum()
        }
    }
}
