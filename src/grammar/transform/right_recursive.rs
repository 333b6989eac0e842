//! Turning left recursion into right recursion, for tools that know only the latter.

use crate::automaton::{Budget, cost, strong_components};
use crate::error::Result;
use crate::grammar::{Builder, Components, Grammar, Item, Nonterminal, Recursion, Rule};

impl Grammar {
    /// Whether some nonterminal can call itself before anything is read.
    pub fn is_left_recursive(&self) -> bool {
        let nullable = self.nullable();
        let firsts = |lhs: Nonterminal| {
            let of_rule = |rule: &Rule| {
                let empty =
                    rule.rhs.iter().take_while(|item| item.nonterminal().is_some_and(|used| nullable[used])).count();
                rule.rhs.iter().take(empty + 1).filter_map(|item| item.nonterminal()).collect::<Vec<_>>()
            };
            self.rules_of(lhs).flat_map(of_rule).collect::<Vec<_>>().into_iter()
        };
        let (set, _) = strong_components(self.names().len(), firsts);
        self.nonterminals().any(|lhs| firsts(lhs).any(|first| set[first] == set[lhs]))
    }

    /// An equivalent grammar without any left recursion. Left-recursive components are turned round if that is enough;
    /// otherwise the result is in Greibach normal form, and has no weights.
    pub fn never_left_recursive(&self, budget: &Budget) -> Result<Self> {
        let turned = self.without_left_recursion(budget)?;
        if turned.is_left_recursive() { self.gnf(budget) } else { Ok(turned) }
    }

    /// A grammar with the same language and weights, in which each component that is only left-recursive has become
    /// right-recursive, by the left-corner transformation. `A/B` derives what remains of `A` after a `B`.
    pub fn without_left_recursion(&self, budget: &Budget) -> Result<Self> {
        let grammar = self.reduced();
        let components = Components::of(&grammar);
        let mut builder = Builder::with_symbols_of(&grammar);
        let is_left = |id: u32| components.recursion(id) == Recursion::Left;
        for rule in grammar.rules().iter().filter(|rule| !is_left(components.id(rule.lhs))) {
            builder.add_weighted(rule.lhs, rule.rhs.clone(), grammar.is_weighted().then_some(rule.weight));
        }
        for (id, entry) in components
            .ids()
            .filter(|&id| is_left(id))
            .flat_map(|id| components.entries(id).map(move |entry| (id, entry)))
        {
            let fresh =
                |&member: &Nonterminal| builder.fresh(&format!("{}/{}", grammar.name(entry), grammar.name(member)));
            let rests: Vec<Nonterminal> = components.members(id).iter().map(fresh).collect();
            let rest = |member: Nonterminal| rests[components.position(member)];

            // For the entry `E`, a rule `A -> B β` with `B` in the component becomes `E/B -> β E/A`, and any other rule
            // `A -> α` becomes `E -> α E/A`. Last, `E/E -> ε` ends the entry.
            for rule in components.rules(&grammar, id) {
                budget.spend(cost::ALLOCATE + rule.rhs.len())?;
                let corner = rule.rhs.first().and_then(|&item| components.member(id, item));
                let rhs = [&rule.rhs[usize::from(corner.is_some())..], &[Item::Nonterminal(rest(rule.lhs))]].concat();
                builder.add_weighted(corner.map_or(entry, rest), rhs, grammar.is_weighted().then_some(rule.weight));
            }
            builder.add(rest(entry), Vec::new());
        }
        Ok(builder.finish(grammar.start()).reduced())
    }
}
