//! `fsc apply`, which rewrites the lines of standard input with a transducer.

use std::sync::Arc;

use super::arguments::Apply;
use super::terminal::Terminal;
use crate::api::command::{Host, is_standard_stream, open};
use crate::error::{Error, Result};
use crate::{Context, Session, Transducer, Value};

pub(super) fn apply(flags: &Apply, terminal: &Arc<Terminal>) -> Result<()> {
    if is_standard_stream(&flags.path) {
        return Err(Error::input("`-` cannot be used here, since the lines to rewrite come from standard input")
            .hint("name a file instead"));
    }
    let context = terminal.context();
    let transducer = chosen(flags, terminal, &context)?;
    let transducer = if flags.up { transducer.inverse() } else { transducer };
    transducer.rewrite_stream(std::io::stdin().lock(), flags.words, &|text| terminal.write(text), &context)
}

/// The transducer to apply: the value of `--method`, or else the one in the file, or the last one of a script.
fn chosen(flags: &Apply, terminal: &Terminal, context: &Context) -> Result<Transducer> {
    let is_script = flags.from.is_none() && flags.path.extension().is_some_and(|extension| extension == "fsc");
    if !is_script && flags.method.is_none() {
        let mut options = flags.reading.options.clone();
        if let Some(name) = &flags.from {
            options = options.format(name.parse()?);
        }
        return open(&flags.path, &options, context)?.value.to_transducer(context);
    }

    let mut session = Session::with_context(context.clone());
    session.use_library(&flags.path)?;
    if let Some(expression) = &flags.method {
        return session.evaluate(expression)?.to_transducer(context);
    }
    let names = session.transducer_names();
    let Some(Value::Transducer(last)) = names.last().map(|name| session.get(name)).transpose()?.flatten() else {
        return Err(Error::input(format!("`{}` does not assign a transducer to any register", flags.path.display())));
    };
    if let [_, .., name] = names[..] {
        terminal.note(&format!("applying `{name}`, the last transducer of the script; --method chooses another"));
    }
    Ok(last)
}
