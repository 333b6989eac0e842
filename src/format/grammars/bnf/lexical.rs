//! In a grammar of tokens, which rules spell a token, and which tokens the classes of the others are.
//!
//! A *spelling* is a run of classes that touch, such as `[a-z][0-9]*`. A *keyword* is a word in quotes, or one that is
//! spelt in both cases, as `[aA][sS]` is. A rule is *syntactic* if it plainly puts tokens in a row.

use super::{Definitions, Expr, Leaf, uses};
use crate::automaton::deeper;
use crate::symbol::CharSet;

/// The capital, for a class such as `[aA]`.
pub(super) fn letter_in_both_cases(set: &CharSet) -> Option<char> {
    let capital = set.nth(0)?;
    let small = set.nth(1)?;
    (set.size() == 2 && capital.to_lowercase().eq([small])).then_some(capital)
}

/// Whether it is a class, or made of one by a count or a difference.
pub(super) fn is_of_class(mut expr: &Expr) -> bool {
    loop {
        expr = match expr {
            Expr::Leaf(Leaf::Class(_) | Leaf::Spelling { .. }) => return true,
            Expr::Leaf(Leaf::Except { kept: body, .. }) | Expr::Repeat { body, .. } => body,
            _ => return false,
        };
    }
}

/// The keyword in capitals, if that is what `body` spells.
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

/// Whether a spelling may have no characters at all.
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

/// Whether a row of the rule `own` could be no part of one token.
fn is_row_of_tokens(items: &[Expr], own: &str, definitions: &Definitions) -> bool {
    let [_, between @ .., _] = items else { return false };
    let has_name = items.iter().any(|item| name_of(item).is_some());
    let is_undefined = |item: &Expr| name_of(item).is_some_and(|name| !definitions.contains_key(name));
    let is_literal = |item: &Expr| matches!(item, Expr::Leaf(Leaf::Literal { .. }));
    let is_own = |item: &&Expr| name_of(item) == Some(own);
    // A keyword at the end may be a unit, as in `[0-9]+ 'px'`.
    items[..items.len() - usize::from(!has_name)].iter().any(is_keyword)
        || items.iter().any(is_undefined) && items.iter().any(is_literal)
        || between.iter().any(|item| is_own(&item))
        || items.iter().filter(is_own).count() > 1
}

/// For each rule, whether it is syntactic. So is one that uses such a rule, or that is recursive through others.
pub(super) fn syntactic_rules(definitions: &Definitions) -> Vec<bool> {
    let uses = uses(definitions);
    let mut is_syntactic = uses.is_recursive_through_others();
    for (rule, (name, definition)) in definitions.iter().enumerate() {
        let has_row_of_tokens = definition
            .parts()
            .any(|part| matches!(part, Expr::Row(items) if is_row_of_tokens(items, name, definitions)));
        is_syntactic[rule] |= has_row_of_tokens || definition.parts().filter(|part| is_spelt_keyword(part)).count() > 1;
        is_syntactic[rule] &= !definition.is_lexical;
    }
    uses.with_their_users(is_syntactic)
}
