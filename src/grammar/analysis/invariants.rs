//! Finding weighted counts of symbols that are the same in every sentence, modulo a prime. An example is the number of
//! opening brackets less the number of closing ones.
//!
//! An *invariant* gives each symbol a weight, such that the right-hand side of each rule weighs the same as its
//! left-hand side. Every sentence then weighs the same as the start symbol.
//!
//! A *form* is a linear combination of the terminals' unknown weights. A nonterminal must weigh the same as its
//! shortest phrase, so it has that phrase's form, and each rule gives a linear equation in the terminals alone.

use std::collections::BTreeMap;

use crate::automaton::{Budget, Nfa, cost};
use crate::error::{Error, Result};
use crate::grammar::{Grammar, Item, Nonterminal, Terminal};
use crate::id::{Id, numbered};
use crate::language::Regular;
use crate::sorting::Order;
use crate::symbol::Letter;

/// The largest modulus that a user may ask for. The automaton of an invariant has that many states, so a large one is
/// of little use. The value is the largest prime below 100, and is not tuned.
const LARGEST_MODULUS: usize = 97;

/// A linear form: the coefficient of each terminal. Coefficients of 0 are left out.
type Form = BTreeMap<Terminal, u32>;

/// A weight for each symbol, modulo `modulus`, that every rule preserves.
#[derive(Clone, Debug)]
pub(crate) struct Invariant {
    pub modulus: u32,
    pub of_terminals: Vec<u32>,
    pub of_nonterminals: Vec<u32>,
}

impl Invariant {
    /// The weight of `item`.
    pub fn of(&self, item: Item) -> u32 {
        match item {
            Item::Terminal(terminal) => self.of_terminals[terminal],
            Item::Nonterminal(nonterminal) => self.of_nonterminals[nonterminal],
        }
    }

    /// Adds `other` to this invariant. The sum of two invariants is again an invariant.
    pub fn add(&mut self, other: &Self) {
        let weights = self.of_terminals.iter_mut().chain(&mut self.of_nonterminals);
        for (weight, more) in weights.zip(other.of_terminals.iter().chain(&other.of_nonterminals)) {
            *weight = (*weight + more) % self.modulus;
        }
    }
}

/// A homogeneous system of linear equations modulo a prime, in echelon form.
struct Equations {
    modulus: u32,
    /// For each terminal, the equation `form = 0` whose pivot it is, if any. The pivot is the last terminal of the
    /// form, and has the coefficient 1.
    by_last: Vec<Option<Form>>,
}

impl Equations {
    /// Adds `factor` times `form` to `sum`.
    fn add_multiple(&self, sum: &mut Form, factor: u32, form: &Form) {
        for (&terminal, &coefficient) in form {
            match (sum.get(&terminal).unwrap_or(&0) + factor * coefficient) % self.modulus {
                0 => sum.remove(&terminal),
                new => sum.insert(terminal, new),
            };
        }
    }

    /// Adds the equation `form = 0` by Gaussian elimination: the known equations cancel its last terminal until it
    /// vanishes or has a new pivot.
    fn require_zero(&mut self, mut form: Form, budget: &Budget) -> Result<()> {
        while let Some((&last, &factor)) = form.last_key_value() {
            let Some(known) = &self.by_last[last] else {
                let inverse = (1..self.modulus).find(|inverse| inverse * factor % self.modulus == 1).unwrap_or(1);
                let mut scaled = Form::new();
                self.add_multiple(&mut scaled, inverse, &form);
                self.by_last[last] = Some(scaled);
                break;
            };
            budget.spend(cost::SORT * known.len())?;
            self.add_multiple(&mut form, self.modulus - factor, known);
        }
        Ok(())
    }

    fn value(&self, form: &Form, weights: &[u32]) -> u32 {
        form.iter().fold(0, |sum, (&terminal, factor)| (sum + factor * weights[terminal]) % self.modulus)
    }

    /// The solution in which the terminal `free` weighs 1, and every other terminal that is no pivot weighs 0. The
    /// pivots are found by substitution, in ascending order.
    fn solution(&self, free: Terminal) -> Vec<u32> {
        let mut weights = vec![0; self.by_last.len()];
        weights[free] = 1;
        for (terminal, equation) in self.by_last.iter().enumerate().skip(free.index()) {
            if let Some(form) = equation {
                weights[terminal] = (self.modulus - self.value(form, &weights)) % self.modulus;
            }
        }
        weights
    }
}

impl Grammar {
    /// For each of [`Self::invariants`], the language of the strings of terminals that weigh the same as the sentences.
    pub fn invariant_languages(&self, modulus: usize, budget: &Budget) -> Result<Vec<Regular>> {
        if !(2..=LARGEST_MODULUS).contains(&modulus) || (2..modulus).any(|factor| modulus.is_multiple_of(factor)) {
            return Err(Error::input(format!(
                "the modulus must be a prime up to {LARGEST_MODULUS}, and {modulus} is not one"
            )));
        }
        let grammar = self.reduced().disjoint(budget)?;
        let mut languages = Vec::new();
        for invariant in grammar.invariants(modulus as u32, budget)? {
            // A state is the weight so far.
            let mut nfa = Nfa::new(grammar.terminals().len());
            nfa.ensure_states(modulus);
            nfa.set_final(invariant.of_nonterminals[grammar.start()]);
            for (letter, weight) in numbered::<Letter, _>(&invariant.of_terminals) {
                for state in 0..invariant.modulus {
                    nfa.add_arc(state, letter, (state + weight) % invariant.modulus);
                }
            }
            languages.push(Regular::over(grammar.terminals(), &nfa.into_dfa(budget)?));
        }
        Ok(languages)
    }

    /// A basis of the invariants: every invariant is a linear combination of these, and they are independent. The
    /// grammar must be reduced, and `modulus` a small prime.
    pub fn invariants(&self, modulus: u32, budget: &Budget) -> Result<Vec<Invariant>> {
        let mut equations = Equations { modulus, by_last: vec![None; self.terminals().len()] };
        let mut forms = vec![Form::new(); self.names().len()];
        let form_of = |items: &[Item], forms: &[Form], equations: &Equations| {
            let mut sum = Form::new();
            for &item in items {
                match item {
                    Item::Terminal(terminal) => equations.add_multiple(&mut sum, 1, &Form::from([(terminal, 1)])),
                    Item::Nonterminal(used) => equations.add_multiple(&mut sum, 1, &forms[used]),
                }
            }
            budget.spend(cost::SORT * (1 + items.len() + sum.len())).map(|()| sum)
        };
        for (nonterminal, rule) in self.shortest_rules_in_order() {
            forms[nonterminal] = form_of(&self.rules()[rule].rhs, &forms, &equations)?;
        }

        // Each rule requires that its two sides differ by 0. Taking short rules first keeps the equations short.
        let mut rules: Vec<_> = self.rules().iter().collect();
        rules.order_by_key(|rule| rule.rhs.len());
        for rule in rules {
            let mut difference = form_of(&rule.rhs, &forms, &equations)?;
            equations.add_multiple(&mut difference, modulus - 1, &forms[rule.lhs]);
            equations.require_zero(difference, budget)?;
        }

        // Each terminal that is no pivot is a free variable, and gives one vector of the basis. An unused terminal is
        // free too, but says nothing about the sentences.
        let mut is_used = vec![false; self.terminals().len()];
        for terminal in self.rules().iter().flat_map(|rule| &rule.rhs).filter_map(|item| item.terminal()) {
            is_used[terminal] = true;
        }
        let mut invariants = Vec::new();
        for free in Terminal::all(is_used.len()).filter(|&each| is_used[each] && equations.by_last[each].is_none()) {
            budget.spend(cost::VISIT * (forms.len() + is_used.len()))?;
            let of_terminals = equations.solution(free);
            let of_nonterminals = forms.iter().map(|form| equations.value(form, &of_terminals)).collect();
            invariants.push(Invariant { modulus, of_terminals, of_nonterminals });
        }
        Ok(invariants)
    }

    /// Each nonterminal with the first rule of its shortest derivation, ordered so that a nonterminal comes after all
    /// that its rule uses.
    fn shortest_rules_in_order(&self) -> Vec<(Nonterminal, usize)> {
        let shortest = self.shortest_derivations();
        let mut found: Vec<_> = self.nonterminals().filter_map(|each| Some((each, shortest[each]?))).collect();
        found.order_by_key(|(_, shortest)| shortest.rank);
        found.into_iter().map(|(nonterminal, shortest)| (nonterminal, shortest.rule)).collect()
    }
}
