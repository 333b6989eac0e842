//! The complement of a regular language as the input of a parser. A grammar lies within the language exactly if the
//! parser finds no sentence in that input. The complement is never built, so only the part that the grammar reaches is
//! looked at.

use hashbrown::HashMap;

use crate::automaton::{Budget, Class, KeySet, Rows, StateId, Stepper, allowance, cost};
use crate::error::Result;
use crate::grammar::parsing::input::Input;
use crate::grammar::parsing::trie::Node;
use crate::grammar::{Builder, Grammar, Item, Terminal};
use crate::id::Id;
use crate::language::Signed;

/// An automaton for the strings that a language lacks.
pub(in crate::grammar) struct Outside {
    stepper: Stepper,
    /// The automaton's class of letters for each terminal of the grammar.
    class_of: Vec<Class>,
    /// The added state to which every missing arc leads.
    sink: StateId,
    /// Whether the language is itself the complement of the automaton's, so that the automaton's strings are the ones
    /// outside it.
    is_negated: bool,
}

impl Outside {
    /// Makes the complement of a language. Also returns `grammar` with its terminals split so that each lies within one
    /// letter of the language.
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

    /// Whether some sentence of `grammar` lies outside the language. The grammar must have the terminals that
    /// [`Self::of`] gave.
    pub fn meets(&self, grammar: &Grammar, budget: &Budget) -> Result<bool> {
        // The automaton treats all terminals of a class alike, so one can stand for them all. That turns a long list of
        // words into a few rules.
        let mut firsts: HashMap<Class, Terminal> = HashMap::new();
        let mut builder = Builder::with_symbols_of(grammar);
        for rule in grammar.rules() {
            budget.spend(cost::INTERN)?;
            let mut first =
                |terminal: Terminal| Item::Terminal(*firsts.entry(self.class_of[terminal]).or_insert(terminal));
            builder.add(rule.lhs, rule.rhs.iter().map(|item| item.terminal().map_or(*item, &mut first)).collect());
        }
        let grammar = builder.finish(grammar.start()).reduced();

        // The coarse test can only prove that there is no such sentence, but it finishes on far larger inputs. If it
        // does not prove that, the exact parser decides.
        let states = self.sink.index() + 1;
        let coarsely = || grammar.may_meet(self, states, (!self.is_negated).then_some(self.sink), budget);
        Ok(budget.shortcut(allowance::COARSE_PROOF, coarsely)? != Some(false) && grammar.meets(self, budget)?)
    }

    /// For each state, the fewest terminals that lead from it to a final state, or `usize::MAX` if none do.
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

        // This is a breadth-first search backwards from the final states.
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
