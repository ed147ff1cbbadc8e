//! A formula, and the rewrite steps that lead on from it.

use certl_certificate::equivalence::{EquivalenceCertificate, Rewrite};
use certl_certificate::{Bytes, Certificate};
use certl_logic::{Atom, Builder, Formula, FormulaId, Node};
use certl_model::Conjecture;
use certl_validator::Rejection;
use certl_validator::equivalence::{Law, validate};

pub(super) const MAX_STEPS: usize = 50_000;

/// The formulas that stand for the atoms of a law.
pub(crate) type Substitution = Vec<(Atom, FormulaId)>;

/// One use of a law.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The law's name.
    pub law: String,
    /// Whether it was used from right to left.
    pub reversed: bool,
    /// The whole formula after the step.
    pub result: Formula,
}

/// A proof that two formulas are equivalent, by steps that each use one law in one place.
#[derive(Clone, Debug)]
pub struct Chain {
    pub(super) formulas: Builder,
    /// The first formula, and the one after each step.
    roots: Vec<FormulaId>,
    rewrites: Vec<Rewrite>,
}

impl Chain {
    pub(super) fn new(first: &Formula) -> Chain {
        let mut formulas = Builder::new();
        let roots = vec![formulas.import(first)];
        Chain { formulas, roots, rewrites: Vec::new() }
    }

    /// The formula at the start.
    pub fn first(&self) -> Formula {
        self.formulas.finish(self.roots[0])
    }

    /// The formula at the end.
    pub fn result(&self) -> Formula {
        self.formulas.finish(self.root())
    }

    /// The steps, in order.
    pub fn steps(&self) -> impl ExactSizeIterator<Item = Step> {
        self.rewrites.iter().zip(&self.roots[1..]).map(|(rewrite, &root)| Step {
            law: rewrite.law.0.clone(),
            reversed: rewrite.reversed,
            result: self.formulas.finish(root),
        })
    }

    /// The certificate that the first formula is equivalent to the last.
    pub fn certificate(&self) -> Certificate {
        Certificate::Equivalence(EquivalenceCertificate::Chain(self.rewrites.clone()))
    }

    /// Has the validator replay the steps.
    pub fn validate(&self) -> Result<(), Rejection> {
        validate(&Conjecture::Equiv(self.first(), self.result()), &self.certificate()).map(drop)
    }

    pub(super) fn root(&self) -> FormulaId {
        self.roots[self.roots.len() - 1]
    }

    /// The subformula at a position of the last formula.
    pub(super) fn at(&self, position: &[u8]) -> FormulaId {
        position.iter().fold(self.root(), |above, &operand| self.operand(above, operand))
    }

    fn operand(&self, formula: FormulaId, operand: u8) -> FormulaId {
        self.formulas.node(formula).operands().nth(operand.into()).expect("a position exists")
    }

    /// Uses a law at a position, if it matches there. An atom that only the new side has takes its
    /// value from `result`.
    pub(super) fn apply(
        &mut self,
        law: &Law,
        reversed: bool,
        position: &[u8],
        result: Option<FormulaId>,
    ) -> bool {
        let (from, to) = if reversed { (&law.right, &law.left) } else { (&law.left, &law.right) };
        let mut values = Substitution::new();
        let mut fits =
            |side: &Formula, id| matches(side, side.root(), &self.formulas, id, &mut values);
        if !fits(from, self.at(position)) || result.is_some_and(|result| !fits(to, result)) {
            return false;
        }
        let mut ids: Vec<FormulaId> = Vec::new();
        for node in to.nodes() {
            ids.push(
                match values.iter().find(|(atom, _)| matches!(node, Node::Atom(a) if a == atom)) {
                    Some(&(_, value)) => value,
                    None => self.formulas.add(node.map(|a| ids[a.index()])),
                },
            );
        }
        let root = self.replace(self.root(), position, ids[to.root().index()]);
        let text = |id| self.formulas.finish(id).to_string().as_str().into();
        self.rewrites.push(Rewrite {
            law: law.name.as_str().into(),
            reversed,
            position: Bytes(position.to_vec()),
            substitution: values.iter().map(|(atom, id)| (atom.text().into(), text(*id))).collect(),
        });
        self.roots.push(root);
        true
    }

    fn replace(&mut self, formula: FormulaId, position: &[u8], new: FormulaId) -> FormulaId {
        let Some((&operand, below)) = position.split_first() else { return new };
        let new = self.replace(self.operand(formula, operand), below, new);
        let mut places = 0..;
        let node = self
            .formulas
            .node(formula)
            .map(|old| if places.next() == Some(operand) { new } else { old });
        self.formulas.add(node)
    }

    /// Cuts out each stretch that comes back to a formula seen before.
    pub(super) fn straighten(&mut self) {
        let mut index = 0;
        while let Some(&root) = self.roots.get(index) {
            let last = self.roots.iter().rposition(|&other| other == root).unwrap_or(index);
            self.roots.drain(index..last);
            self.rewrites.drain(index..last);
            index += 1;
        }
    }
}

/// Whether `formula` is an instance of a part of `pattern`, whose atoms stand for any formula.
pub(crate) fn matches(
    pattern: &Formula,
    part: FormulaId,
    formulas: &Builder,
    formula: FormulaId,
    values: &mut Substitution,
) -> bool {
    match (pattern.node(part), formulas.node(formula)) {
        (Node::Atom(atom), _) => match values.iter().find(|(known, _)| known == atom) {
            Some(&(_, value)) => value == formula,
            None => {
                values.push((atom.clone(), formula));
                true
            }
        },
        (ours, theirs) => {
            let mut pairs = ours.operands().zip(theirs.operands());
            ours.map(|_| formula) == theirs.map(|_| formula)
                && pairs.all(|(part, operand)| matches(pattern, part, formulas, operand, values))
        }
    }
}
