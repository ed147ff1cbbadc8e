//! The rules for lemmas, which list no states.
//!
//! A branch has facts about one state that is reachable from the origin. When all branches are
//! closed, no such state satisfies the lemma's negation.
//!
//! `cases` takes facts apart, and `structure` has the rules that look at the arcs of a net.

mod cases;
mod structure;

use std::collections::BTreeSet;
use std::ops::Range;

use certl_certificate::explicit::{Inference, Lemma, Position};
use certl_logic::{Nnf, NodeId, Normal};
use certl_model::{Model, Net};

use self::cases::{Case, Cases, Fact};
use self::structure::Structure;
use super::claims::Claims;
use crate::limits::{Budget, Exceeded};
use crate::matching::Matching;
use crate::rejection::{Rejection, malformed};

/// Checks each lemma about a formula of the question.
pub(super) fn check(
    claims: &Claims,
    matching: Matching,
    lemmas: &[Lemma],
) -> Result<(), Rejection> {
    let normal = claims.question.normal();
    let net = match claims.question.model() {
        Model::Net(net) => Some(net),
        _ => None,
    };
    let mut known = BTreeSet::new();
    for lemma in lemmas {
        let Some(formula) = matching.ours(lemma.formula) else { continue };
        let origin = origin(claims, net, lemma)?;
        claims.budget.spend(1 + origin.len())?;
        let refutation = Refutation {
            normal,
            net,
            structure: net.map(|net| Structure { net, origin: &origin }),
            known: &known,
            budget: &claims.budget,
        };
        refutation.replay(formula, &lemma.inferences).map_err(|why| why.about(normal, formula))?;
        if lemma.origin.is_none() {
            known.insert(formula);
        }
    }
    Ok(())
}

/// The state that a lemma starts from. Only the rules for nets look at it.
fn origin(claims: &Claims, net: Option<&Net>, lemma: &Lemma) -> Result<Vec<u32>, Rejection> {
    match lemma.origin {
        None => Ok(net.map_or(Vec::new(), |net| net.initial().to_vec())),
        Some(position) if (position as usize) < claims.table.positions().len() => {
            Ok(claims.table.values(Position(position)))
        }
        Some(_) => Err(malformed("a lemma's origin is not listed")),
    }
}

/// A branch that is yet to be closed. The tree is walked in pre-order, so the facts of all open
/// branches fit on one stack.
struct Branch {
    /// The part of the stack that it inherits.
    inherited: Range<usize>,
    /// The facts that it adds.
    own: Case,
}

struct Refutation<'a> {
    normal: &'a Normal,
    net: Option<&'a Net>,
    structure: Option<Structure<'a>>,
    /// The earlier lemmas with no origin.
    known: &'a BTreeSet<NodeId>,
    budget: &'a Budget,
}

impl Refutation<'_> {
    /// Rule `lemma`: the inferences close every branch.
    fn replay(&self, formula: NodeId, inferences: &[Inference]) -> Result<(), Rejection> {
        let mut open = vec![Branch { inherited: 0..0, own: vec![Fact::Formula(!formula)] }];
        let mut stack = Vec::new();
        let mut produced = Produced::default();
        for inference in inferences {
            let branch = open.pop().ok_or_else(|| malformed("an inference is left over"))?;
            stack.truncate(branch.inherited.end);
            stack.extend(branch.own);
            let cases = self.apply(inference, &stack[branch.inherited.start..])?;
            produced.add(&cases, self.budget)?;
            // A jump goes on to another state, of which none of the facts so far speak.
            let is_jump = matches!(inference, Inference::Jump(_));
            let start = if is_jump { stack.len() } else { branch.inherited.start };
            for own in cases.into_iter().rev() {
                open.push(Branch { inherited: start..stack.len(), own });
            }
        }
        if open.is_empty() { Ok(()) } else { Err(Rejection::new("lemma", "a branch is left open")) }
    }

    /// The cases that an inference leaves of a branch with these facts. None at all closes it.
    fn apply(&self, inference: &Inference, facts: &[Fact]) -> Result<Vec<Case>, Rejection> {
        let fact = |position: &u32| facts.get(*position as usize);
        let closed_if = |condition: bool| condition.then(Vec::new);
        let (rule, cases) = match inference {
            Inference::Cases(at) => {
                let cases = Cases { normal: self.normal, net: self.net };
                ("cases", fact(at).and_then(|fact| cases.of(fact)))
            }
            Inference::Jump(at) => ("jump", fact(at).and_then(|fact| self.jump(fact))),
            Inference::Clash(a, b) => ("clash", closed_if(clash(fact(a), fact(b)))),
            Inference::Known(at) => ("known", closed_if(self.known(fact(at)))),
            Inference::Trap(places) => {
                let marked = self.structure()?.and_then(|net| net.trap(places));
                ("trap", marked.map(|sum| vec![vec![Fact::AtLeastZero(sum)]]))
            }
            Inference::Linear { weights, factors, siphon } => {
                let cited = factors.iter().map(|(at, factor)| match fact(at) {
                    Some(Fact::AtLeastZero(sum)) => Some((sum, *factor)),
                    _ => None,
                });
                let cited: Option<Vec<_>> = cited.collect();
                self.budget.spend(cited.iter().flatten().map(|(sum, _)| sum.terms.len()).sum())?;
                let net = self.structure()?;
                let refuted = net.zip(cited).and_then(|(net, by)| net.linear(weights, &by, siphon));
                ("linear", closed_if(refuted == Some(true)))
            }
            _ => return Err(malformed("this kind of inference is not known")),
        };
        cases.ok_or_else(|| Rejection::new(rule, "it does not apply"))
    }

    /// Rule `jump`: `EX b`, `E[a U b]` and `A[a U b]` each promise a reachable state with `b`.
    fn jump(&self, fact: &Fact) -> Option<Vec<Case>> {
        let Fact::Formula(formula) = fact else { return None };
        match self.normal.node(*formula) {
            Nnf::EX(b) | Nnf::EU(_, b) | Nnf::AU(_, b) => Some(vec![vec![Fact::Formula(b)]]),
            _ => None,
        }
    }

    /// Rule `known`: an earlier lemma says that no reachable state has this fact.
    fn known(&self, fact: Option<&Fact>) -> bool {
        matches!(fact, Some(&Fact::Formula(formula)) if self.known.contains(&!formula))
    }

    /// The net, if the model is one, for a rule that goes through all of its arcs.
    fn structure(&self) -> Result<Option<Structure<'_>>, Exceeded> {
        self.budget.spend(self.structure.map_or(0, |net| net.size()))?;
        Ok(self.structure)
    }
}

/// Rule `clash`: one fact is the negation of the other.
fn clash(a: Option<&Fact>, b: Option<&Fact>) -> bool {
    matches!((a, b), (Some(&Fact::Formula(a)), Some(&Fact::Formula(b))) if a == !b)
}

/// What the inferences of one lemma have produced so far.
#[derive(Default)]
struct Produced {
    facts: usize,
    bytes: usize,
}

impl Produced {
    fn add(&mut self, cases: &[Case], budget: &Budget) -> Result<(), Exceeded> {
        let facts = cases.iter().flatten().count();
        let terms: usize = cases.iter().flatten().map(Fact::terms).sum();
        budget.spend(1 + cases.len() + facts + terms)?;
        self.facts += facts;
        if self.facts > budget.limits.facts {
            return Err(Exceeded::Facts);
        }
        self.bytes += cases.len() * size_of::<Branch>();
        self.bytes += facts * size_of::<Fact>() + terms * size_of::<(u32, i64)>();
        budget.has_room(self.bytes)
    }
}
