//! The cells and notes of the table for people, which the terminal and the HTML page share.

use std::sync::Arc;

use crate::compare::{AtLength, Comparison, Measures, Relation, Row, Share};
use crate::error::Resource;
use crate::strings::Witness;

pub(super) struct Table {
    pub header: Vec<String>,
    /// The columns that hold text; the others hold numbers, and are aligned right.
    pub text_columns: Vec<usize>,
    /// The columns that a narrow page leaves out.
    pub detail_columns: Vec<usize>,
    pub rows: Vec<Vec<String>>,
    /// On the methods that gave up.
    pub remarks: Vec<String>,
    pub notes: Vec<String>,
}

pub(super) fn relation_name(relation: Relation) -> &'static str {
    match relation {
        Relation::Exact => "exact",
        Relation::Superset => "superset",
        Relation::Subset => "subset",
        Relation::Neither => "neither",
        Relation::NoSuperset => "no superset",
        Relation::Unknown => "unknown",
    }
}

/// Never rounds to 100% or 0% what is not.
pub(super) fn percent(value: f64) -> String {
    match 100.0 * value {
        whole if whole == 100.0 || whole == 0.0 => format!("{whole}%"),
        tiny if tiny < 0.05 => "<0.1%".to_owned(),
        other => format!("{:.1}%", other.min(99.9)),
    }
}

fn share(share: Option<Share>) -> String {
    match share {
        None => "-".to_owned(),
        Some(Share { value, interval: None }) => percent(value),
        Some(Share { value, interval: Some((low, high)) }) => match 100.0 * (value - low).max(high - value) {
            reach if reach < 0.05 && value < 0.0005 => "<0.1%".to_owned(),
            reach => format!("{}±{reach:.1}", percent(value)),
        },
    }
}

fn quality(relation: Relation, at: &AtLength) -> String {
    match relation {
        Relation::Exact | Relation::Superset => share(at.precision),
        Relation::Subset => share(at.recall),
        _ => format!("{}/{}", share(at.precision), share(at.recall)),
    }
}

fn errors(measures: &Measures) -> String {
    let found =
        [("accepts", &measures.wrongly_accepted), ("loses", &measures.lost)].map(|(verb, witness)| match witness {
            Witness::Found(word) => Some(format!("{verb} {word}")),
            Witness::GaveUp { .. } | Witness::None => None,
        });
    match found.into_iter().flatten().collect::<Vec<_>>().join("; ") {
        none if none.is_empty() => if measures.relation == Relation::Exact { "none" } else { "none found" }.to_owned(),
        some => some,
    }
}

impl Comparison {
    /// The share of the corpus that so many lines are.
    pub(super) fn of_corpus(&self, lines: Option<usize>) -> Option<f64> {
        Some(lines? as f64 / self.settings.corpus.as_ref().filter(|corpus| !corpus.is_empty())?.len() as f64)
    }

    fn corpus_cell(&self, lines: Option<usize>) -> String {
        self.of_corpus(lines).map_or("-".to_owned(), percent)
    }

    pub(super) fn group_names(&self, group: usize) -> Vec<&str> {
        self.inclusions.groups[group].iter().map(|&row| self.rows[row].name.as_str()).collect()
    }

    /// The lengths at which anything has a string.
    fn lengths(&self) -> Vec<usize> {
        let has_strings = |count: Option<&num_bigint::BigUint>| count.is_none_or(|count| count.bits() > 0);
        let is_used = |&length: &usize| {
            let mut finished = self.rows.iter().filter_map(|row| row.measures.as_ref());
            has_strings(self.telling_sentences().get(length))
                || finished.any(|measures| has_strings(measures.telling()[length].strings.as_ref()))
        };
        (0..=self.settings.max_length).filter(is_used).collect()
    }

    pub(super) fn table(&self) -> Table {
        let (lengths, has_corpus) = (self.lengths(), self.settings.corpus.is_some());
        let line =
            |first: [String; 6], corpus: String, by_length: &dyn Fn(usize) -> String, last: String| -> Vec<String> {
                let by_length = lengths.iter().map(|&length| by_length(length));
                first.into_iter().chain(has_corpus.then_some(corpus)).chain(by_length).chain([last]).collect()
            };
        let titles = ["method", "kind", "states", "arcs", "time", "caught"].map(String::from);
        let header = line(titles, "corpus".into(), &|length| format!("n={length}"), "shortest error".into());
        let sentences = |length: usize| self.telling_sentences().get(length).map_or("?".to_owned(), short_number);
        let own = ["grammar", "", "", "", "", ""].map(String::from);
        let mut rows = vec![line(own, self.corpus_cell(self.grammatical), &sentences, String::new())];
        for (row, measures) in self.rows.iter().filter_map(|row| Some((row, row.measures.as_ref()?))) {
            let first = [
                format!("{}{}", row.name, if row.is_unbeaten { " *" } else { "" }),
                relation_name(measures.relation).into(),
                measures.states.map_or("network".to_owned(), |states| states.to_string()),
                measures.arcs.map_or("-".to_owned(), |arcs| arcs.to_string()),
                format!("{:.3}s", row.time.as_secs_f64()),
                measures.caught().map_or("-".to_owned(), percent),
            ];
            let quality = |length: usize| quality(measures.relation, &measures.telling()[length]);
            rows.push(line(first, self.corpus_cell(row.accepted), &quality, errors(measures)));
        }
        // A narrow page keeps the longest length that was counted.
        let main = lengths.iter().rposition(|&length| length < self.telling_sentences().len()).unwrap_or(0);
        let first_length = header.len() - 1 - lengths.len();
        let other_lengths = (0..lengths.len()).filter(|&at| at != main).map(|at| first_length + at);
        let detail_columns = [1, 3, 4, header.len() - 1].into_iter().chain(other_lengths).collect();
        Table {
            text_columns: vec![0, 1, header.len() - 1],
            detail_columns,
            header,
            rows,
            remarks: self.remarks(),
            notes: self.notes(),
        }
    }

    /// A line for each cause for which methods gave up.
    fn remarks(&self) -> Vec<String> {
        let mut causes: indexmap::IndexMap<&str, (Option<Resource>, Vec<&str>)> = indexmap::IndexMap::new();
        for (row, limit) in
            self.rows.iter().filter(|row| row.measures.is_none()).filter_map(|row| Some((row, row.limit.as_ref()?)))
        {
            causes.entry(limit.message()).or_insert((limit.exhausted(), Vec::new())).1.push(&row.name);
        }
        let remark = |(message, (resource, names)): (&str, (Option<Resource>, Vec<&str>))| {
            let cause = match resource {
                Some(Resource::Work) => {
                    "too much work. One that you name with -m may take as long as it needs".to_owned()
                }
                Some(Resource::States | Resource::Memory) => {
                    format!("{message}. Raise it to go on")
                }
                _ => message.to_owned(),
            };
            format!("Gave up on {}: {cause}.", names.join("; "))
        };
        causes.into_iter().map(remark).collect()
    }

    fn notes(&self) -> Vec<String> {
        let mut notes = vec![
            "n=…: the grammar's sentences of that length; the share of a superset's strings that are sentences (precision);".to_owned(),
            "the share of the sentences that a subset holds (recall); both for a language that is neither.".to_owned(),
        ];
        if self.sentences_by_class.is_some() {
            notes.push("A class of characters counts as one symbol.".to_owned());
        }
        if self.near_misses > 0 {
            notes.push(format!("caught: the share that is rejected of {} near misses, which are likely sentences with one symbol changed.", self.near_misses));
        }
        if self.rows.iter().any(|row| row.is_unbeaten) {
            notes.push("*: worth choosing, since no automaton here is as small and does better.".to_owned());
        }
        if self.rows.iter().any(|row| row.measures.as_ref().is_some_and(|measures| measures.states.is_none())) {
            notes.push(
                "network: too large to expand into one automaton, but `in` and `fsc filter` can run it.".to_owned(),
            );
        }
        if self.telling_sentences().len() <= self.settings.max_length {
            let (from, samples, seed) = (self.telling_sentences().len(), self.settings.samples, self.settings.seed);
            notes.push(format!("From n={from} on, shares come from {samples} random strings (seed {seed}); ± spans the 95% Wilson interval."));
        }
        if let Some(corpus) = &self.settings.corpus {
            notes.push(format!(
                "corpus: the share of its {} lines that is accepted; in the grammar's row, that is grammatical.",
                corpus.len()
            ));
        }
        notes
    }
}

fn short_number(number: &num_bigint::BigUint) -> String {
    match number.to_string() {
        digits if digits.len() > 9 => format!("{}.{}e{}", &digits[..1], &digits[1..3], digits.len() - 1),
        digits => digits,
    }
}

/// The names of all methods of a series, each once.
pub(super) fn method_names(series: &[Arc<Comparison>]) -> Vec<&str> {
    let names: crate::automaton::KeySet<&str> =
        series.iter().flat_map(|each| &each.rows).map(|row| row.name.as_str()).collect();
    names.into_iter().collect()
}

/// Methods down, grammars across; each cell has the states and the share of the corpus that is accepted.
pub(super) fn series_table(series: &[Arc<Comparison>]) -> Table {
    let line = |name: &str, cell: &dyn Fn(&Comparison) -> String| {
        std::iter::once(name.to_owned()).chain(series.iter().map(|each| cell(each))).collect::<Vec<String>>()
    };
    let cell = |comparison: &Comparison, row: &Row| {
        let states = row.states().map_or("over".to_owned(), |states| states.to_string());
        format!("{states} / {}", comparison.corpus_cell(row.accepted))
    };
    let mut rows = vec![line("grammar", &|each| each.corpus_cell(each.grammatical))];
    for name in method_names(series) {
        rows.push(line(name, &|each| {
            each.rows.iter().find(|row| row.name == name).map_or(String::new(), |row| cell(each, row))
        }));
    }
    let header = line("method", &|each| format!("{} rules", each.grammar.rules().len()));
    let notes = vec![
        "Each cell: states / share of the corpus that is accepted. over: the method passed its budget.".to_owned(),
    ];
    Table { header, text_columns: vec![0], detail_columns: Vec::new(), remarks: Vec::new(), rows, notes }
}
