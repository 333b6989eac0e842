//! Heuristics that find where a `.cfg` file probably means something other than how it is read, for warnings.

use hashbrown::HashMap;

use super::tokens::{Token, Tokens};
use crate::automaton::KeySet;
use crate::grammar::Grammar;

/// Names that are read as ε where they have no rules and are a whole alternative.
pub(super) const SURELY_EMPTY: [&str; 3] = ["%empty", "𝜀", "𝜖"];
/// Names that are often meant as ε. They are read as terminals, with a warning if they are a whole alternative.
const PERHAPS_EMPTY: [&str; 8] = ["λ", "ɛ", "є", "epsilon", "eps", "lambda", "<eps>", "<empty>"];
/// A terminal of more bytes than this is not suspected of being several symbols without spaces, as `aSb` is. The bound
/// keeps the search for names within it cheap. It is a round figure, not tuned.
const LONGEST_RUN: usize = 24;

/// Warnings, each with its place, about the `bare` terminals: the first that looks like ε, the first that looks like a
/// misspelt nonterminal, and the first that looks like several symbols. `lone` are the symbols that are a whole
/// alternative.
pub(super) fn about_terminals<'a>(
    bare: &KeySet<&'a str>,
    lone: &KeySet<&str>,
    grammar: &Grammar,
) -> Vec<(&'a str, String)> {
    if bare.is_empty() {
        return Vec::new();
    }
    let names: KeySet<&str> = grammar.names().iter().map(|name| name.as_str()).collect();
    let by_lower_case: HashMap<String, &str> = names.iter().map(|&name| (name.to_lowercase(), name)).collect();
    let has_words = bare.iter().any(|name| name.len() > 1 && name.chars().all(char::is_lowercase));
    let empty = |name: &str| {
        let is_like_empty = PERHAPS_EMPTY.iter().chain(&SURELY_EMPTY).any(|empty| empty.eq_ignore_ascii_case(name));
        (is_like_empty && (lone.contains(name) || SURELY_EMPTY.contains(&name)))
            .then(|| "write `ε` for the empty string".to_owned())
    };
    let misspelt = |name: &str| {
        // A difference in case alone is often intended: `NUM` beside `num` in Yacc, and `a` beside `A` in textbooks.
        let has_both_cases = name.contains(char::is_uppercase) && name.contains(char::is_lowercase);
        let other = by_lower_case.get(&name.to_lowercase()).filter(|other| {
            has_both_cases || name.contains(char::is_uppercase) && other.contains(char::is_uppercase)
        })?;
        Some(format!("did you mean `{other}`?"))
    };
    let unspaced = |name: &str| {
        // In a grammar whose terminals are words, `Sam` is a proper name, and not `S` followed by `am`.
        let is_a_name = has_words && name.chars().skip(1).all(char::is_lowercase);
        (!is_a_name && is_run_of_symbols(name, &names)).then(|| "put spaces between symbols".to_owned())
    };
    let first = |advice: &dyn Fn(&str) -> Option<String>| {
        bare.iter().find_map(|&name| {
            let sentence = with_stop(advice(name)?);
            Some((name, format!("`{name}` is taken as one terminal; {sentence} Quote it if it is meant as a terminal")))
        })
    };
    [first(&empty), first(&misspelt), first(&unspaced)].into_iter().flatten().collect()
}

/// A warning, with its place, about the first sign that the rules use features of BNF or EBNF that this notation lacks.
///
/// `right_sides` has the bare symbols of each rule, with `""` in place of a quoted one. `bare` are the bare terminals,
/// and `is_bnf` says whether any nonterminal is written in angle brackets.
pub(super) fn about_bnf<'a>(
    right_sides: impl Iterator<Item = Vec<&'a str>>,
    bare: &KeySet<&str>,
    is_bnf: bool,
) -> Option<(&'a str, String)> {
    let is_terminal = |symbol: &str| bare.contains(symbol);
    let holds_name = |symbol: &str| {
        let begins_name = |(at, _): (usize, &str)| symbol[at + 1..].starts_with(char::is_alphabetic);
        is_bnf && is_terminal(symbol) && symbol.match_indices('<').any(begins_name)
    };
    for rhs in right_sides {
        for (at, &symbol) in rhs.iter().enumerate() {
            // No language opens a block or a list with a separator, so `{ ,` is taken for EBNF's repetition.
            let before_separator = rhs.get(at + 1).is_some_and(|&next| is_terminal(next) && [",", ";"].contains(&next));
            let opens_group = is_terminal(symbol) && ["{", "["].contains(&symbol) && (is_bnf || before_separator);
            let is_cut_by_bar = is_bnf && is_terminal(symbol) && symbol == "(" && !rhs[at..].contains(&")");
            if holds_name(symbol) {
                return Some((
                    symbol,
                    format!("`{symbol}` is taken as one terminal, since only spaces separate symbols here"),
                ));
            } else if opens_group || is_cut_by_bar {
                return Some((
                    symbol,
                    format!("`{symbol}` is taken as a terminal: the notation has no brackets or repetition"),
                ));
            }
        }
    }
    None
}

/// Whether a symbol has NLTK's features, as `NP[NUM=sg]` and `V[+AUX]` do.
pub(super) fn has_features(symbol: &str) -> bool {
    let Some((name, features)) = symbol.split_once('[') else { return false };
    let is_flag = features.starts_with(['+', '-']) && features[1..].starts_with(char::is_alphabetic);
    name.starts_with(char::is_alphabetic) && (is_flag || features.contains('='))
}

/// Ends `text` with a full stop, unless it is a question.
fn with_stop(text: String) -> String {
    if text.ends_with('?') { text } else { text + "." }
}

/// Whether `text` has capitals, and each belongs to the name of a nonterminal, as in `aSb`.
fn is_run_of_symbols(mut text: &str, names: &KeySet<&str>) -> bool {
    let mut has_name = false;
    while let Some(at) = text.find(char::is_uppercase).filter(|_| text.len() <= LONGEST_RUN) {
        let is_name = |&end: &usize| text.get(at..end).is_some_and(|name| names.contains(name));
        let Some(end) = (at + 1..=text.len()).rev().find(is_name) else { return false };
        text = &text[end..];
        has_name = true;
    }
    has_name
}

/// Whether a comment after an alternative looks like the rest of that alternative, as with the Penn tag `#` in
/// `NP -> # CD [0.5]`.
///
/// It does if it holds a weight and none stands before it, or if the alternative is empty and the grammar knows all the
/// comment's bare symbols.
pub(super) fn is_part_of_rule(comment: &str, follows_nothing: bool, follows_weight: bool, grammar: &Grammar) -> bool {
    let tokens: Vec<(Token, &str)> = Tokens::new(&comment[1..], false).collect();
    let is_known = |text: &str| {
        grammar.find(text).is_ok() || grammar.terminals().iter().any(|terminal| terminal.as_plain() == Some(text))
    };
    let has_weight = tokens.iter().any(|token| matches!(token.0, Token::Weight(_)));
    !follows_weight && has_weight
        || follows_nothing
            && !tokens.is_empty()
            && tokens.iter().all(|token| token.0 != Token::Bare || is_known(token.1))
}
