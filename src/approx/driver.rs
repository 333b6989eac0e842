//! The driver that all methods share. It reduces the grammar, splits it into components, approximates the
//! self-embedding ones, compiles the others exactly, and links the results into a network.

use super::call::Call;
use super::one_sided::one_sided;
use crate::automaton::{Budget, Dfa, Network, Part, Step};
use crate::error::Result;
use crate::grammar::{Components, Grammar, Item, Recursion};
use crate::id::Id;
use crate::language::Language;
use crate::symbol::{Alphabet, Letter};

/// On which side of the grammar's language an approximation lies.
///
/// ```
/// use fsc::{Method, Side};
///
/// assert_eq!(Method::rtn(1).side(), Side::Superset);
/// assert_eq!(Method::spine().side(), Side::Subset);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The approximation accepts every sentence, and may accept other strings too.
    Superset,
    /// The approximation accepts only sentences, and may lose some.
    Subset,
}

impl Side {
    pub(crate) const NAMES: [(&str, Self); 2] = [("above", Self::Superset), ("below", Self::Subset)];
}

/// The part of an approximation method that the driver does not supply.
pub(crate) trait Construction: Send + Sync {
    /// The method's call in the script language, without the grammar and `whole`.
    fn call(&self) -> Call;

    /// Whether the method can be applied to all rules at once.
    fn can_be_whole(&self) -> bool {
        true
    }

    fn side(&self) -> Side {
        Side::Superset
    }

    /// Transforms the grammar before the driver splits it. The result has either the same language or that of the
    /// approximation.
    fn prepare(&self, grammar: &Grammar, _whole: bool, _budget: &Budget) -> Result<Grammar> {
        Ok(grammar.clone())
    }

    /// Approximates a reduced grammar without weights. The letters of the result are the grammar's terminals.
    fn automaton(&self, grammar: &Grammar, budget: &Budget) -> Result<Dfa>;
}

/// A function that approximates the rules of one component, as [`Construction::automaton`] does.
pub(super) type OfSet<'a> = &'a mut dyn FnMut(&Grammar) -> Result<Dfa>;

/// Approximates `grammar` by `method`, ignoring its weights.
pub(super) fn by_construction(
    grammar: &Grammar,
    method: &dyn Construction,
    whole: bool,
    budget: &Budget,
) -> Result<Language> {
    let grammar = method.prepare(&grammar.without_weights(), whole, budget)?;
    approximate(&grammar, whole, &mut |rules| method.automaton(rules, budget), budget)
}

/// Approximates `grammar` with `of_set`. With `whole`, that is applied once to all rules. Otherwise it is applied to
/// each self-embedding component, once for each of its entries.
pub(super) fn approximate(grammar: &Grammar, whole: bool, of_set: OfSet, budget: &Budget) -> Result<Language> {
    let grammar = grammar.reduced();
    let alphabet = Alphabet::new(grammar.terminals().iter().cloned());
    let letters_of = |terminal| {
        let letters = alphabet.letters_of(terminal);
        budget.spend(letters.len()).map(|()| letters)
    };
    let sets: Vec<Vec<Letter>> = grammar.terminals().iter().map(letters_of).collect::<Result<_>>()?;
    // Where classes overlap, the method sees each as one opaque terminal, and they are split into letters afterwards.
    let overlap = sets.iter().any(|set| set.len() > 1);
    let letters: Vec<Letter> = if overlap { Letter::all(sets.len()).collect() } else { sets.concat() };
    let parts = parts(&grammar, whole, &letters, &mut |rules, _| of_set(rules), budget)?;
    let mut network = Network { letters: alphabet.size(), parts };
    if overlap {
        network = network.substituted(&sets, alphabet.size(), budget)?;
    }
    Ok(Language::compact(alphabet, network))
}

/// The parts of the network for a reduced grammar: one for each entry of each component, from the bottom up. `letters`
/// gives the letter of each terminal.
///
/// `of_set` approximates a self-embedding component. It is also given the step that each terminal of the component
/// stands for, and must replace those steps if its result has other letters.
pub(super) fn parts(
    grammar: &Grammar,
    whole: bool,
    letters: &[Letter],
    of_set: &mut dyn FnMut(&Grammar, &mut Vec<Step>) -> Result<Dfa>,
    budget: &Budget,
) -> Result<Vec<Part>> {
    let components = Components::for_approximation(grammar, whole && !grammar.rules().is_empty());
    let mut parts: Vec<Part> = Vec::new();
    let mut part_of = vec![0; grammar.names().len()];
    for id in components.ids() {
        let (rules, outer) = components.subgrammar(grammar, id);
        let steps: Vec<Step> = outer.iter().map(|&item| step(item, letters, &part_of)).collect();
        for entry in components.entries(id) {
            let rules = rules.with_start(components.position(entry));
            let mut steps = steps.clone();
            let dfa = match components.recursion(id) {
                Recursion::SelfEmbedding => budget
                    .advising(|| advice(grammar.shown_name(entry), &rules), || of_set(&rules, &mut steps))
                    .map_err(|error| {
                        error.hint_on_limit(format!(
                            "this happened while approximating the component of `{}`",
                            grammar.shown_name(entry)
                        ))
                    })?,
                recursion => one_sided(&rules, recursion, budget)?,
            };
            part_of[entry] = parts.len() as u32;
            parts.push(Part { name: grammar.name(entry).clone(), steps, dfa });
        }
    }
    Ok(parts)
}

/// The step of the network for `item`: reading a terminal's letter, or calling the part of a lower nonterminal.
pub(super) fn step(item: Item, letters: &[Letter], part_of: &[u32]) -> Step {
    match item {
        Item::Terminal(terminal) => Step::Read(letters[terminal]),
        Item::Nonterminal(lower) => Step::Call(part_of[lower]),
    }
}

/// The advice that is shown when approximating the component `set` takes long.
fn advice(entry: &str, set: &Grammar) -> String {
    format!(
        "the approximation of the component of `{entry}`, with {} rules, is growing; \
         try lower parameters, `rtn(g, whole=true)` or `best(g)`",
        set.rules().len()
    )
}
