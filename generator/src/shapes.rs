//! Random Kripke structures. Each state is a function of the seed and its position.

use std::borrow::Cow;

use certl_logic::{Binary, Formula, Unary};

use crate::{Graph, Random, State, Structure, atom_names};

/// The pattern of a structure's edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Shape {
    /// Successors drawn from all states, `degree` of them on average.
    Uniform,
    /// One successor for most states, and two for a few.
    Sparse,
    /// Each possible edge, with probability 3/4.
    Dense,
    /// A line that ends in a self-loop.
    Chain,
    /// A line that ends in a cycle.
    Lasso,
    /// A tree with `degree` children for each node, and a self-loop on each leaf.
    Tree,
    /// A square grid with edges to the right and down.
    Grid,
    /// Strongly connected components, with edges to later components only.
    Layers,
}

/// What kind of structure to make.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StructureRecipe {
    /// The pattern of the edges.
    pub shape: Shape,
    /// The number of states, the unreachable ones included. At least one is made.
    pub states: usize,
    /// The number of atoms.
    pub atoms: usize,
    /// The branching of the shapes that have a choice.
    pub degree: usize,
    /// The probability that an atom holds in a state.
    pub density: f64,
    /// The probability that a state gets a self-loop besides its other edges.
    pub self_loops: f64,
    /// The probability that a state loses all its edges.
    pub deadlocks: f64,
    /// How many of the last states no edge of the others leads to.
    pub unreachable: usize,
    /// How many of the first states are initial.
    pub initial: usize,
    /// The number of fairness constraints.
    pub fairness: usize,
}

impl Default for StructureRecipe {
    fn default() -> Self {
        StructureRecipe {
            shape: Shape::Uniform,
            states: 6,
            atoms: 2,
            degree: 2,
            density: 0.5,
            self_loops: 0.1,
            deadlocks: 0.0,
            unreachable: 0,
            initial: 1,
            fairness: 0,
        }
    }
}

impl StructureRecipe {
    /// A recipe of any shape with up to so many states, and with no deadlocks and no fairness.
    pub fn varied(random: &mut Random, states: usize, atoms: usize) -> StructureRecipe {
        use Shape::*;
        let states = random.between(1, states.max(1)).max(random.between(1, states.max(1)));
        let shapes = [Uniform, Uniform, Sparse, Sparse, Dense, Chain, Lasso, Tree, Grid, Layers];
        StructureRecipe {
            shape: *random.pick(&shapes),
            states,
            atoms,
            density: *random.pick(&[0.3, 0.5, 0.5, 0.75]),
            self_loops: *random.pick(&[0.0, 0.15, 0.4]),
            unreachable: if random.chance(0.25) { random.below(states.div_ceil(2)) } else { 0 },
            initial: if random.chance(0.3) { random.between(1, 3) } else { 1 },
            ..StructureRecipe::default()
        }
    }

    /// A structure that takes no memory for its states.
    pub fn stream(&self, random: &mut Random) -> impl Graph + use<> {
        let mut recipe = self.clone();
        recipe.states = recipe.states.max(1);
        recipe.degree = recipe.degree.clamp(1, recipe.states);
        let core = recipe.states.saturating_sub(recipe.unreachable).max(1);
        let atoms = atom_names(recipe.atoms);
        let seed = random.bits();
        let fairness = (0..recipe.fairness).map(|_| constraint(random, &atoms)).collect();
        Stream { recipe, core, seed, atoms, fairness }
    }

    /// A structure in memory.
    pub fn generate(&self, random: &mut Random) -> Structure {
        Structure::of(&self.stream(random))
    }
}

/// A literal, or two of them joined.
pub(crate) fn constraint(random: &mut Random, atoms: &[String]) -> Formula {
    if atoms.is_empty() {
        return Formula::constant(true);
    }
    let mut literal = || {
        let atom = Formula::atom(random.pick(atoms).as_str());
        if random.chance(0.4) { Formula::unary(Unary::Not, &atom) } else { atom }
    };
    let (a, b) = (literal(), literal());
    if random.chance(0.7) {
        a
    } else {
        Formula::binary(*random.pick(&[Binary::And, Binary::Or]), &a, &b)
    }
}

struct Stream {
    recipe: StructureRecipe,
    /// The number of states that the shape covers.
    core: usize,
    seed: u64,
    atoms: Vec<String>,
    fairness: Vec<Formula>,
}

impl Stream {
    /// The edges that the shape gives a state. None means a self-loop.
    fn edges(&self, state: usize, random: &mut Random) -> Vec<usize> {
        let (size, degree) = (self.core, self.recipe.degree);
        let draw =
            |random: &mut Random, count, bound| (0..count).map(|_| random.below(bound)).collect();
        let count = random.between(1, 2 * degree - 1);
        let side = size.isqrt();
        match self.recipe.shape {
            _ if state >= size => draw(random, count, self.recipe.states),
            Shape::Uniform => draw(random, count, size),
            Shape::Sparse => {
                let count = 1 + usize::from(random.chance(0.25));
                draw(random, count, size)
            }
            Shape::Dense => (0..size).filter(|_| random.chance(0.75)).collect(),
            Shape::Chain => (state + 1..size).take(1).collect(),
            Shape::Lasso if state + 1 == size => vec![random.below(size)],
            Shape::Lasso => vec![state + 1],
            Shape::Tree => {
                (state.saturating_mul(degree).saturating_add(1)..size).take(degree).collect()
            }
            Shape::Grid => {
                let right = (state % side + 1 < side).then_some(state + 1);
                right.into_iter().chain([state + side]).filter(|&next| next < size).collect()
            }
            Shape::Layers => {
                let first = state - state % side;
                let end = (first + side).min(size);
                let mut edges = vec![if state + 1 < end { state + 1 } else { first }];
                if end < size && state == first {
                    edges.push(end);
                }
                edges.extend((1..count).map(|_| random.between(first, (end + side).min(size) - 1)));
                edges
            }
        }
    }
}

impl Graph for Stream {
    fn atoms(&self) -> &[String] {
        &self.atoms
    }

    fn size(&self) -> usize {
        self.recipe.states
    }

    fn state(&self, index: usize) -> Cow<'_, State> {
        let (recipe, random) = (&self.recipe, &mut Random::nth(self.seed, index as u64));
        let labels = (0..recipe.atoms).filter(|_| random.chance(recipe.density)).collect();
        let mut successors = self.edges(index, random);
        if random.chance(recipe.self_loops) || successors.is_empty() {
            successors.push(index);
        }
        if random.chance(recipe.deadlocks) {
            successors.clear();
        }
        successors.sort_unstable();
        successors.dedup();
        Cow::Owned(State {
            initial: index < recipe.initial.clamp(1, self.core),
            labels,
            successors,
        })
    }

    fn fairness(&self) -> &[Formula] {
        &self.fairness
    }
}
