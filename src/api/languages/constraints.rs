//! Approximating by the user's constraints and methods: intersecting many languages, measuring what each contributes,
//! and applying a function to each component of a grammar.

use crate::api::{Approximation, CompareOptions, Comparison, Context, Grammar, Language, Value, Word};
use crate::approx::by_function;
use crate::compare;
use crate::error::{Error, Result};
use crate::language::{self, Named, SymbolSet};

/// A list of languages to intersect, and the symbols to remove from the result.
///
/// The removed, or *hidden*, symbols serve as markers that the constraints can refer to.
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

/// The result of [`Constraints::intersect`].
///
/// ```
/// use fsc::{Constraints, Context, Language};
///
/// let context = Context::new();
/// let begins = Language::from_pattern("a[ab]*", &context)?;
/// let ends = Language::from_pattern("[ab]*b", &context)?;
/// let result = Constraints::new().with(None, &begins).with(None, &ends).intersect(None, &context)?;
/// assert!(result.is_exact);
/// assert!(result.language.accepts(["a", "b"]) && !result.language.accepts(["a", "a"]));
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Intersection {
    /// The strings that meet the constraints, with the hidden symbols removed.
    pub language: Language,
    /// The number of constraints that were applied. A `max_size` can make it less than the number given.
    pub kept: usize,
    /// Whether `language` is known to be the intersection of all constraints, and not only a superset of that.
    pub is_exact: bool,
}

/// What one family of constraints contributes, given all the others. See [`Grammar::compare_constraints`].
///
/// ```
/// use fsc::{CompareOptions, Constraints, Context, Effect, Grammar, Session};
///
/// let context = Context::new();
/// let grammar = Grammar::from_text("S -> a S b | c", &context)?;
/// let no_two = Session::new().language("~$('a' 'a')")?;
/// let constraints = Constraints::new().with(Some("short"), &no_two);
/// let table = grammar.compare_constraints(&constraints, &CompareOptions::new().max_length(2), &context)?;
/// assert_eq!(table.rows().find_map(|row| row.effect), Some(Effect::Loses("a a c b b".into())));
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effect {
    /// The family is needed: this is a shortest string that it rejects and all other families accept.
    Rejects(Word),
    /// The other families reject every string that this family rejects.
    Redundant,
    /// The family rejects no string of the grammar's terminals. This is a symbol that it names and the grammar lacks,
    /// which may be a typo.
    Idle(Word),
    /// The family is too strict: this is a shortest sentence of the grammar that it rejects.
    Loses(Word),
}

impl Constraints {
    /// An empty list, with no hidden symbols.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a constraint. Constraints with the same `name` form a *family*, which [`Grammar::compare_constraints`]
    /// measures as one.
    pub fn with(mut self, name: Option<&str>, constraint: &Language) -> Self {
        self.all.push(Named { name: name.map(Into::into), position: self.all.len(), language: constraint.0.clone() });
        self
    }

    /// Sets the symbols that are removed from the intersection. `symbols` must be a language of single symbols.
    pub fn hide(self, symbols: &Language) -> Self {
        Self { hidden: Some(symbols.clone()), ..self }
    }

    /// Intersects the constraints, and removes the hidden symbols.
    ///
    /// This is usually far faster than intersecting them one by one, since it chooses the order and removes each hidden
    /// symbol as early as it can. With `max_size`, it applies only the constraints that gain most within that many
    /// states, and so gives a superset of the intersection.
    pub fn intersect(&self, max_size: Option<usize>, context: &Context) -> Result<Intersection, Error> {
        let budget = context.budget()?;
        let language::Intersection { language, kept } = self.checked(max_size, context)?.intersect(&budget)?;
        let language = Language::expanded(&language.into(), &budget)?;
        Ok(Intersection { language, kept: kept.constraints, is_exact: kept.is_all })
    }

    /// Converts to the engine's constraints. It is an error if the hidden language has other strings than single
    /// symbols.
    fn checked(&self, max_size: Option<usize>, context: &Context) -> Result<language::Constraints> {
        let hidden = self.hidden.as_ref().map(|symbols| SymbolSet::new(symbols.0.clone(), &context.budget()?));
        Ok(language::Constraints { all: self.all.clone(), hidden: hidden.transpose()?, max_size })
    }
}

impl Effect {
    /// The effect's name in CSV and JSON reports: `"rejects"`, `"redundant"`, `"idle"` or `"loses"`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Rejects(_) => "rejects",
            Self::Redundant => "redundant",
            Self::Idle(_) => "idle",
            Self::Loses(_) => "loses",
        }
    }

    /// The string or the symbol that shows the effect, or `None` for [`Self::Redundant`].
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
    /// Measures what each family of `constraints` contributes to an approximation of this grammar.
    ///
    /// The table has a row for all constraints together. For each family it also has a row that leaves the family out,
    /// with the family's [`Effect`]. Any rows that were added to `options` are ignored.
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

    /// Approximates the grammar by a method that you supply.
    ///
    /// `method` is called with each self-embedding component as a grammar, in which the nonterminals of lower
    /// components are terminals. If `whole` is set, it is called with all rules at once. It must return a language or
    /// an approximation, and an error that it returns is passed on.
    ///
    /// The result is a [`Value::Approximation`] if it is proved to be a superset or a subset. Otherwise it is a
    /// [`Value::Language`], with a warning.
    pub fn approximate_by<E: From<Error>>(
        &self,
        mut method: impl FnMut(&Self) -> Result<Value, E>,
        whole: bool,
        context: &Context,
    ) -> Result<Value, E> {
        let budget = context.budget()?;
        // The engine can pass on only its `Error`, so the caller's error waits here and replaces a placeholder.
        let mut callers_error = None;
        let mut function = |component: &crate::grammar::Grammar| {
            let value = method(&Self(component.clone())).map_err(|error| {
                callers_error = Some(error);
                Error::input("the method failed")
            })?;
            value.to_script(&budget)?.to_traced(&budget)
        };
        let outcome = by_function::approximate(&self.0, &mut function, whole, &budget);
        let by_function::Outcome { language, origin } =
            outcome.map_err(|error| callers_error.unwrap_or_else(|| error.into()))?;
        match origin {
            Ok(origin) => Ok(Value::Approximation(Approximation::of_register(language, origin))),
            Err(doubt) => {
                context.warn(doubt);
                Ok(Value::Language(Language::expanded(&language, &budget)?))
            }
        }
    }
}
