//! The BNF and EBNF of textbooks, of the W3C, of ISO 14977 and of Wirth.
//!
//! These notations use the same signs with different meanings. `style` settles the meanings for one file, `tokens` and
//! `parse` make a tree of each rule, `level` decides whether the terminals are characters or tokens, and `build` makes
//! the grammar.
//!
//! A file has *bare terminals* if it writes its names in angle brackets and quotes nothing, as in `<e> ::= ( <e> )`.
//! There any sign may be a terminal, so the reader must guess which signs belong to the notation.

mod build;
mod classes;
mod comments;
mod level;
mod lexical;
mod parse;
mod style;
mod tokens;
mod write;

pub use level::Level;
pub use style::Notation;
pub(in crate::format) use style::has_ended_rules;
pub(in crate::format) use write::write;

use indexmap::IndexMap;

use super::notation::{self, Inner};
use super::start::Uses;
use crate::error::{Error, Result, Source};
use crate::format::{Context, ReadOptions};
use crate::grammar::Grammar;
use crate::symbol::CharSet;

type Expr<'a> = notation::Expr<Leaf<'a>>;

enum Leaf<'a> {
    /// A name: first with its white space collapsed to single spaces, and then its place in the source.
    Name(String, &'a str),
    /// A terminal string, with or without quotes.
    Literal {
        text: String,
        is_quoted: bool,
    },
    Class(CharSet),
    /// Classes with no space between them, or a class with a count, such as `[a-z][0-9]*`. In a grammar of characters
    /// this means just `body`. In a grammar of tokens it is one token, named after its `text`.
    Spelling {
        body: Inner<Self>,
        text: &'a str,
    },
    /// A description in words, `? … ?`, or a link to a rule elsewhere.
    Prose(&'a str),
    /// The difference `kept - taken`. Errors point at `place`.
    Except {
        kept: Inner<Self>,
        taken: Inner<Self>,
        place: &'a str,
    },
}

/// All that the file says about one name.
struct Definition<'a> {
    /// The right-hand side of each rule for the name.
    bodies: Vec<Expr<'a>>,
    /// The line on which the name is first defined.
    line: Option<usize>,
    /// Whether the name is defined below `@terminals`, which makes it a token.
    is_lexical: bool,
}

type Definitions<'a> = IndexMap<String, Definition<'a>>;

impl<'a> Definition<'a> {
    /// The right-hand sides and all their subexpressions.
    fn parts(&self) -> impl Iterator<Item = &Expr<'a>> {
        self.bodies.iter().flat_map(|body| {
            body.parts(|leaf| match leaf {
                Leaf::Except { kept, taken, .. } => vec![kept, taken],
                Leaf::Spelling { body, .. } => vec![body],
                _ => Vec::new(),
            })
        })
    }
}

/// The character that `expr` matches, if it is a literal or class of exactly one character.
fn single(expr: &Expr) -> Option<char> {
    match expr {
        Expr::Leaf(Leaf::Literal { text, .. }) => text.parse().ok(),
        Expr::Leaf(Leaf::Class(set)) if set.size() == 1 => set.nth(0),
        _ => None,
    }
}

/// The graph of which definition uses which.
fn uses<'a>(definitions: &'a Definitions) -> Uses<'a> {
    let position =
        |part: &Expr| if let Expr::Leaf(Leaf::Name(name, _)) = part { definitions.get_index_of(name) } else { None };
    let mut uses = Uses::default();
    for (name, definition) in definitions {
        uses.add(name, definition.parts().filter_map(position));
    }
    uses
}

/// Reads a grammar in any of the notations. The start is the first rule, unless the options name another.
pub(in crate::format) fn read(source: &Source, options: &ReadOptions, context: &Context) -> Result<Grammar> {
    let style = style::Style::of(source, options.notation, context)?;
    let definitions = parse::parse(source, &tokens::tokens(source, &style, context)?, &style, context)?;
    let start = match options.start.as_deref() {
        None => 0,
        Some(name) => definitions.get_index_of(name.trim_matches(['<', '>'])).ok_or_else(|| {
            Error::input(format!("`{}` has no rule `{name}`", source.name))
                .suggest(name, definitions.keys().map(String::as_str))
        })?,
    };

    let level = options.of.or(style.declared_level).unwrap_or_else(|| level::guess(&definitions, start));
    let built = build::build(source, &definitions, start, level, context)?;
    let is_guess = options.of.or(style.declared_level).is_none();
    level::report(source, level, is_guess, &built.tokens, context);
    let syntactic = definitions.values().filter(|definition| !definition.is_lexical).count();
    if options.start.is_none()
        && let Some(doubt) = uses(&definitions).doubt_first_rule(syntactic)
    {
        (context.warn)(doubt);
    }
    Ok(built.grammar)
}
