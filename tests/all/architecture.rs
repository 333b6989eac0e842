//! Which module may use which, as `docs/architecture.md` has it.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use regex::Regex;

use crate::common::root;

fn sources(path: &Path) -> Vec<PathBuf> {
    if path.is_file() {
        return vec![path.to_owned()];
    }
    path.read_dir().unwrap().flat_map(|entry| sources(&entry.unwrap().path())).collect()
}

/// The names after `prefix` in the code of a file, also within `prefix{…}`. Tests and comments may name anything.
fn named_after(prefix: &str, file: &Path) -> BTreeSet<String> {
    let text = std::fs::read_to_string(file).unwrap();
    let code = text.split("#[cfg(test)]\nmod tests").next().unwrap();
    let code = Regex::new("//.*").unwrap().replace_all(code, "");
    let paths = Regex::new(&format!(r"\b{prefix}(\w+|\{{[^;]*)")).unwrap();
    let entry = Regex::new(r"(?:^|[{,])\s*(\w+)").unwrap();
    let inner = Regex::new(r"::\{[^}]*\}").unwrap();
    let lists = paths.captures_iter(&code).map(|path| inner.replace_all(&path[1], "").into_owned());
    lists.flat_map(|list| entry.captures_iter(&list).map(|name| name[1].to_owned()).collect::<Vec<_>>()).collect()
}

/// In the order of the manual's table.
fn rooms() -> Vec<String> {
    let manual = std::fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let table = manual.split("| `src/` |").nth(1).unwrap().split("\n\n").next().unwrap();
    Regex::new(r"(?m)^\| `(\w+)` ").unwrap().captures_iter(table).map(|row| row[1].to_owned()).collect()
}

#[test]
fn a_room_uses_only_those_before_it() {
    let rooms = rooms();
    for entry in root().join("src").read_dir().unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_dir())
    {
        let module = entry.file_name().unwrap().to_str().unwrap();
        let position =
            rooms.iter().position(|room| room == module).unwrap_or_else(|| panic!("`{module}` is in no row"));
        for file in sources(&entry).iter().filter(|file| !file.ends_with("fallbacks.rs")) {
            let used = named_after("crate::", file);
            let later = rooms[position + 1..].iter().find(|room| used.contains(*room));
            assert_eq!(later, None, "{}", file.display());
        }
    }
}

#[test]
fn the_command_is_a_client_of_the_library() {
    let inner: BTreeSet<String> =
        rooms().into_iter().filter(|room| !["api", "error"].contains(&room.as_str())).collect();
    assert!(inner.contains("script") && inner.contains("format"));
    let mut used = BTreeSet::new();
    for file in sources(&root().join("src/cli")) {
        used.extend(named_after("crate::", &file));
        assert!(named_after("super::super::", &file).is_empty(), "{}", file.display());
    }
    assert!(used.contains("Context") && used.contains("api"));
    assert_eq!(used.intersection(&inner).next(), None);
}

#[test]
fn patterns_are_read_without_what_writes_them() {
    let parts = ["syntax.rs", "term", "read", "write"];
    for (position, part) in parts.iter().enumerate() {
        for file in sources(&root().join("src/pattern").join(part)) {
            let used = &named_after("pattern::", &file) | &named_after("super::", &file);
            assert_eq!(parts[position + 1..].iter().find(|later| used.contains(**later)), None, "{}", file.display());
        }
    }
}

#[test]
fn a_let_has_one_binding_and_a_doc_comment_names_its_subject() {
    let packed_let = Regex::new(r"(?m)^\s*let \((mut )?\w+(, (mut )?\w+)+\) =\s+\(.*,.*\);$").unwrap();
    // The pattern matches only the first line of a comment, since a later sentence has its subject before it.
    let no_subject = Regex::new(r"(?m)^(\s*[^/\s].*|)\n\s*/// (That|Those|So many|So much)\b.*").unwrap();
    for file in ["src", "python/src"].iter().flat_map(|folder| sources(&root().join(folder))) {
        let text = std::fs::read_to_string(&file).unwrap();
        for fault in [&packed_let, &no_subject] {
            assert_eq!(fault.find(&text).map(|found| found.as_str()), None, "{}", file.display());
        }
    }
}
