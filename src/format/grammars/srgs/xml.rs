//! Parsing the XML form of SRGS. No file or address that a DOCTYPE names is opened.

use indexmap::IndexMap;
use roxmltree::{Document, Node, ParsingOptions};

use super::{Contents, Definition, Expansion, Leaf, Special, counts, error_at, is_dtmf, token, weight};
use crate::automaton::{Budget, cost, deeper};
use crate::error::{Error, Result, Source, Warning};
use crate::format::Context;
use crate::format::grammars::notation::{Alternative, Count, Expr};

const NAMESPACE: &str = "http://www.w3.org/2001/06/grammar";
const XML: &str = "http://www.w3.org/XML/1998/namespace";
/// The XML parser follows at most this many nested references for one reference to an entity.
const REFERENCES_PER_ENTITY: usize = 255;
/// The bytes of stack that are set aside for each level of nested elements, since the XML parser is recursive. It is a
/// round estimate: too little would overflow the stack, and too much only reserves memory.
const STACK_PER_LEVEL: usize = 16 << 10;
/// Stack is set aside for this many levels beyond the deepest element, as a margin. It is a round figure.
const SPARE_LEVELS: usize = 16;
/// Entities may expand to at most the limit on a file's size divided by this. It is a round margin, not tuned.
const EXPANSION_DIVISOR: u64 = 4;

/// The elements that can affect the language, each with its known attributes. Any other attribute draws a warning.
const ATTRIBUTES: [(&str, &[&str]); 6] = [
    ("grammar", &["version", "mode", "root", "tag-format"]),
    ("rule", &["id", "scope"]),
    ("item", &["repeat", "repeat-prob", "weight"]),
    ("one-of", &[]),
    ("ruleref", &["uri", "special", "type"]),
    ("token", &[]),
];

pub(super) fn parse(source: &Source, context: &Context) -> Result<Contents> {
    let budget = context.budget;

    // The XML parser refuses white space before the XML declaration.
    let text = source.text.trim_start();
    let offset = source.text.len() - source.text.trim_start().len();
    let stack = (check_size(source, budget)? + SPARE_LEVELS) * STACK_PER_LEVEL;
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    let document =
        stacker::maybe_grow(stack, stack, || Document::parse_with_options(text, options)).map_err(|error| {
            let line = text.split('\n').nth(error.pos().row as usize - 1).unwrap_or(&text[..0]);
            let column = line.char_indices().nth(error.pos().col as usize - 1).map_or(line.len(), |(at, _)| at);
            source.error(&line[column..column], format!("this is not well-formed XML: {error}"))
        })?;

    let reader = Reader { source, offset, budget };
    let root_element = document.root_element();
    if root_element.tag_name().name() != "grammar"
        || root_element.tag_name().namespace().is_some_and(|other| other != NAMESPACE)
    {
        return Err(reader.error(root_element, format!("expected `<grammar xmlns=\"{NAMESPACE}\">`")));
    }
    if root_element.attribute("version") != Some("1.0") {
        return Err(reader.error(root_element, "expected `version=\"1.0\"`"));
    }
    if root_element.tag_name().namespace().is_none() {
        let doubt =
            format!("the grammar lacks `xmlns=\"{NAMESPACE}\"`; it is read as SRGS, but a recogniser may refuse it");
        (context.warn)(reader.warning(root_element, doubt));
    }

    let meta_base = root_element.children().find(|child| {
        is_srgs_element(child) && child.tag_name().name() == "meta" && child.attribute("name") == Some("base")
    });
    let mut contents = Contents {
        is_xml: true,
        has_tags: root_element.descendants().any(|node| is_srgs_element(&node) && node.tag_name().name() == "tag"),
        is_dtmf: reader.located(root_element, is_dtmf(root_element.attribute("mode").unwrap_or("voice")))?,
        language: root_element.attribute((XML, "lang")).map(String::from),
        base: root_element
            .attribute((XML, "base"))
            .or(meta_base.and_then(|meta| meta.attribute("content")))
            .map(String::from),
        root: root_element.attribute("root").map(|root| (root.to_owned(), reader.span(root_element))),
        rules: Vec::new(),
    };

    for child in root_element.children().filter(is_srgs_element) {
        match child.tag_name().name() {
            "rule" => {
                let name = child.attribute("id").ok_or_else(|| reader.error(child, "a rule needs an `id`"))?;
                let has_content =
                    |node: Node| is_srgs_element(&node) && node.tag_name().name() != "example" || has_words(&node);
                if !child.children().any(has_content) {
                    return Err(
                        reader.error(child, format!("the rule `{name}` is empty; write `<ruleref special=\"NULL\"/>`"))
                    );
                }
                let is_public = child.attribute("scope") == Some("public");
                contents.rules.push(Definition {
                    name: name.to_owned(),
                    span: reader.span(child),
                    is_public,
                    body: reader.sequence(child)?,
                });
            }
            "meta" | "metadata" | "lexicon" | "tag" => {}
            other => return Err(reader.error(child, format!("`<{other}>` cannot stand outside a rule"))),
        }
    }

    for doubt in reader.doubts(root_element).into_values() {
        (context.warn)(doubt);
    }
    Ok(contents)
}

/// Refuses a text whose elements nest too deeply or whose entities could expand too far, before the XML parser sees it.
/// Returns the greatest depth of its elements.
fn check_size(source: &Source, budget: &Budget) -> Result<usize> {
    let mut depth = 0_usize;
    let mut deepest = 0;
    for (at, _) in source.text.match_indices('<') {
        let tag = source.text[at + 1..].split('<').next().unwrap_or("");

        // Find the `>` that ends the tag, passing over any within the value of an attribute.
        let mut quote = None;
        let end = tag.find(|c: char| {
            quote = if quote == Some(c) { None } else { quote.or(Some(c).filter(|c| "'\"".contains(*c))) };
            c == '>' && quote.is_none()
        });
        match tag.bytes().next() {
            Some(b'/') => depth = depth.saturating_sub(1),
            Some(b'!' | b'?') => {}
            _ => depth += usize::from(!end.is_some_and(|end| tag[..end].ends_with('/'))),
        }
        deepest = deepest.max(depth);
        budget.limits().check_nesting(depth).map_err(|error| error.at(|| source.place(at..at + 1)))?;
    }

    // Bound the expansion from above: every `&` might be a reference, and each entity that it expands might be as long
    // as all the declarations together.
    if let Some(at) = source.text.find("<!ENTITY") {
        let declarations =
            &source.text[at..source.text[at..].rfind("]>").map_or(source.text.len(), |length| at + length)];
        let nested = if declarations.contains('&') { REFERENCES_PER_ENTITY } else { 1 };
        let most = source.text.matches('&').count().saturating_mul(nested).saturating_mul(declarations.len());
        if most as u64 > budget.limits().max_file_size / EXPANSION_DIVISOR {
            return Err(Error::limit(
                "these entities could expand beyond the limit on the size of a file (--max-file-size)",
            )
            .at(|| source.place(at..at + 8)));
        }
    }
    Ok(deepest)
}

/// Whether `node` is an element of SRGS. In a file without `xmlns`, elements without a namespace count too.
fn is_srgs_element(node: &Node) -> bool {
    let root_namespace = node.document().root_element().tag_name().namespace();
    node.is_element() && [Some(NAMESPACE), root_namespace].contains(&node.tag_name().namespace())
}

/// Whether `node` is text other than white space.
fn has_words(node: &Node) -> bool {
    node.is_text() && node.text().is_some_and(|text| !text.trim().is_empty())
}

struct Reader<'a> {
    source: &'a Source,
    /// The bytes of leading white space that the XML parser was not given. Its positions are short by this much.
    offset: usize,
    budget: &'a Budget,
}

impl Reader<'_> {
    fn span(&self, node: Node) -> super::Span {
        self.offset + node.range().start..self.offset + node.range().end
    }

    fn error(&self, node: Node, message: impl Into<String>) -> Error {
        error_at(self.source, &self.span(node), message)
    }

    fn warning(&self, node: Node, message: impl Into<String>) -> Warning {
        Warning::new(message).at(|| self.source.place(self.span(node)))
    }

    /// `result`, with `node` as the place of an error that has none.
    fn located<T>(&self, node: Node, result: Result<T>) -> Result<T> {
        result.map_err(|error| error.at(|| self.source.place(self.span(node))))
    }

    /// Warnings about attributes, elements and text that are skipped, though they may have been meant to count. They
    /// are keyed by their messages, so that each is given only at its first place.
    fn doubts(&self, root_element: Node) -> IndexMap<String, Warning> {
        let mut doubts = IndexMap::new();
        let mut doubt = |node: Node, message: String, near: (&str, &[&str])| {
            let (name, known) = near;
            let warning = || self.warning(node, &message).suggest(name, known.iter().copied());
            doubts.entry(message.clone()).or_insert_with(warning);
        };
        for node in root_element.descendants().filter(is_srgs_element) {
            let name = node.tag_name().name();
            let Some(&(_, known)) = ATTRIBUTES.iter().find(|&&(element, _)| element == name) else { continue };
            for attribute in node.attributes().filter(|attribute| attribute.namespace().is_none()) {
                match (attribute.name(), attribute.value()) {
                    ("scope", scope) if !matches!(scope, "public" | "private") => {
                        doubt(node, format!("the scope `{scope}` is taken as private"), (scope, &["public"]))
                    }
                    (other, _) if !known.contains(&other) => {
                        doubt(node, format!("`<{name}>` has no attribute `{other}`, so it is ignored"), (other, known))
                    }
                    _ => {}
                }
            }
            for child in node.children() {
                if child.is_element() && !is_srgs_element(&child) && name != "grammar" {
                    let foreign = child.tag_name().name();
                    doubt(
                        child,
                        format!("`<{foreign}>` is not an SRGS element, so it is skipped with its content"),
                        ("", &[]),
                    );
                } else if has_words(&child) && matches!(name, "grammar" | "ruleref") {
                    doubt(child, format!("text directly within `<{name}>` is skipped"), ("", &[]));
                }
            }
        }
        doubts
    }

    /// The sequence of the tokens and elements within `parent`.
    fn sequence(&self, parent: Node) -> Result<Expansion> {
        let mut items = Vec::new();
        let mut children = parent.children().filter(|child| child.is_text() || child.is_element()).peekable();
        while let Some(node) = children.next() {
            self.budget.spend(cost::SET_UP)?;
            if node.is_text() {
                // Join the texts on both sides of an XML comment, since a comment does not end a token.
                let run = std::iter::once(node).chain(std::iter::from_fn(|| children.next_if(Node::is_text)));
                let text: String = run.filter_map(|part| part.text()).collect();
                if text.matches('"').count() % 2 == 1 {
                    return Err(
                        self.error(node, "a quote in this text is never closed; put a literal quote in a `<token>`")
                    );
                }

                // Every second piece stands in quotes, and is one token even if it has spaces.
                for (piece, is_quoted) in text.split('"').zip([false, true].into_iter().cycle()) {
                    items.extend(
                        piece
                            .split(|c: char| !is_quoted && c.is_whitespace())
                            .filter(|word| !word.is_empty())
                            .map(|word| token(word, self.span(node))),
                    );
                }
            } else if is_srgs_element(&node) {
                items.extend(deeper(|| self.element(node))?);
            }
        }
        Ok(Expr::row(items))
    }

    /// The expansion of an element within a rule, or `None` for an element that does not affect the language.
    fn element(&self, node: Node) -> Result<Option<Expansion>> {
        let number = |node: Node, name: &str, most: f64| {
            self.located(node, node.attribute(name).map(|text| weight(text, most)).transpose())
        };
        Ok(Some(match node.tag_name().name() {
            "tag" | "example" => return Ok(None),
            "token" => token(
                &node.children().filter(Node::is_text).filter_map(|child| child.text()).collect::<String>(),
                self.span(node),
            ),
            "ruleref" => match (node.attribute("uri"), node.attribute("special").map(Special::named)) {
                (Some(uri), None) => {
                    let kind = node.attribute("type").map(String::from);
                    Expr::Leaf(Leaf::Reference { uri: uri.to_owned(), kind, span: self.span(node) })
                }
                (None, Some(Some(special))) => Expr::Leaf(Leaf::Special(special)),
                _ => {
                    return Err(
                        self.error(node, "a `<ruleref>` needs either a `uri`, or a `special` of NULL, VOID or GARBAGE")
                    );
                }
            },
            "item" => match node.attribute("repeat") {
                None => self.sequence(node)?,
                Some(text) => {
                    let count = self.located(node, counts(text))?;
                    let again = number(node, "repeat-prob", 1.0)?;
                    self.sequence(node)?.repeated(Count { again, ..count }, self.span(node))
                }
            },
            "one-of" => {
                let is_stray =
                    |child: &Node| is_srgs_element(child) && child.tag_name().name() != "item" || has_words(child);
                if let Some(stray) = node
                    .children()
                    .find(is_stray)
                    .or((!node.children().any(|child| is_srgs_element(&child))).then_some(node))
                {
                    return Err(self.error(stray, "a `<one-of>` must hold one or more `<item>`s, and nothing else"));
                }
                let mut alternatives = Vec::new();
                for item in node.children().filter(is_srgs_element) {
                    let body = self.element(item)?.unwrap_or(Expr::EMPTY);
                    alternatives.push(Alternative { body, weight: number(item, "weight", f64::MAX)? });
                }
                Expr::Choice(alternatives)
            }
            other => return Err(self.error(node, format!("`<{other}>` cannot stand within a rule"))),
        }))
    }
}
