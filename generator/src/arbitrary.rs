//! Structures and formulas for quickcheck.

use certl_logic::Formula;
use quickcheck::{Arbitrary, Gen};

use crate::shrink::{smaller_formulas, smaller_structures};
use crate::{FormulaRecipe, Logic, Random, Structure, StructureRecipe, atom_names};

/// Every arbitrary structure declares this many atoms, so any arbitrary formula can be asked of it.
const ATOMS: usize = 3;

/// The size that quickcheck asks for, on a scale that suits naive checkers: 8 for the usual 100.
fn scale(source: &Gen) -> usize {
    (source.size() * 2 / 3).isqrt().max(1)
}

fn structure(source: &mut Gen, adjust: impl Fn(&mut StructureRecipe, &mut Random)) -> Structure {
    let random = &mut Random::new(u64::from_le_bytes(std::array::from_fn(|_| byte(source))));
    let mut recipe = StructureRecipe::varied(random, scale(source), ATOMS);
    adjust(&mut recipe, random);
    recipe.generate(random)
}

fn formula(source: &mut Gen, logic: Logic) -> Formula {
    let random = &mut Random::new(u64::from_le_bytes(std::array::from_fn(|_| byte(source))));
    let size = random.between(1, scale(source));
    FormulaRecipe { size, atoms: atom_names(ATOMS), ..FormulaRecipe::new(logic) }.generate(random)
}

/// Seeds are made of bytes, since quickcheck's integers favour a few edge values.
fn byte(source: &mut Gen) -> u8 {
    u8::arbitrary(source)
}

/// A structure over `p`, `q` and `r` with no deadlock and no fairness. Shrinking keeps it so.
impl Arbitrary for Structure {
    fn arbitrary(source: &mut Gen) -> Self {
        structure(source, |_, _| {})
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(smaller_structures(self, self.has_deadlock()).into_iter())
    }
}

/// Defines a newtype whose `Arbitrary` makes and shrinks its content in the given ways.
macro_rules! arbitrary {
    ($(#[$doc:meta])* $name:ident($content:ty), $make:expr, $shrink:expr) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq)]
        pub struct $name(pub $content);

        impl Arbitrary for $name {
            fn arbitrary(source: &mut Gen) -> Self {
                $name($make(source))
            }

            fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
                Box::new($shrink(&self.0).into_iter().map($name))
            }
        }
    };
}

arbitrary! {
    /// An arbitrary structure that may have deadlocks.
    WithDeadlocks(Structure),
    |source| structure(source, |recipe, _| recipe.deadlocks = 0.2),
    |structure| smaller_structures(structure, true)
}

arbitrary! {
    /// An arbitrary structure with fairness constraints and no deadlock.
    WithFairness(Structure),
    |source| structure(source, |recipe, random| recipe.fairness = random.between(1, 2)),
    |structure| smaller_structures(structure, false)
}

arbitrary! {
    /// An arbitrary CTL formula over `p`, `q` and `r`.
    Ctl(Formula), |source| formula(source, Logic::Ctl), smaller_formulas
}

arbitrary! {
    /// An arbitrary LTL formula over `p`, `q` and `r`, without its `A`.
    Ltl(Formula), |source| formula(source, Logic::Ltl), smaller_formulas
}

arbitrary! {
    /// An arbitrary CTL* state formula over `p`, `q` and `r`.
    CtlStar(Formula), |source| formula(source, Logic::CtlStar), smaller_formulas
}
