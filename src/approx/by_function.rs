//! A method that the user has written as a function from a grammar to a language.
//!
//! The function is given one self-embedding component at a time. There, each nonterminal of a lower component appears
//! as a terminal, which is called its *stand-in*.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::by_construction::{holds_all_sentences, is_made_on};
use super::{Origin, Side, Traced, driver};
use crate::automaton::{Budget, Dfa, Network, Step};
use crate::error::{Result, Warning};
use crate::grammar::Grammar;
use crate::id::{Id, numbered};
use crate::language::{Language, Regular};
use crate::symbol::{Alphabet, Label, Letter};

/// The user's function. It returns a language, with what is known of how that was made.
pub(crate) type Function<'a> = &'a mut dyn FnMut(&Grammar) -> Result<Traced>;

/// The approximation that the user's function gives for the whole grammar.
pub(crate) struct Outcome {
    pub language: Language,
    /// How the language relates to the grammar, or a warning that says why it is known as neither a superset nor a
    /// subset.
    pub origin: Result<Arc<Origin>, Warning>,
}

/// The state of applying the user's function to each component.
struct Driving<'a> {
    function: Function<'a>,
    /// The alphabet of each result of the function so far. Until all are known, the parts use provisional letters:
    /// first the grammar's terminals, and then the letters of each of these alphabets in turn.
    alphabets: Vec<Alphabet>,
    /// The number of provisional letters so far.
    letters: usize,
    /// The warning about the first component whose result lacks one of its sentences.
    loss: Option<Warning>,
    /// Whether every result so far is known to be a subset of its component's language.
    are_all_subsets: bool,
}

/// Approximates `grammar` by applying `function` to each self-embedding component, or with `whole` to all rules at
/// once.
pub(crate) fn approximate(grammar: &Grammar, function: Function, whole: bool, budget: &Budget) -> Result<Outcome> {
    let mut plain = grammar.without_weights().reduced();
    if plain.has_wildcard() && !whole {
        // The wildcard would match the stand-ins too. Splitting it moves it into a lower nonterminal.
        plain = plain.disjoint(budget)?;
    }
    let letters: Vec<Letter> = Letter::all(plain.terminals().len()).collect();
    let mut driving =
        Driving { function, alphabets: Vec::new(), letters: letters.len(), loss: None, are_all_subsets: true };
    let parts = driver::parts(&plain, whole, &letters, &mut |set, steps| driving.apply(set, steps, budget), budget)?;

    // The function may have split a class of characters, so the common alphabet is known only now. Each provisional
    // letter is replaced by the letters of that alphabet that it covers.
    let of_grammar = Alphabet::new(plain.terminals().iter().cloned());
    let alphabet =
        Alphabet::common(&driving.alphabets.iter().chain([&of_grammar]).collect::<Vec<_>>(), &budget.meter())?;
    let mut sets: Vec<Vec<Letter>> = plain.terminals().iter().map(|terminal| alphabet.letters_of(terminal)).collect();
    for coarser in &driving.alphabets {
        let first = sets.len();
        sets.resize(first + coarser.size(), Vec::new());
        for (fine, coarse) in numbered::<Letter, _>(alphabet.letters_in(coarser, &budget.meter())?) {
            sets[first + coarse.index()].push(fine);
        }
    }
    let network = Network { letters: sets.len(), parts }.substituted(&sets, alphabet.size(), budget)?;

    // Substitution is monotonic: a larger language for a stand-in gives a larger result. So if all parts are supersets,
    // or all are subsets, the same holds for the whole.
    let origin =
        |side, is_exact| Arc::new(Origin { grammar: grammar.clone(), side, is_exact, recipe: None, pattern: None });
    let origin = match driving.loss {
        None => Ok(origin(Side::Superset, driving.are_all_subsets)),
        Some(_) if driving.are_all_subsets => Ok(origin(Side::Subset, false)),
        Some(loss) => Err(loss),
    };
    Ok(Outcome { language: Language::compact(alphabet, network), origin })
}

impl Driving<'_> {
    /// Applies the function to the component `set`, and notes on which side its result lies. On entry, `steps` says
    /// what each terminal of `set` stands for; on return, what each letter of the result stands for.
    fn apply(&mut self, set: &Grammar, steps: &mut Vec<Step>, budget: &Budget) -> Result<Dfa> {
        let set = set.with_terminals(distinct_terminals(set, steps));
        let result = (self.function)(&set)?;
        let language = result.language.regular(budget)?;

        // A proof for the whole automaton would take far longer than most functions do, so what is known from the
        // making of the result is used first.
        self.are_all_subsets &= is_made_on(Side::Subset, &result, &set);
        if self.loss.is_none() && !holds_all_sentences(&result, &set, budget)? {
            let lost = set.shortest_outside(&language, budget)?.unwrap_or_default();
            let doubt = format!(
                "the function loses `{lost}`, a sentence of the component of `{}`",
                set.shown_name(set.start())
            );
            self.loss =
                Some(Warning::new(doubt).hint("the result `x` is not known to be a superset; test that with `g <= x`"));
        }

        // A wildcard in the result may stand only for the component's own terminals.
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

/// The terminals of `set`, with primes added to the name of each stand-in that a real terminal would match.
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
