//! The complement of a language as input for a parser. Only the part that the grammar reaches is ever looked at.

use hashbrown::HashMap;

use crate::automaton::{Budget, Class, KeySet, Rows, StateId, Stepper, allowance, cost};
use crate::error::Result;
use crate::grammar::parsing::input::Input;
use crate::grammar::parsing::trie::Node;
use crate::grammar::{Builder, Grammar, Item, Terminal};
use crate::id::Id;
use crate::language::Signed;

pub(in crate::grammar) struct Outside {
    stepper: Stepper,
    class_of: Vec<Class>,
    sink: StateId,
    is_negated: bool,
}

impl Outside {
    /// Also the grammar, with terminals that each lie within one letter of the language.
    pub fn of(
        Signed { regular: language, is_negated }: Signed,
        grammar: &Grammar,
        budget: &Budget,
    ) -> Result<(Grammar, Self)> {
        let grammar = grammar.cut_by(language.alphabet().labels(), budget)?;
        let class_of = grammar.terminals().iter().map(|terminal| language.class_of(terminal)).collect();
        let sink = if language.is_empty() { 0 } else { language.states() as StateId };
        Ok((grammar, Self { stepper: Stepper::new(language.dfa()), class_of, sink, is_negated }))
    }

    /// Whether it accepts some sentence of `grammar`, which has the terminals that [`Self::of`] gave.
    pub fn meets(&self, grammar: &Grammar, budget: &Budget) -> Result<bool> {
        // One terminal of a class does for all, which turns a list of words into a few rules.
        let mut firsts: HashMap<Class, Terminal> = HashMap::new();
        let mut builder = Builder::with_symbols_of(grammar);
        for rule in grammar.rules() {
            budget.spend(cost::INTERN)?;
            let mut first =
                |terminal: Terminal| Item::Terminal(*firsts.entry(self.class_of[terminal]).or_insert(terminal));
            builder.add(rule.lhs, rule.rhs.iter().map(|item| item.terminal().map_or(*item, &mut first)).collect());
        }
        let grammar = builder.finish(grammar.start()).reduced();
        let states = self.sink.index() + 1;
        let coarsely = || grammar.may_meet(self, states, (!self.is_negated).then_some(self.sink), budget);
        Ok(budget.shortcut(allowance::COARSE_PROOF, coarsely)? != Some(false) && grammar.meets(self, budget)?)
    }

    /// The fewest terminals that lead from each state to a final one.
    pub fn distances(&self, budget: &Budget) -> Result<Vec<usize>> {
        let states = self.sink.index() + 1;
        let classes = self.class_of.iter().copied().collect::<KeySet<Class>>();
        let mut arcs = Vec::new();
        for source in 0..self.sink {
            budget.spend(classes.len())?;
            let mut targets: Vec<StateId> = classes.iter().map(|&class| self.step(source, class)).collect();
            targets.dedup();
            arcs.extend(targets.into_iter().map(|target| (target, source)));
        }
        let sources = Rows::group(states, arcs.iter().copied());
        let mut reached: Vec<StateId> = StateId::all(states).filter(|&state| self.is_final(state)).collect();
        let mut distances = vec![usize::MAX; states];
        let mut done = 0;
        for state in &reached {
            distances[state.index()] = 0;
        }
        while let Some(&state) = reached.get(done) {
            for &source in &sources[state] {
                if distances[source.index()] == usize::MAX {
                    distances[source.index()] = distances[state.index()] + 1;
                    reached.push(source);
                }
            }
            done += 1;
        }
        Ok(distances)
    }

    fn step(&self, state: StateId, class: Class) -> StateId {
        if state == self.sink { self.sink } else { self.stepper.step(state, class).unwrap_or(self.sink) }
    }
}

impl Input for Outside {
    fn scan(&self, state: StateId, scans: &[(Terminal, Node)], mut take: impl FnMut(Terminal, StateId, Node)) {
        for &(terminal, next) in scans {
            take(terminal, self.step(state, self.class_of[terminal]), next);
        }
    }

    fn is_final(&self, state: StateId) -> bool {
        self.is_negated == (state != self.sink && self.stepper.dfa().is_final(state))
    }
}
