//! Deciding whether the terminals of a BNF or EBNF grammar are characters or tokens, and telling the user.

use super::{Definition, Definitions, Expr, Leaf, single, uses};
use crate::automaton::KeySet;
use crate::error::Source;
use crate::format::Context;

/// A choice with at least this many single letters or digits is taken for a class that is spelt out, which suggests a
/// grammar of characters. Fewer may well be tokens, as in `x | y | z`. It is a round figure, not tuned.
const SPELT_CLASS: usize = 5;
/// Names that stand for ε where they have no rule.
const EMPTY: [&str; 5] = ["empty", "epsilon", "nothing", "λ", "eps"];

/// Whether the strings of a BNF, EBNF or ANTLR grammar consist of characters or of tokens.
///
/// ```
/// use fsc::{Context, Document, Level, ReadOptions, Strings, Word};
///
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("word.ebnf");
/// std::fs::write(&path, "S ::= 'ab' | 'c'\n")?;
///
/// let context = Context::new();
/// for (level, sentence) in [(Level::Characters, Word::from_chars("ab")), (Level::Tokens, Word::from("ab"))] {
///     let Document::Grammar(grammar) = fsc::read(&path, &ReadOptions::new().level(level), &context)? else {
///         panic!("EBNF holds a grammar");
///     };
///     assert!(grammar.contains(&sentence, &context)?);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Level {
    /// The terminals are characters. A string stands for the sequence of its characters, and every name needs a rule.
    Characters,
    /// The terminals are tokens. A string is one symbol, and so is a name that has no rule, or whose rule spells it out
    /// in characters.
    Tokens,
}

impl Level {
    pub(crate) const NAMES: [(&str, Self); 2] = [("characters", Self::Characters), ("tokens", Self::Tokens)];
}

pub(super) fn means_empty(name: &str) -> bool {
    EMPTY.contains(&name)
}

impl Definition<'_> {
    /// Whether, in a grammar of tokens, the defined name is a token and not a nonterminal. `is_syntactic` is what
    /// `lexical::syntactic_rules` says of this definition.
    pub(super) fn is_token(&self, is_syntactic: bool) -> bool {
        self.is_lexical
            || matches!(self.bodies[..], [Expr::Leaf(Leaf::Prose(_))])
            || !is_syntactic && self.parts().any(|part| matches!(part, Expr::Leaf(Leaf::Class(_))))
    }
}

/// Guesses the level from the rules that `start` reaches.
///
/// A section `@terminals` settles it. Otherwise the grammar is one of tokens if it uses a name without a rule, or if it
/// has words as terminals and no class of characters.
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
    let is_word = |part: &&Expr| match part {
        Expr::Leaf(Leaf::Literal { text, is_quoted }) => !is_quoted || text.chars().count() > 1,
        _ => false,
    };
    let is_of_tokens = parts.iter().any(lacks_rule) || !parts.iter().any(is_class) && parts.iter().any(is_word);
    if is_of_tokens { Level::Tokens } else { Level::Characters }
}

/// Gives a note that says which level was chosen, if that was a guess, and lists the names that were taken for
/// `tokens`.
pub(super) fn report(source: &Source, level: Level, is_guess: bool, tokens: &KeySet<String>, context: &Context) {
    let (chosen, other) = if level == Level::Tokens { ("tokens", "characters") } else { ("characters", "tokens") };
    let mut lines = Vec::new();
    if is_guess {
        lines.push(format!(
            "`{}` is read as a grammar of {chosen}; to change that, use `of=\"{other}\"` (--of {other})",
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
