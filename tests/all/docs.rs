//! Runs every example of the manual.
//!
//! The `fsc` blocks of a page are one script, and a `text` block after one is what it prints. In a `console` block,
//! each line after `$` is a shell command, and each after `fsc>` an input of the REPL; the others are their output.

use crate::common::*;

/// The language and the text of each fenced block.
fn blocks(page: &str) -> Vec<(&str, &str)> {
    page.split("\n```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap()).collect()
}

/// Without times, which vary.
fn steady(text: &str) -> Vec<Vec<&str>> {
    let is_time = |word: &&str| word.strip_suffix('s').is_some_and(|seconds| seconds.parse::<f64>().is_ok());
    text.trim().lines().map(|line| line.split_whitespace().filter(|word| !is_time(word)).collect()).collect()
}

fn check_console(folder: &Folder, block: &str) {
    let after =
        |prompt: &str| block.lines().filter_map(|line| line.strip_prefix(prompt)).collect::<Vec<_>>().join("\n");
    let expected: Vec<&str> =
        block.lines().filter(|line| !line.starts_with("$ ") && !line.starts_with("fsc> ")).collect();
    folder.put("typed", after("fsc> "));
    let commands = if block.contains("fsc> ") {
        "fsc -i < typed".to_owned()
    } else {
        after("$ ").replace("cargo run --release --", "fsc")
    };
    let printed = folder.shell(&format!("exec 2>&1\n{commands}")).success();
    assert_eq!(steady(&printed), steady(&expected.join("\n")), "the block\n{block}\nprinted\n{printed}");
}

#[test]
fn every_example_runs_and_prints_what_the_page_says() {
    let mut examples = 0;
    for path in pages() {
        let page = std::fs::read_to_string(&path).unwrap();
        let folder = Folder::new().with_examples();
        let blocks = blocks(&page);
        let mut script = String::new();
        let mut lines_before = 0;
        for (at, &(language, block)) in blocks.iter().enumerate() {
            if language == "console" {
                check_console(&folder, block);
            } else if language == "fsc" {
                // The examples of the reference stand alone.
                script = if path.ends_with("builtins.md") { block.to_owned() } else { format!("{script}\n{block}") };
                let printed = folder.script(&script);
                let new: Vec<&str> =
                    printed.lines().skip(std::mem::replace(&mut lines_before, printed.lines().count())).collect();
                if let Some(("text", expected)) = blocks.get(at + 1) {
                    assert_eq!(
                        steady(&new.join("\n")),
                        steady(expected),
                        "{}:\n{block}\nprinted\n{}",
                        path.display(),
                        new.join("\n")
                    );
                }
            } else {
                continue;
            }
            examples += 1;
        }
    }
    assert!(examples > 80, "{examples}");
}

/// The anchor that GitHub gives each heading.
fn anchors(page: &str) -> Vec<String> {
    let prose = page.split("\n```").step_by(2).flat_map(str::lines);
    let headings = prose.filter(|line| line.starts_with('#')).map(|line| line.trim_start_matches('#').trim());
    let is_kept = |character: char| character.is_alphanumeric() || " -_".contains(character);
    headings
        .map(|heading| heading.to_lowercase().replace(|character| !is_kept(character), "").replace(' ', "-"))
        .collect()
}

fn pages() -> impl Iterator<Item = std::path::PathBuf> {
    files_in("docs").into_iter().chain([root().join("README.md")]).filter(|path| path.extension().unwrap() == "md")
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    for path in pages() {
        let page = std::fs::read_to_string(&path).unwrap();
        for link in page.split("](").skip(1).filter_map(|rest| rest.split(')').next()) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.parent().unwrap().join(file) };
            assert!(target.exists(), "{}: {link}", path.display());
            let has_anchor =
                || anchors(&std::fs::read_to_string(&target).unwrap()).iter().any(|heading| heading == anchor);
            assert!(anchor.is_empty() || has_anchor(), "{}: {link}", path.display());
        }
    }
}

#[test]
fn the_hardest_terms_are_linked_to_the_glossary() {
    for path in pages().filter(|path| !path.ends_with("glossary.md")) {
        let page = std::fs::read_to_string(&path).unwrap();
        for term in ["network", "component", "self-embedding", "allowance"] {
            let is_used = page.split("\n```").step_by(2).any(|prose| prose.contains(term));
            assert!(!is_used || page.contains(&format!("glossary.md#{term})")), "{}: {term}", path.display());
        }
    }
}

/// The title and the names of each list that `help` ends with.
fn help_sections() -> Vec<(String, Vec<String>)> {
    let overview = run("help");
    let mut sections = Vec::<(String, Vec<String>)>::new();
    for line in overview.lines().skip_while(|line| !line.starts_with("Statements")).take_while(|line| !line.is_empty())
    {
        let mut words = line.split_whitespace().map(String::from);
        if !line.starts_with(' ') {
            sections.push((words.next().unwrap(), Vec::new()));
        }
        sections.last_mut().unwrap().1.extend(words);
    }
    sections
}

/// The text and the example.
fn help_on(name: &str) -> (String, String) {
    let help = run(&format!("help {name}"));
    let (text, example) = help.split_once("\n\nExample:\n  ").unwrap();
    (text.to_owned(), example.replace("\n  ", "\n"))
}

#[test]
fn the_reference_is_up_to_date() {
    let mut page = String::from("# Built-in functions\n\n");
    page += "This page is generated from the table behind `help`. `x` and `y` are languages, `g` a grammar and `w` a weighted\n";
    page += "automaton. Any argument can be given by name. `name=?` is optional and has no default. The glossary explains\n";
    page += "[network](glossary.md#network), [component](glossary.md#component), [self-embedding](glossary.md#self-embedding) and\n";
    page += "[allowance](glossary.md#allowance).\n";
    for (title, names) in help_sections().iter().filter(|(title, _)| title != "Statements" && title != "Libraries") {
        page += &format!("\n## {title}\n");
        for (text, example) in names.iter().map(|name| help_on(name)) {
            let (signature, summary) = text.split_once('\n').unwrap();
            page += &format!("\n### `{signature}`\n\n{summary}\n\n```fsc\n{example}\n```\n");
        }
    }
    let path = root().join("docs/builtins.md");
    if std::env::var_os("FSC_UPDATE_DOCS").is_some() {
        std::fs::write(&path, &page).unwrap();
    }
    assert!(std::fs::read_to_string(path).unwrap() == page, "run this test with FSC_UPDATE_DOCS=1");
}

#[test]
fn the_examples_of_statements_run() {
    let (_, statements) = &help_sections()[0];
    assert!(statements.len() >= 10);
    for name in statements {
        run(&help_on(name).1);
    }
}
