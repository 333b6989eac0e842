//! Grimley Evans' (1997) constraints on strings of terminals and dotted rules.
//!
//! A superset, exponential in the number of rules at worst. Formulae 1–6 are local, and their automaton is written
//! down directly. Formulae 7–8 are one constraint for each rule, which the planner of `intersect` applies.

use std::ops::Range;

use smol_str::SmolStr;

use super::Method;
use super::call::{Call, list};
use super::driver::approximate;
use crate::automaton::{ArcLabel, Budget, Constraint, Dfa, EPSILON, Kept, KeySet, Nfa, Plan, StateId, allowance, cost};
use crate::error::{Error, Result, counted};
use crate::grammar::{Grammar, Item, Nonterminal, Rule};
use crate::id::Id;
use crate::language::{Language, Regular};
use crate::sorting::Order;
use crate::symbol::{Letter, quoted};

/// Grimley Evans' method, with its parameters.
#[derive(Clone, Debug)]
pub(crate) struct GrimleyEvans {
    /// The rules that formulae 7–8 apply to, if not all.
    pub only: Option<Vec<Chosen>>,
    /// How many levels of recursion of each rule formulae 7–8 follow; the paper has 1.
    pub levels: usize,
    /// The greatest number of states of the result. To stay within it, formulae 7–8 are left out for some rules.
    pub max_size: Option<usize>,
}

/// A choice of rules: all rules of the nonterminal `name`, or only the one with this `number`, counted from 1.
#[derive(Clone, Debug)]
pub(crate) struct Chosen {
    pub name: SmolStr,
    pub number: Option<usize>,
}

/// The formulae for one grammar.
struct Formulae {
    /// The chosen rules, spelt out by name, because the driver renumbers rules and symbols in each component.
    only: Option<KeySet<Vec<SmolStr>>>,
    levels: usize,
}

/// A rule whose formulae 7–8 have yet to be applied.
struct Pending<'a> {
    /// The letters of the rule's dotted symbols, from the first to the one that the paper calls `z`.
    dots: Range<usize>,
    rule: &'a Rule,
}

impl GrimleyEvans {
    pub const PUBLISHED: Self = Self { only: None, levels: 1, max_size: None };

    pub(super) fn call(&self) -> Call {
        let spell = |Chosen { name, number }: &Chosen| match number {
            Some(number) => list([quoted(name, '"'), number.to_string()]),
            None => quoted(name, '"'),
        };
        Call::of("ge")
            .with_some("only", self.only.as_ref().map(|only| list(only.iter().map(spell))))
            .with_unless_one("levels", self.levels)
            .with_some("max_size", self.max_size)
    }

    /// Approximates `grammar`. With `max_size`, also returns for how many rules formulae 7–8 were kept.
    pub(super) fn language(&self, grammar: &Grammar, whole: bool, budget: &Budget) -> Result<(Language, Option<Kept>)> {
        // Overlapping classes are cut first where cutting them afterwards could add too many states.
        let grammar = if self.max_size.is_some() { grammar.disjoint(budget)? } else { grammar.clone() };
        let formulae = Formulae { only: self.chosen_rules(&grammar)?, levels: self.levels };
        let grammar = grammar.without_weights();
        let Some(max_size) = self.max_size else { return Ok((formulae.apply(&grammar, whole, None, budget)?.0, None)) };

        // Approximating each component separately is tighter, so that is tried first, and taken if it fits.
        let by_component = || {
            let (language, kept) = formulae.apply(&grammar, false, None, budget)?;
            Ok((language.regular(budget)?, kept))
        };
        if !whole
            && let Some((regular, kept)) = budget.trial(budget.allowance(allowance::ALL_CONSTRAINTS), by_component)?
            && regular.states() <= max_size
        {
            return Ok((regular.into(), Some(kept)));
        }

        let (language, kept) = formulae.apply(&grammar, true, Some(max_size), budget)?;
        let regular = language.regular(budget)?;
        if regular.states() <= max_size {
            return Ok((regular.into(), Some(kept)));
        }

        // Even formulae 1–6 give too many states. Fall back on bigrams, and failing that on all strings of the
        // terminals.
        let pairs = Method::ngram(2).whole().language(&grammar, budget)?.regular(budget)?;
        let rest = if pairs.states() <= max_size { pairs } else { Regular::any_of(grammar.used_terminals().cloned()) };
        Ok((rest.into(), Some(kept)))
    }

    /// The rules that `only` chooses, spelt out, or `None` if all rules are chosen.
    fn chosen_rules(&self, grammar: &Grammar) -> Result<Option<KeySet<Vec<SmolStr>>>> {
        let Some(only) = &self.only else { return Ok(None) };
        let mut chosen = KeySet::default();
        for Chosen { name, number } in only {
            let mut rules = grammar.rules_of(grammar.find(name)?).map(|rule| spelt(grammar, rule));
            let Some(number) = *number else {
                chosen.extend(rules);
                continue;
            };
            let all = counted(rules.clone().count(), "rule");
            let missing = || Error::input(format!("`{name}` has {all}, counted from 1, and no rule {number}"));
            chosen.insert(number.checked_sub(1).and_then(|before| rules.nth(before)).ok_or_else(missing)?);
        }
        Ok(Some(chosen))
    }
}

/// The names of the symbols of `rule`: its left-hand side, and then its right-hand side.
fn spelt(grammar: &Grammar, rule: &Rule) -> Vec<SmolStr> {
    let text = |item: &Item| match *item {
        Item::Terminal(terminal) => grammar.terminals()[terminal].text(),
        Item::Nonterminal(nonterminal) => grammar.name(nonterminal).clone(),
    };
    [Item::Nonterminal(rule.lhs)].iter().chain(&rule.rhs).map(text).collect()
}

impl Formulae {
    /// Approximates `grammar` through the driver, and adds up the constraints that were kept in all components.
    fn apply(
        &self,
        grammar: &Grammar,
        whole: bool,
        max_size: Option<usize>,
        budget: &Budget,
    ) -> Result<(Language, Kept)> {
        let mut all = Kept::all(0);
        let mut automaton = |rules: &Grammar| {
            let (dfa, kept) = self.automaton(rules, max_size, budget)?;
            all = Kept { constraints: all.constraints + kept.constraints, of: all.of + kept.of, ..kept };
            Ok(dfa)
        };
        Ok((approximate(grammar, whole, &mut automaton, budget)?, all))
    }

    /// Approximates one component: intersects the automaton of formulae 1–6 with a constraint for each rule, and erases
    /// the dotted symbols.
    fn automaton(&self, grammar: &Grammar, max_size: Option<usize>, budget: &Budget) -> Result<(Dfa, Kept)> {
        let (base, mut pending) = self.local_constraints(grammar, budget)?;
        if max_size.is_some() {
            // The limit may be reached before all rules are applied. Rules that have brackets gain most, and go first.
            pending.order_by_key(|each| !is_bracketed(each.rule));
        }
        let letters = base.class_of().len();
        let terminals = grammar.terminals().len();
        let constraints = pending.iter().map(|each| self.nesting(letters, &each.dots, budget));
        let plan = Plan {
            base,
            constraints: &constraints.collect::<Result<Vec<_>>>()?,
            hidden: &(terminals..letters).map(Letter::new).collect::<Vec<_>>(),
            name: &|number| {
                let rule = pending[number].rule;
                format!("the one for the rule `{}`", grammar.show_rule(rule))
            },
            remedy: "`ge` is exponential, so try `max_size=`, `only=` with a few nonterminals, or `best(g)`",
            splits_groups: false,
        };
        let (dfa, kept) = plan.run_within(max_size, budget)?;
        Ok((dfa.with_letters(dfa.class_of()[..terminals].iter().copied()), kept))
    }

    /// Whether formulae 7–8 are applied to `rule`. A rule without nonterminals cannot be interrupted, so formulae 1–6
    /// already say all about it.
    fn constrains(&self, grammar: &Grammar, rule: &Rule) -> bool {
        rule.nonterminals().next().is_some()
            && self.only.as_ref().is_none_or(|only| only.contains(&spelt(grammar, rule)))
    }

    /// The automaton of formulae 1–6, and the rules that await formulae 7–8. Only those rules get dotted symbols.
    fn local_constraints<'a>(&self, grammar: &'a Grammar, budget: &Budget) -> Result<(Dfa, Vec<Pending<'a>>)> {
        let dotted = grammar.rules().iter().filter(|rule| self.constrains(grammar, rule));
        let mut nfa = Nfa::new(grammar.terminals().len() + dotted.map(|rule| rule.rhs.len() + 1).sum::<usize>());

        // This is the recursive transition network: each nonterminal has an entry and an exit state. The path of a rule
        // reads a dotted symbol before and after each of its symbols.
        let first = nfa.add_states(2 * grammar.names().len());
        let entry = |nonterminal: Nonterminal| first + 2 * nonterminal.index() as StateId;
        let exit = |nonterminal| entry(nonterminal) + 1;
        nfa.add_arc(0, EPSILON, entry(grammar.start()));
        nfa.set_final(exit(grammar.start()));
        let mut pending = Vec::new();
        let mut next_letter = grammar.terminals().len();

        for rule in grammar.rules() {
            let count = if self.constrains(grammar, rule) { rule.rhs.len() + 1 } else { 0 };
            let dots = next_letter..next_letter + count;
            next_letter = dots.end;
            if count > 0 {
                pending.push(Pending { dots: dots.clone(), rule });
            }
            let mut dots = dots.map(|dot| ArcLabel::from(Letter::new(dot)));
            let mut source = entry(rule.lhs);
            let mut labels = Vec::from_iter(dots.next());
            for &item in &rule.rhs {
                match item {
                    Item::Terminal(terminal) => labels.push(terminal.into()),
                    Item::Nonterminal(callee) => {
                        nfa.add_path(source, labels.drain(..), entry(callee));
                        source = exit(callee);
                    }
                }
                labels.extend(dots.next());
            }
            nfa.add_path(source, labels, exit(rule.lhs));
        }
        Ok((nfa.into_dfa(budget)?, pending))
    }

    /// Formulae 7–8 for one rule, whose dotted symbols are the letters `dots`. The automaton tracks the stack of the
    /// rule's unfinished uses, each as its latest dot, and keeps the top `levels` entries.
    ///
    /// The bottom of the stack is an entry too, `None`. Once all kept entries have been popped, any dot may come.
    fn nesting(&self, letters: usize, dots: &Range<usize>, budget: &Budget) -> Result<Constraint> {
        // The automaton has a letter for each dot of the rule, and one for all other letters.
        let mut nfa = Nfa::new(dots.len() + 1);
        let other = Letter::new(dots.len());
        let mut stacks: KeySet<Vec<Option<usize>>> = KeySet::from_iter([vec![None]]);
        let mut state: StateId = 0;
        while let Some(stack) = stacks.get_index(state as usize).cloned() {
            nfa.add_arc(state, other, state);
            for dot in dots.clone() {
                // The first dot begins a new use of the rule. Any other must be the successor of the dot on top, which
                // it replaces. The last dot ends the use, and so is not pushed.
                let below = match &stack[..] {
                    _ if dot == dots.start => &stack[..],
                    [Some(top), below @ ..] if top + 1 == dot => below,
                    [] => &[],
                    _ => continue,
                };
                let top = (dot + 1 < dots.end).then_some(Some(dot));
                let next = top.into_iter().chain(below.iter().copied()).take(self.levels).collect();
                nfa.add_arc(state, Letter::new(dot - dots.start), stacks.insert_full(next).0 as StateId);
            }
            nfa.ensure_states(stacks.len());
            if stack.iter().all(Option::is_none) {
                nfa.set_final(state);
            }
            budget.grow(stacks.len(), cost::LOOKUP * (dots.len() + stack.len()))?;
            state += 1;
        }
        let dfa = nfa.into_dfa(budget)?;
        let named = dots.clone().map(Letter::new).zip(dfa.class_of().iter().copied()).collect();
        let usual = dfa.class_of()[other];
        Ok(Constraint::new(dfa, usual, named, letters))
    }
}

/// Whether some nonterminal of `rule` has a terminal somewhere before it and another somewhere after it.
fn is_bracketed(rule: &Rule) -> bool {
    let is_terminal = |item: &Item| item.terminal().is_some();
    let first_and_last = rule.rhs.iter().position(is_terminal).zip(rule.rhs.iter().rposition(is_terminal));
    first_and_last.is_some_and(|(first, last)| !rule.rhs[first..last].iter().all(is_terminal))
}
