//! Reading AT&T text: three or four columns, tabs or spaces, with or without weights.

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

const WHICH_SIDE: &str =
    "say which with `side=` (--side): \"both\", \"input\" or \"output\" of a transducer, or \"acceptor\"";

pub fn read(source: Source, path: &Path, options: &ReadOptions, context: &Context) -> Result<Document> {
    let (alphabet, automaton) = parse(&source, path, options, context)?;
    // The engine can use its memory.
    drop(source);
    Ok(match automaton {
        Automaton::Plain(nfa) => Document::Language(Language::of_nfa(alphabet, nfa, context.budget)?),
        Automaton::Weighted(part) => Document::Weighted(Weighted::flat(alphabet, part)),
        Automaton::Pairs(transducer) => Document::Transducer(transducer),
    })
}

enum Automaton {
    Plain(Nfa),
    Weighted(WeightedPart),
    Pairs(Transducer),
}

fn parse(source: &Source, path: &Path, options: &ReadOptions, context: &Context) -> Result<(Alphabet, Automaton)> {
    if source.text.trim().is_empty() {
        context.warn(format!("`{}` is empty, and so is its language", source.name));
    }
    let budget = context.budget;
    let is_k2 = is_k2(&source.text);
    let mut reader = Reader {
        source,
        dense_states: Vec::new(),
        sparse_states: HashMap::new(),
        finals: Vec::new(),
        symbols: KeySet::default(),
        short_symbols: vec![Default::default(); 1 << 12],
        arcs: Vec::with_capacity(source.text.len() / 12),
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
        let line = &source.text[std::mem::replace(&mut start, end + 1)..end];
        split(line, &mut fields);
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

/// Whether some line of four columns has no number in the last.
fn has_output_symbol(text: &str) -> bool {
    let mut fields = Fields::new();
    text.lines().any(|line| {
        split(line, &mut fields);
        fields.len() == 4 && !is_number(fields[3])
    })
}

fn is_number(text: &str) -> bool {
    text.replace(',', ".").parse::<f64>().is_ok()
}

/// `1⇥2⇥⇥`, which could also be a final state with its weight.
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

struct Reader<'a> {
    source: &'a Source,
    /// States are numbered as they are met, so the first line's is 0. Numbers beyond the file's size are hashed.
    dense_states: Vec<StateId>,
    sparse_states: HashMap<u64, StateId>,
    finals: Vec<f64>,
    symbols: KeySet<&'a str>,
    /// A cache of the positions of symbols of up to eight bytes.
    short_symbols: Vec<(u64, ArcLabel)>,
    /// Until the alphabet is known, an arc has the position of its symbol in `symbols` for a label.
    arcs: Vec<(StateId, ArcLabel, StateId)>,
    /// The arcs whose weight is not 1, by position.
    weights: Vec<(usize, f64)>,
    /// The arcs whose output is spelt otherwise than their input, by position.
    outputs: Vec<(usize, ArcLabel)>,
    /// Where one side is taken, the symbols of the other, which a wildcard leaves out too.
    other_side: KeySet<&'a str>,
    fourth_column: Option<Fourth>,
    options: &'a ReadOptions,
    /// k2's labels 0 and -1 are ε, and its weights are logarithms with their own sign.
    is_k2: bool,
    /// A whole number in the fourth column may be an output label, unless some line shows that the column has weights.
    doubtful_weight: Option<&'a str>,
    has_sure_weight: bool,
    empty_label: Option<&'a str>,
}

impl<'a> Reader<'a> {
    /// Reads the commonest kind of line, `from⇥to⇥x⇥x`, if `text` begins with one. Returns its length.
    #[inline]
    fn plain_arc(&mut self, text: &'a str) -> Option<usize> {
        let bytes = text.as_bytes();
        let number = |start: usize| {
            let mut value = 0;
            let mut at = start;
            while at < start + 9 && bytes.get(at)?.is_ascii_digit() {
                (value, at) = (10 * value + u64::from(bytes[at] - b'0'), at + 1);
            }
            (at > start && *bytes.get(at)? == b'\t').then_some((value, at + 1))
        };
        let (from, after_from) = number(0)?;
        let (to, start) = number(after_from)?;
        // A short symbol is its own key.
        let mut key = 0_u64;
        let mut end = start;
        while *bytes.get(end)? > b' ' {
            (key, end) = (key << 8 | u64::from(bytes[end]), end + 1);
        }
        let length = end - start;
        let last = 2 * end - start + 1;
        let is_repeated = bytes.get(last) == Some(&b'\n') && (start..end).all(|at| bytes[at] == bytes[at + length + 1]);
        if length == 0 || bytes[end] != b'\t' || !is_repeated || self.fourth_column != Some(Fourth::Symbol) {
            return None;
        }
        let cached = &mut self.short_symbols[(key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 52) as usize];
        if length > 8 || cached.0 != key {
            *cached = (if length > 8 { 0 } else { key }, ArcLabel::new(self.symbols.insert_full(&text[start..end]).0));
        }
        let label = cached.1;
        let arc = (self.numbered_state(from), label, self.numbered_state(to));
        self.arcs.push(arc);
        Some(last + 1)
    }

    fn line(&mut self, line: &'a str, fields: &[&'a str]) -> Result<()> {
        let (from, to, symbol, weight) = match *fields {
            [] => return Ok(()),
            [state] | [state, _] => {
                let state = self.state(state)?;
                self.finals[state as usize] = fields.get(1).map_or(Ok(0.0), |weight| self.weight(weight))?;
                return Ok(());
            }
            [from, to, symbol] => {
                self.has_sure_weight = true;
                (from, to, symbol, None)
            }
            [from, to, symbol, fourth] if self.is_weight(symbol, fourth)? => {
                self.has_sure_weight |= fourth.parse::<u64>().is_err();
                self.doubtful_weight.get_or_insert(fourth);
                (from, to, symbol, Some(fourth))
            }
            [from, to, input, output] | [from, to, input, output, _] => {
                let (own, other) =
                    if self.options.side == Some(Tape::Output) { (output, input) } else { (input, output) };
                if own != other && matches!(self.options.side, Some(Tape::Input | Tape::Output)) {
                    self.other_side.insert(other);
                } else if own != other {
                    self.outputs.push((self.arcs.len(), ArcLabel::new(self.symbols.insert_full(other).0)));
                }
                (from, to, own, fields.get(4).copied())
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

    /// The logarithm of the weight, of which the file has the negative.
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

    /// The table that was asked for, or the one beside the file if it fits; and whether the file has its numbers.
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
        let has_numbers = !self.symbols.is_empty()
            && self.symbols.iter().all(|name| table.name_of(name).is_some() || self.is_k2 && *name == "-1");
        let is_asked = self.options.symbols.is_some();
        // One that we wrote may be left over from another automaton.
        let is_ours = table.epsilon() == Some(symbols::EPSILON);
        match lacking {
            None => {
                if has_numbers && !is_ours && self.symbols.iter().any(|name| table.name_of(name) != Some(name)) {
                    context.warn(format!(
                        "the labels are taken as names in `{}`, though they could be its numbers",
                        table.file
                    ));
                }
                Ok(Some((table, false)))
            }
            Some(_) if has_numbers && (is_asked || !is_ours) => Ok(Some((table, true))),
            Some(name) if is_asked => {
                let name =
                    self.symbols.iter().find(|name| !table.has(name) && table.name_of(name).is_none()).unwrap_or(name);
                Err(self.source.error(name, format!("`{name}` is not in the table `{}`", table.file)))
            }
            Some(_) => {
                if has_numbers && self.options.epsilon.is_none() {
                    context.warn(format!("the labels are taken as symbols; if they are numbers of `{0}`, write `symbols=\"{0}\"` (--symbols)", table.file));
                }
                Ok(None)
            }
        }
    }

    /// The label of each symbol, or `None` for ε.
    fn labels(&self, path: &Path, context: &Context) -> Result<Vec<Option<Label>>> {
        let table = self.table(path, context)?;
        let mut epsilon = self.options.epsilon.as_deref().or(table.as_ref().and_then(|table| table.0.epsilon()));
        if epsilon.is_none() && !self.is_k2 {
            let is_numeric = self.symbols.iter().all(|name| name.parse::<i64>().is_ok());
            match self.symbols.get("ε").or(self.symbols.get("0").filter(|_| is_numeric)) {
                Some(&"ε") if !has_our_layout(&self.source.text) => epsilon = Some("ε"),
                Some(name) => {
                    let doubt = self
                        .source
                        .warning(name, format!("`{name}` is taken as a symbol, but may stand for the empty string"));
                    (context.warn)(doubt.hint(format!("settle it with `epsilon=\"{name}\"` or `epsilon=\"@0@\"` (--epsilon), or name a table with `symbols=`")));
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

    fn changes_anything(&self, labels: &[Option<Label>]) -> bool {
        let is_change = |&(arc, output): &(usize, ArcLabel)| labels[self.arcs[arc].1] != labels[output];
        self.symbols.contains(symbols::UNKNOWN) || self.outputs.iter().any(is_change)
    }

    fn has_weights(&self) -> bool {
        !self.weights.is_empty() || self.finals.iter().any(|&weight| weight != 0.0 && weight != f64::NEG_INFINITY)
    }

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

    fn finish(mut self, labels: &[Option<Label>]) -> (Alphabet, Automaton) {
        let mut named: Vec<Label> = labels.iter().flatten().cloned().collect();
        if named.contains(&Label::ANY) {
            named.extend(self.other_side.iter().filter_map(|name| symbols::parse(name).ok().flatten()));
        }
        let alphabet = Alphabet::new(named);
        let letters: Vec<Option<Letter>> =
            labels.iter().map(|label| label.as_ref().map(|label| alphabet.letter_of(label))).collect();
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
