//! Language models, against sums over all derivations that are worked out by brute force.

use std::collections::BTreeMap;

use crate::common::random_grammar::{RandomGrammar, all_strings, spaced};
use crate::common::*;
use fsc::{Context, Export, Format, Grammar, Semiring, Weighted, Word, WriteOptions};

type Weights = BTreeMap<String, f64>;

/// The total weight of each sentence of up to `length` letters, by applying all rules until nothing changes.
fn sums(grammar: &RandomGrammar, length: usize) -> Weights {
    let letters = || "ab".chars().map(|c| (c, Weights::from([(c.to_string(), 1.0)]))).collect();
    let mut known: BTreeMap<char, Weights> = letters();
    for _ in 0..2000 {
        let mut next: BTreeMap<char, Weights> = letters();
        for (lhs, rhs, weight) in &grammar.rules {
            let mut partial = Weights::from([(String::new(), *weight)]);
            for symbol in rhs.chars() {
                let mut longer = Weights::new();
                for ((start, a), (more, b)) in partial
                    .iter()
                    .flat_map(|start| known.get(&symbol).into_iter().flatten().map(move |more| (start, more)))
                {
                    if start.len() + more.len() <= length {
                        *longer.entry(format!("{start}{more}")).or_default() += a * b;
                    }
                }
                partial = longer;
            }
            for (sentence, weight) in partial {
                *next.entry(*lhs).or_default().entry(sentence).or_default() += weight;
            }
        }
        if std::mem::replace(&mut known, next) == known {
            break;
        }
    }
    known.remove(&'A').unwrap_or_default()
}

/// Grammars with a sentence, whose rules sum to 0.8 for each nonterminal, so that every sum is finite.
fn grammars(count: u64) -> impl Iterator<Item = (RandomGrammar, Grammar)> {
    let scaled = |mut random| {
        let mut grammar = RandomGrammar::new(&mut random);
        let rules = grammar.rules.clone();
        for rule in &mut grammar.rules {
            rule.2 *= 0.8 / rules.iter().filter(|other| other.0 == rule.0).map(|other| other.2).sum::<f64>();
        }
        let read = parsed(&grammar);
        (grammar, read)
    };
    cases(count).map(scaled).filter(|(grammar, _)| !grammar.sentences(3).is_empty())
}

fn parsed(grammar: &RandomGrammar) -> Grammar {
    let text = grammar.text(true);
    Grammar::from_text(&text["grammar {".len()..text.len() - 1].replace(';', "\n"), &Context::new()).unwrap()
}

/// The weight of all sentences together.
fn total(grammar: &RandomGrammar) -> f64 {
    let mut totals: BTreeMap<char, f64> = [('a', 1.0), ('b', 1.0)].into();
    for (lhs, ..) in grammar.rules.iter().cycle().take(5000) {
        let weigh = |rule: &(char, String, f64)| {
            rule.1.chars().map(|c| totals.get(&c).unwrap_or(&0.0)).product::<f64>() * rule.2
        };
        let total = grammar.rules.iter().filter(|rule| rule.0 == *lhs).map(weigh).sum();
        totals.insert(*lhs, total);
    }
    totals[&'A']
}

fn words(strings: &[String]) -> Vec<Word> {
    strings.iter().map(|string| spaced(string).as_str().into()).collect()
}

fn probabilities(model: &Weighted, strings: &[String]) -> Vec<f64> {
    model.log_scores(&words(strings), Semiring::Sum, &Context::new()).unwrap().into_iter().map(f64::exp).collect()
}

fn is_near(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-6 * a.max(b)
}

fn rendered(value: &impl Export, format: Format) -> String {
    value.render(&WriteOptions::new().format(format), &Context::new()).unwrap()
}

#[test]
fn a_grammar_scores_the_sum_and_the_best_of_its_derivations() {
    let strings = all_strings(4);
    for (naive, grammar) in grammars(150) {
        for (semiring, expected) in [(Semiring::Sum, sums(&naive, 4)), (Semiring::Best, naive.sentences(4))] {
            let scores = grammar.log_scores(&words(&strings), semiring, &Context::new()).unwrap();
            for (string, score) in strings.iter().zip(scores) {
                assert!(
                    is_near(score.exp(), expected.get(string).copied().unwrap_or(0.0)),
                    "`{string}` in {}",
                    naive.text(true)
                );
            }
        }
    }
}

/// A rule's expected count is the derivative of the corpus's logarithm by that of the rule's weight.
#[test]
fn training_is_expectation_and_maximisation() {
    for (mut naive, _) in grammars(40) {
        let corpus: Vec<String> = naive.sentences(3).into_keys().take(3).collect();
        // Without useless rules and with equal weights, the prior is the grammar itself.
        let uses = |grammar: &RandomGrammar, rule: usize, strings: &[String]| {
            let mut heavier = RandomGrammar { rules: grammar.rules.clone() };
            heavier.rules[rule].2 *= 1.0 + 1e-6;
            let [before, after] = [grammar, &heavier].map(|grammar| sums(grammar, 3));
            strings.iter().map(|string| (after[string] / before[string]).ln() / 1e-6).sum::<f64>()
        };
        let sentences: Vec<String> = naive.sentences(3).into_keys().collect();
        if (0..naive.rules.len()).any(|rule| uses(&naive, rule, &sentences) == 0.0) {
            continue;
        }
        let rules = naive.rules.clone();
        let rivals =
            |rule: usize| (0..rules.len()).filter(|&other| rules[other].0 == rules[rule].0).collect::<Vec<_>>();
        for rule in 0..rules.len() {
            naive.rules[rule].2 = 1.0 / rivals(rule).len() as f64;
        }
        let text = naive.text(false);
        let plain =
            Grammar::from_text(&text["grammar {".len()..text.len() - 1].replace(';', "\n"), &Context::new()).unwrap();
        for _ in 0..3 {
            let counts: Vec<f64> = (0..rules.len()).map(|rule| uses(&naive, rule, &corpus)).collect();
            for rule in 0..rules.len() {
                let in_use = rivals(rule).iter().map(|&other| counts[other].min(1.0)).sum::<f64>().max(1.0);
                let all: f64 = rivals(rule).iter().map(|&other| counts[other]).sum();
                naive.rules[rule].2 = (counts[rule] + in_use / rivals(rule).len() as f64) / (all + in_use);
            }
        }
        let trained = plain.train(&words(&corpus), 0.0, &Context::new()).unwrap().grammar;
        let scores = trained.log_scores(&words(&sentences), Semiring::Sum, &Context::new()).unwrap();
        let expected = sums(&naive, 3);
        let total = total(&naive);
        for (sentence, score) in sentences.iter().zip(scores) {
            assert!((score - (expected[sentence] / total).ln()).abs() < 0.01, "`{sentence}` in {text}");
        }
    }
}

#[test]
fn a_model_sums_to_one_accepts_every_sentence_and_is_exact_where_it_can_be() {
    let strings = all_strings(4);
    let mut exact = 0;
    for (naive, grammar) in grammars(150) {
        let expected = sums(&naive, 4);
        let total = total(&naive);
        let text = naive.text(true);
        let is_regular = fsc::Session::new().run(&format!("exact({text})")).is_ok();
        for max_arcs in [60, 400] {
            let model = match grammar.model(Some(max_arcs), &Context::new()) {
                Err(error) if max_arcs == 60 && error.message().contains("the smallest model") => continue,
                model => model.unwrap(),
            };
            let att = rendered(&model, Format::Att);
            let mut totals = BTreeMap::<String, f64>::new();
            assert!(att.lines().count() <= max_arcs, "{text}");
            for fields in att.lines().map(|line| line.split('\t').collect::<Vec<_>>()) {
                let cost: f64 =
                    if matches!(fields.len(), 2 | 5) { fields[fields.len() - 1].parse().unwrap() } else { 0.0 };
                *totals.entry(fields[0].to_owned()).or_default() += (-cost).exp();
            }
            assert!(totals.values().all(|&total| is_near(total, 1.0)), "{text}\n{att}");
            for (string, probability) in strings.iter().zip(probabilities(&model, &strings)) {
                let expected = expected.get(string).map_or(0.0, |weight| weight / total);
                assert!(expected == 0.0 || probability > 0.0, "`{string}` in {text}");
                assert!(!is_regular || max_arcs < 400 || is_near(probability, expected), "`{string}` in {text}");
            }
        }
        exact += usize::from(is_regular);
    }
    assert!(exact > 30, "{exact}");
}

#[test]
fn more_arcs_bring_a_model_nearer() {
    let script = "g = grammar { S -> a S b [0.3] | c S d [0.3] | e [0.4] }; lines = sample(g, 300)
        small = perplexity(model(g, 30), lines); large = perplexity(model(g, 3000), lines); exact_figure = perplexity(g, lines)
        assert exact_figure <= large and large < exact_figure * 1.05 and large * 1.1 < small";
    run(script);
    assert_says(failure("model(grammar { S -> a S b | c d e }, 3)"), &["the smallest model", "3 are allowed"]);
}

#[test]
fn weights_that_are_no_distribution_are_made_one() {
    for (rules, note) in [
        ("S -> a [3] | b [1]", "weigh 4"),
        ("S -> a S [2] | b [2]", "no finite total"),
        ("S -> S S [0.5] | a [0.5]", "no finite mean length"),
        ("S -> S S S | a", "weigh 0.618"),
    ] {
        assert_says(messages(&format!("model(grammar {{ {rules} }})")), &["not a probability distribution", note]);
    }
    assert_eq!(messages("model(grammar { S -> a S b [0.25] | c [0.75] })"), "");
    assert_says(failure("model(grammar { S -> S a })"), &["no sentence"]);
}

/// The automaton of one letter's history has the bigram's expected counts, and so has the ARPA file.
#[test]
fn expected_counts_are_those_of_the_sentences() {
    const LENGTH: usize = 9;
    let mut compared = 0;
    for (naive, grammar) in grammars(60) {
        let sentences = sums(&naive, LENGTH);
        if sentences.values().sum::<f64>() < 0.9999 * total(&naive) {
            continue;
        }
        let mut counts = Weights::new();
        for (sentence, weight) in &sentences {
            let marked = format!("<{sentence}>");
            for (at, size) in (0..marked.len()).flat_map(|at| [1, 2, 3].map(|size| (at, size))) {
                if let Some(ngram) = marked.get(at..at + size) {
                    *counts.entry(ngram.to_owned()).or_default() += weight;
                }
            }
        }
        let is_common = |history: &str| counts.get(history).is_some_and(|&count| count > 0.05 * total(&naive));
        let probability = |ngram: &str| counts.get(ngram).unwrap_or(&0.0) / counts[&ngram[..ngram.len() - 1]];
        for line in rendered(&grammar, Format::Arpa).lines().filter(|line| line.contains('\t')) {
            let fields: Vec<&str> = line.split('\t').collect();
            let ngram = fields[1].replace("<s>", "<").replace("</s>", ">").replace(' ', "");
            if is_common(&ngram[..ngram.len() - 1]) {
                let listed = 10_f64.powf(fields[0].parse().unwrap());
                assert!((listed - probability(&ngram)).abs() < 0.02, "{line} of {}", naive.text(true));
                compared += 1;
            }
        }
        // One state counts how often each letter and the end come.
        let all: f64 = ["a", "b", ">"].iter().filter_map(|token| counts.get(*token)).sum();
        let printed =
            run(&format!("w = train(('a' | 'b')*, {}); print score(w, \"\"), score(w, \"a\")", naive.text(true)));
        let (empty, one) = printed.split_once(' ').unwrap();
        let [empty, one]: [f64; 2] = [empty, one].map(|score| score.parse().unwrap());
        assert!(
            (empty - counts[">"] / all).abs() < 2e-3
                && (one / empty - counts.get("a").unwrap_or(&0.0) / all).abs() < 2e-3
        );
    }
    assert!(compared > 100, "{compared}");
}

#[test]
fn an_automaton_with_the_grammars_language_gets_its_probabilities() {
    run("g = grammar { S -> S a [0.25] | A [0.75]; A -> b [0.5] | B [0.5]; B -> b [0.2] | c [0.8] }
        w = train(exact(g), g)
        for s in [\"b\", \"c a a\"] { assert round(score(w, s), 9) == round(score(g, s, \"sum\"), 9) }");
    assert_says(messages("train('a', grammar { S -> a [0.75] | b [0.25] })"), &["rejects sentences with 25"]);
}

#[test]
fn samples_of_a_weighted_automaton_follow_its_weights() {
    for model in ["model(g)", "weighted(grammar { S -> a [0.09] | b T [1]; T -> c [0.01] })"] {
        let printed =
            run(&format!("g = grammar {{ S -> a [0.9] | b c [0.1] }}; for s in sample({model}, 1000) {{ print s }}"));
        assert!((860..940).contains(&printed.lines().filter(|&line| line == "a").count()), "{model}");
    }
}

#[test]
fn training_an_automaton_warns_of_what_it_shuts_out() {
    assert_says(messages("train('a'* | 'b', [\"a\"])"), &["weight 0", "smoothing"]);
    assert_eq!(messages("train('a'* | 'b', [\"a\"], smoothing=1)"), "");
}

#[test]
fn every_format_keeps_the_probabilities_of_a_model_with_empty_cycles() {
    let folder = Folder::new();
    folder.put(
        "g.cfg",
        "S -> A 'x' [0.3] | 'a' [0.4] | A [0.3]\nA -> S [0.2] | 'b' S 'c' [0.3] | 'b' A [0.2] | ε [0.3]\n",
    );
    for name in ["m.att", "m.fsg", "m.gram", "m.grxml", "m.srgs"] {
        assert!(!folder.fsc(&["model", "g.cfg", "--max-arcs", "60", "-o", name], "").err.contains("warning"), "{name}");
        folder.script(&format!(
            "w = model(read(\"g.cfg\"), 60); r = read(\"{name}\")
            for s in words(read(\"g.cfg\"), 30) {{ assert round(score(w, s, \"sum\") / score(r, s, \"sum\"), 4) == 1 }}"
        ));
    }
}

#[test]
fn the_command_counts_rejected_lines_and_keeps_files_on_bad_input() {
    let folder = Folder::new().with_examples();
    folder.put("said.txt", "pick up the ball\nsing\n");
    folder.put("noise.txt", "sing\n");
    let model = |flags: &[&str]| folder.fsc(&[&["model", "examples/grammars/robot.gram"], flags].concat(), "");
    model(&["--corpus", "said.txt", "--test", "said.txt", "-o", "m.arpa"])
        .fails(0, &["1 of 2 lines of the corpus are rejected", "perplexity on 1 line", "3-grams"]);
    let before = folder.get("m.arpa");
    model(&["--corpus", "noise.txt", "-o", "m.arpa"]).fails(2, &["accepts none"]);
    model(&["--order", "9", "-o", "m.arpa"]).fails(2, &["from 1 to 6"]);
    model(&["--max-arcs", "3", "-o", "m.arpa"]).fails(3, &["the smallest model"]);
    model(&["--order", "2", "-o", "m.fsg"]).fails(2, &["`.arpa` only"]);
    model(&["-o", "m.regex"]).fails(2, &["a language model cannot"]);
    assert_eq!(folder.get("m.arpa"), before);
}

#[test]
fn a_file_that_its_tool_would_refuse_draws_a_warning() {
    let folder = Folder::new().with_examples();
    folder.put("odd.cfg", "S -> '<eps>' S | '#0'");
    let model = |arguments: &str| folder.shell(&format!("fsc model {arguments}"));
    model("odd.cfg --order 6").fails(0, &["Pocketsphinx loads no", "`<eps>` for itself", "`#0` for itself"]);
    model("odd.cfg --order 1").fails(0, &["KenLM"]);
    model("examples/grammars/robot.gram -o x.gram").fails(0, &["run out of memory", "`.fsg`"]);
    for fine in ["--order 5", "--order 2", "--max-arcs 40 -o x.gram"] {
        assert!(!model(&format!("examples/grammars/robot.gram {fine}")).err.contains("warning"), "{fine}");
    }
}

#[test]
fn dropped_tags_and_words_that_a_dictionary_lacks_are_named() {
    let folder = Folder::new();
    folder.put("g.gram", "#JSGF V1.0; grammar g; public <s> = go {move} (\"New York\" | zork);");
    folder.put("g.srgs", "#ABNF 1.0;\nlanguage en; root $s; $s = go {move};");
    let xml = r#"<grammar xmlns="http://www.w3.org/2001/06/grammar" version="1.0" xml:lang="en" root="s">"#;
    folder.put("g.grxml", format!("{xml}<rule id=\"s\">go <tag>move</tag></rule></grammar>"));
    for file in ["g.gram", "g.srgs", "g.grxml"] {
        folder.fsc(&["approx", file, "-o", "x.gram"], "").fails(0, &["tags were dropped"]);
        folder.fsc(&["-e", &format!("write(read(\"{file}\"), \"x.srgs\")")], "").fails(0, &["tags were dropped"]);
    }
    assert!(!folder.fsc(&["approx", "x.gram"], "").err.contains("tags"));
    folder.put("en.dict", "go G OW\ngo(2) G AH\nnew N UW\nYork Y AO R K\n");
    for output in ["m.fsg", "m.arpa", "m.gram"] {
        folder
            .fsc(&["model", "g.gram", "--dictionary", "en.dict", "-o", output], "")
            .fails(0, &["lacks 2 words: New zork"]);
    }
    folder.fsc(&["model", "g.gram", "--dictionary", "none.dict", "-o", "n.fsg"], "").fails(2, &["none.dict"]);
    assert!(!folder.path("n.fsg").exists());
}

#[test]
fn the_command_says_why_it_drops_a_line() {
    let folder = Folder::new();
    folder.put("g.cfg", "S -> 'turn' 'off' 'the' 'light' | 'call' 'US' | 'help' 'us'");
    folder.put("said.txt", "Turn off the light.\nturn off the lamp\nCall us\nHELP US\nhelp us\noff turn\n");
    let model = |flags: &str| folder.shell(&format!("fsc model g.cfg --corpus said.txt --test said.txt {flags}"));
    model("")
        .fails(0, &["5 of 6", "has `Turn`, `Call`, `HELP` only in another case", "word in `light.`", "lacks `lamp`"]);
    model("--ignore-case").fails(0, &["3 of 6 lines of the corpus", "3 of 6 lines of the test"]);
    assert!(!model("--ignore-case").err.contains("another case"));
    model("--explain").fails(0, &["line 6, `off turn`, is rejected"]);
}

#[test]
fn openfst_finds_a_total_weight_of_one() {
    if !has_tool("fstcompile") {
        return;
    }
    let folder = Folder::new().with_examples();
    let total = folder.shell(
        "fsc model examples/grammars/robot.gram -o m.att && fstcompile --arc_type=log64 --isymbols=m.syms --osymbols=m.syms m.att \
         | fstshortestdistance --reverse --delta=1e-12 | sed -n 1p | cut -f2",
    );
    assert!(total.success().parse::<f64>().unwrap().abs() < 1e-5);
}

const DECODE: &str = "import math, pocketsphinx as ps
ps.set_loglevel('FATAL')
said, base = 'pick up the ball'.split(), ps.LogMath()
ngrams, words = ps.NGramModel(ps.Config(), base, 'm.arpa'), ['<s>', *said, '</s>']
logarithm = sum(base.log_to_ln(ngrams.prob(words[max(0, end - 3):end][::-1])) for end in range(2, len(words) + 1))
print(f'{math.exp(-logarithm / (len(said) + 1)):.2f}')
for model in [{'lm': 'm.arpa'}, {'lm': None, 'fsg': 'm.fsg', 'bestpath': False}]:
    decoder = ps.Decoder(loglevel='FATAL', **model)
    decoder.start_utt()
    decoder.process_raw(open('said.raw', 'rb').read(), full_utt=True)
    decoder.end_utt()
    print(decoder.hyp().hypstr)";

#[test]
fn pocketsphinx_agrees_on_a_score_and_decodes_speech() {
    if !has_python_module("pocketsphinx") || !has_tool("espeak-ng") || !has_tool("sox") {
        return;
    }
    let folder = Folder::new().with_examples();
    folder.put("said.txt", "pick up the ball\n");
    folder.put("decode.py", DECODE);
    folder.shell("espeak-ng -v en-us -s 130 -f said.txt -w said.wav && sox -R said.wav -r 16000 -b 16 -c 1 said.raw pad 0.3 0.3").success();
    folder.fsc(&["model", "examples/grammars/robot.gram", "-o", "m.fsg"], "").success();
    let note = folder.fsc(&["model", "examples/grammars/robot.gram", "--test", "said.txt", "-o", "m.arpa"], "").err;
    let printed = folder.shell("python3 decode.py").success();
    let (perplexity, heard) = printed.split_once('\n').unwrap();
    assert_says(note, &[&format!("model {perplexity},")]);
    assert_eq!(heard, "pick up the ball\npick up the ball");
}
