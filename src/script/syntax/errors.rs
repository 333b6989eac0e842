//! Turning a failure of the parser into an error message that says what is wrong with the script.

use pest::error::{ErrorVariant, InputLocation};

use super::parse::Rule;
use super::scan::{self, Token};
use crate::error::{Error, Source};
use crate::script::habits;

/// The error to show for pest's `failure` on `source`.
///
/// `bracket_fault` is the error for the first unclosed quote or unmatched bracket, if there is one. It is the likely
/// cause of any failure on its line or later, and is then shown instead.
pub(crate) fn explain(source: &Source, failure: &pest::error::Error<Rule>, bracket_fault: Option<Error>) -> Error {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = failure.location;
    let rest = &source.text[at..];
    let line = rest.split('\n').next().unwrap_or(rest);
    let found = scan::tokens(line)
        .first()
        .filter(|token| token.0 != Token::Comment)
        .map_or(&rest[..0], |token| &line[token.1.clone()]);
    if found.starts_with(['‘', '’', '“', '”', '„', '‚']) {
        return source.error(found, "a typographic quote; write a straight one, `'` for a symbol or `\"` for text");
    }

    let failure_line = source.place(at..at).line;
    if let Some(fault) = bracket_fault.filter(|fault| fault.place().is_some_and(|place| place.line <= failure_line)) {
        return fault;
    }

    let attempts = match &failure.variant {
        ErrorVariant::ParsingError { positives, .. } => &positives[..],
        ErrorVariant::CustomError { .. } => &[],
    };
    let shown = if found.is_empty() { "the end of the line".to_owned() } else { format!("`{found}`") };
    // At the very end of the script there is no token to point at.
    let place = if rest.trim().is_empty() { source.end() } else { found };
    let follows_use = source.text[..at].trim_end().ends_with("use");
    let error = match expected(attempts, follows_use) {
        Some(expected) => source.error(place, format!("expected {expected}, but found {shown}")),
        None => source.error(place, format!("{shown} cannot stand here")),
    };

    let line_start = source.text[..at].rfind('\n').map_or(0, |end| end + 1);
    if let Some(hint) = habits::in_syntax(&source.text[line_start..at + line.len()], at - line_start) {
        return error.hint(hint);
    }
    match found {
        "|" | "&" if source.text[..at].trim_end_matches([' ', '\t']).ends_with('\n') => {
            error.hint("to go on over several lines, end each in its operator, or put brackets round them")
        }
        "return" | "print" | "assert" | "for" | "if" | "use" if !source.text[line_start..at].trim().is_empty() => {
            error.hint(format!("`{found}` begins a statement, so a `;` or a new line must stand before it"))
        }
        "=" => error.hint("`==` compares; `name = …` is a statement of its own"),
        "–" | "—" | "−" => error.hint("this is a typographic dash; write `-`"),

        _ => error,
    }
}

/// What the script should have had, in words, given the rules that pest tried where it failed.
///
/// Of several rules, the first in `BY_PRIORITY` is named. The result is `None` if none is listed there, or if the first
/// is the end of the input, since the statement was then complete.
fn expected(attempts: &[Rule], follows_use: bool) -> Option<&'static str> {
    if follows_use && attempts == [Rule::text] {
        return Some("a file name in double quotes");
    }
    const BY_PRIORITY: [(Rule, &str); 19] = [
        (Rule::catch_word, "`catch`"),
        (Rule::gap, "a context, such as `'a' _ 'b'`"),
        (Rule::context, "a context, such as `'a' _ 'b'`"),
        (Rule::close_angle, "`,` or `>` in this structured symbol"),
        (Rule::wildcard, "a field: a word, a number, 'text', `_` or `$name`"),
        (Rule::in_word, "`in`"),
        (Rule::close_round, "`)`"),
        (Rule::close_square, "`]`"),
        (Rule::block, "`{`"),
        (Rule::EOI, ""),
        (Rule::bounds, "a number, a name or `{least,most}` after `^`"),
        (Rule::expression, "an expression"),
        (Rule::comparison, "an expression"),
        (Rule::restriction, "an expression"),
        (Rule::union, "an expression"),
        (Rule::chain, "an expression"),
        (Rule::factor, "an expression"),
        (Rule::name, "a name"),
        (Rule::text, "an expression"),
    ];
    BY_PRIORITY.iter().find(|entry| attempts.contains(&entry.0)).map(|entry| entry.1).filter(|text| !text.is_empty())
}
