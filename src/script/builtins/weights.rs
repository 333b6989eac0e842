//! The built-ins for weighted automata and language models, and `brackets`, which approximates parse trees.

use super::files::corpus_for;
use super::languages::note_wildcards;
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
        summary: "A weighted automaton that approximates g: that of `mn_grammar(g, whole)`. It is not\n\
                  determinised, and is expanded only on demand.\n\
                  In a grammar without weights, the rules of each nonterminal are equally likely.",
        example: "w = weighted(grammar { S -> a S b [0.25] | c [0.75] })\nassert score(w, \"a a c b b\") == 0.046875",
        code: code!(|call, g: Required, whole: Flag| Ok(Value::Weighted(weighted::weighted(
            &g.grammar()?,
            whole.truth()?,
            call.budget
        )?))),
    },
    Builtin {
        name: "score",
        summary: "The weight that a weighted automaton or a grammar gives the string s, or 0 if it rejects s.\n\
                  By default it is the weight of the best path, and with `semiring=\"sum\"` the sum over all\n\
                  paths. The paths of a grammar are its derivations. It is an error if the weight diverges.\n\
                  `log=true` gives the natural logarithm of the weight.",
        example: "w = weighted(grammar { S -> A [0.5] | a [0.25]; A -> a })\nassert score(w, \"a\") == 0.5 and score(w, \"a\", semiring=\"sum\") == 0.75",
        code: code!(|_, w: Required, s: Required, semiring: Text<"best">, log: Flag| {
            let word = s.word()?;
            s.scope.doubt_text(s.value, s.span, w.value)?;
            let logarithm = model::log_scores(&scorer(w)?, &[word], semiring_of(semiring)?, w.scope.budget)?[0];
            Ok(if log.truth()? { Number::rounded(logarithm) } else { Number::from_logarithm(logarithm) }.into())
        }),
    },
    Builtin {
        name: "likeliest",
        summary: "A list of the n heaviest strings of the weighted automaton w, the heaviest first, each as\n\
                  `[string, weight]`. A string weighs as much as its best path, as for `score`.\n\
                  `log=true` gives the natural logarithms of the weights.",
        example: "w = weighted(grammar { S -> a S [0.25] | b [0.75] })\nassert likeliest(w, 2) == [[\"b\", 0.75], [\"a b\", 0.1875]]",
        code: code!(|call, w: Required, n: Whole<10>, log: Flag| {
            let weighted = w.read(|value| value.to_weighted(call.budget))?;
            let as_number = if log.truth()? { Number::rounded } else { Number::from_logarithm };
            let heaviest = weighted.heaviest(n.count(0)?, call.budget)?;
            note_wildcards(call, weighted.reads_wildcards());
            let pair = |(word, weight): (Word, f64)| Value::list([Value::from(word), as_number(weight).into()]);
            Ok(Value::list(heaviest.into_iter().map(pair)))
        }),
    },
    Builtin {
        name: "multiply",
        summary: "The weighted automaton in which each string has the product of its weights in w and in x.\n\
                  A language gives its strings the weight 1 and all others 0. So if x is a language, the\n\
                  result is w restricted to x, with its weights. They are not made to sum to 1 again.",
        example: "w = weighted(grammar { S -> a S [0.25] | b [0.75] })\nassert likeliest(multiply(w, $'a'), 1) == [[\"a b\", 0.1875]]\nassert score(multiply(w, w), \"b\") == 0.5625",
        code: code!(|call, w: Required, x: Required| multiply(call, w, x).map(Value::Weighted)),
    },
    Builtin {
        name: "support",
        summary: "The language of the strings to which w gives a weight other than 0.\n\
                  For a grammar, it is the grammar with the same rules and no weights.\n\
                  For an approximation x, it is the same language without the record of how it was made, so\n\
                  `g <= support(x)` runs a full proof.",
        example: "assert support(weighted(grammar { S -> a S [0.5] | b [0.5] })) == 'a'* 'b'",
        code: code!(|call, w: Required| match w.value {
            Value::Grammar(grammar) => Ok(grammar.without_weights().into()),
            _ => Ok(Value::Language(w.read(|value| value.to_language(call.budget))?, None)),
        }),
    },
    Builtin {
        name: "train",
        summary: "Learns weights for the grammar or language x from a corpus, which is a file or a list of\n\
                  strings. A warning names the lines that x rejects. `smoothing` is added to every count.\n\
                  A grammar is trained by the inside–outside algorithm, and keeps all its sentences.\n\
                  For a language, the arcs of its minimal automaton get their relative frequencies. Its\n\
                  `corpus` may also be a grammar, whose expected counts are then used.",
        example: "w = train('a'*, [\"a\", \"a a\", \"\"])\nassert score(w, \"a\") == 0.25",
        code: code!(|call, x: Required, corpus: Required, smoothing: Whole<0>| train(call, x, corpus, smoothing)),
    },
    Builtin {
        name: "model",
        summary: "A language model for g: a weighted automaton with at most `max_arcs` arcs that is as near to\n\
                  the grammar's distribution as its size allows. It is exact if an exact one fits.\n\
                  It accepts every sentence, and the weights of each state sum to 1.",
        example: "w = model(train(grammar { S -> a S | b }, [\"a b\", \"b\"]))\nassert round(score(w, \"b\", semiring=\"sum\"), 2) == 0.6",
        code: code!(|call, g: Required, max_arcs: Optional| language_model(call, g, max_arcs)),
    },
    Builtin {
        name: "perplexity",
        summary: "The perplexity per symbol of a weighted automaton or a grammar on a corpus, which is a file\n\
                  or a list of strings. The end of each line counts as one more symbol.\n\
                  Lines of weight 0 are left out, and a warning names them. `semiring` is as for `score`.",
        example: "assert perplexity(train('a'*, [\"a\"]), [\"a a a\"]) == 2",
        code: code!(|call, w: Required, corpus: Required, semiring: Text<"best">| perplexity(
            call, w, corpus, semiring
        )),
    },
    Builtin {
        name: "brackets",
        summary: "A language that approximates the parse trees of g, with `<open,A>` and `<close,A>` round\n\
                  each phrase of a nonterminal A. It holds every true tree, and may hold bracketings that do\n\
                  not nest properly. `d` and `whole` are as for `rtn`.\n\
                  With `transducer=true`, it is the transducer that inserts those brackets into a sentence.",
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

/// The argument as something that gives strings a weight: a grammar or a weighted automaton.
fn scorer(w: Arg) -> Result<Subject> {
    w.read(|value| value.to_subject(true, w.scope.budget))
}

fn semiring_of(semiring: Arg) -> Result<Semiring> {
    semiring.choice(&[("best", Semiring::Best), ("max", Semiring::Best), ("sum", Semiring::Sum)])
}

/// The built-in `multiply`. Either argument may be the one without weights.
fn multiply(call: &Call, w: Arg, x: Arg) -> Result<Weighted> {
    call.scope.doubt_text(x.value, x.span, w.value)?;
    let unweighted = |argument: Arg| {
        argument.read(|value| match value {
            Value::Grammar(_) => Err(value
                .unexpected("a weighted automaton or a language")
                .hint("`model(g)` is a weighted automaton, and `best(g)` a language")),
            _ => value.to_language(call.budget),
        })
    };
    match (w.value, x.value) {
        (Value::Weighted(left), Value::Weighted(right)) => left.times(right, call.budget),
        (Value::Weighted(weighted), _) => weighted.restricted_to(&unweighted(x)?, call.budget),
        (_, Value::Weighted(weighted)) => weighted.restricted_to(&unweighted(w)?, call.budget),
        _ => {
            let left = unweighted(w)?.regular(call.budget)?;
            Weighted::of(&left.into(), call.budget)?.restricted_to(&unweighted(x)?, call.budget)
        }
    }
}

/// The built-in `train`.
fn train(call: &Call, x: Arg, corpus: Arg, smoothing: Arg) -> Result<Value> {
    let smoothing = smoothing.read(|value| Weighted::check_smoothing(value.to_number()?.real()?))?;

    // A grammar in the place of the corpus gives an automaton the counts that its sentences are expected to have.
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

/// The built-in `model`.
fn language_model(call: &Call, g: Arg, max_arcs: Optional) -> Result<Value> {
    let model = model::model(&g.grammar()?, max_arcs.read(|arcs| arcs.to_count(1))?.into(), call.budget)?;
    if let Some(mending) = model.mending {
        call.note(&mending.to_string());
    }
    Ok(Value::Weighted(model.automaton))
}

/// The built-in `perplexity`. It warns if the weights are no probabilities, which can make the figure too low.
fn perplexity(call: &Call, w: Arg, corpus: Arg, semiring: Arg) -> Result<Value> {
    let corpus = corpus_for(w.value, corpus)?;
    let (is_stochastic, places) = match w.value {
        Value::Grammar(grammar) => (grammar.is_stochastic(), "nonterminals"),
        _ => (w.read(|value| value.to_weighted(call.budget))?.network().is_stochastic(), "states"),
    };
    if !is_stochastic {
        call.warn(format!(
            "at some {places} the weights sum to more than 1, so this perplexity may be too low \
             to compare with a trained one"
        ));
    }
    let Perplexity { logarithm, left_out } =
        model::perplexity(&scorer(w)?, &corpus, semiring_of(semiring)?, call.budget)?;
    report_lines(call, &corpus, &left_out, "have weight 0, and are left out");
    Ok(Number::from_logarithm(logarithm).into())
}

/// Warns of the given `lines` of the corpus, if there are any. `what` is the rest of the sentence that counts them.
fn report_lines(call: &Call, corpus: &[Word], lines: &[usize], what: &str) {
    if let Some(warning) = model::about_lines(corpus, lines, what) {
        call.warn(warning);
    }
}
