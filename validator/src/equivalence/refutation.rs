//! Checks a refutation. Each lemma is a disjunction that is true at every position of every path
//! of every structure with no deadlock, and follows from earlier lemmas by one local rule.

use certl_certificate::Text;
use certl_certificate::equivalence::{Inference, Lemma, LemmaId, Refutation};
use certl_logic::{Atom, Nnf, NodeId, Normal};
use rustc_hash::FxHashSet;

use crate::rejection::{Rejection, malformed};

/// The most formulas that the lemmas of one refutation may cite, all taken together.
const MAX_WORK: usize = 2_000_000_000;

/// The last lemma denies `facts`, so no position of any path satisfies them all.
pub(super) fn refutation(
    normal: Normal,
    facts: &[NodeId],
    proof: &Refutation,
) -> Result<(), Rejection> {
    let mut lemmas = Lemmas { normal, ids: Vec::new(), proved: Vec::new(), work: 0 };
    let table = proof.formulas.iter().try_for_each(|&node| lemmas.define(node, &proof.atoms));
    table.map_err(malformed)?;
    proof.lemmas.iter().try_for_each(|lemma| lemmas.prove(lemma))?;
    let denied: Vec<NodeId> = facts.iter().map(|&fact| !fact).collect();
    match lemmas.proved.last() {
        Some(last) if within(last, |f| denied.contains(&f)) => Ok(()),
        _ => Err(Rejection::new("conclusion", "the last lemma denies something else")),
    }
}

type Verdict<T = ()> = Result<T, &'static str>;
type Clause = FxHashSet<NodeId>;

struct Lemmas {
    normal: Normal,
    /// Our id for each id of the certificate's table.
    ids: Vec<NodeId>,
    proved: Vec<Vec<NodeId>>,
    work: usize,
}

impl Lemmas {
    /// A lemma may speak of any well-formed formula, since it is true everywhere.
    fn define(&mut self, node: Nnf, atoms: &[Text]) -> Verdict {
        use Nnf::*;
        let operands: Vec<NodeId> =
            node.operands().map(|a| self.ours(a)).collect::<Verdict<_>>()?;
        let is_ctl = matches!(node, EX(_) | AX(_) | EU(..) | AU(..) | ER(..) | AR(..));
        let over_path = operands.iter().any(|&a| self.normal.is_path(a));
        require(!(is_ctl && over_path), "a CTL operator stands over a path formula")?;
        let id = if let Atom(p) | NotAtom(p) = node {
            let name = atoms.get(p.index()).ok_or("there is no such atom")?;
            self.charge(100 * name.0.len())?;
            let atom = self.normal.atom(&self::Atom::Name(name.0.as_str().into()));
            if node == Atom(p) { atom } else { !atom }
        } else {
            self.normal.insert(node.map(|a| self.ids[a.index()]))
        };
        self.ids.extend([id, !id]);
        Ok(())
    }

    fn prove(&mut self, lemma: &Lemma) -> Result<(), Rejection> {
        let index = self.proved.len();
        let formulas: Verdict<Vec<NodeId>> = lemma.clause.iter().map(|&f| self.ours(f)).collect();
        let formulas = formulas.map_err(malformed)?;
        let clause: Clause = formulas.iter().copied().collect();
        let (rule, verdict) = match lemma.inference {
            Inference::Unfolding(formula) => ("unfolding", self.unfolding(&clause, formula)),
            Inference::Resolution(ref premises) => {
                ("resolution", self.resolution(clause, premises))
            }
            Inference::Successor(premise) => ("successor", self.successor(&clause, premise)),
            Inference::Eventuality { until, region, unmet, closed } => {
                ("eventuality", self.eventuality(&clause, until, region, unmet, closed))
            }
            _ => return Err(malformed("this kind of inference is not known")),
        };
        self.proved.push(formulas);
        verdict.map_err(|cause| Rejection::new(rule, format!("lemma {index}: {cause}")))
    }

    /// The clause says that a formula implies one of its unfoldings.
    fn unfolding(&mut self, clause: &Clause, formula: NodeId) -> Verdict {
        let formula = self.ours(formula)?;
        let parts = self.normal.unfoldings(formula);
        let stated = |part: &Vec<NodeId>| within(part, |f| clause.contains(&f));
        let follows = clause.contains(&!formula) && parts.iter().any(stated);
        require(follows, "the clause is no unfolding of the formula")
    }

    /// If the clause were false, each premise would force its one open formula, until one has none.
    fn resolution(&mut self, mut untrue: Clause, premises: &[LemmaId]) -> Verdict {
        untrue.insert(NodeId::FALSE);
        if untrue.iter().any(|&f| untrue.contains(&!f)) {
            return Ok(());
        }
        for &premise in premises {
            let mut open = self.premise(premise)?.iter().filter(|f| !untrue.contains(f));
            let Some(&forced) = open.next() else { return Ok(()) };
            require(open.all(|&f| f == forced), "a premise leaves two branches open")?;
            untrue.insert(!forced);
        }
        Err("a branch stays open after the last premise")
    }

    /// The premise is true at the next position. There is a successor, and if no `EX` of a formula
    /// of the premise is true, every successor satisfies the one formula that is left.
    fn successor(&mut self, clause: &Clause, premise: LemmaId) -> Verdict {
        let mut premise = self.premise(premise)?.to_vec();
        let mut stated = |node| within(&[self.normal.insert(node)], |f| clause.contains(&f));
        if premise.iter().all(|&f| stated(Nnf::X(f))) {
            return Ok(());
        }
        premise.retain(|&f| !stated(Nnf::EX(f)));
        let follows = premise.iter().all(|&f| f == premise[0] && stated(Nnf::AX(f)));
        require(follows, "the clause leaves out a case of the premise")
    }

    /// Where `until` holds in the region, its goal is unmet and its next step stays in the region.
    /// So the goal never comes, and `until` holds nowhere in the region.
    fn eventuality(
        &mut self,
        clause: &Clause,
        until: NodeId,
        region: NodeId,
        unmet: LemmaId,
        closed: LemmaId,
    ) -> Verdict {
        let (until, region) = (self.ours(until)?, self.ours(region)?);
        let (goal, stays) = match self.normal.node(until) {
            Nnf::EU(_, goal) => (goal, self.normal.insert(Nnf::AX(region))),
            Nnf::AU(_, goal) => (goal, self.normal.insert(Nnf::EX(region))),
            Nnf::U(_, goal) => (goal, self.normal.insert(Nnf::X(region))),
            _ => return Err("the formula is no until"),
        };
        let is_sorted = self.normal.is_path(until) || !self.normal.is_path(region);
        require(is_sorted, "the region of a CTL operator is a path formula")?;
        let says = |premise, last| within(premise, |f| [!region, !until, last].contains(&f));
        let (unmet, closed) = (self.premise(unmet)?.to_vec(), self.premise(closed)?.to_vec());
        require(says(&unmet, !goal), "the goal may be met in the region")?;
        require(says(&closed, stays), "a step may leave the region")?;
        require(within(&[!region, !until], |f| clause.contains(&f)), "the clause says more")
    }

    fn ours(&self, id: NodeId) -> Verdict<NodeId> {
        self.ids.get(id.index()).copied().ok_or("there is no such formula")
    }

    fn premise(&mut self, id: LemmaId) -> Verdict<&[NodeId]> {
        self.charge(self.proved.get(id.index()).ok_or("a premise is no earlier lemma")?.len())?;
        Ok(&self.proved[id.index()])
    }

    fn charge(&mut self, work: usize) -> Verdict {
        self.work += work;
        require(self.work <= MAX_WORK, "the refutation demands too much work")
    }
}

/// Whether each formula of a disjunction is allowed; `FALSE` adds nothing to one.
fn within(disjunction: &[NodeId], allowed: impl Fn(NodeId) -> bool) -> bool {
    disjunction.iter().all(|&f| f == NodeId::FALSE || allowed(f))
}

fn require(condition: bool, cause: &'static str) -> Verdict {
    condition.then_some(()).ok_or(cause)
}
