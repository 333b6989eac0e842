//! Spelling a call of the script language. Every recipe and every name of a row is put together here.

use std::fmt::Display;

pub(crate) struct Call {
    name: &'static str,
    arguments: Vec<Argument>,
}

struct Argument {
    text: String,
    /// A table leaves it out, and a recipe keeps it.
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

    pub fn with_some(self, name: &str, value: Option<impl Display>) -> Self {
        value.into_iter().fold(self, |call, value| call.with(name, value))
    }

    /// For a parameter that is 1 in the method as it was published.
    pub fn with_unless_one(self, name: &str, value: usize) -> Self {
        self.with_some(name, (value != 1).then_some(value))
    }

    /// For a parameter whose default, `usual`, is only a choice of ours.
    pub fn with_usual(mut self, name: &str, value: usize, usual: usize) -> Self {
        self.arguments.push(Argument { text: format!("{name}={value}"), is_usual: value == usual });
        self
    }

    pub fn without_usual(mut self) -> Self {
        self.arguments.retain(|argument| !argument.is_usual);
        self
    }

    /// `grammar` is the first argument.
    pub fn applied_to(&self, grammar: &str) -> String {
        let rest: String = self.arguments.iter().flat_map(|argument| [", ", &argument.text]).collect();
        format!("{}({grammar}{rest})", self.name)
    }
}

pub(crate) fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", items.into_iter().collect::<Vec<_>>().join(", "))
}
