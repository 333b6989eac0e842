//! OpenFst's symbol tables: a name and its number on each line. Number 0 is ε.

use std::path::Path;

use hashbrown::HashMap;

use crate::automaton::Limits;
use crate::error::Result;
use crate::format::io::text;

/// A symbol table that was read from a file.
pub struct Table {
    /// The name of the file, for messages.
    pub file: String,
    /// The content of the file, which is copied when an automaton is written with this table.
    pub text: String,
    numbers: HashMap<String, u64>,
    /// The first name that the table gives to each number.
    names: HashMap<u64, String>,
}

impl Table {
    pub fn read(path: &Path, limits: &Limits) -> Result<Self> {
        let source = text::read(path, limits)?;
        let mut numbers = HashMap::new();
        let mut names = HashMap::new();
        for line in source.text.lines().map(|line| line.trim_matches([' ', '\t'])).filter(|line| !line.is_empty()) {
            let entry = line
                .rsplit_once([' ', '\t'])
                .and_then(|(name, number)| Some((name.trim_end_matches([' ', '\t']), number.parse().ok()?)));
            let (name, number) = entry.ok_or_else(|| source.error(line, "expected a symbol and its number"))?;
            numbers.insert(name.to_owned(), number);
            names.entry(number).or_insert_with(|| name.to_owned());
        }
        Ok(Self { file: source.name, text: source.text, numbers, names })
    }

    /// The name of ε, if the table has one.
    pub fn epsilon(&self) -> Option<&str> {
        self.names.get(&0).map(String::as_str)
    }

    pub fn has(&self, name: &str) -> bool {
        self.numbers.contains_key(name)
    }

    /// The name for `number`, if that is the text of a number in the table.
    pub fn name_of(&self, number: &str) -> Option<&str> {
        self.names.get(&number.parse::<u64>().ok()?).map(String::as_str)
    }
}
