//! The built-ins that make the best approximation of a given size, in states or in characters of a pattern.

use std::time::Duration;

use super::files;
use super::{Arg, Builtin, Call, Optional, Value, code};
use crate::approx::Side;
use crate::best::{self, Best, Corpus, PatternRequest, Request};
use crate::error::{Error, Result};
use crate::pattern::Syntax;
use crate::script::report_best;
use crate::strings::Strings;

pub(super) const TABLE: &[Builtin] = &[
    Builtin {
        name: "best",
        summary: "The tightest superset of g that can be found within `max_size` states, or with\n\
                  `side=\"below\"` the largest subset. It is the result of `fit`, unless published methods do\n\
                  better. A note says how good it is.\n\
                  `corpus` and `seconds` are as for `fit`.",
        example: "g = grammar { S -> a S b | ε }\nx = best(g, max_size=20)\nassert g <= x and states(x) <= 20",
        code: code!(|call,
                     g: Required,
                     max_size: Whole<1000>,
                     side: Text<"above">,
                     corpus: Optional,
                     seconds: Optional| {
            let grammar = &g.grammar()?;
            let request = request(g, max_size, side, corpus, seconds)?;
            reported(call, "best", &best::best(grammar, &request, call.budget)?, g)
        }),
    },
    Builtin {
        name: "fit",
        summary: "A tight superset of the grammar or language x within `max_size` states, or x itself if that\n\
                  fits. `side=\"below\"` gives a subset instead.\n\
                  `corpus` is a file or a list of the sentences that matter most; the result is fitted to\n\
                  them.\n\
                  `seconds` and `rounds` limit the search, which then returns its best result so far.",
        example: "x = ('a' | 'b')^{5,9}\nassert x <= fit(x, 6) and fit(x, 6, side=\"below\") <= x and fit(x, 10) == x",
        code: code!(|call,
                     x: Required,
                     max_size: Whole<1000>,
                     side: Text<"above">,
                     corpus: Optional,
                     seconds: Optional,
                     rounds: Optional| {
            let rounds = rounds.read(|rounds| rounds.to_count(0))?;
            let request = Request { rounds, ..request(x, max_size, side, corpus, seconds)? };
            let strings = match x.value {
                Value::Grammar(_) | Value::Language(..) => x.strings()?,
                _ => Strings::Language(x.operand()?.into()),
            };
            reported(call, "fit", &best::fit(&strings, &request, call.budget)?, x)
        }),
    },
    Builtin {
        name: "best_pattern",
        summary: "Like `best`, but it limits the length of the result's regular expression, and not its\n\
                  states. In the given `syntax`, the expression has at most `max_length` characters.\n\
                  Without `max_length` it aims at 15,000 characters, and goes beyond that only for the exact\n\
                  language or for the approximation with the least nesting.\n\
                  `corpus` and `seconds` are as for `fit`.",
        example: "g = grammar { S -> '(' S ')' | x }\nx = best_pattern(g, 50)\nassert g <= x and not chars(\"((x)\") in x",
        code: code!(|call,
                     g: Required,
                     max_length: Optional,
                     side: Text<"above">,
                     syntax: Text<"python">,
                     corpus: Optional,
                     seconds: Optional| {
            let request = PatternRequest {
                max_length: max_length.read(|length| length.to_count(1))?,
                corpus: corpus_for(g, corpus)?,
                time: time_of(seconds)?,
                ..PatternRequest::new(side.choice(&Side::NAMES)?, syntax.choice(&Syntax::NAMES)?)
            };
            reported(call, "best_pattern", &best::best_pattern(&g.grammar()?, &request, call.budget)?, g)
        }),
    },
    Builtin {
        name: "recipe",
        summary: "The expression that makes x again, as text, where x is a result of `best` or `best_pattern`.\n\
                  It calls the grammar `g`, and gives the same result under the same `--effort`.",
        example: "assert recipe(best(grammar { S -> a S | b })) == \"exact(g)\"",
        code: code!(|_, x: Required| {
            let recipe =
                |x: &Value| if let Value::Language(_, Some(origin)) = x { origin.recipe.clone() } else { None };
            x.read(|x| recipe(x).map(Value::text).ok_or_else(|| Error::input("only a result of `best` has a recipe")))
        }),
    },
];

/// Converts the arguments that `best` and `fit` share.
fn request(x: Arg, max_size: Arg, side: Arg, corpus: Optional, seconds: Optional) -> Result<Request> {
    let usual = Request::new(max_size.count(1)?, side.choice(&Side::NAMES)?);
    Ok(Request { time: time_of(seconds)?, corpus: corpus_for(x, corpus)?, ..usual })
}

/// The time limit that the argument `seconds` sets, if it was given.
fn time_of(seconds: Optional) -> Result<Option<Duration>> {
    seconds.read(|seconds| {
        Duration::try_from_secs_f64(seconds.to_number()?.real()?)
            .map_err(|_| Error::input("expected a number of seconds"))
    })
}

/// The argument `corpus` as a corpus for `x`, with its path if it is a file.
fn corpus_for(x: Arg, corpus: Optional) -> Result<Option<Corpus>> {
    let read = |corpus: Arg| {
        let path = matches!(corpus.value, Value::Text(..)).then(|| corpus.path()).transpose()?;
        Ok(Corpus { lines: files::corpus_for(x.value, corpus)?.into(), path })
    };
    corpus.0.map(read).transpose()
}

/// The result of the built-in `name` as a value, after the notes and warnings on it. If `x` is a grammar, the value
/// remembers that it approximates `x`.
fn reported(call: &Call, name: &str, best: &Best, x: Arg) -> Result<Value> {
    if let Some(left_out) = best.left_out.as_ref().filter(|_| !call.budget.is_in_trial()) {
        call.warn(left_out.to_string());
    }
    report_best(name, best, call.scope.host, &|warning| call.warn(warning), call.budget)?;
    Ok(x.value.to_grammar().map_or_else(|_| best.language().into(), |grammar| best.approximation(grammar).into()))
}
