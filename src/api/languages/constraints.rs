//! Constraints and methods of one's own.

use crate::api::{Approximation, CompareOptions, Comparison, Context, Grammar, Language, Value, Word};
use crate::approx::by_function;
use crate::compare;
use crate::error::{Error, Result};
use crate::language::{self, Named, SymbolSet};

/// A list of languages to be intersected, and the symbols to be removed from the result.
///
/// ```
/// use fsc::{Constraints, Context, Language};
///
/// let context = Context::new();
/// let mut constraints = Constraints::new();
/// for pattern in ["[ab#]*", "([^b]|#b)*", "([^#]|a#)*"] {
///     constraints = constraints.with(None, &Language::from_pattern(pattern, &context)?);
/// }
/// let result = constraints.hide(&Language::from_pattern("#", &context)?).intersect(None, &context)?;
/// assert!(result.language.accepts(["a", "b"]) && !result.language.accepts(["b"]));
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Constraints {
    all: Vec<Named>,
    hidden: Option<Language>,
}

/// What [`Constraints::intersect`] gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Intersection {
    /// The strings that meet the constraints, without the hidden symbols.
    pub language: Language,
    /// How many of the constraints it has.
    pub kept: usize,
    /// Whether it is known to be the intersection itself, and not only a superset.
    pub is_exact: bool,
}

/// What one family of constraints does, beside all the others.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effect {
    /// A shortest string that only it rejects.
    Rejects(Word),
    /// The others reject all that it does.
    Redundant,
    /// It rejects no string of the grammar's symbols. This is a symbol that it names, and the grammar lacks.
    Idle(Word),
    /// A shortest sentence that it rejects.
    Loses(Word),
}

impl Constraints {
    /// None yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds one. Those of one name are a family.
    pub fn with(mut self, name: Option<&str>, constraint: &Language) -> Self {
        self.all.push(Named { name: name.map(Into::into), position: self.all.len(), language: constraint.0.clone() });
        self
    }

    /// `symbols` is a language of single symbols.
    pub fn hide(self, symbols: &Language) -> Self {
        Self { hidden: Some(symbols.clone()), ..self }
    }

    /// Chooses the order, and removes each hidden symbol as early as it can.
    ///
    /// With `max_size`, it keeps the constraints that buy most within that many states, and so gives a superset.
    pub fn intersect(&self, max_size: Option<usize>, context: &Context) -> Result<Intersection, Error> {
        let budget = context.budget()?;
        let language::Intersection { language, kept } = self.checked(max_size, context)?.intersect(&budget)?;
        let language = Language::expanded(&language.into(), &budget)?;
        Ok(Intersection { language, kept: kept.constraints, is_exact: kept.is_all })
    }

    fn checked(&self, max_size: Option<usize>, context: &Context) -> Result<language::Constraints> {
        let hidden = self.hidden.as_ref().map(|symbols| SymbolSet::new(symbols.0.clone(), &context.budget()?));
        Ok(language::Constraints { all: self.all.clone(), hidden: hidden.transpose()?, max_size })
    }
}

impl Effect {
    /// As CSV and JSON have it.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Rejects(_) => "rejects",
            Self::Redundant => "redundant",
            Self::Idle(_) => "idle",
            Self::Loses(_) => "loses",
        }
    }

    /// The string or the symbol that shows it.
    pub fn witness(&self) -> Option<&Word> {
        match self {
            Self::Rejects(word) | Self::Idle(word) | Self::Loses(word) => Some(word),
            Self::Redundant => None,
        }
    }
    pub(in crate::api) fn of(effect: compare::Effect) -> Self {
        match effect {
            compare::Effect::Rejects(word) => Self::Rejects(Word(word)),
            compare::Effect::Redundant => Self::Redundant,
            compare::Effect::Idle(word) => Self::Idle(Word(word)),
            compare::Effect::Loses(word) => Self::Loses(Word(word)),
        }
    }
}

impl Grammar {
    /// A row for all constraints, and a row without each family, with its [`Effect`]. The rows of `options` play no part.
    pub fn compare_constraints(
        &self,
        constraints: &Constraints,
        options: &CompareOptions,
        context: &Context,
    ) -> Result<Comparison, Error> {
        let constraints = constraints.checked(None, context)?;
        let settings = options.settings.clone();
        Ok(Comparison(compare::compare_constraints(&self.0, &constraints, settings, &context.budget()?)?.into()))
    }

    /// A method of one's own. `method` gets each self-embedding component, in which lower nonterminals are terminals;
    /// or with `whole`, all rules at once. It returns a language or an approximation.
    ///
    /// The result is a [`Value::Approximation`] if its side is proved. Otherwise it is a [`Value::Language`], with a warning.
    pub fn approximate_by<E: From<Error>>(
        &self,
        mut method: impl FnMut(&Self) -> Result<Value, E>,
        whole: bool,
        context: &Context,
    ) -> Result<Value, E> {
        let budget = context.budget()?;
        let mut own_error = None;
        let mut function = |component: &crate::grammar::Grammar| {
            let value = method(&Self(component.clone())).map_err(|error| {
                own_error = Some(error);
                Error::input("the method failed")
            })?;
            let value = value.to_script(&budget)?;
            Ok((value.to_language(&budget)?.regular(&budget)?, value.origin()))
        };
        let outcome = by_function::approximate(&self.0, &mut function, whole, &budget);
        let by_function::Outcome { language, origin } =
            outcome.map_err(|error| own_error.unwrap_or_else(|| error.into()))?;
        match origin {
            Ok(origin) => Ok(Value::Approximation(Approximation::of_register(language, origin))),
            Err(doubt) => {
                context.warn(doubt);
                Ok(Value::Language(Language::expanded(&language, &budget)?))
            }
        }
    }
}
