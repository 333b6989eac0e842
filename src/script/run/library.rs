//! Finds what `use` names: a file beside the script, or else a built-in library. The built-in libraries are the files
//! of `scripts/`, which are compiled into the program.

use std::path::PathBuf;
use std::sync::Arc;

use hashbrown::HashSet;
use smol_str::{SmolStr, format_smolstr};

use crate::automaton::Budget;
use crate::error::{Error, Result, Source};
use crate::script::{Script, path_in};

/// Pairs each name with the text of its file in `scripts/`.
macro_rules! built_in {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../../scripts/", $name, ".fsc")))),*]
    };
}

/// The name and the text of each built-in library.
pub(crate) const BUILT_IN: &[(&str, &str)] = built_in![
    "compare",
    "egecioglu-2009",
    "eight-formulae",
    "experiment",
    "grimley-evans",
    "grimley-evans-1997",
    "grimley-evans-figure-2",
    "mine",
    "mohri-nederhof-2001",
    "nederhof-2000",
];

/// What identifies a library however it was named, so that a cycle of `use` can be detected.
#[derive(PartialEq)]
pub(crate) enum Identity {
    File(PathBuf),
    BuiltIn(&'static str),
}

/// Gives each name of a foma file a distinct register name that a script can spell.
///
/// A name that needs no change keeps its spelling. Among other names that would be spelt alike, the one that was
/// defined last gets that spelling, and the earlier ones get a number after it.
pub(crate) fn register_names(names: &[&SmolStr]) -> Vec<SmolStr> {
    let mut registers: Vec<SmolStr> = names.iter().map(|name| spellable(name)).collect();

    // `taken` has every spelling that a numbered name must avoid, and `given` those that have found their owner.
    let mut taken: HashSet<SmolStr> = registers.iter().cloned().collect();
    let mut given: HashSet<SmolStr> = names.iter().copied().filter(|&name| spellable(name) == *name).cloned().collect();
    for (register, &name) in registers.iter_mut().zip(names).rev() {
        if register == name || given.insert(register.clone()) {
            continue;
        }
        let mut number = 2;
        while !taken.insert(format_smolstr!("{register}_{number}")) {
            number += 1;
        }
        *register = format_smolstr!("{register}_{number}");
    }
    registers
}

/// Makes a valid name of `name`. Each character that a name cannot hold becomes `_`, and `_` is put in front if the
/// result begins with a digit or is a keyword.
fn spellable(name: &str) -> SmolStr {
    let name = name.replace(|c: char| !c.is_alphanumeric(), "_");
    if crate::script::syntax::parse::is_name(&name) { name.into() } else { format!("_{name}").into() }
}

/// Loads the library that the script `user` calls `name`. It tries the file `name`, then the file `name.fsc`, and then
/// the built-in libraries.
pub(crate) fn load(name: &str, user: &Script, budget: &Budget) -> Result<(Arc<Script>, Identity)> {
    let path = path_in(&user.folder, name);
    if let Some(path) =
        [path_in(&user.folder, &format!("{name}.fsc")), path.clone()].into_iter().rfind(|path| path.is_file())
    {
        return Ok((Script::from_file(&path, budget)?, Identity::File(path.canonicalize().unwrap_or(path))));
    }
    let stem = name.strip_suffix(".fsc").unwrap_or(name);
    let Some(&(stem, text)) = BUILT_IN.iter().find(|library| library.0 == stem) else {
        let error = Error::input(format!("there is no file `{}` and no built-in library of that name", path.display()));
        return Err(error.suggest(stem, BUILT_IN.iter().map(|library| library.0)));
    };
    Ok((Script::in_working_directory(Source::new(format!("<built-in>/{stem}.fsc"), text)), Identity::BuiltIn(stem)))
}
