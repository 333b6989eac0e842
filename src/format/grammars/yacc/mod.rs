//! Yacc and Bison grammars. Code, actions and all declarations but those of tokens, precedence and the start are skipped.

mod tokens;

use hashbrown::{HashMap, HashSet};
use tokens::{ESCAPES, Token, character, tokens};

use crate::error::{Result, Source};
use crate::format::Context;
use crate::grammar::{Builder, Grammar, Item, Operators, Precedence, Terminal, Written};
use crate::symbol::Label;

const PRECEDENCE: [&str; 5] = ["%left", "%right", "%nonassoc", "%precedence", "%binary"];
/// Other directives that end a rule which has no `;`.
const DECLARATIONS: [&str; 9] =
    ["%token", "%term", "%type", "%nterm", "%start", "%destructor", "%printer", "%code", "%union"];
/// Directives that stand within a rule, with one argument.
const IN_RULES: [&str; 5] = ["%prec", "%dprec", "%merge", "%expect", "%expect-rr"];

type Lexeme<'a> = (Token, &'a str);

#[derive(Default)]
struct Reader<'a> {
    terminals: HashSet<&'a str>,
    /// The token that each string stands for.
    aliases: HashMap<&'a str, Lexeme<'a>>,
    starts: Vec<&'a str>,
    first_precedence: Option<&'a str>,
    /// Each declaration of precedence, from the lowest, with its symbols.
    levels: Vec<(&'a str, Vec<Lexeme<'a>>)>,
    rules: Vec<Rule<'a>>,
}

struct Rule<'a> {
    lhs: &'a str,
    rhs: Vec<Lexeme<'a>>,
    /// The `:` or `|` before it.
    place: &'a str,
    /// What `%prec` names.
    precedence: Option<Lexeme<'a>>,
}

pub(in crate::format) fn read(source: &Source, start: Option<&str>, context: &Context) -> Result<Grammar> {
    let lexemes = tokens(source, context.budget)?;
    let Some(divider) = lexemes.iter().position(|&(token, _)| token == Token::Divider) else {
        return Err(source.error(&source.text[..0], "expected `%%` before the rules, but the file has none"));
    };
    let mut reader = Reader::default();
    for declaration in lexemes[..divider].chunk_by(|_, &(next, _)| next != Token::Directive) {
        reader.declare(declaration);
    }
    reader.read_rules(&lexemes[divider + 1..], source)?;
    let Some(&Rule { lhs: first, .. }) = reader.rules.first() else {
        let (_, place) = lexemes[divider];
        return Err(source.error(place, "no rules follow this `%%`"));
    };
    if let Some(directive) = reader.first_precedence {
        (context.warn)(source.warning(
            directive,
            "precedence and associativity are ignored, so the language may be larger than the parser's",
        ));
    }
    let (grammar, written) = reader.grammar(first, source)?;
    for warning in grammar.unproductive_warnings() {
        context.warn(warning);
    }
    let Some(start) = start.map(|name| grammar.find(name)).transpose()? else { return Ok(grammar.written_as(written)) };
    Ok(grammar.with_start(start).written_as(Written { grammar: written.grammar.with_start(start), ..written }))
}

impl<'a> Reader<'a> {
    fn declare(&mut self, declaration: &[Lexeme<'a>]) {
        let Some((&(_, directive), arguments)) = declaration.split_first() else { return };
        let names = arguments.iter().filter(|&&(token, _)| token == Token::Name).map(|&(_, name)| name);
        if directive == "%start" {
            self.starts.extend(names);
        } else if PRECEDENCE.contains(&directive) {
            self.first_precedence.get_or_insert(directive);
            self.levels.push((directive, arguments.iter().copied().filter(|(token, _)| token.is_symbol()).collect()));
            self.terminals.extend(names);
        } else if matches!(directive, "%token" | "%term") {
            self.terminals.extend(names);
            // A string after a token is its alias, also within gettext's `_( )`.
            let symbols: Vec<Lexeme> =
                arguments.iter().copied().filter(|&(token, text)| token.is_symbol() && text != "_").collect();
            for pair in symbols.windows(2) {
                if let [named @ (Token::Name | Token::Character, _), (Token::String, alias)] = *pair {
                    self.aliases.insert(alias, named);
                }
            }
        }
    }

    fn read_rules(&mut self, mut rest: &[Lexeme<'a>], source: &Source) -> Result<()> {
        // Whether a right-hand side is being read; after `;`, only `|` goes on with the same left side.
        let mut in_rule = false;
        loop {
            let mut length = 1;
            match (rest, self.rules.last_mut()) {
                ([], _) => return Ok(()),
                ([(Token::Name, lhs), (Token::Other, place @ ":"), ..], _) => {
                    self.rules.push(Rule { lhs, rhs: Vec::new(), place, precedence: None });
                    in_rule = true;
                    length = 2;
                }
                ([(Token::Other, place @ "|"), ..], Some(&mut Rule { lhs, .. })) => {
                    self.rules.push(Rule { lhs, rhs: Vec::new(), place, precedence: None });
                    in_rule = true;
                }
                ([(Token::Other, ";"), ..], _) => in_rule = false,
                ([(Token::Directive, "%empty" | "%?") | (Token::Code | Token::Type, _), ..], _) if in_rule => {}
                (&[(Token::Directive, "%prec"), symbol, ..], Some(rule)) if in_rule => {
                    (rule.precedence, length) = (Some(symbol), 2)
                }
                ([(Token::Directive, name), _, ..], _) if in_rule && IN_RULES.contains(name) => length = 2,
                ([(Token::Directive, name), ..], _) => {
                    // A declaration ends at `;`, or where another or a rule begins.
                    let ends = |&at: &usize| {
                        matches!(
                            rest[at..],
                            [(_, ";") | (Token::Directive, _), ..] | [(Token::Name, _), (Token::Other, ":"), ..]
                        )
                    };
                    length = (1..rest.len()).find(ends).unwrap_or(rest.len());
                    if in_rule && !DECLARATIONS.contains(name) && !PRECEDENCE.contains(name) {
                        return Err(source.error(name, format!("`{name}` cannot stand within a rule")));
                    }
                    in_rule = false;
                    self.declare(&rest[..length]);
                }
                (&[(token, text), ..], Some(rule)) if in_rule && token.is_symbol() => rule.rhs.push((token, text)),
                ([(_, text), ..], _) => {
                    let expected = if in_rule { "a symbol, `|` or `;`" } else { "a name and `:` to begin a rule" };
                    return Err(source.error(text, format!("expected {expected}, but found `{text}`")));
                }
            }
            rest = &rest[length..];
        }
    }

    fn grammar(&self, first: &'a str, source: &Source) -> Result<(Grammar, Written)> {
        let mut builder = Builder::default();
        for &Rule { lhs, .. } in &self.rules {
            if self.terminals.contains(lhs) {
                return Err(source.error(lhs, format!("`{lhs}` is declared as a token, but has rules")));
            }
            builder.nonterminal(lhs);
        }
        // The first spelling of a character names it, unless it can stand for itself.
        let mut first_spellings: HashMap<u32, String> = HashMap::new();
        let mut spellings = HashMap::new();
        let mut characters = HashSet::new();
        let used = self.rules.iter().flat_map(|rule| &rule.rhs).map(|&symbol| self.without_alias(symbol));
        for (_, literal) in used.filter(|&(token, _)| token == Token::Character) {
            let inside = match character(literal).map(|code| (code, char::from_u32(code))) {
                Some((code @ 7..=13, _)) => format!("\\{}", &ESCAPES[code as usize - 7..][..1]),
                Some((_, Some(c))) if !c.is_control() => c.to_string(),
                Some((code, _)) => first_spellings.entry(code).or_insert_with(|| self.literal_name(literal)).clone(),
                None => self.literal_name(literal),
            };
            let name = if self.terminals.contains(inside.as_str()) { format!("'{inside}'") } else { inside };
            characters.insert(name.clone());
            spellings.insert(literal, name);
        }
        let undefined = |name: &str| {
            let error = source.error(name, format!("`{name}` is used, but is no declared token and has no rules"));
            error.suggest(name, self.rules.iter().map(|rule| rule.lhs).chain(self.terminals.iter().copied()))
        };
        let mut of_rules = Vec::new();
        let mut of_terminals = HashMap::new();
        for Rule { lhs, rhs: symbols, precedence, .. } in &self.rules {
            let item = |&symbol: &Lexeme<'a>| match self.without_alias(symbol) {
                (Token::Name, name) => match builder.known(name) {
                    Some(nonterminal) => Ok(Item::Nonterminal(nonterminal)),
                    None if self.terminals.contains(name)
                        || matches!(name, "error" | "YYEOF" | "YYerror" | "YYUNDEF") =>
                    {
                        Ok(builder.terminal(Label::token(name)))
                    }
                    None => Err(undefined(name)),
                },
                (Token::Character, literal) => Ok(builder.terminal(Label::plain(&spellings[literal]))),
                (_, literal) if characters.contains(&self.literal_name(literal)) => {
                    Ok(builder.terminal(Label::plain(literal)))
                }
                (_, literal) => Ok(builder.terminal(Label::plain(&self.literal_name(literal)))),
            };
            let rhs: Vec<Item> = symbols.iter().map(item).collect::<Result<_>>()?;
            let lhs = builder.nonterminal(lhs);
            // A rule has the precedence of its last terminal, unless it names another.
            let mut own = None;
            for (terminal, &symbol) in
                rhs.iter().zip(symbols).filter_map(|(item, symbol)| Some((item.terminal()?, symbol)))
            {
                own = self.precedence_of(symbol);
                of_terminals.extend(own.map(|own| (terminal, own)));
            }
            of_rules.push(precedence.map_or(own, |named| self.precedence_of(named)));
            builder.add(lhs, rhs);
        }
        let starts = if self.starts.is_empty() { &[first][..] } else { &self.starts };
        let starts: Vec<_> =
            starts.iter().map(|name| builder.known(name).ok_or_else(|| undefined(name))).collect::<Result<_>>()?;
        let start = if let [only] = starts[..] { only } else { builder.fresh("start") };
        for each in starts.into_iter().filter(|&each| each != start) {
            builder.add(start, vec![Item::Nonterminal(each)]);
        }
        let lines = self
            .rules
            .iter()
            .map(|rule| source.line_of(rule.rhs.first().map_or(rule.place, |first| first.1)))
            .collect();
        let mut written = Written::plain(builder.clone().finish_as_written(start), lines);
        if !self.levels.is_empty() {
            let named = |(terminal, own): (Terminal, Precedence)| (written.grammar.terminals()[terminal].clone(), own);
            written.operators =
                Operators::Declared { of_rules, of_terminals: of_terminals.into_iter().map(named).collect() };
        }
        Ok((builder.finish(start), written))
    }

    fn precedence_of(&self, symbol: Lexeme<'a>) -> Option<Precedence> {
        let has_it = |(_, symbols): &(&str, Vec<Lexeme<'a>>)| {
            symbols.iter().any(|&own| self.without_alias(own).1 == self.without_alias(symbol).1)
        };
        let level = self.levels.iter().position(has_it)?;
        Some(Precedence { level, has_associativity: self.levels[level].0 != "%precedence" })
    }

    fn without_alias(&self, (token, text): Lexeme<'a>) -> Lexeme<'a> {
        self.aliases.get(text).copied().unwrap_or((token, text))
    }

    /// `+` for `'+'`, and `\n` for `'\n'`. The quotes stay where a token has that name too.
    fn literal_name(&self, literal: &str) -> String {
        match &literal[1..literal.len() - 1] {
            inside if inside.is_empty() || self.terminals.contains(inside) => literal.to_owned(),
            inside @ ("\\'" | "\\\"" | "\\\\") => inside[1..].to_owned(),
            inside => inside.to_owned(),
        }
    }
}
