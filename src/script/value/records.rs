//! The results of `compare`, `ambiguity` and `diff` as maps. Their keys are the fields of the records in Python.

use num_bigint::BigUint;

use super::map::Map;
use crate::compare::{AtLength, Comparison, Effect, Row};
use crate::error::Error;
use crate::grammar::WrittenRule;
use crate::questions::ambiguity::{Ambiguity, TwoTrees};
use crate::questions::{Diff, Direction, Omission};
use crate::script::{Number, Value};
use crate::strings::Witness;

fn record<const FIELDS: usize>(fields: [(&str, Value); FIELDS]) -> Value {
    let entries = fields.map(|(name, value)| (Value::text(name), value));
    Map::of(entries).expect("text can always be a key").into()
}

/// The value, or `nothing` if there is none.
fn optional(value: Option<impl Into<Value>>) -> Value {
    value.map_or(Value::Nothing, Into::into)
}

fn count(count: &BigUint) -> Value {
    Number::Whole(count.clone().into()).into()
}

fn rule(rule: &WrittenRule) -> Value {
    record([
        ("name", Value::text(rule.name.as_str())),
        ("body", Value::text(rule.body.as_str())),
        ("line", optional(rule.line)),
    ])
}

fn left_out(omissions: &[Omission]) -> Value {
    Value::list(omissions.iter().map(|omission| Value::text(omission.name())))
}

/// The figures of a comparison as a whole, with its rows.
pub(super) fn of_comparison(comparison: &Comparison) -> Value {
    record([
        ("rows", Value::list(rows(comparison))),
        ("sentences", Value::list(comparison.sentences.iter().map(count))),
    ])
}

/// One map for each row of a comparison.
pub(super) fn rows(comparison: &Comparison) -> Vec<Value> {
    let advice = comparison.advice();
    comparison.rows.iter().enumerate().map(|(position, row)| of_row(row, advice.has(position))).collect()
}

fn of_row(row: &Row, is_recommended: bool) -> Value {
    let measures = row.measures.as_ref();
    let found = |witness: &Witness| witness.clone().witness();
    let lengths = measures.map_or(&[][..], |measures| &measures.by_length);
    let by_length = |figure: &dyn Fn(&AtLength) -> Value| Value::list(lengths.iter().map(figure));
    let is_sampled = |at: &AtLength| at.precision.iter().chain(&at.recall).any(|share| share.interval.is_some());
    record([
        ("method", Value::text(row.name.as_str())),
        ("kind", optional(measures.map(|measures| Value::text(measures.relation.name())))),
        ("states", optional(row.states())),
        ("arcs", optional(measures.and_then(|measures| measures.arcs))),
        ("seconds", Number::rounded(row.time.as_secs_f64()).into()),
        ("caught", optional(measures.and_then(|measures| measures.caught()).map(Number::rounded))),
        ("held", optional(measures.and_then(|measures| measures.held).map(Number::rounded))),
        ("corpus_accepted", optional(row.accepted)),
        ("is_recommended", is_recommended.into()),
        ("wrongly_accepted", optional(measures.and_then(|measures| found(&measures.wrongly_accepted)))),
        ("lost", optional(measures.and_then(|measures| found(&measures.lost)))),
        ("limit", optional(row.limit.as_ref().map(Error::message).map(Value::text))),
        ("strings", by_length(&|at| optional(at.strings.as_ref().map(count)))),
        ("precision", by_length(&|at| optional(at.precision.map(|share| Number::rounded(share.value))))),
        ("recall", by_length(&|at| optional(at.recall.map(|share| Number::rounded(share.value))))),
        ("is_sampled", by_length(&|at| is_sampled(at).into())),
        ("effect", optional(row.effect.as_ref().map(Effect::name).map(Value::text))),
        ("effect_witness", optional(row.effect.as_ref().and_then(Effect::witness).cloned())),
    ])
}

/// The answer of `ambiguity`.
pub(in crate::script) fn of_ambiguity(answer: &Ambiguity) -> Value {
    let two_trees = |found: &TwoTrees| {
        record([
            ("sentence", found.sentence.clone().into()),
            ("trees", Value::list(found.trees.clone().map(|tree| Value::Tree(tree.into())))),
            ("rules", Value::list(found.rules.iter().map(rule))),
        ])
    };
    record([
        ("verdict", Value::text(answer.verdict())),
        ("witness", optional(answer.answer().witness().map(|first| first.sentence.clone()))),
        ("ambiguities", Value::list(answer.open.iter().map(two_trees))),
        ("settled", Value::list(answer.settled.iter().map(two_trees))),
        ("proof", optional(answer.proof.map(|proof| Value::text(proof.to_string())))),
        ("doubts", Value::list(answer.doubts.iter().map(rule))),
        ("clear_below", answer.clear_below.into()),
        ("left_out", left_out(&answer.left_out)),
    ])
}

/// The answer of `diff`.
pub(in crate::script) fn of_diff(answer: &Diff) -> Value {
    let only_in = |direction: &Direction| {
        record([
            ("sentences", Value::list(direction.lost.iter().map(|lost| lost.sentence.clone()))),
            ("rules", Value::list(direction.lost.iter().map(|lost| optional(lost.rule.as_ref().map(rule))))),
            ("is_proved_empty", direction.is_proved.into()),
            ("clear_below", direction.clear_below.into()),
            ("tried", direction.tried.into()),
        ])
    };
    record([
        ("verdict", Value::text(answer.verdict())),
        ("witness", optional(answer.answer().witness().map(|lost| lost.sentence.clone()))),
        ("only_old", only_in(&answer.only_old)),
        ("only_new", only_in(&answer.only_new)),
        ("left_out", left_out(&answer.left_out)),
    ])
}
