//! How far a rejected string is right, what could come next, and which of its words are unknown.

use smallvec::SmallVec;

use super::unit;
use crate::automaton::{Budget, KeySet, NO_CLASS, StateId, cost};
use crate::error::{Result, nearest};
use crate::grammar::{Grammar, Matching, Terminal, Vocabulary};
use crate::language::{Language, Regular};
use crate::symbol::{CharSet, Label, Letter, Word};

const LISTED: usize = 12;
const LISTED_STRANGERS: usize = 5;

/// With a vocabulary, it reads words as `fsc filter` does.
pub(crate) enum Judge {
    Automaton(Regular, Option<Vocabulary>),
    Parser(Grammar, Option<Vocabulary<Terminal>>),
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
    pub fn of_grammar(grammar: &Grammar, matching: Option<Matching>) -> Self {
        let grammar = matching.map_or_else(|| grammar.clone(), |matching| grammar.for_lines(matching)).reduced();
        let vocabulary = matching.map(|matching| Vocabulary::of_grammar(&grammar, matching));
        Self::Parser(grammar, vocabulary)
    }

    pub fn of_language(language: &Language, matching: Option<Matching>, budget: &Budget) -> Result<Self> {
        if !language.has_wildcards() && language.regular_if_cheap(budget)?.is_none() {
            return Ok(Self::of_grammar(&Grammar::of_language(language, budget)?, matching));
        }
        let language =
            matching.map_or_else(|| Ok(language.clone()), |matching| matching.for_lines(language, budget))?;
        let regular = language.regular(budget)?;
        let vocabulary = matching.map(|matching| Vocabulary::of_alphabet(regular.alphabet(), matching));
        Ok(Self::Automaton(regular, vocabulary))
    }

    /// Some lines of text, or `None` if `word` is accepted.
    pub fn why_not(&self, word: &Word, budget: &Budget) -> Result<Option<String>> {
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
        if stop.next.is_empty() && !stop.may_end {
            return Ok(Some("there are no strings at all".to_owned()));
        }
        let strangers = word.0.iter().zip(&stop.is_known).filter(|pair| !pair.1).map(|pair| pair.0);
        let mut lines = vec![stop.describe(word)];
        for stranger in strangers.collect::<KeySet<_>>().into_iter().take(LISTED_STRANGERS) {
            let others = labels.iter().filter(|&label| label != stranger).filter_map(Label::as_plain);
            let near = nearest(&stranger.text(), others).map(|near| format!("; did you mean `{near}`?"));
            lines.push(format!("{} is an unknown {}{}", ticked(stranger), unit(word), near.unwrap_or_default()));
        }
        Ok(Some(lines.join("\n")))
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
    let (dfa, alphabet) = (regular.dfa(), regular.alphabet());
    let letters_of = |symbol: &Label| match vocabulary {
        Some(vocabulary) => vocabulary.letters(symbol.text().as_bytes()).to_vec(),
        None => vec![alphabet.letter_of(symbol)],
    };
    let letters: Vec<Vec<Letter>> = word.0.iter().map(letters_of).collect();
    let (mut states, mut read) = (KeySet::<StateId>::from_iter([0]), 0);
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

impl Stop {
    fn describe(&self, word: &Word) -> String {
        let place = match (word.0.get(self.read), self.read) {
            (None, 0) => "it may not be empty".to_owned(),
            (None, _) => "it is right so far, but ends too early".to_owned(),
            (Some(first), 0) => format!("nothing begins with {}", ticked(first)),
            (Some(wrong), read) => {
                let beginning = Word(word.0[..read].to_vec());
                format!("`{beginning}` is right, but {} {}, {}, cannot follow", unit(word), read + 1, ticked(wrong))
            }
        };
        format!("{place}\nexpected there: {}", self.expected())
    }

    fn expected(&self) -> String {
        let (text, mut others): (Vec<Label>, Vec<Label>) = self.next.iter().cloned().partition(Label::is_text);
        others.sort_by_key(|label| (label.is_wildcard(), label.clone()));
        let chars = Label::class(CharSet::union(&text.iter().filter_map(Label::chars).collect::<Vec<_>>()));
        let name = |label: &Label| match label {
            _ if *label == Label::ANY => "any symbol that is not named".to_owned(),
            _ => ticked(label),
        };
        let mut names: Vec<String> = chars.iter().chain(others.iter().take(LISTED)).map(name).collect();
        names.extend((others.len() > LISTED).then(|| format!("{} more", others.len() - LISTED)));
        names.extend(self.may_end.then(|| "the end".to_owned()));
        names.join(", ")
    }
}

fn ticked(label: &Label) -> String {
    let shown = label.to_string();
    if shown.starts_with('`') { shown } else { format!("`{shown}`") }
}
