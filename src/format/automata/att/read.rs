//! Reading AT&T text: three to five columns, separated by tabs or spaces, with or without weights.
//!
//! Tools differ in what they write, and a file does not say which tool wrote it. A fourth column may be an output or a
//! weight, a label may be a name or a number, and ε has several names. Where the file leaves such a question open, the
//! reader warns or fails, and names the option that settles it.

use std::path::Path;

use hashbrown::HashMap;

use super::columns::{Fields, has_our_layout, is_k2, split};
use super::table::Table;
use super::{Tape, symbols};
use crate::automaton::{ArcLabel, EPSILON, KeySet, Nfa, StateId, Step, WeightedArc, WeightedPart, cost};
use crate::error::{Error, Result, Source};
use crate::format::ReadOptions;
use crate::format::{Context, Document};
use crate::id::Id;
use crate::language::{Language, Weighted};
use crate::symbol::{Alphabet, Label, Letter};
use crate::transducer::{Symbols, Transducer};

const WHICH_SIDE: &str = "say which with `side=` (--side): \"acceptor\" takes the fourth column as weights; \"both\", \
    \"input\" and \"output\" take it as the outputs of a transducer";

/// The cache of short symbols has 2 to the power of this many slots. More slots mean fewer collisions in a large
/// alphabet, and more to set up for each file. The value is a round figure, and not tuned.
const CACHE_BITS: u32 = 12;
/// An estimate of the length of an arc's line, by which room for the arcs is reserved.
const BYTES_PER_ARC: usize = 12;

/// Reads a language, a weighted automaton or a transducer, whichever the text holds. `path` is where the text came
/// from, beside which a symbol table may lie.
pub fn read(source: Source, path: &Path, options: &ReadOptions, context: &Context) -> Result<Document> {
    let (alphabet, automaton) = parse(&source, path, options, context)?;
    // The text can be large, and is freed so that the engine can use its memory.
    drop(source);
    Ok(match automaton {
        Automaton::Plain(nfa) => Document::Language(Language::of_nfa(alphabet, nfa, context.budget)?),
        Automaton::Weighted(part) => Document::Weighted(Weighted::flat(alphabet, part)),
        Automaton::Pairs(transducer) => Document::Transducer(transducer),
    })
}

/// What a file turns out to hold.
enum Automaton {
    Plain(Nfa),
    Weighted(WeightedPart),
    Pairs(Transducer),
}

fn parse(source: &Source, path: &Path, options: &ReadOptions, context: &Context) -> Result<(Alphabet, Automaton)> {
    if source.text.trim().is_empty() {
        context.warn(format!("`{}` is empty, so it is read as the empty language", source.name));
    }
    let budget = context.budget;
    let is_k2 = is_k2(&source.text);
    let mut reader = Reader {
        source,
        dense_states: Vec::new(),
        sparse_states: HashMap::new(),
        finals: Vec::new(),
        symbols: KeySet::default(),
        short_symbols: vec![Default::default(); 1 << CACHE_BITS],
        arcs: Vec::with_capacity(source.text.len() / BYTES_PER_ARC),
        weights: Vec::new(),
        outputs: Vec::new(),
        other_side: KeySet::default(),
        fourth_column: match options.side {
            _ if is_k2 => Some(Fourth::Weight),
            Some(Tape::Acceptor) => Some(Fourth::Weight),
            side => side.map(|_| Fourth::Symbol),
        },
        options,
        is_k2,
        doubtful_weight: None,
        has_sure_weight: options.side.is_some() || is_k2,
        empty_label: None,
    };

    let mut start = 0;
    let mut fields = Fields::new();
    while start < source.text.len() {
        if let Some(length) = reader.plain_arc(&source.text[start..]) {
            start += length;
            budget.grow(reader.finals.len(), cost::SORT)?;
            continue;
        }
        let end =
            memchr::memchr(b'\n', &source.text.as_bytes()[start..]).map_or(source.text.len(), |length| start + length);
        let line = &source.text[start..end];
        start = end + 1;
        split(line, &mut fields);
        // `split` drops empty columns. If ε is spelt as nothing, they are labels, so the line is split again.
        if fields.len() < 4 && has_empty_label(line) {
            if options.epsilon.as_deref() == Some("") {
                fields = line
                    .split('\t')
                    .take(5)
                    .enumerate()
                    .filter(|(at, field)| *at < 4 || !field.is_empty())
                    .map(|field| field.1)
                    .collect();
            } else {
                reader.empty_label.get_or_insert(line);
            }
        }
        reader.line(line, &fields)?;
        budget.grow(reader.finals.len(), cost::LOOKUP)?;
    }

    reader.warn_of_doubts(context);
    let labels = reader.labels(path, context)?;
    let takes_one_side = matches!(options.side, Some(Tape::Input | Tape::Output));
    if !takes_one_side && reader.changes_anything(&labels) {
        let transducer = reader.transducer(&labels, context)?;
        return Ok((transducer.alphabet().clone(), Automaton::Pairs(transducer)));
    }
    Ok(reader.finish(&labels))
}

/// Whether some line of four columns ends in something that is no number, so that this column cannot hold weights.
fn has_output_symbol(text: &str) -> bool {
    let mut fields = Fields::new();
    text.lines().any(|line| {
        split(line, &mut fields);
        fields.len() == 4 && !is_number(fields[3])
    })
}

/// Whether `text` is a number. A decimal comma counts, so that such a weight is reported and not taken for a symbol.
fn is_number(text: &str) -> bool {
    text.replace(',', ".").parse::<f64>().is_ok()
}

/// Whether `line` is like `1⇥2⇥⇥`. That may be an arc with empty labels, or a final state with its weight.
fn has_empty_label(line: &str) -> bool {
    let mut fields = line.split('\t');
    fields.nth(1).is_some_and(|target| target.parse::<u64>().is_ok())
        && fields.next() == Some("")
        && fields.next() == Some("")
}

/// What the fourth of four columns is, which must be the same throughout a file.
#[derive(Clone, Copy, PartialEq)]
enum Fourth {
    Symbol,
    Weight,
}

/// The automaton as far as it has been read, and what has been learnt about the file's layout.
struct Reader<'a> {
    source: &'a Source,
    /// The state for each number in the file, or `StateId::MAX` if that has not occurred. States are numbered as they
    /// are met, so the first line's is 0.
    dense_states: Vec<StateId>,
    /// The states for numbers that are at least the file's length, which would make `dense_states` too large.
    sparse_states: HashMap<u64, StateId>,
    /// The logarithm of each state's final weight, which is negative infinity if it is not final.
    finals: Vec<f64>,
    /// The distinct labels, as the file spells them.
    symbols: KeySet<&'a str>,
    /// A cache of the positions in `symbols` of those with up to eight bytes, whose bytes are their key.
    short_symbols: Vec<(u64, ArcLabel)>,
    /// Until the alphabet is known, an arc has the position of its symbol in `symbols` for a label.
    arcs: Vec<(StateId, ArcLabel, StateId)>,
    /// The position in `arcs` and the logarithm of the weight, for each arc whose weight is not 1.
    weights: Vec<(usize, f64)>,
    /// The position in `arcs` and the output, for each arc whose output is spelt otherwise than its input.
    outputs: Vec<(usize, ArcLabel)>,
    /// If only one side is read, the symbols of the other. The file's wildcard does not match those either.
    other_side: KeySet<&'a str>,
    /// What the fourth column holds, once that is known.
    fourth_column: Option<Fourth>,
    options: &'a ReadOptions,
    /// Whether k2 wrote the file. Its labels 0 and -1 are ε, and its weights are logarithms that are not negated.
    is_k2: bool,
    /// The first fourth column that was taken as a weight. If it is a whole number, it may really be an output label.
    doubtful_weight: Option<&'a str>,
    /// Whether an option or some line shows that the fourth column does hold weights, so that no warning is needed.
    has_sure_weight: bool,
    /// The first line that may be an arc with empty labels, for a warning.
    empty_label: Option<&'a str>,
}

impl<'a> Reader<'a> {
    /// A fast path for the commonest kind of line, `from⇥to⇥x⇥x`. If `text` begins with such a line, this adds its arc
    /// and returns its length. Otherwise it changes nothing, and the line is left to [`Self::line`].
    #[inline]
    fn plain_arc(&mut self, text: &'a str) -> Option<usize> {
        let bytes = text.as_bytes();
        // Reads a number and the tab after it. It takes at most nine digits, and so cannot overflow.
        let number = |start: usize| {
            let mut value = 0;
            let mut at = start;
            while at < start + 9 && bytes.get(at)?.is_ascii_digit() {
                value = 10 * value + u64::from(bytes[at] - b'0');
                at += 1;
            }
            (at > start && *bytes.get(at)? == b'\t').then_some((value, at + 1))
        };
        let (from, after_from) = number(0)?;
        let (to, start) = number(after_from)?;

        // The symbol's bytes are packed into a key as they are scanned.
        let mut key = 0_u64;
        let mut end = start;
        while *bytes.get(end)? > b' ' {
            key = key << 8 | u64::from(bytes[end]);
            end += 1;
        }
        let length = end - start;
        let last = 2 * end - start + 1;
        let is_repeated = bytes.get(last) == Some(&b'\n') && (start..end).all(|at| bytes[at] == bytes[at + length + 1]);
        if length == 0 || bytes[end] != b'\t' || !is_repeated || self.fourth_column != Some(Fourth::Symbol) {
            return None;
        }

        // Fibonacci hashing picks the slot. A longer symbol does not fit into its key, so it is always looked up, and
        // leaves the key 0, which no symbol has.
        let cached = &mut self.short_symbols[(key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - CACHE_BITS)) as usize];
        if length > 8 || cached.0 != key {
            *cached = (if length > 8 { 0 } else { key }, ArcLabel::new(self.symbols.insert_full(&text[start..end]).0));
        }
        let label = cached.1;
        let arc = (self.numbered_state(from), label, self.numbered_state(to));
        self.arcs.push(arc);
        Some(last + 1)
    }

    /// Adds the arc or the final state on `line`, whose columns are `fields`.
    fn line(&mut self, line: &'a str, fields: &[&'a str]) -> Result<()> {
        let (from, to, symbol, weight) = match *fields {
            [] => return Ok(()),
            [state] | [state, _] => {
                let state = self.state(state)?;
                self.finals[state as usize] = fields.get(1).map_or(Ok(0.0), |weight| self.weight(weight))?;
                return Ok(());
            }
            [from, to, symbol] => {
                // An arc without an output shows that this is an acceptor.
                self.has_sure_weight = true;
                (from, to, symbol, None)
            }
            [from, to, symbol, fourth] if self.is_weight(symbol, fourth)? => {
                self.has_sure_weight |= fourth.parse::<u64>().is_err();
                self.doubtful_weight.get_or_insert(fourth);
                (from, to, symbol, Some(fourth))
            }
            [from, to, input, output] | [from, to, input, output, _] => {
                let (kept, other) =
                    if self.options.side == Some(Tape::Output) { (output, input) } else { (input, output) };
                if kept != other && matches!(self.options.side, Some(Tape::Input | Tape::Output)) {
                    self.other_side.insert(other);
                } else if kept != other {
                    self.outputs.push((self.arcs.len(), ArcLabel::new(self.symbols.insert_full(other).0)));
                }
                (from, to, kept, fields.get(4).copied())
            }
            _ => {
                return Err(self.source.error(line, format!("expected at most 5 columns, but found {}", fields.len())));
            }
        };
        if let Some(weight) = weight.map(|weight| self.weight(weight)).transpose()?.filter(|&weight| weight != 0.0) {
            self.weights.push((self.arcs.len(), weight));
        }
        let arc = (self.state(from)?, ArcLabel::new(self.symbols.insert_full(symbol).0), self.state(to)?);
        self.arcs.push(arc);
        Ok(())
    }

    /// Whether `fourth`, the last of four columns, is a weight and not an output. The first such line decides for the
    /// whole file. It is an error if both readings are plausible.
    fn is_weight(&mut self, symbol: &str, fourth: &str) -> Result<bool> {
        let is_whole = |text: &str| text.parse::<u64>().is_ok();
        let kind = match self.fourth_column {
            Some(known) => known,
            None if symbol == fourth || !is_number(fourth) || has_output_symbol(&self.source.text) => Fourth::Symbol,
            None if is_whole(symbol) && is_whole(fourth) => {
                let error = self.source.error(fourth, format!("`{fourth}` could be an output label or a weight"));
                return Err(error.hint(WHICH_SIDE));
            }
            None => Fourth::Weight,
        };
        self.fourth_column = Some(kind);
        Ok(kind == Fourth::Weight)
    }

    /// Parses a weight, and returns its logarithm. The file has the negative of that, unless k2 wrote it.
    fn weight(&self, text: &str) -> Result<f64> {
        match text.parse::<f64>() {
            Ok(score) if self.is_k2 && score < f64::INFINITY => Ok(score),
            Ok(cost) if cost > f64::NEG_INFINITY => Ok(0.0 - cost),
            _ if text.contains(',') => {
                Err(self.source.error(text, format!("the weight `{text}` has a decimal comma; write a point")))
            }
            _ => Err(self.source.error(text, format!("expected a weight, but found `{text}`"))),
        }
    }

    #[inline]
    fn state(&mut self, text: &str) -> Result<StateId> {
        let number: u64 = text.parse().map_err(|_| match text {
            "--" => self.source.error(text, "this file holds several automata; only one can be read"),
            _ => self.source.error(text, format!("expected the number of a state, but found `{text}`")),
        })?;
        Ok(self.numbered_state(number))
    }

    /// The state that has `number` in the file. It is added if it is new.
    #[inline]
    fn numbered_state(&mut self, number: u64) -> StateId {
        let state = if number < self.source.text.len() as u64 {
            if number as usize >= self.dense_states.len() {
                self.dense_states.resize((2 * number as usize + 1).min(self.source.text.len()), StateId::MAX);
            }
            &mut self.dense_states[number as usize]
        } else {
            self.sparse_states.entry(number).or_insert(StateId::MAX)
        };
        if *state == StateId::MAX {
            *state = self.finals.len() as StateId;
            self.finals.push(f64::NEG_INFINITY);
        }
        *state
    }

    fn warn_of_doubts(&self, context: &Context) {
        if let Some(line) = self.empty_label {
            let doubt = self
                .source
                .warning(line, "the empty columns of this line are skipped, but it may be an arc with an empty label");
            (context.warn)(doubt.hint("`epsilon=\"\"` (--epsilon) reads such an arc as ε"));
        }
        if let Some(weight) = self.doubtful_weight.filter(|_| !self.has_sure_weight) {
            let doubt =
                self.source.warning(weight, format!("`{weight}` is taken as a weight, but may be an output label"));
            (context.warn)(doubt.hint(WHICH_SIDE));
        }
    }

    /// The symbol table that the user named, or else the one beside the file if that fits. It comes with whether the
    /// file's labels are numbers in the table, and not names.
    fn table(&self, path: &Path, context: &Context) -> Result<Option<(Table, bool)>> {
        let limits = context.budget.limits();
        let table = match self.options.symbols.as_deref() {
            Some(path) => Table::read(path, limits)?,
            None => match Table::read(&path.with_extension("syms"), limits) {
                Ok(table) => table,
                Err(_) => return Ok(None),
            },
        };
        let lacking = self.symbols.iter().find(|name| !table.has(name));
        let are_all_numbers = !self.symbols.is_empty()
            && self.symbols.iter().all(|name| table.name_of(name).is_some() || self.is_k2 && *name == "-1");
        let is_asked = self.options.symbols.is_some();
        // This crate always writes names. So if a table that it wrote fits only by its numbers, the table is probably
        // left over from another automaton.
        let is_ours = table.epsilon() == Some(symbols::EPSILON);
        match lacking {
            None => {
                if are_all_numbers && !is_ours && self.symbols.iter().any(|name| table.name_of(name) != Some(name)) {
                    context.warn(format!(
                        "the labels are taken as names in the symbol table `{}`, though they could be its numbers",
                        table.file
                    ));
                }
                Ok(Some((table, false)))
            }
            Some(_) if are_all_numbers && (is_asked || !is_ours) => Ok(Some((table, true))),
            Some(name) if is_asked => {
                let name =
                    self.symbols.iter().find(|name| !table.has(name) && table.name_of(name).is_none()).unwrap_or(name);
                Err(self.source.error(name, format!("`{name}` is not in the table `{}`", table.file)))
            }
            Some(_) => {
                if are_all_numbers && self.options.epsilon.is_none() {
                    context.warn(format!(
                        "the labels are taken as symbols; if they are numbers in the symbol table `{0}`, write \
                         `symbols=\"{0}\"` (--symbols)",
                        table.file
                    ));
                }
                Ok(None)
            }
        }
    }

    /// The label for each entry of `self.symbols`, or `None` where that stands for ε.
    fn labels(&self, path: &Path, context: &Context) -> Result<Vec<Option<Label>>> {
        let table = self.table(path, context)?;
        let mut epsilon = self.options.epsilon.as_deref().or(table.as_ref().and_then(|table| table.0.epsilon()));
        // Nothing has named ε. lttoolbox writes `ε` for it, and OpenFst without a table writes `0`, but either may be
        // an ordinary symbol too.
        if epsilon.is_none() && !self.is_k2 {
            let is_numeric = self.symbols.iter().all(|name| name.parse::<i64>().is_ok());
            match self.symbols.get("ε").or(self.symbols.get("0").filter(|_| is_numeric)) {
                Some(&"ε") if !has_our_layout(&self.source.text) => epsilon = Some("ε"),
                Some(name) => {
                    let doubt = self
                        .source
                        .warning(name, format!("`{name}` is taken as a symbol, but may stand for the empty string"));
                    (context.warn)(doubt.hint(format!(
                        "write `epsilon=\"{name}\"` (--epsilon) if it is the empty string, or `epsilon=\"@0@\"` if it \
                         is a symbol; or name a table with `symbols=`"
                    )));
                }
                None => {}
            }
        }
        let label = |&text: &&str| {
            let name = table.as_ref().filter(|table| table.1).and_then(|table| table.0.name_of(text)).unwrap_or(text);
            if epsilon == Some(name)
                || self.options.epsilon.as_deref() == Some(text)
                || self.is_k2 && matches!(text, "0" | "-1")
            {
                return Ok(None);
            }
            symbols::parse(name).map_err(|error| error.at(|| self.source.place_of(text)))
        };
        self.symbols.iter().map(label).collect()
    }

    /// Whether some arc writes another symbol than it reads, so that the file is a transducer and not an acceptor.
    fn changes_anything(&self, labels: &[Option<Label>]) -> bool {
        let is_change = |&(arc, output): &(usize, ArcLabel)| labels[self.arcs[arc].1] != labels[output];
        self.symbols.contains(symbols::UNKNOWN) || self.outputs.iter().any(is_change)
    }

    fn has_weights(&self) -> bool {
        !self.weights.is_empty() || self.finals.iter().any(|&weight| weight != 0.0 && weight != f64::NEG_INFINITY)
    }

    /// Builds the transducer of the arcs that were read. It is an error if they have weights.
    fn transducer(&self, labels: &[Option<Label>], context: &Context) -> Result<Transducer> {
        if self.has_weights() {
            let cause = format!("`{}` is a weighted transducer, and those are not read", self.source.name);
            return Err(Error::input(cause)
                .hint("`side=\"input\"` or `side=\"output\"` (--side) takes one side, with its weights"));
        }
        let unknown = self.symbols.get_index_of(symbols::UNKNOWN).map(ArcLabel::new);
        let mut outputs = self.outputs.iter().peekable();
        let arcs = self.arcs.iter().enumerate().map(|(position, &(source, input, target))| {
            let output = outputs.next_if(|&&(arc, _)| arc == position).map_or(input, |&(_, output)| output);
            let is_copy = Some(input) != unknown && Some(output) != unknown && labels[input] == labels[output];
            (source, Symbols { input: labels[input].clone(), output: labels[output].clone(), is_copy }, target)
        });
        let finals: Vec<bool> = self.finals.iter().map(|&weight| weight == 0.0).collect();
        Transducer::of_arcs(Alphabet::new(labels.iter().flatten().cloned()), arcs, &finals, context.budget)
    }

    /// Builds the acceptor of the arcs that were read. It is weighted if any weight is not 1.
    fn finish(mut self, labels: &[Option<Label>]) -> (Alphabet, Automaton) {
        let mut named: Vec<Label> = labels.iter().flatten().cloned().collect();
        if named.contains(&Label::ANY) {
            named.extend(self.other_side.iter().filter_map(|name| symbols::parse(name).ok().flatten()));
        }
        let alphabet = Alphabet::new(named);
        let letters: Vec<Option<Letter>> =
            labels.iter().map(|label| label.as_ref().map(|label| alphabet.letter_of(label))).collect();
        // Even an empty file needs a start state.
        self.finals.resize(self.finals.len().max(1), f64::NEG_INFINITY);
        if !self.has_weights() {
            for arc in &mut self.arcs {
                arc.1 = letters[arc.1].map_or(EPSILON, ArcLabel::from);
            }
            let nfa =
                Nfa::from_arcs(alphabet.size(), self.arcs, self.finals.iter().map(|&weight| weight == 0.0).collect());
            return (alphabet, Automaton::Plain(nfa));
        }
        let weighted = |&(source, symbol, target): &(StateId, ArcLabel, StateId)| {
            (source, WeightedArc { step: letters[symbol].map(Step::Read), target, weight: 0.0 })
        };
        let mut arcs: Vec<_> = self.arcs.iter().map(weighted).collect();
        for &(arc, weight) in &self.weights {
            arcs[arc].1.weight = weight;
        }
        (alphabet, Automaton::Weighted(WeightedPart::new(&arcs, self.finals)))
    }
}
