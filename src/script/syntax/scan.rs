//! A rough tokeniser for scripts, which never fails. It serves highlighting, the REPL's continuation lines, and the
//! syntax errors that pest cannot explain.

use std::ops::Range;

use crate::automaton::Limits;
use crate::error::{Error, Result, Source};
use crate::format::grammars::cfg::tokens::{Token as GrammarToken, Tokens};
use crate::format::io::text;

/// The words that have a meaning in the syntax of scripts. Not all of them are reserved.
pub(crate) const KEYWORDS: [&str; 24] = [
    "and",
    "assert",
    "break",
    "catch",
    "continue",
    "def",
    "else",
    "empty",
    "false",
    "for",
    "grammar",
    "help",
    "if",
    "in",
    "not",
    "or",
    "print",
    "profile",
    "registers",
    "return",
    "true",
    "try",
    "use",
    "while",
];

/// The kind of a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token {
    Comment,
    /// A symbol, a text or a pattern, with its quotes.
    Quoted,
    /// A quote that is not closed on its line, with the rest of that line.
    Unclosed,
    Name,
    Number,
    /// An opening bracket of any shape.
    Open,
    /// A closing bracket of any shape.
    Close,
    Other,
}

/// The kind and the bytes of each token of `text`. White space is left out.
pub(crate) fn tokens(text: &str) -> Vec<(Token, Range<usize>)> {
    let mut tokens: Vec<(Token, Range<usize>)> = Vec::new();
    let mut at: usize = 0;
    // `.#.` is the edge of the string only between an arrow and the end of the statement. Anywhere else, it is `.`
    // followed by a comment.
    let mut is_in_rule = false;
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let ends_statement =
            first == '\n' && tokens.last().is_none_or(|last| !text[..last.1.end].ends_with([',', '|', '>', '/', '\\']));
        is_in_rule =
            ["=>", "->", "→", "@>"].iter().any(|arrow| rest.starts_with(arrow)) || is_in_rule && !ends_statement;
        let name_length = || rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
        let (token, length) = match first {
            '.' if is_in_rule && rest.starts_with(".#.") => (Token::Other, 3),
            '#' => (Token::Comment, rest.find('\n').unwrap_or(rest.len())),
            '\'' | '"' | '`' => quoted(rest, first),
            '(' | '[' | '{' => (Token::Open, 1),
            ')' | ']' | '}' => (Token::Close, 1),
            '0'..='9' => (Token::Number, name_length()),
            _ if first.is_alphabetic() || first == '_' => (Token::Name, name_length()),
            _ => (Token::Other, first.len_utf8()),
        };
        let opens_grammar = first == '{' && tokens.last().is_some_and(|last| &text[last.1.clone()] == "grammar");
        if !first.is_whitespace() {
            tokens.push((token, at..at + length));
        }
        at += length;
        if opens_grammar {
            at = grammar_body(text, at, &mut tokens);
        }
    }
    tokens
}

/// The kind and the length in bytes of the token at the start of `text`, which begins with `quote`.
fn quoted(text: &str, quote: char) -> (Token, usize) {
    let line = text.split('\n').next().unwrap_or(text);
    let mut is_escaped = false;
    for (at, c) in line.char_indices().skip(1) {
        if c == quote && !is_escaped {
            return (Token::Quoted, at + 1);
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    (Token::Unclosed, line.len())
}

/// Adds the tokens of the body of `grammar { … }`, which begins at byte `start`, and returns the byte where it ends.
///
/// The body is cut by the tokeniser of `.cfg` files, since quotes and brackets mean other things there.
fn grammar_body(text: &str, start: usize, tokens: &mut Vec<(Token, Range<usize>)>) -> usize {
    for (token, part) in Tokens::new(&text[start..], true) {
        let at = part.as_ptr() as usize - text.as_ptr() as usize;
        let token = match token {
            GrammarToken::Close => return at,
            GrammarToken::Comment => Token::Comment,
            GrammarToken::Quoted(_) => Token::Quoted,
            GrammarToken::Unclosed => Token::Unclosed,
            GrammarToken::Weight(_) => Token::Number,
            _ => Token::Other,
        };
        tokens.push((token, at..at + part.len()));
    }
    text.len()
}

/// The name of the function whose next argument would begin at the end of `text`, for completion.
pub(crate) fn awaits_argument(text: &str) -> Option<&str> {
    let tokens = tokens(text);
    let mut open = Vec::new();
    for (at, (token, _)) in tokens.iter().enumerate() {
        match token {
            Token::Open => open.push(at),
            Token::Close => _ = open.pop(),
            _ => {}
        }
    }
    let spelt = |at: usize| &text[tokens[at].1.clone()];
    let bracket = open.pop().filter(|&at| spelt(at) == "(" && matches!(spelt(tokens.len() - 1), "(" | ","))?;
    Some(spelt(bracket.checked_sub(1)?))
}

/// Whether the REPL should wait for another line: a bracket is open, the last line ends in a binary operator, or
/// a `try` block has no `catch` yet.
pub(crate) fn is_unfinished(text: &str) -> bool {
    let tokens = tokens(text);
    let count = |wanted: Token| tokens.iter().filter(|token| token.0 == wanted).count();
    let mut code = tokens.iter().rev().filter(|token| token.0 != Token::Comment).map(|token| &text[token.1.clone()]);
    let ends_in_operator =
        code.next().is_some_and(|last| matches!(last, "|" | "&" | "-" | "@" | "∘" | "=" | "," | "in" | "and" | "or"));
    // `help &` ends in an operator, but is complete.
    let asks_for_help = matches!(text.split_whitespace().collect::<Vec<_>>()[..], [.., "help", topic] if topic != "=");
    let words: Vec<&str> = tokens.iter().map(|token| &text[token.1.clone()]).collect();
    let tries = words.windows(2).filter(|pair| pair == &["try", "{"]).count();
    let awaits_catch = tries > words.iter().filter(|&&word| word == "catch").count()
        && tokens.iter().rfind(|token| token.0 != Token::Comment).is_some_and(|last| last.0 == Token::Close);
    let is_open = count(Token::Open) > count(Token::Close);
    count(Token::Unclosed) == 0 && (is_open || awaits_catch || ends_in_operator && !asks_for_help)
}

/// Checks the limit on nesting. Returns the greatest depth of brackets, and the error for the first unclosed quote or
/// unmatched bracket, if there is one.
pub(crate) fn brackets(source: &Source, limits: &Limits) -> Result<(usize, Option<Error>)> {
    let mut open: Vec<&str> = Vec::new();
    let mut deepest: usize = 0;
    let mut fault: Option<Error> = None;
    for (token, span) in tokens(&source.text) {
        let text = &source.text[span.clone()];
        let complaint = match token {
            Token::Open => {
                open.push(text);
                deepest = deepest.max(open.len());
                limits.check_nesting(deepest).map_err(|error| error.at(|| source.place(span)))?;
                continue;
            }
            Token::Close => match (open.pop(), text) {
                (Some("("), ")") | (Some("["), "]") | (Some("{"), "}") => continue,
                (Some(other), _) => format!("`{text}` does not close the `{other}` before it"),
                (None, _) => format!("`{text}` closes nothing"),
            },
            Token::Unclosed => "this quote is not closed on its line".to_owned(),
            _ => continue,
        };
        fault.get_or_insert_with(|| source.error(text, complaint));
    }
    Ok((
        deepest,
        fault.or_else(|| open.pop().map(|bracket| source.error(bracket, format!("this `{bracket}` is never closed")))),
    ))
}

/// Normalises a script as [`text::normalise`] does, except that patterns, and quoted arguments of `chars` and
/// `pattern`, keep every character.
pub(crate) fn normalise(script: String) -> String {
    let script = text::with_plain_line_ends(script);
    if script.is_ascii() {
        return text::normalise(script);
    }
    let tokens = tokens(&script);
    let mut tidy = String::new();
    let mut done = 0;
    for (at, (token, span)) in tokens.iter().enumerate() {
        let before = |count: usize| at.checked_sub(count).map_or("", |earlier| &script[tokens[earlier].1.clone()]);
        if *token == Token::Quoted
            && (before(0).starts_with('`') || before(1) == "(" && matches!(before(2), "chars" | "pattern"))
        {
            tidy += &(text::normalise(script[done..span.start].to_owned()) + before(0));
            done = span.end;
        }
    }
    tidy + &text::normalise(script[done..].to_owned())
}
