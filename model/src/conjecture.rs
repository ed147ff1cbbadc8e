//! Questions about formulas alone, over all structures with no deadlock and no fairness.

use std::collections::BTreeSet;

use certl_logic::{Formula, Linear, Nnf, NodeId, Normal, Paths, quote, unrealised};

use crate::Verdict;

/// A question about formulas. A bare path formula is read as `A` of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Conjecture {
    /// The two hold in the same states.
    Equiv(Formula, Formula),
    /// The second holds wherever the first does.
    Implies(Formula, Formula),
    /// It holds in every state.
    Valid(Formula),
    /// It holds in some state.
    Sat(Formula),
}

impl Conjecture {
    /// The cases: `sat` holds if its case has a model, and the others if none of theirs has.
    pub fn cases(&self) -> Vec<Case> {
        let case = |a: &Formula, b: &Formula| Case { holds: a.clone(), fails: b.clone() };
        match self {
            Conjecture::Equiv(a, b) => vec![case(a, b), case(b, a)],
            Conjecture::Implies(a, b) => vec![case(a, b)],
            Conjecture::Valid(a) => vec![case(&Formula::constant(true), a)],
            Conjecture::Sat(a) => vec![case(a, &Formula::constant(false))],
        }
    }

    /// The verdict, given which cases have a model.
    pub fn verdict(&self, has_model: &[Option<bool>]) -> Verdict {
        let is_found = has_model.contains(&Some(true));
        if !is_found && has_model.contains(&None) {
            return Verdict::Unknown("the certificate does not settle it".to_owned());
        }
        (is_found == matches!(self, Conjecture::Sat(_))).into()
    }
}

/// Whether some state of some structure satisfies one formula and not another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Case {
    /// What the state satisfies.
    pub holds: Formula,
    /// What it does not satisfy.
    pub fails: Formula,
}

impl Case {
    /// A warning, if a model of the case has a state whose comparisons no values are known to make
    /// true together. A proof takes `x = 1` and `x = 2` for independent atoms.
    pub fn doubt<'a>(&self, states: impl IntoIterator<Item = Vec<&'a str>>) -> Option<String> {
        let atoms = self.holds.atoms().chain(self.fails.atoms());
        let names: BTreeSet<&str> = atoms.map(|atom| atom.text()).collect();
        let facts = states.into_iter().find_map(|labels| {
            let state: Vec<_> = names.iter().map(|&name| (name, labels.contains(&name))).collect();
            unrealised(&state)
        })?;
        let fact = |&(name, holds): &(&str, bool)| format!("{} is {holds}", quote(name));
        Some(format!(
            "with no model, comparisons are independent atoms; the answer relies on a state where \
             {}, which may be impossible",
            facts.iter().map(fact).collect::<Vec<_>>().join(" and ")
        ))
    }

    /// What is true of a state that is a model of the case, and what is then true at the start of
    /// one of its paths.
    pub fn facts(&self) -> (Normal, [NodeId; 2], Vec<NodeId>) {
        let mut normal = Normal::new();
        let [holds, fails] = [&self.holds, &self.fails].map(|f| normal.add(f, Paths::Maximal));
        if self.holds.is_ctl() && self.fails.is_ctl() {
            return (normal, [holds, !fails], Vec::new());
        }
        let [kept, broken] = [holds, fails].map(|formula| Linear::of(&mut normal, formula));
        let broken = match normal.node(fails) {
            Nnf::A(path) => path,
            _ if broken.is_exact => broken.path,
            _ => fails,
        };
        let (follows, first) =
            (Linear::of(&mut normal, !broken), normal.insert(Nnf::Z(NodeId::FALSE)));
        (normal, [holds, !fails], vec![kept.path, !broken, follows.path, first])
    }
}
