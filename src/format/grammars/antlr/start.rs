//! Choosing the start rule of an ANTLR grammar. ANTLR itself leaves that to the program that calls the parser.
//!
//! A *top* is a rule that no rule outside its strongly connected component uses. Each such component has just one top.
//! The *reach* of a rule is the number of rules that are reachable from it, including itself.

use super::parse::{Leaf, Terminal};
use super::rules::Definitions;
use super::vocabulary::EOF;
use crate::automaton::{cost, deeper};
use crate::error::{Result, Warning, counted, some_of};
use crate::format::Context;
use crate::format::grammars::notation::Expr;
use crate::format::grammars::start::Uses;

// These thresholds are heuristics. They are round figures, not tuned.

/// A top that ends in `EOF` is preferred, unless another top reaches more than this many times as many rules. Without
/// the exception, a small rule for comments or hints that ends in `EOF` would be chosen.
const EOF_PREFERENCE: usize = 2;
/// Another candidate is named in a warning if it has at least this many quarters of the chosen rule's reach.
const RIVAL_REACH_QUARTERS: usize = 3;
/// A candidate with at least this many tenths of the greatest reach counts as reaching equally far.
const EQUAL_REACH_TENTHS: usize = 9;

/// Whether the alternatives of an expression end in `EOF`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum EndsInEof {
    Never,
    /// Only some do, as in `end : ';' | EOF`.
    Sometimes,
    Always,
}

/// A rule that could be the start.
#[derive(Clone, Copy)]
struct Candidate {
    rule: usize,
    reach: usize,
    /// Whether at least one alternative ends in `EOF`.
    has_eof: bool,
    is_top: bool,
}

/// The position of the default start: the top with the greatest reach, with a preference for tops that end in `EOF`.
///
/// A warning names the choice if it has a rival or reaches less than half of the rules. Otherwise a note does, unless
/// the choice is the first rule and reaches all others.
pub(super) fn usual_start(defined: &Definitions, context: &Context) -> Result<usize> {
    let candidates = candidates(defined, context)?;
    let tops = || candidates.iter().filter(|candidate| candidate.is_top);
    let chosen = match (farthest(tops().filter(|top| top.has_eof)), farthest(tops())) {
        (Some(with_eof), Some(any)) if any.reach <= EOF_PREFERENCE * with_eof.reach => with_eof,
        (_, any) => any.expect("every rule is reached from a top"),
    };

    // A rule that ends in `EOF` was surely meant as a start. If the chosen rule does, only another top that does is a
    // rival.
    let is_rival = |other: &&Candidate| {
        other.rule != chosen.rule
            && 4 * other.reach >= RIVAL_REACH_QUARTERS * chosen.reach
            && (other.has_eof || !chosen.has_eof)
            && (other.is_top || !chosen.has_eof)
    };
    let names = |all: &mut dyn Iterator<Item = &Candidate>| {
        some_of(all.map(|candidate| format!("`{}`", defined.keys()[candidate.rule])))
    };
    let rivals = names(&mut candidates.iter().filter(is_rival));
    let name = defined.keys()[chosen.rule];
    let all = counted(defined.len(), "rule");
    let choice = format!("the start is `{name}`, which reaches {} of {all}", chosen.reach);
    let remedy = "name another start rule with `start=` or --start";
    let at_rule = |doubt: String| -> Warning { defined[chosen.rule].source.warning(name, doubt) };

    if !rivals.is_empty() {
        (context.warn)(at_rule(choice).hint(format!("{remedy}; {rivals} could be meant too")));
    } else if 2 * chosen.reach < defined.len() {
        let others = names(&mut tops().filter(|top| top.rule != chosen.rule));
        (context.warn)(at_rule(choice).hint(format!("{remedy}; no rule uses {others}")));
    } else if chosen.rule > 0 || chosen.reach < defined.len() {
        (context.note)(&format!("{choice}; {remedy}"));
    }
    Ok(chosen.rule)
}

/// The tops, and the rules that always end in `EOF`, in the order of the file.
fn candidates(defined: &Definitions, context: &Context) -> Result<Vec<Candidate>> {
    let mut uses = Uses::default();
    for (name, body) in defined {
        let called = |part: &Expr<Leaf>| match part {
            Expr::Leaf(Leaf::Rule(name)) => defined.get_index_of(name),
            _ => None,
        };
        uses.add(name, body.expr.parts(|_| Vec::new()).into_iter().filter_map(called));
    }
    let endings: Vec<EndsInEof> = defined.values().map(|body| ending(&body.expr)).collect();

    // The top of a component is its first rule that always ends in `EOF`, or else its first rule.
    let mut is_top = vec![false; defined.len()];
    for component in uses.unused_components() {
        let with_eof = component.iter().find(|&&rule| endings[rule] == EndsInEof::Always);
        is_top[*with_eof.unwrap_or(&component[0])] = true;
    }

    let mut candidates = Vec::new();
    for (rule, (&is_top, &ending)) in is_top.iter().zip(&endings).enumerate() {
        if is_top || ending == EndsInEof::Always {
            let reach = uses.reached(rule).len();
            context.budget.spend(cost::VISIT * reach)?;
            candidates.push(Candidate { rule, reach, has_eof: ending != EndsInEof::Never, is_top });
        }
    }
    Ok(candidates)
}

/// The first of the `candidates` whose reach is nearly the greatest. Authors tend to put the main rule first.
fn farthest<'a>(mut candidates: impl Iterator<Item = &'a Candidate> + Clone) -> Option<Candidate> {
    let most = candidates.clone().map(|candidate| candidate.reach).max()?;
    candidates.find(|candidate| 10 * candidate.reach >= EQUAL_REACH_TENTHS * most).copied()
}

/// Whether `expr` ends in `EOF`. The rules that it refers to are not looked into.
fn ending(expr: &Expr<Leaf>) -> EndsInEof {
    deeper(|| match expr {
        Expr::Leaf(Leaf::Terminal(Terminal::Token(EOF))) => EndsInEof::Always,
        Expr::Leaf(_) => EndsInEof::Never,
        Expr::Row(items) => items.last().map_or(EndsInEof::Never, ending),
        Expr::Choice(alternatives) => {
            let all = alternatives.iter().map(|alternative| ending(&alternative.body));
            all.reduce(|one, other| if one == other { one } else { EndsInEof::Sometimes }).unwrap_or(EndsInEof::Never)
        }
        Expr::Repeat { body, count, .. } if count.least == 0 => ending(body).min(EndsInEof::Sometimes),
        Expr::Repeat { body, .. } => ending(body),
    })
}
