//! The IETF's ABNF (RFC 5234 and 7405).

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

/// RFC 5234, appendix B.1.
const CORE: &str = r#"ALPHA = %x41-5A / %x61-7A  BIT = %x30-31  CHAR = %x01-7F  CR = %x0D  CRLF = CR LF  CTL = %x00-1F / %x7F
DIGIT = %x30-39  DQUOTE = %x22  HEXDIG = DIGIT / %x41-46 / %x61-66  HTAB = %x09  LF = %x0A  LWSP = *(WSP / CRLF WSP)
OCTET = %x00-FF  SP = %x20  VCHAR = %x21-7E  WSP = SP / HTAB"#;

/// What `source` leaves undefined, or gives in prose, is taken from the other files of the `options`.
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
    // Every rule of the file is read, so that its faults are found.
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
    let mut done = 0;
    while let Some((&address, &lhs)) = reader.wanted.get_index(done) {
        reader.read_rule(address, lhs)?;
        done += 1;
    }
    for (name, meaning) in &reader.doubts {
        context.warn(format!("`{name}` is taken for {meaning}"));
    }
    let grammar = reader.rules.finish(start, context)?;
    if options.bytes.is_none() && grammar.looks_like_octets() {
        let doubt = format!("`{}` seems to count in octets, but its values are taken as characters", source.name);
        (context.warn)(
            Warning::new(doubt)
                .hint("`bytes=true` (--bytes) takes them as UTF-8, and `bytes=false` (--bytes=false) as they are"),
        );
    }
    if options.bytes == Some(true) { grammar.decoded_from_utf8(context.budget) } else { Ok(grammar) }
}

/// The positions of a file, and of a rule within it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Address {
    file: usize,
    rule: usize,
}

struct Reader<'a> {
    /// The last has the core rules.
    files: &'a [File<'a>],
    rules: Rules<'a>,
    /// The nonterminal of each rule that is needed.
    wanted: IndexMap<Address, Nonterminal>,
    /// The names that could mean two rules, and what each is taken for.
    doubts: IndexMap<&'a str, String>,
    is_of_octets: bool,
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

    fn nonterminal(&mut self, address: Address) -> Nonterminal {
        let name = self.name_at(address);
        *self.wanted.entry(address).or_insert_with(|| self.rules.builder.fresh(name))
    }

    /// `key` is a name in lower case.
    fn definition_in(&self, file: usize, key: &str) -> Option<Address> {
        self.files[file].definition(key).map(|rule| Address { file, rule })
    }

    /// In this file unless it is to be `elsewhere`, then in the others, then among the core rules.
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
                let theirs = format!("`{}` of `{}`", self.name_at(other), self.files[other.file].source.name);
                let (chosen, meaning) = if self.name_at(of_core) == name {
                    (of_core, format!("the core rule, and not for {theirs}"))
                } else {
                    (other, format!("{theirs}, and not for the core rule"))
                };
                self.doubts.entry(name).or_insert(meaning);
                chosen
            }
            (other, of_core) => other.or(of_core)?,
        };
        Some(self.nonterminal(found))
    }

    fn read_rule(&mut self, address: Address, lhs: Nonterminal) -> Result<()> {
        let file = &self.files[address.file];
        let rule = &file.rules[address.rule];
        self.current = address;
        self.rules.begin(lhs, rule.name, file.source.line_of(rule.name));
        let mut alternatives = Vec::new();
        // With nothing but `=/`, it adds to the rule of another file.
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

    /// RFC 9110, section 5.6.1.1: commas between the items, and optional white space round each comma.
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

    fn value(&mut self, text: &str) -> Result<Row> {
        let fault = |cause: &str| self.source().error(text, format!("`{text}` is {cause}"));
        let sets = sets_of_value(text).ok_or_else(|| fault("no value such as `%x41`, `%x41-5A` or `%d13.10`"))?;
        if self.is_of_octets && sets.iter().flat_map(CharSet::ranges).any(|(_, last)| last > '\u{ff}') {
            return Err(fault("no octet, so this grammar is not of bytes"));
        }
        Ok(sets.into_iter().flat_map(|set| self.rules.class(set)).collect())
    }

    /// Prose stands for a rule of another file: the one that it cites, or else the one of which it is the whole.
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

    fn reference(&mut self, name: &'a str, place: &'a str, elsewhere: bool) -> Row {
        // `<name>` is also just a way to write a name.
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

/// One set for a range, and one for each number of `%d13.10`.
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
