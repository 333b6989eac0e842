//! Weighted approximation, language models, and bracketed output.

use super::files::corpus_for;
use super::{Arg, Builtin, Call, Optional, Value, code};
use crate::approx::{Method, brackets, weighted};
use crate::automaton::Semiring;
use crate::error::Result;
use crate::language::{Perplexity, Weighted};
use crate::model;
use crate::script::Number;
use crate::strings::Subject;
use crate::symbol::Word;

pub(super) const TABLE: &[Builtin] = &[
    Builtin {
        name: "weighted",
        summary: "The weighted automaton of `mn_grammar(g)`. It is not determinised, and is expanded on demand.\nIn a grammar without weights, the rules of each nonterminal are equally likely.",
        example: "w = weighted(grammar { S -> a S b [0.25] | c [0.75] })\nassert score(w, \"a a c b b\") == 0.046875",
        code: code!(|call, g: Required, whole: Flag| Ok(Value::Weighted(weighted::weighted(
            &g.grammar()?,
            whole.truth()?,
            call.budget
        )?))),
    },
    Builtin {
        name: "score",
        summary: "The weight of the best path for a string, or with `semiring=\"sum\"` of all its paths; 0 if there is none.\n`log=true` gives its natural logarithm. A weight that diverges is an error.\nFor a grammar, the paths are its derivations.",
        example: "w = weighted(grammar { S -> A [0.5] | a [0.25]; A -> a })\nassert score(w, \"a\") == 0.5 and score(w, \"a\", semiring=\"sum\") == 0.75",
        code: code!(|_, w: Required, s: Required, semiring: Text<"best">, log: Flag| {
            let word = s.word()?;
            s.scope.doubt_text(s.value, s.span, w.value)?;
            let logarithm = model::log_scores(&scorer(w)?, &[word], semiring_of(semiring)?, w.scope.budget)?[0];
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
        summary: "Learns weights from a corpus, which is a file or a list of strings. A warning names the lines that x rejects.\nA grammar learns by inside–outside, and keeps all its sentences. A language's minimal automaton gets relative frequencies,\nor with a grammar for the corpus, that grammar's expected counts. `smoothing` is added to every count.",
        example: "w = train('a'*, [\"a\", \"a a\", \"\"])\nassert score(w, \"a\") == 0.25",
        code: code!(|call, x: Required, corpus: Required, smoothing: Whole<0>| train(call, x, corpus, smoothing)),
    },
    Builtin {
        name: "model",
        summary: "A language model: the weighted automaton of at most `max_arcs` arcs that is nearest to the grammar's distribution.\nIt accepts every sentence, and each state's weights sum to 1. It is exact where an exact one fits.",
        example: "w = model(train(grammar { S -> a S | b }, [\"a b\", \"b\"]))\nassert round(score(w, \"b\", semiring=\"sum\"), 2) == 0.6",
        code: code!(|call, g: Required, max_arcs: Optional| language_model(call, g, max_arcs)),
    },
    Builtin {
        name: "perplexity",
        summary: "The perplexity of a weighted automaton or a grammar per symbol, with the end of each line as one more symbol.\nLines of weight 0 are left out, and a warning names them.",
        example: "assert perplexity(train('a'*, [\"a\"]), [\"a a a\"]) == 2",
        code: code!(|call, w: Required, corpus: Required, semiring: Text<"best">| perplexity(
            call, w, corpus, semiring
        )),
    },
    Builtin {
        name: "brackets",
        summary: "The RTN approximation with `<open,A>` and `<close,A>` round each nonterminal. It holds every true parse tree.\nWith `transducer=true`, it is the transducer that puts those brackets into a sentence.",
        example: "x = brackets(grammar { S -> a S | b })\nassert <open,S> 'a' <open,S> 'b' <close,S> <close,S> in x",
        code: code!(|call, g: Required, d: Whole<1>, whole: Flag, transducer: Flag| {
            let method = Method::rtn(d.count(1)?).whole_if(whole.truth()?);
            let trees = method.language(&brackets::bracketed(&g.grammar()?), call.budget)?;
            if transducer.truth()? {
                brackets::inserting(&trees, call.budget).map(Value::Transducer)
            } else {
                Ok(trees.into())
            }
        }),
    },
];

fn scorer(w: Arg) -> Result<Subject> {
    w.read(|value| value.to_subject(true, w.scope.budget))
}

fn semiring_of(semiring: Arg) -> Result<Semiring> {
    semiring.choice(&[("best", Semiring::Best), ("max", Semiring::Best), ("sum", Semiring::Sum)])
}

fn train(call: &Call, x: Arg, corpus: Arg, smoothing: Arg) -> Result<Value> {
    let smoothing = smoothing.read(|value| Weighted::check_smoothing(value.to_number()?.real()?))?;
    if let (Value::Grammar(grammar), false) = (corpus.value, matches!(x.value, Value::Grammar(_))) {
        let trained = model::train_automaton(&x.operand()?, grammar, smoothing, call.budget)?;
        if let Some(mending) = trained.mending {
            call.note(&mending.to_string());
        }
        for warning in trained.warnings() {
            call.scope.warn(call.span, warning);
        }
        return Ok(Value::Weighted(trained.automaton));
    }
    let corpus = corpus_for(x.value, corpus)?;
    if let Value::Grammar(grammar) = x.value {
        let (trained, rejected) = model::train(grammar, &corpus, smoothing, call.budget)?;
        report_lines(call, &corpus, &rejected, "are rejected by the grammar, and were not counted");
        return Ok(trained.into());
    }
    let (counts, rejected) = model::train_language(&x.operand()?, &corpus, smoothing, call.budget)?;
    report_lines(call, &corpus, &rejected, "are rejected by the automaton, and were not counted");
    if let Some(warning) = counts.shut_out() {
        call.scope.warn(call.span, warning);
    }
    Ok(Value::Weighted(counts.into_weighted()))
}

fn language_model(call: &Call, g: Arg, max_arcs: Optional) -> Result<Value> {
    let model = model::model(&g.grammar()?, max_arcs.read(|arcs| arcs.to_count(1))?.into(), call.budget)?;
    if let Some(mending) = model.mending {
        call.note(&mending.to_string());
    }
    Ok(Value::Weighted(model.automaton))
}

fn perplexity(call: &Call, w: Arg, corpus: Arg, semiring: Arg) -> Result<Value> {
    let corpus = corpus_for(w.value, corpus)?;
    let (is_stochastic, places) = match w.value {
        Value::Grammar(grammar) => (grammar.is_stochastic(), "nonterminals"),
        _ => (w.read(|value| value.to_weighted(call.budget))?.network().is_stochastic(), "states"),
    };
    if !is_stochastic {
        call.warn(format!(
            "at some {places} the weights sum to more than 1, so this perplexity may be too low to compare with a trained one"
        ));
    }
    let Perplexity { logarithm, left_out } =
        model::perplexity(&scorer(w)?, &corpus, semiring_of(semiring)?, call.budget)?;
    report_lines(call, &corpus, &left_out, "have weight 0, and are left out");
    Ok(Number::from_logarithm(logarithm).into())
}

fn report_lines(call: &Call, corpus: &[Word], lines: &[usize], what: &str) {
    if let Some(warning) = model::about_lines(corpus, lines, what) {
        call.warn(warning);
    }
}
