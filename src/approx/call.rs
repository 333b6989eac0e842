//! Spelling a call in the script language. Every recipe, and every method's name in a table, is put together here.

use std::fmt::Display;

/// A call of a built-in, without its first argument, the grammar.
pub(crate) struct Call {
    name: &'static str,
    arguments: Vec<Argument>,
}

struct Argument {
    text: String,
    /// Whether the argument has its default value. A name in a table then leaves it out, while a recipe keeps it.
    is_usual: bool,
}

impl Call {
    pub fn of(name: &'static str) -> Self {
        Self { name, arguments: Vec::new() }
    }

    pub fn with_unnamed(mut self, value: impl Display) -> Self {
        self.arguments.push(Argument { text: value.to_string(), is_usual: false });
        self
    }

    pub fn with(self, name: &str, value: impl Display) -> Self {
        self.with_unnamed(format!("{name}={value}"))
    }

    /// Adds the argument `name` if there is a `value`.
    pub fn with_some(self, name: &str, value: Option<impl Display>) -> Self {
        value.into_iter().fold(self, |call, value| call.with(name, value))
    }

    /// Adds an argument unless it is 1. This suits a parameter that is 1 in the method as it was published.
    pub fn with_unless_one(self, name: &str, value: usize) -> Self {
        self.with_some(name, (value != 1).then_some(value))
    }

    /// Adds an argument whose default, `usual`, is this project's choice. [`Self::without_usual`] drops it if it has
    /// that value.
    pub fn with_usual(mut self, name: &str, value: usize, usual: usize) -> Self {
        self.arguments.push(Argument { text: format!("{name}={value}"), is_usual: value == usual });
        self
    }

    pub fn without_usual(mut self) -> Self {
        self.arguments.retain(|argument| !argument.is_usual);
        self
    }

    /// The text of the call, with `grammar` as its first argument.
    pub fn applied_to(&self, grammar: &str) -> String {
        let rest: String = self.arguments.iter().flat_map(|argument| [", ", &argument.text]).collect();
        format!("{}({grammar}{rest})", self.name)
    }
}

/// Spells `items` as a list of the script language.
pub(crate) fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", items.into_iter().collect::<Vec<_>>().join(", "))
}
