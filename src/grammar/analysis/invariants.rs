//! Counts that come out the same in every sentence, modulo a prime.
//!
//! An *invariant* gives each symbol a weight, so that the right side of each rule weighs what its left side does. Every
//! sentence then weighs what the start does. A *form* is a sum of the terminals' unknown weights, each with a factor.
//! That of a nonterminal is that of its shortest phrase, so each rule gives an equation between terminals alone.

use std::collections::BTreeMap;

use crate::automaton::{Budget, Nfa, cost};
use crate::error::{Error, Result};
use crate::grammar::{Grammar, Item, Nonterminal, Terminal};
use crate::id::{Id, numbered};
use crate::language::Regular;
use crate::sorting::Order;
use crate::symbol::Letter;

const LARGEST_MODULUS: usize = 97;

/// No factor is 0.
type Form = BTreeMap<Terminal, u32>;

#[derive(Clone, Debug)]
pub(crate) struct Invariant {
    pub modulus: u32,
    pub of_terminals: Vec<u32>,
    pub of_nonterminals: Vec<u32>,
}

impl Invariant {
    pub fn of(&self, item: Item) -> u32 {
        match item {
            Item::Terminal(terminal) => self.of_terminals[terminal],
            Item::Nonterminal(nonterminal) => self.of_nonterminals[nonterminal],
        }
    }

    /// The sum of two invariants is one too.
    pub fn add(&mut self, other: &Self) {
        let own = self.of_terminals.iter_mut().chain(&mut self.of_nonterminals);
        for (weight, more) in own.zip(other.of_terminals.iter().chain(&other.of_nonterminals)) {
            *weight = (*weight + more) % self.modulus;
        }
    }
}

struct Equations {
    modulus: u32,
    /// Each form is 0. It has the factor 1 for the terminal that it is filed under, and only earlier terminals besides.
    by_last: Vec<Option<Form>>,
}

impl Equations {
    fn add_multiple(&self, sum: &mut Form, factor: u32, form: &Form) {
        for (&terminal, &own) in form {
            match (sum.get(&terminal).unwrap_or(&0) + factor * own) % self.modulus {
                0 => sum.remove(&terminal),
                new => sum.insert(terminal, new),
            };
        }
    }

    /// Gaussian elimination.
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

    /// The one in which `free` weighs 1, and each other terminal that no equation settles weighs 0.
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
    /// For each of [`Self::invariants`], the strings of terminals that weigh what the sentences do.
    pub fn invariant_languages(&self, modulus: usize, budget: &Budget) -> Result<Vec<Regular>> {
        if !(2..=LARGEST_MODULUS).contains(&modulus) || (2..modulus).any(|factor| modulus.is_multiple_of(factor)) {
            return Err(Error::input(format!(
                "the modulus must be a prime up to {LARGEST_MODULUS}, and {modulus} is none"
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

    /// For a reduced grammar and a small prime: invariants of which every other is a sum, and none of them a sum of the others.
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
        // Short equations first keep the others short.
        let mut rules: Vec<_> = self.rules().iter().collect();
        rules.order_by_key(|rule| rule.rhs.len());
        for rule in rules {
            let mut difference = form_of(&rule.rhs, &forms, &equations)?;
            equations.add_multiple(&mut difference, modulus - 1, &forms[rule.lhs]);
            equations.require_zero(difference, budget)?;
        }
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

    /// The rule that begins each nonterminal's shortest phrase, after those of the nonterminals in it.
    fn shortest_rules_in_order(&self) -> Vec<(Nonterminal, usize)> {
        let shortest = self.shortest_derivations();
        let mut found: Vec<_> = self.nonterminals().filter_map(|each| Some((each, shortest[each]?))).collect();
        found.order_by_key(|(_, shortest)| shortest.rank);
        found.into_iter().map(|(nonterminal, shortest)| (nonterminal, shortest.rule)).collect()
    }
}
