//! Writing source text that lexes back to a given sequence of tokens.
//!
//! Joining a text for each token is not enough: neighbours may lex as one token, and a token may need another mode. So
//! the text is built greedily, and the lexer itself checks each token together with the few before it. The whole text
//! is lexed once more at the end. The search does not backtrack over tokens, so it can miss a text that exists.

use hashbrown::HashMap;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use crate::automaton::{Budget, cost};
use crate::error::Result;
use crate::language::seeded;
use crate::lexer::{Explored, Lexed, Lexer, Modes, Outcome};
use crate::sorting::Order;
use crate::symbol::{Label, Word};

/// Texts that people would write for names, numbers and strings. Each is used for whichever token it lexes as.
const READABLE: [&str; 24] = [
    "a", "b", "x", "y", "n", "foo", "item", "total", "Point", "Shape", "1", "2", "10", "42", "1.5", "0.25", "\"text\"",
    "\"ok\"", "'text'", "'ok'", "'c'", "`name`", "0x1f", "\n",
];
/// At most this many matches that only change the mode are put before a token. The search is exponential in this
/// number, which is a round figure and not tuned.
const LONGEST_DETOUR: usize = 3;
/// A new token is lexed together with this many before it. Lexing the whole text each time would be quadratic, and the
/// final check catches a match that reaches further. The value is a round figure, and not tuned.
const WINDOW: usize = 3;
/// At most this many different separators are tried between two tokens. That leaves room for a space, a line end and
/// one other, and is not tuned.
const MOST_SEPARATORS: usize = 3;

/// One kind of match in some mode: the index of its ending, and one or more texts that give it.
struct Piece {
    ending: usize,
    texts: Vec<String>,
}

/// A way to write one token: its text, after any matches that lead to its mode, and the stack of modes afterwards.
struct Route {
    text: String,
    modes: Modes,
}

/// Writes source texts for sequences of one lexer's tokens.
pub(crate) struct Speller<'a> {
    lexer: &'a Lexer,
    /// The index of the token type for each terminal.
    kinds: HashMap<&'a Label, usize>,
    /// The pieces that give a token, by the mode and the index of the token type.
    pieces: HashMap<(usize, usize), Vec<Piece>>,
    /// For each mode, the pieces that change the mode and give no token.
    detours: Vec<Vec<Piece>>,
    /// For each mode, a few texts that the parser does not see and that can separate tokens, the most natural first.
    spaces: Vec<Vec<String>>,
    random: ChaCha8Rng,
}

impl<'a> Speller<'a> {
    /// Finds texts for the tokens of every mode. `seed` decides the later choices among several texts of a token.
    pub fn new(lexer: &'a Lexer, seed: u64, budget: &Budget) -> Result<Self> {
        let definition = &lexer.definition;
        let explored = Explored::of(lexer, budget)?;
        let kinds = definition.tokens.iter().map(|token| &token.label).zip(0..).collect();
        let mut speller = Self {
            lexer,
            kinds,
            pieces: HashMap::new(),
            detours: Vec::new(),
            spaces: Vec::new(),
            random: seeded(seed),
        };
        for mode in 0..definition.modes.len() {
            let mut detours = Vec::new();
            let mut spaces = Vec::new();
            for piece in pieces_of(mode, &explored, lexer, budget)? {
                let ending = &definition.endings[piece.ending];
                match ending.token() {
                    Some(token) => speller.pieces.entry((mode, token)).or_default().push(piece),
                    None if ending.outcome == Outcome::EndOfText => {}
                    None if !ending.changes.is_empty() => detours.push(piece),
                    None if ending.is_silent() => spaces.extend(piece.texts),
                    None => {}
                }
            }
            spaces.order_by_key(|text| (text != " ", text != "\n", text.len()));
            spaces.truncate(MOST_SEPARATORS);
            speller.detours.push(detours);
            speller.spaces.push(spaces);
        }
        Ok(speller)
    }

    /// Whether a text is known that lexes as `terminal` in some mode.
    pub fn can_spell(&self, terminal: &Label) -> bool {
        self.kinds
            .get(terminal)
            .is_some_and(|&kind| (0..self.spaces.len()).any(|mode| self.pieces.contains_key(&(mode, kind))))
    }

    /// A text that lexes to exactly `terminals`, or `None` if none was found. There may be none at all, since the lexer
    /// need not be able to give these tokens in this order.
    pub fn text(&mut self, terminals: &Word, budget: &Budget) -> Result<Option<Word>> {
        let kinds: Option<Vec<usize>> = terminals.0.iter().map(|terminal| self.kinds.get(terminal).copied()).collect();
        let Some(kinds) = kinds else { return Ok(None) };
        let mut lexed = Lexed::default();

        // The first attempt spaces the tokens as a person would. If that fails, the second prefers a space everywhere,
        // which keeps more tokens from running together.
        for is_spacious in [false, true] {
            let Some(text) = self.attempt(&kinds, is_spacious, budget)? else { continue };
            self.lexer.scan(&text, &mut lexed, budget)?;
            if has_kinds(&lexed, &kinds) {
                return Ok(Some(Word::of_chars(&text)));
            }
        }
        Ok(None)
    }

    /// Builds a text for the token types `kinds`, from left to right. With `is_spacious`, it prefers a space between
    /// any two tokens. Returns `None` if some token cannot be added.
    fn attempt(&mut self, kinds: &[usize], is_spacious: bool, budget: &Budget) -> Result<Option<String>> {
        let mut text = String::new();
        let mut lexed = Lexed::default();
        let mut previous = String::new();
        // Entry n has the length of the text and the stack of modes after n tokens, so that lexing can begin there.
        let mut places: Vec<(usize, Modes)> = vec![(0, vec![0])];
        'tokens: for (position, &kind) in kinds.iter().enumerate() {
            let (length, modes) = places[position].clone();
            let first = position.saturating_sub(WINDOW);
            for route in self.routes(&modes, kind, LONGEST_DETOUR) {
                // The separators to try before the token. Having none comes first, or second if a space is wanted.
                let mut gaps: Vec<&str> = self.spaces[modes[modes.len() - 1]].iter().map(String::as_str).collect();
                let wants_space = position > 0 && (is_spacious || reads_better_apart(&previous, &route.text));
                gaps.insert(usize::from(wants_space && gaps.first() == Some(&" ")), "");
                for gap in gaps {
                    text.truncate(length);
                    text.extend([gap, &route.text]);
                    self.lexer.scan_in(&places[first].1, &text[places[first].0..], &mut lexed, budget)?;
                    if has_kinds(&lexed, &kinds[first..=position]) {
                        places.push((text.len(), route.modes));
                        previous = route.text;
                        continue 'tokens;
                    }
                }
            }
            return Ok(None);
        }
        Ok(Some(text))
    }

    /// The ways to write a token of the type `kind` when the stack is `modes`. Its texts come in a random order. If it
    /// has none in the present mode, up to `detours_left` matches that change the mode are put first.
    fn routes(&mut self, modes: &Modes, kind: usize, detours_left: usize) -> Vec<Route> {
        let mode = modes[modes.len() - 1];
        let endings = &self.lexer.definition.endings;
        let route_of = |piece: &Piece, text: &String| {
            let mut modes = modes.clone();
            endings[piece.ending].change(&mut modes).then(|| Route { text: text.clone(), modes })
        };
        let mut routes = Vec::new();
        for piece in self.pieces.get(&(mode, kind)).into_iter().flatten() {
            routes.extend(piece.texts.iter().filter_map(|text| route_of(piece, text)));
        }
        routes.shuffle(&mut self.random);

        if routes.is_empty() && detours_left > 0 {
            let detours: Vec<Route> =
                self.detours[mode].iter().filter_map(|piece| route_of(piece, &piece.texts[0])).collect();
            for detour in detours {
                let onward = self.routes(&detour.modes, kind, detours_left - 1);
                routes.extend(
                    onward.into_iter().map(|route| Route { text: format!("{}{}", detour.text, route.text), ..route }),
                );
            }
        }
        routes
    }
}

/// Whether lexing succeeded, and gave exactly the token types `kinds`.
fn has_kinds(lexed: &Lexed, kinds: &[usize]) -> bool {
    lexed.stop.is_none() && lexed.tokens.iter().map(|token| token.kind as usize).eq(kinds.iter().copied())
}

/// Whether a person would put a space between two tokens with these texts. This is only a matter of looks.
fn reads_better_apart(left: &str, right: &str) -> bool {
    let is_name = READABLE.contains(&left) && left.starts_with(char::is_alphabetic);
    let clings_to_left =
        matches!(right, "," | ";" | ")" | "]" | "." | ":" | "::") || is_name && matches!(right, "(" | "[");
    let clings_to_right = matches!(left, "(" | "[" | "." | "::" | "@" | "$" | "!" | "~" | "#");
    !clings_to_left
        && !clings_to_right
        && !left.ends_with(char::is_whitespace)
        && !right.starts_with(char::is_whitespace)
}

/// A piece for each ending that a match in `mode` can have. Its text is the token's literal if there is one. Otherwise
/// its texts are those of [`READABLE`] that fit, or else a shortest one.
fn pieces_of(mode: usize, explored: &Explored, lexer: &Lexer, budget: &Budget) -> Result<Vec<Piece>> {
    let definition = &lexer.definition;
    let mut texts: Vec<Vec<String>> = vec![Vec::new(); definition.endings.len()];
    let literals = definition.tokens.iter().filter_map(|token| token.literal.as_deref());
    for text in literals.chain(READABLE).chain([" "]) {
        if let Some(ending) = explored.after(mode, text, lexer).and_then(|state| state.ending) {
            // A token with a literal is written only as that. Any other takes only the readable texts: a keyword of
            // another mode may lex as a name here, but would be a confusing name.
            let literal =
                definition.endings[ending].token().and_then(|token| definition.tokens[token].literal.as_deref());
            if literal.map_or(READABLE.contains(&text) || text == " ", |literal| literal == text) {
                texts[ending].push(text.to_owned());
            }
        }
    }

    // A breadth-first search finds a shortest text for each ending that still has none. The order of the classes breaks
    // ties in favour of lower-case letters, then other visible ASCII, with control characters last.
    let mut classes: Vec<usize> = (0..lexer.classes.len()).collect();
    classes.order_by_key(|&class| {
        let c = lexer.examples[class];
        (c.is_control() && c != '\n', !c.is_ascii_graphic(), !c.is_ascii_lowercase(), !c.is_ascii_alphanumeric(), c)
    });
    let mut is_reached = vec![false; explored.states.len()];
    let mut queue = std::collections::VecDeque::from([(explored.starts[mode], String::new())]);
    while let Some((number, text)) = queue.pop_front() {
        budget.spend(cost::ALLOCATE + classes.len() + text.len())?;
        let state = &explored.states[number];
        if let Some(ending) = state.ending.filter(|&ending| texts[ending].is_empty() && !text.is_empty()) {
            texts[ending].push(text.clone());
        }
        for &class in &classes {
            if let Some(target) = state.targets[class].filter(|&target| !is_reached[target as usize]) {
                is_reached[target as usize] = true;
                queue.push_back((target as usize, format!("{text}{}", lexer.examples[class])));
            }
        }
    }
    Ok(texts
        .into_iter()
        .zip(0..)
        .filter(|(texts, _)| !texts.is_empty())
        .map(|(texts, ending)| Piece { ending, texts })
        .collect())
}
