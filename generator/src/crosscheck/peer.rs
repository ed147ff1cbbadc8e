//! The model checkers with a built-in adapter, and what each can be asked.

use std::time::Duration;

use certl_logic::{Binary, Formula, Fragment, Unary};
use certl_model::Deadlocks;

use super::process::Invocation;
use super::{Campaign, protocol};
use crate::{AllStructures, Case, Cases, Error, Logic, Nets, Operator, Plan, Query};

/// A model checker with a built-in adapter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[value(rename_all = "lower")]
#[non_exhaustive]
pub enum Peer {
    /// NuSMV, as `NuSMV` on the PATH.
    NuSmv,
    /// Storm, as the module `stormpy` of `python3`.
    Storm,
    /// The module `pyModelChecking` of `python3`.
    PyModelChecking,
    /// The module `mctk` of `python3`.
    Mctk,
    /// Spin, as `spin` on the PATH, with `gcc`.
    Spin,
    /// Maude's LTL checker, solver and simplifier, as `maude` on the PATH.
    Maude,
    /// AEON, as the module `biodivine_aeon` of `python3`.
    Aeon,
    /// The soundness check of the module `pm4py` of `python3`.
    Woflan,
}

/// Where a peer comes from.
enum Origin {
    /// A package of Python's.
    Package(&'static str),
    /// A program, with an option that prints its version, and how to get it.
    Program(&'static str, &'static str, &'static str),
}

impl Peer {
    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Peer::NuSmv => "nusmv",
            Peer::Storm => "storm",
            Peer::PyModelChecking => "pymodelchecking",
            Peer::Mctk => "mctk",
            Peer::Spin => "spin",
            Peer::Maude => "maude",
            Peer::Aeon => "aeon",
            Peer::Woflan => "woflan",
        }
    }

    /// The logic to ask it in, unless the user chooses one.
    pub fn logic(self) -> Logic {
        if matches!(self, Peer::Spin | Peer::Maude) { Logic::Ltl } else { Logic::Ctl }
    }

    /// The random cases to put to it, unless the user chooses a kind.
    pub fn cases(self, plan: Plan, seed: u64, count: usize) -> Result<Cases, Error> {
        match self {
            Peer::Aeon => Cases::networks(plan, seed, count),
            Peer::Woflan => Cases::nets(Nets::Workflow, plan, seed, count),
            _ => Cases::random(plan, seed, count),
        }
    }

    /// A case that it answers at once.
    pub(super) fn trivial_case(self) -> Result<Case, Error> {
        let plan = Plan { states: 1, size: 0, ..Plan::new(Logic::Ctl) };
        match self {
            Peer::Aeon | Peer::Woflan => Ok(self.cases(plan, 0, 1)?.pair(0).remove(0)),
            _ => Ok(Case::Query(Query::new(
                AllStructures::new(1, 1, false)?.get(0),
                Formula::atom("p"),
            ))),
        }
    }

    /// The adapter's source, if it is in Python.
    pub(super) fn script(self) -> Option<&'static str> {
        match self {
            Peer::NuSmv => None,
            Peer::Storm => Some(include_str!("adapters/storm_adapter.py")),
            Peer::PyModelChecking => Some(include_str!("adapters/pymodelchecking_adapter.py")),
            Peer::Mctk => Some(include_str!("adapters/mctk_adapter.py")),
            Peer::Spin => Some(include_str!("adapters/spin_adapter.py")),
            Peer::Maude => Some(include_str!("adapters/maude_adapter.py")),
            Peer::Aeon => Some(include_str!("adapters/aeon_adapter.py")),
            Peer::Woflan => Some(include_str!("adapters/woflan_adapter.py")),
        }
    }

    fn origin(self) -> Origin {
        match self {
            Peer::NuSmv => Origin::Program(
                "NuSMV",
                "-int",
                "get it from https://nusmv.fbk.eu and put `NuSMV` on the PATH",
            ),
            Peer::Storm => Origin::Package("stormpy==2.0.0"),
            Peer::PyModelChecking => Origin::Package("pyModelChecking"),
            Peer::Mctk => Origin::Package("mctk-py"),
            Peer::Spin => Origin::Program("spin", "-V", "run `apt-get install spin gcc python3`"),
            Peer::Maude => {
                Origin::Program("maude", "--version", "run `apt-get install maude python3`")
            }
            Peer::Aeon => Origin::Package("biodivine-aeon"),
            Peer::Woflan => Origin::Package("pm4py"),
        }
    }

    pub(super) fn installation(self) -> String {
        match self.origin() {
            Origin::Package(package) => format!("run `python3 -m pip install {package}`"),
            Origin::Program(.., advice) => advice.to_owned(),
        }
    }

    pub(super) fn has(self, operator: Operator) -> bool {
        use {Binary::*, Operator::Binary as Two, Operator::Unary as One, Unary::*};
        let is_ctl = !operator.is_path() && !matches!(operator, One(E | A));
        let is_ltl = operator.is_boolean() || operator.is_path();
        match self {
            Peer::NuSmv => true,
            _ if operator.is_past() => false,
            Peer::Storm => {
                !matches!(operator, Two(Xor | Implies | Iff | EW | AW | ER | AR | W | R))
            }
            Peer::PyModelChecking => !matches!(operator, Two(Xor | Iff | EW | AW | W)),
            Peer::Mctk => is_ctl && !matches!(operator, Two(Xor | EW | AW | ER | AR)),
            // Spin has `X` only if it is built with an option, and Debian's is not.
            Peer::Spin => is_ltl && !matches!(operator, One(X) | Two(Xor | W)),
            Peer::Maude => is_ltl && operator != Two(Xor),
            Peer::Aeon => is_ctl && !matches!(operator, Two(ER | AR)),
            Peer::Woflan => is_ctl,
        }
    }

    /// What keeps a case from the peer, besides its operators.
    pub(super) fn lacks(self, case: &Case) -> Option<&'static str> {
        let query = match (self, case) {
            (Peer::NuSmv, Case::Program(_))
            | (Peer::Maude, Case::Formula(_))
            | (Peer::Aeon, Case::Network(_)) => return None,
            (Peer::Woflan, Case::Net(query)) => {
                return (!query.is_soundness()).then_some("formulas");
            }
            (Peer::Aeon | Peer::Woflan, _) => None,
            _ => case.query(),
        };
        let Some(query) = query else { return Some(protocol::kind(case)) };
        let has_deadlock = query.structure.has_deadlock();
        match self {
            Peer::NuSmv if query.formula.fragment() == Fragment::CtlStar => Some("CTL*"),
            Peer::NuSmv => {
                (has_deadlock && query.deadlocks == Deadlocks::Stop).then_some("paths that end")
            }
            Peer::Spin | Peer::Maude if has_deadlock && query.deadlocks != Deadlocks::Loop => {
                Some("deadlocks that do not repeat")
            }
            Peer::Storm | Peer::PyModelChecking | Peer::Mctk if has_deadlock => Some("deadlocks"),
            Peer::PyModelChecking => None,
            _ => (!query.structure.fairness.is_empty()).then_some("fairness"),
        }
    }
}

impl Campaign {
    /// The version that was given, or else the first line of what a peer says of itself.
    pub(super) fn tool_version(&self) -> Option<String> {
        if self.version.is_some() {
            return self.version.clone();
        }
        let words = match self.tool.peer()?.origin() {
            Origin::Program(program, option, _) => vec![program.to_owned(), option.to_owned()],
            Origin::Package(package) => {
                let name = package.split('=').next()?;
                let script =
                    format!("import importlib.metadata as m; print('{name}', m.version('{name}'))");
                vec!["python3".to_owned(), "-c".to_owned(), script]
            }
        };
        let scratch = tempfile::tempdir().ok()?;
        let run = Invocation { words, folder: None }
            .run(scratch.path(), Duration::from_secs(60), &self.stop, |_| 0)
            .ok()?;
        Some(run.stdout.lines().next()?.trim_start_matches("*** This is").trim().to_owned())
    }
}
