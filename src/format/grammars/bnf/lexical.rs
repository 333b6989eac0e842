//! Telling, in a grammar of tokens, the rules that spell out one token from those that combine tokens.
//!
//! A *spelling* is a run of classes that touch, such as `[a-z][0-9]*`. A *keyword* is a word in quotes, or one that is
//! spelt in both cases, as `[aA][sS]` is. A rule is *syntactic* if it plainly describes a sequence of tokens.

use super::{Definitions, Expr, Leaf, uses};
use crate::automaton::deeper;
use crate::symbol::CharSet;

/// The capital letter, if `set` is one letter in both cases, such as `[aA]`.
pub(super) fn letter_in_both_cases(set: &CharSet) -> Option<char> {
    let capital = set.nth(0)?;
    let small = set.nth(1)?;
    (set.size() == 2 && capital.to_lowercase().eq([small])).then_some(capital)
}

/// Whether `expr` is a class or a spelling, perhaps repeated or with something subtracted.
pub(super) fn is_of_class(mut expr: &Expr) -> bool {
    loop {
        expr = match expr {
            Expr::Leaf(Leaf::Class(_) | Leaf::Spelling { .. }) => return true,
            Expr::Leaf(Leaf::Except { kept: body, .. }) | Expr::Repeat { body, .. } => body,
            _ => return false,
        };
    }
}

/// The keyword that `body` spells, such as `AS` for `[aA][sS]`. At least two letters must be given in both cases.
pub(super) fn spelt_keyword(body: &Expr) -> Option<String> {
    let Expr::Row(items) = body else { return None };
    let mut keyword = String::new();
    let mut letters = 0;
    for item in items {
        match item {
            Expr::Leaf(Leaf::Class(set)) if set.size() == 1 => keyword.extend(set.nth(0)),
            Expr::Leaf(Leaf::Class(set)) => {
                keyword.push(letter_in_both_cases(set)?);
                letters += 1;
            }
            Expr::Leaf(Leaf::Literal { text, .. }) => keyword.push_str(text),
            _ => return None,
        }
    }
    (letters > 1).then_some(keyword)
}

/// Whether a spelling is nullable. What a difference subtracts is not considered.
pub(super) fn may_be_empty(spelling: &Expr) -> bool {
    deeper(|| match spelling {
        Expr::Row(items) => items.iter().all(may_be_empty),
        Expr::Repeat { body, count, .. } => count.least == 0 || may_be_empty(body),
        Expr::Leaf(Leaf::Spelling { body, .. } | Leaf::Except { kept: body, .. }) => may_be_empty(body),
        _ => false,
    })
}

fn is_spelt_keyword(expr: &Expr) -> bool {
    matches!(expr, Expr::Leaf(Leaf::Spelling { body, .. }) if spelt_keyword(body).is_some())
}

fn is_keyword(expr: &Expr) -> bool {
    match expr {
        Expr::Leaf(Leaf::Literal { text, .. }) => {
            text.len() > 1 && text.chars().all(|c| c.is_ascii_alphabetic() || c == '_')
        }
        _ => is_spelt_keyword(expr),
    }
}

fn name_of<'a>(expr: &'a Expr) -> Option<&'a str> {
    if let Expr::Leaf(Leaf::Name(name, _)) = expr { Some(name) } else { None }
}

/// Whether the sequence `items`, in the rule `rule_name`, is unlikely to be part of a single token. That is so if it
/// has a keyword, or an undefined name together with a literal, or if it calls its rule in the middle or twice.
fn is_sequence_of_tokens(items: &[Expr], rule_name: &str, definitions: &Definitions) -> bool {
    let [_, between @ .., _] = items else { return false };
    let has_name = items.iter().any(|item| name_of(item).is_some());
    let is_undefined = |item: &Expr| name_of(item).is_some_and(|name| !definitions.contains_key(name));
    let is_literal = |item: &Expr| matches!(item, Expr::Leaf(Leaf::Literal { .. }));
    let is_recursive_call = |item: &&Expr| name_of(item) == Some(rule_name);

    // In a sequence without names, a keyword at the end may be a unit, as in `[0-9]+ 'px'`, and does not count.
    items[..items.len() - usize::from(!has_name)].iter().any(is_keyword)
        || items.iter().any(is_undefined) && items.iter().any(is_literal)
        || between.iter().any(|item| is_recursive_call(&item))
        || items.iter().filter(is_recursive_call).count() > 1
}

/// For each rule, whether it is syntactic: it has a sequence of tokens or several spelt keywords, or is mutually
/// recursive with another rule, or uses a syntactic rule.
pub(super) fn syntactic_rules(definitions: &Definitions) -> Vec<bool> {
    let uses = uses(definitions);
    let mut is_syntactic = uses.is_recursive_through_others();
    for (rule, (name, definition)) in definitions.iter().enumerate() {
        let has_sequence_of_tokens = definition
            .parts()
            .any(|part| matches!(part, Expr::Row(items) if is_sequence_of_tokens(items, name, definitions)));
        is_syntactic[rule] |=
            has_sequence_of_tokens || definition.parts().filter(|part| is_spelt_keyword(part)).count() > 1;
        is_syntactic[rule] &= !definition.is_lexical;
    }
    uses.with_their_users(is_syntactic)
}
