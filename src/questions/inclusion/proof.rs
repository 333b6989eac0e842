//! Proves that each paired nonterminal of the left grammar derives only phrases that its partner derives too. The start
//! symbols are a pair, so that proves the inclusion.
//!
//! # Words
//!
//! - Each pair has a *stand-in*: a new terminal that stands for any phrase of the partner.
//! - A *form* is a string of terminals and stand-ins.
//! - The *body* of a nonterminal is the language of forms that its rules give once all unpaired nonterminals are
//!   rewritten.
//! - To *unfold* a stand-in is to replace it by the body of its left nonterminal.
//!
//! # Why it is sound
//!
//! Suppose that for every pair, the partner derives every form of the body. Then the partners' languages are closed
//! under the rules of the left grammar. The left grammar's languages are the least that are, and so lie within the
//! partners' (Park's induction).
//!
//! Two changes to a body keep the least languages as they are, and so are allowed: unfolding a stand-in, and writing a
//! nonterminal's left and right recursion as a loop.

use hashbrown::{HashMap, HashSet};

use super::pairing::Partners;
use crate::approx::Method;
use crate::automaton::{Budget, KeySet, allowance, cost, deeper};
use crate::error::Result;
use crate::grammar::{Builder, Components, Grammar, Item, Nonterminal, Rule};
use crate::id::Id;
use crate::language::{Regular, SymbolSet};
use crate::symbol::{Label, Word};

// These constants are round figures, and not tuned. Larger values may find more proofs, and take longer to fail.

/// The most rounds for one set of pairs. After each, the pairs that have failed are dropped.
const ROUNDS: usize = 5;
/// The greatest depth to which stand-ins are unfolded within each other.
const DEEPEST_UNFOLDING: usize = 5;
/// A language of at most this many forms is checked by parsing each. A larger one is compared as an automaton.
const MOST_PARSED: usize = 400;
/// How many ever larger languages of a partner's forms are subtracted from the forms that it must derive.
const SUBTRACTIONS: usize = 3;

/// One attempt at the proof, for a fixed set of pairs. A pair is identified by its left nonterminal.
struct Prover<'a> {
    left: &'a Grammar,
    right: &'a Grammar,
    partners: &'a Partners,
    /// The inverse of `partners`: for each nonterminal of the right grammar, the left one whose partner it is. There is
    /// at most one, as [`holds`] requires.
    partner_of: Vec<Option<Nonterminal>>,
    /// The right grammar, in which a partner also derives its stand-in.
    forms: Grammar,
    /// The pair of each stand-in.
    by_stand_in: HashMap<Label, Nonterminal>,
    /// The known results of the method `body`.
    bodies: HashMap<Nonterminal, Regular>,
    /// The known results of the method `derived`.
    derived: HashMap<Nonterminal, Regular>,
    budget: &'a Budget,
}

/// Whether the pairs of `guess`, or some of them, prove that `right` has every sentence of `left`. The two grammars
/// must have the same terminals, each of which is one symbol.
///
/// `guess` gives the *partner* in `right` of each nonterminal of `left` that has one. It must pair the two start
/// symbols. That is not checked, and without it a result of `true` says nothing about the sentences. No two
/// nonterminals may have the same partner. The guess in `pairing` meets both conditions.
pub(super) fn holds(left: &Grammar, right: &Grammar, guess: Partners, budget: &Budget) -> Result<bool> {
    // With fewer pairs the bodies are larger, but fewer details of the grammars must correspond. So the attempts keep
    // all pairs, then only the self-embedding ones, which an automaton cannot replace, and then only the start symbols.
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

            // The start symbols must stay a pair, so there is nothing to drop, and another round would end alike.
            if failed == [left.start()] {
                break;
            }

            // The pairs that have passed may have relied on those that failed, so the next round checks them all again.
            for each in failed.into_iter().filter(|&each| each != left.start()) {
                partners[each] = None;
            }
        }
    }
    Ok(false)
}

/// The stand-in of the pair whose left nonterminal is `pair`.
fn stand_in(pair: Nonterminal) -> Label {
    Label::structured(["stand-in for", &pair.index().to_string()])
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
        for (pair, partner) in left.nonterminals().filter_map(|pair| Some((pair, partners[pair]?))) {
            let terminal = builder.terminal(stand_in(pair));
            builder.add(partner, vec![terminal]);
            partner_of[partner] = Some(pair);
            by_stand_in.insert(stand_in(pair), pair);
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

    /// Checks every pair, and gives those whose partner was not shown to derive the whole body.
    fn failures(&mut self) -> Result<Vec<Nonterminal>> {
        let left = self.left;
        let partners = self.partners;
        let budget = self.budget;
        let right_rules: HashSet<(Nonterminal, &[Item])> =
            self.right.rules().iter().map(|rule| (rule.lhs, &rule.rhs[..])).collect();
        let mut failed = Vec::new();
        for (pair, partner) in left.nonterminals().filter_map(|pair| Some((pair, partners[pair]?))) {
            // A rule needs no proof if the partner has the very same one, with partners in the place of nonterminals.
            // Between two versions of a grammar, that leaves few rules.
            let translated =
                |item: &Item| item.nonterminal().map_or(Some(*item), |used| partners[used].map(Item::Nonterminal));
            let is_rule_of_partner = |rule: &Rule| {
                rule.rhs
                    .iter()
                    .map(translated)
                    .collect::<Option<Vec<_>>>()
                    .is_some_and(|rhs| right_rules.contains(&(partner, &rhs[..])))
            };
            let others: Vec<&Rule> = left.rules_of(pair).filter(|rule| !is_rule_of_partner(rule)).collect();
            if others.is_empty() {
                continue;
            }

            // The remaining rules are first tried as they stand. If that fails, the whole body is tried with its
            // recursion as a loop, which is what proves a left-recursive list within a right-recursive one.
            let steps = budget.allowance(allowance::PAIR_PROOF);
            let as_it_is = || {
                self.covers(
                    &body(left, &others, &|used| partners[used].map(|_| used), true, budget)?,
                    pair,
                    DEEPEST_UNFOLDING,
                )
            };
            let mut is_proved = budget.trial(steps, as_it_is)? == Some(true);
            if !is_proved {
                let as_loop = || {
                    let looped = looped(&self.body(pair)?, pair, budget)?;
                    self.covers(&looped, pair, DEEPEST_UNFOLDING)
                };
                is_proved = budget.trial(steps, as_loop)? == Some(true);
            }
            if !is_proved {
                failed.push(pair);
            }
        }
        Ok(failed)
    }

    /// The body of the left nonterminal `pair`, or a regular superset of it.
    fn body(&mut self, pair: Nonterminal) -> Result<Regular> {
        if !self.bodies.contains_key(&pair) {
            let rules: Vec<&Rule> = self.left.rules_of(pair).collect();
            self.bodies
                .insert(pair, body(self.left, &rules, &|used| self.partners[used].map(|_| used), true, self.budget)?);
        }
        Ok(self.bodies[&pair].clone())
    }

    /// A regular language of forms that the partner of `pair` is sure to derive: the partner's body, that body with its
    /// recursion as a loop, and the stand-in itself.
    fn derived(&mut self, pair: Nonterminal) -> Result<Regular> {
        if !self.derived.contains_key(&pair) {
            let rules: Vec<&Rule> =
                self.partners[pair].into_iter().flat_map(|partner| self.right.rules_of(partner)).collect();
            let body = body(self.right, &rules, &|used| self.partner_of[used], false, self.budget)?;
            let all = [looped(&body, pair, self.budget)?, body, Regular::label(stand_in(pair))];
            self.derived.insert(pair, Regular::union(&all, self.budget)?);
        }
        Ok(self.derived[&pair].clone())
    }

    /// The pairs whose stand-ins occur in `forms`.
    fn pairs_in(&self, forms: &Regular) -> Vec<Nonterminal> {
        forms
            .dfa()
            .live_letters()
            .filter_map(|(_, letter)| self.by_stand_in.get(forms.alphabet().label(letter)).copied())
            .collect()
    }

    /// Whether the partner of `pair` is shown to derive all `forms`. Stand-ins may be unfolded up to `depth` deep.
    ///
    /// Whether a grammar derives all of a regular language is undecidable. So ever larger regular languages that the
    /// partner surely derives are subtracted, until the forms that remain are few enough to parse.
    fn covers(&mut self, forms: &Regular, pair: Nonterminal, depth: usize) -> Result<bool> {
        let budget = self.budget;
        let mut rest = forms.clone();
        let mut derived = None::<Regular>;
        for level in 0..=SUBTRACTIONS {
            if rest.dfa().is_finite() {
                let listing = rest.words(MOST_PARSED, usize::MAX, budget)?;
                if !listing.is_cut_short {
                    return self.covers_each(&listing.words, pair, depth);
                }
            }

            // Most attempts are hopeless, and the shortest form shows that before any large automaton is built.
            if !self.covers_each(&Vec::from_iter(rest.shortest(budget)?), pair, depth)? {
                return Ok(false);
            }
            let larger = match derived {
                None => self.derived(pair)?,
                Some(_) if level == SUBTRACTIONS => break,
                // The first expansion spares the stand-ins that still occur in `rest`, since those may match as they
                // are. The second expands them all.
                Some(known) => self.expanded(known, &if level == 1 { self.pairs_in(&rest) } else { Vec::new() })?,
            };
            rest = rest.difference(&larger, budget)?;
            derived = Some(larger);
        }

        // The right grammar may have inlined or regrouped what a stand-in hides, so unfolding one may help. This
        // unfolds it in all forms at once and branches for each stand-in, so the depth is halved.
        for inner in self.pairs_in(&rest).into_iter().filter(|_| depth > 0) {
            let unfolded =
                rest.substitute(&SymbolSet::new(Regular::label(stand_in(inner)), budget)?, &self.body(inner)?, budget)?;
            if deeper(|| self.covers(&unfolded, pair, depth / 2))? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Replaces each stand-in in `forms`, except those of the pairs in `kept`, by forms that its partner derives.
    /// Whatever derives `forms` in the right grammar derives the result too.
    fn expanded(&mut self, mut forms: Regular, kept: &[Nonterminal]) -> Result<Regular> {
        for inner in self.pairs_in(&forms).into_iter().filter(|inner| !kept.contains(inner)) {
            let symbol = SymbolSet::new(Regular::label(stand_in(inner)), self.budget)?;
            forms = forms.substitute(&symbol, &self.derived(inner)?, self.budget)?;
        }
        Ok(forms)
    }

    /// Whether the partner of `pair` is shown to derive each of `forms`, by parsing them. A form that fails is tried
    /// again with one of its stand-ins unfolded.
    fn covers_each(&mut self, forms: &[Word], pair: Nonterminal, depth: usize) -> Result<bool> {
        let Some(partner) = self.partners[pair] else { return Ok(false) };
        let budget = self.budget;
        let from_partner = self.forms.with_start(partner);
        'forms: for form in forms {
            budget.spend(20 * cost::SET_UP)?;
            if from_partner.contains(form, budget)? {
                continue;
            }
            let terminals: Vec<_> = form.0.iter().map(|symbol| from_partner.terminals_of(symbol)).collect();
            let (read, _) = from_partner
                .longest_beginning(&terminals.iter().map(|matching| &matching[..]).collect::<Vec<_>>(), budget)?;

            // Unfolding a stand-in after the place where the parser stopped cannot help. The one nearest to that place
            // is the likeliest, so the positions are tried backwards.
            for position in (0..form.0.len().min(read + 1)).rev().filter(|_| depth > 0) {
                let Some(&inner) = self.by_stand_in.get(&form.0[position]) else { continue };
                let [before, after] =
                    [&form.0[..position], &form.0[position + 1..]].map(|part| Regular::word(&Word(part.to_vec())));
                let unfolded = Regular::concatenation(&[before, self.body(inner)?, after], budget)?;
                if deeper(|| self.covers(&unfolded, pair, depth - 1))? {
                    continue 'forms;
                }
            }
            return Ok(false);
        }
        Ok(true)
    }
}

/// The forms that `rules` give when every unpaired nonterminal is rewritten. `pair_of` gives the pair that a
/// nonterminal of `grammar` belongs to, if any.
///
/// If unpaired nonterminals are self-embedding, the forms must be approximated. The result is a superset if it
/// `may_be_larger`, which is sound for the left grammar, and otherwise a subset, which is sound for the right.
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
                    let copy = builder.fresh(grammar.name(used));
                    pending.extend(grammar.rules_of(used).map(|rule| (copy, rule)));
                    copy
                })),
            });
        }
        builder.add(lhs, rhs);
    }
    let method = if may_be_larger { Method::rtn(1) } else { Method::sub(1) };
    method.language(&builder.finish(start), budget)?.regular(budget)
}

/// Rewrites the left and right recursion of `body` as loops.
///
/// With `A` for the stand-in of `pair`, the body is split as `A infix A | A suffix | prefix A | rest`. The least
/// solution of that is `operand (infix operand)*`, where `operand` is `prefix* rest suffix*`.
fn looped(body: &Regular, pair: Nonterminal, budget: &Budget) -> Result<Regular> {
    let itself = Regular::label(stand_in(pair));
    let any = Regular::all_strings(budget)?;
    let concatenate =
        |parts: &[&Regular]| Regular::concatenation(&parts.iter().copied().cloned().collect::<Vec<_>>(), budget);
    let left_recursive = concatenate(&[&itself, &any])?;
    let right_recursive = concatenate(&[&any, &itself])?;

    let after_itself = body.left_quotient(&itself, budget)?;
    let others = body.difference(&left_recursive, budget)?;
    let infixes = after_itself.right_quotient(&itself, budget)?;
    let suffixes = after_itself.difference(&right_recursive, budget)?.repeat(0, None, budget)?;
    let prefixes = others.right_quotient(&itself, budget)?.repeat(0, None, budget)?;
    let operand = concatenate(&[&prefixes, &others.difference(&right_recursive, budget)?, &suffixes])?;
    concatenate(&[&operand, &concatenate(&[&infixes, &operand])?.repeat(0, None, budget)?])
}
