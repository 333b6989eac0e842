//! Splitting one ANTLR file into its declarations and rules. The bodies of the rules are kept as lexemes, to be parsed
//! later.

use super::lexer::DEFAULT_MODE;

use super::tokens::{Lexeme, Token, is_token_name, tokens};
use crate::automaton::{Budget, KeySet};
use crate::error::{Result, Source};
use crate::format::grammars::notation::Cursor;
use crate::lexer::LexerFile;

pub(super) struct File<'a> {
    pub source: &'a Source,
    /// The names of the grammars that the file imports.
    pub imports: Vec<&'a str>,
    /// The name of the lexer grammar that the option `tokenVocab` gives.
    pub vocabulary: Option<&'a str>,
    pub is_parser_only: bool,
    pub is_lexer_only: bool,
    /// The class, in the target language, that the option `superClass` names.
    pub superclass: Option<&'a str>,
    /// The names that `tokens { … }` declares.
    pub declared_tokens: Vec<&'a str>,
    /// The parser rules.
    pub rules: Vec<Rule<'a>>,
    pub lexer_rules: Vec<LexerRule<'a>>,
    /// The lexer modes that the file declares.
    pub modes: Vec<&'a str>,
    /// Whether the file sets the option `caseInsensitive`.
    pub ignores_case: bool,
}

pub(super) struct LexerRule<'a> {
    pub name: &'a str,
    pub mode: &'a str,
    /// Whether the rule is a `fragment`, which other rules may call but which makes no token.
    pub is_fragment: bool,
    /// The rule's option `caseInsensitive`, which overrides that of the file.
    pub ignores_case: Option<bool>,
    pub body: Vec<Lexeme<'a>>,
}

/// What one alternative of a lexer rule produces.
pub(super) struct Emitted<'a> {
    /// The name of the rule, or the argument of its `type` command, which may be a number.
    pub token: &'a str,
    /// Whether the parser sees the token. It does not after `skip` or `more`, or on another channel.
    pub reaches_parser: bool,
}

/// A parser rule.
pub(super) struct Rule<'a> {
    pub name: &'a str,
    pub body: Vec<Lexeme<'a>>,
}

struct Reader<'a, 'b> {
    cursor: Cursor<'a, 'b, Token>,
    file: File<'a>,
}

/// Reads the files of one grammar, and keeps only the rules that count. A rule hides those of its name in later files.
pub(super) fn read_all<'a>(sources: &'a [LexerFile], budget: &Budget) -> Result<Vec<File<'a>>> {
    let mut files = Vec::new();
    let mut defined = KeySet::<&str>::default();
    for LexerFile { source, gives_rules } in sources {
        let mut file = read(source, budget)?;
        file.rules.retain(|rule| *gives_rules && !defined.contains(rule.name));
        file.lexer_rules.retain(|rule| !defined.contains(rule.name));
        defined.extend(file.rules.iter().map(|rule| rule.name));
        defined.extend(file.lexer_rules.iter().map(|rule| rule.name));
        files.push(file);
    }
    Ok(files)
}

/// Reads the header, the declarations and the rules of one file.
pub(super) fn read<'a>(source: &'a Source, budget: &Budget) -> Result<File<'a>> {
    let all = tokens(source, &source.text, budget)?;
    let file = File {
        source,
        imports: Vec::new(),
        vocabulary: None,
        is_parser_only: false,
        is_lexer_only: false,
        superclass: None,
        declared_tokens: Vec::new(),
        rules: Vec::new(),
        lexer_rules: Vec::new(),
        modes: Vec::new(),
        ignores_case: false,
    };
    let mut reader = Reader { cursor: Cursor::in_file(source, &all, budget), file };
    let header: Vec<&str> = reader.up_to_semicolon()?.iter().map(|word| word.text).collect();
    match header[..] {
        ["grammar", _] => {}
        ["lexer", "grammar", _] => reader.file.is_lexer_only = true,
        ["parser", "grammar", _] => reader.file.is_parser_only = true,
        _ => return Err(source.error(all[0].text, "expected `grammar NAME;`")),
    }
    while !reader.cursor.rest.is_empty() {
        reader.declaration_or_rule()?;
    }
    Ok(reader.file)
}

impl<'a, 'b> Reader<'a, 'b> {
    /// Takes the lexemes up to the next `;`, and returns them without it.
    fn up_to_semicolon(&mut self) -> Result<&'b [Lexeme<'a>]> {
        let Cursor { source, rest, .. } = self.cursor;
        let unclosed = || source.error(self.cursor.place(), "expected a declaration or a rule that ends in `;`");
        let end = rest.iter().position(|lexeme| lexeme.is(";")).ok_or_else(unclosed)?;
        self.cursor.advance(end + 1);
        Ok(&rest[..end])
    }

    /// The lexemes within the braces that follow the next lexeme, as in `options { … }`. Takes nothing.
    fn block(&self) -> Result<Vec<Lexeme<'a>>> {
        self.within(self.cursor.rest[1].text)
    }

    /// Cuts the text within `braces` into lexemes.
    fn within(&self, braces: &'a str) -> Result<Vec<Lexeme<'a>>> {
        tokens(self.cursor.source, &braces[1..braces.len() - 1], self.cursor.budget)
    }

    /// Takes the next declaration or rule. Actions, exception handlers and channels are skipped.
    fn declaration_or_rule(&mut self) -> Result<()> {
        let cursor = &self.cursor;
        let length = match cursor.place() {
            "options" if cursor.has(1, Token::Braces) => {
                let options = self.block()?;
                self.file.vocabulary = option(&options, "tokenVocab").or(self.file.vocabulary);
                self.file.superclass = option(&options, "superClass").or(self.file.superclass);
                self.file.ignores_case |= option(&options, "caseInsensitive") == Some("true");
                2
            }
            "tokens" if cursor.has(1, Token::Braces) => {
                for name in self.block()?.iter().filter(|lexeme| lexeme.token == Token::Name) {
                    self.file.declared_tokens.push(name.text);
                }
                2
            }
            "channels" | "finally" if cursor.has(1, Token::Braces) => 2,
            "catch" if cursor.has(1, Token::Brackets) && cursor.has(2, Token::Braces) => 3,
            "mode" if cursor.has(1, Token::Name) && cursor.has_sign(2, &[";"]) => {
                self.file.modes.push(cursor.rest[1].text);
                3
            }
            "@" if cursor.has(2, Token::Braces) => 3,
            "@" if cursor.has_sign(2, &["::"]) && cursor.has(4, Token::Braces) => 5,
            "import" if cursor.has(1, Token::Name) => {
                // An entry may be `alias = name`.
                let entries = self.up_to_semicolon()?.split(|lexeme| lexeme.is(","));
                self.file.imports.extend(entries.filter_map(|entry| Some(entry.last()?.text)));
                return Ok(());
            }
            _ => return self.rule(),
        };
        self.cursor.advance(length);
        Ok(())
    }

    /// Takes a parser rule or a lexer rule.
    fn rule(&mut self) -> Result<()> {
        let first = self.cursor.place();
        let whole = self.up_to_semicolon()?;
        let is_modifier = |word: &&Lexeme| matches!(word.text, "fragment" | "public" | "private" | "protected");
        let (modifiers, named) = whole.split_at(whole.iter().take_while(is_modifier).count());
        let colon = named.iter().position(|lexeme| lexeme.is(":"));
        let (Some(&Lexeme { token: Token::Name, text: name, .. }), Some(colon)) = (named.first(), colon) else {
            return Err(self.cursor.source.error(first, "expected a rule, such as `name : A | B ;`"));
        };
        let body = &named[colon + 1..];
        if !is_token_name(name) {
            self.file.rules.push(Rule { name, body: body.to_vec() });
            return Ok(());
        }

        let is_fragment = modifiers.iter().any(|word| word.text == "fragment");
        let options = named[..colon].iter().find(|lexeme| lexeme.token == Token::Braces);

        // Options that cannot be scanned are ignored, since a grammar of tokens does not depend on them.
        let options = options.and_then(|braces| self.within(braces.text).ok()).unwrap_or_default();
        let ignores_case = option(&options, "caseInsensitive").map(|value| value == "true");
        let mode = self.file.modes.last().copied().unwrap_or(DEFAULT_MODE);
        self.file.lexer_rules.push(LexerRule { name, mode, is_fragment, ignores_case, body: body.to_vec() });
        Ok(())
    }
}

impl<'a> LexerRule<'a> {
    /// What each top-level alternative of the rule produces.
    pub fn emitted(&self) -> Vec<Emitted<'a>> {
        let mut depth = 0;
        let alternatives = self.body.split(|lexeme| {
            depth += i32::from(lexeme.is("(")) - i32::from(lexeme.is(")"));
            depth == 0 && lexeme.is("|")
        });
        alternatives.map(|alternative| emitted(self.name, pattern_and_commands(alternative).1)).collect()
    }

    /// Whether ANTLR gives the rule's name a token type. It does not if the rule's only commands, at its end, include
    /// `type` or `more`.
    pub fn has_token_type(&self) -> bool {
        let (_, commands) = pattern_and_commands(&self.body);
        let has_other_alternatives = commands.iter().any(|lexeme| lexeme.is("|"));
        has_other_alternatives || !commands.iter().any(|word| matches!(word.text, "type" | "more"))
    }

    /// The literal, with its quotes, if that is the rule's whole pattern.
    pub fn literal(&self) -> Option<&'a str> {
        only_literal(pattern_and_commands(&self.body).0)
    }

    /// Whether ANTLR takes this rule's literal, where a parser rule has it, as another name for this rule's token.
    ///
    /// ANTLR does so only for a rule with at most two commands, of which at most one has an argument.
    pub fn names_its_literal(&self) -> bool {
        let (_, commands) = pattern_and_commands(&self.body);
        let count = |sign: &str| commands.iter().filter(|lexeme| lexeme.is(sign)).count();
        count(",") <= 1 && count("(") <= 1
    }
}

/// The value of `name = value` among `options`, without any quotes.
fn option<'a>(options: &[Lexeme<'a>], name: &str) -> Option<&'a str> {
    let found = options.windows(3).find(|option| option[0].text == name && option[1].is("="))?;
    Some(found[2].text.trim_matches('\''))
}

/// Splits `body` before its first `->`.
fn pattern_and_commands<'a, 'b>(body: &'b [Lexeme<'a>]) -> (&'b [Lexeme<'a>], &'b [Lexeme<'a>]) {
    body.split_at(body.iter().position(|lexeme| lexeme.is("->")).unwrap_or(body.len()))
}

/// What an alternative of the lexer rule `rule` produces if it has these `commands`.
fn emitted<'a>(rule: &'a str, commands: &[Lexeme<'a>]) -> Emitted<'a> {
    let mut emitted = Emitted { token: rule, reaches_parser: true };
    for command in commands.split(|lexeme| lexeme.is_any(&["->", ","])) {
        match command.iter().map(|lexeme| lexeme.text).collect::<Vec<_>>()[..] {
            ["type", "(", token, ")"] => emitted.token = token,
            ["channel", "(", "0" | "DEFAULT_TOKEN_CHANNEL", ")"] => {}
            ["skip" | "more"] | ["channel", ..] => emitted.reaches_parser = false,
            _ => {}
        }
    }
    emitted
}

/// The literal that is all of `pattern`, apart from an action or a predicate after it.
fn only_literal<'a>(pattern: &[Lexeme<'a>]) -> Option<&'a str> {
    let (first, rest) = pattern.split_first()?;
    let is_alone = match rest {
        [] => true,
        [code] => code.token == Token::Braces,
        [code, mark] => code.token == Token::Braces && mark.is("?"),
        _ => false,
    };
    (first.token == Token::Literal && is_alone).then_some(first.text)
}
