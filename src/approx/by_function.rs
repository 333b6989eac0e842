//! A method that the user has written as a function from a grammar to a language.
//!
//! The function sees one self-embedding set at a time. A lower nonterminal is a terminal there, its *stand-in*.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::{Origin, Side, driver};
use crate::automaton::{Budget, Dfa, Network, Step};
use crate::error::{Result, Warning};
use crate::grammar::Grammar;
use crate::id::{Id, numbered};
use crate::language::{Language, Regular};
use crate::symbol::{Alphabet, Label, Letter};

/// Its result may say how it came from the grammar.
pub(crate) type Function<'a> = &'a mut dyn FnMut(&Grammar) -> Result<(Regular, Option<Arc<Origin>>)>;

pub(crate) struct Outcome {
    pub language: Language,
    /// Or why it is known as neither a superset nor a subset.
    pub origin: Result<Arc<Origin>, Warning>,
}

struct Driving<'a> {
    function: Function<'a>,
    /// The letters of the parts are first the terminals, and then the letters of each of these: the function's results.
    alphabets: Vec<Alphabet>,
    letters: usize,
    /// For the first set whose result lacks a sentence.
    loss: Option<Warning>,
    are_all_subsets: bool,
}

pub(crate) fn approximate(grammar: &Grammar, function: Function, whole: bool, budget: &Budget) -> Result<Outcome> {
    let mut plain = grammar.without_weights().reduced();
    if plain.has_wildcard() && !whole {
        // The wildcard would match the stand-ins too. This makes it a lower nonterminal.
        plain = plain.disjoint(budget)?;
    }
    let letters: Vec<Letter> = Letter::all(plain.terminals().len()).collect();
    let mut driving =
        Driving { function, alphabets: Vec::new(), letters: letters.len(), loss: None, are_all_subsets: true };
    let parts = driver::parts(&plain, whole, &letters, &mut |set, steps| driving.apply(set, steps, budget), budget)?;

    // The function may have cut a class of characters, so the alphabet is known only now.
    let own = Alphabet::new(plain.terminals().iter().cloned());
    let alphabet = Alphabet::common(&driving.alphabets.iter().chain([&own]).collect::<Vec<_>>(), &budget.meter())?;
    let mut sets: Vec<Vec<Letter>> = plain.terminals().iter().map(|terminal| alphabet.letters_of(terminal)).collect();
    for coarser in &driving.alphabets {
        let first = sets.len();
        sets.resize(first + coarser.size(), Vec::new());
        for (fine, coarse) in numbered::<Letter, _>(alphabet.letters_in(coarser, &budget.meter())?) {
            sets[first + coarse.index()].push(fine);
        }
    }
    let network = Network { letters: sets.len(), parts }.substituted(&sets, alphabet.size(), budget)?;

    // Putting a larger language in the place of a stand-in gives a larger result, so the side of the parts is its side.
    let origin = |side, is_exact| Arc::new(Origin { grammar: grammar.clone(), side, is_exact, recipe: None });
    let origin = match driving.loss {
        None => Ok(origin(Side::Superset, driving.are_all_subsets)),
        Some(_) if driving.are_all_subsets => Ok(origin(Side::Subset, false)),
        Some(loss) => Err(loss),
    };
    Ok(Outcome { language: Language::compact(alphabet, network), origin })
}

impl Driving<'_> {
    /// `steps` says what each terminal of `set` stands for, and afterwards what each letter of the result does.
    fn apply(&mut self, set: &Grammar, steps: &mut Vec<Step>, budget: &Budget) -> Result<Dfa> {
        let set = set.with_terminals(distinct_terminals(set, steps));
        let (language, origin) = (self.function)(&set)?;
        let origin = origin.filter(|origin| origin.grammar.is_kin_of(&set));
        let is_on = |side| origin.as_ref().is_some_and(|origin| origin.is_exact || origin.side == side);
        self.are_all_subsets &= is_on(Side::Subset);
        if self.loss.is_none() && !is_on(Side::Superset) && !set.is_within(&language, budget)? {
            let lost = set.shortest_outside(&language, budget)?.unwrap_or_default();
            let doubt = format!("the function loses `{lost}` of the component of `{}`", set.name(set.start()));
            self.loss = Some(Warning::new(doubt).hint("so the result is not known to be a superset; `g <= x` decides"));
        }

        let language = language.intersection(&Regular::any_of(set.terminals().iter().cloned()), budget)?;
        let calls: HashMap<&Label, Step> =
            set.terminals().iter().zip(steps.drain(..)).filter(|(_, step)| matches!(step, Step::Call(_))).collect();
        let first = self.letters;
        for (letter, label) in language.alphabet().labels().iter().enumerate() {
            steps.push(calls.get(label).copied().unwrap_or(Step::Read(Letter::new(first + letter))));
        }
        self.letters += language.alphabet().size();
        self.alphabets.push(language.alphabet().clone());
        Ok(language.dfa().clone())
    }
}

/// The terminals of `set`, where a stand-in gets primes until no other terminal matches it.
fn distinct_terminals(set: &Grammar, steps: &[Step]) -> Vec<Label> {
    let is_read = |(_, step): &(&Label, &Step)| matches!(step, Step::Read(_));
    let real = Alphabet::new(set.terminals().iter().zip(steps).filter(is_read).map(|(label, _)| label.clone()));
    let mut taken: HashSet<Label> = set.terminals().iter().cloned().collect();
    let mut terminals = set.terminals().to_vec();
    for (label, step) in terminals.iter_mut().zip(steps) {
        if matches!(step, Step::Call(_)) && real.letter_of(label) != Letter::OTHER {
            while taken.contains(label) {
                *label = Label::plain(&format!("{}'", label.text()));
            }
            taken.insert(label.clone());
        }
    }
    terminals
}
