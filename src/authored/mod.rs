//! A grammar in the form in which questions about its rules are asked.
//!
//! # Words
//!
//! - An *alternative* is a rule of the [`Written`] grammar: one that the author wrote, at the top or within brackets.
//! - An alternative with repetitions or classes becomes the rules of its minimal automaton, with a *rest* nonterminal for
//!   each state. So it matches a row of symbols in one way only, and all choices that remain are the author's.
//! - Each terminal is one symbol. It stands for all those that the grammars in question treat alike.

mod draw;
#[cfg(test)]
pub(crate) mod random;

use std::sync::Arc;

use crate::automaton::{ArcLabel, Budget, EPSILON, KeySet, Nfa, StateId, cost, deeper};
use crate::error::Result;
use crate::grammar::{Builder, Grammar, Item, Nonterminal, Role, Rule, Terminal, Written};
use crate::id::Id;
use crate::symbol::{Alphabet, Letter, Word};
pub(crate) use draw::Drawer;

#[derive(Clone)]
pub(crate) struct Authored {
    /// Its rules are all of use. Its first nonterminals are those of `written`, and its terminals the letters.
    pub grammar: Grammar,
    pub written: Arc<Written>,
    /// For each rule, the alternative that it is a part of.
    pub alternatives: Vec<usize>,
    /// Whether it has just the trees of the grammar, and neither more nor fewer.
    pub is_exact: bool,
}

/// What becomes of an `EOF` after which something might follow.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum InnerEnds {
    /// Its alternative is left out, so that each tree is a real one.
    LeftOut,
    /// It counts as ε, so that each real tree is there.
    Ignored,
}

struct Lowering<'a> {
    written: &'a Written,
    /// For each terminal of that, its letters.
    letters: Vec<Vec<Letter>>,
    builder: Builder,
    alternatives: Vec<usize>,
    budget: &'a Budget,
}

/// The automaton of one alternative, from state 0 to state 1.
#[derive(Default)]
struct Draft {
    items: KeySet<Item>,
    arcs: Vec<(StateId, ArcLabel, StateId)>,
    inner_states: StateId,
}

/// The letters that serve all of `grammars`.
pub(crate) fn letters_of(grammars: &[&Grammar]) -> Alphabet {
    let written = grammars.iter().filter_map(|grammar| grammar.written.as_deref()).map(|written| &written.grammar);
    Alphabet::new(grammars.iter().copied().chain(written).flat_map(Grammar::terminals).cloned())
}

impl Authored {
    pub fn of(grammar: &Grammar, alphabet: &Alphabet, inner_ends: InnerEnds, budget: &Budget) -> Result<Self> {
        match &grammar.written {
            Some(written) => Self::of_written(written.clone(), alphabet, inner_ends, budget),
            None => Self::of_rules(grammar, alphabet, budget),
        }
    }

    /// As if its plain rules had been written.
    pub fn of_rules(grammar: &Grammar, alphabet: &Alphabet, budget: &Budget) -> Result<Self> {
        Self::of_written(Written::plain(grammar.clone(), Vec::new()).into(), alphabet, InnerEnds::Ignored, budget)
    }

    fn of_written(written: Arc<Written>, alphabet: &Alphabet, inner_ends: InnerEnds, budget: &Budget) -> Result<Self> {
        let own = &written.grammar;
        let mut builder = Builder::default();
        for letter in Letter::all(alphabet.size()) {
            builder.terminal(alphabet.example(letter));
        }
        for name in own.names() {
            builder.fresh(name);
        }
        let letters = own.terminals().iter().map(|terminal| alphabet.letters_of(terminal)).collect();
        let mut lowering = Lowering { written: &written, letters, builder, alternatives: Vec::new(), budget };
        let has_inner_end = inner_ends_of(&written);
        let is_left_out = |rule: usize| has_inner_end[rule] && inner_ends == InnerEnds::LeftOut;
        for (number, rule) in
            own.rules().iter().enumerate().filter(|(_, rule)| written.roles[rule.lhs] != Role::Repetition)
        {
            if !is_left_out(number) {
                lowering.add(number, rule, &is_left_out)?;
            }
        }
        let Lowering { builder, alternatives, .. } = lowering;
        let grammar = builder.finish_as_written(own.start());

        let shortest = grammar.shortest_derivations();
        let finishes = |rule: &Rule| rule.nonterminals().all(|used| shortest[used].is_some());
        let is_reached = grammar.reachable(finishes);
        let mut useful = Builder::with_symbols_of(&grammar);
        let mut of_useful = Vec::new();
        for (rule, alternative) in
            grammar.rules().iter().zip(alternatives).filter(|(rule, _)| is_reached[rule.lhs] && finishes(rule))
        {
            useful.add(rule.lhs, rule.rhs.clone());
            of_useful.push(alternative);
        }
        let is_exact = !has_inner_end.contains(&true);
        Ok(Self { grammar: useful.finish_as_written(own.start()), written, alternatives: of_useful, is_exact })
    }

    /// `None` for a rest.
    pub fn role(&self, nonterminal: Nonterminal) -> Option<Role> {
        self.written.roles.get(nonterminal.index()).copied()
    }

    pub fn word(&self, terminals: &[Terminal]) -> Word {
        terminals.iter().map(|&terminal| self.grammar.terminals()[terminal].clone()).collect()
    }
}

/// For each rule, whether it has an `EOF` that is not surely the last thing in a sentence.
fn inner_ends_of(written: &Written) -> Vec<bool> {
    let grammar = &written.grammar;
    let Some(end) = written.end_of_input.map(Item::Terminal) else { return vec![false; grammar.rules().len()] };
    let is_reached = grammar.reachable(|_| true);
    let followed = |rule: &'_ Rule| rule.rhs.iter().rposition(|&item| item != end).unwrap_or(0);
    let reached_rules = || grammar.rules().iter().filter(|rule| is_reached[rule.lhs]);
    let mut pending: Vec<Item> = reached_rules().flat_map(|rule| &rule.rhs[..followed(rule)]).copied().collect();
    let mut is_followed = vec![false; grammar.names().len()];
    while let Some(item) = pending.pop() {
        if let Some(used) = item.nonterminal().filter(|&used| !std::mem::replace(&mut is_followed[used], true)) {
            pending.extend(grammar.rules_of(used).flat_map(|rule| &rule.rhs));
        }
    }
    let is_inner =
        |rule: &Rule| rule.rhs[..if is_followed[rule.lhs] { rule.rhs.len() } else { followed(rule) }].contains(&end);
    grammar.rules().iter().map(|rule| is_reached[rule.lhs] && is_inner(rule)).collect()
}

impl Lowering<'_> {
    fn push(&mut self, alternative: usize, lhs: Nonterminal, rhs: Vec<Item>) -> Result<()> {
        self.budget.spend(cost::ALLOCATE + cost::COPY * rhs.len())?;
        self.builder.add(lhs, rhs);
        self.alternatives.push(alternative);
        Ok(())
    }

    /// `None` for what needs an automaton.
    fn single(&self, item: Item) -> Option<Item> {
        match item {
            Item::Terminal(terminal) => match self.letters[terminal][..] {
                [only] if Some(terminal) != self.written.end_of_input => {
                    Some(Item::Terminal(Terminal::new(only.index())))
                }
                _ => None,
            },
            Item::Nonterminal(used) => (self.written.roles[used] != Role::Repetition).then_some(item),
        }
    }

    fn add(&mut self, alternative: usize, rule: &Rule, is_left_out: &dyn Fn(usize) -> bool) -> Result<()> {
        if let Some(rhs) = rule.rhs.iter().map(|&item| self.single(item)).collect() {
            return self.push(alternative, rule.lhs, rhs);
        }
        let mut draft = Draft::default();
        self.add_path(&rule.rhs, [0, 1], is_left_out, &mut draft)?;
        let finals = (0..draft.inner_states + 2).map(|state| state == 1).collect();
        let dfa = Nfa::from_arcs(draft.items.len(), draft.arcs, finals).into_dfa(self.budget)?;
        let members = dfa.class_members();
        let arcs: Vec<Vec<(Letter, StateId)>> =
            StateId::all(dfa.states()).map(|state| dfa.arcs_by_letter(state, &members)).collect();

        let mut rests = vec![None; dfa.states()];
        let mut pending = vec![(0, rule.lhs)];
        while let Some((state, lhs)) = pending.pop() {
            if dfa.is_final(state) {
                self.push(alternative, lhs, Vec::new())?;
            }
            for &(letter, mut target) in &arcs[state.index()] {
                let mut rhs = vec![draft.items[letter.index()]];
                // A state that only leads on needs no nonterminal, unless many rules would repeat what follows it.
                while let (false, [(letter, next)], 1) =
                    (dfa.is_final(target), &arcs[target.index()][..], arcs[state.index()].len().div_ceil(2))
                {
                    rhs.push(draft.items[letter.index()]);
                    target = *next;
                }
                if !arcs[target.index()].is_empty() {
                    let rest = *rests[target.index()].get_or_insert_with(|| {
                        let rest = self.builder.fresh(self.written.grammar.name(rule.lhs));
                        pending.push((target, rest));
                        rest
                    });
                    rhs.push(Item::Nonterminal(rest));
                }
                self.push(alternative, lhs, rhs)?;
            }
        }
        Ok(())
    }

    fn add_path(
        &self,
        items: &[Item],
        [from, to]: [StateId; 2],
        is_left_out: &dyn Fn(usize) -> bool,
        draft: &mut Draft,
    ) -> Result<()> {
        let mut here = from;
        for &item in items {
            let next = draft.new_state();
            self.budget.grow(next.index(), cost::LOOKUP)?;
            match (self.single(item), item) {
                (Some(single), _) => draft.read(here, single, next),
                (None, Item::Terminal(end)) if Some(end) == self.written.end_of_input => {
                    draft.arcs.push((here, EPSILON, next))
                }
                (None, Item::Terminal(class)) => {
                    self.budget.spend(cost::LOOKUP * self.letters[class].len())?;
                    for letter in &self.letters[class] {
                        draft.read(here, Item::Terminal(Terminal::new(letter.index())), next);
                    }
                }
                (None, Item::Nonterminal(repetition)) => {
                    let round = draft.new_state();
                    draft.arcs.push((here, EPSILON, round));
                    let grammar = &self.written.grammar;
                    for &number in grammar.rule_numbers(repetition).iter().filter(|number| !is_left_out(number.index()))
                    {
                        let rhs = &grammar.rules()[number.index()].rhs;
                        let (row, end) = rhs.strip_suffix(&[item]).map_or((&rhs[..], next), |row| (row, round));
                        deeper(|| self.add_path(row, [round, end], is_left_out, draft))?;
                    }
                }
            }
            here = next;
        }
        draft.arcs.push((here, EPSILON, to));
        Ok(())
    }
}

impl Draft {
    fn new_state(&mut self) -> StateId {
        self.inner_states += 1;
        self.inner_states + 1
    }

    fn read(&mut self, from: StateId, item: Item, to: StateId) {
        self.arcs.push((from, ArcLabel::new(self.items.insert_full(item).0), to));
    }
}
