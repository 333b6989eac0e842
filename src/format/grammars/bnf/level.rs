//! Whether the terminals of a grammar are characters or tokens.

use super::{Definition, Definitions, Expr, Leaf, single, uses};
use crate::automaton::KeySet;
use crate::error::Source;
use crate::format::Context;

/// So many letters or digits as alternatives spell out a class.
const SPELT_CLASS: usize = 5;
/// Names that stand for ε where they have no rule.
const EMPTY: [&str; 5] = ["empty", "epsilon", "nothing", "λ", "eps"];

/// What the terminals of a grammar in BNF or EBNF are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Level {
    /// A string is its characters in a row, and every name needs a rule.
    Characters,
    /// A string is one symbol, and so is a name that has no rule, or whose rule spells characters.
    Tokens,
}

impl Level {
    pub(crate) const NAMES: [(&str, Self); 2] = [("characters", Self::Characters), ("tokens", Self::Tokens)];
}

pub(super) fn means_empty(name: &str) -> bool {
    EMPTY.contains(&name)
}

impl Definition<'_> {
    /// Whether a grammar of tokens takes its name for a token.
    pub(super) fn is_token(&self, is_syntactic: bool) -> bool {
        self.is_lexical
            || matches!(self.bodies[..], [Expr::Leaf(Leaf::Prose(_))])
            || !is_syntactic && self.parts().any(|part| matches!(part, Expr::Leaf(Leaf::Class(_))))
    }
}

pub(super) fn guess(definitions: &Definitions, start: usize) -> Level {
    if definitions.values().any(|definition| definition.is_lexical) {
        return if definitions[start].is_lexical { Level::Characters } else { Level::Tokens };
    }
    let reached = uses(definitions).reached(start);
    let parts: Vec<&Expr> = reached.iter().flat_map(|&rule| definitions[rule].parts()).collect();
    let lacks_rule = |part: &&Expr| match part {
        Expr::Leaf(Leaf::Name(name, _)) => !definitions.contains_key(name) && !means_empty(name),
        // A link says that the rule is elsewhere.
        Expr::Leaf(Leaf::Prose(text)) => text.starts_with('['),
        _ => false,
    };
    let is_class = |part: &&Expr| match part {
        Expr::Leaf(Leaf::Class(_)) => true,
        Expr::Choice(items) => {
            let alphanumeric = items.iter().filter_map(|item| single(&item.body)).filter(|c| c.is_alphanumeric());
            alphanumeric.clone().count() >= SPELT_CLASS || alphanumeric.filter(char::is_ascii_digit).count() > 1
        }
        _ => false,
    };
    let is_word = |part: &&Expr| matches!(part, Expr::Leaf(Leaf::Literal { text, is_quoted }) if !is_quoted || text.chars().count() > 1);
    let is_of_tokens = parts.iter().any(lacks_rule) || !parts.iter().any(is_class) && parts.iter().any(is_word);
    if is_of_tokens { Level::Tokens } else { Level::Characters }
}

/// `tokens` are the names that were taken for tokens.
pub(super) fn report(source: &Source, level: Level, is_guess: bool, tokens: &KeySet<String>, context: &Context) {
    let (own, other) = if level == Level::Tokens { ("tokens", "characters") } else { ("characters", "tokens") };
    let mut lines = Vec::new();
    if is_guess {
        lines.push(format!(
            "`{}` is read as a grammar of {own}; `of=\"{other}\"` (--of {other}) says otherwise",
            source.name
        ));
    }
    if !tokens.is_empty() {
        lines.push(format!(
            "these names are tokens: {}",
            tokens.iter().map(String::as_str).collect::<Vec<_>>().join(", ")
        ));
    }
    if !lines.is_empty() {
        (context.note)(&lines.join("\n"));
    }
}
