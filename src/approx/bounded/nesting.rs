//! Which recursive calls of a grammar go one level deeper.
//!
//! A symbol of a rule is *solid* if it lies outside the rule's component and cannot be empty. The calls that count are
//! found in this order, each time only in the components that are still self-embedding without the earlier ones.
//!
//! 1. A *bracket* is a call with solid symbols on both sides, as in `E -> ( E )`.
//! 2. Operators such as `E -> E + E` nest nothing, so their rules give way to regular ones. See `operators`.
//! 3. A bracket may be spread over two rules, as in `E -> ( R` and `R -> E )`.
//! 4. What remains, as in `S -> S S +`, has no brackets. There, every call that is not last counts.

use hashbrown::HashMap;

use super::operators::regular_rules;
use crate::automaton::{Budget, cost};
use crate::error::Result;
use crate::grammar::{Builder, Components, Grammar, Item, Nonterminal, Rule};

/// A grammar whose calls that go a level deeper are marked.
pub(super) struct Nesting {
    /// A marked call names a *stand-in*: a nonterminal without rules. So this grammar has no self-embedding.
    pub grammar: Grammar,
    /// The nonterminal that each stand-in calls, one level deeper.
    pub callee_of: HashMap<Nonterminal, Nonterminal>,
    /// Whether step 4 was not needed.
    pub has_only_brackets: bool,
}

/// Where the solid symbols of one rule stand.
struct Solids {
    first: Option<usize>,
    last: Option<usize>,
}

impl Solids {
    fn of(rule: &Rule, components: &Components, nullable: &[bool]) -> Self {
        let is_solid = |item: &Item| match *item {
            Item::Terminal(_) => true,
            Item::Nonterminal(used) => components.id(used) != components.id(rule.lhs) && !nullable[used],
        };
        Self { first: rule.rhs.iter().position(is_solid), last: rule.rhs.iter().rposition(is_solid) }
    }

    fn precede(&self, position: usize) -> bool {
        self.first.is_some_and(|first| first < position)
    }

    fn follow(&self, position: usize) -> bool {
        self.last.is_some_and(|last| last > position)
    }
}

impl Nesting {
    /// `grammar` must be reduced.
    pub fn of(grammar: &Grammar, budget: &Budget) -> Result<Self> {
        let mut nesting = Self::unmarked(grammar);
        // Marking a bracket can split a component, which makes more symbols solid.
        while nesting.mark_brackets(budget)? {}
        nesting.replace_operators(budget)?;
        if nesting.mark_spread_brackets(budget)? {
            nesting.replace_operators(budget)?;
        }
        nesting.mark_calls_that_are_not_last(budget)?;
        Ok(nesting)
    }

    pub fn unmarked(grammar: &Grammar) -> Self {
        Self { grammar: grammar.clone(), callee_of: HashMap::new(), has_only_brackets: true }
    }

    /// Gives the grammar in which each call names its callee again.
    pub fn without_marks(&self) -> Grammar {
        let unmark = |item: &Item| match item.nonterminal().and_then(|used| self.callee_of.get(&used)) {
            Some(&callee) => Item::Nonterminal(callee),
            None => *item,
        };
        let mut builder = Builder::with_symbols_of(&self.grammar);
        for rule in self.grammar.rules() {
            builder.add(rule.lhs, rule.rhs.iter().map(unmark).collect());
        }
        builder.finish(self.grammar.start())
    }

    /// Whether each nonterminal can be empty. A stand-in can if its callee can.
    fn nullable(&self) -> Vec<bool> {
        let mut nullable = self.without_marks().nullable();
        for (&stand_in, &callee) in &self.callee_of {
            nullable[stand_in] = nullable[callee];
        }
        nullable
    }

    fn mark_brackets(&mut self, budget: &Budget) -> Result<bool> {
        let components = Components::of(&self.grammar);
        let nullable = self.nullable();
        let is_bracket = |rule: &Rule, position: usize| {
            let solids = Solids::of(rule, &components, &nullable);
            solids.precede(position) && solids.follow(position)
        };
        self.mark(&components, &is_bracket, budget)
    }

    /// Marks each call that would be a bracket if its rule were substituted into the rules that use it.
    fn mark_spread_brackets(&mut self, budget: &Budget) -> Result<bool> {
        let components = Components::of(&self.grammar);
        let nullable = self.nullable();
        let mut is_always_preceded = vec![true; nullable.len()];
        let mut is_always_followed = vec![true; nullable.len()];
        for id in components.self_embedding() {
            // The rules of other components are not looked at, so nothing is known of what stands round an entry.
            for entry in components.entries(id) {
                is_always_preceded[entry] = false;
                is_always_followed[entry] = false;
            }
            for rule in components.rules(&self.grammar, id) {
                let solids = Solids::of(rule, &components, &nullable);
                for (position, &item) in rule.rhs.iter().enumerate() {
                    if let Some(member) = components.member(id, item) {
                        is_always_preceded[member] &= solids.precede(position);
                        is_always_followed[member] &= solids.follow(position);
                    }
                }
            }
        }
        for &callee in self.callee_of.values() {
            is_always_preceded[callee] = false;
            is_always_followed[callee] = false;
        }
        let is_bracket = |rule: &Rule, position: usize| {
            let solids = Solids::of(rule, &components, &nullable);
            is_always_preceded[rule.lhs] && solids.follow(position)
                || is_always_followed[rule.lhs] && solids.precede(position)
        };
        self.mark(&components, &is_bracket, budget)
    }

    /// Marks enough calls to end all self-embedding: what is left of each component is right-recursive.
    pub fn mark_calls_that_are_not_last(&mut self, budget: &Budget) -> Result<()> {
        let components = Components::of(&self.grammar);
        if self.mark(&components, &|rule, position| position + 1 < rule.rhs.len(), budget)? {
            self.has_only_brackets = false;
        }
        Ok(())
    }

    /// Marks the calls within self-embedding components for which `counts` holds. Returns whether there were any.
    fn mark(
        &mut self,
        components: &Components,
        counts: &dyn Fn(&Rule, usize) -> bool,
        budget: &Budget,
    ) -> Result<bool> {
        let mut builder = Builder::with_symbols_of(&self.grammar);
        let mut stand_ins: HashMap<Nonterminal, Nonterminal> =
            self.callee_of.iter().map(|(&stand_in, &callee)| (callee, stand_in)).collect();
        let mut has_marked = false;
        for rule in self.grammar.rules() {
            budget.spend(rule.rhs.len())?;
            let mut rhs = rule.rhs.clone();
            for (position, &item) in rule.rhs.iter().enumerate() {
                if let Some(callee) = components.member(components.id(rule.lhs), item)
                    && components.embeds_itself(callee)
                    && counts(rule, position)
                {
                    let stand_in = *stand_ins.entry(callee).or_insert_with(|| builder.fresh("deeper"));
                    self.callee_of.insert(stand_in, callee);
                    rhs[position] = Item::Nonterminal(stand_in);
                    has_marked = true;
                }
            }
            builder.add(rule.lhs, rhs);
        }
        self.grammar = builder.finish(self.grammar.start());
        Ok(has_marked)
    }

    /// Gives right-linear rules to each self-embedding component whose languages are proved regular.
    fn replace_operators(&mut self, budget: &Budget) -> Result<()> {
        let components = Components::of(&self.grammar);
        let mut builder = Builder::with_symbols_of(&self.grammar);
        let mut is_replaced = vec![false; components.count()];
        for id in components.self_embedding() {
            // A member is needed if another component calls it, directly or through a stand-in.
            let mut needed: Vec<Nonterminal> = components.entries(id).collect();
            needed.extend(self.callee_of.values().filter(|&&callee| components.id(callee) == id));
            needed.sort_unstable();
            needed.dedup();
            budget.spend(cost::LOOKUP * self.callee_of.len())?;
            if let Some(rules) = regular_rules(&self.grammar, &components, id, &needed, &mut builder, budget)? {
                is_replaced[id as usize] = true;
                for (lhs, rhs) in rules {
                    builder.add(lhs, rhs);
                }
            }
        }
        for rule in self.grammar.rules() {
            if !is_replaced[components.id(rule.lhs) as usize] {
                builder.add(rule.lhs, rule.rhs.clone());
            }
        }
        self.grammar = builder.finish(self.grammar.start());
        Ok(())
    }
}
