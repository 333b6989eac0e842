//! Cutting a text into tokens.
//!
//! A search for the longest match may run far beyond the match that it finds, as in a comment that is never closed. The
//! places of such a *dead end* are remembered, so that the next search stops there, and the time stays linear (Reps 1998).

use std::sync::PoisonError;

use hashbrown::HashSet;

use super::automaton::DEAD;
use super::{Automaton, Lexer, Modes, Outcome, State};
use crate::automaton::{Budget, cost};
use crate::error::{Error, Result, Source};
use crate::symbol::{Label, Word};

/// Of a dead end, one place is remembered in each block of so many bytes.
const BLOCK: usize = 32;
/// Beyond so many bytes, the states are forgotten. Only recursive rules make so many.
const MOST_KEPT: usize = 256 << 20;

#[derive(Clone, Copy)]
pub(crate) struct Token {
    /// A position in the lexer's tokens.
    pub kind: u32,
    /// Bytes of the text.
    pub start: u32,
    pub end: u32,
}

/// The tokens that the parser gets.
#[derive(Default)]
pub(crate) struct Lexed {
    pub tokens: Vec<Token>,
    /// The byte from which the text could not be cut.
    pub stop: Option<usize>,
    /// Whether a rule matched there, but its `popMode` had no mode to return to.
    pub has_left_last_mode: bool,
    modes: Modes,
}

struct Match {
    ending: usize,
    end: usize,
}

struct Scan<'a> {
    lexer: &'a Lexer,
    automaton: &'a mut Automaton,
    text: &'a str,
    /// States, each with a byte from which it reaches no match. None lies at or beyond `dead_ends_before`.
    dead_ends: HashSet<(State, u32)>,
    dead_ends_before: usize,
    has_left_last_mode: bool,
    budget: &'a Budget,
}

impl Lexer {
    /// The terminal that stands for the rest of a text which cannot be cut. No grammar has it.
    pub fn no_token() -> Label {
        Label::structured(["no token"])
    }

    pub fn scan(&self, text: &str, lexed: &mut Lexed, budget: &Budget) -> Result<()> {
        self.scan_in(&[0], text, lexed, budget)
    }

    /// The same for a text that begins in other modes than the first.
    pub fn scan_in(&self, modes: &[usize], text: &str, lexed: &mut Lexed, budget: &Budget) -> Result<()> {
        if u32::try_from(text.len()).is_err() {
            return Err(Error::limit("a source text cannot be longer than 4 GiB"));
        }
        lexed.tokens.clear();
        modes.clone_into(&mut lexed.modes);
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let mut automaton = idle().take().unwrap_or_else(|| Automaton::new(self));
        let mut scan = Scan {
            lexer: self,
            automaton: &mut automaton,
            text,
            dead_ends: HashSet::new(),
            dead_ends_before: 0,
            has_left_last_mode: false,
            budget,
        };
        lexed.stop = scan.all(&mut lexed.tokens, &mut lexed.modes)?;
        lexed.has_left_last_mode = scan.has_left_last_mode;
        *idle() = Some(automaton);
        Ok(())
    }

    /// The terminals of a text, with [`Self::no_token`] last if it cannot be cut.
    pub fn terminals(&self, lexed: &Lexed) -> Word {
        let labels = lexed.tokens.iter().map(|token| self.definition.tokens[token.kind as usize].label.clone());
        labels.chain(lexed.stop.map(|_| Self::no_token())).collect()
    }

    /// The terminals of a text. It is an error if that cannot be cut.
    pub fn all_terminals(&self, text: &str, budget: &Budget) -> Result<Word> {
        let mut lexed = Lexed::default();
        self.scan(text, &mut lexed, budget)?;
        match lexed.stop {
            Some(stop) => {
                let cause = if lexed.has_left_last_mode {
                    "the token here leaves a mode of the lexer, but none has been entered"
                } else {
                    "no token begins here"
                };
                Err(Error::input(cause).at(|| Source::new("<text>", text).place(stop..stop)))
            }
            None => Ok(self.terminals(&lexed)),
        }
    }

    /// The terminals of a string of characters. Any other string is taken to have them already.
    pub fn terminals_of(&self, word: &Word, budget: &Budget) -> Result<Word> {
        let Some(text) = word.as_text() else { return Ok(word.clone()) };
        let mut lexed = Lexed::default();
        self.scan(&text, &mut lexed, budget)?;
        Ok(self.terminals(&lexed))
    }
}

impl Scan<'_> {
    /// Gives the byte at which it fails, if it does.
    fn all(&mut self, tokens: &mut Vec<Token>, modes: &mut Modes) -> Result<Option<usize>> {
        let mut at = 0;
        let mut token_start = 0;
        let mut is_hidden = false;
        let mut empty_matches = 0;
        loop {
            if self.automaton.bytes() > MOST_KEPT {
                *self.automaton = Automaton::new(self.lexer);
                self.dead_ends.clear();
            }
            let start = self.automaton.start(modes[modes.len() - 1], self.lexer, self.budget)?;
            let found = if at < self.dead_ends_before {
                self.longest::<true>(start, at)?
            } else {
                self.longest::<false>(start, at)?
            };
            // ANTLR takes a token that `more` has left open at the very end for the end itself.
            let Some(Match { ending, end }) = found else { return Ok((at < self.text.len()).then_some(token_start)) };
            let ending = &self.lexer.definition.endings[ending];
            // Empty matches may lead through the modes, but ANTLR would go round them for ever.
            empty_matches = if end == at { empty_matches + 1 } else { 0 };
            if !ending.change(modes) {
                self.has_left_last_mode = true;
                return Ok(Some(token_start));
            }
            if empty_matches > modes.len() + self.lexer.definition.modes.len() || empty_matches > 1000 {
                return Ok(Some(token_start));
            }
            (at, is_hidden) = (end, ending.hides.unwrap_or(is_hidden));
            match ending.outcome {
                Outcome::More => continue,
                Outcome::EndOfText => return Ok(None),
                Outcome::Token(kind) if !is_hidden => {
                    tokens.push(Token { kind: kind as u32, start: token_start as u32, end: at as u32 })
                }
                Outcome::Token(_) | Outcome::Skip => {}
            }
            if at == self.text.len() {
                return Ok(None);
            }
            (token_start, is_hidden) = (at, false);
        }
    }

    /// The class and the length of the character at that byte.
    #[inline]
    fn class_at(&self, at: usize, byte: u8) -> (usize, usize) {
        if byte.is_ascii() {
            return (self.lexer.class_of_ascii[usize::from(byte)] as usize, 1);
        }
        let c = self.text[at..].chars().next().unwrap_or_default();
        (self.lexer.class_of(c), c.len_utf8())
    }

    #[inline]
    fn longest<const MAY_MEET_DEAD_END: bool>(&mut self, start: State, from: usize) -> Result<Option<Match>> {
        let mut state = start;
        let mut at = from;
        let mut last_state = start;
        let mut last_end = from;
        loop {
            let Some(&byte) = self.text.as_bytes().get(at) else {
                let at_end = self.automaton.step(state, self.automaton.end_of_text(), self.lexer, self.budget)?;
                if at_end != DEAD && self.automaton.ending(at_end).is_some() {
                    (last_state, last_end) = (at_end, at);
                }
                break;
            };
            let (class, length) = self.class_at(at, byte);
            state = self.automaton.step(state, class, self.lexer, self.budget)?;
            if state == DEAD {
                break;
            }
            at += length;
            if self.automaton.ending(state).is_some() {
                (last_state, last_end) = (state, at);
            } else if MAY_MEET_DEAD_END && at % BLOCK < length && self.dead_ends.contains(&(state, at as u32)) {
                break;
            }
        }
        self.budget.spend(cost::COPY + at - from)?;
        if at > last_end + BLOCK {
            self.remember_dead_end(last_state, last_end, at)?;
        }
        Ok(self.automaton.ending(last_state).map(|ending| Match { ending, end: last_end }))
    }

    #[cold]
    fn remember_dead_end(&mut self, mut state: State, mut at: usize, end: usize) -> Result<()> {
        self.budget.spend(2 * (end - at))?;
        self.dead_ends_before = self.dead_ends_before.max(end);
        while at < end {
            let (class, length) = self.class_at(at, self.text.as_bytes()[at]);
            state = self.automaton.step(state, class, self.lexer, self.budget)?;
            at += length;
            if at % BLOCK < length {
                self.dead_ends.insert((state, at as u32));
            }
        }
        Ok(())
    }
}
