//! Finding where a rejected string goes wrong: its longest prefix that can still be completed, what could come next,
//! and which of its symbols are unknown.

use smallvec::SmallVec;
use smol_str::SmolStr;

use crate::automaton::{Budget, KeySet, NO_CLASS, StateId, cost};
use crate::error::{Result, nearest};
use crate::grammar::{Grammar, Matching, Terminal, Vocabulary};
use crate::language::{Language, Regular};
use crate::symbol::{Label, Letter, Word};

/// At most this many unknown symbols are reported. Finding the nearest known word for each is costly, and a long list
/// helps nobody. The value is a round figure.
const MOST_STRANGERS: usize = 5;

/// An automaton or a grammar that can say why it rejects a string. With a vocabulary, it matches words to its symbols
/// as `fsc filter` does, for example without regard to case. Without one, it takes symbols exactly as they are.
pub(crate) enum Judge {
    Automaton(Regular, Option<Vocabulary>),
    Parser(Grammar, Option<Vocabulary<Terminal>>),
}

/// Why a string is rejected.
#[derive(Clone, Debug)]
pub(crate) struct Rejection {
    /// The rejected string.
    pub word: Word,
    /// The length of the string's longest prefix that is also a prefix of some accepted string.
    pub read: usize,
    /// The symbols that could follow that prefix.
    pub expected: Vec<Label>,
    /// Whether that prefix is itself accepted.
    pub may_end: bool,
    /// The first few symbols of the string that occur in no accepted string.
    pub strangers: Vec<Stranger>,
    /// Whether the string is a sentence of the grammar that was approximated. None of its words is then a typo.
    pub is_of_sentence: bool,
    /// The place where the source text goes wrong, if the string is the tokens of one.
    pub spot: Option<super::Spot>,
}

impl Rejection {
    /// Marks this as an approximation's rejection of a true sentence.
    pub fn of_sentence(self) -> Self {
        Self { is_of_sentence: true, ..self }
    }
}

/// A symbol that occurs in no accepted string.
#[derive(Clone, Debug)]
pub(crate) struct Stranger {
    pub symbol: Label,
    /// The known word for which the symbol is most likely a typo, if any is near enough.
    pub nearest: Option<SmolStr>,
}

/// Where an automaton or a parser stops in a string, which may also be its end.
struct Stop {
    /// The length of the string's longest prefix that is also a prefix of some accepted string.
    read: usize,
    /// The symbols that could follow that prefix.
    next: Vec<Label>,
    /// Whether that prefix is itself accepted.
    may_end: bool,
    /// For each symbol of the string, whether it occurs in some accepted string.
    is_known: Vec<bool>,
}

impl Judge {
    /// A judge that parses with `grammar`. With `matching`, it takes the words of lines as a filter does.
    pub fn of_grammar(grammar: &Grammar, matching: Option<Matching>, budget: &Budget) -> Result<Self> {
        let grammar =
            matching.map_or_else(|| Ok(grammar.clone()), |matching| grammar.for_lines(matching, budget))?.reduced();
        let vocabulary = matching.map(|matching| Vocabulary::of_grammar(&grammar, matching));
        Ok(Self::Parser(grammar, vocabulary))
    }

    /// A judge for `language`. With `matching`, it takes the words of lines as a filter does.
    pub fn of_language(language: &Language, matching: Option<Matching>, budget: &Budget) -> Result<Self> {
        // Building the automaton may be far too costly for one explanation. The language is then parsed as a grammar.
        if !language.has_wildcards() && language.regular_if_cheap(budget)?.is_none() {
            return Self::of_grammar(&Grammar::of_language(language, budget)?, matching, budget);
        }
        let language =
            matching.map_or_else(|| Ok(language.clone()), |matching| matching.for_lines(language, budget))?;
        let regular = language.regular(budget)?;
        let vocabulary = matching.map(|matching| Vocabulary::of_alphabet(regular.alphabet(), matching));
        Ok(Self::Automaton(regular, vocabulary))
    }

    /// Why `word` is rejected, or `None` if it is accepted.
    pub fn why_not(&self, word: &Word, budget: &Budget) -> Result<Option<Rejection>> {
        let (stop, labels) = match self {
            Self::Automaton(regular, vocabulary) => {
                (in_automaton(regular, vocabulary.as_ref(), word, budget)?, regular.alphabet().labels())
            }
            Self::Parser(grammar, vocabulary) => {
                (in_grammar(grammar, vocabulary.as_ref(), word, budget)?, grammar.terminals())
            }
        };
        if stop.read == word.0.len() && stop.may_end {
            return Ok(None);
        }

        let unknown: KeySet<&Label> =
            word.0.iter().zip(&stop.is_known).filter_map(|(symbol, &is_known)| (!is_known).then_some(symbol)).collect();
        let stranger = |symbol: &Label| {
            let others = labels.iter().filter(|&label| label != symbol).filter_map(Label::as_plain);
            Stranger { symbol: symbol.clone(), nearest: nearest(&symbol.text(), others).map(SmolStr::from) }
        };
        let strangers = unknown.into_iter().take(MOST_STRANGERS).map(stranger).collect();
        Ok(Some(Rejection {
            word: word.clone(),
            read: stop.read,
            expected: stop.next,
            may_end: stop.may_end,
            is_of_sentence: false,
            spot: None,
            strangers,
        }))
    }
}

/// Parses `word` as far as it is the prefix of a sentence. `grammar` must be reduced.
fn in_grammar(
    grammar: &Grammar,
    vocabulary: Option<&Vocabulary<Terminal>>,
    word: &Word,
    budget: &Budget,
) -> Result<Stop> {
    let terminals_of = |symbol: &Label| match vocabulary {
        Some(vocabulary) => SmallVec::from_slice(vocabulary.letters(symbol.text().as_bytes())),
        None => grammar.terminals_of(symbol),
    };
    let terminals: Vec<_> = word.0.iter().map(terminals_of).collect();
    let terminals: Vec<&[Terminal]> = terminals.iter().map(SmallVec::as_slice).collect();
    let (read, next) = grammar.longest_beginning(&terminals, budget)?;
    Ok(Stop {
        read,
        next: next.into_iter().map(|terminal| grammar.terminals()[terminal].clone()).collect(),
        may_end: grammar.derives(&terminals[..read], budget)?,
        is_known: terminals.iter().map(|choices| !choices.is_empty()).collect(),
    })
}

/// Runs the automaton of `regular` on `word` as far as it has arcs.
fn in_automaton(regular: &Regular, vocabulary: Option<&Vocabulary>, word: &Word, budget: &Budget) -> Result<Stop> {
    let dfa = regular.dfa();
    let alphabet = regular.alphabet();
    let letters_of = |symbol: &Label| match vocabulary {
        Some(vocabulary) => vocabulary.letters(symbol.text().as_bytes()).to_vec(),
        None => vec![alphabet.letter_of(symbol)],
    };
    let letters: Vec<Vec<Letter>> = word.0.iter().map(letters_of).collect();

    // With a vocabulary, a word may stand for several letters, so even a deterministic automaton can be in several
    // states. Every state leads to a final one, so whatever has been read can still be completed.
    let mut states = KeySet::<StateId>::from_iter([0]);
    let mut read = 0;
    for choices in &letters {
        budget.spend(cost::LOOKUP * states.len() * choices.len())?;
        let steps =
            |&state: &StateId| choices.iter().filter_map(move |&letter| dfa.step(state, dfa.class_of()[letter]));
        let reached: KeySet<StateId> = states.iter().flat_map(steps).collect();
        if reached.is_empty() {
            break;
        }
        states = reached;
        read += 1;
    }

    let next = dfa.live_letters().filter(|live| states.iter().any(|&state| dfa.step(state, live.0).is_some()));
    let is_live = |&letter: &Letter| dfa.class_of()[letter] != NO_CLASS;
    Ok(Stop {
        read,
        next: next.map(|live| alphabet.label(live.1).clone()).collect(),
        may_end: states.iter().any(|&state| dfa.is_final(state)),
        is_known: letters.iter().map(|choices| choices.iter().any(is_live)).collect(),
    })
}
