//! From the rules of a Yacc file to a grammar, and to the rules as they are written, with their precedences.

use hashbrown::{HashMap, HashSet};

use super::parse::{File, Lexeme, Rule};
use super::tokens::{ESCAPES, Token, character};
use crate::automaton::{Budget, KeySet, cost};
use crate::error::{Error, Result, Source};
use crate::grammar::{
    Associativity, Builder, Declarations, Grammar, Item, Nonterminal, Operators, Precedence, Role, WrittenGrammar,
};
use crate::symbol::Label;

/// Bison's own name for the end of the input. Every token with the number 0 becomes this terminal.
pub(super) const END_OF_INPUT: &str = "YYEOF";
/// The tokens that need no declaration.
const PREDEFINED: [&str; 4] = ["error", END_OF_INPUT, "YYerror", "YYUNDEF"];

/// What a token is, however it is spelt: `'+'` and `'\053'` are one.
#[derive(PartialEq, Eq, Hash)]
enum Identity<'a> {
    Character(u32),
    Spelling(&'a str),
}

/// The terminals and nonterminals of a file.
struct Symbols<'a> {
    file: &'a File<'a>,
    source: &'a Source,
    /// It has the symbols, and no rules.
    builder: Builder,
    /// The name of each literal character, by its spelling.
    character_names: HashMap<&'a str, String>,
    /// The values of `character_names`.
    taken_names: HashSet<String>,
    precedences: HashMap<Identity<'a>, Precedence>,
}

pub(super) fn build(file: &File, source: &Source, budget: &Budget) -> Result<(Grammar, WrittenGrammar)> {
    let mut symbols = Symbols::new(file, source)?;
    let mut right_sides = Vec::new();
    for rule in &file.rules {
        budget.spend(cost::SET_UP * (1 + rule.rhs.len()))?;
        right_sides.push(symbols_of(rule).map(|symbol| symbols.item(symbol)).collect::<Result<Vec<Item>>>()?);
    }
    let mut starts = KeySet::default();
    let start_names = if file.starts.is_empty() { vec![file.rules[0].lhs] } else { file.starts.clone() };
    for name in start_names {
        starts.insert(symbols.builder.known(name).ok_or_else(|| symbols.undefined(name))?);
    }
    let start = if starts.len() == 1 { starts[0] } else { symbols.builder.fresh("start") };

    let mut builder = symbols.builder.clone();
    for (rule, rhs) in file.rules.iter().zip(&right_sides) {
        let lhs = builder.nonterminal(rule.lhs);
        builder.add(lhs, rhs.clone());
    }
    let mut written = symbols.as_written(&right_sides, start);
    if starts.len() > 1 {
        for &each in &starts {
            builder.add(start, vec![Item::Nonterminal(each)]);
        }
        written = written.with_several_starts(Vec::from_iter(starts));
    }
    Ok((builder.finish(start), written))
}

/// Gives the right-hand side without its actions.
fn symbols_of<'a>(rule: &Rule<'a>) -> impl Iterator<Item = Lexeme<'a>> {
    rule.rhs.iter().copied().filter(|(token, _)| token.is_symbol())
}

impl<'a> Symbols<'a> {
    fn new(file: &'a File<'a>, source: &'a Source) -> Result<Self> {
        let mut symbols = Self {
            file,
            source,
            builder: Builder::default(),
            character_names: HashMap::new(),
            taken_names: HashSet::new(),
            precedences: HashMap::new(),
        };
        for &Rule { lhs, .. } in &file.rules {
            if file.token_names.contains(lhs) {
                return Err(source.error(lhs, format!("`{lhs}` is declared as a token, but has rules")));
            }
            symbols.builder.nonterminal(lhs);
        }
        symbols.name_characters();
        for (level, declaration) in file.levels.iter().enumerate() {
            let associativity = match declaration.directive {
                "%left" => Associativity::Left,
                "%right" => Associativity::Right,
                "%precedence" => Associativity::Undeclared,
                _ => Associativity::Forbidden,
            };
            for &symbol in &declaration.symbols {
                let identity = symbols.identity(symbol);
                symbols.precedences.entry(identity).or_insert(Precedence { level, associativity });
            }
        }
        Ok(symbols)
    }

    /// A character that can be seen names itself. Any other has its escape letter, or else its first spelling.
    fn name_characters(&mut self) {
        let file = self.file;
        let mut first_spellings: HashMap<u32, String> = HashMap::new();
        for (token, literal) in file.rules.iter().flat_map(symbols_of).map(|symbol| file.without_alias(symbol)) {
            if token != Token::Character {
                continue;
            }
            let inside = match character(literal).map(|code| (code, char::from_u32(code))) {
                Some((code @ 7..=13, _)) => format!("\\{}", &ESCAPES[code as usize - 7..][..1]),
                Some((_, Some(c))) if !c.is_control() => c.to_string(),
                Some((code, _)) => first_spellings.entry(code).or_insert_with(|| self.literal_name(literal)).clone(),
                None => self.literal_name(literal),
            };
            let name = if file.token_names.contains(inside.as_str()) { format!("'{inside}'") } else { inside };
            self.taken_names.insert(name.clone());
            self.character_names.insert(literal, name);
        }
    }

    /// Gives `+` for `'+'`, and `\n` for `'\n'`. The quotes stay where a token has that name too.
    fn literal_name(&self, literal: &str) -> String {
        match &literal[1..literal.len() - 1] {
            inside if inside.is_empty() || self.file.token_names.contains(inside) => literal.to_owned(),
            inside @ ("\\'" | "\\\"" | "\\\\") => inside[1..].to_owned(),
            inside => inside.to_owned(),
        }
    }

    fn undefined(&self, name: &str) -> Error {
        let error = self.source.error(name, format!("`{name}` is used, but is no declared token and has no rules"));
        error.suggest(name, self.file.rules.iter().map(|rule| rule.lhs).chain(self.file.token_names.iter().copied()))
    }

    fn item(&mut self, symbol: Lexeme<'a>) -> Result<Item> {
        let label = match self.file.without_alias(symbol) {
            (Token::Name, name) => match self.builder.known(name) {
                Some(nonterminal) => return Ok(Item::Nonterminal(nonterminal)),
                None if self.file.end_tokens.contains(name) => Label::token(END_OF_INPUT),
                None if self.file.token_names.contains(name) || PREDEFINED.contains(&name) => Label::token(name),
                None => return Err(self.undefined(name)),
            },
            (Token::Character, literal) => Label::plain(&self.character_names[literal]),
            // The string `"+"` is another token than the character `'+'`.
            (_, literal) if self.taken_names.contains(&self.literal_name(literal)) => Label::plain(literal),
            (_, literal) => Label::plain(&self.literal_name(literal)),
        };
        Ok(self.builder.terminal(label))
    }

    fn identity(&self, symbol: Lexeme<'a>) -> Identity<'a> {
        match self.file.without_alias(symbol) {
            (Token::Character, literal) => character(literal).map_or(Identity::Spelling(literal), Identity::Character),
            (_, text) => Identity::Spelling(text),
        }
    }

    fn precedence(&self, symbol: Lexeme<'a>) -> Option<Precedence> {
        self.precedences.get(&self.identity(symbol)).copied()
    }

    /// `right_sides` has the items of each rule of the file, without its actions.
    fn as_written(&self, right_sides: &[Vec<Item>], start: Nonterminal) -> WrittenGrammar {
        let file = self.file;
        let is_declared = !file.levels.is_empty() || file.rules.iter().any(|rule| rule.dynamic_precedence.is_some());
        let mut builder = self.builder.clone();
        let mut lines = Vec::new();
        let mut actions = Vec::new();
        let mut declarations = Declarations::default();
        let mut of_terminals = Vec::new();
        for (rule, items) in file.rules.iter().zip(right_sides) {
            let line = self.source.line_of(symbols_of(rule).next().map_or(rule.place, |(_, text)| text));
            let mut items = items.iter();
            let mut rhs = Vec::new();
            let mut of_last_terminal = None;
            for (position, &lexeme) in rule.rhs.iter().enumerate() {
                if lexeme.0.is_symbol() {
                    let item = *items.next().expect("each symbol has an item");
                    if let Item::Terminal(terminal) = item {
                        of_last_terminal = self.precedence(lexeme);
                        of_terminals.extend(of_last_terminal.map(|precedence| (terminal, precedence)));
                    }
                    rhs.push(item);
                } else if is_declared && position + 1 < rule.rhs.len() {
                    // Bison gives an action within a rule an empty rule of its own, which has no precedence. That
                    // adds no tree, but it can leave a conflict that the precedences would otherwise settle.
                    let action = builder.fresh("action");
                    builder.add(action, Vec::new());
                    lines.push(line);
                    declarations.of_rules.push(None);
                    declarations.dynamic.push(None);
                    actions.push(action);
                    rhs.push(Item::Nonterminal(action));
                }
            }
            let lhs = builder.nonterminal(rule.lhs);
            builder.add(lhs, rhs);
            lines.push(line);
            declarations.of_rules.push(match rule.precedence {
                Some(named) => self.precedence(named),
                None if file.has_no_default_precedence => None,
                None => of_last_terminal,
            });
            declarations.dynamic.push(rule.dynamic_precedence);
        }

        let mut written = WrittenGrammar::plain(builder.finish_as_written(start), lines);
        for action in actions {
            written.roles[action] = Role::Action;
        }
        for (terminal, precedence) in of_terminals {
            declarations.of_terminals.insert(written.grammar.terminals()[terminal].clone(), precedence);
        }
        if is_declared {
            written.operators = Operators::Declared(declarations);
        }
        let has_inner_action = |rule: &Rule| rule.rhs.iter().rev().skip(1).any(|&(token, _)| token == Token::Code);
        written.lacks_inner_actions = !is_declared && file.rules.iter().any(has_inner_action);
        written.has_predicates = file.first_predicate.is_some();
        written.set_end_of_input(END_OF_INPUT);
        written
    }
}
