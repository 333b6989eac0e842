//! Weighs the rules of each nonterminal so that made-up sentences mostly have identifiers where keywords may stand too.
//! Many grammars allow hundreds of keywords as names, and a uniform choice would hardly ever give an identifier.
//!
//! The *name* is the terminal that is taken for the identifier: the one that can stand alone in most places. The
//! keywords that may replace it can stand in as many, but authors list them later, and in longer lists.

use crate::automaton::{Budget, KeySet, Rows, cost};
use crate::error::Result;
use crate::grammar::{Grammar, Item, Nonterminal, Rule, Terminal};
use crate::id::Id;

// These constants are round figures, and no measurement of them is recorded.

/// A nonterminal with at least this many rules of a single terminal is taken for a list of keywords.
const WORD_LIST: usize = 6;
/// A rule that leads to the name weighs this many times as much as all other rules of its nonterminal together that can
/// be a single word.
const NAME_BIAS: f64 = 2.0;
/// The least weight that those other rules are taken to have, so that a rule without rivals keeps the weight 1.
const LEAST_RIVAL_WEIGHT: f64 = 0.5;

/// Gives the weight of each rule among the rules of its nonterminal. `least` has the length of each nonterminal's
/// shortest phrase.
pub(super) fn shares(grammar: &Grammar, least: &[usize], budget: &Budget) -> Result<Vec<f64>> {
    let rules = grammar.rules();
    let sole: Vec<Option<Item>> = rules.iter().map(|rule| sole_item(rule, least)).collect();
    let is_word = |rule: &&Rule| matches!(rule.rhs[..], [Item::Terminal(_)]);
    let words: Vec<usize> = grammar.nonterminals().map(|lhs| grammar.rules_of(lhs).filter(is_word).count()).collect();
    // All words of a list together weigh as much as one rule.
    let share =
        |rule: &Rule| if is_word(&rule) && words[rule.lhs] >= WORD_LIST { 1.0 / words[rule.lhs] as f64 } else { 1.0 };
    let mut shares: Vec<f64> = rules.iter().map(share).collect();
    let Some(name) = name_of(grammar, &sole, &words, budget)? else { return Ok(shares) };

    // A breadth-first search goes from the name upwards, so that each nonterminal favours its most direct rule to it.
    let users = Rows::group(least.len(), (0..rules.len()).filter_map(|rule| Some((sole[rule]?.nonterminal()?, rule))));
    let mut favoured: Vec<usize> = (0..rules.len()).filter(|&rule| sole[rule] == Some(Item::Terminal(name))).collect();
    let mut has_favourite = vec![false; least.len()];
    let mut done = 0;
    while let Some(&rule) = favoured.get(done) {
        let lhs = rules[rule].lhs;
        if !has_favourite[lhs] {
            has_favourite[lhs] = true;
            let rivals = grammar
                .rule_numbers(lhs)
                .iter()
                .map(|&other| other.index())
                .filter(|&other| other != rule && sole[other].is_some());
            shares[rule] = NAME_BIAS * rivals.map(|other| shares[other]).sum::<f64>().max(LEAST_RIVAL_WEIGHT);
            favoured.extend(&users[lhs]);
        }
        done += 1;
    }
    Ok(shares)
}

/// The only item of `rule` that is not nullable, if there is just one and its shortest phrase is a single word.
fn sole_item(rule: &Rule, least: &[usize]) -> Option<Item> {
    let length = |item: &Item| item.nonterminal().map_or(1, |used| least[used]);
    let mut needed = rule.rhs.iter().filter(|item| length(item) > 0);
    needed.next().filter(|item| length(item) == 1 && needed.next().is_none()).copied()
}

/// Guesses which terminal is the name. `sole` has the [`sole_item`] of each rule, and `words` says how many of each
/// nonterminal's rules are single terminals.
fn name_of(grammar: &Grammar, sole: &[Option<Item>], words: &[usize], budget: &Budget) -> Result<Option<Terminal>> {
    // A *place* is a use of a nonterminal in a rule that does more than pass one word on.
    let mut uses = vec![0_usize; words.len()];
    for (rule, _) in grammar.rules().iter().zip(sole).filter(|(_, sole)| sole.is_none()) {
        for used in rule.nonterminals() {
            uses[used] += 1;
        }
    }

    // A terminal can stand alone in a place if a chain of sole items leads to it from that place's nonterminal.
    let mut places = vec![0_usize; grammar.terminals().len()];
    for nonterminal in grammar.nonterminals().filter(|&each| uses[each] > 0) {
        let mut reached = KeySet::from_iter([Item::Nonterminal(nonterminal)]);
        let mut done = 0;
        while let Some(&item) = reached.get_index(done) {
            match item {
                Item::Terminal(word) => places[word] += uses[nonterminal],
                Item::Nonterminal(lhs) => {
                    budget.spend(cost::LOOKUP * grammar.rule_numbers(lhs).len())?;
                    reached.extend(grammar.rule_numbers(lhs).iter().filter_map(|&rule| sole[rule.index()]));
                }
            }
            done += 1;
        }
    }

    // Keywords can have as many places as the name or a few more, so every terminal with three quarters of the most is
    // a candidate. The one that comes first among its nonterminal's rules wins, and then the one in the shorter list.
    let most = places.iter().copied().max().unwrap_or(0).max(1);
    let mut candidates: Vec<(usize, usize, Terminal)> = Vec::new();
    for lhs in Nonterminal::all(words.len()) {
        for (position, &rule) in grammar.rule_numbers(lhs).iter().enumerate() {
            if let Some(Item::Terminal(word)) = sole[rule.index()]
                && 4 * places[word] >= 3 * most
            {
                candidates.push((position, words[lhs], word));
            }
        }
    }
    Ok(candidates
        .into_iter()
        .min_by_key(|&(position, words, word)| (position, words, std::cmp::Reverse(places[word])))
        .map(|(.., word)| word))
}
