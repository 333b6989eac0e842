//! What a `.cfg` file may have meant otherwise than it is read.

use hashbrown::HashMap;

use super::tokens::{Token, Tokens};
use crate::automaton::KeySet;
use crate::grammar::Grammar;

/// Alone in an alternative and without rules, the first are ε and the second may be.
pub(super) const SURELY_EMPTY: [&str; 3] = ["%empty", "𝜀", "𝜖"];
const PERHAPS_EMPTY: [&str; 8] = ["λ", "ɛ", "є", "epsilon", "eps", "lambda", "<eps>", "<empty>"];
/// A longer terminal is not taken for symbols without spaces between them.
const LONGEST_RUN: usize = 24;

/// The first of each kind of doubt about the `bare` terminals. `lone` are the symbols that are a whole alternative.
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
        // `NUM` beside `num` is Yacc's habit, and `a` beside `A` the textbook's.
        let has_both_cases = name.contains(char::is_uppercase) && name.contains(char::is_lowercase);
        let other = by_lower_case.get(&name.to_lowercase()).filter(|other| {
            has_both_cases || name.contains(char::is_uppercase) && other.contains(char::is_uppercase)
        })?;
        Some(format!("did you mean `{other}`?"))
    };
    let unspaced = |name: &str| {
        let is_a_name = has_words && name.chars().skip(1).all(char::is_lowercase);
        (!is_a_name && is_run_of_symbols(name, &names)).then(|| "put spaces between symbols".to_owned())
    };
    let first = |advice: &dyn Fn(&str) -> Option<String>| {
        bare.iter().find_map(|&name| {
            Some((
                name,
                format!("`{name}` is taken as one terminal; {} Quote it if it is one", advice(name).map(with_stop)?),
            ))
        })
    };
    [first(&empty), first(&misspelt), first(&unspaced)].into_iter().flatten().collect()
}

/// The first sign that the rules are in a BNF or EBNF that has more than this notation does.
pub(super) fn about_bnf<'a>(
    rows: impl Iterator<Item = Vec<&'a str>>,
    bare: &KeySet<&str>,
    is_bnf: bool,
) -> Option<(&'a str, String)> {
    let is_terminal = |symbol: &str| bare.contains(symbol);
    let holds_name = |symbol: &str| {
        let begins_name = |(at, _): (usize, &str)| symbol[at + 1..].starts_with(char::is_alphabetic);
        is_bnf && is_terminal(symbol) && symbol.match_indices('<').any(begins_name)
    };
    for row in rows {
        for (at, &symbol) in row.iter().enumerate() {
            // No language opens a block or a list with a separator.
            let before_separator = row.get(at + 1).is_some_and(|&next| is_terminal(next) && [",", ";"].contains(&next));
            let opens_group = is_terminal(symbol) && ["{", "["].contains(&symbol) && (is_bnf || before_separator);
            let is_cut_by_bar = is_bnf && is_terminal(symbol) && symbol == "(" && !row[at..].contains(&")");
            if holds_name(symbol) {
                return Some((
                    symbol,
                    format!("`{symbol}` is taken as one terminal, since spaces part the symbols here"),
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

fn with_stop(text: String) -> String {
    if text.ends_with('?') { text } else { text + "." }
}

/// Whether `text` has capitals, and each belongs to the name of a nonterminal, as in `aSb`.
fn is_run_of_symbols(mut text: &str, names: &KeySet<&str>) -> bool {
    let mut has_name = false;
    while let Some(at) = text.find(char::is_uppercase).filter(|_| text.len() <= LONGEST_RUN) {
        let is_name = |&end: &usize| text.get(at..end).is_some_and(|name| names.contains(name));
        let Some(end) = (at + 1..=text.len()).rev().find(is_name) else { return false };
        (text, has_name) = (&text[end..], true);
    }
    has_name
}

/// Whether a comment after an alternative looks like more of it, as the Penn tag in `NP -> # CD [0.5]` does.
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
