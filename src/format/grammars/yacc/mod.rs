//! Yacc and Bison grammars.
//!
//! `tokens` cuts a file into lexemes, `parse` collects its declarations and rules, and `build` makes the grammar. Code
//! is skipped, and so are all declarations but those of tokens, precedence and the start.

mod build;
mod parse;
mod tokens;

use crate::error::{Result, Source};
use crate::format::Context;
use crate::grammar::Grammar;

pub(in crate::format) fn read(source: &Source, start: Option<&str>, context: &Context) -> Result<Grammar> {
    let file = parse::parse(source, context.budget)?;
    if let Some(level) = file.levels.first() {
        let doubt =
            "precedence and associativity do not restrict the language here, so it may be larger than the parser's";
        (context.warn)(source.warning(level.directive, doubt));
    }
    if let Some(predicate) = file.first_predicate {
        let doubt = "predicates are taken as true, so the language may be larger than the parser's";
        (context.warn)(source.warning(predicate, doubt));
    }
    let (mut grammar, mut written) = build::build(&file, source, context.budget)?;
    for warning in grammar.unproductive_warnings() {
        context.warn(warning);
    }
    if let Some(name) = start {
        let start = grammar.find(name)?;
        grammar = grammar.with_start(start);
        written = written.with_start(start);
    }
    if written.end_of_input.is_some() {
        grammar = grammar.written_as(written.clone()).without_end_of_input(build::END_OF_INPUT, context.budget)?;
    }
    Ok(grammar.written_as(written))
}
