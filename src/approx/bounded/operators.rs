//! Regular rules for a component that is self-embedding only through its operators.
//!
//! With its brackets marked, `E -> E + E | - E | ( E ) | x` is still self-embedding. But its language, over its
//! terminals and the marked call, is regular. The proof needs no knowledge of operators. The members of
//! the component derive the least languages that are closed under its rules. So if their subsets of some small depth
//! are closed under the rules, those subsets are the whole languages.

use super::levels::Levels;
use super::nesting::Nesting;
use crate::approx::Side;
use crate::approx::exact::exact;
use crate::automaton::{Budget, allowance};
use crate::error::Result;
use crate::grammar::{Builder, Components, Grammar, Item, Nonterminal, Terminal};
use crate::id::Id;
use crate::language::Regular;
use crate::symbol::{Label, Word};

/// The depth of the deepest subset that is tried. The operators of one nonterminal need 1, and each ladder of
/// mutually recursive nonterminals may need one more.
const DEEPEST_SUBSET: usize = 3;

/// A left-hand side with a right-hand side.
type NewRule = (Nonterminal, Vec<Item>);

/// Gives right-linear rules for the `needed` members of the component `id`, or `None` unless all are proved regular.
///
/// `builder` has the symbols of `grammar`, and gains a nonterminal for each state.
pub(super) fn regular_rules(
    grammar: &Grammar,
    components: &Components,
    id: u32,
    needed: &[Nonterminal],
    builder: &mut Builder,
    budget: &Budget,
) -> Result<Option<Vec<NewRule>>> {
    let (component, outer_items) = components.subgrammar(grammar, id);
    // Terminals may be classes that overlap, but here each item must count as a letter of its own.
    let labels: Vec<Label> = (0..outer_items.len()).map(|number| Label::plain(&format!("item{number}"))).collect();
    let outer_item_of: hashbrown::HashMap<&Label, Item> = labels.iter().zip(outer_items.iter().copied()).collect();
    let is_star: Vec<bool> = outer_items.iter().map(|&item| is_a_star(item, grammar)).collect();
    let component = with_stars(&component.with_terminals(labels.clone()), &is_star);

    let prove = || regular_languages(&component, budget);
    let Some(languages) = budget.trial(budget.allowance(allowance::REGULAR_OPERATORS), prove)?.flatten() else {
        return Ok(None);
    };

    let mut rules = Vec::new();
    for &member in needed {
        let states = Grammar::of_language(&languages[components.position(member)].clone().into(), budget)?;
        let mut nonterminals = Vec::new();
        for state in states.nonterminals() {
            nonterminals.push(if state == states.start() { member } else { builder.fresh(grammar.name(member)) });
        }
        let outer_item = |item: &Item| match *item {
            Item::Terminal(terminal) => outer_item_of[&states.terminals()[terminal]],
            Item::Nonterminal(state) => Item::Nonterminal(nonterminals[state]),
        };
        for rule in states.rules() {
            rules.push((nonterminals[rule.lhs], rule.rhs.iter().map(outer_item).collect()));
        }
    }
    Ok(Some(rules))
}

/// Whether `item` is a nonterminal for any number of something, such as optional white space.
fn is_a_star(item: Item, grammar: &Grammar) -> bool {
    let Item::Nonterminal(mut nonterminal) = item else { return false };
    // A reader puts a repetition into a helper, which is then the only item of the author's rule.
    if let [only] = grammar.rule_numbers(nonterminal)
        && let [Item::Nonterminal(helper)] = grammar.rules()[*only as usize].rhs[..]
    {
        nonterminal = helper;
    }
    let itself = Item::Nonterminal(nonterminal);
    let rules = || grammar.rules_of(nonterminal);
    let repeats_at =
        |end: fn(&[Item]) -> Option<&Item>| rules().all(|rule| end(&rule.rhs).is_none_or(|&last| last == itself));
    rules().any(|rule| rule.rhs.is_empty()) && (repeats_at(<[Item]>::first) || repeats_at(<[Item]>::last))
}

/// Lets each terminal that stands for a star be repeated freely, which changes nothing of what it stands for.
///
/// Otherwise `E -> W E W` would need as many `W` on the right as on the left, and so would not look regular.
fn with_stars(component: &Grammar, is_star: &[bool]) -> Grammar {
    let mut builder = Builder::with_symbols_of(component);
    let mut repetitions = vec![None; is_star.len()];
    for (terminal, repetition) in Terminal::all(is_star.len()).zip(&mut repetitions) {
        if is_star[terminal] {
            let star = builder.fresh("star");
            builder.add(star, vec![Item::Terminal(terminal), Item::Nonterminal(star)]);
            builder.add(star, Vec::new());
            *repetition = Some(Item::Nonterminal(star));
        }
    }
    for rule in component.rules() {
        let replace = |item: &Item| item.terminal().and_then(|terminal| repetitions[terminal]).unwrap_or(*item);
        let rhs: Vec<Item> = rule.rhs.iter().map(replace).collect();

        // A star can be empty, so a copy of the rule without the stars at one end derives nothing new. But a call at
        // that end of the copy costs no level, which lets a shallow subset reach the whole language.
        let is_repetition = |item: &&Item| repetitions.contains(&Some(**item));
        let leading = rhs.iter().take_while(is_repetition).count();
        let trailing = rhs.iter().rev().take_while(is_repetition).count();
        if leading > 0 {
            builder.add(rule.lhs, rhs[leading..].to_vec());
        }
        if trailing > 0 {
            builder.add(rule.lhs, rhs[..rhs.len() - trailing].to_vec());
        }
        builder.add(rule.lhs, rhs);
    }
    builder.finish(component.start())
}

/// Gives the language of each nonterminal, if their subsets of a small depth turn out to be closed under the rules.
fn regular_languages(grammar: &Grammar, budget: &Budget) -> Result<Option<Vec<Regular>>> {
    let mut nesting = Nesting::unmarked(grammar);
    nesting.mark_calls_that_are_not_last(budget)?;
    for depth in 1..=DEEPEST_SUBSET {
        let mut subsets = Vec::new();
        for nonterminal in grammar.nonterminals() {
            nesting.grammar = nesting.grammar.with_start(nonterminal);
            let shallow = Levels::new(&nesting, depth).with_free_left_corners().copied(Side::Subset, budget)?;
            subsets.push(exact(&shallow, budget)?.regular(budget)?);
        }
        if are_closed(&subsets, grammar, budget)? {
            return Ok(Some(subsets));
        }
    }
    Ok(None)
}

/// Whether each rule, with `languages` for its nonterminals, derives only strings of its left-hand side's language.
fn are_closed(languages: &[Regular], grammar: &Grammar, budget: &Budget) -> Result<bool> {
    for rule in grammar.rules() {
        let mut parts = vec![Regular::word(&Word::default())];
        for &item in &rule.rhs {
            parts.push(match item {
                Item::Terminal(terminal) => Regular::label(grammar.terminals()[terminal].clone()),
                Item::Nonterminal(used) => languages[used].clone(),
            });
        }
        if !Regular::concatenation(&parts, budget)?.is_within(&languages[rule.lhs], budget)? {
            return Ok(false);
        }
    }
    Ok(true)
}
