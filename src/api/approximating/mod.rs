//! Approximating a grammar by a method or by our recommendation, and comparing the results.

pub(super) mod approximation;
pub(super) mod comparison;
pub(super) mod methods;
pub(super) mod recommendation;
