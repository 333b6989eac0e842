//! A list of constraints, and their intersection without the hidden symbols. `automaton::planner` does the work.

use std::fmt;

use hashbrown::HashMap;
use smol_str::SmolStr;

use super::{Regular, SymbolSet};
use crate::automaton::{Budget, Constraint, Dfa, Kept, Plan, cost};
use crate::error::{Error, Result, counted};
use crate::symbol::{Alphabet, Label, Letter};

/// One constraint of a user's list. Constraints with the same name are a *family*.
#[derive(Clone, Debug)]
pub(crate) struct Named {
    pub name: Option<SmolStr>,
    /// The constraint's position in the list that the user gave, counted from 0.
    pub position: usize,
    pub language: Regular,
}

impl Named {
    /// What messages call the constraint: its name, or else its position.
    pub fn title(&self) -> String {
        self.name.as_ref().map_or_else(|| format!("constraint {}", self.position), SmolStr::to_string)
    }
}

/// The arguments of `intersect`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Constraints {
    pub all: Vec<Named>,
    /// The symbols to delete from the strings of the intersection.
    pub hidden: Option<SymbolSet>,
    /// The most states that the result may have. Constraints are left out to stay within it.
    pub max_size: Option<usize>,
}

/// The result of `intersect`, and how many of the constraints it obeys.
pub(crate) struct Intersection {
    pub language: Regular,
    pub kept: Kept,
}

impl Constraints {
    /// Intersects all constraints and deletes the hidden symbols. With `max_size`, the result may be a superset.
    pub fn intersect(&self, budget: &Budget) -> Result<Intersection> {
        if self.max_size == Some(0) {
            return Err(Error::input("`max_size` must be at least 1"));
        }
        let languages = self.all.iter().map(|each| &each.language).chain(self.hidden.as_ref().map(|set| &set.0));
        let alphabet = Alphabet::common(&languages.map(Regular::alphabet).collect::<Vec<_>>(), &budget.meter())?;
        let mut hidden = Vec::new();
        if let Some(SymbolSet(symbols)) = &self.hidden {
            hidden.extend(symbols.refined(&alphabet, budget)?.live_letters().map(|(_, letter)| letter));
        }
        let plan = Plan {
            base: Dfa::universal(alphabet.size()),
            constraints: &self.over(&alphabet, budget)?,
            hidden: &hidden,
            name: &|number| format!("`{}`", self.all[number].title()),
            remedy: "`max_size=` limits the states, by leaving out the constraints that cost most",
            splits_groups: true,
        };
        let (dfa, kept) = plan.run_within(self.max_size, budget)?;
        Ok(Intersection { language: Regular::new(alphabet, dfa), kept })
    }

    /// The language of all strings over `terminals` and the hidden symbols.
    pub fn strings_over<'a>(&self, terminals: impl Iterator<Item = &'a Label>, budget: &Budget) -> Result<Regular> {
        let mut symbols: Vec<Regular> = terminals.cloned().map(Regular::label).collect();
        symbols.extend(self.hidden.as_ref().map(|set| set.0.clone()));
        Regular::union(&symbols, budget)?.repeat(0, None, budget)
    }

    /// Converts the constraints to the planner's form, over the common `alphabet`. The cost of each depends on the
    /// letters that it names, and not on the size of `alphabet`.
    fn over(&self, alphabet: &Alphabet, budget: &Budget) -> Result<Vec<Constraint>> {
        let mut letters_under: HashMap<&Label, Vec<Letter>> = HashMap::new();
        let mut constraints = Vec::with_capacity(self.all.len());
        for Named { language, .. } in &self.all {
            let mut named = Vec::new();
            // The first label stands for all symbols that the constraint does not name. Those get the usual class.
            for label in &language.alphabet().labels()[1..] {
                if !letters_under.contains_key(label) {
                    letters_under.insert(label, alphabet.letters_under(label, &budget.meter())?);
                }
                budget.spend(cost::INTERN * letters_under[label].len())?;
                named.extend(letters_under[label].iter().map(|&each| (each, language.class_of(alphabet.label(each)))));
            }
            let usual = language.dfa().class_of()[Letter::OTHER];
            constraints.push(Constraint::new(language.dfa().clone(), usual, named, alphabet.size()));
        }
        Ok(constraints)
    }
}

impl fmt::Display for Kept {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let all = counted(self.of, "constraint");
        match self.constraints {
            _ if self.is_all => write!(f, "kept all of {all}"),
            kept if kept == self.of => {
                write!(f, "kept all of {all}, but applied some separately from the others, so this may be a superset")
            }
            kept => write!(f, "kept {kept} of {all}, so this is a superset"),
        }
    }
}
