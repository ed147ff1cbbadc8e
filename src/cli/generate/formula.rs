//! `certl generate formula`.

use certl_generator::{
    FormulaRecipe, Logic, Oracle, Query, Random, Structure, StructureRecipe, all_formulas,
    atom_names,
};
use certl_report::Failure;
use clap::Args;

use super::plan::OperatorArguments;
use crate::limits::between;
use crate::output::stream;

#[derive(Debug, Args)]
pub struct Arguments {
    /// How many formulas
    #[arg(long, default_value_t = 1)]
    count: u64,
    /// The number of operators in each
    #[arg(long, default_value_t = 4, value_parser = between(0, 100_000))]
    size: usize,
    /// The deepest nesting of operators, which may leave no room for --size
    #[arg(long, default_value_t = 60, value_parser = between(0, 60))]
    depth: usize,
    /// The number of atoms: p, q, r, p3...
    #[arg(long, default_value_t = 2, value_parser = between(1, 1000))]
    atoms: usize,
    /// Print every formula of up to --size operators
    #[arg(long, conflicts_with_all = ["count", "depth"])]
    exhaustive: bool,
    #[command(flatten)]
    operators: OperatorArguments,
}

impl Arguments {
    pub fn run(self, seed: u64) -> Result<(), Failure> {
        let weights = self.operators.weights()?;
        if self.exhaustive {
            let formulas = all_formulas(&weights, self.size, self.atoms)?;
            return stream(|out| {
                formulas.iter().try_for_each(|formula| writeln!(out, "{formula}"))
            });
        }
        let mut recipe = FormulaRecipe::new(weights.logic());
        (recipe.weights, recipe.size, recipe.depth, recipe.atoms) =
            (weights, self.size, self.depth, atom_names(self.atoms));
        let panel = panel(self.atoms);
        // The tableau of a large path formula would take far longer than steering is worth.
        let is_steered = self.size <= if recipe.weights.logic() == Logic::Ctl { 200 } else { 10 };
        let satisfying = |formula: &_| {
            Oracle::default()
                .satisfying(&Query::new(panel.clone(), Clone::clone(formula)))
                .unwrap_or_default()
        };
        stream(|out| {
            (0..self.count).map(|index| Random::nth(seed, index)).try_for_each(|mut random| {
                match is_steered {
                    true => writeln!(out, "{}", recipe.steered(&mut random, satisfying)),
                    false => writeln!(out, "{}", recipe.generate(&mut random)),
                }
            })
        })
    }
}

/// Small structures of many shapes, side by side. A formula with one value on all their states is
/// most likely valid or unsatisfiable.
fn panel(atoms: usize) -> Structure {
    let random = &mut Random::new(0);
    let mut panel = Structure { atoms: atom_names(atoms), ..Structure::default() };
    for _ in 0..24 {
        let offset = panel.states.len();
        for mut state in StructureRecipe::varied(random, 4, atoms).generate(random).states {
            state.successors.iter_mut().for_each(|next| *next += offset);
            panel.states.push(state);
        }
    }
    panel
}
