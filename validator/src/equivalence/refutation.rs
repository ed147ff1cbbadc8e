//! Checks a refutation. Each lemma is a disjunction that is true at every position of every path
//! of every structure with no deadlock, and follows from earlier lemmas by one local rule.

use certl_certificate::Text;
use certl_certificate::equivalence::{Inference, Lemma, LemmaId, Refutation};
use certl_logic::{Atom, Nnf, NodeId, Normal};
use rustc_hash::FxHashSet;

use crate::limits::Budget;
use crate::rejection::{Rejection, malformed};

/// An atom's name is printed and hashed, so each of its bytes counts as so many citations.
const CITATIONS_FOR_A_BYTE: usize = 100;

/// About what a formula of the table takes in memory, with the few that the rules put around it.
const BYTES_OF_A_FORMULA: usize = 256;

/// The last lemma denies `facts`, so no position of any path satisfies them all.
pub(super) fn refutation(
    normal: Normal,
    facts: &[NodeId],
    proof: &Refutation,
    budget: &Budget,
) -> Result<(), Rejection> {
    budget.reserve(proof.formulas.len() * BYTES_OF_A_FORMULA)?;
    let most = budget.limits.citations;
    let mut lemmas = Lemmas { normal, ids: Vec::new(), proved: Vec::new(), cited: 0, most };
    for &node in &proof.formulas {
        budget.spend(1)?;
        lemmas.define(node, &proof.atoms).map_err(malformed)?;
    }
    for lemma in &proof.lemmas {
        let before = lemmas.cited;
        lemmas.prove(lemma)?;
        budget.spend(1 + lemma.clause.len() + (lemmas.cited - before) as usize)?;
    }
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
    /// The clause of each lemma so far.
    proved: Vec<Vec<NodeId>>,
    /// The formulas in the premises cited so far, and the most that there may be.
    cited: u64,
    most: u64,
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
            self.charge(CITATIONS_FOR_A_BYTE * name.0.len())?;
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
        let parts = unfoldings(&mut self.normal, formula);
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
        let until = self.ours(until)?;
        let region = self.ours(region)?;
        let (goal, stays) = match self.normal.node(until) {
            Nnf::EU(_, goal) => (goal, self.normal.insert(Nnf::AX(region))),
            Nnf::AU(_, goal) => (goal, self.normal.insert(Nnf::EX(region))),
            Nnf::U(_, goal) => (goal, self.normal.insert(Nnf::X(region))),
            _ => return Err("the formula is no until"),
        };
        let is_sorted = self.normal.is_path(until) || !self.normal.is_path(region);
        require(is_sorted, "the region of a CTL operator is a path formula")?;
        let says = |premise, last| within(premise, |f| [!region, !until, last].contains(&f));
        let unmet = self.premise(unmet)?.to_vec();
        let closed = self.premise(closed)?.to_vec();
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
        self.cited += work as u64;
        require(self.cited <= self.most, "the refutation demands too much work")
    }
}

/// The disjunctions that a formula implies, by the definition of its operator.
fn unfoldings(normal: &mut Normal, formula: NodeId) -> Vec<Vec<NodeId>> {
    use Nnf::*;
    // An until has its goal now, or else its left operand now and itself at the neighbouring position.
    let until = |a, b, again| vec![vec![b, a], vec![b, again]];
    // A release has its right operand now, and its left one now or itself at the neighbouring position.
    let release = |a, b, again| vec![vec![b], vec![a, again]];
    match normal.node(formula) {
        And(a, b) => vec![vec![a], vec![b]],
        Or(a, b) => vec![vec![a, b]],
        EU(a, b) => until(a, b, normal.insert(EX(formula))),
        AU(a, b) => until(a, b, normal.insert(AX(formula))),
        U(a, b) => until(a, b, normal.insert(X(formula))),
        S(a, b) => until(a, b, normal.insert(Y(formula))),
        ER(a, b) => release(a, b, normal.insert(EX(formula))),
        AR(a, b) => release(a, b, normal.insert(AX(formula))),
        R(a, b) => release(a, b, normal.insert(X(formula))),
        T(a, b) => release(a, b, normal.insert(Z(formula))),
        // There is a previous position.
        Y(_) => vec![vec![normal.insert(Y(NodeId::TRUE))]],
        // The position before the next one is this one.
        X(next) if let Y(a) | Z(a) = normal.node(next) => vec![vec![a]],
        _ => Vec::new(),
    }
}

/// Whether each formula of a disjunction is allowed; `FALSE` adds nothing to one.
fn within(disjunction: &[NodeId], allowed: impl Fn(NodeId) -> bool) -> bool {
    disjunction.iter().all(|&f| f == NodeId::FALSE || allowed(f))
}

fn require(condition: bool, cause: &'static str) -> Verdict {
    condition.then_some(()).ok_or(cause)
}
