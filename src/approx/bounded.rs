//! The sentences of a bounded depth of nesting, counted as a reader of JSON would.
//!
//! A subset. A rule *encloses* a member of its set if it has other symbols, which cannot all be empty, on both sides of
//! it. Where self-embedding remains without those calls, as in `S -> S S`, every call that is not last counts too.

use smol_str::format_smolstr;

use crate::automaton::Budget;
use crate::error::Result;
use crate::grammar::{Builder, Components, Grammar, Item, Nonterminal, Rule};

/// A grammar without self-embedding, with a copy of each set for each depth.
pub(crate) fn bounded(grammar: &Grammar, depth: usize, budget: &Budget) -> Result<Grammar> {
    let grammar = grammar.without_weights().reduced();
    let (sets, nullable) = (Components::of(&grammar), grammar.nullable());
    let is_member = |rule: &Rule, item: Item| sets.member(sets.id(rule.lhs), item).is_some();
    let is_enclosed = |rule: &Rule, at: usize| {
        let is_solid = |&item: &Item| !is_member(rule, item) && item.nonterminal().is_none_or(|other| !nullable[other]);
        is_member(rule, rule.rhs[at]) && rule.rhs[..at].iter().any(is_solid) && rule.rhs[at + 1..].iter().any(is_solid)
    };
    let mut builder = Builder::with_symbols_of(&grammar);
    let hole = Item::Nonterminal(builder.fresh("hole"));
    for rule in grammar.rules() {
        budget.spend(rule.rhs.len() * rule.rhs.len())?;
        builder.add(
            rule.lhs,
            (0..rule.rhs.len()).map(|at| if is_enclosed(rule, at) { hole } else { rule.rhs[at] }).collect(),
        );
    }
    let rest = Components::of(&builder.finish(grammar.start()));
    let goes_deeper = |rule: &Rule, at: usize| {
        is_enclosed(rule, at)
            || rest.embeds_itself(rule.lhs)
                && at + 1 < rule.rhs.len()
                && rest.member(rest.id(rule.lhs), rule.rhs[at]).is_some()
    };
    let name = |&(nonterminal, left): &(Nonterminal, usize)| match left == depth {
        true => grammar.name(nonterminal).clone(),
        false => format_smolstr!("{}_{left}", grammar.name(nonterminal)),
    };
    grammar.derive((grammar.start(), depth), budget, name, |&(lhs, left), out| {
        for rule in
            grammar.rules_of(lhs).filter(|rule| left > 0 || !(0..rule.rhs.len()).any(|at| goes_deeper(rule, at)))
        {
            let key = |callee, at| {
                (callee, if is_member(rule, rule.rhs[at]) { left - usize::from(goes_deeper(rule, at)) } else { depth })
            };
            let rhs = out.rewritten(&rule.rhs, key);
            out.add(rhs);
        }
    })
}
