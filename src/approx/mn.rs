//! The transformation of Mohri and Nederhof (2001), and the older one that gives the language of the RTN method.
//!
//! Both give supersets. Each rule of a self-embedding component is cut at the members of that component: `A -> α B β`
//! becomes `A -> α B` and `B' -> β A'`, where `A'` stands for whatever follows an `A`. The new grammar is at most twice
//! as large.

use super::call::Call;
use super::{Construction, rtn};
use crate::automaton::{Budget, Dfa, cost};
use crate::error::Result;
use crate::grammar::{Builder, Components, Grammar, Item, Nonterminal, Rule};
use crate::id::Id;

pub(crate) struct MohriNederhof;

impl Construction for MohriNederhof {
    fn call(&self) -> Call {
        Call::of("mn")
    }

    fn automaton(&self, grammar: &Grammar, budget: &Budget) -> Result<Dfa> {
        // The transformation gives every `A'` an ε-rule, so this is the RTN in which every exit is final.
        let (mut nfa, exits) = rtn::network(grammar, 1, budget)?;
        for exit in exits {
            nfa.set_final(exit);
        }
        nfa.into_dfa(budget)
    }
}

/// The transformed grammar, in which every derivation of the original has a counterpart of the same weight.
pub(crate) fn mn_grammar(grammar: &Grammar, whole: bool) -> Grammar {
    let grammar = grammar.reduced();
    let components = Components::for_approximation(&grammar, whole);
    let mut builder = Builder::with_symbols_of(&grammar);
    for id in components.ids().rev() {
        let members = components.members(id);
        if !components.embeds_itself(members[0]) {
            copy_rules(&grammar, &components, id, &mut builder);
            continue;
        }
        let after: Vec<Nonterminal> =
            members.iter().map(|&member| builder.fresh(&format!("{}'", grammar.name(member)))).collect();
        for rule in components.rules(&grammar, id) {
            cut(rule, &grammar, &components, members, &after, &mut builder);
        }
        for &end in &after {
            builder.add(end, Vec::new());
        }
    }
    builder.finish_keeping_repeats(grammar.start()).reduced()
}

/// The grammar of the RTN approximation. It has one copy of each self-embedding component for each of its entries, and
/// a copy can end only after its own entry.
pub(crate) fn rtn_grammar(grammar: &Grammar, whole: bool, budget: &Budget) -> Result<Grammar> {
    let grammar = grammar.reduced();
    let components = Components::for_approximation(&grammar, whole);
    let mut builder = Builder::with_symbols_of(&grammar);
    for id in components.ids().rev() {
        if !components.embeds_itself(components.members(id)[0]) {
            copy_rules(&grammar, &components, id, &mut builder);
            continue;
        }
        for entry in components.entries(id) {
            add_rtn_copy(&grammar, &components, entry, entry, &mut builder, budget)?;
        }
    }
    Ok(builder.finish_keeping_repeats(grammar.start()).reduced())
}

/// Adds a transformed copy of the component of `entry`, and makes `head` derive the RTN approximation of `entry`.
pub(super) fn add_rtn_copy(
    grammar: &Grammar,
    components: &Components,
    entry: Nonterminal,
    head: Nonterminal,
    builder: &mut Builder,
    budget: &Budget,
) -> Result<()> {
    let id = components.id(entry);
    let position = components.position(entry).index();
    let mut copies = |mark: &str| -> Vec<Nonterminal> {
        let name = |&member: &Nonterminal| format!("{}{mark}^{}", grammar.name(member), grammar.name(entry));
        components.members(id).iter().map(|member| builder.fresh(&name(member))).collect()
    };
    let before = copies("");
    let after = copies("'");
    builder.add(head, vec![Item::Nonterminal(before[position])]);
    for rule in components.rules(grammar, id) {
        budget.spend(cost::INTERN * (1 + rule.rhs.len()))?;
        cut(rule, grammar, components, &before, &after, builder);
    }
    builder.add(after[position], Vec::new());
    Ok(())
}

fn copy_rules(grammar: &Grammar, components: &Components, id: u32, builder: &mut Builder) {
    for rule in components.rules(grammar, id) {
        builder.add_weighted(rule.lhs, rule.rhs.clone(), grammar.is_weighted().then_some(rule.weight));
    }
}

/// Cuts `rule` at the members of its component, and adds the pieces. Their weights are equal, and multiply to that of
/// the rule.
///
/// `before` and `after` give the nonterminals `A` and `A'` for each member `A` of the component.
fn cut(
    rule: &Rule,
    grammar: &Grammar,
    components: &Components,
    before: &[Nonterminal],
    after: &[Nonterminal],
    builder: &mut Builder,
) {
    let position = |member: Nonterminal| components.position(member).index();
    let mut pieces = Vec::new();
    let mut lhs = before[position(rule.lhs)];
    let mut rhs = Vec::new();
    for &item in &rule.rhs {
        let Some(member) = components.member(components.id(rule.lhs), item) else {
            rhs.push(item);
            continue;
        };
        rhs.push(Item::Nonterminal(before[position(member)]));
        pieces.push((lhs, std::mem::take(&mut rhs)));
        lhs = after[position(member)];
    }
    rhs.push(Item::Nonterminal(after[position(rule.lhs)]));
    pieces.push((lhs, rhs));

    let share = grammar.is_weighted().then(|| rule.weight.powf(1.0 / pieces.len() as f64));
    for (lhs, rhs) in pieces {
        builder.add_weighted(lhs, rhs, share);
    }
}
