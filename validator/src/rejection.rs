//! Why a certificate is not accepted.

use std::fmt::{self, Display, Formatter};

use certl_certificate::Malformed;
use certl_logic::{Nnf, NodeId, Normal};

use crate::limits::Exceeded;

/// A broken rule.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rejection {
    /// The rule's name in the manual.
    pub rule: &'static str,
    /// The subformula whose claim breaks it.
    pub formula: Option<String>,
    /// The state at which it is broken.
    pub state: Option<String>,
    /// What is wrong.
    pub cause: String,
}

impl Rejection {
    pub(crate) fn new(rule: &'static str, cause: impl Display) -> Rejection {
        Rejection { rule, formula: None, state: None, cause: cause.to_string() }
    }

    pub(crate) fn about(self, normal: &Normal, formula: NodeId) -> Rejection {
        Rejection { formula: Some(normal.excerpt(formula, 200)), ..self }
    }

    pub(crate) fn at(self, state: String) -> Rejection {
        Rejection { state: Some(state), ..self }
    }
}

impl From<Malformed> for Rejection {
    fn from(fault: Malformed) -> Rejection {
        malformed(fault)
    }
}

impl From<Exceeded> for Rejection {
    fn from(exceeded: Exceeded) -> Rejection {
        limit(exceeded)
    }
}

impl Display for Rejection {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "rule `{}`", self.rule)?;
        self.formula.iter().try_for_each(|formula| write!(f, " for `{formula}`"))?;
        self.state.iter().try_for_each(|state| write!(f, " at state {state}"))?;
        write!(f, ": {}", self.cause)
    }
}

impl std::error::Error for Rejection {}

/// The name of the rule for a formula.
pub(crate) fn rule_for(formula: Nnf) -> &'static str {
    match formula {
        Nnf::Atom(_) | Nnf::NotAtom(_) => "literal",
        Nnf::And(..) => "conjunction",
        Nnf::Or(..) => "disjunction",
        Nnf::EX(_) => "exists_next",
        Nnf::AX(_) => "all_next",
        Nnf::EU(..) => "exists_until",
        Nnf::AU(..) => "all_until",
        Nnf::ER(..) => "exists_release",
        Nnf::AR(..) => "all_release",
        Nnf::E(_) => "exists_path",
        Nnf::A(_) => "all_paths",
        _ => "constant",
    }
}

/// The certificate does not follow the format.
pub(crate) fn malformed(cause: impl Display) -> Rejection {
    Rejection::new("well_formed", cause)
}

/// The model or the proof goes beyond a stated limit, so a rule cannot be checked.
pub(crate) fn limit(cause: impl Display) -> Rejection {
    Rejection::new("limit", cause)
}
