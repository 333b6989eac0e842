//! Splitting one ABNF file into its rules. A rule ends where the next begins, so indentation does not matter.

use indexmap::IndexMap;

use super::tokens::{Lexeme, Token};
use crate::error::{Result, Source};
use crate::format::Context;
use crate::format::grammars::start::Uses;

pub(super) struct File<'a> {
    pub source: &'a Source,
    /// The rules by their names in lower case, since ABNF ignores the case of names.
    pub rules: IndexMap<String, Rule<'a>>,
}

pub(super) struct Rule<'a> {
    /// The name as its first definition spells it.
    pub name: &'a str,
    pub bodies: Vec<Body<'a>>,
}

/// The right-hand side that follows one `=` or `=/`, not parsed yet.
pub(super) struct Body<'a> {
    /// Whether the sign is `=/`, which adds alternatives to a rule.
    pub is_addition: bool,
    pub lexemes: &'a [Lexeme<'a>],
}

impl<'a> File<'a> {
    pub fn new(source: &'a Source, lexemes: &'a [Lexeme<'a>], context: &Context) -> Result<Self> {
        let begins_rule = |&at: &usize| lexemes[at].token == Token::Name && lexemes[at + 1].token == Token::Defines;
        let mut starts: Vec<usize> = (0..lexemes.len().saturating_sub(1)).filter(begins_rule).collect();
        if starts.first() != Some(&0) {
            let place = lexemes.first().map_or(source.end(), |first| first.text);
            return Err(source.error(place, "expected a rule, such as `name = \"a\" / \"b\"`"));
        }
        starts.push(lexemes.len());

        let mut rules: IndexMap<String, Rule> = IndexMap::new();
        for ends in starts.windows(2) {
            let whole = &lexemes[ends[0]..ends[1]];
            let name = whole[0].text;
            let body = Body { is_addition: whole[1].text == "=/", lexemes: &whole[2..] };
            let rule = rules.entry(name.to_lowercase()).or_insert(Rule { name, bodies: Vec::new() });
            if let Some(earlier) = rule.bodies.iter().find(|earlier| !earlier.is_addition && !body.is_addition) {
                // An RFC often repeats its rules in an appendix, so an identical definition is dropped without a
                // warning.
                if earlier.texts().eq(body.texts()) {
                    continue;
                }
                let doubt = format!("`{name}` is defined again; both definitions count, as with `=/`");
                (context.warn)(source.warning(name, doubt));
            }
            rule.bodies.push(body);
        }
        Ok(Self { source, rules })
    }

    /// Whether the whole body of the rule `name` is one prose value, `<…>`. `name` must be in lower case.
    pub fn is_only_prose(&self, name: &str) -> bool {
        let bodies = self.rules.get(name).map_or(&[][..], |rule| &rule.bodies);
        matches!(bodies, [Body { lexemes: [Lexeme { token: Token::Prose, .. }], .. }])
    }

    /// The position of the rule `name`, in lower case, if this file really defines it and does not just give prose.
    pub fn definition(&self, name: &str) -> Option<usize> {
        self.rules.get_index_of(name).filter(|_| !self.is_only_prose(name))
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.rules.values().map(|rule| rule.name)
    }

    /// The graph of which rule of this file uses which.
    pub fn uses(&self) -> Uses<'a> {
        let mut uses = Uses::default();
        for rule in self.rules.values() {
            let names = rule.bodies.iter().flat_map(|body| body.lexemes).filter(|lexeme| lexeme.token == Token::Name);
            uses.add(rule.name, names.filter_map(|name| self.rules.get_index_of(&name.text.to_lowercase())));
        }
        uses
    }
}

impl Body<'_> {
    fn texts(&self) -> impl Iterator<Item = &str> {
        self.lexemes.iter().map(|lexeme| lexeme.text)
    }
}
