//! How much each rule weighs among those of its nonterminal, so that sentences have names where keywords may stand too.
//!
//! The *name* is the terminal that can stand alone in most places, as an identifier can. The keywords that may replace
//! it can stand in as many, but authors list them later, and in longer lists.

use crate::automaton::{Budget, KeySet, Rows, cost};
use crate::error::Result;
use crate::grammar::{Grammar, Item, Nonterminal, Rule, Terminal};
use crate::id::Id;

/// A nonterminal with so many single words is a list of keywords.
const WORD_LIST: usize = 6;
/// A rule that leads to the name weighs so many times as much as the other rules of its nonterminal that are one word.
const NAME_BIAS: f64 = 2.0;

/// `least` has the length of each nonterminal's shortest phrase.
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

    // From the name upwards, so that each nonterminal favours its most direct way to it.
    let users = Rows::group(least.len(), (0..rules.len()).filter_map(|rule| Some((sole[rule]?.nonterminal()?, rule))));
    let mut favoured: Vec<usize> = (0..rules.len()).filter(|&rule| sole[rule] == Some(Item::Terminal(name))).collect();
    let mut has_favourite = vec![false; least.len()];
    let mut done = 0;
    while let Some(&rule) = favoured.get(done) {
        let lhs = rules[rule].lhs;
        if !std::mem::replace(&mut has_favourite[lhs], true) {
            let rivals = grammar
                .rule_numbers(lhs)
                .iter()
                .map(|&other| other.index())
                .filter(|&other| other != rule && sole[other].is_some());
            shares[rule] = NAME_BIAS * rivals.map(|other| shares[other]).sum::<f64>().max(0.5);
            favoured.extend(&users[lhs]);
        }
        done += 1;
    }
    Ok(shares)
}

/// The one item that a rule cannot do without, if that can be a single word.
fn sole_item(rule: &Rule, least: &[usize]) -> Option<Item> {
    let length = |item: &Item| item.nonterminal().map_or(1, |used| least[used]);
    let mut needed = rule.rhs.iter().filter(|item| length(item) > 0);
    needed.next().filter(|item| length(item) == 1 && needed.next().is_none()).copied()
}

/// `words` says how many of each nonterminal's rules are single words.
fn name_of(grammar: &Grammar, sole: &[Option<Item>], words: &[usize], budget: &Budget) -> Result<Option<Terminal>> {
    let mut uses = vec![0_usize; words.len()];
    for (rule, _) in grammar.rules().iter().zip(sole).filter(|(_, sole)| sole.is_none()) {
        for used in rule.nonterminals() {
            uses[used] += 1;
        }
    }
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
