//! SRGS, the W3C's Speech Recognition Grammar Specification 1.0, in its XML form and its ABNF form.
//!
//! `xml` and `abnf` each parse one file into the same `Contents`, and `link` joins the files into a grammar. `write`
//! writes either form, and `garbage` prepares an automaton with wildcards for that.

mod abnf;
mod garbage;
mod link;
mod write;
mod xml;

use std::ops::Range;
use std::path::Path;

use encoding_rs::Encoding;
pub(in crate::format) use link::read;
pub(in crate::format) use write::write;

use super::notation::{Count, Expr};
use crate::error::{Error, Result, Source};
use crate::format::Context;
use crate::format::io::text;

/// A range of bytes in the source of a file.
type Span = Range<usize>;

/// The mode of a grammar whose tokens are the keys of a telephone. Such a grammar has no spoken language, so this name
/// also stands in for its language tag.
const DTMF: &str = "dtmf";

/// The declaration of an encoding is looked for in this many bytes at the start of a file. It is a round figure,
/// several times the length of a usual header.
const HEADER_LENGTH: usize = 256;

/// Whether `token` is a key of a telephone.
fn is_key(token: &str) -> bool {
    token.len() == 1 && "0123456789*#ABCD".contains(token)
}

/// What one file, in either form, declares and defines.
#[derive(Default)]
struct Contents {
    is_xml: bool,
    is_dtmf: bool,
    /// Whether the file has semantic tags, which are dropped.
    has_tags: bool,
    language: Option<String>,
    /// The base URI, which references to other files are relative to.
    base: Option<String>,
    /// The name of the root rule, which is the default start, and where it is declared.
    root: Option<(String, Span)>,
    rules: Vec<Definition>,
}

struct Definition {
    name: String,
    span: Span,
    is_public: bool,
    body: Expansion,
}

/// The right-hand side of a rule or a part of one, which SRGS calls a rule expansion.
type Expansion = Expr<Leaf>;

enum Leaf {
    Token(String, Span),
    Special(Special),
    /// A reference to a rule. The `uri` `#name` means a rule of the same file. `kind` is the media type that the other
    /// file is said to have.
    Reference {
        uri: String,
        kind: Option<String>,
        span: Span,
    },
}

/// The predefined rules: `NULL` matches the empty string, `VOID` nothing, and `GARBAGE` any sequence of words.
#[derive(Clone, Copy)]
enum Special {
    Null,
    Void,
    Garbage,
}

impl Special {
    fn named(name: &str) -> Option<Self> {
        match name {
            "NULL" => Some(Self::Null),
            "VOID" => Some(Self::Void),
            "GARBAGE" => Some(Self::Garbage),
            _ => None,
        }
    }
}

fn error_at(source: &Source, span: &Span, message: impl Into<String>) -> Error {
    Error::input(message).at(|| source.place(span.clone()))
}

/// The token of `text`, with its white space trimmed and collapsed to single spaces. A blank token is ε.
fn token(text: &str, span: Span) -> Expansion {
    match text.split_whitespace().collect::<Vec<_>>().join(" ") {
        nothing if nothing.is_empty() => Expr::EMPTY,
        token => Expr::Leaf(Leaf::Token(token, span)),
    }
}

/// Parses the count of a repetition, such as `3`, `2-5` or `1-`.
fn counts(text: &str) -> Result<Count> {
    let number = |digits: &str| {
        digits
            .trim()
            .parse()
            .map_err(|_| Error::input(format!("expected a count such as `3`, `2-5` or `1-`, but found `{text}`")))
    };
    let (least, most) = text.split_once('-').unwrap_or((text, text));
    let most = if most.trim().is_empty() { None } else { Some(number(most)?) };
    Ok(Count::new(number(least)?, most))
}

/// Parses a number from 0 to `most`: a probability if `most` is 1, and otherwise a weight.
fn weight(text: &str, most: f64) -> Result<f64> {
    let wanted = if most == 1.0 { "a probability from 0 to 1" } else { "a weight of 0 or more" };
    text.trim()
        .parse()
        .ok()
        .filter(|weight| (0.0..=most).contains(weight))
        .ok_or_else(|| Error::input(format!("expected {wanted}, with a decimal point, but found `{text}`")))
}

fn is_dtmf(mode: &str) -> Result<bool> {
    match mode {
        "voice" | DTMF => Ok(mode == DTMF),
        _ => Err(Error::input(format!("the mode is `voice` or `dtmf`, not `{mode}`"))),
    }
}

/// Reads the file at `path` in the encoding that it declares, and parses it in the form that its content shows.
fn load(path: &Path, context: &Context) -> Result<(Source, Contents)> {
    let name = path.display().to_string();
    let bytes = text::read_bytes(path, context.budget.limits())?;
    let head = String::from_utf8_lossy(bytes[..bytes.len().min(HEADER_LENGTH)].trim_ascii_start()).into_owned();
    let declared = match head.strip_prefix("#ABNF") {
        Some(header) => header.split([';', '\n', '\r']).next().and_then(|header| header.split_whitespace().nth(1)),
        None => head
            .strip_prefix("<?xml")
            .and_then(|header| header.split('>').next()?.split_once("encoding")?.1.split(['"', '\'']).nth(1)),
    };
    let unknown = |label: &str| Error::input(format!("{name}:1: the header names an unknown encoding, `{label}`"));

    // A file that is all ASCII is read whatever encoding it declares.
    let encoding = declared
        .filter(|_| !bytes.is_ascii())
        .map(|label| Encoding::for_label(label.as_bytes()).ok_or_else(|| unknown(label)))
        .transpose()?;
    let source = text::decode_declared(name, bytes, encoding.map(Encoding::output_encoding), context)?;

    if source.text.trim().is_empty() {
        return Err(Error::input(format!("`{}` is empty", source.name)));
    }
    let contents = if source.text.trim_start().starts_with('<') {
        xml::parse(&source, context)?
    } else {
        abnf::parse(&source, context.budget)?
    };
    if contents.language.is_none() && !contents.is_dtmf {
        let example = if contents.is_xml { "xml:lang=\"en-US\"" } else { "language en-US;" };
        return Err(error_at(
            &source,
            &(0..0),
            format!("a grammar for voice must declare its language, as in `{example}`"),
        ));
    }
    Ok((source, contents))
}
