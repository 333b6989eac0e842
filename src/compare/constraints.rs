//! The effect of each constraint: a comparison with a row for all of them, and a row that leaves out each family. A
//! *family* is the constraints that share a name.

use std::fmt;

use indexmap::IndexMap;

use super::{Comparison, Entrant, Settings, attempt, compare, in_parallel};
use crate::automaton::{Budget, allowance};
use crate::error::{Error, Result};
use crate::grammar::Grammar;
use crate::language::{Constraints, Named, Regular, Signed};
use crate::symbol::{Label, Word};

/// The most families in one comparison, since each row takes a whole intersection. A round figure, not tuned.
const MOST_FAMILIES: usize = 200;

/// What one family of constraints contributes, given all the others.
#[derive(Clone, Debug)]
pub(crate) enum Effect {
    /// The family is needed: this is a shortest string that no other family rejects.
    Rejects(Word),
    /// The other families reject all that this one does.
    Redundant,
    /// The family rejects no string of the grammar's symbols. This is a symbol that it names and the grammar lacks.
    Idle(Word),
    /// The family is unsound: this is a shortest sentence that it rejects.
    Loses(Word),
}

/// What all rows of a comparison of constraints share.
struct Trial<'a> {
    grammar: &'a Grammar,
    constraints: &'a Constraints,
    /// The language of all strings of the terminals and the hidden symbols. Every row is intersected with it.
    known: Named,
}

/// Compares the intersection of all `constraints` with the intersections that leave out one family each.
pub(crate) fn compare_constraints(
    grammar: &Grammar,
    constraints: &Constraints,
    settings: Settings,
    budget: &Budget,
) -> Result<Comparison> {
    let mut families: IndexMap<String, Vec<&Named>> = IndexMap::new();
    for constraint in &constraints.all {
        families.entry(constraint.title()).or_default().push(constraint);
    }
    if families.len() > MOST_FAMILIES {
        return Err(Error::input(format!(
            "{} families of constraints are too many to compare; the limit is {MOST_FAMILIES}",
            families.len()
        ))
        .hint("give related constraints the same name: they then form one family, and share a row"));
    }
    let known = Named {
        name: Some("the terminals".into()),
        position: 0,
        language: constraints.strings_over(grammar.used_terminals(), budget)?,
    };
    let trial = &Trial { grammar, constraints, known };

    let mut entrants = vec![Entrant::named("all".to_owned(), |budget| Ok((trial.of(|_| true, budget)?.into(), None)))];
    for title in families.keys() {
        let build = move |budget: &Budget| Ok((trial.of(|each| each.title() != *title, budget)?.into(), None));
        entrants.push(Entrant::named(format!("without {title}"), build));
    }
    let mut comparison = compare(grammar, &entrants, settings, budget)?;
    if comparison.is_partial {
        return Ok(comparison);
    }
    let automaton = |row: usize| comparison.rows[row].measures.as_ref()?.regular.as_ref();
    let numbered: Vec<(&Vec<&Named>, usize)> = families.values().zip(1..).collect();
    let effects = in_parallel(&numbered, budget, |&(family, row), budget| {
        trial.effect(family, automaton(0).zip(automaton(row)), budget)
    })?;
    for (row, effect) in comparison.rows[1..].iter_mut().zip(effects) {
        row.effect = effect;
    }
    Ok(comparison)
}

impl Trial<'_> {
    /// The intersection of the constraints for which `is_chosen` holds.
    fn of(&self, is_chosen: impl Fn(&Named) -> bool, budget: &Budget) -> Result<Regular> {
        let all = self.constraints.all.iter().filter(|each| is_chosen(each)).chain([&self.known]).cloned().collect();
        Ok(Constraints { all, hidden: self.constraints.hidden.clone(), ..*self.constraints }
            .intersect(budget)?
            .language)
    }

    /// The effect of `family`, or `None` if it is too costly to find. `rows` are the automata with all constraints and
    /// without this family, if both could be made.
    fn effect(&self, family: &[&Named], rows: Option<(&Regular, &Regular)>, budget: &Budget) -> Result<Option<Effect>> {
        // If two families lose the same sentence, leaving out either changes nothing. Only trying each alone shows it.
        let title = family[0].title();
        let alone = |budget: &Budget| self.lost_by(self.of(|each| each.title() == title, budget)?.into(), budget);
        if let Some(Some(lost)) = attempt(budget, allowance::PROOF, alone)? {
            return Ok(Some(Effect::Loses(lost)));
        }

        let Some((with, without)) = rows else { return Ok(None) };
        attempt(budget, u64::MAX, |budget| {
            let rejected = without.difference(with, budget)?;
            let Some(shortest) = rejected.shortest(budget)? else {
                return Ok(self.unknown_symbol_if_idle(family, budget)?.map_or(Effect::Redundant, Effect::Idle));
            };
            let lost = self.lost_by(Signed::from(rejected).not(), budget)?;
            Ok(lost.map_or(Effect::Rejects(shortest), Effect::Loses))
        })
    }

    /// A shortest sentence that `language` lacks, if there is one.
    fn lost_by(&self, language: Signed, budget: &Budget) -> Result<Option<Word>> {
        if self.grammar.is_within(language.clone(), budget)? {
            return Ok(None);
        }
        self.grammar.shortest_outside(language, budget)
    }

    /// If the family rejects no string of known symbols, a symbol that it names and that is not known.
    fn unknown_symbol_if_idle(&self, family: &[&Named], budget: &Budget) -> Result<Option<Word>> {
        let known = &self.known.language;
        let mut unknown = None;
        for Named { language, .. } in family {
            if !known.is_within(language, budget)? {
                return Ok(None);
            }
            for label in &language.alphabet().labels()[1..] {
                if unknown.is_none() && known.intersection(&Regular::label(label.clone()), budget)?.is_empty() {
                    unknown = Some(Word(vec![Label::example(label)]));
                }
            }
        }
        Ok(unknown)
    }
}

impl Comparison {
    pub fn is_of_constraints(&self) -> bool {
        self.rows.iter().any(|row| row.effect.is_some())
    }
}

impl Effect {
    /// The effect's name in CSV and JSON.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Rejects(_) => "rejects",
            Self::Redundant => "redundant",
            Self::Idle(_) => "idle",
            Self::Loses(_) => "loses",
        }
    }

    pub fn witness(&self) -> Option<&Word> {
        match self {
            Self::Rejects(word) | Self::Idle(word) | Self::Loses(word) => Some(word),
            Self::Redundant => None,
        }
    }
}

impl fmt::Display for Effect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rejects(word) => write!(f, "alone rejects {word}"),
            Self::Redundant => f.write_str("is redundant"),
            Self::Idle(symbol) => write!(f, "does nothing: the grammar has no {symbol}"),
            Self::Loses(sentence) => write!(f, "loses the sentence {sentence}"),
        }
    }
}
