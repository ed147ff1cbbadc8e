//! `certl generate model`.

use std::path::{Path, PathBuf};

use certl::files::Files;
use certl_generator::{AllStructures, Export, Format, Random, Shape, StructureRecipe};
use certl_report::{Failure, print};
use clap::Args;

use crate::limits::between;
use crate::output::deliver;

/// The most files that `--exhaustive` writes.
const MAX_FILES: usize = 100_000;

#[derive(Debug, Args)]
pub struct Arguments {
    /// The pattern of the edges
    #[arg(long, default_value = "uniform")]
    shape: Shape,
    /// The number of states
    #[arg(long, default_value_t = 6, value_parser = between(1, 1_000_000_000))]
    states: usize,
    /// The number of atoms: p, q, r, p3...
    #[arg(long, default_value_t = 2, value_parser = between(0, 1000))]
    atoms: usize,
    /// The branching of the uniform, tree and layers shapes
    #[arg(long, default_value_t = 2, value_parser = between(1, 1_000_000))]
    degree: usize,
    /// The probability that an atom holds in a state
    #[arg(long, value_name = "P", default_value_t = 0.5, value_parser = probability)]
    density: f64,
    /// The probability that a state gets an extra self-loop
    #[arg(long, value_name = "P", default_value_t = 0.1, value_parser = probability)]
    self_loops: f64,
    /// The probability that a state has no successor
    #[arg(long, value_name = "P", default_value_t = 0.0, value_parser = probability)]
    deadlocks: f64,
    /// How many of the last states the others never lead to
    #[arg(long, value_name = "N", default_value_t = 0)]
    unreachable: usize,
    /// How many of the first states are initial
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = between(1, u32::MAX.into()))]
    initial: usize,
    /// The number of fairness constraints
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = between(0, 64))]
    fair: usize,
    /// Write every structure with so many states and atoms into the folder of -o
    #[arg(long, requires = "out", conflicts_with_all = ["shape", "degree", "density", "self_loops", "unreachable", "initial", "fair"])]
    exhaustive: bool,
    /// The file to write, in place of standard output
    #[arg(short, long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// The format, if the file's name does not tell [default: kripke]
    #[arg(long, value_name = "FORMAT")]
    to: Option<Format>,
}

impl Arguments {
    pub fn run(self, seed: u64) -> Result<(), Failure> {
        if let (true, Some(folder)) = (self.exhaustive, &self.out) {
            return self.write_all(folder);
        }
        if self.initial.saturating_add(self.unreachable) > self.states {
            return Err(Failure::bad_input(
                "--initial and --unreachable add up to more than --states",
            ));
        }
        let mut recipe = StructureRecipe::default();
        (recipe.shape, recipe.states, recipe.atoms, recipe.degree) =
            (self.shape, self.states, self.atoms, self.degree);
        (recipe.density, recipe.self_loops, recipe.deadlocks) =
            (self.density, self.self_loops, self.deadlocks);
        (recipe.unreachable, recipe.initial, recipe.fairness) =
            (self.unreachable, self.initial, self.fair);
        deliver(
            Export::new(&recipe.stream(&mut Random::new(seed)), &[]),
            self.out.as_deref(),
            self.to,
            Files::default(),
        )
    }

    fn write_all(&self, folder: &Path) -> Result<(), Failure> {
        let all = AllStructures::new(self.states, self.atoms, self.deadlocks > 0.0)?;
        if all.count() > MAX_FILES {
            return Err(Failure::bad_input(format!(
                "that is {} files, and the limit is {MAX_FILES}",
                all.count()
            )));
        }
        std::fs::create_dir_all(folder)
            .map_err(|error| Failure::bad_input(format!("{}: {error}", folder.display())))?;
        let (format, digits) = (self.to.unwrap_or(Format::Kripke), all.count().to_string().len());
        for index in 0..all.count() {
            let path = folder.join(format!("{:0digits$}.{}", index + 1, format.extension()));
            Export::new(&all.get(index), &[]).save(format, &path)?;
        }
        print(&format!("{}: {} structures\n", folder.display(), all.count()))
    }
}

fn probability(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|p| (0.0..=1.0).contains(p)).ok_or("expected a number from 0 to 1")
}
