//! The questions about a net that go by a name, each as a formula.

use std::fmt::{self, Display, Formatter};
use std::str::FromStr;

use certl_logic::{Atom, Binary, Builder, Formula, FormulaId, Node, Unary};

use super::Net;
use super::atoms::spell;
use crate::{Error, Kind, Obligation, Property};

/// A question about a net as a whole. A coloured place counts all its tokens, and a coloured
/// transition is enabled if one of its bindings is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Examination {
    /// Some reachable marking enables no transition.
    ReachabilityDeadlock,
    /// No place ever has more than one token.
    OneSafe,
    /// Each transition is enabled in some reachable marking.
    QuasiLiveness,
    /// Each transition can become enabled from every reachable marking.
    Liveness,
    /// Some place always has the same number of tokens.
    StableMarking,
    /// From one token on a workflow net's source: one token on its sink stays reachable, nothing is
    /// left behind when the sink is marked, and no transition is dead.
    Soundness,
}

use Examination::*;

impl Display for Examination {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

impl FromStr for Examination {
    type Err = String;

    /// Reads a name, in either case.
    fn from_str(name: &str) -> Result<Examination, String> {
        let all =
            [ReachabilityDeadlock, OneSafe, QuasiLiveness, Liveness, StableMarking, Soundness];
        all.into_iter().find(|known| known.to_string().eq_ignore_ascii_case(name)).ok_or_else(
            || {
                let names = all.map(|known| known.to_string()).join(", ");
                format!(
                    "the examinations are {names}; for those with formulas, give `--spec FILE.xml`"
                )
            },
        )
    }
}

/// One of the things that an examination demands.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Condition {
    /// The formula, on all maximal paths.
    pub formula: Formula,
    /// What it means if that fails.
    pub breach: String,
}

impl Condition {
    /// That the condition fails.
    pub fn is_broken(&self) -> Obligation {
        Obligation::on_all_paths(self.formula.clone(), false)
    }
}

pub(super) fn atom(text: String) -> Formula {
    Atom::Expression(text.into()).into()
}

pub(super) fn always(formula: &Formula) -> Formula {
    Formula::unary(Unary::AG, formula)
}

pub(super) fn possibly(formula: &Formula) -> Formula {
    Formula::unary(Unary::EF, formula)
}

/// A conjunction or a disjunction, as a balanced tree so that a large net gives no deep formula.
pub(super) fn join(connective: Binary, formulas: impl IntoIterator<Item = Formula>) -> Formula {
    let mut builder = Builder::new();
    let mut level: Vec<FormulaId> = formulas.into_iter().map(|f| builder.import(&f)).collect();
    while level.len() > 1 {
        let pair = |pair: &[FormulaId]| match *pair {
            [left, right] => builder.add(Node::Binary(connective, left, right)),
            _ => pair[0],
        };
        level = level.chunks(2).map(pair).collect();
    }
    level.first().map_or(Formula::constant(connective == Binary::And), |&root| builder.finish(root))
}

impl Net {
    /// An examination as a property. A question of [`Examination::Soundness`] starts the net from
    /// one token on its source.
    pub fn examine(&mut self, examination: Examination) -> Result<Property, Error> {
        if examination == Soundness {
            self.warn(self.stray_node()?);
        }
        let places = self.place_names.nodes.iter();
        let conditions = self.conditions(examination)?.into_iter();
        let all_conditions = join(Binary::And, conditions.map(|condition| condition.formula));
        let (text, formula) = match examination {
            ReachabilityDeadlock => ("a deadlock is reachable", possibly(&atom("deadlock".into()))),
            OneSafe => {
                let safe = places.map(|place| atom(format!("{} <= 1", spell(&place.key))));
                ("no place ever has two tokens", always(&join(Binary::And, safe)))
            }
            StableMarking => {
                let stable = places.map(|place| {
                    let tokens =
                        place.members.clone().map(|at| u64::from(self.initial[at as usize]));
                    always(&atom(format!("{} = {}", spell(&place.key), tokens.sum::<u64>())))
                });
                ("some place keeps its number of tokens", join(Binary::Or, stable))
            }
            QuasiLiveness => ("each transition can fire", all_conditions),
            Liveness => ("each transition can always fire again", all_conditions),
            Soundness => ("the workflow net is sound", all_conditions),
        };
        let property = Property::written(examination.to_string(), Kind::Ctl, text.into(), formula);
        Ok(Property { examination: Some(examination), ..property })
    }

    /// The conditions whose conjunction an examination is. The others have none.
    pub fn conditions(&self, examination: Examination) -> Result<Vec<Condition>, Error> {
        let transitions = self.transition_names.nodes.iter();
        let fires = |key: &str| possibly(&atom(format!("fireable({})", spell(key))));
        let none_dead = transitions.clone().map(|transition| Condition {
            formula: fires(&transition.key),
            breach: format!("dead transition: `{}` can never fire", transition.title()),
        });
        let all_live = transitions.map(|transition| Condition {
            formula: always(&fires(&transition.key)),
            breach: format!("not live: `{}` may come to be dead", transition.title()),
        });
        Ok(match examination {
            ReachabilityDeadlock | OneSafe | StableMarking => Vec::new(),
            QuasiLiveness => none_dead.collect(),
            Liveness => all_live.collect(),
            Soundness => self.completion()?.into_iter().chain(none_dead).collect(),
        })
    }
}
