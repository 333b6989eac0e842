//! Applying a transducer to many lines. A line is cut into symbols, and the paths that read it are searched depth
//! first.
//!
//! That search needs no set-up for a line, but could take exponential time or never end. So if it runs long, finds many
//! outputs or meets a cycle that reads nothing, it is given up. The outputs are then listed from the image of the line
//! under the transducer, which is a minimal automaton.

use std::ops::Range;

use hashbrown::HashMap;

use super::Transducer;
use crate::automaton::{Budget, Rows, StateId, strong_components};
use crate::error::Result;
use crate::id::{Id, numbered};
use crate::language::Regular;
use crate::sorting::Order;
use crate::symbol::{Label, Letter, Word, words_of_line};

// These four constants are round figures, and no measurement of them is recorded.

/// The steps that the search may take on any line. More steps spare more lines the cost of building their image, and
/// waste more on a line that needs it anyway.
const LEAST_STEPS: usize = 20_000;
/// The further steps that the search may take for each symbol of the line.
const STEPS_PER_SYMBOL: usize = 50;
/// The number of outputs that are listed of infinitely many. The search is also given up once it has found more.
const FEW_OUTPUTS: usize = 100;
/// The most outputs that are listed of finitely many.
const MOST_OUTPUTS: usize = 100_000;

/// An approximate set of letters, and of the end of the line, as one bit each. Several letters may share a bit, so a
/// clear bit proves that a letter is absent, but a set bit proves nothing.
type Signature = u128;
/// The bit for the end of the line.
const END: Signature = 1;

/// The bit for `letter`, which is one of the 127 above [`END`].
fn signature(letter: Letter) -> Signature {
    2 << (letter.index() % 127)
}

/// An arc of the transducer.
#[derive(Clone, Copy, Default)]
struct Move {
    /// The letter that is read, or [`Letter::NONE`] for ε, which sorts last.
    input: Letter,
    /// The letter whose text is written, or [`Letter::NONE`] for ε.
    output: Letter,
    /// Whether the move writes the very text that it reads, in place of the text of `output`.
    is_copy: bool,
    target: StateId,
}

/// A move that the search has yet to make.
struct Pending {
    next: Move,
    /// The number of symbols that have been read once the move is made.
    read: usize,
    /// The length in bytes of the output before the move, to which backtracking cuts it.
    written: usize,
}

/// A transducer with the tables for applying it to lines.
pub(crate) struct Lookup {
    transducer: Transducer,
    /// Whether spaces separate the symbols of a line and of its outputs.
    as_words: bool,
    /// The moves of each state, sorted by their input.
    moves: Rows<Move>,
    /// For each state, the letters that can be read next, and whether the line can end, after any moves that read ε.
    signatures: Vec<Signature>,
    /// For each state, whether it lies on a cycle of moves that read ε.
    is_on_empty_cycle: Vec<bool>,
    /// The text of each letter.
    texts: Vec<String>,
    /// The letter of each ASCII character.
    ascii: [Letter; 128],
    /// The symbols of several characters, by their first character, with the longest first.
    long: HashMap<char, Vec<Letter>>,
    /// For each byte, whether a symbol of `long` begins with it. That saves most look-ups in `long`.
    begins_long: [bool; 256],
    /// The symbols of the present line, each with its bytes. This and the next two fields are kept to reuse their
    /// memory.
    symbols: Vec<(Letter, Range<usize>)>,
    /// The stack of the search.
    pending: Vec<Pending>,
    /// The output of the path that the search is on.
    written: String,
}

/// The distinct outputs for one line.
#[derive(Default)]
pub(crate) struct Outputs {
    /// All outputs, one after another.
    text: String,
    /// The offset in `text` at which each output ends.
    ends: Vec<usize>,
    /// Whether the line has more outputs than these.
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

    /// Keeps only the first of equal outputs. Different paths can write the same text.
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
    /// Prepares `transducer` for lookup. With `as_words`, spaces separate the symbols of a line and of its outputs.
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

    /// Replaces the content of `outputs` by the outputs for `line`. Where an output may have any symbol of a wildcard
    /// or a class, it has `?`.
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

    /// Cuts `line` into `self.symbols`: at its spaces if `as_words`, and otherwise by the longest known symbol at each
    /// position.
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
            // As in foma, a symbol and the combining accents after it are one other symbol. In a transducer over
            // characters, each accent stays a character of its own.
            let is_accent = |c: char| ('\u{300}'..='\u{36f}').contains(&c);
            if rest[length..].starts_with(is_accent) && !alphabet.is_text() {
                letter = Letter::OTHER;
                length = rest.len() - rest[length..].trim_start_matches(is_accent).len();
            }
            self.symbols.push((letter, start..start + length));
            start += length;
        }
    }

    /// Adds the output of every path that reads the symbols of `line`. Returns `false` if the search is given up, in
    /// which case `outputs` is incomplete.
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

            // Push the moves that read ε, and then those that read the next symbol. A move is left out if the signature
            // of its target rules out what comes next, which avoids most dead ends.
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

            // Make the latest pending move. If it belongs to an earlier state, this backtracks.
            let Some(taken) = pending.pop() else { return budget.spend(steps).map(|()| true) };
            state = taken.next.target;
            read = taken.read;
            written.truncate(taken.written);
            if taken.next.output != Letter::NONE {
                if self.as_words {
                    written.push(' ');
                }
                let output_text = &self.texts[taken.next.output];
                written.push_str(if taken.next.is_copy { &line[symbols[read - 1].1.clone()] } else { output_text });
            }
        }
        budget.spend(most_steps).map(|()| false)
    }

    /// Lists the outputs for `line`, shortest first, from the automaton of its image.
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

/// Returns the signature of each state, and whether the state lies on a cycle of moves that read ε.
///
/// All states in one strongly connected component of those moves have the same answers, so they are found once for
/// each.
fn look_ahead(transducer: &Transducer, moves: &Rows<Move>) -> (Vec<Signature>, Vec<bool>) {
    let free = |state: StateId| moves[state].iter().filter(|next| next.input == Letter::NONE).map(|next| next.target);
    let (component_of, components) = strong_components(moves.count(), free);
    let members: Rows<StateId> = Rows::group(components, component_of.iter().copied().zip(0..));
    let mut signatures = vec![0; components];
    let mut is_cycle = vec![false; components];
    // The components are numbered in reverse topological order: a move leads to the same one or to an earlier one,
    // whose signature is complete by then.
    for (component, &state) in members.entries() {
        let mut readable = if transducer.dfa.is_final(state) { END } else { 0 };
        for next in &moves[state] {
            let onward = component_of[next.target.index()];
            if next.input == Letter::NONE {
                readable |= signatures[onward.index()];
                is_cycle[component.index()] |= onward == component;
            } else {
                readable |= signature(next.input);
            }
        }
        signatures[component.index()] |= readable;
    }
    component_of.iter().map(|component| (signatures[component.index()], is_cycle[component.index()])).unzip()
}
