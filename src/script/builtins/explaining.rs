//! The built-ins that look into a grammar or a result: explanations, parse trees, tokens and drawings.

use std::sync::Arc;

use super::files::corpus_argument;
use super::languages::{listed, note_cut_short};
use super::{Arg, Builtin, Call, Optional, Value, code};
use crate::approx::brackets;
use crate::compare::missed;
use crate::error::Result;
use crate::format::Drawing;
use crate::format::io::text;
use crate::format::read_lexicon;
use crate::grammar::Matching;
use crate::lexer::Lexer;
use crate::membership::explain;
use crate::membership::filter::with_filter;
use crate::script::habits;
use crate::source_text;
use crate::symbol::Word;

pub(super) const TABLE: &[Builtin] = &[
    Builtin {
        name: "explain",
        summary: "Why the grammar or language g accepts or rejects the string s, as text. A sentence of a\n\
                  grammar gets its parse tree, and a rejected string the place where it goes wrong.\n\
                  With an approximation x of the grammar, it also names the rules that a wrongly accepted\n\
                  string breaks, or shows where x rejects a sentence.",
        example: "g = grammar { E -> l E r | x }\nprint explain(g, \"l x\", rtn(g))",
        code: code!(|call, g: Required, s: Required, x: Optional| {
            let word = string_for(call, g, s)?;
            let explanation = match (g.value, x.0) {
                (Value::Grammar(_), _) | (_, Some(_)) => {
                    let approximation = x.0.map(Arg::language).transpose()?;
                    explain::in_grammar(&g.grammar()?, &word, approximation.as_ref(), call.budget)?
                }
                _ => explain::in_language(&g.language()?, &g.value.segmentation(), &word, call.budget)?,
            };
            Ok(Value::text(explanation.to_string()))
        }),
    },
    Builtin {
        name: "missed",
        summary: "A list of up to n near misses of the grammar g that the language x accepts. A near miss is a\n\
                  sentence with one symbol deleted, inserted or replaced, so that it is wrong. Each is cut down\n\
                  to a short string, and those of different causes come first.\n\
                  If x is a subset, the list has sentences that x loses. `explain(g, s, x)` says what is wrong\n\
                  with each string s. The search is random, and `seed` varies it.",
        example: "g = grammar { S -> l S r | if x then S | x }\nfor s in missed(g, rtn(g), 2) { print explain(g, s, rtn(g)) }",
        code: code!(|call, g: Required, x: Required, n: Whole<10>, seed: Whole<0>| {
            let language = x.read(|x| x.to_traced(call.budget))?;
            let found = missed(&g.grammar()?, &language, n.count(1)?, seed.count(0)? as u64, call.budget)?;
            if let Some(warning) = found.warning() {
                call.scope.warn(call.span, warning);
            }
            if let Some(note) = found.note() {
                call.note(&note);
            }
            Ok(Value::list(found.words))
        }),
    },
    Builtin {
        name: "parse",
        summary: "A list of the first n parse trees of the string s in the grammar x. The most probable come\n\
                  first, and among equally probable ones the smallest.\n\
                  If x is a language made by `brackets`, it lists the first n bracketings of s, shortest\n\
                  first.",
        example: "g = grammar { E -> E plus E | x }\nassert text(parse(g, \"x plus x\")[0]) == \"(E (E x) plus (E x))\"",
        code: code!(|call, x: Required, s: Required, n: Whole<10>| parse(call, x, s, n)),
    },
    Builtin {
        name: "accepted",
        summary: "A list of the lines of a corpus that the grammar or language x accepts. The corpus is a file\n\
                  or a list of strings, and its lines are matched as by `fsc filter`.\n\
                  `lexicon` is a file of words and their tags; with it, a word may stand for any of its tags.",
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
        summary: "The tokens into which the lexer of the ANTLR grammar g cuts some source text, as a string of\n\
                  their names. It is an error if the text cannot be cut into tokens.",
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
        summary: "The lexer of the ANTLR grammar g, as a transducer from characters to tokens.\n\
                  It is an error if the lexer is not finite-state.",
        example: "g = read(\"examples/grammars/Json.g4\")\nassert chars(\"[1, true]\") in inputs(lexer(g) @ rtn(g))",
        code: code!(
            |call, g: Required| source_text::transducer(&*lexer_of(call, g)?, call.budget).map(Value::Transducer)
        ),
    },
    Builtin {
        name: "drawing",
        summary: "A drawing of part of a large automaton, which `write` can put into a file. It shows as many\n\
                  states as `states` says: those nearest the start, or those on and near the path of the\n\
                  string `along`. Its caption says what is left out.",
        example: "write(drawing('a'^500, states=5), \"start.svg\")",
        code: code!(|call, x: Required, states: Whole<20>, along: Optional| {
            let along = along.0.map(|along| string_for(call, x, along)).transpose()?;
            Ok(Value::Drawing(Drawing::of_part(&x.automaton()?, states.count(1)?, along.as_ref(), call.budget)?.into()))
        }),
    },
];

/// The lexer of the grammar `g`, with a warning if it may differ from the lexer that ANTLR makes.
///
/// A grammar of source text has already drawn that warning when it was read, so it gets no second one.
fn lexer_of(call: &Call, g: Arg) -> Result<Arc<Lexer>> {
    let lexer = g.read(|g| g.to_grammar()?.lexer().cloned())?;
    if !g.value.segmentation().has_lexer() {
        lexer.doubt(&|warning| call.scope.host.warn(warning));
    }
    Ok(lexer)
}

/// The built-in `accepted`. The items of a list are returned as they were given.
fn accepted(call: &Call, x: Arg, corpus: Arg, lexicon: Optional, ignore_case: Arg) -> Result<Value> {
    let subject = x.read(|x| x.to_subject(false, call.budget))?;
    let lexicon = match lexicon.0 {
        Some(file) => file.read(|_| read_lexicon(&text::read(&file.path()?, call.budget.limits())?))?,
        None => Vec::new(),
    };
    let segmentation = &x.value.segmentation();
    let as_chars = segmentation.takes_characters();
    let matching = Matching { lexicon: &lexicon, ignores_case: ignore_case.truth()?, segmentation };
    let lines = match corpus.value {
        Value::List(items, _) => items.to_vec(),
        _ => corpus_argument(corpus, as_chars)?.into_iter().map(Value::from).collect(),
    };
    with_filter(&subject, matching, None, call.budget, |mut filter| {
        let mut accepted = Vec::new();
        for line in lines {
            // Text is passed on as it is, so that its white space is kept.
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

/// The argument `s` as a string for `x`. Text stands for its characters if `x` is over characters or source text, and
/// otherwise for its words.
fn string_for(call: &Call, x: Arg, s: Arg) -> Result<Word> {
    if let (Value::Text(text, _), true) = (s.value, x.value.segmentation().takes_characters()) {
        return Ok(Word::of_chars(text));
    }
    habits::phrase_as_symbol(s.value, x.value).inspect(|note| call.note(note));
    s.word()
}

/// The built-in `parse`.
fn parse(call: &Call, x: Arg, s: Arg, n: Arg) -> Result<Value> {
    let most = n.count(0)?;
    let Value::Grammar(grammar) = x.value else {
        let bracketings = brackets::of_sentence(&x.language()?, &s.word()?, call.budget)?;
        return Ok(listed(call, bracketings.words(most, usize::MAX, call.budget)?));
    };

    // Asking for one tree more than is wanted tells whether the list is cut short.
    let trees = explain::trees(grammar, &string_for(call, x, s)?, most.saturating_add(1), call.budget)?;
    if trees.is_empty() {
        call.note("this string is not a sentence of the grammar; `explain(g, s)` says why");
    } else if trees.len() > most {
        note_cut_short(call, most);
    }
    Ok(Value::list(trees.into_iter().take(most).map(|tree| Value::Tree(tree.into()))))
}
