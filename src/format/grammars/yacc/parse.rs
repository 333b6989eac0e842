//! The declarations and rules of a Yacc file, as it spells them.

use hashbrown::{HashMap, HashSet};

use super::tokens::{Token, tokens};
use crate::automaton::{Budget, cost};
use crate::error::{Result, Source};

const PRECEDENCE: [&str; 5] = ["%left", "%right", "%nonassoc", "%precedence", "%binary"];
/// Other directives that end a rule which has no `;`.
const DECLARATIONS: [&str; 9] =
    ["%token", "%term", "%type", "%nterm", "%start", "%destructor", "%printer", "%code", "%union"];
/// Directives that stand within a rule, have one argument, and mean nothing here.
const SKIPPED_IN_RULES: [&str; 3] = ["%merge", "%expect", "%expect-rr"];

pub(super) type Lexeme<'a> = (Token, &'a str);

#[derive(Default)]
pub(super) struct File<'a> {
    /// The names that are declared as tokens.
    pub token_names: HashSet<&'a str>,
    /// The tokens that have the number 0, and so stand for the end of the input.
    pub end_tokens: HashSet<&'a str>,
    /// The token that each string stands for.
    pub aliases: HashMap<&'a str, Lexeme<'a>>,
    pub starts: Vec<&'a str>,
    /// The declarations of precedence, from the lowest.
    pub levels: Vec<Level<'a>>,
    /// Whether only `%prec` gives a rule a precedence, as `%no-default-prec` asks.
    pub has_no_default_precedence: bool,
    /// Whether the file asks for a GLR parser. Only such a parser heeds `%dprec`.
    pub is_glr: bool,
    /// The first `%?`.
    pub first_predicate: Option<&'a str>,
    /// There is at least one rule.
    pub rules: Vec<Rule<'a>>,
}

pub(super) struct Level<'a> {
    /// `%left` or one of its kind.
    pub directive: &'a str,
    pub symbols: Vec<Lexeme<'a>>,
}

pub(super) struct Rule<'a> {
    pub lhs: &'a str,
    /// Its symbols and its actions.
    pub rhs: Vec<Lexeme<'a>>,
    /// The `:` or `|` before the right-hand side.
    pub place: &'a str,
    /// The symbol that `%prec` names.
    pub precedence: Option<Lexeme<'a>>,
    /// The number that `%dprec` gives.
    pub dynamic_precedence: Option<u32>,
}

impl<'a> Rule<'a> {
    fn new(lhs: &'a str, place: &'a str) -> Self {
        Self { lhs, rhs: Vec::new(), place, precedence: None, dynamic_precedence: None }
    }
}

pub(super) fn parse<'a>(source: &'a Source, budget: &Budget) -> Result<File<'a>> {
    let lexemes = tokens(source, budget)?;
    let Some(divider) = lexemes.iter().position(|&(token, _)| token == Token::Divider) else {
        return Err(source.error(&source.text[..0], "expected `%%` before the rules, but the file has none"));
    };
    let mut file = File::default();
    for declaration in lexemes[..divider].chunk_by(|_, &(next, _)| next != Token::Directive) {
        budget.spend(cost::LOOKUP * declaration.len())?;
        file.declare(declaration);
    }
    file.read_rules(&lexemes[divider + 1..], source)?;
    if file.rules.is_empty() {
        let (_, place) = lexemes[divider];
        return Err(source.error(place, "no rules follow this `%%`"));
    }
    Ok(file)
}

/// Gives the value of a decimal or hexadecimal number.
fn number(text: &str) -> Option<u32> {
    match text.strip_prefix("0x").or_else(|| text.strip_prefix("0X")) {
        Some(digits) => u32::from_str_radix(digits, 16).ok(),
        None => text.parse().ok(),
    }
}

impl<'a> File<'a> {
    fn declare(&mut self, declaration: &[Lexeme<'a>]) {
        let Some((&(_, directive), arguments)) = declaration.split_first() else { return };
        let symbols = arguments.iter().copied().filter(|(token, _)| token.is_symbol());
        match directive {
            "%start" => self.starts.extend(symbols.filter(|&(token, _)| token == Token::Name).map(|(_, name)| name)),
            "%glr-parser" | "%glr_parser" => self.is_glr = true,
            "%skeleton" => self.is_glr |= arguments.iter().any(|(_, name)| name.contains("glr")),
            "%default-prec" | "%default_prec" => self.has_no_default_precedence = false,
            "%no-default-prec" | "%no_default_prec" => self.has_no_default_precedence = true,
            "%token" | "%term" => {
                self.declare_tokens(arguments);
                // A string after a token is its alias, also within gettext's `_( )`.
                let symbols: Vec<Lexeme> = symbols.filter(|&(_, text)| text != "_").collect();
                for pair in symbols.windows(2) {
                    if let [named @ (Token::Name | Token::Character, _), (Token::String, alias)] = *pair {
                        self.aliases.insert(alias, named);
                    }
                }
            }
            _ if PRECEDENCE.contains(&directive) => {
                self.declare_tokens(arguments);
                self.levels.push(Level { directive, symbols: symbols.collect() });
            }
            _ => {}
        }
    }

    fn declare_tokens(&mut self, arguments: &[Lexeme<'a>]) {
        for (position, &(token, name)) in arguments.iter().enumerate() {
            if token != Token::Name {
                continue;
            }
            self.token_names.insert(name);
            if arguments.get(position + 1).is_some_and(|&(_, next)| number(next) == Some(0)) {
                self.end_tokens.insert(name);
            }
        }
    }

    fn read_rules(&mut self, mut rest: &[Lexeme<'a>], source: &Source) -> Result<()> {
        // Whether a right-hand side is being read. After `;`, only `|` goes on with the same left-hand side.
        let mut in_rule = false;
        loop {
            let mut length = 1;
            match (rest, self.rules.last_mut()) {
                ([], _) => return Ok(()),
                ([(Token::Name, lhs), (Token::Other, place @ ":"), ..], _) => {
                    self.rules.push(Rule::new(lhs, place));
                    in_rule = true;
                    length = 2;
                }
                ([(Token::Other, place @ "|"), ..], Some(&mut Rule { lhs, .. })) => {
                    self.rules.push(Rule::new(lhs, place));
                    in_rule = true;
                }
                ([(Token::Other, ";"), ..], _) => in_rule = false,
                ([(Token::Directive, "%empty") | (Token::Type, _), ..], _) if in_rule => {}
                ([(Token::Directive, predicate @ "%?"), ..], _) if in_rule => {
                    self.first_predicate.get_or_insert(predicate);
                }
                (&[(Token::Directive, "%prec"), symbol, ..], Some(rule)) if in_rule => {
                    rule.precedence = Some(symbol);
                    length = 2;
                }
                (&[(Token::Directive, "%dprec"), (_, value), ..], Some(rule)) if in_rule => {
                    rule.dynamic_precedence = number(value).filter(|&value| value > 0 && self.is_glr);
                    length = 2;
                }
                ([(Token::Directive, name), _, ..], _) if in_rule && SKIPPED_IN_RULES.contains(name) => length = 2,
                ([(Token::Directive, name), ..], _) => {
                    // A declaration ends at `;`, or where another declaration or a rule begins.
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
                (&[(token, text), ..], Some(rule)) if in_rule && (token.is_symbol() || token == Token::Code) => {
                    rule.rhs.push((token, text));
                }
                ([(_, text), ..], _) => {
                    let expected = if in_rule { "a symbol, `|` or `;`" } else { "a name and `:` to begin a rule" };
                    return Err(source.error(text, format!("expected {expected}, but found `{text}`")));
                }
            }
            rest = &rest[length..];
        }
    }

    /// Gives the token that a string is an alias of, or else the symbol itself.
    pub fn without_alias(&self, (token, text): Lexeme<'a>) -> Lexeme<'a> {
        self.aliases.get(text).copied().unwrap_or((token, text))
    }
}
