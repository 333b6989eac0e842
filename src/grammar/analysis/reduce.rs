//! Dropping the rules that take part in no sentence.

use crate::error::some_of;
use crate::grammar::{Grammar, Item, Nonterminal, Rule};
use crate::id::numbered;

impl Grammar {
    /// For each nonterminal, whether it derives some sentence.
    fn productive(&self) -> Vec<bool> {
        self.shortest_derivations().iter().map(Option::is_some).collect()
    }

    /// For each nonterminal, whether the start symbol reaches it by rules that satisfy `through`.
    pub fn reachable(&self, through: impl Fn(&Rule) -> bool) -> Vec<bool> {
        let mut reached = vec![false; self.names().len()];
        let mut pending = vec![self.start()];
        while let Some(nonterminal) = pending.pop() {
            if !reached[nonterminal] {
                reached[nonterminal] = true;
                pending.extend(self.rules_of(nonterminal).filter(|rule| through(rule)).flat_map(Rule::nonterminals));
            }
        }
        reached
    }

    /// The grammar with only the rules and nonterminals that take part in some sentence. The start symbol is kept even
    /// if it has no rules left.
    pub fn reduced(&self) -> Self {
        let productive = self.productive();
        let finishes = |rule: &Rule| rule.nonterminals().all(|used| productive[used]);

        // Only productive rules count for reachability, or a nonterminal could be kept for a rule that is dropped.
        let useful = self.reachable(finishes);
        if !useful.contains(&false) && !productive.contains(&false) {
            return self.clone();
        }

        let kept: Vec<Nonterminal> = self.nonterminals().filter(|&old| useful[old]).collect();
        let mut renamed = vec![Nonterminal::NONE; useful.len()];
        for (new, &old) in numbered(&kept) {
            renamed[old] = new;
        }
        let rename = |item: &Item| item.nonterminal().map_or(*item, |old| Item::Nonterminal(renamed[old]));
        let rules = self.rules().iter().filter(|rule| useful[rule.lhs] && finishes(rule));
        let rules =
            rules.map(|rule| Rule { lhs: renamed[rule.lhs], rhs: rule.rhs.iter().map(rename).collect(), ..*rule });
        let names = kept.iter().map(|&old| self.name(old).clone()).collect();
        Self::new(self.terminals().to_vec(), names, rules.collect(), renamed[self.start()], self.is_weighted())
            .named_like(self)
    }

    /// Warnings about the nonterminals that have rules but derive no sentence, and about an empty language.
    pub fn unproductive_warnings(&self) -> Vec<String> {
        let productive = self.productive();
        let mut warnings = Vec::new();
        if let Some(names) = self.defined_but_not(&productive) {
            warnings.push(format!("no sentence can be derived from {names}; the rules that use them are ignored"));
        }
        if !productive[self.start()] {
            warnings.push(format!(
                "the language is empty: the start symbol `{}` derives no sentence",
                self.name(self.start())
            ));
        }
        warnings
    }

    /// A warning about the nonterminals that have rules but that the start symbol does not reach, if there are any.
    pub fn unreachable_warning(&self) -> Option<String> {
        let names = self.defined_but_not(&self.reachable(|_| true))?;
        let start = self.name(self.start());
        Some(format!(
            "unreachable from the start symbol `{start}`, and ignored: {names}; set another start with `%start NAME`"
        ))
    }

    /// Lists, for a message, the nonterminals that have rules but lack `property`. Returns `None` if there are none.
    fn defined_but_not(&self, property: &[bool]) -> Option<String> {
        let lacking = self.nonterminals().filter(|&each| !property[each] && !self.rule_numbers(each).is_empty());
        let named = lacking.filter(|&each| !self.is_helper(self.name(each)));
        Some(some_of(named.map(|each| format!("`{}`", self.name(each))))).filter(|names| !names.is_empty())
    }
}
