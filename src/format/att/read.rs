//! Reading AT&T text: three or four columns, tabs or spaces, with or without weights.

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::symbols;
use crate::automaton::{ArcLabel, Budget, EPSILON, KeySet, Nfa, StateId, Step, WeightedArc, WeightedPart, cost};
use crate::error::{Result, Source};
use crate::format::{Context, Document};
use crate::id::Id;
use crate::language::{Regular, Weighted};
use crate::symbol::{Alphabet, Label, Letter};

type Fields<'a> = SmallVec<[&'a str; 5]>;

pub fn read(source: &Source, context: &Context) -> Result<Document> {
    if source.text.trim().is_empty() {
        context.warn(format!("`{}` is empty, and so is its language", source.name));
    }
    let budget = context.budget;
    let mut reader = Reader {
        source,
        dense_states: Vec::new(),
        sparse_states: HashMap::new(),
        finals: Vec::new(),
        symbols: KeySet::default(),
        arcs: Vec::new(),
        weights: Vec::new(),
        fourth_column: None,
    };
    let (mut start, mut fields) = (0, Fields::new());
    for end in memchr::memchr_iter(b'\n', source.text.as_bytes()).chain([source.text.len()]) {
        let line = &source.text[std::mem::replace(&mut start, end + 1)..end];
        split(line, &mut fields);
        reader.line(line, &fields)?;
        budget.grow(reader.finals.len(), cost::LOOKUP)?;
    }
    reader.finish(budget)
}

/// Splits at white space; but where tabs separate both the states and the symbol, a symbol may hold spaces.
fn split<'a>(line: &'a str, fields: &mut Fields<'a>) {
    fields.clear();
    let (mut start, mut has_spaces) = (0, false);
    for (at, byte) in line.bytes().enumerate().filter(|&(_, byte)| byte == b'\t' || byte == b' ') {
        has_spaces |= byte == b' ';
        fields.extend((at > start).then(|| &line[start..at]));
        start = at + 1;
    }
    fields.extend((start < line.len()).then(|| &line[start..]));
    if has_spaces {
        let trimmed = |field: &'a str| if field.trim().is_empty() { field } else { field.trim() };
        let by_tabs: Fields = line.trim_start().split('\t').map(trimmed).filter(|field| !field.is_empty()).collect();
        let is_state = |field: &str| field.bytes().all(|byte| byte.is_ascii_digit());
        let is_weight = |field: &str| field.contains('.') && field.parse::<f64>().is_ok();
        let symbols_hold_spaces = match (&by_tabs[..], &fields[..]) {
            ([from, to, ..], _) if !is_state(from) || !is_state(to) => false,
            ([_, _, input, output, ..], _) => {
                input == output || is_weight(output) && fields.len() > 4 && fields[2] != fields[3]
            }
            ([_, _, _], [_, _, symbol, last, ..]) => symbol != last && !is_weight(last),
            (columns, _) => columns.len() == 3,
        };
        if symbols_hold_spaces {
            *fields = by_tabs;
        }
    }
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
    /// Until the alphabet is known, an arc has the position of its symbol in `symbols` for a label.
    arcs: Vec<(StateId, ArcLabel, StateId)>,
    /// The arcs whose weight is not 1, by position.
    weights: Vec<(usize, f64)>,
    fourth_column: Option<Fourth>,
}

impl<'a> Reader<'a> {
    fn line(&mut self, line: &'a str, fields: &[&'a str]) -> Result<()> {
        let (from, to, symbol, weight) = match *fields {
            [] => return Ok(()),
            [state] | [state, _] => {
                let state = self.state(state)?;
                self.finals[state as usize] = fields.get(1).map_or(Ok(0.0), |weight| self.weight(weight))?;
                return Ok(());
            }
            [from, to, symbol] => (from, to, symbol, None),
            [from, to, symbol, fourth] if self.is_weight(symbol, fourth)? => (from, to, symbol, Some(fourth)),
            [from, to, input, output] | [from, to, input, output, _] => {
                if input != output
                    && !matches!((symbols::parse(input), symbols::parse(output)), (Ok(a), Ok(b)) if a == b)
                {
                    let error = self
                        .source
                        .error(output, format!("this arc maps `{input}` to `{output}`, and transducers are not read"));
                    return Err(error.hint("project the transducer on one of its sides first"));
                }
                (from, to, input, fields.get(4).copied())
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
        let is_number = |text: &str| text.replace(',', ".").parse::<f64>().is_ok();
        let is_whole = |text: &str| text.parse::<u64>().is_ok();
        let kind = match self.fourth_column {
            Some(known) => known,
            None if symbol != fourth && is_whole(symbol) && is_whole(fourth) => {
                let error = self.source.error(fourth, format!("`{fourth}` could be an output label or a weight"));
                return Err(
                    error.hint("transducers are not read; write a weight as the fifth column, after the symbol twice")
                );
            }
            None if symbol != fourth && is_number(fourth) => Fourth::Weight,
            None => Fourth::Symbol,
        };
        self.fourth_column = Some(kind);
        Ok(kind == Fourth::Weight)
    }

    /// The logarithm of the weight, of which the file has the negative.
    fn weight(&self, text: &str) -> Result<f64> {
        match text.parse::<f64>() {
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
        let state = if number < self.source.text.len() as u64 {
            self.dense_states.resize(self.dense_states.len().max(number as usize + 1), StateId::MAX);
            &mut self.dense_states[number as usize]
        } else {
            self.sparse_states.entry(number).or_insert(StateId::MAX)
        };
        if *state == StateId::MAX {
            *state = self.finals.len() as StateId;
            self.finals.push(f64::NEG_INFINITY);
        }
        Ok(*state)
    }

    fn finish(mut self, budget: &Budget) -> Result<Document> {
        let parse = |text: &&str| {
            symbols::parse(text).map_err(|error| error.at(|| self.source.place(self.source.span_of(text))))
        };
        let labels: Vec<Option<Label>> = self.symbols.iter().map(parse).collect::<Result<_>>()?;
        let alphabet = Alphabet::new(labels.iter().flatten().cloned());
        let letters: Vec<Option<Letter>> =
            labels.iter().map(|label| label.as_ref().map(|label| alphabet.letter_of(label))).collect();
        self.finals.resize(self.finals.len().max(1), f64::NEG_INFINITY);
        if self.weights.is_empty() && self.finals.iter().all(|&weight| weight == 0.0 || weight == f64::NEG_INFINITY) {
            self.arcs.iter_mut().for_each(|arc| arc.1 = letters[arc.1].map_or(EPSILON, ArcLabel::from));
            let nfa =
                Nfa::from_arcs(alphabet.size(), self.arcs, self.finals.iter().map(|&weight| weight == 0.0).collect());
            return Ok(Document::Language(Regular::new(alphabet, nfa.into_dfa(budget)?).into()));
        }
        let weighted = |&(source, symbol, target): &(StateId, ArcLabel, StateId)| {
            (source, WeightedArc { step: letters[symbol].map(Step::Read), target, weight: 0.0 })
        };
        let mut arcs: Vec<_> = self.arcs.iter().map(weighted).collect();
        self.weights.iter().for_each(|&(arc, weight)| arcs[arc].1.weight = weight);
        Ok(Document::Weighted(Weighted::flat(alphabet, WeightedPart::new(&arcs, self.finals))))
    }
}
