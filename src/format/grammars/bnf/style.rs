//! Guessing what the signs of one BNF or EBNF file mean, from its content and from the notation that the user names.

use hashbrown::HashSet;

use super::Level;
use super::classes::{escaped_code, escaped_set};
use super::comments::{Uncommented, line_of};
use super::write::{OF_CHARACTERS, OF_TOKENS};
use crate::automaton::cost;
use crate::error::{Result, Source};
use crate::format::Context;

/// The signs that may stand between a rule's name and its right-hand side. The first that matches is taken, so a sign
/// comes before any that it begins with, as `:=` does before `:`.
const DEFINERS: [&str; 7] = ["::=", ":=", "-->", "->", "→", "=", ":"];

/// One of the notations that go by the name of BNF or EBNF.
///
/// ```
/// use fsc::{Context, Document, Notation, ReadOptions, Strings, Word};
///
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("list.ebnf");
/// std::fs::write(&path, "list = 'x', {'x'};\n")?;
///
/// let context = Context::new();
/// let Document::Grammar(grammar) = fsc::read(&path, &ReadOptions::new().notation(Notation::Iso), &context)? else {
///     panic!("EBNF holds a grammar");
/// };
/// assert!(grammar.contains(&Word::from_chars("xxx"), &context)?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// Plain BNF, as in `<e> ::= ( <e> ) | x`. Every bare sign but the bar is a terminal.
    Bnf,
    /// BNF with names in angle brackets, in which `[ ]` is an option, `{ }` a repetition and `( )` a group.
    ExtendedBnf,
    /// The W3C's EBNF, as in `e ::= [a-z]+ (',' e)?`, in which `[ ]` is a class of characters.
    W3c,
    /// The EBNF of ISO 14977, as in `a list = item, {",", item};`.
    Iso,
    /// Wirth's EBNF, as in `list = item {"," item}.`
    Wirth,
}

impl Notation {
    pub(crate) const NAMES: [(&str, Self); 5] = [
        ("bnf", Self::Bnf),
        ("extended-bnf", Self::ExtendedBnf),
        ("w3c", Self::W3c),
        ("iso", Self::Iso),
        ("wirth", Self::Wirth),
    ];
}

/// The conventions of one file. Real files mix the notations, so each convention is guessed separately.
pub(super) struct Style {
    /// The notation that the user has named, if any.
    pub notation: Option<Notation>,
    /// What stands between a rule's name and its body.
    pub definer: &'static str,
    /// Whether names stand in angle brackets, and bare words are terminals.
    pub has_angles: bool,
    /// Whether commas stand between the items of a sequence, as in ISO 14977.
    pub has_commas: bool,
    /// Whether the file has bare terminals: it quotes nothing, so even signs such as `+` and `(` may be terminals.
    pub has_bare_signs: bool,
    /// Whether `{ }` only groups, since `*` or `...` says what repeats.
    pub braces_only_group: bool,
    /// Whether `...` repeats what stands before it, as in the SQL standard.
    pub has_repeating_dots: bool,
    /// Whether a `[ ]` that could be either is an option, and not a class of characters.
    pub prefers_options: bool,
    /// Whether a backslash in a string or class begins an escape.
    pub has_escapes: bool,
    /// Whether the file has names such as `<(>`, so that `<=>` is a name too and not an operator.
    pub has_sign_names: bool,
    /// The level that the first line declares, as it does in the files that the writer makes.
    pub declared_level: Option<Level>,
    /// The last word of each name that has a rule.
    pub defined: HashSet<String>,
}

pub(super) fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Splits `line` into what could be the name of a rule and the text after it. A rule number such as `[12]` is skipped.
fn head(line: &str) -> Option<(&str, &str)> {
    let line = line.trim_start();
    let line = line.strip_prefix('[').and_then(|rest| rest.split_once(']')).map_or(line, |(_, rest)| rest.trim_start());
    let end = match line.strip_prefix('<') {
        Some(_) if line.starts_with("<>>") => 3,
        Some(_) => line.find('>')? + 1,
        None => line.find(|c: char| !is_name_char(c) && !" -.".contains(c)).unwrap_or(line.len()),
    };
    let name = line[..end].trim_end_matches([' ', '-']);
    Some((name, line[name.len()..].trim_start())).filter(|_| !name.is_empty())
}

impl Style {
    /// Guesses the style of `source`. A `notation` that the user has named overrides some of the guesses.
    pub fn of(source: &Source, notation: Option<Notation>, context: &Context) -> Result<Self> {
        context.budget.spend(cost::SORT * source.text.len())?;
        let Uncommented { text, signs } = &Uncommented::of(&source.text);

        // Find the lines that look like the start of a rule, each with its name and defining sign. The sign may stand
        // on the line after the name.
        let lines: Vec<&str> = text.lines().filter(|line| !line.trim().is_empty()).collect();
        let heads: Vec<(&str, &str)> = (lines.iter().enumerate())
            .filter_map(|(at, line)| {
                let (name, rest) = head(line)?;
                let rest = if rest.is_empty() { lines.get(at + 1)?.trim_start() } else { rest };
                Some((name, DEFINERS.into_iter().find(|definer| rest.starts_with(definer))?))
            })
            .collect();
        let uses = |definer: &str| heads.iter().filter(|head| head.1 == definer).count();

        // The most frequent sign wins. But prose has colons and equals signs too and never `::=`, so one use of that
        // settles it.
        let most_used =
            DEFINERS.into_iter().rev().max_by_key(|&definer| (definer == "::=" && uses(definer) > 0, uses(definer)));
        let definer =
            most_used.filter(|&definer| uses(definer) > 0).unwrap_or(if text.contains("::=") { "::=" } else { "=" });

        let names: Vec<&str> = heads.iter().filter(|head| head.1 == definer).map(|head| head.0).collect();
        let has_angles = 2 * names.iter().filter(|name| name.starts_with('<')).count() > names.len()
            && matches!(notation, None | Some(Notation::Bnf | Notation::ExtendedBnf));
        let declared = [(OF_TOKENS, Level::Tokens), (OF_CHARACTERS, Level::Characters)];
        let declared_level =
            declared.into_iter().find_map(|(line, level)| source.text.starts_with(line).then_some(level));
        let has_repeating_dots = has_angles
            && notation != Some(Notation::Bnf)
            && [">...", "}...", "]..."].iter().any(|dots| text.replace(' ', "").contains(dots));

        let mut style = Self {
            notation,
            definer,
            has_angles,
            has_commas: notation
                .map_or(!has_angles && definer == "=" && signs.contains(','), |named| named == Notation::Iso),
            has_bare_signs: has_angles && !quotes_anything(text),
            braces_only_group: has_repeating_dots
                || ["}*", "}+", "}?"].iter().any(|sign| text.contains(&format!(">{sign}"))),
            has_repeating_dots,
            prefers_options: has_angles || definer != "::=",
            has_escapes: declared_level.is_none() && has_escapes(text),
            has_sign_names: has_angles && "()[]{},;".chars().any(|sign| text.contains(&format!("<{sign}>"))),
            declared_level,
            defined: names.iter().filter_map(|name| name.rsplit(' ').next()).map(String::from).collect(),
        };

        // If one pair of square brackets is surely an option, the doubtful ones are taken as options too.
        let insides = || signs.match_indices('[').map(|(at, _)| line_of(&text[at + 1..]));
        style.prefers_options |= declared_level.is_none() && insides().any(|inside| style.begins_option(inside));
        if let Some(notation) = notation {
            style.prefers_options = notation != Notation::W3c;
        }
        Ok(style)
    }

    /// Whether `inside`, the text after a `[`, shows the bracket to be an option and not a class. It does if it begins
    /// with the name of a rule, or with a string that stands alone.
    fn begins_option(&self, inside: &str) -> bool {
        let inside = inside.trim_start();
        let name = &inside[..inside.find(|c| !is_name_char(c) && c != '-').unwrap_or(inside.len())];
        let after_string = ['"', '\''].into_iter().find_map(|quote| {
            let (string, rest) = inside.strip_prefix(quote)?.split_once(quote)?;
            (!string.is_empty() && !string.contains([']', ' '])).then_some(rest)
        });
        name.len() > 1 && self.defined.contains(name) || after_string.is_some_and(|rest| rest.starts_with([' ', ']']))
    }

    /// Whether a bar that begins both a line and a choice follows an empty alternative. Otherwise it is just layout.
    pub fn has_empty_first_alternatives(&self) -> bool {
        self.has_commas || matches!(self.notation, Some(Notation::Bnf | Notation::Wirth))
    }

    /// Whether `[inside]` is a class of characters.
    pub fn is_class(&self, inside: &str) -> bool {
        if self.notation.is_some() {
            return !inside.is_empty() && !self.prefers_options;
        }

        let chars: Vec<char> = inside.chars().collect();
        let is_range = |at: usize| {
            let first = chars[at - 1];
            let last = chars[at + 1];

            // A range such as `a-z` must not be the middle of a hyphenated name, but it may follow another range.
            let is_alone = at == 1 || at >= 4 && chars[at - 3] == '-' || !chars[at - 2].is_alphanumeric();
            chars[at] == '-' && first.is_alphanumeric() && last.is_alphanumeric() && first < last && is_alone
        };
        let has_range = (1..chars.len().saturating_sub(1)).any(is_range) && !inside.contains(['<', ' ']);
        let is_surely_class = inside.starts_with('^')
            || inside.starts_with("#x")
            || has_pattern_escape(inside) && !inside.contains([' ', '"', '\''])
            || has_range && !self.begins_option(inside);
        !inside.is_empty() && (is_surely_class || !self.prefers_options)
    }
}

/// Whether `text` consists of rules such as `name = …;` or `name = … .`, as ISO and Wirth write them. This identifies
/// the format of a file whose extension does not.
pub(in crate::format) fn has_ended_rules(text: &str) -> bool {
    let signs = Uncommented::of(text).signs;
    let Some(rules) = signs.trim().strip_suffix([';', '.']) else { return false };
    let is_name = |name: &str| {
        name.trim().starts_with(char::is_alphabetic)
            && name.chars().all(|c| is_name_char(c) || c == '-' || c.is_whitespace())
    };
    // What stands before each `=` is a name, after the end of the rule before.
    let mut before_definers = rules.rsplit_once('=').into_iter().flat_map(|(all, _)| all.split('='));
    before_definers.next().is_some_and(is_name)
        && before_definers.all(|between| between.rsplit_once([';', '.']).is_some_and(|(_, name)| is_name(name)))
}

/// Whether any terminal stands in quotes.
fn quotes_anything(text: &str) -> bool {
    let is_quoted = |word: &str| {
        let inside = ['"', '\''].into_iter().find_map(|quote| word.strip_prefix(quote)?.strip_suffix(quote));
        inside.is_some_and(|inside| !inside.is_empty())
    };
    text.split(|c: char| c.is_whitespace())
        .any(|word| is_quoted(word) || is_quoted(word.trim_matches(|c| !"\"'".contains(c))))
}

/// Guesses whether backslashes in `text` begin escapes. The standards have no escapes, and a file shows that it follows
/// them by a lone backslash, as in `'\'`. Other files show their escapes by `"\n"`, `"\""` and the like.
fn has_escapes(text: &str) -> bool {
    let stands_alone =
        |string: &str| text.match_indices(string).any(|(at, _)| !text[at + string.len()..].starts_with(['"', '\'']));
    let has_lone_backslash = stands_alone(r"'\'")
        || stands_alone(r#""\""#)
        || text.contains(r"\]") && !text.contains(r"\[") && !text.contains(r"\\]");
    let has_usual_escape = [r"\n", r"\t", r"\r", r"\\", r#"\""#, r"\'"].iter().any(|escape| text.contains(escape));
    !has_lone_backslash && (has_usual_escape || has_pattern_escape(text))
}

/// Whether `text` has an escape from regular expressions, such as `\x41`, `\d` or `\p{L}`.
fn has_pattern_escape(text: &str) -> bool {
    text.match_indices('\\').any(|(at, _)| escaped_code(&text[at..]).is_some() || escaped_set(&text[at..]).is_some())
}
