//! Weighted approximation, and bracketed output.

use super::files::corpus_argument;
use super::{Arg, Builtin, Call, Value, code};
use crate::approx::{Method, brackets, weighted};
use crate::automaton::Semiring;
use crate::error::{Result, some_of};
use crate::language::{Perplexity, Weighted};
use crate::script::Number;
use crate::symbol::Word;

pub(super) const TABLE: &[Builtin] = &[
    Builtin {
        name: "weighted",
        summary: "The weighted automaton of `mn_grammar(g)`. It is not determinised, and is expanded on demand.\nIn a grammar without weights, the rules of each nonterminal are equally likely.",
        example: "w = weighted(grammar { S -> a S b [0.25] | c [0.75] })\nassert score(w, \"a a c b b\") == 0.046875",
        code: code!(|call, g: Required, whole: Flag| Ok(Value::Weighted(weighted::weighted(
            g.grammar()?,
            whole.truth()?,
            call.budget
        )?))),
    },
    Builtin {
        name: "score",
        summary: "The weight of the best path for a string, or with `semiring=\"sum\"` of all its paths; 0 if there is none.\n`log=true` gives its natural logarithm. A weight that diverges is an error.",
        example: "w = weighted(grammar { S -> A [0.5] | a [0.25]; A -> a })\nassert score(w, \"a\") == 0.5 and score(w, \"a\", semiring=\"sum\") == 0.75",
        code: code!(|call, w: Required, s: Required, semiring: Text<"best">, log: Flag| {
            let word = s.word()?;
            let logarithm = automaton(w)?.log_scores(&[word], semiring_of(semiring)?, call.budget)?[0];
            Ok(if log.truth()? { Number::rounded(logarithm) } else { Number::from_logarithm(logarithm) }.into())
        }),
    },
    Builtin {
        name: "support",
        summary: "The strings whose weight is not 0; for a grammar, the same rules without weights.",
        example: "assert support(weighted(grammar { S -> a S [0.5] | b [0.5] })) == 'a'* 'b'",
        code: code!(|call, w: Required| match w.value {
            Value::Grammar(grammar) => Ok(grammar.without_weights().into()),
            _ => Ok(Value::Language(w.read(|value| value.to_language(call.budget))?, None)),
        }),
    },
    Builtin {
        name: "train",
        summary: "Weights the minimal automaton of x by relative frequencies in a corpus, a file or a list of words.\n`smoothing` is added to every count. A warning names the lines that x rejects.",
        example: "w = train('a'*, [\"a\", \"a a\", \"\"])\nassert score(w, \"a\") == 0.25",
        code: code!(|call, x: Required, corpus: Required, smoothing: Whole<0>| train(call, x, corpus, smoothing)),
    },
    Builtin {
        name: "perplexity",
        summary: "The perplexity per word, with the end of each line as one more word.\nLines of weight 0 are left out, and a warning names them.",
        example: "assert perplexity(train('a'*, [\"a\"]), [\"a a a\"]) == 2",
        code: code!(|call, w: Required, corpus: Required, semiring: Text<"best">| perplexity(
            call, w, corpus, semiring
        )),
    },
    Builtin {
        name: "brackets",
        summary: "The RTN approximation with `<open,A>` and `<close,A>` round each nonterminal. It holds every true parse tree.",
        example: "x = brackets(grammar { S -> a S | b })\nassert <open,S> 'a' <open,S> 'b' <close,S> <close,S> in x",
        code: code!(|call, g: Required, d: Whole<1>, whole: Flag| {
            let method = Method::rtn(d.count(1)?).whole_if(whole.truth()?);
            method.language(&brackets::bracketed(g.grammar()?), call.budget).map(Value::from)
        }),
    },
];

fn automaton(w: Arg) -> Result<Weighted> {
    w.read(|value| value.to_weighted(w.scope.budget))
}

fn semiring_of(semiring: Arg) -> Result<Semiring> {
    semiring.choice(&[("best", Semiring::Best), ("max", Semiring::Best), ("sum", Semiring::Sum)])
}

fn train(call: &Call, x: Arg, corpus: Arg, smoothing: Arg) -> Result<Value> {
    let smoothing = smoothing.read(|value| Weighted::check_smoothing(value.to_number()?.real()?))?;
    let corpus = corpus_argument(corpus, x.value.is_text())?;
    let (weighted, rejected) = Weighted::train(&x.operand()?, &corpus, smoothing, call.budget)?;
    report_lines(call, &corpus, &rejected, "are rejected by the automaton, and were not counted");
    Ok(Value::Weighted(weighted))
}

fn perplexity(call: &Call, w: Arg, corpus: Arg, semiring: Arg) -> Result<Value> {
    let corpus = corpus_argument(corpus, w.value.is_text())?;
    let automaton = automaton(w)?;
    if !automaton.network().is_stochastic() {
        call.warn("at some states the weights sum to more than 1, so this perplexity may be too low to compare with a trained one");
    }
    let Perplexity { logarithm, left_out } = automaton.perplexity(&corpus, semiring_of(semiring)?, call.budget)?;
    report_lines(call, &corpus, &left_out, "have weight 0, and are left out");
    Ok(Number::from_logarithm(logarithm).into())
}

fn report_lines(call: &Call, corpus: &[Word], lines: &[usize], what: &str) {
    if !lines.is_empty() {
        let shown = some_of(lines.iter().map(|&line| format!("{} (`{}`)", line + 1, corpus[line])));
        call.warn(format!("{} of {} lines {what}: {shown}", lines.len(), corpus.len()));
    }
}
