//! Looking into a result: reasons, trees and pictures.

use std::sync::Arc;

use super::files::corpus_argument;
use super::languages::{listed, note_cut_short};
use super::{Arg, Builtin, Call, Optional, Value, code};
use crate::approx::brackets;
use crate::error::Result;
use crate::explain;
use crate::filter::with_filter;
use crate::format::Drawing;
use crate::format::corpus::read_lexicon;
use crate::format::io::text;
use crate::grammar::Matching;
use crate::lexer::Lexer;
use crate::script::habits;
use crate::source_text;
use crate::symbol::Word;

pub(super) const TABLE: &[Builtin] = &[
    Builtin {
        name: "explain",
        summary: "Why a grammar or language accepts the string s or not, as text: its tree, or how far it is right.\nWith an approximation x of the grammar: the rules that a wrongly accepted string breaks, or where x loses a sentence.",
        example: "g = grammar { E -> l E r | x }\nprint explain(g, \"l x\", rtn(g))",
        code: code!(|call, g: Required, s: Required, x: Optional| {
            let word = string_for(call, g, s)?;
            let explanation = match (g.value, x.0) {
                (Value::Grammar(_), _) | (_, Some(_)) => {
                    let approximation = x.0.map(Arg::language).transpose()?;
                    explain::in_grammar(&g.grammar()?, &word, approximation.as_ref(), call.budget)?
                }
                _ => {
                    explain::in_language(&g.language()?, g.value.source_lexer().map(AsRef::as_ref), &word, call.budget)?
                }
            };
            Ok(Value::text(explanation.to_string()))
        }),
    },
    Builtin {
        name: "parse",
        summary: "The first n trees of a sentence of a grammar: the most probable first, and of equal ones the smallest.\nFor a language made by `brackets`, its first n bracketings, shortest first.",
        example: "g = grammar { E -> E plus E | x }\nassert text(parse(g, \"x plus x\")[0]) == \"(E (E x) plus (E x))\"",
        code: code!(|call, x: Required, s: Required, n: Whole<10>| parse(call, x, s, n)),
    },
    Builtin {
        name: "accepted",
        summary: "The lines of a corpus that a grammar or language accepts, as `fsc filter` takes them.\nWith a `lexicon`, a file of words and their tags, a word may stand for any of its tags.",
        example: "g = grammar { S -> fly to 'New York' }\nassert len(accepted(g, [\"Fly to New York\", \"fly\"], ignore_case=true)) == 1",
        code: code!(|call, x: Required, corpus: Required, lexicon: Optional, ignore_case: Flag| accepted(
            call,
            x,
            corpus,
            lexicon,
            ignore_case
        )),
    },
    Builtin {
        name: "tokens",
        summary: "The tokens that the lexer of an ANTLR grammar makes of some source text, as a string of their names.\nIt is an error if the text cannot be cut into tokens.",
        example: "print tokens(read(\"examples/grammars/Json.g4\"), \"[1, true]\")",
        code: code!(|call, g: Required, text: Required| {
            let text = text.read(|text| {
                text.to_text().map(String::from).or_else(|_| Ok(text.to_word(call.budget)?.as_line(true)))
            })?;
            Ok(lexer_of(call, g)?.all_terminals(&text, call.budget)?.into())
        }),
    },
    Builtin {
        name: "lexer",
        summary: "The lexer of an ANTLR grammar, as a transducer from characters to tokens. It is an error if it is not regular.",
        example: "g = read(\"examples/grammars/Json.g4\")\nassert chars(\"[1, true]\") in inputs(lexer(g) @ rtn(g))",
        code: code!(
            |call, g: Required| source_text::transducer(&*lexer_of(call, g)?, call.budget).map(Value::Transducer)
        ),
    },
    Builtin {
        name: "drawing",
        summary: "A drawing of part of a large automaton, for `write`: the states nearest the start, or `along` a string.\nIts caption says what is left out.",
        example: "write(drawing('a'^500, states=5), \"start.svg\")",
        code: code!(|call, x: Required, states: Whole<20>, along: Optional| {
            let along = along.0.map(|along| string_for(call, x, along)).transpose()?;
            Ok(Value::Drawing(Drawing::of_part(&x.automaton()?, states.count(1)?, along.as_ref(), call.budget)?.into()))
        }),
    },
];

/// Reading has warned of its code only if the strings are source text.
fn lexer_of(call: &Call, g: Arg) -> Result<Arc<Lexer>> {
    let lexer = g.read(|g| g.to_grammar()?.lexer().cloned())?;
    if g.value.source_lexer().is_none() {
        lexer.doubt(&|warning| call.scope.host.warn(warning));
    }
    Ok(lexer)
}

fn accepted(call: &Call, x: Arg, corpus: Arg, lexicon: Optional, ignore_case: Arg) -> Result<Value> {
    let subject = x.read(|x| x.to_subject(false, call.budget))?;
    let lexicon = match lexicon.0 {
        Some(file) => file.read(|_| read_lexicon(&text::read(&file.path()?, call.budget.limits())?))?,
        None => Vec::new(),
    };
    let as_chars = x.value.source_lexer().is_some() || subject.is_text();
    let lexer = x.value.source_lexer();
    let matching = Matching { lexicon: &lexicon, ignores_case: ignore_case.truth()?, as_chars, lexer };
    let lines = match corpus.value {
        Value::List(items, _) => items.to_vec(),
        _ => corpus_argument(corpus, as_chars)?.into_iter().map(Value::from).collect(),
    };
    with_filter(&subject, matching, None, call.budget, |mut filter| {
        let mut accepted = Vec::new();
        for line in lines {
            // Text is a line already, with its own white space.
            let text = if let Value::Text(text, _) = &line {
                text.to_string()
            } else {
                corpus.read(|_| line.to_word(call.budget))?.as_line(as_chars)
            };
            if filter.judge(&text, call.budget)?.is_accepted {
                accepted.push(line);
            }
        }
        Ok(Value::list(accepted))
    })
}

/// Text is taken as characters where the strings of `x` are.
fn string_for(call: &Call, x: Arg, s: Arg) -> Result<Word> {
    if let (Value::Text(text, _), true) = (s.value, x.value.takes_characters()) {
        return Ok(Word::of_chars(text));
    }
    habits::phrase_as_symbol(s.value, x.value).inspect(|note| call.note(note));
    s.word()
}

fn parse(call: &Call, x: Arg, s: Arg, n: Arg) -> Result<Value> {
    let most = n.count(0)?;
    let Value::Grammar(grammar) = x.value else {
        let bracketings = brackets::of_sentence(&x.language()?, &s.word()?, call.budget)?;
        return Ok(listed(call, bracketings.words(most, usize::MAX, call.budget)?));
    };
    let trees = explain::trees(grammar, &string_for(call, x, s)?, most.saturating_add(1), call.budget)?;
    if trees.is_empty() {
        call.note("this is no sentence; `explain(g, s)` says why");
    } else if trees.len() > most {
        note_cut_short(call, most);
    }
    Ok(Value::list(trees.into_iter().take(most).map(|tree| Value::Tree(tree.into()))))
}
