//! A model or a countermodel, as users see it.

use std::fmt::{self, Display, Formatter};

use certl_certificate::equivalence::State;
use certl_logic::{Formula, Normal, quote};
use certl_model::Case;

use crate::structure::Structure;

/// A structure whose first state satisfies one formula and not another. It prints in the Kripke
/// format.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Witness {
    /// The two formulas.
    pub case: Case,
    /// The states, which are called `s0`, `s1` and so on.
    pub states: Vec<State>,
    /// Whether a search of all smaller structures has found none. The certificate does not cover this.
    pub is_smallest: bool,
}

impl Witness {
    /// The formulas that it satisfies (`true`) and violates, without a constant that only fills the case.
    pub fn formulas(&self) -> impl Iterator<Item = (bool, &Formula)> {
        let both = [(true, &self.case.holds), (false, &self.case.fails)];
        let is_filler = |&(value, formula): &(bool, &Formula)| *formula == Formula::constant(value);
        let keeps_all = both.iter().all(is_filler);
        both.into_iter().filter(move |side| keeps_all || !is_filler(side))
    }

    pub(crate) fn new(
        case: &Case,
        normal: &Normal,
        structure: Structure,
        is_smallest: bool,
    ) -> Self {
        let name = |atom: u32| normal.atoms()[atom as usize].text().into();
        let state = |(labels, successors): (Vec<u32>, _)| State {
            labels: labels.into_iter().map(name).collect(),
            successors,
        };
        let states = structure.labels.into_iter().zip(structure.successors).map(state).collect();
        Witness { case: case.clone(), states, is_smallest }
    }
}

impl Display for Witness {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let atoms = self.case.holds.atoms().chain(self.case.fails.atoms());
        let mut atoms: Vec<String> = atoms.map(ToString::to_string).collect();
        let mut seen = std::collections::HashSet::new();
        atoms.retain(|atom| seen.insert(atom.clone()));
        if !atoms.is_empty() {
            writeln!(f, "atoms {}", atoms.join(", "))?;
        }
        writeln!(f, "init s0")?;
        for (number, state) in self.states.iter().enumerate() {
            let labels: Vec<_> = state.labels.iter().map(|label| quote(&label.0)).collect();
            let successors: Vec<_> =
                state.successors.iter().map(|next| format!("s{next}")).collect();
            writeln!(f, "s{number} {{{}}} -> {}", labels.join(", "), successors.join(", "))?;
        }
        Ok(())
    }
}
