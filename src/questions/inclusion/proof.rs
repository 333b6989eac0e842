//! Proving that each paired nonterminal of the left grammar has only phrases of its partner.
//!
//! A pair has a *stand-in*, a new terminal for the phrases of the partner. A *form* is a string of terminals and stand-ins.
//! The *body* of a nonterminal has the forms that its rules give once all unpaired nonterminals are rewritten.
//!
//! If the partner derives every form of the body, for all pairs, then the partners' languages satisfy the rules of the left
//! grammar. Its own languages are the least that do, and so lie within those (Park's induction). Two changes to a body keep
//! the least languages as they are, and so are allowed: to put a body in the place of its stand-in, and to write a
//! nonterminal's recursion at the edges of its body as a loop.

use hashbrown::{HashMap, HashSet};

use super::pairing::Partners;
use crate::approx::Method;
use crate::automaton::{Budget, KeySet, allowance, cost, deeper};
use crate::error::Result;
use crate::grammar::{Builder, Components, Grammar, Item, Nonterminal, Rule};
use crate::id::Id;
use crate::language::{Regular, SymbolSet};
use crate::symbol::{Label, Word};

/// So many times, the pairs that fail are dropped and the others tried again.
const ROUNDS: usize = 5;
/// So many stand-ins within each other give way to their bodies.
const DEEPEST_UNFOLDING: usize = 5;
/// Up to so many forms are parsed one by one.
const MOST_PARSED: usize = 400;

struct Prover<'a> {
    left: &'a Grammar,
    right: &'a Grammar,
    partners: &'a Partners,
    /// For each nonterminal of the right grammar that is a partner, whose.
    partner_of: Vec<Option<Nonterminal>>,
    /// The right grammar, in which a partner also derives its stand-in.
    forms: Grammar,
    by_stand_in: HashMap<Label, Nonterminal>,
    bodies: HashMap<Nonterminal, Regular>,
    derived: HashMap<Nonterminal, Regular>,
    budget: &'a Budget,
}

/// The two have the same terminals, each of which is one symbol.
pub(super) fn holds(left: &Grammar, right: &Grammar, guess: Partners, budget: &Budget) -> Result<bool> {
    // With fewer pairs the bodies are larger, but fewer details must correspond.
    let components = Components::of(left);
    let only = |is_kept: &dyn Fn(Nonterminal) -> bool| -> Partners {
        left.nonterminals().map(|each| guess[each].filter(|_| each == left.start() || is_kept(each))).collect()
    };
    let attempts: KeySet<Partners> =
        [only(&|_| true), only(&|each| components.embeds_itself(each)), only(&|_| false)].into_iter().collect();
    for mut partners in attempts {
        for _ in 0..ROUNDS {
            let failed = Prover::new(left, right, &partners, budget)?.failures()?;
            if failed.is_empty() {
                return Ok(true);
            }
            if failed == [left.start()] {
                break;
            }
            for each in failed.into_iter().filter(|&each| each != left.start()) {
                partners[each] = None;
            }
        }
    }
    Ok(false)
}

/// That of the pair whose left nonterminal this is.
fn stand_in(own: Nonterminal) -> Label {
    Label::structured(["stand-in for", &own.index().to_string()])
}

impl<'a> Prover<'a> {
    fn new(left: &'a Grammar, right: &'a Grammar, partners: &'a Partners, budget: &'a Budget) -> Result<Self> {
        budget.spend(2 * cost::SET_UP * (left.rules().len() + right.rules().len()))?;
        let mut builder = Builder::with_symbols_of(right);
        let mut partner_of = vec![None; right.names().len()];
        let mut by_stand_in = HashMap::new();
        for rule in right.rules() {
            builder.add(rule.lhs, rule.rhs.clone());
        }
        for (own, partner) in left.nonterminals().filter_map(|own| Some((own, partners[own]?))) {
            let terminal = builder.terminal(stand_in(own));
            builder.add(partner, vec![terminal]);
            partner_of[partner] = Some(own);
            by_stand_in.insert(stand_in(own), own);
        }
        let forms = builder.finish(right.start());
        Ok(Self {
            left,
            right,
            partners,
            partner_of,
            forms,
            by_stand_in,
            bodies: HashMap::new(),
            derived: HashMap::new(),
            budget,
        })
    }

    fn failures(&mut self) -> Result<Vec<Nonterminal>> {
        let left = self.left;
        let partners = self.partners;
        let budget = self.budget;
        let of_right: HashSet<(Nonterminal, &[Item])> =
            self.right.rules().iter().map(|rule| (rule.lhs, &rule.rhs[..])).collect();
        let mut failed = Vec::new();
        for (own, partner) in left.nonterminals().filter_map(|own| Some((own, partners[own]?))) {
            let translated =
                |item: &Item| item.nonterminal().map_or(Some(*item), |used| partners[used].map(Item::Nonterminal));
            let is_there = |rule: &Rule| {
                rule.rhs
                    .iter()
                    .map(translated)
                    .collect::<Option<Vec<_>>>()
                    .is_some_and(|rhs| of_right.contains(&(partner, &rhs[..])))
            };
            let others: Vec<&Rule> = left.rules_of(own).filter(|rule| !is_there(rule)).collect();
            if others.is_empty() {
                continue;
            }
            let steps = budget.allowance(allowance::PAIR_PROOF);
            let as_it_is = || {
                self.covers(
                    &body(left, &others, &|used| partners[used].map(|_| used), true, budget)?,
                    own,
                    DEEPEST_UNFOLDING,
                )
            };
            let mut is_proved = budget.trial(steps, as_it_is)? == Some(true);
            if !is_proved {
                let as_loop = || {
                    let looped = looped(&self.body(own)?, own, budget)?;
                    self.covers(&looped, own, DEEPEST_UNFOLDING)
                };
                is_proved = budget.trial(steps, as_loop)? == Some(true);
            }
            if !is_proved {
                failed.push(own);
            }
        }
        Ok(failed)
    }

    fn body(&mut self, own: Nonterminal) -> Result<Regular> {
        if !self.bodies.contains_key(&own) {
            let rules: Vec<&Rule> = self.left.rules_of(own).collect();
            self.bodies
                .insert(own, body(self.left, &rules, &|used| self.partners[used].map(|_| used), true, self.budget)?);
        }
        Ok(self.bodies[&own].clone())
    }

    /// Some of the forms that the partner of `own` derives.
    fn derived(&mut self, own: Nonterminal) -> Result<Regular> {
        if !self.derived.contains_key(&own) {
            let rules: Vec<&Rule> =
                self.partners[own].into_iter().flat_map(|partner| self.right.rules_of(partner)).collect();
            let body = body(self.right, &rules, &|used| self.partner_of[used], false, self.budget)?;
            let all = [looped(&body, own, self.budget)?, body, Regular::label(stand_in(own))];
            self.derived.insert(own, Regular::union(&all, self.budget)?);
        }
        Ok(self.derived[&own].clone())
    }

    /// The pairs whose stand-ins occur in `forms`.
    fn pairs_in(&self, forms: &Regular) -> Vec<Nonterminal> {
        forms
            .dfa()
            .live_letters()
            .filter_map(|(_, letter)| self.by_stand_in.get(forms.alphabet().label(letter)).copied())
            .collect()
    }

    /// Whether the partner of `own` derives all `forms`, with stand-ins unfolded to that `depth` if need be.
    fn covers(&mut self, forms: &Regular, own: Nonterminal, depth: usize) -> Result<bool> {
        let budget = self.budget;
        let mut rest = forms.clone();
        let mut derived = None::<Regular>;
        for level in 0..=3 {
            if rest.dfa().is_finite() {
                let listing = rest.words(MOST_PARSED, usize::MAX, budget)?;
                if !listing.is_cut_short {
                    return self.covers_each(&listing.words, own, depth);
                }
            }
            // The shortest form shows quickly that most attempts are hopeless.
            if !self.covers_each(&Vec::from_iter(rest.shortest(budget)?), own, depth)? {
                return Ok(false);
            }
            let larger = match derived {
                None => self.derived(own)?,
                Some(_) if level == 3 => break,
                // First only the stand-ins that the rest has no use for.
                Some(known) => self.expanded(known, &if level == 1 { self.pairs_in(&rest) } else { Vec::new() })?,
            };
            rest = rest.difference(&larger, budget)?;
            derived = Some(larger);
        }
        for inner in self.pairs_in(&rest).into_iter().filter(|_| depth > 0) {
            let unfolded =
                rest.substitute(&SymbolSet::new(Regular::label(stand_in(inner)), budget)?, &self.body(inner)?, budget)?;
            if deeper(|| self.covers(&unfolded, own, depth / 2))? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// With what each of its stand-ins derives, apart from those that are `kept`.
    fn expanded(&mut self, mut forms: Regular, kept: &[Nonterminal]) -> Result<Regular> {
        for inner in self.pairs_in(&forms).into_iter().filter(|inner| !kept.contains(inner)) {
            let symbol = SymbolSet::new(Regular::label(stand_in(inner)), self.budget)?;
            forms = forms.substitute(&symbol, &self.derived(inner)?, self.budget)?;
        }
        Ok(forms)
    }

    fn covers_each(&mut self, forms: &[Word], own: Nonterminal, depth: usize) -> Result<bool> {
        let (Some(partner), budget) = (self.partners[own], self.budget) else { return Ok(false) };
        let from_partner = self.forms.with_start(partner);
        'forms: for form in forms {
            budget.spend(20 * cost::SET_UP)?;
            if from_partner.contains(form, budget)? {
                continue;
            }
            let terminals: Vec<_> = form.0.iter().map(|symbol| from_partner.terminals_of(symbol)).collect();
            let (read, _) =
                from_partner.longest_beginning(&terminals.iter().map(|own| &own[..]).collect::<Vec<_>>(), budget)?;
            // Only a change up to where the parser stopped can help, and most likely the last.
            for position in (0..form.0.len().min(read + 1)).rev().filter(|_| depth > 0) {
                let Some(&inner) = self.by_stand_in.get(&form.0[position]) else { continue };
                let [before, after] =
                    [&form.0[..position], &form.0[position + 1..]].map(|part| Regular::word(&Word(part.to_vec())));
                let unfolded = Regular::concatenation(&[before, self.body(inner)?, after], budget)?;
                if deeper(|| self.covers(&unfolded, own, depth - 1))? {
                    continue 'forms;
                }
            }
            return Ok(false);
        }
        Ok(true)
    }
}

/// The forms of some `rules`. `pair_of` gives the left nonterminal of a pair. If unpaired nonterminals embed themselves, it
/// is a superset where that `may_be_larger`, and otherwise a subset.
fn body(
    grammar: &Grammar,
    rules: &[&Rule],
    pair_of: &dyn Fn(Nonterminal) -> Option<Nonterminal>,
    may_be_larger: bool,
    budget: &Budget,
) -> Result<Regular> {
    let mut builder = Builder::default();
    let start = builder.fresh("body");
    let mut inner: HashMap<Nonterminal, Nonterminal> = HashMap::new();
    let mut pending: Vec<(Nonterminal, &Rule)> = rules.iter().map(|&rule| (start, rule)).collect();
    while let Some((lhs, rule)) = pending.pop() {
        budget.spend(cost::SET_UP * (1 + rule.rhs.len()))?;
        let mut rhs = Vec::new();
        for &item in &rule.rhs {
            rhs.push(match (item, item.nonterminal().and_then(pair_of)) {
                (Item::Terminal(terminal), _) => builder.terminal(grammar.terminals()[terminal].clone()),
                (_, Some(pair)) => builder.terminal(stand_in(pair)),
                (Item::Nonterminal(used), None) => Item::Nonterminal(*inner.entry(used).or_insert_with(|| {
                    let own = builder.fresh(grammar.name(used));
                    pending.extend(grammar.rules_of(used).map(|rule| (own, rule)));
                    own
                })),
            });
        }
        builder.add(lhs, rhs);
    }
    let method = if may_be_larger { Method::rtn(1) } else { Method::sub(1) };
    method.language(&builder.finish(start), budget)?.regular(budget)
}

/// The least solution of `A = A infix A | A suffix | prefix A | rest`, which is `operand (infix operand)*`.
fn looped(body: &Regular, own: Nonterminal, budget: &Budget) -> Result<Regular> {
    let itself = Regular::label(stand_in(own));
    let any = Regular::all_strings(budget)?;
    let row = |parts: &[&Regular]| Regular::concatenation(&parts.iter().copied().cloned().collect::<Vec<_>>(), budget);
    let begins_so = row(&[&itself, &any])?;
    let ends_so = row(&[&any, &itself])?;
    let after_itself = body.left_quotient(&itself, budget)?;
    let others = body.difference(&begins_so, budget)?;
    let infixes = after_itself.right_quotient(&itself, budget)?;
    let suffixes = after_itself.difference(&ends_so, budget)?.repeat(0, None, budget)?;
    let prefixes = others.right_quotient(&itself, budget)?.repeat(0, None, budget)?;
    let operand = row(&[&prefixes, &others.difference(&ends_so, budget)?, &suffixes])?;
    row(&[&operand, &row(&[&infixes, &operand])?.repeat(0, None, budget)?])
}
