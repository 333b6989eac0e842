//! Writing SRGS in either form. An automaton is written with right recursion only, which every recogniser supports.

use html_escape::encode_double_quoted_attribute as escaped;

use super::garbage::with_garbage;
use super::{DTMF, Special, is_key};
use crate::automaton::KeySet;
use crate::error::{Error, Result};
use crate::format::grammars::relative_weights::with_relative_weights;
use crate::format::{Context, Document};
use crate::grammar::{Grammar, Item, Nonterminal, Rule};
use crate::symbol::Label;

/// Writes a grammar or an automaton. `language` is a language tag or `dtmf`, and is `en-US` by default.
pub fn write(document: &Document, as_xml: bool, language: Option<&str>, context: &Context) -> Result<String> {
    let budget = context.budget;
    let language = language.unwrap_or("en-US");
    if language.is_empty() || !language.chars().all(|c| c.is_ascii_alphanumeric() || c == '-') {
        return Err(Error::input(format!("`{language}` is not a language tag such as `en-US`"))
            .hint("name the language with `lang=` (--lang)"));
    }

    let grammar = match document {
        Document::Language(language) if language.has_wildcards() => with_garbage(&language.regular(budget)?, budget)?,
        Document::Language(language) => {
            Grammar::of_language(language, budget)?.never_left_recursive(budget)?.with_word_lists(budget)?
        }
        Document::Weighted(weighted) => Grammar::of_weighted(weighted, budget)?,
        Document::Grammar(grammar) if grammar.self_embedding().is_none() => right_recursive(grammar, context)?,
        Document::Grammar(grammar) => {
            context.warn(
                "the grammar is self-embedding, which a recogniser need not support; write an approximation instead",
            );
            grammar.reduced()
        }
        _ => return Err(Error::input("only a grammar or an automaton can be written as SRGS")),
    };
    let grammar = with_relative_weights(grammar, "SRGS", context)?;

    if !as_xml && grammar.used_terminals().any(|terminal| terminal.text().contains(['"', '\\'])) {
        context.warn(
            "the ABNF form has no escapes, so not every recogniser reads `\\\"` and `\\\\`; the XML form needs none",
        );
    }
    let is_dtmf = language.eq_ignore_ascii_case(DTMF);
    if let Some(word) = grammar.used_terminals().find(|word| is_dtmf && !word.is_wildcard() && !is_key(&word.text())) {
        return Err(Error::input(format!(
            "{} is not a telephone key, and a DTMF grammar has only keys",
            word.literal()
        ))
        .hint("for speech, name a language with `lang=` (--lang)"));
    }

    let writer = Writer::new(&grammar, as_xml);
    let order: KeySet<Nonterminal> = [grammar.start()].into_iter().chain(grammar.nonterminals()).collect();
    let rules = order.into_iter().map(|lhs| writer.rule(lhs)).collect::<Result<String>>()?;
    let root = &writer.names[grammar.start()];
    Ok(if as_xml {
        let medium = if is_dtmf { format!("mode=\"{DTMF}\"") } else { format!("xml:lang=\"{language}\"") };
        let attributes =
            format!("xmlns=\"http://www.w3.org/2001/06/grammar\" version=\"1.0\" {medium} root=\"{root}\"");
        format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<grammar {attributes}>\n{rules}</grammar>\n")
    } else {
        let medium = if is_dtmf { format!("mode {DTMF}") } else { format!("language {language}") };
        format!("#ABNF 1.0 UTF-8;\n{medium};\nroot ${root};\n\n{rules}")
    })
}

/// Removes left recursion from a grammar that is not self-embedding.
///
/// If a rule calls itself after nullable symbols, only the Greibach normal form removes that recursion, and it keeps
/// neither weights nor `$GARBAGE`. So in a grammar with those the recursion stays, with a warning.
fn right_recursive(grammar: &Grammar, context: &Context) -> Result<Grammar> {
    if !grammar.is_weighted() && !grammar.has_wildcard() {
        return grammar.never_left_recursive(context.budget);
    }
    let turned = grammar.without_left_recursion(context.budget)?;
    if turned.is_left_recursive() {
        context.warn(
            "a rule can call itself before it reads a word, which a recogniser need not support; \
             write an automaton instead",
        );
    }
    Ok(turned)
}

struct Writer<'a> {
    grammar: &'a Grammar,
    as_xml: bool,
    names: Vec<smol_str::SmolStr>,
}

impl<'a> Writer<'a> {
    fn new(grammar: &'a Grammar, as_xml: bool) -> Self {
        let is_plain = |c: char| c.is_ascii_alphanumeric() || c == '_';
        let names = grammar.names_where(
            |name| {
                name.chars().all(is_plain)
                    && !name.starts_with(|c: char| c.is_ascii_digit())
                    && Special::named(name).is_none()
            },
            |name| format!("r_{}", name.replace(|c: char| !is_plain(c), "_")),
        );
        Self { grammar, as_xml, names }
    }

    /// A reference to the predefined rule `name`.
    fn special(&self, name: &str) -> String {
        if self.as_xml { format!("<ruleref special=\"{name}\"/>") } else { format!("${name}") }
    }

    /// Whether the rules of `lhs` are exactly `A -> . A | ε`, which is what `$GARBAGE` means.
    fn is_garbage(&self, lhs: Nonterminal) -> bool {
        let is_loop = |rule: &Rule| match rule.rhs[..] {
            [Item::Terminal(any), again] => {
                self.grammar.terminals()[any] == Label::ANY && again == Item::Nonterminal(lhs)
            }
            _ => false,
        };
        let mut rules = self.grammar.rules_of(lhs);
        rules.clone().count() == 2 && rules.clone().any(is_loop) && rules.any(|rule| rule.rhs.is_empty())
    }

    /// The definition of `lhs`, with all its alternatives.
    fn rule(&self, lhs: Nonterminal) -> Result<String> {
        let name = &self.names[lhs];
        let is_root = lhs == self.grammar.start();
        let count = self.grammar.rule_numbers(lhs).len();
        let alternative = |rule: &Rule| {
            let items = rule.rhs.iter().map(|&item| self.item(item)).collect::<Result<Vec<String>>>()?;
            let rhs = if items.is_empty() { self.special("NULL") } else { items.join(" ") };
            Ok(match (count > 1, self.as_xml, self.grammar.is_weighted()) {
                (true, true, true) => format!("      <item weight=\"{}\">{rhs}</item>\n", rule.weight),
                (true, true, false) => format!("      <item>{rhs}</item>\n"),
                (true, false, true) => format!("/{}/ {rhs}", rule.weight),
                _ => rhs,
            })
        };
        let alternatives = || self.grammar.rules_of(lhs).map(alternative).collect::<Result<Vec<String>>>();
        let body = match count {
            0 => self.special("VOID"),
            _ if self.is_garbage(lhs) => self.special("GARBAGE"),
            2.. if self.as_xml => format!("\n    <one-of>\n{}    </one-of>\n  ", alternatives()?.concat()),
            _ => alternatives()?.join("\n    | "),
        };
        Ok(if self.as_xml {
            format!("  <rule id=\"{name}\"{}>{body}</rule>\n", if is_root { " scope=\"public\"" } else { "" })
        } else {
            format!("{}${name} = {body};\n", if is_root { "public " } else { "" })
        })
    }

    fn item(&self, item: Item) -> Result<String> {
        let label = match item {
            Item::Nonterminal(used) if self.as_xml => return Ok(format!("<ruleref uri=\"#{}\"/>", self.names[used])),
            Item::Nonterminal(used) => return Ok(format!("${}", self.names[used])),
            Item::Terminal(terminal) => &self.grammar.terminals()[terminal],
        };

        // A reader collapses the white space in a token, and XML cannot hold most control characters.
        let reads_back = |text: &&str| {
            text.split_whitespace().collect::<Vec<_>>().join(" ") == *text
                && !text.contains(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'))
        };
        let text = label
            .as_plain()
            .filter(reads_back)
            .ok_or_else(|| Error::input(format!("SRGS cannot hold the symbol {}", label.literal())))?;
        Ok(match self.as_xml {
            true if text.contains([' ', '"']) => format!("<token>{}</token>", escaped(text)),
            true => escaped(text).into_owned(),
            false if text.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c)) => text.to_owned(),
            false => format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"")),
        })
    }
}
