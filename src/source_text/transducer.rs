//! The lexer as a transducer from characters to tokens.
//!
//! It guesses where each match ends. The guess is right if no longer match follows, so the state in which the match ended
//! stays with it as a *watcher*, which reads on and must die before it ends.

use crate::automaton::{Budget, KeySet, NO_CLASS, StateId, allowance, cost};
use crate::error::{Error, Result};
use crate::id::Id;
use crate::language::Regular;
use crate::lexer::{Ending, Explored, Lexed, Lexer, Modes, Outcome};
use crate::symbol::{Alphabet, Label};
use crate::transducer::{Symbols, Transducer};

#[derive(Clone, PartialEq, Eq, Hash)]
enum Place {
    /// The whole text has been cut.
    Done,
    /// The parser sees nothing more, but the watchers do.
    Rest {
        watchers: Vec<u32>,
    },
    Within(Within),
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Within {
    modes: Modes,
    state: u32,
    watchers: Vec<u32>,
    /// Whether the present match has read anything, and whether `more` has left its token open and hidden.
    has_read: bool,
    is_open: bool,
    is_hidden: bool,
}

struct Search<'a> {
    lexer: &'a Lexer,
    explored: Explored,
    /// For each token.
    is_wanted: Vec<bool>,
    /// State 0 of the transducer comes before these.
    places: KeySet<Place>,
    arcs: Vec<(StateId, Symbols, StateId)>,
    /// For each class, its parts among the labels of the alphabet.
    labels: Vec<Vec<Label>>,
}

fn not_regular(rule: &str, why: &str) -> Error {
    Error::input(format!("the lexer is not regular: its rule `{rule}` {why}"))
        .hint("`fsc filter`, `parse` and `tokens` lex such text all the same")
}

pub(crate) fn transducer(lexer: &Lexer, budget: &Budget) -> Result<Transducer> {
    with_tokens(lexer, vec![true; lexer.definition.tokens.len()], budget)
}

/// A token for a stray quote lets a watcher run on to the end of the text, so leaving such tokens out saves most states.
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
    // Only in an empty text does ANTLR try a match at the very end.
    let mut lexed = Lexed::default();
    lexer.scan("", &mut lexed, budget)?;
    if lexed.stop.is_none() {
        search.add(0, None, lexed.tokens.first().map(|token| token.kind as usize), Place::Done);
    }
    let mut done = 0;
    while let Some(place) = search.places.get_index(done).cloned() {
        done += 1;
        budget.grow(search.places.len(), cost::SET_UP * classes.len())?;
        match place {
            Place::Done => {}
            Place::Rest { watchers } => search.leave_rest(StateId::new(done), &watchers),
            Place::Within(within) => search.leave(StateId::new(done), &within)?,
        }
    }
    let finals: Vec<bool> = (0..=search.places.len()).map(|state| state == 1).collect();
    Transducer::of_arcs(alphabet, search.arcs.into_iter(), &finals, budget)
}

impl Search<'_> {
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

    /// `None` if one of them finds a longer match.
    fn watchers_after(&self, watchers: &[u32], class: usize) -> Option<Vec<u32>> {
        let states = &self.explored.states;
        let mut next: Vec<u32> =
            watchers.iter().filter_map(|&watcher| states[watcher as usize].targets[class]).collect();
        next.sort_unstable();
        next.dedup();
        next.iter().all(|&watcher| states[watcher as usize].ending.is_none()).then_some(next)
    }

    fn may_end(&self, watchers: &[u32]) -> bool {
        watchers.iter().all(|&watcher| self.explored.states[watcher as usize].ending_at_end.is_none())
    }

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

    fn leave(&mut self, source: StateId, here: &Within) -> Result<()> {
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
        let state = &self.explored.states[here.state as usize];
        let endings = &self.lexer.definition.endings;
        let ending = state.ending;
        let ending_at_end = state.ending_at_end.or(state.ending);
        if (here.has_read || here.is_open) && self.may_end(&here.watchers) {
            match ending_at_end {
                Some(ending) => self.end_match(source, here, &endings[ending], true)?,
                None if !here.has_read => self.add(source, None, None, Place::Done),
                None => {}
            }
        }
        // An empty match that changes nothing would be found again for ever.
        match ending.filter(|&ending| here.has_read || !endings[ending].changes.is_empty()) {
            Some(ending) => self.end_match(source, here, &endings[ending], false),
            None => Ok(()),
        }
    }

    fn end_match(&mut self, source: StateId, here: &Within, ending: &Ending, is_at_end: bool) -> Result<()> {
        let mut modes = here.modes.clone();
        if !ending.change(&mut modes) {
            return Ok(());
        }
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
            // Any other token that is open at the end is ended from the place after it.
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

/// The texts whose tokens are a string of `tokens`.
pub(crate) fn texts_of(tokens: &Regular, lexer: &Lexer, budget: &Budget) -> Result<Regular> {
    let is_wanted = lexer.definition.tokens.iter().map(|token| tokens.class_of(&token.label) != NO_CLASS).collect();
    let compose = || with_tokens(lexer, is_wanted, budget)?.inverse().image(tokens, budget)?.with_fewest_labels(budget);
    budget.trial(budget.allowance(allowance::SOURCE_TEXTS), compose)?.ok_or_else(|| {
        Error::limit(format!("the automaton over characters would be too large: each of {} states over tokens needs a copy of the lexer", tokens.states()))
            .hint("--max-size asks for fewer, and --effort allows more work; `fsc filter` lexes first, and needs no such automaton")
    })
}
