//! The operators that writers of constraints reach for: containment, restriction, shuffle and quotients.

use super::Regular;
use super::operators::Assembly;
use crate::automaton::{Budget, Combine, Dfa, EPSILON, KeySet, NO_CLASS, Nfa, cost, product};
use crate::error::Result;
use crate::id::Id;
use crate::symbol::{Label, Letter};

/// One context: all that stands before some stretch of a string, and all that stands after it.
#[derive(Clone, Debug)]
pub(crate) struct Surroundings {
    pub before: Regular,
    pub after: Regular,
}

impl Regular {
    pub fn all_strings(budget: &Budget) -> Result<Self> {
        Self::label(Label::ANY).repeat(0, None, budget)
    }

    /// The strings that have a string of this language as a substring.
    pub fn contained(&self, budget: &Budget) -> Result<Self> {
        let any = Self::all_strings(budget)?;
        Self::concatenation(&[any.clone(), self.clone(), any], budget)
    }

    /// Context restriction: the strings in which each occurrence of a string of this language stands in one of
    /// `contexts`.
    ///
    /// An extra letter marks both ends of one occurrence. A string is wrong if it can be marked so that no context
    /// fits, and the result is the complement of the wrong strings.
    pub fn restricted_to_contexts(&self, contexts: &[Surroundings], budget: &Budget) -> Result<Self> {
        let any = Self::all_strings(budget)?;
        let sides = contexts.iter().flat_map(|context| [&context.before, &context.after]);
        let alphabet = Assembly::over(sides.chain([self]), budget)?.alphabet;
        let mark = Letter::new(alphabet.size());

        // The union of `before mark middle mark after` over all `ways`.
        let marked = |ways: &[[&Self; 3]]| -> Result<Dfa> {
            let mut assembly = Assembly { alphabet: alphabet.clone(), nfa: Nfa::new(alphabet.size() + 1) };
            for [before, middle, after] in ways {
                let mut state = assembly.append(0, before, budget)?;
                for part in [middle, after] {
                    let beyond_mark = assembly.nfa.add_state();
                    assembly.nfa.add_arc(state, mark, beyond_mark);
                    state = assembly.append(beyond_mark, part, budget)?;
                }
                assembly.nfa.set_final(state);
            }
            assembly.nfa.into_dfa(budget)
        };

        // Take the strings with one marked occurrence, subtract those whose marks stand in some context, and erase the
        // marks.
        let allowed: Vec<[&Self; 3]> = contexts.iter().map(|each| [&each.before, &any, &each.after]).collect();
        let wrong = product(&marked(&[[&any, self, &any]])?, &marked(&allowed)?, Combine::Difference, budget)?;
        let wrong = wrong.without_letters(&[mark], budget)?;
        let wrong = wrong.with_letters(wrong.class_of()[..mark.index()].iter().copied());
        Self::new(alphabet, wrong).complement(budget)
    }

    /// The shuffle product: a string of each language, interleaved in any way that keeps the order within both.
    pub fn shuffle(&self, other: &Self, budget: &Budget) -> Result<Self> {
        let alphabet = Assembly::over([self, other], budget)?.alphabet;
        let dfa = self.refined(&alphabet, budget)?.shuffled(&other.refined(&alphabet, budget)?, budget)?;
        Ok(Self::new(alphabet, dfa))
    }

    /// What is left of the strings that begin with one of `beginnings`, once that is cut off.
    pub fn left_quotient(&self, beginnings: &Self, budget: &Budget) -> Result<Self> {
        let alphabet = Assembly::over([self, beginnings], budget)?.alphabet;
        let dfa = self.refined(&alphabet, budget)?;
        let cut = beginnings.refined(&alphabet, budget)?;
        let mut classes_in_cut = vec![KeySet::default(); dfa.classes()];
        for (class, letter) in dfa.live_letters().filter(|&(_, letter)| cut.class_of()[letter] != NO_CLASS) {
            classes_in_cut[class].insert(cut.class_of()[letter]);
        }
        let (mut nfa, labels) = Nfa::over_letters_of(&dfa);
        let first = nfa.add_copy(&dfa, &labels, budget)?;
        for state in dfa.final_states() {
            nfa.set_final(first + state);
        }

        // The result starts in every state that a string of `beginnings` leads to. Those are found by walking the
        // product of the two automata.
        let mut pairs = KeySet::from_iter([(0, 0)]);
        let mut done = 0;
        while let Some(&(here, there)) = pairs.get_index(done) {
            if cut.is_final(there) {
                nfa.add_arc(0, EPSILON, first + here);
            }
            for arc in dfa.arcs(here) {
                budget.grow(pairs.len(), cost::LOOKUP * classes_in_cut[arc.class].len())?;
                let onward = classes_in_cut[arc.class].iter().filter_map(|&class| cut.step(there, class));
                pairs.extend(onward.map(|next| (arc.target, next)));
            }
            done += 1;
        }
        Ok(Self::new(alphabet, nfa.into_dfa(budget)?))
    }

    /// What is left of the strings that end with one of `endings`, once that is cut off.
    pub fn right_quotient(&self, endings: &Self, budget: &Budget) -> Result<Self> {
        self.reverse(budget)?.left_quotient(&endings.reverse(budget)?, budget)?.reverse(budget)
    }
}
