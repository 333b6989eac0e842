//! The answer to a question that cannot always be decided.

/// How the search for a counterexample to a claim ended. The claim may be that a grammar is unambiguous, or that one
/// language lies within another.
///
/// `W` is the counterexample. `U` says how far a search got that has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Answer<W, U = ()> {
    /// It is proved that there is no counterexample.
    Proved,
    /// This witness refutes the claim.
    Refuted(W),
    /// Neither a proof nor a witness was found.
    Unknown(U),
}

impl<W, U> Answer<W, U> {
    /// Whether the claim holds, or `None` if that is unknown.
    pub fn holds(&self) -> Option<bool> {
        match self {
            Self::Proved => Some(true),
            Self::Refuted(_) => Some(false),
            Self::Unknown(_) => None,
        }
    }

    pub fn witness(self) -> Option<W> {
        if let Self::Refuted(witness) = self { Some(witness) } else { None }
    }

    /// Forgets the witness, and how far the search got.
    pub fn outcome(&self) -> Answer<()> {
        self.holds().map_or(Answer::Unknown(()), Answer::decided)
    }

    /// Gives the answer to this claim and a second one together. `second` is not asked once this claim is refuted.
    ///
    /// If this claim is unknown, the second can still refute the two.
    pub fn and<E>(self, second: impl FnOnce() -> Result<Self, E>) -> Result<Self, E> {
        Ok(match self {
            Self::Refuted(_) => self,
            Self::Proved => second()?,
            Self::Unknown(_) => second()?.witness().map_or(self, Self::Refuted),
        })
    }

    /// For a caller that needs a decision: gives the witness, `None` for a proof, or else the error for no answer.
    pub fn or_fail<E>(self, error: impl FnOnce(U) -> E) -> Result<Option<W>, E> {
        match self {
            Self::Proved => Ok(None),
            Self::Refuted(witness) => Ok(Some(witness)),
            Self::Unknown(reach) => Err(error(reach)),
        }
    }

    /// Gives the word for this answer, from those for a proof and for a witness.
    pub fn verdict(&self, proved: &'static str, refuted: &'static str) -> &'static str {
        match self {
            Self::Proved => proved,
            Self::Refuted(_) => refuted,
            Self::Unknown(_) => "unknown",
        }
    }
}

impl Answer<()> {
    /// The answer of a method that always decides, and gives no witness.
    pub fn decided(holds: bool) -> Self {
        if holds { Self::Proved } else { Self::Refuted(()) }
    }
}

/// The answer of a method that always decides: it gives a witness, or `None` if there is none.
impl<W, U> From<Option<W>> for Answer<W, U> {
    fn from(witness: Option<W>) -> Self {
        witness.map_or(Self::Proved, Self::Refuted)
    }
}
