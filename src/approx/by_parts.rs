//! Deciding whether a network holds every sentence of a grammar, without expanding the network if that can be avoided.
//!
//! The driver makes one part for each entry of each component, and names it after that nonterminal. Suppose that each
//! such part holds all that its nonterminal derives, with the lower nonterminals read as calls of their parts. Then, by
//! induction from the bottom, the network holds every sentence. The names only suggest which part to try, so the proof
//! is sound for any network.

use hashbrown::HashMap;

use crate::automaton::{Budget, Network, Step, allowance};
use crate::error::Result;
use crate::grammar::{Components, Grammar, Item};
use crate::language::{Connective, Language, Regular};
use crate::symbol::{Alphabet, Label, Letter, Word};

/// The number of random sentences that are tried on a language whose automaton is costly. It is a round figure.
const SENTENCES_TRIED: usize = 300;

/// Whether `language` holds every sentence of `grammar`.
pub(super) fn holds_all_sentences(language: &Language, grammar: &Grammar, budget: &Budget) -> Result<bool> {
    if language.is_costly_to_expand(budget)? {
        if is_proved_by_parts(language, grammar, budget)? {
            return Ok(true);
        }
        if lost_in_sample(language, grammar, budget)?.is_some() {
            return Ok(false);
        }
    }
    grammar.is_within(language.signed(budget)?, budget)
}

/// A sentence of `grammar` that `language` lacks, or `None` if it has them all. The sentence is a shortest one, unless
/// the automaton of `language` is too costly to build.
pub(crate) fn lost_sentence(language: &Language, grammar: &Grammar, budget: &Budget) -> Result<Option<Word>> {
    if holds_all_sentences(language, grammar, budget)? {
        return Ok(None);
    }
    let expand = || language.signed(budget);
    if language.is_costly_to_expand(budget)?
        && budget.trial(budget.allowance(allowance::EXACT), expand)?.is_none()
        && let Some(lost) = lost_in_sample(language, grammar, budget)?
    {
        return Ok(Some(lost));
    }
    grammar.shortest_outside(expand()?, budget)
}

/// The shortest of some random sentences that `language` rejects.
fn lost_in_sample(language: &Language, grammar: &Grammar, budget: &Budget) -> Result<Option<Word>> {
    let mut sentences = grammar.without_weights().likely_sentences(SENTENCES_TRIED, Grammar::REAL_ROOM, 0, budget)?;
    sentences.sort_by_key(|sentence| sentence.0.len());
    for sentence in sentences {
        if !language.contains(&sentence, budget)? {
            return Ok(Some(sentence));
        }
    }
    Ok(None)
}

/// Tries the proof of this module. `false` says nothing about the inclusion.
fn is_proved_by_parts(language: &Language, grammar: &Grammar, budget: &Budget) -> Result<bool> {
    match language {
        Language::Compact(_) => {
            let (alphabet, network) = language.network(budget)?;
            do_parts_hold_components(&network, &alphabet, &grammar.without_weights().reduced(), budget)
        }
        // One operand that holds every sentence is enough for a union.
        Language::Combined(union) if union.connective == Connective::Or => {
            for member in &union.members {
                if is_proved_by_parts(&member.language, grammar, budget)? {
                    return Ok(true);
                }
            }
            Ok(false)
        }
        _ => Ok(false),
    }
}

/// Whether each entry of each component of the reduced `grammar` lies within the part of its name, and the start symbol
/// within the root.
fn do_parts_hold_components(
    network: &Network,
    alphabet: &Alphabet,
    grammar: &Grammar,
    budget: &Budget,
) -> Result<bool> {
    let part_named: HashMap<&str, u32> = network.parts.iter().map(|part| part.name.as_str()).zip(0..).collect();
    let part_of = |nonterminal| part_named.get(grammar.name(nonterminal).as_str()).copied();
    if part_of(grammar.start()) != Some(network.root() as u32) {
        return Ok(false);
    }
    let step_of = |item: Item| match item {
        Item::Nonterminal(lower) => part_of(lower).map(Step::Call),
        Item::Terminal(terminal) => {
            let label = &grammar.terminals()[terminal];
            // A terminal that several letters share has no single step.
            let &[letter] = &alphabet.letters_of(label)[..] else { return None };
            (letter != Letter::OTHER && alphabet.label(letter) == label).then_some(Step::Read(letter))
        }
    };
    // The component and the part are compared over symbols that name the steps.
    let symbol_of = |step: Step| Label::plain(&format!("{step:?}"));

    let components = Components::for_approximation(grammar, false);
    for id in components.ids() {
        let (rules, outer_items) = components.subgrammar(grammar, id);
        let Some(steps) = outer_items.into_iter().map(step_of).collect::<Option<Vec<Step>>>() else { return Ok(false) };
        let rules = rules.with_terminals(steps.into_iter().map(symbol_of).collect());
        for entry in components.entries(id) {
            let Some(index) = part_of(entry) else { return Ok(false) };
            let part = &network.parts[index as usize];
            let symbols: Vec<Label> = part.steps.iter().copied().map(symbol_of).collect();
            let is_each_step_once = symbols.iter().collect::<hashbrown::HashSet<_>>().len() == symbols.len();
            let phrases = rules.with_start(components.position(entry));
            if !is_each_step_once || !phrases.is_within(Regular::over(&symbols, &part.dfa), budget)? {
                return Ok(false);
            }
        }
    }
    Ok(true)
}
