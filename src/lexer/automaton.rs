//! The deterministic automaton of a lexer, built by a lazy subset construction.
//!
//! A *way* is one path through the nodes that is still alive: its node, and its stack of calls. ANTLR calls that a
//! configuration. A state is a list of ways, the preferred one first. The order matters, because it decides which rule
//! wins and where a non-greedy loop stops.
//!
//! A recursive rule makes the stacks, and so the states, unbounded. A scan builds only those that its text needs.

use hashbrown::HashSet;

use super::{Lexer, Node, NodeId};
use crate::automaton::{Budget, KeySet, RowSet, cost};
use crate::error::{Error, Result};

/// A state of the [`Automaton`], given as the offset of its row in the table. That saves a multiplication in each step.
pub(crate) type State = u32;

/// The target of a transition on which no way goes on.
pub(super) const DEAD: State = State::MAX;
/// The target of a transition that has not been computed yet.
const UNKNOWN: State = State::MAX - 1;
/// The ending of a state in which no match ends.
const NO_ENDING: u32 = u32::MAX;
/// The empty stack of calls.
const NO_CALLS: u32 = 0;

/// One path through the nodes that is still alive.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Way {
    node: NodeId,
    /// The stack of calls: one more than the index of its top in [`Automaton::frames`], or [`NO_CALLS`].
    calls: u32,
    /// The outermost rule, in which the way began.
    rule: u32,
    /// Whether the way has passed a lazy fork.
    is_lazy: bool,
}

/// A call that has not returned.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Frame {
    /// The stack below this call, in the form of `Way::calls`.
    outer: u32,
    /// The rule that was called.
    rule: u32,
    /// The node at which the caller goes on.
    next: NodeId,
}

/// The states and transitions of a lexer that have been computed so far.
pub(crate) struct Automaton {
    /// A row for each state. It holds the state's ending, its target for each class, and its target at the end of the
    /// text.
    table: Vec<u32>,
    /// The length of a row of `table`.
    width: usize,
    /// The ways of each state, by the state's number.
    ways: RowSet<Way>,
    /// All calls on any stack. Each is stored once, so equal stacks have equal numbers.
    frames: KeySet<Frame>,
    /// The start state of each mode, or `UNKNOWN`.
    starts: Vec<State>,
}

/// The ways of a state that is being built.
#[derive(Default)]
struct Reached {
    ways: Vec<Way>,
    /// Every way that has been visited for this state, also those at nodes that read nothing.
    seen: HashSet<Way>,
    /// The rule that has most recently reached its end. The ways of one rule are next to each other, so no earlier rule
    /// need be remembered.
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

    /// The extra class that stands for the end of the text.
    pub fn end_of_text(&self) -> usize {
        self.width - 2
    }

    /// The number of `state`, where states are counted from 0 in the order in which they were built.
    pub fn number(&self, state: State) -> usize {
        state as usize / self.width
    }

    /// The approximate memory that the states take.
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.table[..]) + size_of_val(self.ways.rows().items())
    }

    /// The index of the ending of the match that ends in `state`, if one does.
    #[inline]
    pub fn ending(&self, state: State) -> Option<usize> {
        Some(self.table[state as usize]).filter(|&ending| ending != NO_ENDING).map(|ending| ending as usize)
    }

    /// The start state of `mode`, which is built on first use.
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

    /// The state after reading a character of `class` in `state`, or [`DEAD`] if no way goes on.
    #[inline]
    pub(super) fn step(&mut self, state: State, class: usize, lexer: &Lexer, budget: &Budget) -> Result<State> {
        match self.table[state as usize + 1 + class] {
            UNKNOWN => self.new_step(state, class, lexer, budget),
            known => Ok(known),
        }
    }

    /// Computes a transition for the first time, and stores it in the table.
    #[cold]
    fn new_step(&mut self, state: State, class: usize, lexer: &Lexer, budget: &Budget) -> Result<State> {
        // No rule tells the characters of a class apart, so one stands for all. The end of the text has none.
        let character = lexer.examples.get(class);
        let mut reached = Reached::default();
        let ways = self.ways.rows()[self.number(state) as u32].to_vec();
        budget.spend(cost::VISIT * ways.len())?;
        for way in ways {
            let next = match (&lexer.definition.nodes[way.node as usize], character) {
                // A preferred way of this rule has just matched, so its non-greedy loop must stop.
                _ if way.is_lazy && reached.matched == Some(way.rule) => continue,
                (&Node::Read { set, next }, Some(&c)) if lexer.definition.sets[set].contains(c) => next,
                (&Node::EndOfText { next }, None) => next,
                _ => continue,
            };
            self.follow(Way { node: next, ..way }, character.is_none(), &mut reached, lexer, budget)?;
        }
        let target = if reached.ways.is_empty() { DEAD } else { self.state_of(&reached.ways, lexer, budget)? };
        self.table[state as usize + 1 + class] = target;
        Ok(target)
    }

    /// Adds the ε-closure of `first` to `reached`: the ways to which it leads without reading, in order of preference.
    /// Only ways that wait for input or have matched are kept. `is_at_end` says that the end of the text has been read.
    fn follow(
        &mut self,
        first: Way,
        is_at_end: bool,
        reached: &mut Reached,
        lexer: &Lexer,
        budget: &Budget,
    ) -> Result<()> {
        // The search is depth first, which gives the order of preference. Each way comes with the number of calls that
        // it has made in this closure and not yet returned from.
        let mut pending = vec![(first, 0)];
        while let Some((way, depth)) = pending.pop() {
            budget.spend(cost::LOOKUP)?;
            if !reached.seen.insert(way) {
                continue;
            }
            match &lexer.definition.nodes[way.node as usize] {
                // The end of the text is not used up by matching it, so a further `EOF` matches too.
                &Node::EndOfText { next } if is_at_end => pending.push((Way { node: next, ..way }, depth)),
                // A non-greedy loop does not go on once a preferred way of its rule has matched.
                Node::Read { .. } | Node::EndOfText { .. } if way.is_lazy && reached.matched == Some(way.rule) => {}
                Node::Read { .. } | Node::EndOfText { .. } => reached.ways.push(way),
                Node::Fork { targets, is_lazy } => {
                    let is_lazy = way.is_lazy || *is_lazy;
                    // In reverse, so that the first target is the first to come off the stack.
                    pending.extend(targets.iter().rev().map(|&node| (Way { node, is_lazy, ..way }, depth)));
                }
                &Node::Call { rule, next } => {
                    let called = &lexer.definition.rules[rule];
                    // With more open calls than there are rules, some rule is left-recursive. Every call makes a new
                    // stack, so `seen` would never end the search.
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
                // Only the end of the outermost rule is a match. The ending of a called rule is ignored.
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

    /// The state that consists of `ways`. If it is new, it gets a row whose targets are all unknown.
    fn state_of(&mut self, ways: &[Way], lexer: &Lexer, budget: &Budget) -> Result<State> {
        let (number, is_new) = self.ways.insert(ways);
        if is_new {
            // Of the ways that have matched, the most preferred decides the ending.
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

    /// A rule that is twice on the stack of some way of `state`, if there is one.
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

/// The whole automaton of a lexer, with its states numbered from 0.
///
/// A recursive rule would give infinitely many states, so the automaton is cut off wherever a rule is twice on a stack.
/// Such a state has no ending and loops on every class: no match ends there, but a longer one is never ruled out.
pub(crate) struct Explored {
    /// The start state of each mode.
    pub starts: Vec<usize>,
    pub states: Vec<ExploredState>,
    /// The first recursive rule at which the automaton was cut off, or `None` if it is complete.
    pub recursive_rule: Option<usize>,
}

/// A state of an [`Explored`] automaton.
pub(crate) struct ExploredState {
    /// The index of the ending of the match that ends in this state, if one does.
    pub ending: Option<usize>,
    /// The index of the ending of a match that reads `EOF` after this state, if there is one.
    pub ending_at_end: Option<usize>,
    /// The next state for each class, or `None` if no way goes on.
    pub targets: Vec<Option<u32>>,
}

impl Explored {
    /// Builds every state that can be reached from the start of some mode.
    pub fn of(lexer: &Lexer, budget: &Budget) -> Result<Self> {
        let mut automaton = Automaton::new(lexer);
        let mut explored = Self { starts: Vec::new(), states: Vec::new(), recursive_rule: None };
        for mode in 0..lexer.definition.modes.len() {
            let start = automaton.start(mode, lexer, budget)?;
            explored.starts.push(automaton.number(start));
        }

        // Breadth-first search. A step may add states to `automaton`, and those not yet in `explored` are the queue.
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

    /// The state after reading all of `text` from the start of `mode`, or `None` if no match begins with that text.
    pub fn after(&self, mode: usize, text: &str, lexer: &Lexer) -> Option<&ExploredState> {
        let mut state = &self.states[self.starts[mode]];
        for c in text.chars() {
            state = &self.states[state.targets[lexer.class_of(c)]? as usize];
        }
        Some(state)
    }
}
