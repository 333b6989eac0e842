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
        after("$ ").replace("cargo run -q --release --", "fsc")
    };
    let printed = folder.shell(&format!("exec 2>&1\n{commands}")).success();
    assert_eq!(steady(&printed), steady(&expected.join("\n")), "the block\n{block}\nprinted\n{printed}");
}

#[test]
fn every_example_runs_and_prints_what_the_page_says() {
    let pages = files_in("docs").into_iter().filter(|file| file.extension().is_some_and(|extension| extension == "md"));
    let mut examples = 0;
    for path in pages.chain([root().join("README.md")]) {
        let (page, folder) = (std::fs::read_to_string(&path).unwrap(), Folder::new().with_examples());
        let (blocks, mut script, mut lines_before) = (blocks(&page), String::new(), 0);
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

#[test]
fn every_link_leads_somewhere() {
    for path in
        files_in("docs").into_iter().chain([root().join("README.md")]).filter(|path| path.extension().unwrap() == "md")
    {
        for link in
            std::fs::read_to_string(&path).unwrap().split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next())
        {
            assert!(path.parent().unwrap().join(link).exists(), "{}: {link}", path.display());
        }
    }
}
