//! Rewriting many lines. A line is cut into symbols, and its paths are searched depth first.
//!
//! That takes no set-up for a line, but could take exponential time, or never end. So a search that runs long, or meets
//! a cycle that reads nothing, hands over to the image of the line, which is a minimal automaton.

use std::ops::Range;

use hashbrown::HashMap;

use super::Transducer;
use crate::automaton::{Budget, Rows, StateId, strong_components};
use crate::error::Result;
use crate::id::{Id, numbered};
use crate::language::Regular;
use crate::sorting::Order;
use crate::symbol::{Label, Letter, Word, words_of_line};

/// A search may take so many steps, and so many for each symbol.
const LEAST_STEPS: usize = 20_000;
const STEPS_PER_SYMBOL: usize = 50;
/// So many outputs are given of endlessly many, and so many of finitely many.
const FEW_OUTPUTS: usize = 100;
const MOST_OUTPUTS: usize = 100_000;

/// Some letters, and the end of the line. Several letters may share a bit.
type Signature = u128;
const END: Signature = 1;

fn signature(letter: Letter) -> Signature {
    2 << (letter.index() % 127)
}

#[derive(Clone, Copy, Default)]
struct Move {
    /// [`Letter::NONE`] for ε, which sorts last.
    input: Letter,
    /// The letter whose text is written; [`Letter::NONE`] for none.
    output: Letter,
    /// Whether it writes what it reads instead.
    is_copy: bool,
    target: StateId,
}

/// A move that the search has yet to make.
struct Pending {
    next: Move,
    read: usize,
    written: usize,
}

pub(crate) struct Lookup {
    transducer: Transducer,
    as_words: bool,
    moves: Rows<Move>,
    /// For each state, what can be read next.
    signatures: Vec<Signature>,
    is_on_empty_cycle: Vec<bool>,
    texts: Vec<String>,
    ascii: [Letter; 128],
    /// The symbols of several characters, by their first, the longest first. `begins_long` is a quick test of a byte.
    long: HashMap<char, Vec<Letter>>,
    begins_long: [bool; 256],
    symbols: Vec<(Letter, Range<usize>)>,
    pending: Vec<Pending>,
    written: String,
}

/// The distinct outputs for one line.
#[derive(Default)]
pub(crate) struct Outputs {
    text: String,
    ends: Vec<usize>,
    pub is_cut_short: bool,
}

impl Outputs {
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.ends.len())
            .map(|at| &self.text[at.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[at]])
    }

    fn push(&mut self, output: &str) {
        self.text.push_str(output);
        self.ends.push(self.text.len());
    }

    fn clear(&mut self) {
        self.text.clear();
        self.ends.clear();
        self.is_cut_short = false;
    }

    fn drop_repeats(&mut self) {
        let all = std::mem::take(self);
        self.text.reserve_exact(all.text.len());
        for output in all.iter().collect::<crate::automaton::KeySet<&str>>() {
            self.push(output);
        }
        self.is_cut_short = all.is_cut_short;
    }
}

impl Lookup {
    /// `as_words`, spaces separate the symbols of a line and of its outputs.
    pub fn new(transducer: &Transducer, as_words: bool, budget: &Budget) -> Result<Self> {
        let alphabet = transducer.alphabet();
        let mut moves = Rows::default();
        for arcs in transducer.arcs_by_input(budget)?.iter() {
            let (free, reading) = arcs.split_at(arcs.partition_point(|arc| arc.pair.input.is_none()));
            moves.push_row(reading.iter().chain(free).map(|arc| {
                let [input, output] = [arc.pair.input, arc.pair.output].map(|side| side.unwrap_or(Letter::NONE));
                Move { input, output, is_copy: arc.pair.is_copy, target: arc.target }
            }));
        }
        let (signatures, is_on_empty_cycle) = look_ahead(transducer, &moves);

        let text = |label: &Label| if label.is_symbol() { label.text().to_string() } else { "?".to_owned() };
        let texts: Vec<String> = alphabet.labels().iter().map(text).collect();
        let mut long = HashMap::<char, Vec<Letter>>::new();
        let mut begins_long = [false; 256];
        for (letter, text) in numbered::<Letter, _>(&texts) {
            if let (Some(first), Some(_)) = (text.chars().next(), text.chars().nth(1)) {
                long.entry(first).or_default().push(letter);
                begins_long[usize::from(text.as_bytes()[0])] = true;
            }
        }
        for letters in long.values_mut() {
            letters.order_by_key(|&letter| std::cmp::Reverse(texts[letter].len()));
        }
        Ok(Self {
            transducer: transducer.clone(),
            as_words,
            moves,
            signatures,
            is_on_empty_cycle,
            texts,
            ascii: std::array::from_fn(|code| alphabet.letter_of(&Label::character(char::from(code as u8)))),
            long,
            begins_long,
            symbols: Vec::new(),
            pending: Vec::new(),
            written: String::new(),
        })
    }

    /// `?` is written where any symbol of a wildcard or class may stand.
    pub fn rewrite(&mut self, line: &str, outputs: &mut Outputs, budget: &Budget) -> Result<()> {
        self.cut(line);
        outputs.clear();
        if !self.search(line, outputs, budget)? {
            outputs.clear();
            self.list_image(line, outputs, budget)?;
        }
        if outputs.ends.len() > 1 {
            budget.reserve(outputs.text.len())?;
            outputs.drop_repeats();
        }
        Ok(())
    }

    /// The longest symbol each time. As in foma, accents that follow it make another symbol of it.
    fn cut(&mut self, line: &str) {
        self.symbols.clear();
        let alphabet = self.transducer.alphabet();
        if self.as_words {
            for word in words_of_line(line) {
                let start = word.as_ptr().addr() - line.as_ptr().addr();
                self.symbols.push((alphabet.letter_of(&Label::plain(word)), start..start + word.len()));
            }
            return;
        }
        let mut start = 0;
        while let Some(first) = line[start..].chars().next() {
            let rest = &line[start..];
            let candidates =
                if self.begins_long[usize::from(rest.as_bytes()[0])] { self.long.get(&first) } else { None };
            let (mut letter, mut length) =
                match candidates.into_iter().flatten().find(|&&long| rest.starts_with(&self.texts[long])) {
                    Some(&long) => (long, self.texts[long].len()),
                    None if first.is_ascii() => (self.ascii[first as usize], 1),
                    None => (alphabet.letter_of(&Label::character(first)), first.len_utf8()),
                };
            let is_accent = |c: char| ('\u{300}'..='\u{36f}').contains(&c);
            if rest[length..].starts_with(is_accent) && !alphabet.is_text() {
                (letter, length) = (Letter::OTHER, rest.len() - rest[length..].trim_start_matches(is_accent).len());
            }
            self.symbols.push((letter, start..start + length));
            start += length;
        }
    }

    /// `false` if it is given up.
    fn search(&mut self, line: &str, outputs: &mut Outputs, budget: &Budget) -> Result<bool> {
        let Self { symbols, pending, written, .. } = self;
        let next_is = |read: usize| symbols.get(read).map_or(END, |&(letter, _)| signature(letter));
        let most_steps = LEAST_STEPS + STEPS_PER_SYMBOL * symbols.len();
        pending.clear();
        written.clear();
        let mut state = 0;
        let mut read = 0;
        for steps in 0..most_steps {
            if self.is_on_empty_cycle[StateId::index(state)] || outputs.ends.len() > FEW_OUTPUTS {
                break;
            }
            let moves = &self.moves[state];
            for &next in moves.iter().rev().take_while(|next| next.input == Letter::NONE) {
                if self.signatures[next.target.index()] & next_is(read) != 0 {
                    pending.push(Pending { next, read, written: written.len() });
                }
            }
            if let Some(&(letter, _)) = symbols.get(read) {
                let first = moves.partition_point(|next| next.input < letter);
                for &next in moves[first..].iter().take_while(|next| next.input == letter) {
                    if self.signatures[next.target.index()] & next_is(read + 1) != 0 {
                        pending.push(Pending { next, read: read + 1, written: written.len() });
                    }
                }
            } else if self.transducer.dfa.is_final(state) {
                outputs.push(if self.as_words { written.trim_start_matches(' ') } else { written });
            }

            let Some(taken) = pending.pop() else { return budget.spend(steps).map(|()| true) };
            (state, read) = (taken.next.target, taken.read);
            written.truncate(taken.written);
            if taken.next.output != Letter::NONE {
                if self.as_words {
                    written.push(' ');
                }
                let own = &self.texts[taken.next.output];
                written.push_str(if taken.next.is_copy { &line[symbols[read - 1].1.clone()] } else { own });
            }
        }
        budget.spend(most_steps).map(|()| false)
    }

    fn list_image(&self, line: &str, outputs: &mut Outputs, budget: &Budget) -> Result<()> {
        let symbol = |(letter, bytes): &(Letter, Range<usize>)| match self.transducer.alphabet.label(*letter) {
            known if known.is_symbol() => known.clone(),
            _ => Label::plain(&line[bytes.clone()]),
        };
        let image =
            self.transducer.image(&Regular::word(&self.symbols.iter().map(symbol).collect::<Word>()), budget)?;
        let most = if image.dfa().is_finite() { MOST_OUTPUTS } else { FEW_OUTPUTS };
        // A `Word` takes some thirty times the memory of its text, so each becomes text at once.
        let mut add = |word: Word| outputs.push(&word.as_line(!self.as_words));
        outputs.is_cut_short = image.visit_words(most, usize::MAX, &mut add, budget)?;
        Ok(())
    }
}

/// For each state: what can be read next, and whether moves that read nothing lead back to it.
fn look_ahead(transducer: &Transducer, moves: &Rows<Move>) -> (Vec<Signature>, Vec<bool>) {
    let free = |state: StateId| moves[state].iter().filter(|next| next.input == Letter::NONE).map(|next| next.target);
    let (component_of, components) = strong_components(moves.count(), free);
    let members: Rows<StateId> = Rows::group(components, component_of.iter().copied().zip(0..));
    let mut signatures = vec![0; components];
    let mut is_cycle = vec![false; components];
    // A component leads only to earlier ones.
    for (component, &state) in members.entries() {
        let mut own = if transducer.dfa.is_final(state) { END } else { 0 };
        for next in &moves[state] {
            let onward = component_of[next.target.index()];
            if next.input == Letter::NONE {
                own |= signatures[onward.index()];
                is_cycle[component.index()] |= onward == component;
            } else {
                own |= signature(next.input);
            }
        }
        signatures[component.index()] |= own;
    }
    component_of.iter().map(|component| (signatures[component.index()], is_cycle[component.index()])).unzip()
}
