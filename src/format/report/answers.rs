//! The answers of `fsc ambiguity` and `fsc diff` as JSON.

use serde_json::{Value, json};

use crate::grammar::WrittenRule;
use crate::questions::Omission;
use crate::questions::ambiguity::{Ambiguity, TwoTrees};
use crate::questions::{Diff, Direction};
use crate::symbol::Word;

fn symbols(word: &Word) -> Value {
    word.0.iter().map(|symbol| symbol.text().to_string()).collect()
}

fn rule(rule: &WrittenRule) -> Value {
    json!({ "name": rule.name, "body": rule.body, "line": rule.line })
}

fn names(omissions: &[Omission]) -> Value {
    omissions.iter().map(Omission::name).collect()
}

pub(crate) fn ambiguity_json(answer: &Ambiguity) -> String {
    let two_trees = |found: &TwoTrees| {
        let trees = found.trees.each_ref().map(ToString::to_string);
        json!({ "sentence": symbols(&found.sentence), "trees": trees, "rules": found.rules.iter().map(rule).collect::<Value>() })
    };
    let loops = answer.left_out.iter().flat_map(|omission| match omission {
        Omission::Loops(rules) => &rules[..],
        _ => &[],
    });
    json!({
        "verdict": answer.verdict(),
        "witness": answer.answer().witness().map(|first| symbols(&first.sentence)),
        "is_shortest": answer.is_shortest(),
        "proof": answer.proof.map(|proof| proof.to_string()),
        "ambiguities": answer.open.iter().map(two_trees).collect::<Value>(),
        "settled": answer.settled.iter().map(two_trees).collect::<Value>(),
        "doubts": answer.doubts.iter().map(rule).collect::<Value>(),
        "clear_below": answer.clear_below,
        "tried": answer.tried,
        "may_be_partial": !answer.open.is_empty(),
        "was_cut_short": answer.was_cut_short,
        "left_out": names(&answer.left_out),
        "ambiguous_loops": loops.map(rule).collect::<Value>(),
    })
    .to_string()
}

pub(crate) fn diff_json(answer: &Diff) -> String {
    let direction = |direction: &Direction| {
        let lost = direction
            .lost
            .iter()
            .map(|lost| json!({ "sentence": symbols(&lost.sentence), "rule": lost.rule.as_ref().map(rule) }));
        json!({
            "sentences": lost.collect::<Value>(),
            "is_shortest": direction.is_shortest(),
            "is_proved_empty": direction.is_proved,
            "clear_below": direction.clear_below,
            "tried": direction.tried,
        })
    };
    json!({
        "verdict": answer.verdict(),
        "witness": answer.answer().witness().map(|lost| symbols(&lost.sentence)),
        "only_old": direction(&answer.only_old),
        "only_new": direction(&answer.only_new),
        "left_out": names(&answer.left_out),
    })
    .to_string()
}
