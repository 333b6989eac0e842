//! The BNF and EBNF of textbooks, of the W3C, of ISO 14977 and of Wirth.
//!
//! They share signs and differ in what those mean. `style` settles that for a file, `tokens` and `parse` make a tree of
//! each rule, `level` decides whether the terminals are characters or tokens, and `build` makes the grammar.

mod build;
mod level;
mod parse;
mod style;
mod tokens;
mod write;

pub use level::Level;
pub(in crate::format) use write::write;

use indexmap::IndexMap;

use crate::error::{Error, Result, Source};
use crate::format::{Context, Selection};
use crate::grammar::Grammar;
use crate::symbol::CharSet;

enum Expr<'a> {
    /// With white space made single spaces, and as it is written.
    Name(String, &'a str),
    Literal {
        text: String,
        is_quoted: bool,
    },
    Class(CharSet),
    Prose(&'a str),
    Row(Vec<Self>),
    Choice(Vec<Self>),
    Repeat {
        body: Box<Self>,
        least: usize,
        most: Option<usize>,
        place: &'a str,
    },
    Except {
        kept: Box<Self>,
        taken: Box<Self>,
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

impl Expr<'_> {
    /// Itself and all within it.
    fn parts(&self) -> Vec<&Self> {
        let (mut parts, mut done) = (vec![self], 0);
        while let Some(&part) = parts.get(done) {
            match part {
                Self::Row(items) | Self::Choice(items) => parts.extend(items),
                Self::Repeat { body, .. } => parts.push(body),
                Self::Except { kept, taken, .. } => parts.extend([&**kept, taken]),
                _ => {}
            }
            done += 1;
        }
        parts
    }
}

impl<'a> Definition<'a> {
    fn parts(&self) -> impl Iterator<Item = &Expr<'a>> {
        self.bodies.iter().flat_map(Expr::parts)
    }
}

pub(in crate::format) fn read(source: &Source, selection: &Selection, context: &Context) -> Result<Grammar> {
    let style = style::Style::of(source, context)?;
    let definitions = parse::parse(source, &tokens::tokens(source, &style, context)?, &style, context)?;
    let start = match selection.start {
        None => 0,
        Some(name) => definitions.get_index_of(name.trim_matches(['<', '>'])).ok_or_else(|| {
            Error::input(format!("`{}` has no rule `{name}`", source.name))
                .suggest(name, definitions.keys().map(String::as_str))
        })?,
    };
    let level = selection.level.or(style.declared_level).unwrap_or_else(|| level::guess(&definitions, start));
    let built = build::build(source, &definitions, start, level, context)?;
    let is_guess = selection.level.or(style.declared_level).is_none();
    level::report(source, level, is_guess, &built.tokens, context);
    if selection.start.is_none() {
        level::doubt_start(&definitions, context);
    }
    Ok(built.grammar)
}
