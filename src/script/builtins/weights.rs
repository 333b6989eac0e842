//! Weighted approximation, and bracketed output.

use super::files::corpus_argument;
use super::languages::listed;
use super::{Builtin, Call, Value};
use crate::approx::{approximate, brackets, rtn, weighted};
use crate::automaton::Semiring;
use crate::error::{Error, Result, some_of};
use crate::language::Weighted;
use crate::script::Number;
use crate::symbol::Word;

pub(super) const TABLE: &[Builtin] = &[
    Builtin {
        name: "weighted",
        parameters: "g, whole=false",
        summary: "The weighted automaton of `mn_grammar(g)`. It is not determinised, and is expanded on demand.\nIn a grammar without weights, the rules of each nonterminal are equally likely.",
        example: "w = weighted(grammar { S -> a S b [0.25] | c [0.75] })\nassert score(w, \"a a c b b\") == 0.046875",
        run: |call| Ok(Value::Weighted(weighted::weighted(call.grammar()?, call.truth("whole")?, call.budget)?)),
    },
    Builtin {
        name: "score",
        parameters: "w, s, semiring=\"best\", log=false",
        summary: "The weight of the best path for a string, or with `semiring=\"sum\"` of all its paths; 0 if there is none.\n`log=true` gives its natural logarithm. A weight that diverges is an error.",
        example: "w = weighted(grammar { S -> A [0.5] | a [0.25]; A -> a })\nassert score(w, \"a\") == 0.5 and score(w, \"a\", semiring=\"sum\") == 0.75",
        run: |call| {
            let word = call.read("s", |word| word.to_word(call.budget))?;
            let logarithm = automaton(call)?.log_scores(&[word], semiring(call)?, call.budget)?[0];
            Ok(if call.truth("log")? { Number::rounded(logarithm) } else { Number::from_logarithm(logarithm) }.into())
        },
    },
    Builtin {
        name: "support",
        parameters: "w",
        summary: "The strings whose weight is not 0; for a grammar, the same rules without weights.",
        example: "assert support(weighted(grammar { S -> a S [0.5] | b [0.5] })) == 'a'* 'b'",
        run: |call| match call.value("w") {
            Value::Grammar(grammar) => Ok(grammar.without_weights().into()),
            _ => Ok(Value::Language(call.read("w", |value| value.to_language(call.budget))?, None)),
        },
    },
    Builtin {
        name: "train",
        parameters: "x, corpus, smoothing=0",
        summary: "Weights the minimal automaton of x by relative frequencies in a corpus, a file or a list of words.\n`smoothing` is added to every count. A warning names the lines that x rejects.",
        example: "w = train('a'*, [\"a\", \"a a\", \"\"])\nassert score(w, \"a\") == 0.25",
        run: train,
    },
    Builtin {
        name: "perplexity",
        parameters: "w, corpus, semiring=\"best\"",
        summary: "The perplexity per word, with the end of each line as one more word.\nLines of weight 0 are left out, and a warning names them.",
        example: "assert perplexity(train('a'*, [\"a\"]), [\"a a a\"]) == 2",
        run: perplexity,
    },
    Builtin {
        name: "brackets",
        parameters: "g, d=1, whole=false",
        summary: "The RTN approximation with `<open,A>` and `<close,A>` round each nonterminal. It holds every true parse tree.",
        example: "x = brackets(grammar { S -> a S | b })\nassert <open,S> 'a' <open,S> 'b' <close,S> <close,S> in x",
        run: |call| {
            let method = rtn::Rtn { depth: call.count("d", 1)? };
            Ok(Value::Language(
                approximate(&brackets::bracketed(call.grammar()?), &method, call.truth("whole")?, call.budget)?,
                None,
            ))
        },
    },
    Builtin {
        name: "parse",
        parameters: "x, s, n=10",
        summary: "The first n bracketings of a sentence in a language made by `brackets`, shortest first.",
        example: "x = brackets(grammar { S -> A b; A -> a })\nassert parse(x, \"a b\") == [<open,S> <open,A> 'a' <close,A> 'b' <close,S>]",
        run: |call| {
            let sentence = call.read("s", |word| word.to_word(call.budget))?;
            let language = call.read("x", |x| x.to_language(call.budget))?;
            let bracketings = brackets::of_sentence(&language, &sentence, call.budget)?;
            Ok(listed(call, bracketings.words(call.count("n", 0)?, usize::MAX, call.budget)?))
        },
    },
];

fn automaton(call: &Call) -> Result<Weighted> {
    call.read("w", |value| value.to_weighted(call.budget))
}

fn semiring(call: &Call) -> Result<Semiring> {
    call.choice("semiring", &[("best", Semiring::Best), ("max", Semiring::Best), ("sum", Semiring::Sum)])
}

fn train(call: &Call) -> Result<Value> {
    let smoothing = call.read("smoothing", |value| match value.to_number()?.real()? {
        smoothing if (0.0..1e100).contains(&smoothing) => Ok(smoothing),
        _ => Err(Error::input("expected a number of at least 0")),
    })?;
    let corpus = corpus_argument(call, "corpus")?;
    let (weighted, rejected) = Weighted::train(&call.operand("x")?, &corpus, smoothing, call.budget)?;
    report_lines(call, &corpus, &rejected, "are rejected by the automaton, and were not counted");
    Ok(Value::Weighted(weighted))
}

fn perplexity(call: &Call) -> Result<Value> {
    let corpus = corpus_argument(call, "corpus")?;
    let automaton = automaton(call)?;
    if !automaton.network().is_stochastic() {
        call.warn("at some states the weights sum to more than 1, so this perplexity may be too low to compare with a trained one");
    }
    let scores = automaton.log_scores(&corpus, semiring(call)?, call.budget)?;
    let (scored, rejected): (Vec<usize>, Vec<usize>) = (0..corpus.len()).partition(|&line| scores[line].is_finite());
    if scored.is_empty() {
        return Err(Error::input("no line of the corpus has a weight above 0, so there is no perplexity"));
    }
    report_lines(call, &corpus, &rejected, "have weight 0, and are left out");
    let words: usize = scored.iter().map(|&line| corpus[line].0.len() + 1).sum();
    Ok(Number::from_logarithm(-scored.iter().map(|&line| scores[line]).sum::<f64>() / words as f64).into())
}

fn report_lines(call: &Call, corpus: &[Word], lines: &[usize], what: &str) {
    if !lines.is_empty() {
        let shown = some_of(lines.iter().map(|&line| format!("{} (`{}`)", line + 1, corpus[line])));
        call.warn(format!("{} of {} lines {what}: {shown}", lines.len(), corpus.len()));
    }
}
