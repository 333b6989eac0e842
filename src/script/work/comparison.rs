//! Converting a comparison to its record in saved work, and back.

use num_bigint::BigUint;

use super::ensure;
use super::plain::{restore_word, save_labels, stored_as};
use super::records::{self, Line, Table};
use crate::compare::{AtLength, Comparison, Effect, Inclusions, Measures, Relation, Row, Settings, Share};
use crate::error::{Error, Resource, Result};
use crate::grammar::Grammar;
use crate::language::Regular;
use crate::strings::{NoneShorterThan, Witness};

stored_as!(Resource, records::Resource, { States => States, Memory => Memory, Time => Time, Work => Work });
stored_as!(Relation, records::Relation, {
    Exact => Exact,
    Superset => Superset,
    Subset => Subset,
    Neither => Neither,
    NoSuperset => NoSuperset,
    Unknown => Unknown,
});

/// The record of `comparison`. `grammar` is the line of its grammar, and `automata` has the line of each row's
/// automaton.
pub(super) fn save(comparison: &Comparison, grammar: Line, automata: Vec<Option<Line>>) -> Table {
    let row = |(row, automaton): (&Row, Option<Line>)| records::Row {
        name: row.name.clone(),
        time: row.time,
        accepted: row.accepted,
        measures: row.measures.as_ref().map(save_measures),
        automaton,
        limit: row.limit.as_ref().map(|limit| (limit.message().to_owned(), limit.exhausted().map(Into::into))),
        effect: row.effect.as_ref().map(|effect| match effect {
            Effect::Rejects(word) => records::Effect::Rejects(save_labels(&word.0)),
            Effect::Redundant => records::Effect::Redundant,
            Effect::Idle(word) => records::Effect::Idle(save_labels(&word.0)),
            Effect::Loses(word) => records::Effect::Loses(save_labels(&word.0)),
        }),
        is_unbeaten: row.is_unbeaten,
    };
    let Settings { max_length, samples, seed, ref corpus } = comparison.settings;
    let corpus = corpus.as_ref().map(|lines| lines.iter().map(|line| save_labels(&line.0)).collect());
    let Inclusions { groups, covers, undecided, within } = comparison.inclusions.clone();
    let digits = |counts: &Vec<BigUint>| counts.iter().map(BigUint::to_u32_digits).collect();
    Table {
        grammar,
        settings: records::Settings { max_length, samples, seed, corpus },
        sentences: digits(&comparison.sentences),
        sentences_by_class: comparison.sentences_by_class.as_ref().map(digits),
        grammatical: comparison.grammatical,
        rows: comparison.rows.iter().zip(automata).map(row).collect(),
        inclusions: records::Inclusions { groups, covers, undecided, within },
        near_misses: comparison.near_misses,
        is_partial: comparison.is_partial,
    }
}

fn save_measures(measures: &Measures) -> records::Measures {
    let witness = |witness: &Witness| match witness {
        Witness::Refuted(word) => records::Witness::Found(save_labels(&word.0)),
        Witness::Proved => records::Witness::None,
        Witness::Unknown(_) => records::Witness::NotFound,
    };
    let share = |Share { value, interval }| records::Share { value, interval };
    let at_length = |at: &AtLength| records::AtLength {
        strings: at.strings.as_ref().map(BigUint::to_u32_digits),
        precision: at.precision.map(share),
        recall: at.recall.map(share),
    };
    records::Measures {
        states: measures.states,
        arcs: measures.arcs,
        has_wildcards: measures.has_wildcards,
        accepted: measures.accepted,
        accepted_misses: measures.accepted_misses.clone(),
        held: measures.held,
        relation: measures.relation.into(),
        wrongly_accepted: witness(&measures.wrongly_accepted),
        lost: witness(&measures.lost),
        by_length: measures.by_length.iter().map(at_length).collect(),
        by_class: measures.by_class.as_ref().map(|lengths| lengths.iter().map(at_length).collect()),
    }
}

/// The comparison that `table` records. `automaton_at` gives the automaton that a line of the file holds.
pub(super) fn restore(
    table: Table,
    grammar: Grammar,
    automaton_at: impl Fn(Line) -> Result<Regular>,
) -> Result<Comparison> {
    let row = |row: records::Row| {
        let regular = row.automaton.map(&automaton_at).transpose()?;
        let limit = row.limit.map(|(message, resource)| match resource {
            Some(resource) => Error::out_of(resource.into(), message),
            None => Error::limit(message),
        });
        Ok(Row {
            name: row.name,
            time: row.time,
            accepted: row.accepted,
            measures: row.measures.map(|measures| restore_measures(measures, regular)).transpose()?,
            limit,
            is_unbeaten: row.is_unbeaten,
            effect: row.effect.map(restore_effect).transpose()?,
        })
    };
    let records::Settings { max_length, samples, seed, corpus } = table.settings;
    let corpus = corpus.map(|lines| lines.into_iter().map(restore_word).collect()).transpose()?;
    let records::Inclusions { groups, covers, undecided, within } = table.inclusions;
    let counts = |digits: Vec<_>| digits.into_iter().map(BigUint::new).collect();
    let comparison = Comparison {
        unfinished_rows: 0,
        grammar,
        settings: Settings { max_length, samples, seed, corpus },
        sentences: counts(table.sentences),
        sentences_by_class: table.sentences_by_class.map(counts),
        grammatical: table.grammatical,
        rows: table.rows.into_iter().map(row).collect::<Result<_>>()?,
        inclusions: Inclusions { groups, covers, undecided, within },
        near_misses: table.near_misses,
        is_partial: table.is_partial,
    };
    ensure(comparison.is_consistent(), "the parts of a comparison do not fit")?;
    Ok(comparison)
}

fn restore_effect(effect: records::Effect) -> Result<Effect> {
    match effect {
        records::Effect::Rejects(symbols) => restore_word(symbols).map(Effect::Rejects),
        records::Effect::Redundant => Ok(Effect::Redundant),
        records::Effect::Idle(symbols) => restore_word(symbols).map(Effect::Idle),
        records::Effect::Loses(symbols) => restore_word(symbols).map(Effect::Loses),
    }
}

fn restore_measures(measures: records::Measures, regular: Option<Regular>) -> Result<Measures> {
    let witness = |witness| match witness {
        records::Witness::Found(symbols) => restore_word(symbols).map(Witness::Refuted),
        records::Witness::None => Ok(Witness::Proved),
        records::Witness::NotFound => Ok(Witness::Unknown(NoneShorterThan(0))),
    };
    let share = |records::Share { value, interval }| Share { value, interval };
    let at_length = |at: records::AtLength| AtLength {
        strings: at.strings.map(BigUint::new),
        precision: at.precision.map(share),
        recall: at.recall.map(share),
    };
    Ok(Measures {
        regular,
        states: measures.states,
        arcs: measures.arcs,
        has_wildcards: measures.has_wildcards,
        accepted: measures.accepted,
        accepted_misses: measures.accepted_misses,
        held: measures.held,
        relation: measures.relation.into(),
        wrongly_accepted: witness(measures.wrongly_accepted)?,
        lost: witness(measures.lost)?,
        by_length: measures.by_length.into_iter().map(at_length).collect(),
        by_class: measures.by_class.map(|lengths| lengths.into_iter().map(at_length).collect()),
    })
}
