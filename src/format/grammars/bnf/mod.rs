//! The BNF and EBNF of textbooks, of the W3C, of ISO 14977 and of Wirth.
//!
//! They share signs and differ in what those mean. `style` settles that for a file, `tokens` and `parse` make a tree of
//! each rule, `level` decides whether the terminals are characters or tokens, and `build` makes the grammar.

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
    /// With white space made single spaces, and as it is written.
    Name(String, &'a str),
    Literal {
        text: String,
        is_quoted: bool,
    },
    Class(CharSet),
    /// Classes that touch, or one with a count. Among characters it is just its body, and among tokens one token.
    Spelling {
        body: Inner<Self>,
        text: &'a str,
    },
    Prose(&'a str),
    Except {
        kept: Inner<Self>,
        taken: Inner<Self>,
        place: &'a str,
    },
}

struct Definition<'a> {
    /// One for each time that the name is defined.
    bodies: Vec<Expr<'a>>,
    /// Whether it stands below `@terminals`.
    is_lexical: bool,
}

type Definitions<'a> = IndexMap<String, Definition<'a>>;

impl<'a> Definition<'a> {
    /// Its bodies, and all within them.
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

/// The character, if that is all that `expr` matches.
fn single(expr: &Expr) -> Option<char> {
    match expr {
        Expr::Leaf(Leaf::Literal { text, .. }) => text.parse().ok(),
        Expr::Leaf(Leaf::Class(set)) if set.size() == 1 => set.nth(0),
        _ => None,
    }
}

fn uses<'a>(definitions: &'a Definitions) -> Uses<'a> {
    let position =
        |part: &Expr| if let Expr::Leaf(Leaf::Name(name, _)) = part { definitions.get_index_of(name) } else { None };
    let mut uses = Uses::default();
    for (name, definition) in definitions {
        uses.add(name, definition.parts().filter_map(position));
    }
    uses
}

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
