//! Which rule is the start. ANTLR leaves that to the program that calls the parser.
//!
//! A *top* is a rule that only its own recursion uses. Its *reach* is the number of rules that it leads to.

use super::parse::{Leaf, Terminal};
use super::rules::Definitions;
use super::vocabulary::EOF;
use crate::automaton::deeper;
use crate::error::{Result, Warning, counted, some_of};
use crate::format::Context;
use crate::format::grammars::notation::Expr;
use crate::format::grammars::start::Uses;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum EndsInEof {
    Never,
    /// As `end : ';' | EOF` does.
    Sometimes,
    Always,
}

#[derive(Clone, Copy)]
struct Candidate {
    rule: usize,
    reach: usize,
    has_eof: bool,
    is_top: bool,
}

/// The top that reaches most, with a bias for those that end in `EOF`. A note names it, and a warning if it is doubtful.
pub(super) fn usual_start(defined: &Definitions, context: &Context) -> Result<usize> {
    let candidates = candidates(defined, context)?;
    let tops = || candidates.iter().filter(|candidate| candidate.is_top);
    let chosen = match (farthest(tops().filter(|top| top.has_eof)), farthest(tops())) {
        (Some(with_eof), Some(any)) if any.reach <= 2 * with_eof.reach => with_eof,
        (_, any) => any.expect("every rule is reached from a top"),
    };
    // One that ends in `EOF` was surely meant as a start, so a top that does not is no rival of it.
    let is_rival = |other: &&Candidate| {
        other.rule != chosen.rule
            && 4 * other.reach >= 3 * chosen.reach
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
    let settle = "`start=` or --start names another";
    let at_rule = |doubt: String| -> Warning { defined[chosen.rule].source.warning(name, doubt) };
    if !rivals.is_empty() {
        (context.warn)(at_rule(choice).hint(format!("{settle}; {rivals} could be meant too")));
    } else if 2 * chosen.reach < defined.len() {
        let others = names(&mut tops().filter(|top| top.rule != chosen.rule));
        (context.warn)(at_rule(choice).hint(format!("{settle}; no rule uses {others}")));
    } else if chosen.rule > 0 || chosen.reach < defined.len() {
        (context.note)(&format!("{choice}; {settle}"));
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
    let mut is_top = vec![false; defined.len()];
    for circle in uses.unused_circles() {
        let with_eof = circle.iter().find(|&&rule| endings[rule] == EndsInEof::Always);
        is_top[*with_eof.unwrap_or(&circle[0])] = true;
    }
    let mut candidates = Vec::new();
    for (rule, (&is_top, &ending)) in is_top.iter().zip(&endings).enumerate() {
        if is_top || ending == EndsInEof::Always {
            let reach = uses.reached(rule).len();
            context.budget.spend(10 * reach)?;
            candidates.push(Candidate { rule, reach, has_eof: ending != EndsInEof::Never, is_top });
        }
    }
    Ok(candidates)
}

/// Authors put the main rule first, so the first that reaches nearly as far as any will do.
fn farthest<'a>(mut candidates: impl Iterator<Item = &'a Candidate> + Clone) -> Option<Candidate> {
    let most = candidates.clone().map(|candidate| candidate.reach).max()?;
    candidates.find(|candidate| 10 * candidate.reach >= 9 * most).copied()
}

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
