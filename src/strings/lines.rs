//! Works out which symbols the words of a line stand for.
//!
//! A line of a corpus cannot show that `New York` is one symbol, and its author does not see how an accent is encoded.
//! So a symbol of several words matches those words in sequence, and composed and decomposed accents count as the same.
//! Text of characters is taken as it is.

use std::borrow::Cow;

use hashbrown::HashMap;

use crate::automaton::{Budget, KeySet, Nfa, StateId, cost};
use crate::error::Result;
use crate::grammar::Grammar;
use crate::id::Id;
use crate::language::{Language, Regular, Signed, Weighted};
use crate::sorting::Order;
use crate::symbol::{Label, Letter, Word, composed};

/// A value that lines are tested against, scored by or counted for. Its symbols decide how a line is read.
#[derive(Clone)]
pub(crate) enum Subject {
    Grammar(Grammar),
    Language(Language),
    Weighted(Weighted),
}

/// A symbol that the words from `begin` to `end` may stand for.
struct Reading<'a> {
    begin: usize,
    end: usize,
    symbol: &'a Label,
}

/// A plain symbol, with the keys of the words that spell it in a line; see [`key_of`].
struct Spelling<'a> {
    words: Vec<Cow<'a, str>>,
    symbol: &'a Label,
}

impl Subject {
    pub fn labels(&self) -> &[Label] {
        match self {
            Self::Grammar(grammar) => grammar.terminals(),
            Self::Language(language) => language.alphabet().labels(),
            Self::Weighted(weighted) => weighted.alphabet().labels(),
        }
    }

    pub fn is_text(&self) -> bool {
        self.labels().iter().any(Label::is_text)
    }

    /// Converts each line from words to the symbols of this subject, in a way that the subject accepts. A line stays as
    /// it is if it is accepted as it stands, or in no way at all.
    pub fn symbols_of_lines<'a>(&self, lines: &'a [Word], budget: &Budget) -> Result<Cow<'a, [Word]>> {
        self.symbols_in_case(lines, false, budget)
    }

    /// Like [`Self::symbols_of_lines`]. With `ignores_case`, a word may also stand for a symbol in another case.
    pub fn symbols_in_case<'a>(
        &self,
        lines: &'a [Word],
        ignores_case: bool,
        budget: &Budget,
    ) -> Result<Cow<'a, [Word]>> {
        let mut result = Cow::Borrowed(lines);
        if self.is_text() {
            return Ok(result);
        }

        // For a grammar of tokens, a line of characters is source text, which its lexer splits.
        if let Self::Grammar(grammar) = self
            && grammar.provenance().is_some_and(|file| file.lexer.is_some())
            && lines.iter().any(|line| line.0.first().is_some_and(Label::is_text))
        {
            let lexer = grammar.lexer()?;
            return lines.iter().map(|line| lexer.terminals_of(line, budget)).collect();
        }

        let mut by_first_word: HashMap<Cow<str>, Vec<Spelling>> = HashMap::new();
        for symbol in self.labels() {
            let Some(text) = symbol.as_plain() else { continue };
            let words: Vec<Cow<str>> = if symbol.words().is_some() {
                text.split_whitespace().map(|word| key_of(word, ignores_case)).collect()
            } else {
                vec![key_of(text, ignores_case)]
            };
            by_first_word.entry(words[0].clone()).or_default().push(Spelling { words, symbol });
        }

        // A weighted language accepts the strings of its support. That is computed once, and only if some line needs
        // it.
        let mut support = None;
        for (position, line) in lines.iter().enumerate() {
            let readings = other_readings(line, &by_first_word, ignores_case);
            if readings.is_empty() {
                continue;
            }
            let subject = match (self, &support) {
                (Self::Weighted(weighted), None) => support.insert(Self::Language(weighted.support(budget)?)),
                _ => support.as_ref().unwrap_or(self),
            };
            if let Some(symbols) = subject.accepted_reading(line, readings, budget)? {
                result.to_mut()[position] = symbols;
            }
        }
        Ok(result)
    }

    fn contains(&self, word: &Word, budget: &Budget) -> Result<bool> {
        match self {
            Self::Grammar(grammar) => grammar.contains(word, budget),
            Self::Language(language) => language.contains(word, budget),
            Self::Weighted(weighted) => weighted.support(budget)?.contains(word, budget),
        }
    }

    /// Finds a string of symbols for `line` that this subject accepts, by means of `readings`. Gives `None` if the line
    /// is accepted as it stands, or in no way at all.
    fn accepted_reading<'a>(
        &self,
        line: &'a Word,
        mut readings: Vec<Reading<'a>>,
        budget: &Budget,
    ) -> Result<Option<Word>> {
        if self.contains(line, budget)? {
            return Ok(None);
        }
        for (begin, symbol) in line.0.iter().enumerate() {
            readings.push(Reading { begin, end: begin + 1, symbol });
        }

        // Taking the longest symbol at each place is nearly always right, and far cheaper than trying all ways at once.
        readings.order_by_key(|reading| (reading.begin, std::cmp::Reverse(reading.end)));
        let mut longest = Word::default();
        let mut done = 0;
        for reading in &readings {
            if reading.begin == done {
                longest.0.push(reading.symbol.clone());
                done = reading.end;
            }
        }
        if self.contains(&longest, budget)? {
            return Ok(Some(longest));
        }

        let all_ways = all_ways(&readings, line.0.len(), budget)?;
        match self {
            // A sentence outside the complement of `all_ways` is one within it.
            Self::Grammar(grammar) => grammar.shortest_outside(Signed::from(&all_ways).not(), budget),
            Self::Language(language) => language.intersection(&all_ways, budget)?.shortest(budget),
            Self::Weighted(weighted) => weighted.support(budget)?.intersection(&all_ways, budget)?.shortest(budget),
        }
    }
}

/// The normal form of a word: with its accents composed, and in lower case if it `ignores_case`. Words with the same
/// key count as the same.
fn key_of(word: &str, ignores_case: bool) -> Cow<'_, str> {
    if ignores_case { composed(&word.to_lowercase()).into_owned().into() } else { composed(word) }
}

/// All readings of stretches of `line`, apart from those in which a word just stands for itself.
fn other_readings<'a>(
    line: &Word,
    by_first_word: &HashMap<Cow<str>, Vec<Spelling<'a>>>,
    ignores_case: bool,
) -> Vec<Reading<'a>> {
    let words: Vec<Cow<str>> =
        line.0.iter().map(|word| key_of(word.as_plain().unwrap_or_default(), ignores_case)).collect();
    let mut readings = Vec::new();
    for (begin, word) in words.iter().enumerate() {
        for spelling in by_first_word.get(word.as_ref()).into_iter().flatten() {
            if words[begin..].starts_with(&spelling.words) && *spelling.symbol != line.0[begin] {
                readings.push(Reading { begin, end: begin + spelling.words.len(), symbol: spelling.symbol });
            }
        }
    }
    readings
}

/// The language of all sequences of `readings` that cover a line of `words` words. Its automaton has a state for each
/// place between words, and an arc for each reading.
fn all_ways(readings: &[Reading], words: usize, budget: &Budget) -> Result<Regular> {
    budget.spend(cost::INTERN * readings.len())?;
    let symbols: KeySet<Label> = readings.iter().map(|reading| reading.symbol.clone()).collect();
    let mut nfa = Nfa::new(symbols.len());
    nfa.ensure_states(words + 1);
    nfa.set_final(StateId::new(words));
    for reading in readings {
        if let Some(letter) = symbols.get_index_of(reading.symbol) {
            nfa.add_arc(StateId::new(reading.begin), Letter::new(letter), StateId::new(reading.end));
        }
    }
    Ok(Regular::over(&Vec::from_iter(symbols), &nfa.into_dfa(budget)?))
}
