//! Hints and warnings for what users write out of habit from foma, OpenFst and other regular expressions.

use indexmap::IndexMap;

use super::Value;
use super::syntax::scan::{self, Token};
use crate::error::{Source, Warning};
use crate::symbol::{Label, quoted};

/// A hint for a `line` whose parse fails at byte `at`, if the cause looks like another tool's syntax.
pub(super) fn in_syntax(line: &str, at: usize) -> Option<&'static str> {
    // `code` is the line without spaces, comments and the contents of quotes, in which anything may stand.
    let tokens = scan::tokens(line);
    let code = tokens.iter().filter(|token| token.0 != Token::Comment);
    let code: String = code.map(|token| if token.0 == Token::Quoted { "'" } else { &line[token.1.clone()] }).collect();
    let after = line[at..].trim_start();
    let first_word = line.split_whitespace().next().filter(|_| !code.contains('='));
    Some(match after.chars().next() {
        _ if first_word == Some("define") => return of_name("define"),
        _ if code.contains(".o.") || code.contains(".x.") => return of_name("compose"),
        Some('?') => "any symbol is `.`, so foma's `?*` is `.*`; `x?` makes x optional",
        Some('\\') => "foma's `\\x`, any symbol but x, is `. - x`",

        Some('{') if after[1..].trim_start().starts_with(|c: char| c.is_ascii_digit() || c == ',') => {
            "a repetition is written `x^{2,3}` or `x^2`"
        }
        _ => return None,
    })
}

/// Whether some line of `script` begins with `name` and an arrow, as a rule of a grammar does.
pub(super) fn begins_grammar_rule(name: &str, script: &str) -> bool {
    let mut rests = script.lines().filter_map(|line| line.trim_start().strip_prefix(name));
    rests.any(|rest| rest.trim_start().starts_with("->") || rest.trim_start().starts_with('→'))
}

/// Warnings about what is valid here but means something else in foma. Only the first place of each kind gets one.
pub(super) fn doubts(source: &Source) -> Vec<Warning> {
    let text = &source.text;
    let mut doubts = IndexMap::new();
    // Most scripts have none of these, and need not be cut into tokens.
    if ![" ?", "<>", ".x.", ".o.", "[..]"].iter().any(|habit| text.contains(habit)) {
        return Vec::new();
    }

    let mut is_in_grammar = false;
    for pair in scan::tokens(text).windows(2) {
        let before = &text[pair[0].1.clone()];
        let this = &text[pair[1].1.clone()];
        let is_apart = pair[0].1.end < pair[1].1.start;
        is_in_grammar = (before, this) == ("grammar", "{") || is_in_grammar && pair[1].0 != Token::Close;
        let (place, doubt, hint) = match (before, this) {
            _ if is_in_grammar => continue,
            (_, "?") if is_apart => (
                this,
                "this `?` makes what stands before it optional",
                "any symbol is `.`; to make x optional without this warning, write `x?` with no space",
            ),
            ("<", ">") if !is_apart => {
                (before, "`<>` is one structured symbol without fields", "foma's `x <> y` is `shuffle(x, y)`")
            }
            ("[", _) if text[pair[0].1.start..].starts_with("[..]") => {
                (this, "`[..]` is a list of any two symbols", "foma's `[..] -> x` is `ε -> x`")
            }
            (".", "x" | "o") if !is_apart && text[pair[1].1.end..].starts_with('.') => (
                this,
                "this is a register between two wildcards",
                "foma's `x .o. y` is `x @ y`, and `x .x. y` is `x:y`; for the register, put spaces round it",
            ),
            _ => continue,
        };
        doubts.entry(doubt).or_insert_with(|| source.warning(place, doubt).hint(hint));
    }
    doubts.into_values().collect()
}

/// A hint for a name that is unknown here, if it names something in another tool.
pub(super) fn of_name(name: &str) -> Option<&'static str> {
    Some(match name {
        "define" => "foma's `define A …;` is `A = …`, and a function is `def f(x) = …`",
        "minimize" | "minimise" | "determinize" | "determinise" | "rmepsilon" | "connect" => {
            "there is no need for this step: every language is kept as its minimal deterministic automaton"
        }
        "compose" => "foma's `x .o. y` is `x @ y`, and `x .x. y` is `x:y`",
        "cross" | "crossproduct" => "the cross product is `x:y`",
        "cdrewrite" | "replace" => "a replace rule is written `x -> y || left _ right`",
        "grammar" => "rules are written `grammar { S -> a S | b }`, and a file is read by `read(\"g.cfg\")`",
        "invert" => "a transducer is inverted by `inverse(t)`",
        "project" => "the two sides of a transducer are `inputs(t)` and `outputs(t)`",
        "union" | "difference" | "concat" | "closure" | "complement" => {
            "these are operators: `x | y`, `x & y`, `x - y`, `x y`, `x*` and `~x`"
        }
        _ => return None,
    })
}

/// A note for the mistake of writing `'a b'` for `"a b"`. It is given if `string` is one symbol with spaces in it, and
/// `language` does not name that symbol.
pub(super) fn phrase_as_symbol(string: &Value, language: &Value) -> Option<String> {
    let Value::Word(word) = string else { return None };
    let [symbol] = &word.0[..] else { return None };
    let (labels, what): (&[Label], &str) = match language {
        Value::Grammar(grammar) => (grammar.terminals(), "grammar"),
        Value::Language(language, _) => (language.alphabet().labels(), "language"),
        Value::Weighted(weighted) => (weighted.alphabet().labels(), "language"),
        _ => return None,
    };
    let text = symbol.as_plain().filter(|_| symbol.words().is_some() && !labels.contains(symbol))?;
    Some(format!(
        "{} is one symbol, which the {what} lacks; a string of several symbols is written {}",
        symbol.literal(),
        quoted(text, '"')
    ))
}
