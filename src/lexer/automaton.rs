//! The deterministic automaton of a lexer. A state is a list of *ways* through the nodes, the preferred one first.

use hashbrown::HashSet;

use super::{Lexer, Node, NodeId};
use crate::automaton::{Budget, KeySet, RowSet, cost};
use crate::error::{Error, Result};

/// Where the row of a state begins in the table.
pub(crate) type State = u32;

pub(super) const DEAD: State = State::MAX;
const UNKNOWN: State = State::MAX - 1;
const NO_ENDING: u32 = u32::MAX;
const NO_CALLS: u32 = 0;

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Way {
    node: NodeId,
    /// One more than a position in [`Automaton::frames`], or [`NO_CALLS`].
    calls: u32,
    /// The rule of the mode in which it began.
    rule: u32,
    is_lazy: bool,
}

/// A call that has not returned.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Frame {
    outer: u32,
    rule: u32,
    next: NodeId,
}

pub(crate) struct Automaton {
    /// For each state: its ending, its target for each class, and that at the end of the text.
    table: Vec<u32>,
    width: usize,
    ways: RowSet<Way>,
    frames: KeySet<Frame>,
    starts: Vec<State>,
}

/// The ways of a state that is being made.
#[derive(Default)]
struct Reached {
    ways: Vec<Way>,
    seen: HashSet<Way>,
    /// The latest rule that has matched.
    matched: Option<u32>,
}

impl Automaton {
    pub fn new(lexer: &Lexer) -> Self {
        Self {
            table: Vec::new(),
            width: lexer.classes.len() + 2,
            ways: RowSet::default(),
            frames: KeySet::default(),
            starts: vec![UNKNOWN; lexer.definition.modes.len()],
        }
    }

    /// The class of the end of the text.
    pub fn end_of_text(&self) -> usize {
        self.width - 2
    }

    pub fn number(&self, state: State) -> usize {
        state as usize / self.width
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.table[..]) + size_of_val(self.ways.rows().items())
    }

    /// That of a match that ends here.
    #[inline]
    pub fn ending(&self, state: State) -> Option<usize> {
        Some(self.table[state as usize]).filter(|&ending| ending != NO_ENDING).map(|ending| ending as usize)
    }

    #[inline]
    pub fn start(&mut self, mode: usize, lexer: &Lexer, budget: &Budget) -> Result<State> {
        if self.starts[mode] == UNKNOWN {
            self.starts[mode] = self.new_start(mode, lexer, budget)?;
        }
        Ok(self.starts[mode])
    }

    #[cold]
    fn new_start(&mut self, mode: usize, lexer: &Lexer, budget: &Budget) -> Result<State> {
        let mut reached = Reached::default();
        for &rule in &lexer.definition.modes[mode] {
            let way =
                Way { node: lexer.definition.rules[rule].start, calls: NO_CALLS, rule: rule as u32, is_lazy: false };
            self.follow(way, false, &mut reached, lexer, budget)?;
        }
        self.state_of(&reached.ways, lexer, budget)
    }

    /// [`DEAD`] if no way goes on.
    #[inline]
    pub(super) fn step(&mut self, state: State, class: usize, lexer: &Lexer, budget: &Budget) -> Result<State> {
        match self.table[state as usize + 1 + class] {
            UNKNOWN => self.new_step(state, class, lexer, budget),
            known => Ok(known),
        }
    }

    #[cold]
    fn new_step(&mut self, state: State, class: usize, lexer: &Lexer, budget: &Budget) -> Result<State> {
        let read = lexer.examples.get(class);
        let mut reached = Reached::default();
        let ways = self.ways.rows()[self.number(state) as u32].to_vec();
        budget.spend(cost::VISIT * ways.len())?;
        for way in ways {
            let next = match (&lexer.definition.nodes[way.node as usize], read) {
                _ if way.is_lazy && reached.matched == Some(way.rule) => continue,
                (&Node::Read { set, next }, Some(&c)) if lexer.definition.sets[set].contains(c) => next,
                (&Node::EndOfText { next }, None) => next,
                _ => continue,
            };
            self.follow(Way { node: next, ..way }, read.is_none(), &mut reached, lexer, budget)?;
        }
        let target = if reached.ways.is_empty() { DEAD } else { self.state_of(&reached.ways, lexer, budget)? };
        self.table[state as usize + 1 + class] = target;
        Ok(target)
    }

    /// Adds the ways to which `first` leads without reading, in the order of their preference.
    fn follow(
        &mut self,
        first: Way,
        is_at_end: bool,
        reached: &mut Reached,
        lexer: &Lexer,
        budget: &Budget,
    ) -> Result<()> {
        // Each way comes with the number of calls that it has made here, and not yet left.
        let mut pending = vec![(first, 0)];
        while let Some((way, depth)) = pending.pop() {
            budget.spend(cost::LOOKUP)?;
            if !reached.seen.insert(way) {
                continue;
            }
            match &lexer.definition.nodes[way.node as usize] {
                &Node::EndOfText { next } if is_at_end => pending.push((Way { node: next, ..way }, depth)),
                Node::Read { .. } | Node::EndOfText { .. } if way.is_lazy && reached.matched == Some(way.rule) => {}
                Node::Read { .. } | Node::EndOfText { .. } => reached.ways.push(way),
                Node::Fork { targets, is_lazy } => {
                    let is_lazy = way.is_lazy || *is_lazy;
                    pending.extend(targets.iter().rev().map(|&node| (Way { node, is_lazy, ..way }, depth)));
                }
                &Node::Call { rule, next } => {
                    let called = &lexer.definition.rules[rule];
                    if depth > lexer.definition.rules.len() {
                        return Err(Error::input(format!(
                            "the lexer's rule `{}` calls itself before it reads anything",
                            called.name
                        )));
                    }
                    let calls =
                        self.frames.insert_full(Frame { outer: way.calls, rule: rule as u32, next }).0 as u32 + 1;
                    pending.push((Way { node: called.start, calls, ..way }, depth + 1));
                }
                Node::Return { .. } if way.calls == NO_CALLS => {
                    reached.ways.push(way);
                    reached.matched = Some(way.rule);
                }
                Node::Return { .. } => {
                    let frame = self.frames[way.calls as usize - 1];
                    pending.push((Way { node: frame.next, calls: frame.outer, ..way }, depth.saturating_sub(1)));
                }
            }
        }
        Ok(())
    }

    fn state_of(&mut self, ways: &[Way], lexer: &Lexer, budget: &Budget) -> Result<State> {
        let (number, is_new) = self.ways.insert(ways);
        if is_new {
            let ending = ways.iter().find_map(|way| match lexer.definition.nodes[way.node as usize] {
                Node::Return { ending } => Some(ending as u32),
                _ => None,
            });
            self.table.push(ending.unwrap_or(NO_ENDING));
            self.table.resize(self.table.len() + self.width - 1, UNKNOWN);
            if self.table.len() >= UNKNOWN as usize {
                return Err(Error::limit("the lexer has too many states"));
            }
            budget.grow(number as usize, cost::INTERN + self.width)?;
        }
        Ok(number * self.width as u32)
    }

    /// A rule that some way of the state has called twice, and not left.
    fn recursive_rule(&self, state: State) -> Option<usize> {
        let outer = |calls: u32| (calls != NO_CALLS).then(|| self.frames[calls as usize - 1]);
        for way in &self.ways.rows()[self.number(state) as u32] {
            let mut frames = std::iter::successors(outer(way.calls), |frame| outer(frame.outer));
            while let Some(frame) = frames.next() {
                if frames.clone().any(|earlier| earlier.rule == frame.rule) {
                    return Some(frame.rule as usize);
                }
            }
        }
        None
    }
}

/// The whole automaton, as far as no rule is within itself twice. Its states are numbered from 0.
pub(crate) struct Explored {
    /// For each mode.
    pub starts: Vec<usize>,
    pub states: Vec<ExploredState>,
    /// The rule at which it was cut off, if it was. What lies beyond is a state that never ends, and never dies.
    pub recursive_rule: Option<usize>,
}

pub(crate) struct ExploredState {
    pub ending: Option<usize>,
    /// That of a match that takes the end of the text too.
    pub ending_at_end: Option<usize>,
    /// For each class.
    pub targets: Vec<Option<u32>>,
}

impl Explored {
    pub fn of(lexer: &Lexer, budget: &Budget) -> Result<Self> {
        let mut automaton = Automaton::new(lexer);
        let mut explored = Self { starts: Vec::new(), states: Vec::new(), recursive_rule: None };
        for mode in 0..lexer.definition.modes.len() {
            let start = automaton.start(mode, lexer, budget)?;
            explored.starts.push(automaton.number(start));
        }
        while explored.states.len() < automaton.ways.rows().count() {
            let number = explored.states.len();
            let mut targets = Vec::new();
            let state = (number * automaton.width) as State;
            if let Some(rule) = automaton.recursive_rule(state) {
                explored.recursive_rule.get_or_insert(rule);
                targets.resize(lexer.classes.len(), Some(number as u32));
                explored.states.push(ExploredState { ending: None, ending_at_end: None, targets });
                continue;
            }
            for class in 0..lexer.classes.len() {
                let target = automaton.step(state, class, lexer, budget)?;
                targets.push((target != DEAD).then(|| automaton.number(target) as u32));
            }
            let at_end = automaton.step(state, automaton.end_of_text(), lexer, budget)?;
            let ending_at_end = if at_end == DEAD { None } else { automaton.ending(at_end) };
            explored.states.push(ExploredState { ending: automaton.ending(state), ending_at_end, targets });
        }
        Ok(explored)
    }

    /// The state after all of `text`.
    pub fn after(&self, mode: usize, text: &str, lexer: &Lexer) -> Option<&ExploredState> {
        let mut state = &self.states[self.starts[mode]];
        for c in text.chars() {
            state = &self.states[state.targets[lexer.class_of(c)]? as usize];
        }
        Some(state)
    }
}
