//! Restricts a nonterminal to those of its trees whose strings lie in a regular language.
//!
//! This is the construction of Bar-Hillel, Perles and Shamir (1961). The automaton is deterministic, so a string has
//! one run, and each tree that is kept has exactly one copy. So the result has no ambiguity that the grammar lacks, and
//! loses none among the strings that remain.

use hashbrown::HashMap;

use super::{LoweredRule, Lowering};
use crate::automaton::{Budget, Class, Dfa, KeySet, Rows, StateId, cost};
use crate::error::Result;
use crate::grammar::{Item, Nonterminal};
use crate::id::Id;
use crate::language::Regular;

/// Where the automaton must be after a phrase.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Goal {
    State(StateId),
    /// Any final state. Last items have this goal, so a right-linear rule need not guess where its string will end.
    Accept,
}

/// What a new nonterminal derives.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    Whole(Nonterminal),
    /// The items of a rule from a position on.
    Rest {
        rule: usize,
        position: usize,
    },
}

/// A nonterminal of the product: it derives those strings of `part` that lead the automaton from `from` to `goal`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Span {
    part: Part,
    from: StateId,
    goal: Goal,
}

/// The product of the rules and the automaton, which is built on demand.
struct Product<'a> {
    rules: &'a [LoweredRule],
    rules_of: Rows<usize, Nonterminal>,
    dfa: &'a Dfa,
    /// The automaton's class for each terminal. A terminal stands for a whole letter, which is a set of symbols. All of
    /// those lie in one class, because `letters_of` includes the automaton's labels when it forms the letters.
    classes: Vec<Class>,
    /// The states to which the phrases of a nonterminal can lead from a state.
    ends: indexmap::IndexMap<(Nonterminal, StateId), KeySet<StateId>>,
    budget: &'a Budget,
}

impl Lowering<'_> {
    /// Gives a new nonterminal with those trees of `top` whose strings are `allowed`.
    pub(super) fn restricted(&mut self, top: Nonterminal, allowed: &Regular) -> Result<Nonterminal> {
        let rules = self.rules.clone();
        let numbered_rules = rules.iter().enumerate().map(|(number, rule)| (rule.lhs, number));
        let mut product = Product {
            rules: &rules,
            rules_of: Rows::group(self.origins.len(), numbered_rules),
            dfa: allowed.dfa(),
            classes: self.terminals.iter().map(|terminal| allowed.class_of(terminal)).collect(),
            ends: indexmap::IndexMap::new(),
            budget: self.budget,
        };
        let first = Span { part: Part::Whole(top), from: 0, goal: Goal::Accept };
        let restricted = self.new_nonterminal(top, self.origins[top]);
        let mut nonterminals: HashMap<Span, Nonterminal> = HashMap::from([(first, restricted)]);
        let mut pending = vec![first];
        while let Some(span) = pending.pop() {
            let beginnings: Vec<(usize, usize)> = match span.part {
                Part::Whole(lhs) => product.rules_of[lhs].iter().map(|&rule| (rule, 0)).collect(),
                Part::Rest { rule, position } => vec![(rule, position)],
            };
            for (rule, position) in beginnings {
                for pieces in product.copies(rule, position, span)? {
                    let mut rhs = Vec::new();
                    for piece in pieces {
                        let inner = match piece {
                            Piece::Terminal(item) => {
                                rhs.push(item);
                                continue;
                            }
                            Piece::Span(inner) => inner,
                        };
                        let nonterminal = *nonterminals.entry(inner).or_insert_with(|| {
                            pending.push(inner);

                            // A copy of a whole nonterminal keeps its *origin*, the written nonterminal that trees show
                            // for it. The origin `None` makes a *rest*: a helper that only continues an alternative,
                            // and is no node of the author's tree.
                            match inner.part {
                                Part::Whole(used) => self.new_nonterminal(used, self.origins[used]),
                                Part::Rest { rule, .. } => self.new_nonterminal(rules[rule].lhs, None),
                            }
                        });
                        rhs.push(Item::Nonterminal(nonterminal));
                    }
                    self.budget.grow(nonterminals.len(), cost::SET_UP)?;

                    // Every rule records the author's alternative that it is a part of, and so does the rule of a rest.
                    // If two trees part within a rest, the ambiguity is reported at that alternative.
                    self.push(rules[rule].alternative, nonterminals[&span], rhs)?;
                }
            }
        }
        Ok(restricted)
    }
}

/// An item of a new rule.
enum Piece {
    Terminal(Item),
    Span(Span),
}

impl Product<'_> {
    fn meets(&self, state: StateId, goal: Goal) -> bool {
        match goal {
            Goal::State(wanted) => state == wanted,
            Goal::Accept => self.dfa.is_final(state),
        }
    }

    /// Gives the right-hand sides of `span` for the items of `rule` from `position` on. Each has one item and then a
    /// nonterminal for the rest, so that a long rule does not get a copy for every sequence of states.
    fn copies(&mut self, rule: usize, position: usize, span: Span) -> Result<Vec<Vec<Piece>>> {
        let Span { from, goal, .. } = span;
        let items = &self.rules[rule].rhs[position..];
        let rest = |from: StateId| Piece::Span(Span { part: Part::Rest { rule, position: position + 1 }, from, goal });
        let mut copies = Vec::new();
        match *items {
            [] if self.meets(from, goal) => copies.push(Vec::new()),
            [] => {}
            [item @ Item::Terminal(terminal), ..] => match self.dfa.step(from, self.classes[terminal]) {
                Some(next) if items.len() > 1 => copies.push(vec![Piece::Terminal(item), rest(next)]),
                Some(next) if self.meets(next, goal) => copies.push(vec![Piece::Terminal(item)]),
                _ => {}
            },
            [Item::Nonterminal(last)] => copies.push(vec![Piece::Span(Span { part: Part::Whole(last), from, goal })]),
            [Item::Nonterminal(used), ..] => {
                for end in self.ends_of(used, from)? {
                    let whole = Span { part: Part::Whole(used), from, goal: Goal::State(end) };
                    copies.push(vec![Piece::Span(whole), rest(end)]);
                }
            }
        }
        Ok(copies)
    }

    /// Gives the states to which the phrases of `nonterminal` lead from `from`.
    fn ends_of(&mut self, nonterminal: Nonterminal, from: StateId) -> Result<KeySet<StateId>> {
        // The entries so far are complete. The new ones depend on each other, and grow until none changes.
        let first_new = self.ends.len();
        self.ends.entry((nonterminal, from)).or_default();
        let mut has_changed = self.ends.len() > first_new;
        while has_changed {
            let known = self.ends.len();
            has_changed = false;
            // An entry mostly depends on later ones, so those go first.
            for entry in (first_new..known).rev() {
                has_changed |= self.grow(entry)?;
            }
            has_changed |= self.ends.len() > known;
        }
        Ok(self.ends[&(nonterminal, from)].clone())
    }

    /// Runs each rule of one entry of `ends` with what is known so far. Returns whether the entry has grown.
    fn grow(&mut self, entry: usize) -> Result<bool> {
        let (lhs, from) = self.ends.keys()[entry];
        let before = self.ends[entry].len();
        for &rule in &self.rules_of[lhs] {
            let mut states = KeySet::from_iter([from]);
            for &item in &self.rules[rule].rhs {
                let mut next = KeySet::default();
                for state in states {
                    match item {
                        Item::Terminal(terminal) => next.extend(self.dfa.step(state, self.classes[terminal.index()])),
                        Item::Nonterminal(used) => next.extend(self.ends.entry((used, state)).or_default().iter()),
                    }
                    self.budget.spend(cost::LOOKUP + next.len())?;
                }
                states = next;
            }
            self.ends[entry].extend(states);
        }
        Ok(self.ends[entry].len() > before)
    }
}
