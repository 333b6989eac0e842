//! Plain rules, as a reader collects them.

use hashbrown::HashMap;

use super::expression::Count;
use crate::automaton::{Budget, cost};
use crate::error::{Error, Result};
use crate::grammar::{Builder, Grammar, Item, Nonterminal, Role, Rule, WrittenGrammar};
use crate::symbol::{CharSet, Label};

/// Symbols in a row.
pub(in crate::format) type Row = Vec<Item>;

/// An alternative, with its weight relative to the others.
pub(in crate::format) struct WeightedRow {
    pub row: Row,
    pub weight: f64,
}

/// A nonterminal that stands for what is missing, and the error that it is if the start reaches it.
struct Gap<'a> {
    nonterminal: Nonterminal,
    error: Box<dyn Fn() -> Error + 'a>,
}

pub(in crate::format) struct Rules<'a> {
    pub builder: Builder,
    pub budget: &'a Budget,
    /// The rule that is being read, which gives the helpers their names.
    pub current: String,
    rules: Vec<Rule>,
    /// Whether the file gives any weight.
    pub is_weighted: bool,
    /// Whether `x+` is one helper, `H -> x H | x`, as in JSGF. Otherwise it is `x x*`.
    pub has_plus_helpers: bool,
    gaps: Vec<Gap<'a>>,
    /// The nonterminal of the current rule.
    owner: Nonterminal,
    /// Of the nonterminals that have been defined, and of helpers.
    lines: HashMap<Nonterminal, Option<usize>>,
    roles: HashMap<Nonterminal, Role>,
}

impl<'a> Rules<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        Self {
            builder: Builder::default(),
            budget,
            current: String::new(),
            rules: Vec::new(),
            is_weighted: false,
            has_plus_helpers: false,
            gaps: Vec::new(),
            owner: Nonterminal::default(),
            lines: HashMap::new(),
            roles: HashMap::new(),
        }
    }

    /// The rules from now on are those of `lhs` and its helpers, which are called after `name`.
    pub fn begin(&mut self, lhs: Nonterminal, name: &str, line: Option<usize>) {
        name.clone_into(&mut self.current);
        self.owner = lhs;
        self.lines.entry(lhs).or_insert(line);
    }

    pub fn add(&mut self, lhs: Nonterminal, alternatives: Vec<WeightedRow>) {
        let total: f64 = alternatives.iter().map(|alternative| alternative.weight).sum();
        for WeightedRow { row, weight } in alternatives {
            self.rules.push(Rule { lhs, rhs: row, weight: if total > 0.0 { weight / total } else { 0.0 } });
        }
    }

    /// Drops the rules that `lhs` has so far.
    pub fn forget(&mut self, lhs: Nonterminal) -> Result<()> {
        self.rules.retain(|rule| rule.lhs != lhs);
        self.budget.spend(self.rules.len())
    }

    /// The rules since the last call, for a reader that makes the grammar itself.
    pub fn take(&mut self) -> Vec<Rule> {
        std::mem::take(&mut self.rules)
    }

    /// A new nonterminal, which has the name of the current rule and a number.
    pub fn helper(&mut self) -> Nonterminal {
        self.helper_as(Role::Group(self.owner))
    }

    fn helper_as(&mut self, role: Role) -> Nonterminal {
        let helper = self.builder.fresh(&self.current);
        self.roles.insert(helper, role);
        helper
    }

    /// `rules` as the author wrote them, with any of `tops` for a start.
    pub fn written(&self, rules: &[Rule], tops: &[Nonterminal]) -> WrittenGrammar {
        let mut builder = self.builder.clone();
        let owner = |lhs: Nonterminal| if let Some(&Role::Group(owner)) = self.roles.get(&lhs) { owner } else { lhs };
        let lines = rules.iter().map(|rule| self.lines.get(&owner(rule.lhs)).copied().flatten()).collect();
        for rule in rules {
            builder.add(rule.lhs, rule.rhs.clone());
        }
        let start = if let [only] = *tops { only } else { builder.fresh("start") };
        for &top in tops.iter().filter(|&&top| top != start) {
            builder.add(start, vec![Item::Nonterminal(top)]);
        }
        let mut written = WrittenGrammar::plain(builder.finish_as_written(start), lines);
        for (&helper, &role) in &self.roles {
            written.roles[helper] = role;
        }
        written
    }

    /// The same for the rules so far.
    pub fn as_written(&self, start: Nonterminal) -> WrittenGrammar {
        self.written(&self.rules, &[start])
    }

    pub fn choice(&mut self, mut alternatives: Vec<WeightedRow>) -> Row {
        if alternatives.len() == 1 {
            return alternatives.remove(0).row;
        }
        let helper = self.helper();
        self.add(helper, alternatives);
        vec![Item::Nonterminal(helper)]
    }

    pub fn word(&mut self, text: &str) -> Row {
        vec![self.builder.terminal(Label::plain(text))]
    }

    pub fn token(&mut self, name: &str) -> Row {
        vec![self.builder.terminal(Label::token(name))]
    }

    pub fn class(&mut self, set: CharSet) -> Row {
        match Label::class(set) {
            Some(label) => vec![self.builder.terminal(label)],
            None => self.choice(Vec::new()),
        }
    }

    pub fn repeat(&mut self, mut row: Row, count: Count) -> Result<Row> {
        let Count { least, most, again } = count;
        let again = again.unwrap_or(0.5);
        self.budget.limits().check_repeat(most.unwrap_or(least))?;
        if most.is_some_and(|most| most < least) {
            return Err(Error::input("the least count is above the greatest"));
        }
        let on_or_stop = |onward: Row, stop: Row| {
            vec![WeightedRow { row: onward, weight: again }, WeightedRow { row: stop, weight: 1.0 - again }]
        };
        if self.has_plus_helpers && count == Count::SOME {
            let helper = self.helper_as(Role::Repetition(self.owner));
            self.add(helper, on_or_stop([&row[..], &[Item::Nonterminal(helper)]].concat(), row));
            return Ok(vec![Item::Nonterminal(helper)]);
        }
        // A row that would stand many times is written once.
        let copies = most.unwrap_or(least + 1);
        if row.len() > 1 && copies > 2 {
            let helper = self.helper_as(Role::Repetition(self.owner));
            self.add(helper, evenly(vec![row]));
            row = vec![Item::Nonterminal(helper)];
        }
        self.budget.spend(cost::SORT * least)?;
        // Each optional round is a helper that calls the next, so that a string has one derivation. A loop calls itself.
        let mut optional = Row::new();
        for _ in least..copies {
            self.budget.spend(2 * cost::SET_UP)?;
            let helper = self.helper_as(Role::Repetition(self.owner));
            let call = vec![Item::Nonterminal(helper)];
            let next = if most.is_none() { &call } else { &optional };
            self.add(helper, on_or_stop([&row[..], next].concat(), Row::new()));
            optional = call;
        }
        Ok([row.repeat(least), optional].concat())
    }

    /// The rules so far, without weights. Its nonterminals are those of `builder`.
    pub fn so_far(&self, start: Nonterminal) -> Result<Grammar> {
        self.budget.spend(cost::SET_UP * self.rules.len())?;
        let mut builder = self.builder.clone();
        for rule in &self.rules {
            builder.add(rule.lhs, rule.rhs.clone());
        }
        Ok(builder.finish(start))
    }

    /// Adds the rules of another grammar, under new names, and returns its start.
    pub fn adopt(&mut self, other: &Grammar) -> Row {
        let names: Vec<Nonterminal> = other.nonterminals().map(|_| self.helper()).collect();
        for rule in other.rules() {
            let item = |item: &Item| match *item {
                Item::Terminal(terminal) => self.builder.terminal(other.terminals()[terminal].clone()),
                Item::Nonterminal(called) => Item::Nonterminal(names[called]),
            };
            let rhs = rule.rhs.iter().map(item).collect();
            self.rules.push(Rule { lhs: names[rule.lhs], rhs, weight: 1.0 });
        }
        vec![Item::Nonterminal(names[other.start()])]
    }

    pub fn gap(&mut self, error: impl Fn() -> Error + 'a) -> Row {
        let gap = self.builder.fresh("missing");
        self.leave_undefined(gap, error);
        vec![Item::Nonterminal(gap)]
    }

    /// It is an error only if the start reaches it.
    pub fn leave_undefined(&mut self, nonterminal: Nonterminal, error: impl Fn() -> Error + 'a) {
        self.gaps.push(Gap { nonterminal, error: Box::new(error) });
    }

    /// Only what `start` needs.
    pub fn finish(mut self, start: Nonterminal, context: &crate::format::Context) -> Result<Grammar> {
        let written = self.as_written(start);
        for Rule { lhs, rhs, weight } in self.rules {
            self.builder.add_weighted(lhs, rhs, self.is_weighted.then_some(weight));
        }
        let grammar = self.builder.finish_keeping_repeats(start);
        let is_reached = grammar.reachable(|_| true);
        if let Some(gap) = self.gaps.iter().find(|gap| is_reached[gap.nonterminal]) {
            return Err((gap.error)());
        }
        let grammar = grammar.reduced().written_as(written);
        for warning in grammar.unproductive_warnings() {
            context.warn(warning);
        }
        Ok(grammar)
    }
}

/// All alternatives equally likely.
pub(in crate::format) fn evenly(rows: Vec<Row>) -> Vec<WeightedRow> {
    rows.into_iter().map(|row| WeightedRow { row, weight: 1.0 }).collect()
}
