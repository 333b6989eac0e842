//! How far a rejected string is right, what could come next, and which of its words are unknown.

use smallvec::SmallVec;
use smol_str::SmolStr;

use crate::automaton::{Budget, KeySet, NO_CLASS, StateId, cost};
use crate::error::{Result, nearest};
use crate::grammar::{Grammar, Matching, Terminal, Vocabulary};
use crate::language::{Language, Regular};
use crate::symbol::{Label, Letter, Word};

/// Finding the nearest known word is costly, and more than a few of them help nobody.
const MOST_STRANGERS: usize = 5;

/// With a vocabulary, it reads words as `fsc filter` does.
pub(crate) enum Judge {
    Automaton(Regular, Option<Vocabulary>),
    Parser(Grammar, Option<Vocabulary<Terminal>>),
}

#[derive(Clone, Debug)]
pub(crate) struct Rejection {
    pub word: Word,
    /// How many of its symbols begin some string.
    pub read: usize,
    /// What could come after those.
    pub expected: Vec<Label>,
    pub may_end: bool,
    /// The first few of its symbols that occur in no string.
    pub strangers: Vec<Stranger>,
    /// Whether the string is a sentence of the grammar that was approximated, so that no word of it is a slip.
    pub is_of_sentence: bool,
    /// The same in the source text whose tokens the string has.
    pub spot: Option<super::Spot>,
}

impl Rejection {
    pub fn of_sentence(self) -> Self {
        Self { is_of_sentence: true, ..self }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Stranger {
    pub symbol: Label,
    /// The known word that it is most likely a slip for.
    pub nearest: Option<SmolStr>,
}

struct Stop {
    /// How many symbols begin some string.
    read: usize,
    next: Vec<Label>,
    may_end: bool,
    /// Whether each symbol occurs in some string.
    is_known: Vec<bool>,
}

impl Judge {
    pub fn of_grammar(grammar: &Grammar, matching: Option<Matching>, budget: &Budget) -> Result<Self> {
        let grammar =
            matching.map_or_else(|| Ok(grammar.clone()), |matching| grammar.for_lines(matching, budget))?.reduced();
        let vocabulary = matching.map(|matching| Vocabulary::of_grammar(&grammar, matching));
        Ok(Self::Parser(grammar, vocabulary))
    }

    pub fn of_language(language: &Language, matching: Option<Matching>, budget: &Budget) -> Result<Self> {
        if !language.has_wildcards() && language.regular_if_cheap(budget)?.is_none() {
            return Self::of_grammar(&Grammar::of_language(language, budget)?, matching, budget);
        }
        let language =
            matching.map_or_else(|| Ok(language.clone()), |matching| matching.for_lines(language, budget))?;
        let regular = language.regular(budget)?;
        let vocabulary = matching.map(|matching| Vocabulary::of_alphabet(regular.alphabet(), matching));
        Ok(Self::Automaton(regular, vocabulary))
    }

    /// `None` if `word` is accepted.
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

fn in_automaton(regular: &Regular, vocabulary: Option<&Vocabulary>, word: &Word, budget: &Budget) -> Result<Stop> {
    let dfa = regular.dfa();
    let alphabet = regular.alphabet();
    let letters_of = |symbol: &Label| match vocabulary {
        Some(vocabulary) => vocabulary.letters(symbol.text().as_bytes()).to_vec(),
        None => vec![alphabet.letter_of(symbol)],
    };
    let letters: Vec<Vec<Letter>> = word.0.iter().map(letters_of).collect();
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
        (states, read) = (reached, read + 1);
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
