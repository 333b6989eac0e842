//! Reads the IETF's ABNF (RFC 5234 and 7405).
//!
//! A grammar in an RFC often leaves rules to other RFCs, either by not defining them or by describing them in *prose*,
//! which is text between `<` and `>`. Such rules are looked for in the files of the option `with`, and then among the
//! *core rules* that RFC 5234 defines for all grammars.

mod file;
mod parse;
mod prose;
mod tokens;

use file::File;
use indexmap::IndexMap;
use parse::Leaf;
use tokens::tokens;

use super::notation::{Count, Lower, Row, Rules, evenly, inside};
use crate::error::{Error, Result, Source, Warning};
use crate::format::io::text;
use crate::format::{Context, ReadOptions};
use crate::grammar::{Grammar, Item, Nonterminal};
use crate::symbol::CharSet;

/// The core rules, from appendix B.1 of RFC 5234.
const CORE: &str = r#"ALPHA = %x41-5A / %x61-7A  BIT = %x30-31  CHAR = %x01-7F  CR = %x0D  CRLF = CR LF  CTL = %x00-1F / %x7F
DIGIT = %x30-39  DQUOTE = %x22  HEXDIG = DIGIT / %x41-46 / %x61-66  HTAB = %x09  LF = %x0A  LWSP = *(WSP / CRLF WSP)
OCTET = %x00-FF  SP = %x20  VCHAR = %x21-7E  WSP = SP / HTAB"#;

/// Reads the grammar in `source`. A rule that it leaves undefined, or gives in prose, is taken from the other files
/// that `options` names.
pub(in crate::format) fn read(source: &Source, options: &ReadOptions, context: &Context) -> Result<Grammar> {
    let others =
        options.with.iter().map(|path| text::read(path, context.budget.limits())).collect::<Result<Vec<_>>>()?;
    let core = Source::new("<core rules>", CORE);
    let sources: Vec<&Source> = [source].into_iter().chain(&others).chain([&core]).collect();
    let lexemes = sources.iter().map(|source| tokens(source, context.budget)).collect::<Result<Vec<_>>>()?;
    let mut files = Vec::new();
    for (source, lexemes) in sources.iter().zip(&lexemes) {
        files.push(File::new(source, lexemes, context)?);
    }

    let first = Address { file: 0, rule: 0 };
    let mut reader = Reader {
        files: &files,
        rules: Rules::new(context.budget),
        wanted: IndexMap::new(),
        doubts: IndexMap::new(),
        is_of_octets: options.bytes == Some(true),
        current: first,
    };

    // Every rule of the main file is read, even if the start does not need it, so that its faults are found.
    for rule in 0..files[0].rules.len() {
        reader.nonterminal(Address { file: 0, rule });
    }
    let start = match options.start.as_deref() {
        None => {
            if let Some(doubt) = files[0].uses().doubt_first_rule(files[0].rules.len()) {
                (context.warn)(doubt.at(|| source.place_of(reader.name_at(first))));
            }
            reader.nonterminal(first)
        }
        Some(name) => reader.find(name, false).ok_or_else(|| {
            Error::input(format!("`{}` has no rule `{name}`", source.name)).suggest(name, files[0].names())
        })?,
    };

    // Reading a rule adds the rules that it refers to, so `wanted` serves as a queue.
    let mut done = 0;
    while let Some((&address, &lhs)) = reader.wanted.get_index(done) {
        reader.read_rule(address, lhs)?;
        done += 1;
    }
    for (name, meaning) in &reader.doubts {
        context.warn(format!("`{name}` is taken to mean {meaning}"));
    }

    let grammar = reader.rules.finish(start, context)?;
    if options.bytes.is_none() && grammar.looks_like_octets() {
        let doubt = format!("`{}` seems to describe bytes, but its numeric values are read as characters", source.name);
        (context.warn)(Warning::new(doubt).hint(
            "`bytes=true` (--bytes) reads them as the bytes of UTF-8; `bytes=false` (--bytes=false) keeps \
             them as characters, without this warning",
        ));
    }
    if options.bytes == Some(true) { grammar.decoded_from_utf8(context.budget) } else { Ok(grammar) }
}

/// Identifies a rule by the position of its file in [`Reader::files`], and by its position within that file.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Address {
    file: usize,
    rule: usize,
}

/// Turns the rules of ABNF files into plain rules.
struct Reader<'a> {
    /// The main file, then those of the option `with`, and last the core rules.
    files: &'a [File<'a>],
    rules: Rules<'a>,
    /// The nonterminal of each rule that is needed.
    wanted: IndexMap<Address, Nonterminal>,
    /// The names that could mean either a core rule or a rule of another file, each with the words for the choice that
    /// was made.
    doubts: IndexMap<&'a str, String>,
    /// Whether values and quoted text stand for bytes of UTF-8, and not for characters.
    is_of_octets: bool,
    /// The rule that is being read.
    current: Address,
}

impl<'a> Lower<'a> for Reader<'a> {
    type Leaf = Leaf<'a>;

    fn rules(&mut self) -> &mut Rules<'a> {
        &mut self.rules
    }

    fn source(&self) -> &Source {
        self.files[self.current.file].source
    }

    fn leaf(&mut self, leaf: &Leaf<'a>) -> Result<Row> {
        match *leaf {
            Leaf::Name(name) => Ok(self.reference(name, name, false)),
            Leaf::Prose(text) => Ok(self.prose(text)),
            Leaf::Text(text) => Ok(self.text(text)),
            Leaf::Value(text) => self.value(text),
            Leaf::List { ref item, count, place } => {
                let item = self.row(item)?;
                let list = self.list(item, count);
                self.source().locate(place, list)
            }
        }
    }
}

impl<'a> Reader<'a> {
    fn name_at(&self, address: Address) -> &'a str {
        self.files[address.file].rules[address.rule].name
    }

    /// The nonterminal of the rule at `address`. The first call for a rule queues it to be read.
    fn nonterminal(&mut self, address: Address) -> Nonterminal {
        let name = self.name_at(address);
        *self.wanted.entry(address).or_insert_with(|| self.rules.builder.fresh(name))
    }

    /// The rule that `file` has for `key`, unless it is only prose. `key` is a name in lower case.
    fn definition_in(&self, file: usize, key: &str) -> Option<Address> {
        self.files[file].definition(key).map(|rule| Address { file, rule })
    }

    /// Looks for the rule `name` in the current file, then in the other files, and then among the core rules. With
    /// `elsewhere`, the current file is skipped.
    fn find(&mut self, name: &'a str, elsewhere: bool) -> Option<Nonterminal> {
        let key = name.to_lowercase();
        let this_file = self.current.file;
        let core = self.files.len() - 1;
        if !elsewhere && let Some(rule) = self.files[this_file].rules.get_index_of(&key) {
            return Some(self.nonterminal(Address { file: this_file, rule }));
        }
        let of_other = (0..core).filter(|&file| file != this_file).find_map(|file| self.definition_in(file, &key));
        let found = match (of_other, self.definition_in(core, &key)) {
            // Names ignore case, but `CHAR` is more likely the core rule than another file's `char`.
            (Some(other), Some(of_core)) if self.name_at(other) != name => {
                let other_rule = format!("`{}` of `{}`", self.name_at(other), self.files[other.file].source.name);
                let (chosen, meaning) = if self.name_at(of_core) == name {
                    (of_core, format!("the core rule, and not {other_rule}"))
                } else {
                    (other, format!("{other_rule}, and not the core rule"))
                };
                self.doubts.entry(name).or_insert(meaning);
                chosen
            }
            (other, of_core) => other.or(of_core)?,
        };
        Some(self.nonterminal(found))
    }

    /// Parses the rule at `address`, and adds its alternatives to `lhs`.
    fn read_rule(&mut self, address: Address, lhs: Nonterminal) -> Result<()> {
        let file = &self.files[address.file];
        let rule = &file.rules[address.rule];
        self.current = address;
        self.rules.begin(lhs, rule.name, file.source.line_of(rule.name));
        let mut alternatives = Vec::new();

        // A rule that is defined only with `=/` extends the rule of that name in another file.
        if rule.bodies.iter().all(|body| body.is_addition) {
            alternatives = evenly(vec![self.reference(rule.name, rule.name, true)]);
        }
        for body in &rule.bodies {
            let expr = parse::body(file.source, rule.name, body.lexemes, self.rules.budget)?;
            alternatives.extend(self.alternatives(&expr)?);
        }
        self.rules.add(lhs, alternatives);
        Ok(())
    }

    /// Expands the list `#item` of RFC 9110, section 5.6.1.1. It has commas between the items, and optional white space
    /// round each comma.
    fn list(&mut self, item: Row, count: Count) -> Result<Row> {
        if count.most == Some(0) {
            return self.rules.repeat(item, count);
        }
        let blank = self.rules.class(CharSet::of([' ', '\t']));
        let space = self.rules.repeat(blank, Count::ANY)?;
        let comma = self.rules.class(CharSet::of([',']));
        let further = [&space[..], &comma, &space, &item].concat();
        let one_fewer = Count::new(count.least.saturating_sub(1), count.most.map(|most| most - 1));
        let some = [item, self.rules.repeat(further, one_fewer)?].concat();
        Ok(if count.least == 0 { self.rules.choice(evenly(vec![some, Row::new()])) } else { some })
    }

    /// Gives the sequence for a quoted string. It ignores the case of ASCII letters, unless it begins with `%s`.
    fn text(&mut self, text: &str) -> Row {
        let ignores_case = !text.starts_with("%s") && !text.starts_with("%S");
        let inside = inside(if text.starts_with('%') { &text[2..] } else { text });
        let units: Vec<char> =
            if self.is_of_octets { inside.bytes().map(char::from).collect() } else { inside.chars().collect() };
        let mut row = Row::new();
        for c in units {
            let cases = if ignores_case { [c.to_ascii_lowercase(), c.to_ascii_uppercase()] } else { [c, c] };
            row.extend(self.rules.class(CharSet::of(cases)));
        }
        row
    }

    /// Gives the sequence for a numeric value such as `%x41-5A`.
    fn value(&mut self, text: &str) -> Result<Row> {
        let fault = |cause: &str| self.source().error(text, format!("`{text}` is {cause}"));
        let sets =
            sets_of_value(text).ok_or_else(|| fault("not a numeric value such as `%x41`, `%x41-5A` or `%d13.10`"))?;
        if self.is_of_octets && sets.iter().flat_map(CharSet::ranges).any(|(_, last)| last > '\u{ff}') {
            return Err(fault("too large for an octet, so this grammar cannot be read as bytes"));
        }
        Ok(sets.into_iter().flat_map(|set| self.rules.class(set)).collect())
    }

    /// Resolves prose to a rule of another file. That is the rule that the prose cites, or, if the prose is the whole
    /// body of a rule, the rule of the same name. Any other prose is an error if the start symbol reaches it.
    fn prose(&mut self, text: &'a str) -> Row {
        if let Some(name) = prose::cited_rule(text) {
            return self.reference(name, text, true);
        }
        let file = &self.files[self.current.file];
        let rule = self.name_at(self.current);
        let key = rule.to_lowercase();
        let remedy = if file.is_only_prose(&key) {
            if let Some(found) = (0..self.files.len() - 1).find_map(|other| self.definition_in(other, &key)) {
                return vec![Item::Nonterminal(self.nonterminal(found))];
            }
            format!("write it as ABNF, here or as a rule `{rule}` in a file that `with=` (--with) names")
        } else {
            "write it as ABNF, or as the name of a rule that `with=` (--with) supplies".to_owned()
        };
        self.rules
            .gap(move || file.source.error(text, format!("`{text}` is prose, which cannot be read")).hint(&remedy))
    }

    /// Gives the sequence for a use of the rule `name`. `place` is the text that uses it, which is the name itself or
    /// prose that cites it. With `elsewhere`, the rule is expected in another file.
    fn reference(&mut self, name: &'a str, place: &'a str, elsewhere: bool) -> Row {
        // `<name>` is also just a way to write a name, so it may mean a rule of this file. But in `name = <name>` it
        // must mean a rule of another file.
        let names_other_rule = place.len() == name.len() + 2 && !name.eq_ignore_ascii_case(self.name_at(self.current));
        if let Some(found) = self.find(name, elsewhere && !names_other_rule) {
            return vec![Item::Nonterminal(found)];
        }
        let file = &self.files[self.current.file];
        self.rules.gap(move || {
            let cause =
                if place.starts_with('<') { "is prose, which cannot be read" } else { "is used but not defined" };
            let error = file
                .source
                .error(place, format!("`{place}` {cause}"))
                .hint("`with=\"other.abnf\"` (--with) takes the rule from another file");
            if elsewhere { error } else { error.suggest(name, file.names()) }
        })
    }
}

/// Parses a numeric value into the set of characters at each position. A range such as `%x41-5A` gives one set, and a
/// sequence such as `%d13.10` one for each number. Gives `None` if `text` is malformed.
fn sets_of_value(text: &str) -> Option<Vec<CharSet>> {
    let radix = match text.get(1..2)? {
        "b" | "B" => 2,
        "d" | "D" => 10,
        "x" | "X" => 16,
        _ => return None,
    };
    let number = |digits: &str| u32::from_str_radix(digits, radix).ok();
    if let Some((first, last)) = text[2..].split_once('-') {
        let first = number(first)?;
        let last = number(last)?;
        return (first <= last).then(|| vec![CharSet::of_codes([(first, last)])]);
    }
    text[2..].split('.').map(|digits| number(digits).map(|code| CharSet::of_codes([(code, code)]))).collect()
}
