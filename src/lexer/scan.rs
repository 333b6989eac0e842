//! Cutting a text into tokens, by the longest match.
//!
//! The search for the longest match may run far beyond the match that it finds, as in a comment that is never closed.
//! If every search did so, the time would be quadratic. So the states and positions along such a *dead end* are
//! remembered, and a later search stops when it meets one. That keeps the time linear (Reps 1998).

use std::sync::PoisonError;

use hashbrown::HashSet;

use super::automaton::DEAD;
use super::{Automaton, Lexer, Modes, Outcome, State};
use crate::automaton::{Budget, cost};
use crate::error::{Error, Result, Source};
use crate::symbol::{Label, Word};

/// A dead end is remembered at one position in each block of this many bytes. A larger block saves memory and look-ups,
/// but a later search runs further before it stops. The value is a round figure, and not tuned.
const BLOCK: usize = 32;
/// Once the automaton takes more memory than this, it is dropped and built afresh. In practice only recursive rules
/// make that many states. The value trades memory against rebuilding, and is a round figure.
const MOST_KEPT_BYTES: usize = 256 << 20;
/// A text is rejected after more than this many empty matches in succession. It ends a loop that pushes a mode each
/// time round, and is a round figure far above what a real lexer needs.
const MOST_EMPTY_MATCHES: usize = 1000;

/// A token that was found in a text.
#[derive(Clone, Copy)]
pub(crate) struct Token {
    /// The index of the token's type in the lexer's `tokens`.
    pub kind: u32,
    /// The byte offset at which the token begins.
    pub start: u32,
    /// The byte offset just after the token.
    pub end: u32,
}

/// The result of scanning a text. It can be used again for the next text, which saves allocations.
#[derive(Default)]
pub(crate) struct Lexed {
    /// The tokens that the parser gets. Skipped and hidden ones are left out.
    pub tokens: Vec<Token>,
    /// The byte offset at which lexing failed, or `None` if it succeeded.
    pub stop: Option<usize>,
    /// Whether lexing failed because a rule matched whose `popMode` had no mode to return to.
    pub has_left_last_mode: bool,
    /// The stack of modes during the scan.
    modes: Modes,
}

/// The index of a match's ending, and the byte offset just after the match.
struct Match {
    ending: usize,
    end: usize,
}

/// The scan of one text.
struct Scan<'a> {
    lexer: &'a Lexer,
    automaton: &'a mut Automaton,
    text: &'a str,
    /// Pairs of a state and a byte offset from which reading on leads to no match.
    dead_ends: HashSet<(State, u32)>,
    /// No dead end lies beyond this offset, so a search that begins here or later need not look for any.
    dead_ends_before: usize,
    has_left_last_mode: bool,
    budget: &'a Budget,
}

impl Lexer {
    /// The terminal that stands for the rest of a text from where lexing fails. No grammar has it, so every grammar
    /// rejects the string there.
    pub fn no_token() -> Label {
        Label::structured(["no token"])
    }

    /// Cuts `text` into tokens, and puts them into `lexed`. A text that cannot be lexed is no error, but sets `stop`.
    pub fn scan(&self, text: &str, lexed: &mut Lexed, budget: &Budget) -> Result<()> {
        self.scan_in(&[0], text, lexed, budget)
    }

    /// Like [`Self::scan`], but begins with the stack `modes` and not in the default mode.
    pub fn scan_in(&self, modes: &[usize], text: &str, lexed: &mut Lexed, budget: &Budget) -> Result<()> {
        if u32::try_from(text.len()).is_err() {
            return Err(Error::limit("a source text cannot be longer than 4 GiB"));
        }
        lexed.tokens.clear();
        modes.clone_into(&mut lexed.modes);
        let cached = || self.cached_automaton.lock().unwrap_or_else(PoisonError::into_inner);
        let mut automaton = cached().take().unwrap_or_else(|| Automaton::new(self));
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
        *cached() = Some(automaton);
        Ok(())
    }

    /// The terminals for the tokens in `lexed`, followed by [`Self::no_token`] if lexing failed.
    pub fn terminals(&self, lexed: &Lexed) -> Word {
        let labels = lexed.tokens.iter().map(|token| self.definition.tokens[token.kind as usize].label.clone());
        labels.chain(lexed.stop.map(|_| Self::no_token())).collect()
    }

    /// The terminals for the tokens of `text`. It is an error if the text cannot be lexed.
    pub fn all_terminals(&self, text: &str, budget: &Budget) -> Result<Word> {
        let mut lexed = Lexed::default();
        self.scan(text, &mut lexed, budget)?;
        match lexed.stop {
            Some(stop) => {
                let cause = if lexed.has_left_last_mode {
                    "the token here leaves a mode of the lexer (`popMode`), but there is no mode to return to"
                } else {
                    "no token begins here"
                };
                Err(Error::input(cause).at(|| Source::new("<text>", text).place(stop..stop)))
            }
            None => Ok(self.terminals(&lexed)),
        }
    }

    /// Lexes `word` if it is a string of characters, and gives its terminals. Any other string is taken to consist of
    /// terminals already, and is returned as it is.
    pub fn terminals_of(&self, word: &Word, budget: &Budget) -> Result<Word> {
        let Some(text) = word.as_text() else { return Ok(word.clone()) };
        let mut lexed = Lexed::default();
        self.scan(&text, &mut lexed, budget)?;
        Ok(self.terminals(&lexed))
    }
}

impl Scan<'_> {
    /// Finds one match after another, and adds their tokens to `tokens`. If lexing fails, it returns the offset at
    /// which the failed token begins.
    fn all(&mut self, tokens: &mut Vec<Token>, modes: &mut Modes) -> Result<Option<usize>> {
        let mut at = 0;
        // A token can span several matches, by `more`. Its start and its channel carry over from one to the next.
        let mut token_start = 0;
        let mut is_hidden = false;
        let mut empty_matches = 0;
        loop {
            // No state is in use between two matches, except in the dead ends, which must go with the automaton.
            if self.automaton.bytes() > MOST_KEPT_BYTES {
                *self.automaton = Automaton::new(self.lexer);
                self.dead_ends.clear();
            }

            let start = self.automaton.start(modes[modes.len() - 1], self.lexer, self.budget)?;
            let found = if at < self.dead_ends_before {
                self.longest::<true>(start, at)?
            } else {
                self.longest::<false>(start, at)?
            };
            // Finding no match is a failure only if text is left. If `more` has left a token open at the very end,
            // ANTLR drops it and reports the end of the text.
            let Some(Match { ending, end }) = found else { return Ok((at < self.text.len()).then_some(token_start)) };
            let ending = &self.lexer.definition.endings[ending];

            // An empty match is of use if it changes the mode. But ANTLR would go round a cycle of such matches for
            // ever. Here a long run of them rejects the text.
            empty_matches = if end == at { empty_matches + 1 } else { 0 };
            if !ending.change(modes) {
                self.has_left_last_mode = true;
                return Ok(Some(token_start));
            }
            if empty_matches > modes.len() + self.lexer.definition.modes.len() || empty_matches > MOST_EMPTY_MATCHES {
                return Ok(Some(token_start));
            }

            at = end;
            is_hidden = ending.hides.unwrap_or(is_hidden);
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
            token_start = at;
            is_hidden = false;
        }
    }

    /// The class, and the length in bytes, of the character at the offset `at`, whose first byte is `byte`.
    #[inline]
    fn class_at(&self, at: usize, byte: u8) -> (usize, usize) {
        if byte.is_ascii() {
            return (self.lexer.class_of_ascii[usize::from(byte)] as usize, 1);
        }
        let c = self.text[at..].chars().next().unwrap_or_default();
        (self.lexer.class_of(c), c.len_utf8())
    }

    /// The longest match that begins at the offset `from` in the state `start`.
    ///
    /// This is the lexer's hot loop. It is compiled twice, so that a text without dead ends pays nothing for them.
    #[inline]
    fn longest<const MAY_MEET_DEAD_END: bool>(&mut self, start: State, from: usize) -> Result<Option<Match>> {
        let mut state = start;
        let mut at = from;
        // The latest state in which a match ended, and where. The search reads on in the hope of a longer one.
        let mut last_state = start;
        let mut last_end = from;
        loop {
            let Some(&byte) = self.text.as_bytes().get(at) else {
                // A rule with `EOF` can still match here.
                let at_end = self.automaton.step(state, self.automaton.end_of_text(), self.lexer, self.budget)?;
                if at_end != DEAD && self.automaton.ending(at_end).is_some() {
                    last_state = at_end;
                    last_end = at;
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
                last_state = state;
                last_end = at;
            } else if MAY_MEET_DEAD_END && at % BLOCK < length && self.dead_ends.contains(&(state, at as u32)) {
                // `at % BLOCK < length` holds just after the first character that reaches a new block, which is where
                // dead ends are recorded. An earlier search went on from here in this state, and found nothing.
                break;
            }
        }
        self.budget.spend(cost::COPY + at - from)?;

        // Whatever was read after the last match is a dead end. A short one is cheaper to read again than to record.
        if at > last_end + BLOCK {
            self.remember_dead_end(last_state, last_end, at)?;
        }
        Ok(self.automaton.ending(last_state).map(|ending| Match { ending, end: last_end }))
    }

    /// Reads the text from `at` to `end` once more, beginning in `state`, and records a dead end in each block.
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
