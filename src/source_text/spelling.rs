//! Writing source text that lexes back to given tokens.
//!
//! A *piece* is one way to make a match: an ending, and some texts for it. Each token is tried after those before it, and the
//! whole text is lexed once more at the end.

use hashbrown::HashMap;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use crate::automaton::{Budget, cost};
use crate::error::Result;
use crate::language::seeded;
use crate::lexer::{Explored, Lexed, Lexer, Modes, Outcome};
use crate::sorting::Order;
use crate::symbol::{Label, Word};

/// What people write for names, numbers and strings. Each serves whichever token it is.
const READABLE: [&str; 24] = [
    "a", "b", "x", "y", "n", "foo", "item", "total", "Point", "Shape", "1", "2", "10", "42", "1.5", "0.25", "\"text\"",
    "\"ok\"", "'text'", "'ok'", "'c'", "`name`", "0x1f", "\n",
];
/// A token may come after so many matches that only change the mode.
const LONGEST_DETOUR: usize = 3;
/// A token is tried together with so many before it.
const WINDOW: usize = 3;

struct Piece {
    ending: usize,
    texts: Vec<String>,
}

/// Text that ends in a token, and the modes after it.
struct Route {
    text: String,
    modes: Modes,
}

pub(crate) struct Speller<'a> {
    lexer: &'a Lexer,
    kinds: HashMap<&'a Label, usize>,
    /// By mode and token.
    pieces: HashMap<(usize, usize), Vec<Piece>>,
    /// For each mode, the pieces that give no token and change the mode, and the texts that only stand between tokens.
    detours: Vec<Vec<Piece>>,
    spaces: Vec<Vec<String>>,
    random: ChaCha8Rng,
}

impl<'a> Speller<'a> {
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
            spaces.truncate(3);
            speller.detours.push(detours);
            speller.spaces.push(spaces);
        }
        Ok(speller)
    }

    /// Whether some text gives that terminal, in some mode.
    pub fn can_spell(&self, terminal: &Label) -> bool {
        self.kinds
            .get(terminal)
            .is_some_and(|&kind| (0..self.spaces.len()).any(|mode| self.pieces.contains_key(&(mode, kind))))
    }

    /// `None` if no text was found. The lexer may not be able to give these tokens in a row at all.
    pub fn text(&mut self, terminals: &Word, budget: &Budget) -> Result<Option<Word>> {
        let kinds: Option<Vec<usize>> = terminals.0.iter().map(|terminal| self.kinds.get(terminal).copied()).collect();
        let (Some(kinds), mut lexed) = (kinds, Lexed::default()) else { return Ok(None) };
        for is_spacious in [false, true] {
            let Some(text) = self.attempt(&kinds, is_spacious, budget)? else { continue };
            self.lexer.scan(&text, &mut lexed, budget)?;
            if has_kinds(&lexed, &kinds) {
                return Ok(Some(Word::of_chars(&text)));
            }
        }
        Ok(None)
    }

    fn attempt(&mut self, kinds: &[usize], is_spacious: bool, budget: &Budget) -> Result<Option<String>> {
        let mut text = String::new();
        let mut lexed = Lexed::default();
        let mut previous = String::new();
        // The length of the text and the modes, after each number of tokens.
        let mut places: Vec<(usize, Modes)> = vec![(0, vec![0])];
        'tokens: for (position, &kind) in kinds.iter().enumerate() {
            let (length, modes) = places[position].clone();
            let first = position.saturating_sub(WINDOW);
            for route in self.routes(&modes, kind, LONGEST_DETOUR) {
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

    /// In a random order.
    fn routes(&mut self, modes: &Modes, kind: usize, detours_left: usize) -> Vec<Route> {
        let mode = modes[modes.len() - 1];
        let endings = &self.lexer.definition.endings;
        let of = |piece: &Piece, text: &String| {
            let mut modes = modes.clone();
            endings[piece.ending].change(&mut modes).then(|| Route { text: text.clone(), modes })
        };
        let mut routes = Vec::new();
        for piece in self.pieces.get(&(mode, kind)).into_iter().flatten() {
            routes.extend(piece.texts.iter().filter_map(|text| of(piece, text)));
        }
        routes.shuffle(&mut self.random);
        if routes.is_empty() && detours_left > 0 {
            let detours: Vec<Route> =
                self.detours[mode].iter().filter_map(|piece| of(piece, &piece.texts[0])).collect();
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

fn has_kinds(lexed: &Lexed, kinds: &[usize]) -> bool {
    lexed.stop.is_none() && lexed.tokens.iter().map(|token| token.kind as usize).eq(kinds.iter().copied())
}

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

/// For each ending that a match in this mode can have: its literal, or else what is readable, or else its shortest text.
fn pieces_of(mode: usize, explored: &Explored, lexer: &Lexer, budget: &Budget) -> Result<Vec<Piece>> {
    let definition = &lexer.definition;
    let mut texts: Vec<Vec<String>> = vec![Vec::new(); definition.endings.len()];
    let literals = definition.tokens.iter().filter_map(|token| token.literal.as_deref());
    for text in literals.chain(READABLE).chain([" "]) {
        if let Some(ending) = explored.after(mode, text, lexer).and_then(|state| state.ending) {
            // A literal that another rule takes, as a name may, is no readable text of that rule.
            let literal =
                definition.endings[ending].token().and_then(|token| definition.tokens[token].literal.as_deref());
            if literal.map_or(READABLE.contains(&text) || text == " ", |own| own == text) {
                texts[ending].push(text.to_owned());
            }
        }
    }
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
