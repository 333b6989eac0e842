//! The lexer as a transducer from characters to tokens.
//!
//! A transducer cannot read ahead and go back, as the lexer does to find the longest match. So it guesses where each
//! match ends, and checks the guess as it reads on. The lexer's state at the end of the match is kept as a *watcher*,
//! which is fed the following characters. If a watcher reaches the end of a longer match, the guess was wrong and the
//! path is dropped. A watcher that can read no further is forgotten.

use crate::automaton::{Budget, KeySet, NO_CLASS, StateId, allowance, cost};
use crate::error::{Error, Result};
use crate::id::Id;
use crate::language::Regular;
use crate::lexer::{Ending, Explored, Lexed, Lexer, Modes, Outcome};
use crate::symbol::{Alphabet, Label};
use crate::transducer::{Symbols, Transducer};

/// A state of the transducer.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Place {
    /// The whole text has been read. This is the only final state.
    Done,
    /// A rule has ended the parser's input. The rest of the text gives no tokens, but the watchers still check it.
    Rest { watchers: Vec<u32> },
    /// A match is being read.
    Within(Within),
}

/// A state of the transducer at the start of a match or inside one.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Within {
    modes: Modes,
    /// The state of the lexer's automaton in the present match.
    state: u32,
    /// The states of the watchers, sorted and without repeats.
    watchers: Vec<u32>,
    /// Whether the present match has read any character.
    has_read: bool,
    /// Whether the match before ended in `more`, so that this one continues its token.
    is_open: bool,
    /// Whether the token that is being continued has been put on a hidden channel.
    is_hidden: bool,
}

/// The breadth-first search that builds the transducer.
struct Search<'a> {
    lexer: &'a Lexer,
    explored: Explored,
    /// For each token type, whether the transducer may write it.
    is_wanted: Vec<bool>,
    /// The states found so far. The one at position n is state n + 1, since state 0 is the start.
    places: KeySet<Place>,
    arcs: Vec<(StateId, Symbols, StateId)>,
    /// For each class of the lexer, the labels of the alphabet that make it up. A token whose name is one character
    /// splits that character's class.
    labels: Vec<Vec<Label>>,
}

fn not_regular(rule: &str, why: &str) -> Error {
    Error::input(format!("the lexer is not regular: its rule `{rule}` {why}"))
        .hint("such a lexer has no automaton or transducer, but `fsc filter`, `parse` and `tokens` can still use it")
}

/// The transducer that maps each text to the tokens that the parser gets. It is an error if the lexer is not regular.
pub(crate) fn transducer(lexer: &Lexer, budget: &Budget) -> Result<Transducer> {
    with_tokens(lexer, vec![true; lexer.definition.tokens.len()], budget)
}

/// The lexer's transducer, restricted to the texts all of whose tokens are wanted.
///
/// The restriction can save most of the states. If a lexer has a token for a stray quote, say, the watcher after it
/// looks for the closing quote, and may stay alive to the end of the text.
fn with_tokens(lexer: &Lexer, is_wanted: Vec<bool>, budget: &Budget) -> Result<Transducer> {
    let explored = Explored::of(lexer, budget)?;
    if let Some(rule) = explored.recursive_rule {
        return Err(not_regular(&lexer.definition.rules[rule].name, "calls itself"));
    }
    // A token whose name is one character would otherwise make that character a name on both sides.
    let as_character = |label: &Label| label.as_char().map_or_else(|| label.clone(), Label::character);
    let classes: Vec<Label> = lexer.classes.iter().cloned().filter_map(Label::class).collect();
    let tokens = lexer.definition.tokens.iter().map(|token| as_character(&token.label));
    let alphabet = Alphabet::new(classes.iter().cloned().chain(tokens));
    let parts =
        |class: &Label| alphabet.letters_of(class).into_iter().map(|letter| alphabet.label(letter).clone()).collect();
    let labels = classes.iter().map(parts).collect();

    let mut search =
        Search { lexer, explored, is_wanted, places: KeySet::from_iter([Place::Done]), arcs: Vec::new(), labels };
    let state = search.explored.starts[0] as u32;
    let first =
        Within { modes: vec![0], state, watchers: Vec::new(), has_read: false, is_open: false, is_hidden: false };
    search.add(0, None, None, Place::Within(first));

    // The empty text is a special case: only there does ANTLR try a match that begins at the very end.
    let mut lexed = Lexed::default();
    lexer.scan("", &mut lexed, budget)?;
    if lexed.stop.is_none() {
        search.add(0, None, lexed.tokens.first().map(|token| token.kind as usize), Place::Done);
    }

    let mut done = 0;
    while let Some(place) = search.places.get_index(done).cloned() {
        // After this, `done` is the number of the state that `place` stands for.
        done += 1;
        budget.grow(search.places.len(), cost::SET_UP * classes.len())?;
        match place {
            Place::Done => {}
            Place::Rest { watchers } => search.leave_rest(StateId::new(done), &watchers),
            Place::Within(within) => search.leave(StateId::new(done), &within)?,
        }
    }
    // State 1 is `Place::Done`.
    let finals: Vec<bool> = (0..=search.places.len()).map(|state| state == 1).collect();
    Transducer::of_arcs(alphabet, search.arcs.into_iter(), &finals, budget)
}

impl Search<'_> {
    /// Adds arcs from `source` to `target` that read a character of `class`, or else write `token`, or do neither. An
    /// arc that would write an unwanted token is left out.
    fn add(&mut self, source: StateId, class: Option<usize>, token: Option<usize>, target: Place) {
        if token.is_some_and(|token| !self.is_wanted[token]) {
            return;
        }
        let target = StateId::new(self.places.insert_full(target).0 + 1);
        let output = token.map(|token| self.lexer.definition.tokens[token].label.clone());
        match class {
            None => self.arcs.push((source, Symbols { input: None, output, is_copy: false }, target)),
            Some(class) => {
                for input in self.labels[class].iter().cloned().map(Some) {
                    self.arcs.push((source, Symbols { input, output: None, is_copy: false }, target));
                }
            }
        }
    }

    /// The watchers that are still alive after a character of `class`, or `None` if one of them finds a longer match.
    fn watchers_after(&self, watchers: &[u32], class: usize) -> Option<Vec<u32>> {
        let states = &self.explored.states;
        let mut next: Vec<u32> =
            watchers.iter().filter_map(|&watcher| states[watcher as usize].targets[class]).collect();
        next.sort_unstable();
        next.dedup();
        next.iter().all(|&watcher| states[watcher as usize].ending.is_none()).then_some(next)
    }

    /// Whether the text may end here, which it may not if `EOF` would give some watcher a longer match.
    fn may_end(&self, watchers: &[u32]) -> bool {
        watchers.iter().all(|&watcher| self.explored.states[watcher as usize].ending_at_end.is_none())
    }

    /// Adds the arcs that leave a `Place::Rest`.
    fn leave_rest(&mut self, source: StateId, watchers: &[u32]) {
        for class in 0..self.labels.len() {
            if let Some(watchers) = self.watchers_after(watchers, class) {
                self.add(source, Some(class), None, Place::Rest { watchers });
            }
        }
        if self.may_end(watchers) {
            self.add(source, None, None, Place::Done);
        }
    }

    /// Adds the arcs that leave the place `here`, whose state is `source`. There is one kind for each of three guesses.
    fn leave(&mut self, source: StateId, here: &Within) -> Result<()> {
        // The first guess is that the match goes on with another character.
        for class in 0..self.labels.len() {
            let target = self.explored.states[here.state as usize].targets[class];
            if let Some((state, watchers)) = target.zip(self.watchers_after(&here.watchers, class)) {
                self.add(
                    source,
                    Some(class),
                    None,
                    Place::Within(Within { state, watchers, has_read: true, ..here.clone() }),
                );
            }
        }

        // The second guess is that the text ends here. A match that reads `EOF` is then the longer one, and wins.
        let state = &self.explored.states[here.state as usize];
        let endings = &self.lexer.definition.endings;
        let ending = state.ending;
        let ending_at_end = state.ending_at_end.or(state.ending);
        if (here.has_read || here.is_open) && self.may_end(&here.watchers) {
            match ending_at_end {
                Some(ending) => self.end_match(source, here, &endings[ending], true)?,
                // As in a scan, a token that `more` has left open at the very end is dropped.
                None if !here.has_read => self.add(source, None, None, Place::Done),
                None => {}
            }
        }

        // The third guess is that the match ends here and the text goes on. An empty match must change the mode, or it
        // would be found again for ever.
        match ending.filter(|&ending| here.has_read || !endings[ending].changes.is_empty()) {
            Some(ending) => self.end_match(source, here, &endings[ending], false),
            None => Ok(()),
        }
    }

    /// Adds the arc that ends the present match with `ending`, and writes its token if it has one. `is_at_end` says
    /// that the text ends there too.
    fn end_match(&mut self, source: StateId, here: &Within, ending: &Ending, is_at_end: bool) -> Result<()> {
        let mut modes = here.modes.clone();
        // A `popMode` with no mode to return to rejects the text, so there is no arc.
        if !ending.change(&mut modes) {
            return Ok(());
        }
        // The stack of modes is part of the state, and must stay bounded. A mode that is on it three times is taken as
        // the sign that it does not.
        if modes.iter().filter(|&&mode| mode == modes[modes.len() - 1]).count() > 2 {
            return Err(not_regular(self.lexer.rule_name(ending), "enters a mode within itself, to any depth"));
        }

        let is_hidden = ending.hides.unwrap_or(here.is_hidden);
        let token = if let (Outcome::Token(token), false) = (ending.outcome, is_hidden) { Some(token) } else { None };
        let mut watchers = here.watchers.clone();
        watchers.push(here.state);
        watchers.sort_unstable();
        watchers.dedup();
        let is_open = ending.outcome == Outcome::More;
        let target = match ending.outcome {
            // Unless this match read `EOF`, the next one may still do so and complete the token. The third guess of
            // `leave` leads to the place where that is decided.
            Outcome::More if is_at_end && self.explored.states[here.state as usize].ending_at_end.is_none() => {
                return Ok(());
            }
            _ if is_at_end => Place::Done,
            Outcome::EndOfText => Place::Rest { watchers },
            _ => {
                let state = self.explored.starts[modes[modes.len() - 1]] as u32;
                Place::Within(Within {
                    modes,
                    state,
                    watchers,
                    has_read: false,
                    is_open,
                    is_hidden: is_open && is_hidden,
                })
            }
        };
        self.add(source, None, token, target);
        Ok(())
    }
}

/// The language of the source texts that lex to a string of `tokens`: its preimage under the lexer's transducer.
pub(crate) fn texts_of(tokens: &Regular, lexer: &Lexer, budget: &Budget) -> Result<Regular> {
    let is_wanted = lexer.definition.tokens.iter().map(|token| tokens.class_of(&token.label) != NO_CLASS).collect();
    let compose = || with_tokens(lexer, is_wanted, budget)?.inverse().image(tokens, budget)?.with_fewest_labels(budget);
    budget.trial(budget.allowance(allowance::SOURCE_TEXTS), compose)?.ok_or_else(|| {
        Error::limit(format!(
            "the automaton over characters would be too large: the one over tokens has {} states, and each needs a \
             copy of the lexer",
            tokens.states()
        ))
        .hint(
            "ask for fewer states with --max-size, or allow more work with --effort; `fsc filter` can test source text \
             without such an automaton",
        )
    })
}
