//! A minimal automaton together with the alphabet that gives its letters their meaning.

use std::fmt::Write;
use std::sync::Arc;

use super::Signed;
use crate::automaton::{Budget, Class, Dfa, KeySet, NO_CLASS, Rows, StateId, cost};
use crate::error::Result;
use crate::id::Id;
use crate::symbol::{Alphabet, Label, Letter, Word};

/// A round estimate of the memory for one arc of [`Transitions`], together with the text that is written for it.
const BYTES_PER_WRITTEN_ARC: usize = 64;

/// A regular language as a minimal automaton and an alphabet.
#[derive(Clone, Debug)]
pub(crate) struct Regular {
    alphabet: Alphabet,
    dfa: Dfa,
    /// The operands, if this language was made as an intersection of languages of characters. A pattern can test each
    /// of them by lookahead, which may be far shorter than the pattern of their product.
    factors: Option<Arc<[Signed]>>,
}

/// An automaton spelt out for people and files. It is the same for all ways of making one language.
pub(crate) struct Transitions {
    pub alphabet: Alphabet,
    /// States are numbered breadth first from the start, and arcs sorted by letter.
    pub arcs: Rows<(Letter, StateId)>,
    pub finals: Vec<bool>,
}

impl Regular {
    /// The language of `dfa`, whose letters are those of `alphabet`. Labels that are not needed are dropped.
    pub fn new(alphabet: Alphabet, dfa: Dfa) -> Self {
        debug_assert_eq!(alphabet.size(), dfa.class_of().len());
        let regular = Self::of_parts(alphabet, dfa);
        let dead = regular.dfa.class_of().iter().filter(|&&class| class == NO_CLASS).count();
        if regular.has_wildcards() || dead == 1 {
            return regular;
        }
        // Labels that no arc carries matter only as exceptions to a wildcard.
        regular.select(
            &std::iter::once(Letter::OTHER).chain(regular.dfa.live_letters().map(|live| live.1)).collect::<Vec<_>>(),
        )
    }

    fn of_parts(alphabet: Alphabet, dfa: Dfa) -> Self {
        Self { alphabet, dfa, factors: None }
    }

    pub fn factors(&self) -> Option<&[Signed]> {
        self.factors.as_deref()
    }

    pub(super) fn with_factors(self, factors: Option<Arc<[Signed]>>) -> Self {
        Self { factors, ..self }
    }

    /// This language over only `letters`, which must include a letter of every class.
    fn select(&self, letters: &[Letter]) -> Self {
        let classes = letters.iter().map(|&letter| self.dfa.class_of()[letter]);
        Self::of_parts(self.alphabet.select(letters), self.dfa.with_letters(classes))
    }

    /// The language of `dfa`, whose letter `i` is `symbols[i]`. No two of those that it uses may overlap.
    pub fn over(symbols: &[Label], dfa: &Dfa) -> Self {
        let used = dfa.live_letters().map(|(_, letter)| symbols[letter].clone());
        // The unused symbols are exceptions to a wildcard.
        let alphabet = if used.clone().any(|label| label.is_wildcard()) {
            Alphabet::new(symbols.iter().cloned())
        } else {
            Alphabet::new(used)
        };
        let mut class_of = vec![NO_CLASS; alphabet.size()];
        for (class, letter) in dfa.live_letters() {
            class_of[alphabet.letter_of(&symbols[letter])] = class;
        }
        Self::of_parts(alphabet, dfa.with_letters(class_of))
    }

    /// The one-symbol strings that match `label`.
    pub fn label(label: Label) -> Self {
        let alphabet = Alphabet::new([label]);
        let dfa = Dfa::of_word(alphabet.size(), &[Letter::new(alphabet.size() - 1)]);
        Self::of_parts(alphabet, dfa)
    }

    pub fn word(word: &Word) -> Self {
        let alphabet = Alphabet::new(word.0.iter().cloned());
        let letters: Vec<Letter> = word.0.iter().map(|symbol| alphabet.letter_of(symbol)).collect();
        let dfa = Dfa::of_word(alphabet.size(), &letters);
        Self::of_parts(alphabet, dfa)
    }

    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    pub fn dfa(&self) -> &Dfa {
        &self.dfa
    }

    pub fn is_empty(&self) -> bool {
        self.dfa.is_empty()
    }

    /// Whether some arc stands for infinitely many symbols.
    pub fn has_wildcards(&self) -> bool {
        self.alphabet.patterns().iter().any(|&letter| self.dfa.class_of()[letter] != NO_CLASS)
    }

    /// The number of states. The empty language counts as having none.
    pub fn states(&self) -> usize {
        if self.is_empty() { 0 } else { self.dfa.states() }
    }

    /// The number of arcs, over the fewest labels that can describe the language. A wildcard counts as one arc.
    pub fn arcs(&self, budget: &Budget) -> Result<usize> {
        Ok(self.with_fewest_labels(budget)?.dfa.letter_arcs())
    }

    /// This language over the smallest alphabet that describes it, whichever way the language was made.
    pub fn with_fewest_labels(&self, budget: &Budget) -> Result<Self> {
        if !self.has_wildcards() && !self.alphabet.is_text() {
            return Ok(self.clone());
        }
        let merged = Self::of_parts(self.alphabet.clone(), self.dfa.with_fewest_classes());
        let tidy = merged.select(&self.alphabet.needed_letters(merged.dfa.class_of(), &budget.meter())?);
        if !tidy.alphabet.is_text() {
            return Ok(tidy);
        }
        let (alphabet, letters) = tidy.alphabet.with_chars_merged(tidy.dfa.class_of());
        Ok(Self::of_parts(alphabet, tidy.dfa.with_letters(letters.iter().map(|&letter| tidy.dfa.class_of()[letter]))))
    }

    pub fn class_of(&self, symbol: &Label) -> Class {
        self.dfa.class_of()[self.alphabet.letter_of(symbol)]
    }

    pub fn contains(&self, word: &Word) -> bool {
        self.dfa.accepts(word.0.iter().map(|symbol| self.alphabet.letter_of(symbol)))
    }

    /// The automaton in its canonical form, with one arc for each letter.
    pub fn transitions(&self, budget: &Budget) -> Result<Transitions> {
        let Self { alphabet, dfa, .. } = self.with_fewest_labels(budget)?;
        budget.reserve(BYTES_PER_WRITTEN_ARC * dfa.letter_arcs())?;
        let members = dfa.class_members();
        let mut order: KeySet<StateId> = KeySet::from_iter([0]);
        let mut arcs = Rows::default();
        while let Some(&state) = order.get_index(arcs.count()) {
            budget.spend(cost::VISIT * dfa.arcs(state).len())?;
            let spelt = dfa.arcs_by_letter(state, &members).into_iter();
            arcs.push_row(spelt.map(|(letter, target)| (letter, order.insert_full(target).0 as StateId)));
        }
        Ok(Transitions { alphabet, arcs, finals: order.iter().map(|&state| dfa.is_final(state)).collect() })
    }

    /// The transition table: a line for each state.
    pub fn table(&self, budget: &Budget) -> Result<String> {
        if self.is_empty() {
            return Ok("no states: the language is empty".to_owned());
        }
        let transitions = self.transitions(budget)?;
        let expressions = transitions.expressions(budget)?;
        let width = (transitions.finals.len() - 1).to_string().len();
        let mut lines = Vec::new();
        for (&is_final, state) in transitions.finals.iter().zip(0..) {
            let mut line = format!(
                "{state:>width$} {:5} {:5}",
                if state == 0 { "start" } else { "" },
                if is_final { "final" } else { "" }
            );
            for &(letter, target) in &transitions.arcs[state] {
                let _ = write!(line, "  {} -> {target}", expressions[letter]);
            }
            lines.push(line.trim_end().to_owned());
        }
        Ok(lines.join("\n"))
    }
}

impl Transitions {
    /// For each letter, an expression for just its symbols.
    pub fn expressions(&self, budget: &Budget) -> Result<Vec<String>> {
        let expression = |letter: Letter| {
            let label = self.alphabet.label(letter);
            let exceptions =
                if label.is_wildcard() { self.alphabet.exceptions(letter, &budget.meter())? } else { Vec::new() };
            let exceptions: Vec<String> =
                exceptions.iter().map(|&other| self.alphabet.label(other).literal()).collect();
            Ok(if exceptions.is_empty() {
                label.literal()
            } else {
                format!("({} - {})", label.literal(), exceptions.join(" - "))
            })
        };
        Letter::all(self.alphabet.size()).map(expression).collect()
    }

    /// The letters from `state` to each of its targets.
    pub fn bundles(&self, state: StateId) -> Vec<(StateId, Vec<Letter>)> {
        let mut arcs = self.arcs[state].to_vec();
        arcs.sort_by_key(|arc| arc.1);
        arcs.chunk_by(|a, b| a.1 == b.1).map(|run| (run[0].1, run.iter().map(|arc| arc.0).collect())).collect()
    }
}
