//! Automata for a budget of states, or of characters in a pattern.

use std::sync::Arc;
use std::time::Duration;

use super::files::corpus_argument;
use super::{Arg, Builtin, Call, Optional, Value, code};
use crate::approx::Side;
use crate::compare::{self, BestPattern, PatternRequest};
use crate::error::{Error, Result, counted};
use crate::fit::{Request, Target};
use crate::grammar::Grammar;
use crate::language::pattern::Syntax;
use crate::script::value::Origin;
use crate::symbol::{Word, quoted};

pub(super) const TABLE: &[Builtin] = &[
    Builtin {
        name: "best",
        summary: "The tightest superset that it finds within `max_size` states, or with `side=\"below\"` the largest subset.\nIt is the result of `fit`, unless published methods do better. A note says how good it is.",
        example: "g = grammar { S -> a S b | ε }\nx = best(g, max_size=20)\nassert g <= x and states(x) <= 20",
        code: code!(|call,
                     g: Required,
                     max_size: Whole<1000>,
                     side: Text<"above">,
                     corpus: Optional,
                     seconds: Optional| {
            g.grammar()?;
            Order { name: "best", x: g, max_size, side, corpus, seconds, rounds: None }.run(call)
        }),
    },
    Builtin {
        name: "fit",
        summary: "A tight superset of a grammar or language within `max_size` states; x itself if it fits. `side=\"below\"` gives a subset.\n`corpus` has the sentences that matter. After `seconds`, or so many `rounds`, it returns the best so far.",
        example: "x = ('a' | 'b')^{5,9}\nassert x <= fit(x, 6) and fit(x, 6, side=\"below\") <= x and fit(x, 10) == x",
        code: code!(|call,
                     x: Required,
                     max_size: Whole<1000>,
                     side: Text<"above">,
                     corpus: Optional,
                     seconds: Optional,
                     rounds: Optional| {
            Order { name: "fit", x, max_size, side, corpus, seconds, rounds: rounds.read(|rounds| rounds.to_count(0))? }
                .run(call)
        }),
    },
    Builtin {
        name: "best_pattern",
        summary: "Like `best`, for a language whose pattern in that `syntax` has at most `max_length` characters. Without a length, it\naims at 15,000, and goes beyond that only for the exact language or the shallowest approximation.",
        example: "g = grammar { S -> '(' S ')' | x }\nx = best_pattern(g, 50)\nassert g <= x and not chars(\"((x)\") in x",
        code: code!(|call, g: Required, max_length: Optional, side: Text<"above">, syntax: Text<"python">| {
            let request = PatternRequest {
                side: side.choice(&Side::NAMES)?,
                syntax: syntax.choice(&Syntax::NAMES)?,
                max_length: max_length.read(|length| length.to_count(1))?,
            };
            best_pattern(call, g.grammar()?, request)
        }),
    },
    Builtin {
        name: "recipe",
        summary: "For a result of `best` or `best_pattern`, the expression in `g` that makes it again under the same `--effort`, as text.",
        example: "assert recipe(best(grammar { S -> a S | b })) == \"exact(g)\"",
        code: code!(|_, x: Required| {
            let recipe =
                |x: &Value| if let Value::Language(_, Some(origin)) = x { origin.recipe.clone() } else { None };
            x.read(|x| recipe(x).map(Value::text).ok_or_else(|| Error::input("only a result of `best` has a recipe")))
        }),
    },
];

fn best_pattern(call: &Call, grammar: &Grammar, request: PatternRequest) -> Result<Value> {
    let BestPattern { best, network, length, exact_depth } = compare::best_pattern(grammar, request, call.budget)?;
    let side = request.side;
    if !call.budget.is_in_trial() {
        let verdict = compare::verdict(&best, &Target::of_grammar(grammar), side, None, call.budget)?;
        let beyond = match side {
            Side::Superset => "any rest is accepted; `side=\"below\"` (--below) rejects instead",
            Side::Subset => "every string is rejected",
        };
        let reach = exact_depth.map(|depth| format!("\nIt is exact to a depth of {depth}. Beyond that, {beyond}."));
        let size = counted(length, "character");
        call.note(&format!("best_pattern: {}, {size}, {}{}", best.expression, verdict.text, reach.unwrap_or_default()));
    }
    let origin = Origin { grammar: grammar.clone(), side, is_exact: best.is_exact, recipe: Some(best.expression) };
    Ok(Value::Language(network, Some(origin.into())))
}

struct Order<'a> {
    name: &'static str,
    x: Arg<'a>,
    max_size: Arg<'a>,
    side: Arg<'a>,
    corpus: Optional<'a>,
    seconds: Optional<'a>,
    rounds: Option<usize>,
}

impl Order<'_> {
    fn run(&self, call: &Call) -> Result<Value> {
        let (max_size, side) = (self.max_size.count(1)?, self.side.choice(&Side::NAMES)?);
        let time = self.seconds.read(|seconds| {
            Duration::try_from_secs_f64(seconds.to_number()?.real()?)
                .map_err(|_| Error::input("expected a number of seconds"))
        })?;
        let budget = call.budget.interrupted_after(time);
        let (target, corpus) = (
            self.target(call)?,
            self.corpus.0.map(|corpus| corpus_argument(corpus, self.x.value.is_text())).transpose()?,
        );
        if corpus.as_ref().is_some_and(Vec::is_empty) {
            return Err(Error::input("the corpus has no sentences"));
        }
        let request = Request { max_size, side, corpus: corpus.as_deref(), rounds: self.rounds };
        let below = if side == Side::Subset { ", side=\"below\"" } else { "" };
        let named_corpus = self.corpus_text(request.corpus)?;
        let spell = |more: &str| format!("fit(g, {max_size}{below}{named_corpus}{more})");
        let best = compare::best(
            &target,
            request,
            spell,
            self.x.value.to_grammar().ok().filter(|_| self.name == "best"),
            &budget,
        )?;

        if best.was_stopped {
            // Within `compare`, Ctrl-C is for the whole table.
            if call.budget.is_in_trial() {
                call.budget.poll()?;
            }
            let cause = if call.budget.resume() { "interrupted" } else { "the time is up" };
            call.note(&format!("{cause}; this is the best so far"));
        }
        if !call.budget.is_in_trial() {
            let verdict = compare::verdict(&best, &target, side, request.corpus, call.budget)?;
            call.note(&format!("{}: {}", self.name, verdict.text));
            if verdict.is_trivial {
                let what =
                    if side == Side::Subset { "holds no string at all" } else { "accepts its symbols in any order" };
                let remedy = if best.was_stopped { "more time" } else { "more states" };
                call.warn(format!("the result {what}; allow it {remedy}"));
            }
        }
        let origin = |grammar: &Grammar| {
            Arc::new(Origin { grammar: grammar.clone(), side, is_exact: best.is_exact, recipe: Some(best.expression) })
        };
        Ok(Value::Language(best.language.into(), self.x.value.to_grammar().ok().map(origin)))
    }

    /// A network that is costly to expand is fitted as a grammar.
    fn target(&self, call: &Call) -> Result<Target> {
        match self.x.strings()?.cheapest(call.budget)? {
            crate::strings::Strings::Grammar(grammar) if !matches!(self.x.value, Value::Weighted(_)) => {
                Ok(Target::of_grammar(&grammar))
            }
            _ => self.x.operand().map(Target::Regular),
        }
    }

    /// The corpus as the recipe spells it: its path, or all of its lines.
    fn corpus_text(&self, lines: Option<&[Word]>) -> Result<String> {
        Ok(match self.corpus.0.zip(lines) {
            None => String::new(),
            Some((path @ Arg { value: Value::Text(..), .. }, _)) => {
                format!(", corpus={}", quoted(&path.path()?.to_string_lossy(), '"'))
            }
            Some((_, lines)) => {
                format!(", corpus=[{}]", lines.iter().map(Word::literal).collect::<Vec<_>>().join(", "))
            }
        })
    }
}
