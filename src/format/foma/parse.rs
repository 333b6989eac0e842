//! A recursive-descent parser from the tokens of one regular expression to its nodes.
//!
//! Its methods are in the order of precedence, from the operators that bind most loosely to those that bind most
//! tightly.

use std::ops::Range;
use std::path::Path;
use std::rc::Rc;

use indexmap::IndexMap;
use smol_str::SmolStr;

use super::commands::read_file;
use super::nodes::{Binary, Kind, Node, Nodes, Right, Rule, Rules, Unary, atom, symbol};
use super::tokens::{Token, tokens};
use crate::automaton::{cost, deeper};
use crate::error::{Error, Result, Source};
use crate::format::Context;
use crate::symbol::{Label, Word};
use crate::transducer::Tape;

/// The nets and the functions that a script has defined.
#[derive(Default)]
pub(super) struct Names {
    pub nets: IndexMap<SmolStr, Node>,
    /// The functions, by their name and their number of parameters.
    pub functions: IndexMap<(SmolStr, usize), Function>,
}

/// A function that the script defines. Its body is parsed at each call, with the definitions that hold at that time.
pub(super) struct Function {
    pub parameters: Vec<SmolStr>,
    pub source: Rc<Source>,
    /// The bytes of `source` that are the body, with its `;`.
    pub body: Range<usize>,
}

/// Everything besides its text on which the meaning of an expression depends.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub source: &'a Rc<Source>,
    pub names: &'a Names,
    /// Within the body of a function, each parameter and the node that was passed for it.
    pub arguments: &'a [(SmolStr, Node)],
    /// The folder in which files are looked for first.
    pub folder: &'a Path,
    /// The number of brackets and calls that are open.
    pub depth: usize,
    pub context: &'a Context<'a>,
}

struct Parser<'a> {
    setting: Setting<'a>,
    nodes: &'a mut Nodes,
    /// Each token with its text. The last is `;`, and `at` never goes beyond it.
    tokens: Vec<(Token<'a>, &'a str)>,
    at: usize,
}

/// Parses the expression with which `text` begins. Returns its node, and the text after its `;`.
pub(super) fn expression<'t>(text: &'t str, setting: Setting, nodes: &mut Nodes) -> Result<(Node, &'t str)> {
    let (tokens, rest) = tokens(setting.source, text)?;
    setting.context.budget.grow(nodes.count(), cost::SET_UP * tokens.len())?;
    let mut parser = Parser { setting, nodes, tokens, at: 0 };
    let node = parser.composition()?;
    if parser.sign() != ";" {
        return Err(parser.expected("an operator or `;`"));
    }
    Ok((node, rest))
}

impl<'a> Parser<'a> {
    fn token(&self) -> &Token<'a> {
        &self.tokens[self.at].0
    }

    fn text(&self) -> &'a str {
        self.tokens[self.at].1
    }

    /// The next token if it is an operator or a bracket, and otherwise the empty text.
    fn sign(&self) -> &'static str {
        if let Token::Sign(sign) = self.token() { sign } else { "" }
    }

    /// Consumes the next token if it is `sign`, and returns whether it was.
    fn take(&mut self, sign: &str) -> bool {
        let is_there = self.sign() == sign;
        self.at += usize::from(is_there);
        is_there
    }

    fn require(&mut self, sign: &str) -> Result<()> {
        if self.take(sign) { Ok(()) } else { Err(self.expected(&format!("`{sign}`"))) }
    }

    fn expected(&self, what: &str) -> Error {
        self.setting.source.error(self.text(), format!("expected {what}, but found `{}`", self.text()))
    }

    fn add(&mut self, kind: Kind, text: &str) -> Node {
        self.nodes.add(kind, self.setting.source, text)
    }

    fn epsilon(&mut self) -> Node {
        self.add(Kind::Word(Word::default()), self.text())
    }

    /// Parses operands with `operators` between them, which all have one precedence and group to the left.
    fn chain(&mut self, operators: &[(&str, Binary)], operand: fn(&mut Self) -> Result<Node>) -> Result<Node> {
        let mut left = operand(self)?;
        while let Some(&(_, operator)) = operators.iter().find(|(sign, _)| *sign == self.sign()) {
            let text = self.text();
            self.at += 1;
            let right = operand(self)?;
            left = self.add(Kind::Binary(operator, left, right), text);
        }
        Ok(left)
    }

    fn composition(&mut self) -> Result<Node> {
        self.setting.depth += 1;
        self.setting
            .source
            .locate(self.text(), self.setting.context.budget.limits().check_nesting(self.setting.depth))?;
        let operators = [(".o.", Binary::Compose), (".O.", Binary::LenientCompose), (".x.", Binary::Cross)];
        let node = deeper(|| self.chain(&operators, Self::rules));
        self.setting.depth -= 1;
        node
    }

    /// Parses a restriction, parallel replace rules, or an expression that has neither. A `,` separates rules that
    /// share their contexts, and `,,` separates sets of such rules.
    fn rules(&mut self) -> Result<Node> {
        let text = self.text();
        let (mut left, mut is_dotted) = self.left_side()?;
        if self.take("=>") {
            let contexts = self.contexts()?;
            return Ok(self.add(Kind::Restriction(left, contexts), text));
        }
        if !is_dotted && !matches!(self.token(), Token::Arrow(_)) {
            return Ok(left);
        }
        let mut sets = Vec::new();
        let mut rules = Vec::new();
        loop {
            rules.push(self.rule(left, is_dotted)?);
            if !self.take(",") {
                let mut set =
                    Rules { rules: std::mem::take(&mut rules), contexts: Vec::new(), tapes: [Tape::Input; 2] };
                if let Some(tapes) = context_tapes(self.sign()) {
                    self.at += 1;
                    set.contexts = self.contexts()?;
                    set.tapes = tapes;
                }
                sets.push(set);
                if !self.take(",,") {
                    return Ok(self.add(Kind::Replace(sets), text));
                }
            }
            (left, is_dotted) = self.left_side()?;
        }
    }

    /// Parses what may be the left side of a rule. Also returns whether it stands in `[.` and `.]`.
    fn left_side(&mut self) -> Result<(Node, bool)> {
        if !self.take("[.") {
            return Ok((self.ordering()?, false));
        }
        let inside = self.optional_operand()?;
        self.require(".]").map(|()| (inside, true))
    }

    /// Parses the arrow and the right side of a replace rule.
    fn rule(&mut self, left: Node, is_dotted: bool) -> Result<Rule> {
        let Token::Arrow(arrow) = *self.token() else { return Err(self.expected("an arrow such as `->`")) };
        if arrow.is_from_right {
            let doubt = "this arrow is read as matching from the left, as in foma; xfst would match from the right";
            (self.setting.context.warn)(self.setting.source.warning(self.text(), doubt));
        }
        self.at += 1;
        let has_right = self.begins_operand();
        let first = self.optional_operand()?;
        let right = match has_right {
            _ if self.take("...") => Right::Marks(first, self.optional_operand()?),
            true => Right::Language(first),
            false => Right::Nothing,
        };
        Ok(Rule { left, arrow, right, is_dotted })
    }

    fn contexts(&mut self) -> Result<Vec<[Node; 2]>> {
        let mut contexts = Vec::new();
        loop {
            let left = self.optional_operand()?;
            self.require("_")?;
            contexts.push([left, self.optional_operand()?]);
            if !self.take(",") {
                return Ok(contexts);
            }
        }
    }

    /// Parses an operand if one begins here, and otherwise gives ε.
    fn optional_operand(&mut self) -> Result<Node> {
        if self.begins_operand() { self.ordering() } else { Ok(self.epsilon()) }
    }

    fn begins_operand(&self) -> bool {
        match self.token() {
            Token::Sign(sign) => ["~", "$", "$.", "$?", "\\", "[", "(", "`", "[]", "∅", "Σ", ".#.", "∀"].contains(sign),
            Token::Arrow(_) | Token::Repeat(..) => false,
            _ => true,
        }
    }

    /// Parses the shuffle `<>`, and the operators of order `<` and `>`.
    fn ordering(&mut self) -> Result<Node> {
        let mut left = self.union()?;
        while let sign @ ("<>" | "<" | ">") = self.sign() {
            let text = self.text();
            self.at += 1;
            let right = self.union()?;
            let kind = match sign {
                "<>" => Kind::Binary(Binary::Shuffle, left, right),
                "<" => Kind::Binary(Binary::Precedes, left, right),
                _ => Kind::Binary(Binary::Precedes, right, left),
            };
            left = self.add(kind, text);
        }
        Ok(left)
    }

    /// Parses union, intersection, difference and priority union, which all have one precedence.
    fn union(&mut self) -> Result<Node> {
        let mut left = self.concatenation()?;
        loop {
            let sign = self.sign();
            let text = self.text();
            let operator = match sign {
                "|" => {
                    let mut operands = vec![left];
                    while self.take("|") {
                        operands.push(self.concatenation()?);
                    }
                    left = self.add(Kind::Union(operands), text);
                    continue;
                }
                "&" => Binary::Intersect,
                "-" => Binary::Minus,
                ".P." => Binary::PriorityUnion(Tape::Input),
                ".p." => Binary::PriorityUnion(Tape::Output),
                "→" | "↔" => return Err(self.logic()),
                _ => return Ok(left),
            };
            self.at += 1;
            let right = self.concatenation()?;
            left = self.add(Kind::Binary(operator, left, right), text);
        }
    }

    /// The error for a sign of first-order logic.
    fn logic(&self) -> Error {
        self.setting.source.error(self.text(), "this belongs to foma's first-order logic, which is not read")
    }

    fn concatenation(&mut self) -> Result<Node> {
        let operators = [
            ("/", Binary::Ignore),
            ("./.", Binary::IgnoreInside),
            ("\\\\\\", Binary::LeftQuotient),
            ("///", Binary::RightQuotient),
            ("/\\/", Binary::InterleavedQuotient),
        ];
        let text = self.text();
        let mut parts = vec![self.chain(&operators, Self::prefixed)?];
        while self.begins_operand() {
            parts.push(self.chain(&operators, Self::prefixed)?);
        }
        Ok(if let [only] = parts[..] { only } else { self.add(Kind::Concatenation(parts), text) })
    }

    fn prefixed(&mut self) -> Result<Node> {
        let operators = [
            ("~", Unary::Complement),
            ("$", Unary::Contains),
            ("$.", Unary::ContainsOnce),
            ("$?", Unary::ContainsAtMostOnce),
        ];
        self.with_prefixes(&operators, Self::postfixed)
    }

    fn with_prefixes(&mut self, operators: &[(&str, Unary)], operand: fn(&mut Self) -> Result<Node>) -> Result<Node> {
        let mut prefixes = Vec::new();
        while let Some(&(_, operator)) = operators.iter().find(|(sign, _)| *sign == self.sign()) {
            prefixes.push((operator, self.text()));
            self.at += 1;
        }
        let mut node = operand(self)?;
        for (operator, text) in prefixes.into_iter().rev() {
            node = self.add(Kind::Unary(operator, node), text);
        }
        Ok(node)
    }

    fn postfixed(&mut self) -> Result<Node> {
        let term = |parser: &mut Self| parser.with_prefixes(&[("\\", Unary::OtherSymbol)], Self::primary);
        let mut node = term(self)?;
        loop {
            let text = self.text();
            let kind = match *self.token() {
                Token::Repeat(least, most) => Kind::Repeat(node, least, most),
                Token::Sign("*") => Kind::Repeat(node, 0, None),
                Token::Sign("+") => Kind::Repeat(node, 1, None),
                Token::Sign(".u") => Kind::Side(node, Tape::Input),
                Token::Sign(".l") => Kind::Side(node, Tape::Output),
                Token::Sign(".i") => Kind::Unary(Unary::Inverse, node),
                Token::Sign(".r") => Kind::Unary(Unary::Reverse, node),
                // `.f` eliminates flag diacritics. No net here has any, so it changes nothing.
                Token::Sign(".f") => Kind::Union(vec![node]),
                Token::Sign(":") => {
                    self.at += 1;
                    let output = term(self)?;
                    node = self.add(Kind::Binary(Binary::Cross, node, output), text);
                    continue;
                }
                _ => return Ok(node),
            };
            self.at += 1;
            node = self.add(kind, text);
        }
    }

    fn primary(&mut self) -> Result<Node> {
        if !self.begins_operand() {
            return Err(self.expected("an expression"));
        }
        if self.sign() == "∀" {
            return Err(self.logic());
        }
        let (token, text) = self.tokens[self.at].clone();
        let source = self.setting.source;
        self.at += 1;
        let one_symbol = |name: &str| source.locate(text, atom(name));
        let kind = match token {
            Token::Name(name, is_escaped) => match (self.named(&name), name.as_str()) {
                (Some(node), _) => return Ok(node),
                (None, "0") if !is_escaped => Kind::Word(Word::default()),
                (None, "?") if !is_escaped => Kind::AnySymbol,
                (None, _) => one_symbol(&name)?,
            },
            Token::Quoted(name) => one_symbol(&name)?,
            Token::Braced(letters) => Kind::Word(exploded(letters)),
            Token::Call(name) => return self.call(name, text),
            Token::File(kind, path) => {
                return source.locate(text, read_file(kind, path, text, self.setting, self.nodes));
            }
            Token::Sign("[") => return self.composition().and_then(|inside| self.require("]").map(|()| inside)),
            Token::Sign("(") => {
                let inside = self.composition()?;
                self.require(")").map(|()| Kind::Repeat(inside, 0, Some(1)))?
            }
            Token::Sign("`") => self.substitution()?,
            Token::Sign("[]") => Kind::Word(Word::default()),
            Token::Sign("∅") => Kind::Union(Vec::new()),
            Token::Sign("Σ") => Kind::AnySymbol,
            Token::Sign(".#.") => one_symbol(text)?,
            _ => {
                return Err(
                    source.error(text, format!("`{text}` cannot stand here; put brackets round it and its operand"))
                );
            }
        };
        Ok(self.add(kind, text))
    }

    /// The node that `name` stands for: an argument of the present function, or else a definition.
    fn named(&self, name: &str) -> Option<Node> {
        let argument = self.setting.arguments.iter().find(|(parameter, _)| parameter == name);
        argument.map(|&(_, node)| node).or_else(|| self.setting.names.nets.get(name).copied())
    }

    /// Parses the `[net, old, new]` that follows a backquote.
    fn substitution(&mut self) -> Result<Kind> {
        self.require("[")?;
        let net = self.composition()?;
        let mut symbols = Vec::new();
        for _ in 0..2 {
            self.require(",")?;
            symbols.push(match self.token() {
                Token::Name(name, false) if name == "0" => None,
                Token::Name(name, _) | Token::Quoted(name) => {
                    Some(self.setting.source.locate(self.text(), symbol(name))?)
                }
                _ => return Err(self.expected("a symbol")),
            });
            self.at += 1;
        }
        let old = symbols[0]
            .take()
            .ok_or_else(|| self.setting.source.error(self.text(), "the symbol to be replaced cannot be ε"))?;
        self.require("]").map(|()| Kind::Rename(net, old, symbols[1].take()))
    }

    /// Parses the arguments of the function `name`, and returns the node of its result.
    fn call(&mut self, name: &str, text: &str) -> Result<Node> {
        let mut arguments = Vec::new();
        loop {
            let argument = self.composition()?;
            arguments.push(self.nodes.share(argument));
            if !self.take(",") {
                break;
            }
        }
        self.require(")")?;
        let Setting { names, source, .. } = self.setting;
        let built_in = match (name, &arguments[..]) {
            ("_isidentity", &[net]) => Kind::Unary(Unary::IsIdentity, net),
            ("_isfunctional", &[net]) => Kind::Unary(Unary::IsFunction, net),
            ("_allfinal", &[net]) => Kind::Unary(Unary::Prefixes, net),
            _ if name.starts_with('_') => {
                return Err(source.error(text, format!("foma's function `{name}` is not read")));
            }
            _ => {
                let function = names.functions.get(&(SmolStr::from(name), arguments.len())).ok_or_else(|| {
                    let count = crate::error::counted(arguments.len(), "parameter");
                    source
                        .error(text, format!("there is no function `{name}` of {count}"))
                        .hint("if the brackets are meant as an optional part, put a space before the `(`")
                })?;
                let arguments: Vec<(SmolStr, Node)> = function.parameters.iter().cloned().zip(arguments).collect();
                let setting = Setting { source: &function.source, arguments: &arguments, ..self.setting };
                return expression(&function.source.text[function.body.clone()], setting, self.nodes)
                    .map(|(node, _)| node);
            }
        };
        Ok(self.add(built_in, text))
    }
}

/// If `sign` introduces the contexts of a rule, the tapes on which their left and their right side are matched.
fn context_tapes(sign: &str) -> Option<[Tape; 2]> {
    match sign {
        "||" => Some([Tape::Input, Tape::Input]),
        "//" => Some([Tape::Output, Tape::Input]),
        "\\\\" => Some([Tape::Input, Tape::Output]),
        "\\/" => Some([Tape::Output, Tape::Output]),
        _ => None,
    }
}

/// The string that has a plain symbol for each character of `text`.
pub(super) fn exploded(text: &str) -> Word {
    text.chars().map(|c| Label::plain(c.encode_utf8(&mut [0; 4]))).collect()
}
