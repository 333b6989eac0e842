//! The cells and notes of the table for people, which the terminal and the HTML page share.

use std::sync::Arc;

use crate::best::fit::FEW_NEAR_MISSES;
use crate::compare::{AtLength, Comparison, Measures, Relation, Row, Share};
use crate::error::Resource;
use crate::sorting::Order;
use crate::strings::Witness;

/// The number of columns of lengths that a narrow table keeps until it has dropped those of arcs, time and kind.
const FEW_LENGTHS: usize = 3;
/// The positions of the columns that every table of a single comparison has.
const METHOD: usize = 0;
pub(super) const KIND: usize = 1;
const ARCS: usize = 3;
const TIME: usize = 4;

/// A table as text cells, before it is laid out for a terminal or a page.
pub(super) struct Table {
    pub header: Vec<String>,
    /// The columns that hold text; the others hold numbers, and are aligned right.
    pub text_columns: Vec<usize>,
    /// The columns that a narrow view leaves out, the least needed first.
    pub spare_columns: Vec<usize>,
    pub sections: Vec<Section>,
    /// Lines about the methods that gave up, and so have no row.
    pub remarks: Vec<String>,
    /// The legend.
    pub notes: Vec<String>,
}

/// The rows of one kind. The title is shown when the column `kind` is not.
pub(super) struct Section {
    pub title: Option<&'static str>,
    pub rows: Vec<Vec<String>>,
}

const SECTIONS: [(Relation, &str); 6] = [
    (Relation::Exact, "Exact"),
    (Relation::Superset, "Supersets"),
    (Relation::Subset, "Subsets"),
    (Relation::Neither, "Neither superset nor subset"),
    (Relation::NoSuperset, "No supersets"),
    (Relation::Unknown, "Unknown"),
];

/// Formats a share as a percentage. Only exactly 1 gives 100%, and only exactly 0 gives 0%.
pub(super) fn percent(value: f64) -> String {
    match 100.0 * value {
        whole if whole == 100.0 || whole == 0.0 => format!("{whole}%"),
        tiny if tiny < 0.05 => "<0.1%".to_owned(),
        other => format!("{:.1}%", other.min(99.9)),
    }
}

/// The cell for a share. A sampled one is followed by its greatest distance from the ends of its interval.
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

/// The cell for one length: the precision of a superset, the recall of a subset, and otherwise both.
fn quality(relation: Relation, at: &AtLength) -> String {
    match relation {
        Relation::Exact | Relation::Superset => share(at.precision),
        Relation::Subset => share(at.recall),
        _ => format!("{}/{}", share(at.precision), share(at.recall)),
    }
}

/// The cell with the shortest wrongly accepted string and the shortest lost sentence.
fn errors(measures: &Measures) -> String {
    let found =
        [("accepts", &measures.wrongly_accepted), ("loses", &measures.lost)].map(|(verb, witness)| match witness {
            Witness::Refuted(word) => Some(format!("{verb} {word}")),
            Witness::Unknown(_) | Witness::Proved => None,
        });
    match found.into_iter().flatten().collect::<Vec<_>>().join("; ") {
        none if none.is_empty() => if measures.relation == Relation::Exact { "none" } else { "none found" }.to_owned(),
        some => some,
    }
}

impl Comparison {
    /// A number of lines as a share of the corpus. `None` if the number is unknown, or the corpus is missing or empty.
    pub(super) fn of_corpus(&self, lines: Option<usize>) -> Option<f64> {
        Some(lines? as f64 / self.settings.corpus.as_ref().filter(|corpus| !corpus.is_empty())?.len() as f64)
    }

    fn corpus_cell(&self, lines: Option<usize>) -> String {
        self.of_corpus(lines).map_or("-".to_owned(), percent)
    }

    pub(super) fn group_names(&self, group: usize) -> Vec<&str> {
        self.inclusions.groups[group].iter().map(|&row| self.rows[row].name.as_str()).collect()
    }

    /// The lengths that get a column: those at which the grammar or some row may have a string.
    fn lengths(&self) -> Vec<usize> {
        let has_strings = |count: Option<&num_bigint::BigUint>| count.is_none_or(|count| count.bits() > 0);
        let is_used = |&length: &usize| {
            let mut finished = self.rows.iter().filter_map(|row| row.measures.as_ref());
            self.may_have_sentences(length)
                || finished.any(|measures| has_strings(measures.telling()[length].strings.as_ref()))
        };
        (0..=self.settings.max_length).filter(is_used).collect()
    }

    pub(super) fn table(&self) -> Table {
        let lengths = self.lengths();
        let has_corpus = self.settings.corpus.is_some();

        // Every line has six fixed cells, then the corpus if there is one, a cell for each length, and a last cell.
        let line =
            |first: [String; 6], corpus: String, by_length: &dyn Fn(usize) -> String, last: String| -> Vec<String> {
                let by_length = lengths.iter().map(|&length| by_length(length));
                first.into_iter().chain(has_corpus.then_some(corpus)).chain(by_length).chain([last]).collect()
            };
        let titles = ["method", "kind", "states", "arcs", "time", "caught"].map(String::from);
        let last_title = if self.is_of_constraints() { "effect" } else { "shortest error" };
        let header = line(titles, "corpus".into(), &|length| format!("n={length}"), last_title.into());
        let sentences = |length: usize| self.telling_sentences().get(length).map_or("?".to_owned(), short_number);
        let grammar_row = ["grammar", "", "", "", "", ""].map(String::from);
        let grammar_row = vec![line(grammar_row, self.corpus_cell(self.grammatical), &sentences, String::new())];

        let advice = self.advice();
        let cells = |position: usize, row: &Row, measures: &Measures| {
            let first = [
                format!("{}{}", self.row_title(position), if advice.has(position) { " *" } else { "" }),
                measures.relation.name().into(),
                measures.states.map_or("network".to_owned(), |states| states.to_string()),
                measures.arcs.map_or("-".to_owned(), |arcs| arcs.to_string()),
                format!("{:.3}s", row.time.as_secs_f64()),
                // A subset catches every near miss, which says nothing.
                match measures.relation {
                    Relation::Subset => {
                        measures.held.map_or("-".to_owned(), |share| format!("{} held", percent(share)))
                    }
                    _ => measures.caught().map_or("-".to_owned(), percent),
                },
            ];
            let quality = |length: usize| quality(measures.relation, &measures.telling()[length]);
            line(first, self.corpus_cell(row.accepted), &quality, self.last_cell(row, measures))
        };

        // Equal exact rows share the line of the first. Rows of constraints stay in the order in which they were given.
        let mut by_size: Vec<(usize, &Row)> = self.rows.iter().enumerate().collect();
        by_size.retain(|&(position, _)| self.exact_group(position).is_none_or(|group| group[0] == position));
        if !self.is_of_constraints() {
            by_size.order_by_key(|(_, row)| row.states().unwrap_or(usize::MAX));
        }

        let section = |(relation, title)| {
            let of_kind = |&(position, row): &(usize, &Row)| {
                let measures = row.measures.as_ref().filter(|measures| measures.relation == relation)?;
                Some(cells(position, row, measures))
            };
            Section { title: Some(title), rows: by_size.iter().filter_map(of_kind).collect() }
        };
        let sections = SECTIONS.map(section).into_iter().filter(|section| !section.rows.is_empty());
        Table {
            text_columns: vec![METHOD, KIND, header.len() - 1],
            spare_columns: self.spare_columns(&lengths, header.len() - 1),
            header,
            sections: std::iter::once(Section { title: None, rows: grammar_row }).chain(sections).collect(),
            remarks: self.remarks(),
            notes: self.notes((0..self.rows.len()).any(|row| advice.has(row))),
        }
    }

    /// The last cell of a row: the effect in a comparison of constraints, and otherwise the shortest errors.
    fn last_cell(&self, row: &Row, measures: &Measures) -> String {
        match &row.effect {
            Some(effect) => effect.to_string(),
            None if self.is_of_constraints() && row.name != self.rows[0].name => "not known".to_owned(),
            None if self.is_of_constraints() => String::new(),
            None => errors(measures),
        }
    }

    /// If `row` is exact, all rows with the same language, which share a line. In a comparison of constraints none do.
    fn exact_group(&self, row: usize) -> Option<&[usize]> {
        if self.is_of_constraints() {
            return None;
        }
        self.rows[row].measures.as_ref().filter(|measures| measures.relation == Relation::Exact)?;
        self.inclusions.groups.iter().find(|group| group.contains(&row)).map(Vec::as_slice)
    }

    fn row_title(&self, row: usize) -> String {
        match self.exact_group(row) {
            Some([_, others @ ..]) if !others.is_empty() => {
                format!("{} and {} more", self.rows[row].name, others.len())
            }
            _ => self.rows[row].name.clone(),
        }
    }

    /// The most informative length: the longest at which sentences were counted and found.
    pub(super) fn main_length(&self) -> Option<usize> {
        self.telling_sentences().iter().rposition(|count| count.bits() > 0)
    }

    /// The columns that a narrow table may drop, in the order in which it drops them. The column of the main length is
    /// never among them. `errors` is the position of the last column, and those of `lengths` stand just before it.
    fn spare_columns(&self, lengths: &[usize], errors: usize) -> Vec<usize> {
        let main = self.main_length().or(lengths.last().copied());
        let mut others: Vec<(usize, usize)> = lengths.iter().copied().zip(errors - lengths.len()..).collect();
        others.retain(|&(length, _)| Some(length) != main);
        others.order_by_key(|&(length, _)| self.may_have_sentences(length));
        let others: Vec<usize> = others.into_iter().map(|(_, column)| column).collect();
        let (first, last) = others.split_at(others.len().saturating_sub(FEW_LENGTHS - 1));
        [first, &[ARCS, TIME, KIND], last, &[errors]].concat()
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
                    "too much work. A method that you name with -m may take as long as it needs".to_owned()
                }
                Some(Resource::States | Resource::Memory) => {
                    format!("{message}. Raise that limit to go on")
                }
                _ => message.to_owned(),
            };
            format!("Gave up on {}: {cause}.", names.join("; "))
        };
        let without_line = self.rows.iter().filter(|row| row.measures.is_none());
        let effects =
            without_line.filter_map(|row| Some(format!("{}: the constraint {}.", row.name, row.effect.as_ref()?)));
        causes.into_iter().map(remark).chain(effects).collect()
    }

    /// The legend. It explains only what this table shows.
    fn notes(&self, has_stars: bool) -> Vec<String> {
        let all = || self.rows.iter().filter_map(|row| row.measures.as_ref());
        let mut lengths = "n=…: the strings of that length. The grammar's row counts the sentences. A superset shows \
            the share of its strings that are sentences, and a subset the share of the sentences that it accepts."
            .to_owned();
        if !all().all(Measures::is_on_a_side) {
            lengths += " Any other row shows both shares, in that order.";
        }
        if self.sentences_by_class.is_some() {
            lengths += " A class of characters counts as one symbol.";
        }
        let mut notes = vec![lengths];
        if self.near_misses > 0 {
            let misses = self.near_misses;
            let doubt = if misses < FEW_NEAR_MISSES { " So few give only a rough figure." } else { "" };
            notes.push(format!(
                "caught: the share of {misses} near misses that the row rejects. A near miss is a made-up sentence \
                with one symbol changed to make it wrong.{doubt}"
            ));
        }
        if all().any(|measures| measures.relation == Relation::Subset && measures.held.is_some()) {
            notes.push("held: the share of made-up sentences that a subset accepts.".to_owned());
        }
        if self.is_of_constraints() {
            notes.push(
                "effect: what the constraint that this row leaves out contributes. `alone rejects` gives a shortest \
                string that it rejects and all the other constraints accept."
                    .to_owned(),
            );
        }
        if has_stars {
            notes.push(
                "*: recommended, as the tightest superset, the tightest small superset, or the largest subset."
                    .to_owned(),
            );
        }
        if all().any(|measures| measures.states.is_none()) {
            notes.push("network: too large for one automaton, but `in` and `fsc filter` can run it.".to_owned());
        }
        if self.telling_sentences().len() <= self.settings.max_length {
            let from = self.telling_sentences().len();
            let samples = self.settings.samples;
            let seed = self.settings.seed;
            notes.push(format!(
                "From n={from} on, shares come from {samples} random strings (seed {seed}); \
                ± spans the 95% Wilson interval."
            ));
        }
        if let Some(corpus) = &self.settings.corpus {
            notes.push(format!(
                "corpus: the share of its {} lines that the row accepts; in the grammar's row, the share that are \
                sentences.",
                corpus.len()
            ));
        }
        notes
    }
}

/// A count in full if it has at most nine digits, and otherwise in scientific notation, truncated to three digits.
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

/// The table of a series, with a row for each method and a column for each grammar. Each cell has the states, and the
/// share of the corpus that is accepted.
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
        "Each cell: states / share of the corpus that is accepted. over: the method exceeded its budget.".to_owned(),
    ];
    let sections = vec![Section { title: None, rows }];
    Table { header, text_columns: vec![METHOD], spare_columns: Vec::new(), remarks: Vec::new(), sections, notes }
}
