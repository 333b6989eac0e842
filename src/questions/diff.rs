//! How the languages of two grammars differ. Each direction has a witness, a proof, or how far the search went.

use std::fmt;

use crate::answer::Answer;
use crate::approx::exact::exact;
use crate::automaton::{Budget, allowance};
use crate::error::{Result, counted};
use crate::grammar::Grammar;
use crate::questions::Omission;
use crate::questions::inclusion::{Lost, Refuter, is_proved};
use crate::questions::lowered::{LoweredGrammar, Trees, letters_of, written_form};
use crate::strings::{NoneShorterThan, Operand, Search, Witness};
use crate::symbol::excerpt;

/// The search by length goes so far, times the effort. Where lengths are cheap, more of them would tell little.
const LONGEST: f64 = 60.0;

#[derive(Clone, Debug)]
pub(crate) struct Diff {
    pub only_old: Direction,
    pub only_new: Direction,
    pub left_out: Vec<Omission>,
}

/// The sentences of one grammar that the other lacks.
#[derive(Clone, Debug)]
pub(crate) struct Direction {
    /// The shortest first.
    pub lost: Vec<Lost>,
    /// That there are none.
    pub is_proved: bool,
    /// There is none that is shorter.
    pub clear_below: usize,
    /// How many longer sentences were tried.
    pub tried: usize,
}

/// One direction while it is being looked at.
struct Inquiry<'a> {
    sides: [Operand; 2],
    left: &'a Grammar,
    right: &'a Grammar,
    refuter: Refuter<'a>,
    is_proved: bool,
    clear_below: usize,
}

pub(crate) fn diff(old: &Grammar, new: &Grammar, budget: &Budget) -> Result<Diff> {
    let [own, other] = lowered([old, new], budget)?;
    let mut forwards = Inquiry::new(old, new, &own, &other);
    let mut backwards = Inquiry::new(new, old, &other, &own);
    budget.both(|budget| forwards.glance(budget), |budget| backwards.glance(budget))?;
    // Once the verdict is known, the rest only adds to it.
    let haste = if forwards.has_witness() || backwards.has_witness() { 5 } else { 1 };
    budget.both(|budget| forwards.search(haste, budget), |budget| backwards.search(haste, budget))?;
    let mut left_out = Omission::for_diff(old);
    for omission in Omission::for_diff(new) {
        if !left_out.contains(&omission) {
            left_out.push(omission);
        }
    }
    Ok(Diff { only_old: forwards.finish(budget)?, only_new: backwards.finish(budget)?, left_out })
}

/// One direction alone.
pub(super) fn direction(left: &Grammar, right: &Grammar, budget: &Budget) -> Result<Direction> {
    let [own, other] = lowered([left, right], budget)?;
    let mut inquiry = Inquiry::new(left, right, &own, &other);
    inquiry.glance(budget)?;
    inquiry.search(if inquiry.has_witness() { 20 } else { 2 }, budget)?;
    inquiry.finish(budget)
}

fn lowered(both: [&Grammar; 2], budget: &Budget) -> Result<[LoweredGrammar; 2]> {
    let alphabet = letters_of(&both);
    let of = |grammar: &Grammar| {
        let written = written_form(grammar);
        // Sentences are drawn through the author's rules only where those derive all sentences, and in characters.
        if written.valid_octets.is_none() {
            let lowered = LoweredGrammar::of(written, &alphabet, Trees::OnlyReal, budget)?;
            if !lowered.has_inner_ends {
                return Ok(lowered);
            }
        }
        LoweredGrammar::of_rules(grammar, &alphabet, budget)
    };
    Ok([of(both[0])?, of(both[1])?])
}

impl<'a> Inquiry<'a> {
    fn new(left: &'a Grammar, right: &'a Grammar, own: &'a LoweredGrammar, other: &LoweredGrammar) -> Self {
        let is_proved = left.is_kin_of(right) || left.has_same_rules(right);
        Self {
            sides: [left.into(), right.into()],
            left,
            right,
            refuter: Refuter::new(own, right, other),
            is_proved,
            clear_below: 0,
        }
    }

    fn has_witness(&self) -> bool {
        !self.refuter.found.is_empty()
    }

    /// What is quick where it works at all: a sentence through each rule, and then a proof.
    fn glance(&mut self, budget: &Budget) -> Result<()> {
        if self.is_proved {
            return Ok(());
        }
        budget.trial(budget.allowance(allowance::FIRST_DIFFERENCES), || self.refuter.draw(2, budget))?;
        if !self.has_witness() {
            self.is_proved = is_proved(self.left, self.right, budget)?;
        }
        Ok(())
    }

    /// With its allowances divided by `haste`.
    fn search(&mut self, haste: u64, budget: &Budget) -> Result<()> {
        if self.is_proved {
            return Ok(());
        }
        let share = budget.allowance(allowance::DIFFERENCE) / haste;
        let mut by_length = None;
        if self.right.self_embedding().is_none() {
            let decide = || {
                self.sides[0].shortest_outside(&exact(self.right, budget)?.signed(budget)?, budget).map(Witness::from)
            };
            by_length = budget.trial(share, decide)?;
        }
        if by_length.is_none() && !self.has_witness() {
            budget.trial(share, || self.refuter.draw((2000.0 * budget.limits().effort) as usize, budget))?;
        }
        let known = self.refuter.found.first().map(|lost| lost.sentence.0.len());
        let by_length = match (by_length, known) {
            (Some(decided), _) => decided,
            (None, Some(0)) => return Ok(()),
            (None, _) => {
                let shorter =
                    0..=known.map_or((LONGEST * budget.limits().effort.max(1.0)) as usize, |length| length - 1);
                Search::new(&self.sides[0], &self.sides[1]).among_lengths(shorter).shortest(share, budget)?
            }
        };
        match by_length {
            Witness::Proved => self.is_proved = true,
            Witness::Unknown(NoneShorterThan(length)) => self.clear_below = length,
            Witness::Refuted(sentence) => {
                self.clear_below = sentence.0.len();
                let lost = self.refuter.blamed(sentence, budget)?;
                self.refuter.keep(lost);
            }
        }
        Ok(())
    }

    fn finish(self, budget: &Budget) -> Result<Direction> {
        let tried = self.refuter.tried_from(self.clear_below);
        let mut lost = Vec::new();
        for each in self.refuter.found {
            // Each is parsed again, by the grammars as they were given.
            let is_witness =
                self.left.contains(&each.sentence, budget)? && !self.right.contains(&each.sentence, budget)?;
            debug_assert!(is_witness && !self.is_proved, "{}", each.sentence);
            lost.extend(is_witness.then_some(each));
        }
        Ok(Direction { is_proved: self.is_proved && lost.is_empty(), lost, clear_below: self.clear_below, tried })
    }
}

impl Direction {
    /// The answer to the claim that the other grammar has every sentence of this one.
    pub fn answer(&self) -> Answer<&Lost> {
        match self.lost.first() {
            Some(shortest) => Answer::Refuted(shortest),
            None if self.is_proved => Answer::Proved,
            None => Answer::Unknown(()),
        }
    }
    /// Whether none is shorter than the first.
    pub fn is_shortest(&self) -> bool {
        self.lost.first().is_some_and(|first| first.sentence.0.len() <= self.clear_below)
    }
}

impl Diff {
    pub const USUAL_NAMES: [&str; 2] = ["the first", "the second"];
    /// The answer to the claim that the two grammars have the same sentences, with the shortest witness that was found.
    pub fn answer(&self) -> Answer<&Lost> {
        match self.only_old.lost.iter().chain(&self.only_new.lost).min_by_key(|lost| lost.sentence.0.len()) {
            Some(shortest) => Answer::Refuted(shortest),
            None if self.only_old.is_proved && self.only_new.is_proved => Answer::Proved,
            None => Answer::Unknown(()),
        }
    }

    /// The word for the answer, as JSON and the libraries have it.
    pub fn verdict(&self) -> &'static str {
        self.answer().verdict("same", "different")
    }

    /// With what the two grammars are called.
    pub fn in_words<'a>(&'a self, names: [&'a str; 2]) -> impl fmt::Display {
        InWords { diff: self, names }
    }
}

struct InWords<'a> {
    diff: &'a Diff,
    names: [&'a str; 2],
}

impl fmt::Display for InWords<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let diff = self.diff;
        let [old, new] = self.names;
        match diff.answer() {
            Answer::Proved => {
                f.write_str("same: it is proved that the two have the same sentences")?;
                return Omission::write_all(&diff.left_out, f);
            }
            Answer::Refuted(_) => f.write_str("different")?,
            Answer::Unknown(()) => {
                f.write_str("unknown: no difference was found, and no proof; --effort searches further")?
            }
        }
        for (direction, own, other) in [(&diff.only_old, old, new), (&diff.only_new, new, old)] {
            if direction.is_proved {
                write!(f, "\n\nit is proved that {other} has every sentence of {own}")?;
            } else if direction.lost.is_empty() {
                write!(f, "\n\n{other} has ")?;
                let Direction { clear_below, tried, .. } = *direction;
                if clear_below == 0 {
                    write!(f, "the {} of {own} that were tried", counted(tried, "sentence"))?;
                } else {
                    write!(f, "every sentence of {own} of up to {}", counted(clear_below - 1, "symbol"))?;
                    if tried > 0 {
                        write!(f, ", and the {tried} longer ones that were tried")?;
                    }
                }
            } else {
                write!(f, "\n\nonly in {own}:")?;
            }
            for (position, lost) in direction.lost.iter().enumerate() {
                let shortest = if position == 0 && direction.is_shortest() { " (none is shorter)" } else { "" };
                write!(f, "\n  `{}`{shortest}", excerpt(&lost.sentence.0))?;
                if let Some(rule) = &lost.rule {
                    write!(f, "\n    {rule}")?;
                }
            }
        }
        Omission::write_all(&diff.left_out, f)
    }
}
