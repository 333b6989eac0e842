//! Collects the plain rules that a reader makes of a grammar file.
//!
//! Groups and repetitions have no place in a plain rule. Each becomes a *helper*: a new nonterminal that is named after
//! the rule in which it stands.

use hashbrown::HashMap;

use super::expression::Count;
use crate::automaton::{Budget, cost};
use crate::error::{Error, Result};
use crate::grammar::{Builder, Grammar, Item, Nonterminal, Role, Rule, WrittenGrammar};
use crate::symbol::{CharSet, Label};

/// A sequence of symbols: a right-hand side, or a part of one.
pub(in crate::format) type Row = Vec<Item>;

/// An alternative, with its weight relative to the others.
pub(in crate::format) struct WeightedRow {
    pub row: Row,
    pub weight: f64,
}

/// A nonterminal that stands for something missing, such as an undefined name. `error` is reported only if the start
/// symbol reaches it.
struct Gap<'a> {
    nonterminal: Nonterminal,
    error: Box<dyn Fn() -> Error + 'a>,
}

/// The rules that have been read so far.
pub(in crate::format) struct Rules<'a> {
    /// The terminals and nonterminals. The rules are added to it only in [`Self::finish`].
    pub builder: Builder,
    pub budget: &'a Budget,
    /// The name of the rule that is being read, after which helpers are named.
    pub current: String,
    rules: Vec<Rule>,
    /// Whether the file gives any weight.
    pub is_weighted: bool,
    /// Whether `x+` is one helper, `H -> x H | x`, as in JSGF. Otherwise it is `x x*`.
    pub has_plus_helpers: bool,
    gaps: Vec<Gap<'a>>,
    /// The nonterminal of the current rule.
    owner: Nonterminal,
    /// The line of the file on which each named nonterminal is first defined.
    lines: HashMap<Nonterminal, Option<usize>>,
    /// What each helper stands for.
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

    /// Starts a definition of `lhs`, which stands on `line`. The helpers that follow belong to it, and are named after
    /// `name`.
    pub fn begin(&mut self, lhs: Nonterminal, name: &str, line: Option<usize>) {
        name.clone_into(&mut self.current);
        self.owner = lhs;
        self.lines.entry(lhs).or_insert(line);
    }

    /// Adds a rule of `lhs` for each alternative. Their weights are scaled to sum to 1, unless all are 0.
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

    /// Removes and returns the rules so far, for a reader that builds the grammar itself.
    pub fn take(&mut self) -> Vec<Rule> {
        std::mem::take(&mut self.rules)
    }

    /// Makes a helper for a group. It has the name of the current rule and a number.
    pub fn helper(&mut self) -> Nonterminal {
        self.helper_as(Role::Group(self.owner))
    }

    /// Makes a helper for the strings of `kept` that `taken` lacks. Its rules come from [`Self::adopt`].
    pub fn difference(&mut self, kept: Nonterminal, taken: Nonterminal) -> Nonterminal {
        self.helper_as(Role::Difference { owner: self.owner, kept, taken })
    }

    fn helper_as(&mut self, role: Role) -> Nonterminal {
        let helper = self.builder.fresh(&self.current);
        self.roles.insert(helper, role);
        helper
    }

    /// Makes the [`WrittenGrammar`] of `rules`, with their lines and the roles of the helpers. Its start symbol is the
    /// only one of `tops`, or else a new nonterminal that derives each of them.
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

    /// Makes the [`WrittenGrammar`] of the rules so far.
    pub fn as_written(&self, start: Nonterminal) -> WrittenGrammar {
        self.written(&self.rules, &[start])
    }

    /// Gives a sequence that matches any of `alternatives`. Unless there is just one, that takes a helper.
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

    /// Gives a sequence that matches one character of `set`. For the empty set it is a helper without rules, which
    /// matches nothing.
    pub fn class(&mut self, set: CharSet) -> Row {
        match Label::class(set) {
            Some(label) => vec![self.builder.terminal(label)],
            None => self.choice(Vec::new()),
        }
    }

    /// Gives a sequence that matches `row` as many times as `count` allows.
    pub fn repeat(&mut self, mut row: Row, count: Count) -> Result<Row> {
        let Count { least, most, again } = count;
        let again = again.unwrap_or(0.5);
        self.budget.limits().check_repeat(most.unwrap_or(least))?;
        if most.is_some_and(|most| most < least) {
            return Err(Error::input("the minimum count of this repetition is greater than its maximum"));
        }
        let on_or_stop = |onward: Row, stop: Row| {
            vec![WeightedRow { row: onward, weight: again }, WeightedRow { row: stop, weight: 1.0 - again }]
        };
        if self.has_plus_helpers && count == Count::SOME {
            let helper = self.helper_as(Role::Repetition(self.owner));
            self.add(helper, on_or_stop([&row[..], &[Item::Nonterminal(helper)]].concat(), row));
            return Ok(vec![Item::Nonterminal(helper)]);
        }

        // A sequence that would be copied more than twice gets a helper, so that only one symbol is copied.
        let copies = most.unwrap_or(least + 1);
        if row.len() > 1 && copies > 2 {
            let helper = self.helper_as(Role::Repetition(self.owner));
            self.add(helper, evenly(vec![row]));
            row = vec![Item::Nonterminal(helper)];
        }
        self.budget.spend(cost::SORT * least)?;

        // Each optional round is a helper that calls the next, as in `(x (x)?)?`. Unlike `x? x?`, that gives each
        // number of rounds one derivation. Without an upper bound there is one such helper, which calls itself.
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

    /// Makes a grammar of the rules so far, without weights. Its nonterminals have the same numbers as in `builder`.
    pub fn so_far(&self, start: Nonterminal) -> Result<Grammar> {
        self.budget.spend(cost::SET_UP * self.rules.len())?;
        let mut builder = self.builder.clone();
        for rule in &self.rules {
            builder.add(rule.lhs, rule.rhs.clone());
        }
        Ok(builder.finish(start))
    }

    /// Adds the rules of another grammar, with a new helper for each of its nonterminals. They stand for what the helper
    /// `whole` does. Returns a sequence of just the other grammar's start symbol.
    pub fn adopt(&mut self, other: &Grammar, whole: Nonterminal) -> Row {
        let role = self.roles[&whole];
        let names: Vec<Nonterminal> = other.nonterminals().map(|_| self.helper_as(role)).collect();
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

    /// Gives a sequence that stands for something missing. `error` is reported if the start symbol reaches it.
    pub fn gap(&mut self, error: impl Fn() -> Error + 'a) -> Row {
        let gap = self.builder.fresh("missing");
        self.leave_undefined(gap, error);
        vec![Item::Nonterminal(gap)]
    }

    /// Records that `nonterminal` has no definition. `error` is reported if the start symbol reaches it.
    pub fn leave_undefined(&mut self, nonterminal: Nonterminal, error: impl Fn() -> Error + 'a) {
        self.gaps.push(Gap { nonterminal, error: Box::new(error) });
    }

    /// Makes the grammar, without useless rules, and warns of nonterminals that derive no string. It is an error if
    /// `start` reaches something missing.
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

/// Makes equally likely alternatives of `rows`.
pub(in crate::format) fn evenly(rows: Vec<Row>) -> Vec<WeightedRow> {
    rows.into_iter().map(|row| WeightedRow { row, weight: 1.0 }).collect()
}
