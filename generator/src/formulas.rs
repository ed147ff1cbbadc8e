//! Random formulas.

use certl_logic::{Atom, Builder, Formula, FormulaId, Node};

use crate::{Logic, Operator, Random, Weights, atom_names};

/// The deepest formula that is made, which keeps it within the parser's limit on nesting.
const MAX_DEPTH: usize = 60;

/// How many formulas are drawn in search of one that tells states apart.
const ATTEMPTS: usize = 8;

/// What kind of formula to make.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FormulaRecipe {
    /// The logic, and the frequency of each operator.
    pub weights: Weights,
    /// The number of operators, as far as `depth` leaves room for them.
    pub size: usize,
    /// The deepest nesting of operators.
    pub depth: usize,
    /// The names of the atoms.
    pub atoms: Vec<String>,
}

impl FormulaRecipe {
    /// Formulas of four operators over `p` and `q`.
    pub fn new(logic: Logic) -> FormulaRecipe {
        FormulaRecipe {
            weights: Weights::new(logic),
            size: 4,
            depth: MAX_DEPTH,
            atoms: atom_names(2),
        }
    }

    /// A formula. An LTL formula comes without its `A`.
    pub fn generate(&self, random: &mut Random) -> Formula {
        let mut builder = Builder::new();
        let on_path = self.weights.logic() == Logic::Ltl;
        let root = self.draw(random, &mut builder, self.size, self.depth.min(MAX_DEPTH), on_path);
        builder.finish(root)
    }

    /// The first of a few formulas that `satisfying` finds true in some states and false in others,
    /// or else the last. A formula with one value everywhere seldom exposes a fault.
    pub fn steered(
        &self,
        random: &mut Random,
        mut satisfying: impl FnMut(&Formula) -> Vec<bool>,
    ) -> Formula {
        for _ in 1..ATTEMPTS {
            let formula = self.generate(random);
            let set = satisfying(&formula);
            if set.contains(&true) && set.contains(&false) {
                return formula;
            }
        }
        self.generate(random)
    }

    fn draw(
        &self,
        random: &mut Random,
        builder: &mut Builder,
        size: usize,
        depth: usize,
        on_path: bool,
    ) -> FormulaId {
        // The most operators that fit under a binary operator's operand.
        let room = 1usize.checked_shl(depth.saturating_sub(1) as u32).map_or(usize::MAX, |n| n - 1);
        let fits = |op| matches!(op, Operator::Binary(_)) || size <= room.saturating_add(1);
        let mut choices: Vec<_> =
            self.weights.drawn().filter(|c| on_path || !c.0.is_path()).collect();
        if choices.iter().any(|choice| fits(choice.0)) {
            choices.retain(|choice| fits(choice.0));
        }
        let operator = if size == 0 || depth == 0 { None } else { random.weighted(&choices) };
        let node = match operator {
            None if self.atoms.is_empty() || random.chance(0.06) => {
                Node::Constant(random.chance(0.5))
            }
            None => Node::Atom(Atom::Name(random.pick(&self.atoms).as_str().into())),
            Some(Operator::Unary(op)) => {
                use certl_logic::Unary::{A, E};
                let on_path = matches!(op, E | A) || (on_path && op.parts().is_none());
                Node::Unary(op, self.draw(random, builder, size - 1, depth - 1, on_path))
            }
            Some(Operator::Binary(op)) => {
                let on_path = on_path && op.parts().is_none();
                let most = (size - 1).min(room);
                let left = random.between((size - 1 - most).min(most), most);
                let a = self.draw(random, builder, left, depth - 1, on_path);
                let mut b = self.draw(random, builder, size - 1 - left, depth - 1, on_path);
                if a == b {
                    // `p U p` tests little, so it gets one more try.
                    b = self.draw(random, builder, size - 1 - left, depth - 1, on_path);
                }
                Node::Binary(op, a, b)
            }
        };
        builder.add(node)
    }
}
