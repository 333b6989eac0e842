//! The tokens of the `.cfg` notation.
//!
//! They do not come from `notation::scan`, which takes a whole text or fails. These tokens must also be taken one at a
//! time: from within a script, up to the grammar's `}`, and from a line of the REPL that is still being typed.

use hashbrown::HashSet;
use std::borrow::Cow;

/// The signs that may stand between the two sides of a rule.
pub(super) const ARROWS: [&str; 7] = ["-->", "->", "→", "::=", "⟶", "–>", "—>"];

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Token<'a> {
    Arrow,
    Bar,
    /// The end of a line, or `;` in a script.
    End,
    /// `}` in a script.
    Close,
    Comment,
    /// A symbol without quotes, or a directive such as `%start`.
    Bare,
    /// A terminal in quotes, with the text that it stands for.
    Quoted(Cow<'a, str>),
    /// A quote that is not closed on its line.
    Unclosed,
    /// A weight, with the text between its `[` and `]`.
    Weight(&'a str),
}

/// An iterator over the tokens of a text, each with its slice of that text.
#[derive(Clone)]
pub(crate) struct Tokens<'a> {
    rest: &'a str,
    /// Whether the text is within `grammar { … }`, where `;` and `}` are punctuation.
    in_script: bool,
    /// The names of the nonterminals, if they are known. They settle where a bare symbol with a quote or a final
    /// backslash ends.
    defined: Option<&'a HashSet<&'a str>>,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str, in_script: bool) -> Self {
        Self { rest: text, in_script, defined: None }
    }

    /// These tokens, read with the knowledge that `defined` are the names of the nonterminals.
    pub fn knowing(self, defined: &'a HashSet<&'a str>) -> Self {
        Self { defined: Some(defined), ..self }
    }

    /// The arrow, bar, terminator or weight that `text` begins with, and its length in bytes.
    fn punctuation(&self, text: &'a str) -> Option<(Token<'a>, usize)> {
        match text.as_bytes().first()? {
            b'|' => Some((Token::Bar, 1)),
            b'\n' => Some((Token::End, 1)),
            b';' if self.in_script => Some((Token::End, 1)),
            b'}' if self.in_script => Some((Token::Close, 1)),
            b'[' => weight(text),
            b'-' | b':' | 0x80.. => {
                ARROWS.iter().find(|&arrow| text.starts_with(arrow)).map(|arrow| (Token::Arrow, arrow.len()))
            }
            _ => None,
        }
    }

    /// The length in bytes of the bare symbol that `text` begins with.
    fn bare_length(&self, text: &'a str) -> usize {
        let ends = |&(at, c): &(usize, char)| {
            c.is_whitespace() || !c.is_ascii_alphanumeric() && self.punctuation(&text[at..]).is_some()
        };
        let bare = &text[..text.char_indices().find(ends).map_or(text.len(), |(at, _)| at)];
        let Some(defined) = self.defined.filter(|defined| !defined.contains(bare)) else { return bare.len() };

        // The symbol is not a known name. As in NLTK, a name then ends before the quote of a terminal, as in `A'b'`,
        // and before a backslash that joins two lines.
        let begins_terminal = |&at: &usize| {
            defined.contains(&bare[..at])
                && !defined.contains(&bare[..=at])
                && matches!(
                    Tokens::new(&text[at..], self.in_script).next(),
                    Some((Token::Quoted(inside), _)) if !inside.is_empty() && !inside.starts_with(' ')
                )
        };
        let joins = bare.len() > 1
            && bare.ends_with('\\')
            && text[bare.len()..].trim_start_matches([' ', '\t']).starts_with('\n');
        bare.find(['\'', '"']).filter(begins_terminal).unwrap_or(bare.len() - usize::from(joins))
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = (Token<'a>, &'a str);

    fn next(&mut self) -> Option<Self::Item> {
        let skip_spaces = |text: &'a str| text.trim_start_matches(|c: char| c != '\n' && c.is_whitespace());
        let mut text = skip_spaces(self.rest);
        // A backslash at the end of a line joins the next line to it.
        while let Some(joined) = text.strip_prefix('\\').and_then(|after| skip_spaces(after).strip_prefix('\n')) {
            text = skip_spaces(joined);
        }
        let (token, length) = match text.chars().next()? {
            '#' => (Token::Comment, text.find('\n').unwrap_or(text.len())),
            '\'' => quoted(text, &['\'']),
            '"' => quoted(text, &['"']),
            '‘' | '’' | '‚' => quoted(text, &['’', '‘']),
            '“' | '”' | '„' => quoted(text, &['”', '“']),
            '$' if text.starts_with("$'") => escaped(text),
            _ => self.punctuation(text).unwrap_or_else(|| (Token::Bare, self.bare_length(text))),
        };
        self.rest = &text[length..];
        Some((token, &text[..length]))
    }
}

/// The quoted terminal that `text` begins with, and its length in bytes. Any of `closers` ends it.
///
/// A backslash is an ordinary character, as in NLTK. A closing quote does not end the terminal if a letter or digit
/// follows and it is escaped, as in `'don\'t'`, or is a typographic apostrophe.
fn quoted<'a>(text: &'a str, closers: &[char]) -> (Token<'a>, usize) {
    let opener = text.chars().next().map_or(0, char::len_utf8);
    let mut has_inner_quote = false;
    for (at, c) in text.char_indices().skip(1) {
        let end = at + c.len_utf8();
        if c == '\n' {
            return (Token::Unclosed, at);
        } else if !closers.contains(&c) {
            continue;
        }
        let is_inner = text[end..].starts_with(char::is_alphanumeric) && (text[..at].ends_with('\\') || c == '’');
        has_inner_quote |= is_inner;
        if !is_inner {
            let inside = &text[opener..at];
            let unescaped = || inside.replace(&format!("\\{c}"), &c.to_string()).replace('’', "'").into();
            return (Token::Quoted(if has_inner_quote { unescaped() } else { inside.into() }), end);
        }
    }
    (Token::Unclosed, text.len())
}

/// The terminal `$'…'` that `text` begins with, and its length in bytes. This form has the escapes of scripts, for
/// terminals that neither kind of quote can hold.
fn escaped(text: &str) -> (Token<'_>, usize) {
    let mut chars = text.char_indices().skip(2);
    while let Some((at, c)) = chars.next() {
        match c {
            '\'' => return (Token::Quoted(crate::symbol::unescaped(&text[2..at]).into()), at + 1),
            '\n' => return (Token::Unclosed, at),
            '\\' => _ = chars.next(),
            _ => {}
        }
    }
    (Token::Unclosed, text.len())
}

/// The weight in square brackets that `text` begins with, and its length in bytes.
///
/// Anything that is meant as a number counts, even a malformed one such as `[0,5]`, so that the reader can report it.
/// But around a whole number with spaces, as in `[ 1 ]`, the brackets are terminals.
fn weight(text: &str) -> Option<(Token<'_>, usize)> {
    let close = text[1..].find([']', '[', '\n']).map(|at| at + 1).filter(|&at| text[at..].starts_with(']'))?;
    let inside = text[1..close].trim();
    let is_numeric = |c: char| c.is_ascii_digit() || ".,+-−eE%/".contains(c);
    let is_number = inside.parse::<f64>().is_ok()
        || inside.chars().all(is_numeric) && inside.contains(|c: char| c.is_ascii_digit());
    let is_terminal = inside.len() + 3 <= close && inside.bytes().all(|byte| byte.is_ascii_digit());
    (is_number && !is_terminal).then_some((Token::Weight(inside), close + 1))
}
