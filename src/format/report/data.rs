//! Comparisons for programs: CSV and JSON.

use std::sync::Arc;

use num_bigint::BigUint;
use num_traits::ToPrimitive;
use serde_json::{Value, json};

use crate::compare::{Comparison, Effect, Measures, Row, Share};
use crate::error::{Error, Result};
use crate::strings::Witness;

fn kind(row: &Row) -> &'static str {
    row.measures.as_ref().map_or("over budget", |measures| measures.relation.name())
}

fn found(witness: &Witness) -> Option<String> {
    if let Witness::Refuted(word) = witness { Some(word.to_string()) } else { None }
}

/// The JSON report: an object for one comparison, and a list of such objects for a series.
pub fn json(series: &[Arc<Comparison>]) -> String {
    let all: Vec<Value> = series.iter().map(|comparison| comparison_json(comparison)).collect();
    format!("{:#}\n", if let [one] = &all[..] { one.clone() } else { all.into() })
}

/// A count as a JSON number, or as a string of digits if it needs more than 64 bits.
fn count_json(count: &BigUint) -> Value {
    count.to_u64().map_or_else(|| count.to_string().into(), Value::from)
}

fn comparison_json(comparison: &Comparison) -> Value {
    let settings = &comparison.settings;
    let inclusions = &comparison.inclusions;
    let name = |group: usize| comparison.group_names(group)[0];
    let groups = (0..inclusions.groups.len()).map(|group| comparison.group_names(group));
    let sentences = (0..=settings.max_length).map(|length| comparison.sentences.get(length).map(count_json));
    let corpus =
        settings.corpus.as_ref().map(|corpus| json!({ "lines": corpus.len(), "grammatical": comparison.grammatical }));
    let contained =
        inclusions.covers.iter().map(|&(small, large)| json!({ "smaller": name(small), "larger": name(large) }));
    json!({
        "rules": comparison.grammar.rules().len(),
        "sentences": sentences.collect::<Vec<_>>(),
        "samples": settings.samples,
        "seed": settings.seed,
        "corpus": corpus,
        "rows": comparison.rows.iter().map(row_json).collect::<Vec<_>>(),
        "equal": groups.filter(|names| names.len() > 1).collect::<Vec<_>>(),
        "contained": contained.collect::<Vec<_>>(),
        "undecided_inclusions": inclusions.undecided,
        "near_misses": comparison.near_misses,
    })
}

fn row_json(row: &Row) -> Value {
    let measures = row.measures.as_ref();
    let by_length = measures.into_iter().flat_map(|measures| &measures.by_length).enumerate().map(|(length, at)| {
        json!({
            "length": length,
            "strings": at.strings.as_ref().map(count_json),
            "precision": at.precision.map(|share| share.value),
            "precision_interval": at.precision.and_then(|share| share.interval),
            "recall": at.recall.map(|share| share.value),
            "recall_interval": at.recall.and_then(|share| share.interval),
        })
    });
    json!({
        "method": row.name,
        "kind": kind(row),
        "limit": row.limit.as_ref().map(Error::message),
        "states": row.states(),
        "arcs": measures.and_then(|measures| measures.arcs),
        "seconds": row.time.as_secs_f64(),
        "corpus_accepted": row.accepted,
        "wrongly_accepted": measures.and_then(|measures| found(&measures.wrongly_accepted)),
        "lost": measures.and_then(|measures| found(&measures.lost)),
        "by_length": by_length.collect::<Vec<_>>(),
        "near_misses_caught": measures.and_then(Measures::caught),
        "unbeaten": row.is_unbeaten,
        "sentences_held": measures.and_then(|measures| measures.held),
        "effect": row.effect.as_ref().map(Effect::name),
        "effect_witness": row.effect.as_ref().and_then(Effect::witness).map(ToString::to_string),
    })
}

/// The CSV report: a header, and a record for each row of each comparison.
pub fn csv(series: &[Arc<Comparison>]) -> Result<String> {
    let lengths = 0..=series.iter().map(|comparison| comparison.settings.max_length).max().unwrap_or(0);
    let fixed =
        "method kind states arcs seconds wrongly_accepted lost corpus_accepted corpus_grammatical limit rules seed";
    let for_length = ["strings", "precision", "precision_low", "precision_high", "recall", "recall_low", "recall_high"];
    let numbered = lengths.clone().flat_map(|length| for_length.map(|name| format!("{name}_{length}")));
    let mut records: Vec<Vec<String>> = vec![
        fixed
            .split(' ')
            .map(String::from)
            .chain(numbered)
            .chain(["near_misses_caught", "unbeaten", "sentences_held", "effect", "effect_witness"].map(String::from))
            .collect(),
    ];
    for (comparison, row) in
        series.iter().flat_map(|comparison| comparison.rows.iter().map(move |row| (comparison, row)))
    {
        let measures = row.measures.as_ref();
        let mut record = vec![
            as_text(&row.name),
            kind(row).to_owned(),
            cell(row.states()),
            cell(measures.and_then(|measures| measures.arcs)),
            format!("{:.6}", row.time.as_secs_f64()),
            as_text(&cell(measures.and_then(|measures| found(&measures.wrongly_accepted)))),
            as_text(&cell(measures.and_then(|measures| found(&measures.lost)))),
            cell(comparison.of_corpus(row.accepted)),
            cell(comparison.of_corpus(comparison.grammatical)),
            cell(row.limit.as_ref().map(Error::message)),
            comparison.grammar.rules().len().to_string(),
            comparison.settings.seed.to_string(),
        ];
        for at in lengths.clone().map(|length| measures.and_then(|measures| measures.by_length.get(length))) {
            record.push(cell(at.and_then(|at| at.strings.as_ref())));
            record.extend(
                [at.and_then(|at| at.precision), at.and_then(|at| at.recall)].into_iter().flat_map(share_cells),
            );
        }
        record.extend([cell(measures.and_then(Measures::caught)), row.is_unbeaten.to_string()]);
        record.push(cell(measures.and_then(|measures| measures.held)));
        record.push(cell(row.effect.as_ref().map(Effect::name)));
        record.push(as_text(&cell(row.effect.as_ref().and_then(Effect::witness))));
        records.push(record);
    }
    let mut writer = csv::Writer::from_writer(Vec::new());
    let failed = |error: &dyn std::error::Error| Error::input(format!("cannot make the CSV: {error}"));
    for record in &records {
        writer.write_record(record).map_err(|error| failed(&error))?;
    }
    Ok(String::from_utf8_lossy(&writer.into_inner().map_err(|error| failed(&error))?).into_owned())
}

fn cell(value: Option<impl ToString>) -> String {
    value.map_or(String::new(), |value| value.to_string())
}

/// The cells for a share: its value, and the lower and upper ends of its interval.
fn share_cells(share: Option<Share>) -> [String; 3] {
    let interval = share.and_then(|share| share.interval);
    [share.map(|share| share.value), interval.map(|interval| interval.0), interval.map(|interval| interval.1)].map(cell)
}

/// Puts an apostrophe before text that a spreadsheet would take for a formula.
fn as_text(text: &str) -> String {
    if text.starts_with(['=', '+', '-', '@', '\t', '\r']) { format!("'{text}") } else { text.to_owned() }
}
