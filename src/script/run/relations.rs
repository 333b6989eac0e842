//! Equality, inclusion and membership, and why one does not hold.

use std::cmp::Ordering;

use crate::approx::exact::exact;
use crate::automaton::{allowance, cost, deeper};
use crate::error::{Error, ErrorKind, Result};
use crate::explain::Strings;
use crate::language::Signed;
use crate::script::habits;
use crate::script::syntax::{Comparator, Expr, Span};
use crate::script::{Scope, Value};
use crate::symbol::Word;

/// A comparison whose sides have been evaluated.
pub(crate) struct Relation<'a> {
    scope: &'a Scope<'a>,
    left: (Value, &'a Span),
    comparator: Comparator,
    right: (Value, &'a Span),
}

impl Scope<'_> {
    pub(crate) fn relation<'a>(
        &'a self,
        left: &'a Expr,
        comparator: Comparator,
        right: &'a Expr,
    ) -> Result<Relation<'a>> {
        Ok(Relation {
            scope: self,
            left: (self.evaluate(left)?, &left.span),
            comparator,
            right: (self.evaluate(right)?, &right.span),
        })
    }
}

fn has_strings(value: &Value) -> bool {
    matches!(value, Value::Text(..) | Value::Word(_) | Value::Language(..) | Value::Weighted(_) | Value::Grammar(_))
}

impl Relation<'_> {
    pub fn holds(&self) -> Result<bool> {
        let (left, right) = (&self.left.0, &self.right.0);
        match (self.comparator, left, right) {
            (Comparator::In, _, Value::List(items, _)) => {
                items.iter().try_fold(false, |found, item| Ok(found || self.is_item(left, item)?))
            }
            (Comparator::In, ..) => self.is_member(),
            (Comparator::Equal, ..) => self.equal(left, right),
            (Comparator::Unequal, ..) => self.equal(left, right).map(|equal| !equal),
            (comparator, Value::Number(left), Value::Number(right)) => {
                Ok(left.compare(right)?.is_some_and(|order| match comparator {
                    Comparator::AtMost => order.is_le(),
                    Comparator::AtLeast => order.is_ge(),
                    Comparator::Less => order.is_lt(),
                    _ => order.is_gt(),
                }))
            }
            (comparator, ..) => {
                let (left, right) = self.sides(left, right)?;
                let (small, large) = if matches!(comparator, Comparator::AtMost | Comparator::Less) {
                    (left, right)
                } else {
                    (right, left)
                };
                let is_proper = matches!(comparator, Comparator::Less | Comparator::Greater);
                Ok(self.is_within(&small, &large)? && !(is_proper && self.is_within(&large, &small)?))
            }
        }
    }

    /// A list stands for its union, so a string is in a list if it is in one of its languages.
    fn is_item(&self, left: &Value, item: &Value) -> Result<bool> {
        let budget = self.scope.budget;
        match (left, item) {
            (Value::Word(_) | Value::Text(..), Value::Grammar(grammar)) => {
                grammar.contains(&left.to_word(budget)?, budget)
            }
            (Value::Word(_) | Value::Text(..), Value::Language(..) | Value::Weighted(_)) => {
                item.to_language(budget)?.contains(&left.to_word(budget)?, budget)
            }
            _ => self.equal(left, item),
        }
    }

    fn is_member(&self) -> Result<bool> {
        let (scope, budget) = (self.scope, self.scope.budget);
        let word = scope.at(self.left.1, self.left.0.to_word(budget))?;
        let is_member = match &self.right.0 {
            Value::Grammar(grammar) => grammar.contains(&word, budget),
            Value::Difference(difference) => difference.contains(&word, budget),
            other => scope.at(self.right.1, other.to_language(budget))?.contains(&word, budget),
        }?;
        if !is_member && let Some(note) = habits::phrase_as_symbol(&self.left.0, &self.right.0) {
            scope.host.note(&note);
        }
        Ok(is_member)
    }

    fn equal(&self, left: &Value, right: &Value) -> Result<bool> {
        self.scope.budget.spend(cost::LOOKUP)?;
        match (left, right) {
            (Value::Truth(left), Value::Truth(right)) => Ok(left == right),
            (Value::Tree(left), Value::Tree(right)) => Ok(left == right),
            (Value::Number(left), Value::Number(right)) => Ok(left.compare(right)? == Some(Ordering::Equal)),
            (Value::List(left, _), Value::List(right, _)) => {
                let same_length = left.len() == right.len();
                left.iter()
                    .zip(&**right)
                    .try_fold(same_length, |same, (left, right)| Ok(same && deeper(|| self.equal(left, right))?))
            }
            (Value::Text(..) | Value::Word(_), Value::Text(..) | Value::Word(_)) => {
                Ok(left.to_word(self.scope.budget)? == right.to_word(self.scope.budget)?)
            }
            // A position in a rule is a number or "z".
            (Value::Number(_), Value::Text(..)) | (Value::Text(..), Value::Number(_)) => Ok(false),
            _ => {
                let (left, right) = self.sides(left, right)?;
                // If one direction cannot be decided, the other may still show a difference.
                match self.is_within(&left, &right) {
                    Err(error) if error.kind() == ErrorKind::Input => {
                        if self.is_within(&right, &left)? {
                            Err(error)
                        } else {
                            Ok(false)
                        }
                    }
                    within => Ok(within? && self.is_within(&right, &left)?),
                }
            }
        }
    }

    fn sides(&self, left: &Value, right: &Value) -> Result<(Strings, Strings)> {
        let strings = |value: &Value, span: &Span| match value {
            Value::Grammar(grammar) => Ok(Strings::Sentences(grammar.clone())),
            _ if has_strings(value) || value.depth() == 1 => self.scope.signed(value, span).map(Strings::Regular),
            _ => Err(Error::input(format!("cannot compare {} with {}", left.kind(), right.kind()))),
        };
        Ok((strings(left, self.left.1)?, strings(right, self.right.1)?))
    }

    fn is_within(&self, small: &Strings, large: &Strings) -> Result<bool> {
        match (small, large) {
            (Strings::Regular(small), Strings::Regular(large)) => {
                let Signed { regular, is_negated } = small.and(&large.not(), self.scope.budget)?;
                Ok(if is_negated { regular.dfa().universal_state() == Some(0) } else { regular.is_empty() })
            }
            (Strings::Sentences(small), Strings::Regular(large)) => small.is_within(large.clone(), self.scope.budget),
            _ => Ok(self.shortest_outside(small, large)?.is_none()),
        }
    }

    fn shortest_outside(&self, small: &Strings, large: &Strings) -> Result<Option<Word>> {
        let budget = self.scope.budget;
        match (small, large) {
            (Strings::Regular(small), Strings::Regular(large)) => small.and(&large.not(), budget)?.shortest(budget),
            (Strings::Sentences(small), Strings::Regular(large)) if small.is_within(large.clone(), budget)? => Ok(None),
            (Strings::Sentences(small), Strings::Regular(large)) => small.shortest_outside(large.clone(), budget),
            (Strings::Sentences(small), Strings::Sentences(large)) if small.has_same_rules(large) => Ok(None),
            (_, Strings::Sentences(large)) if large.self_embedding().is_none() => {
                self.shortest_outside(small, &Strings::Regular(exact(large, budget)?.signed(budget)?))
            }
            (_, Strings::Sentences(large)) => {
                let search = || match small {
                    Strings::Regular(small) => {
                        large.first_lacking(&small.clone().into_language(budget)?.regular(budget)?, budget)
                    }
                    Strings::Sentences(small) => large.first_lacking_sentence(small, budget),
                };
                budget.trial(budget.allowance(allowance::REFUTATION), search)?.ok_or_else(|| {
                    Error::input(
                        "inclusion in a self-embedding grammar cannot be decided, and no short string refutes it",
                    )
                    .hint("`g <= x` can always be decided for a regular x; `count(g, n)` compares by length")
                })
            }
        }
    }

    /// For a relation that does not hold.
    pub fn explain(&self) -> Result<String> {
        let (budget, left, right) = (self.scope.budget, &self.left.0, &self.right.0);
        if self.comparator == Comparator::In && has_strings(right) {
            return Ok(format!("`{}` is not in the language", left.to_word(budget)?));
        }
        if self.comparator == Comparator::In
            || !has_strings(left) && !has_strings(right)
            || matches!((left, right), (Value::Number(_), _) | (_, Value::Number(_)))
        {
            return Ok(format!(
                "the left side is {}, and the right side is {}",
                left.summary(budget)?,
                right.summary(budget)?
            ));
        }
        let (left, right) = self.sides(left, right)?;
        let checks_left = matches!(self.comparator, Comparator::Equal | Comparator::AtMost | Comparator::Less);
        let checks_right = matches!(self.comparator, Comparator::Equal | Comparator::AtLeast | Comparator::Greater);
        let only_left = if checks_left { self.witness(&left, &right)? } else { None };
        let only_right = if checks_right { self.witness(&right, &left)? } else { None };
        let in_left = |word: &Word| format!("`{word}` is in the left side but not in the right");
        Ok(match (only_left, only_right) {
            (Some(word), None) => in_left(&word),
            (Some(word), Some(other)) if word.0.len() <= other.0.len() => in_left(&word),
            (_, Some(word)) => format!("`{word}` is in the right side but not in the left"),
            (None, None) => "the two sides are equal".to_owned(),
        })
    }

    /// A string that only `small` has, if one can be found.
    fn witness(&self, small: &Strings, large: &Strings) -> Result<Option<Word>> {
        match self.shortest_outside(small, large) {
            Err(undecided) if undecided.kind() == ErrorKind::Input => Ok(None),
            found => found,
        }
    }
}
