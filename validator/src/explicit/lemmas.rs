//! The rules for lemmas, which list no states.
//!
//! A branch has facts about one state that is reachable from the origin. When all branches are
//! closed, no such state satisfies the lemma's negation.

use std::collections::{BTreeMap, BTreeSet};

use certl_certificate::explicit::{Inference, Lemma};
use certl_logic::{Nnf, NodeId};
use certl_model::{Model, Net, Proposition, Sum, Transition};

use super::{Claims, Position, limit, malformed};
use crate::Rejection;
use crate::check::ours;

/// The most facts that one refutation may produce.
const MAX_FACTS: usize = 5_000_000;

#[derive(Clone, PartialEq)]
enum Fact {
    Formula(NodeId),
    Net(certl_model::Fact),
}

pub(super) fn check(
    claims: &Claims,
    ids: &[Option<NodeId>],
    lemmas: &[Lemma],
) -> Result<(), Rejection> {
    let (mut known, listed) = (BTreeSet::new(), claims.table.positions().len());
    for lemma in lemmas {
        let Some(formula) = ours(ids, lemma.formula) else { continue };
        let net = if let Model::Net(net) = claims.question.model() { Some(net) } else { None };
        let origin = match lemma.origin {
            None => net.map_or(Vec::new(), |net| net.initial().to_vec()),
            Some(at) if (at as usize) < listed => claims.table.values(Position(at)),
            Some(_) => return Err(malformed("a lemma's origin is not listed")),
        };
        let refutation = Refutation { claims, net, origin, known: &known };
        let outcome = refutation.replay(formula, &lemma.inferences);
        outcome.map_err(|rejection| rejection.about(claims.question.normal(), formula))?;
        known.extend(lemma.origin.is_none().then_some(formula));
    }
    Ok(())
}

struct Refutation<'a> {
    claims: &'a Claims<'a>,
    net: Option<&'a Net>,
    origin: Vec<u32>,
    known: &'a BTreeSet<NodeId>,
}

impl Refutation<'_> {
    /// Rule `lemma`: the inferences close every branch.
    fn replay(&self, formula: NodeId, inferences: &[Inference]) -> Result<(), Rejection> {
        // An open branch keeps a range of the facts so far, and adds some of its own.
        let mut open = vec![(0..0, vec![Fact::Formula(!formula)])];
        let (mut facts, mut produced) = (Vec::new(), 0);
        for inference in inferences {
            let (kept, added) = open.pop().ok_or_else(|| malformed("an inference is left over"))?;
            facts.truncate(kept.end);
            facts.extend(added);
            let branch = &facts[kept.start..];
            let fact = |at: &u32| branch.get(*at as usize);
            let (rule, branches) = match inference {
                Inference::Cases(at) => ("cases", fact(at).and_then(|fact| self.cases(fact))),
                Inference::Jump(at) => ("jump", fact(at).and_then(|fact| self.jump(fact))),
                Inference::Clash(a, b) => ("clash", closed(clash(fact(a), fact(b)))),
                Inference::Known(at) => ("known", closed(self.known(fact(at)))),
                Inference::Trap(places) => ("trap", self.trap(places)),
                Inference::Linear { weights, factors, siphon } => {
                    ("linear", closed(self.linear(branch, weights, factors, siphon) == Some(true)))
                }
                _ => return Err(malformed("this kind of inference is not known")),
            };
            let branches = branches.ok_or_else(|| Rejection::new(rule, "it does not apply"))?;
            produced += branches.iter().map(Vec::len).sum::<usize>();
            if produced > MAX_FACTS {
                return Err(limit("a lemma has too many facts"));
            }
            let start =
                if matches!(inference, Inference::Jump(_)) { facts.len() } else { kept.start };
            open.extend(branches.into_iter().rev().map(|added| (start..facts.len(), added)));
        }
        if open.is_empty() { Ok(()) } else { Err(Rejection::new("lemma", "a branch is left open")) }
    }

    /// Where the fact holds, all facts of some case do.
    fn cases(&self, fact: &Fact) -> Option<Vec<Vec<Fact>>> {
        let normal = self.claims.question.normal();
        let node = match fact {
            Fact::Formula(formula) => normal.node(*formula),
            Fact::Net(fact) => {
                let wrap = |case: Vec<_>| case.into_iter().map(Fact::Net).collect();
                return Some(self.net?.cases(fact).into_iter().map(wrap).collect());
            }
        };
        let one = |formula| vec![Fact::Formula(formula)];
        match node {
            Nnf::False => Some(Vec::new()),
            Nnf::And(a, b) => Some(vec![[one(a), one(b)].concat()]),
            Nnf::Or(a, b) | Nnf::EU(a, b) | Nnf::AU(a, b) => Some(vec![one(a), one(b)]),
            Nnf::ER(_, b) | Nnf::AR(_, b) => Some(vec![one(b)]),
            Nnf::Atom(atom) | Nnf::NotAtom(atom) => {
                let proposition = self.net?.proposition(&normal.atoms()[atom.index()]).ok()?;
                self.cases(&Fact::Net((proposition, node == Nnf::Atom(atom))))
            }
            _ => None,
        }
    }

    /// `EX b`, `E[a U b]` and `A[a U b]` each promise a reachable state with `b`.
    fn jump(&self, fact: &Fact) -> Option<Vec<Vec<Fact>>> {
        let Fact::Formula(formula) = fact else { return None };
        match self.claims.question.normal().node(*formula) {
            Nnf::EX(b) | Nnf::EU(_, b) | Nnf::AU(_, b) => Some(vec![vec![Fact::Formula(b)]]),
            _ => None,
        }
    }

    /// An earlier lemma says that no reachable state has this fact.
    fn known(&self, fact: Option<&Fact>) -> bool {
        matches!(fact, Some(&Fact::Formula(formula)) if self.known.contains(&!formula))
    }

    /// The places have a token at the origin, and whatever takes from them leaves one.
    fn trap(&self, places: &[u32]) -> Option<Vec<Vec<Fact>>> {
        let (net, places) = (self.net?, self.places(places)?);
        let lowers = |t: &Transition| t.effect.iter().any(|(p, n)| *n < 0 && places.contains(p));
        let resets = |t: &Transition| t.resets.iter().any(|arc| places.contains(&arc.place));
        let takes = |t: &Transition| lowers(t) || resets(t);
        let leaves = |t: &Transition| t.outputs().any(|place| places.contains(&place));
        let is_trap = net.transitions().iter().all(|t| !takes(t) || leaves(t));
        let sum = Sum { terms: places.iter().map(|&place| (place, 1)).collect(), constant: -1 };
        let is_marked = sum.value(&self.origin) >= 0;
        (is_trap && is_marked).then(|| vec![vec![Fact::Net((Proposition::AtLeastZero(sum), true))]])
    }

    /// The places are empty at the origin, and whatever adds to them needs one. Gives the transitions
    /// that need none of them, which are the only ones that can ever fire.
    fn siphon(&self, places: &BTreeSet<u32>) -> Option<Vec<&Transition>> {
        let is_dead = |t: &Transition| t.inputs.iter().any(|arc| places.contains(&arc.place));
        let live: Vec<_> = self.net?.transitions().iter().filter(|t| !is_dead(t)).collect();
        let is_filled = live.iter().flat_map(|t| t.outputs()).any(|place| places.contains(&place));
        let is_empty = places.iter().all(|&place| self.origin[place as usize] == 0);
        (is_empty && !is_filled).then_some(live)
    }

    /// No live transition raises the weighted sum of tokens, yet the inequalities, times their
    /// factors, need it to be higher than at the origin. `None` is for overflow and bad references.
    fn linear(
        &self,
        branch: &[Fact],
        weights: &[(u32, i64)],
        factors: &[(u32, u64)],
        siphon: &[u32],
    ) -> Option<bool> {
        let add = |sum: i128, a: i128, b: i64| sum.checked_add(a.checked_mul(b.into())?);
        let weights: BTreeMap<u32, i128> = weights.iter().map(|&(p, w)| (p, w.into())).collect();
        let weight = |place: &u32| weights.get(place).copied().unwrap_or(0);
        let siphon = self.places(siphon)?;
        for transition in self.siphon(&siphon)? {
            // A reset may take any number of tokens, which would raise a sum that counts them negatively.
            if transition.resets.iter().any(|arc| weight(&arc.place) < 0) {
                return Some(false);
            }
            if transition.largest_effect().try_fold(0, |sum, (p, n)| add(sum, weight(&p), n))? > 0 {
                return Some(false);
            }
        }
        // What the weights leave of each place, and what the origin leaves of the constants.
        let (mut slack, mut total) = (weights.clone(), 0);
        for (&place, &weight) in &weights {
            total = add(total, weight, (*self.origin.get(place as usize)?).into())?;
        }
        for &(at, factor) in factors {
            let Fact::Net((Proposition::AtLeastZero(sum), true)) = branch.get(at as usize)? else {
                return None;
            };
            total = add(total, factor.into(), sum.constant)?;
            for &(place, coefficient) in &sum.terms {
                let slack = slack.entry(place).or_default();
                *slack = add(*slack, factor.into(), -coefficient)?;
            }
        }
        Some(total < 0 && slack.iter().all(|(place, &slack)| slack >= 0 || siphon.contains(place)))
    }

    fn places(&self, places: &[u32]) -> Option<BTreeSet<u32>> {
        let exists = |place: &u32| (*place as usize) < self.origin.len();
        places.iter().all(exists).then(|| places.iter().copied().collect())
    }
}

/// One fact is the negation of the other.
fn clash(a: Option<&Fact>, b: Option<&Fact>) -> bool {
    matches!((a, b), (Some(&Fact::Formula(a)), Some(&Fact::Formula(b))) if a == !b)
}

fn closed(is_closed: bool) -> Option<Vec<Vec<Fact>>> {
    is_closed.then(Vec::new)
}
