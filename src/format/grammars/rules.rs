//! Groups and repetitions as plain rules, for the notations that have them.

use crate::automaton::{Budget, cost};
use crate::error::{Error, Result};
use crate::grammar::{Builder, Grammar, Item, Nonterminal};
use crate::symbol::{CharSet, Label};

/// Symbols in a row.
pub(in crate::format) type Row = Vec<Item>;

pub(in crate::format) struct Rules<'a> {
    pub builder: Builder,
    pub budget: &'a Budget,
    /// The rule that is being read, which gives the helpers their names.
    pub current: String,
    rules: Vec<(Nonterminal, Row, f64)>,
    /// Whether the file gives any weight.
    pub is_weighted: bool,
    /// Nonterminals that stand for what is missing, each with the error that it is if the start reaches it.
    pub gaps: Vec<(Nonterminal, Box<dyn Fn() -> Error + 'a>)>,
}

impl<'a> Rules<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        Self {
            builder: Builder::default(),
            budget,
            current: String::new(),
            rules: Vec::new(),
            is_weighted: false,
            gaps: Vec::new(),
        }
    }

    /// Alternatives with relative weights.
    pub fn add(&mut self, lhs: Nonterminal, alternatives: Vec<(Row, f64)>) {
        let total: f64 = alternatives.iter().map(|alternative| alternative.1).sum();
        let share = |weight: f64| if total > 0.0 { weight / total } else { 0.0 };
        self.rules.extend(alternatives.into_iter().map(|(row, weight)| (lhs, row, share(weight))));
    }

    /// Drops the rules that `lhs` has so far.
    pub fn forget(&mut self, lhs: Nonterminal) -> Result<()> {
        self.rules.retain(|rule| rule.0 != lhs);
        self.budget.spend(self.rules.len())
    }

    pub fn choice(&mut self, mut alternatives: Vec<(Row, f64)>) -> Row {
        if alternatives.len() == 1 {
            return alternatives.remove(0).0;
        }
        let helper = self.builder.fresh(&self.current);
        self.add(helper, alternatives);
        vec![Item::Nonterminal(helper)]
    }

    pub fn class(&mut self, set: CharSet) -> Row {
        match Label::class(set) {
            Some(label) => vec![self.builder.terminal(label)],
            None => self.choice(Vec::new()),
        }
    }

    /// `again` is the probability of each further round after the least.
    pub fn repeat(&mut self, mut row: Row, least: usize, most: Option<usize>, again: f64) -> Result<Row> {
        self.budget.limits().check_repeat(most.unwrap_or(least))?;
        if most.is_some_and(|most| most < least) {
            return Err(Error::input("the least count is above the greatest"));
        }
        if row.len() > 1 && most.unwrap_or(least + 1) > 2 {
            let helper = self.builder.fresh(&self.current);
            self.add(helper, vec![(row, 1.0)]);
            row = vec![Item::Nonterminal(helper)];
        }
        self.budget.spend(cost::SORT * least)?;
        let mut rest = Row::new();
        for _ in least..most.unwrap_or(least + 1) {
            self.budget.spend(2 * cost::SET_UP)?;
            let helper = self.builder.fresh(&self.current);
            let onward = std::mem::replace(&mut rest, vec![Item::Nonterminal(helper)]);
            self.add(
                helper,
                vec![
                    ([&row[..], if most.is_none() { &rest } else { &onward }].concat(), again),
                    (Row::new(), 1.0 - again),
                ],
            );
        }
        Ok([row.repeat(least), rest].concat())
    }

    /// The rules so far, without weights. Its nonterminals are those of `builder`.
    pub fn so_far(&self, start: Nonterminal) -> Result<Grammar> {
        self.budget.spend(cost::SET_UP * self.rules.len())?;
        let mut builder = self.builder.clone();
        for (lhs, rhs, _) in &self.rules {
            builder.add(*lhs, rhs.clone());
        }
        Ok(builder.finish(start))
    }

    /// Adds the rules of another grammar, under new names, and returns its start.
    pub fn adopt(&mut self, other: &Grammar) -> Row {
        let names: Vec<Nonterminal> = other.nonterminals().map(|_| self.builder.fresh(&self.current)).collect();
        for rule in other.rules() {
            let item = |item: &Item| match *item {
                Item::Terminal(terminal) => self.builder.terminal(other.terminals()[terminal].clone()),
                Item::Nonterminal(called) => Item::Nonterminal(names[called]),
            };
            let rhs = rule.rhs.iter().map(item).collect();
            self.rules.push((names[rule.lhs], rhs, 1.0));
        }
        vec![Item::Nonterminal(names[other.start()])]
    }

    pub fn gap(&mut self, error: impl Fn() -> Error + 'a) -> Row {
        let gap = self.builder.fresh("missing");
        self.gaps.push((gap, Box::new(error)));
        vec![Item::Nonterminal(gap)]
    }

    /// Only what `start` needs.
    pub fn finish(mut self, start: Nonterminal, context: &crate::format::Context) -> Result<Grammar> {
        for (lhs, rhs, weight) in self.rules {
            self.builder.add_weighted(lhs, rhs, self.is_weighted.then_some(weight));
        }
        let grammar = self.builder.finish_keeping_repeats(start);
        let is_reached = grammar.reachable(|_| true);
        if let Some((_, error)) = self.gaps.iter().find(|gap| is_reached[gap.0]) {
            return Err(error());
        }
        let grammar = grammar.reduced();
        for warning in grammar.unproductive_warnings() {
            context.warn(warning);
        }
        Ok(grammar)
    }
}

/// All alternatives equally likely.
pub(in crate::format) fn evenly(rows: Vec<Row>) -> Vec<(Row, f64)> {
    rows.into_iter().map(|row| (row, 1.0)).collect()
}
