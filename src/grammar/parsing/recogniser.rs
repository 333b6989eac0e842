//! Testing many lines of words against a grammar or a language.

use hashbrown::HashMap;
use smallvec::SmallVec;
use smol_str::SmolStr;

use crate::automaton::Budget;
use crate::error::Result;
use crate::grammar::{Grammar, Terminal};
use crate::id::Id;
use crate::language::{Language, Matcher};
use crate::symbol::{Label, Letter};

/// Words, each with the tags that it may stand for.
pub(crate) type Lexicon = [(SmolStr, Vec<SmolStr>)];

/// The letters that each word may stand for.
pub(crate) struct Vocabulary {
    known: HashMap<Box<[u8]>, SmallVec<[Letter; 4]>>,
    unknown: SmallVec<[Letter; 4]>,
}

impl Vocabulary {
    /// `labels` are the letters in order. A word stands for itself, and for its tags.
    pub fn new(labels: &[Label], lexicon: &Lexicon) -> Self {
        let plain = |(label, letter): (&Label, Letter)| {
            Some((label.as_plain()?.as_bytes().into(), smallvec::smallvec![letter]))
        };
        let unknown = labels.first().filter(|&first| *first == Label::ANY).map(|_| Letter::OTHER).into_iter().collect();
        let untagged =
            Self { known: labels.iter().zip(Letter::all(labels.len())).filter_map(plain).collect(), unknown };
        let mut known = untagged.known.clone();
        for (word, tags) in lexicon {
            let letters = known.entry(word.as_bytes().into()).or_insert_with(|| untagged.unknown.clone());
            letters.extend(tags.iter().flat_map(|tag| untagged.letters(tag.as_bytes())).copied());
            letters.sort_unstable();
            letters.dedup();
        }
        Self { known, ..untagged }
    }

    #[inline]
    pub fn letters(&self, word: &[u8]) -> &[Letter] {
        self.known.get(word).unwrap_or(&self.unknown)
    }
}

pub(crate) struct Recogniser {
    vocabulary: Vocabulary,
    engine: Engine,
}

enum Engine {
    Automaton(Matcher),
    Parser(Grammar),
}

impl Recogniser {
    pub fn of_language(language: &Language, lexicon: &Lexicon, budget: &Budget) -> Result<Self> {
        let (matcher, alphabet) = Matcher::new(language, budget)?;
        Ok(Self { vocabulary: Vocabulary::new(alphabet.labels(), lexicon), engine: Engine::Automaton(matcher) })
    }

    pub fn of_grammar(grammar: &Grammar, lexicon: &Lexicon) -> Self {
        Self { vocabulary: Vocabulary::new(grammar.terminals(), lexicon), engine: Engine::Parser(grammar.clone()) }
    }

    #[inline]
    pub fn accepts<'a>(&mut self, words: impl Iterator<Item = &'a [u8]>, budget: &Budget) -> Result<bool> {
        let letters = words.map(|word| self.vocabulary.letters(word));
        match &mut self.engine {
            Engine::Automaton(matcher) => matcher.accepts(letters, budget),
            Engine::Parser(grammar) => {
                let terminals: Vec<Vec<Terminal>> =
                    letters.map(|each| each.iter().map(|letter| Terminal::new(letter.index())).collect()).collect();
                grammar.derives(&terminals.iter().map(Vec::as_slice).collect::<Vec<_>>(), budget)
            }
        }
    }
}
