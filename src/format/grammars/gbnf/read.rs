//! Reading a GBNF file as a grammar of characters.

use std::rc::Rc;

use indexmap::IndexMap;

use super::parse::{Leaf, Parser, Token, tokens};
use crate::error::{Error, Result, Source};
use crate::format::Context;
use crate::format::grammars::notation::{Cursor, Lower, Parse, Row, Rules};
use crate::grammar::{Grammar, Item, Nonterminal};

/// Reads a grammar whose start is the rule `start`, or else `root`.
pub fn read(source: &Source, start: Option<&str>, context: &Context) -> Result<Grammar> {
    let lexemes = tokens(source, context)?;
    let mut reader = Reader { source, rules: Rules::new(context.budget), names: IndexMap::new() };

    // Reserve the names of all rules first, so that no helper nonterminal takes one of them.
    for pair in lexemes.windows(2) {
        if pair[0].token == Token::Name && pair[1].token == Token::Defines {
            reader.rules.builder.nonterminal(pair[0].text);
        }
    }

    let mut parser = Parser { cursor: Cursor::in_file(source, &lexemes, context.budget), context };
    while !parser.cursor.rest.is_empty() {
        if !parser.is_at_rule() {
            return Err(parser.cursor.unexpected("a rule, such as `root ::= \"a\"`"));
        }
        let name = parser.cursor.place();
        parser.cursor.advance(2);
        let lhs = reader.nonterminal(name);
        if reader.names[name].has_rule {
            let doubt = format!("`{name}` is defined again; as in llama.cpp, only the last definition counts");
            (context.warn)(source.warning(name, doubt));
            reader.rules.forget(lhs)?;
        }
        reader.names[name].has_rule = true;
        reader.define(lhs, name, &parser.choice(None, 0)?)?;
    }

    // A name without a rule is an error only if the start reaches it.
    let Reader { mut rules, names, .. } = reader;
    let defined: Rc<[&str]> = names.iter().filter(|(_, name)| name.has_rule).map(|(&text, _)| text).collect();
    for (&text, name) in names.iter().filter(|(_, name)| !name.has_rule) {
        let defined = defined.clone();
        rules.leave_undefined(name.nonterminal, move || {
            source.error(text, format!("`{text}` is used but not defined")).suggest(text, defined.iter().copied())
        });
    }

    let start = start.unwrap_or("root");
    let missing = || {
        Error::input(format!("`{}` has no rule `{start}`", source.name))
            .suggest(start, defined.iter().copied())
            .hint("name the start rule with `start=` (--start)")
    };
    rules.finish(names.get(start).ok_or_else(missing)?.nonterminal, context)
}

/// What is known of a name that the file defines or uses.
struct Name {
    nonterminal: Nonterminal,
    has_rule: bool,
}

struct Reader<'a> {
    source: &'a Source,
    rules: Rules<'a>,
    /// The names met so far. Each key is the name's first occurrence in the source, which errors point at.
    names: IndexMap<&'a str, Name>,
}

impl<'a> Reader<'a> {
    /// The nonterminal of the name `text`, which is made when the name is first met.
    fn nonterminal(&mut self, text: &'a str) -> Nonterminal {
        // Helpers have names such as `item_1`. An undefined name of that form must not resolve to a helper.
        let is_like_helper = text.rsplit_once('_').is_some_and(|(_, number)| number.parse::<usize>().is_ok());
        let builder = &mut self.rules.builder;
        let name = self.names.entry(text).or_insert_with(|| {
            let nonterminal = if is_like_helper { builder.fresh(text) } else { builder.nonterminal(text) };
            Name { nonterminal, has_rule: false }
        });
        name.nonterminal
    }
}

impl<'a> Lower<'a> for Reader<'a> {
    type Leaf = Leaf<'a>;

    fn rules(&mut self) -> &mut Rules<'a> {
        &mut self.rules
    }

    fn source(&self) -> &Source {
        self.source
    }

    fn leaf(&mut self, leaf: &Leaf<'a>) -> Result<Row> {
        Ok(match leaf {
            Leaf::Name(name) => vec![Item::Nonterminal(self.nonterminal(name))],
            Leaf::Class(set) => self.rules.class(set.clone()),
        })
    }
}
