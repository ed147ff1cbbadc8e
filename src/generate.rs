//! `certl generate`: structures, formulas, SMV programs and certified suites.

use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use certl_generator::{
    AllStructures, Cases, Export, Fault, Format, FormulaRecipe, Logic, Operator, Oracle, Plan,
    Program, Query, Random, Shape, Structure, StructureRecipe, Suite, Weights, all_formulas,
    atom_names,
};
use certl_model::Deadlocks;
use certl_report::{Exit, Failure, print};
use clap::builder::RangedU64ValueParser;
use clap::{Args, Subcommand};

/// The most files that `generate model --exhaustive` writes.
const MAX_FILES: usize = 100_000;

const EXAMPLES: &str = "Examples:
  certl generate model --shape layers --states 1000 --seed 7 -o layers.kripke
  certl generate formula --count 20 --size 6 --weights EU=10,xor=0
  certl generate suite my-suite --cases 500";

/// Make random models, formulas and certified test suites
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    what: What,
    /// The same seed gives the same output, on every platform
    #[arg(long, global = true, default_value_t = 0)]
    seed: u64,
}

#[derive(Debug, Subcommand)]
enum What {
    /// Write a Kripke structure
    Model(ModelArguments),
    /// Print formulas, one a line
    Formula(FormulaArguments),
    /// Print an SMV program with specifications
    Program,
    /// Write models and formulas with their answers and certificates
    Suite {
        /// The folder to write
        folder: PathBuf,
        /// The number of cases
        #[arg(long, default_value_t = 100, conflicts_with = "exhaustive")]
        cases: usize,
        /// Keep only the small cases that it takes to catch the same faulty checkers
        #[arg(long, alias = "minimize")]
        minimise: bool,
        #[command(flatten)]
        plan: PlanArguments,
    },
}

#[derive(Debug, Args)]
struct ModelArguments {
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

#[derive(Debug, Args)]
struct FormulaArguments {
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

#[derive(Debug, Args)]
struct OperatorArguments {
    /// The logic of the formulas
    #[arg(long, default_value = "ctl")]
    logic: Logic,
    /// How often to draw some operators; most weigh 1 to 8, and 0 leaves one out
    #[arg(long, value_name = "OPERATOR=N,...", value_delimiter = ',', value_parser = weight)]
    weights: Vec<(Operator, u32)>,
}

/// The cases of a suite or a campaign.
#[derive(Debug, Args)]
pub struct PlanArguments {
    #[command(flatten)]
    operators: OperatorArguments,
    /// The most states of a structure [default: 6, or 2 if exhaustive]
    #[arg(long, value_parser = between(1, 10_000))]
    states: Option<usize>,
    /// The most operators of a formula [default: 5, or 1 if exhaustive]
    #[arg(long, value_parser = between(0, 1000))]
    size: Option<usize>,
    /// The number of atoms
    #[arg(long, default_value_t = 2, value_parser = between(1, 100))]
    atoms: usize,
    /// Give the structures fairness constraints
    #[arg(long)]
    fair: bool,
    /// Give the structures deadlocks, with this meaning: loop, stop or prune
    #[arg(long, value_name = "MODE")]
    deadlocks: Option<Deadlocks>,
    /// Take every formula on every structure within these bounds
    #[arg(long)]
    exhaustive: bool,
}

impl Arguments {
    /// Writes what was asked for.
    pub fn run(self) -> Result<Exit, Failure> {
        let seed = self.seed;
        match self.what {
            What::Model(arguments) => arguments.run(seed)?,
            What::Formula(arguments) => arguments.run(seed)?,
            What::Program => print(&Program::generate(&mut Random::new(seed)).to_string())?,
            What::Suite { folder, cases, minimise, plan } => {
                let suite = Suite::new(&plan.cases(seed, cases, |_| true)?)?;
                let suite = if minimise { suite.minimised()? } else { suite };
                if suite.queries().is_empty() {
                    return Err(Failure::bad_input("the suite would have no cases"));
                }
                suite.save(&folder)?;
                print(&strength(&suite, &folder))?;
            }
        }
        Ok(Exit::Holds)
    }
}

fn strength(suite: &Suite, folder: &Path) -> String {
    let (cases, missed, all) = (suite.queries().len(), suite.missed(), Fault::ALL.len());
    let mut text = format!(
        "{}: {cases} cases, which catch {} of {all} faulty CTL checkers\n",
        folder.display(),
        all - missed.len()
    );
    for fault in missed.iter().filter(|_| missed.len() < all) {
        text += &format!("  missed {}: {}\n", fault.name(), fault.description());
    }
    text
}

impl ModelArguments {
    fn run(self, seed: u64) -> Result<(), Failure> {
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

impl FormulaArguments {
    fn run(self, seed: u64) -> Result<(), Failure> {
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
        let is_steered = self.size <= if self.operators.logic == Logic::Ctl { 200 } else { 10 };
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

impl OperatorArguments {
    fn weights(&self) -> Result<Weights, Failure> {
        let mut weights = Weights::new(self.logic);
        for &(operator, weight) in &self.weights {
            weights.set(operator, weight).map_err(Failure::bad_input)?;
        }
        Ok(weights)
    }
}

impl PlanArguments {
    /// The cases, with only the operators that `has` accepts.
    pub fn cases(
        &self,
        seed: u64,
        count: usize,
        has: impl Fn(Operator) -> bool,
    ) -> Result<Cases, Failure> {
        let mut plan = Plan::new(self.operators.logic);
        plan.weights = self.operators.weights()?;
        plan.weights.retain(has);
        if !plan.weights.are_temporal() {
            return Err(Failure::bad_input(
                "no temporal operator is left: the tool lacks this logic, or --weights leaves them all out",
            ));
        }
        plan.states = self.states.unwrap_or(if self.exhaustive { 2 } else { plan.states });
        plan.size = self.size.unwrap_or(if self.exhaustive { 1 } else { plan.size });
        (plan.atoms, plan.fair, plan.deadlocks) =
            (self.atoms, self.fair, self.deadlocks.unwrap_or(plan.deadlocks));
        Ok(if self.exhaustive {
            Cases::exhaustive(&plan)?
        } else {
            Cases::random(plan, seed, count)?
        })
    }
}

/// Writes a structure to a file and its companions, or else to standard output.
pub fn deliver(export: Export, path: Option<&Path>, format: Option<Format>) -> Result<(), Failure> {
    let Some(path) = path.filter(|&path| path != Path::new("-")) else {
        let format = format.unwrap_or(Format::Kripke);
        for companion in export.companions(format) {
            certl_report::warn(&format!(
                "the .{} part is left out; name a file to get it too",
                companion.extension()
            ));
        }
        return stream(|out| export.write(format, out));
    };
    let unknown = || {
        Failure::bad_input(format!(
            "{}: the name does not tell the format; give `--to`",
            path.display()
        ))
    };
    Ok(export.save(format.or(Format::of(path)).ok_or_else(unknown)?, path).map(drop)?)
}

/// Writes to standard output as it goes, and stops quietly if the reader does.
fn stream(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(Failure::bad_input(error)),
        _ => Ok(()),
    }
}

/// Reads a number within bounds.
pub fn between(least: u64, most: u64) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(least..=most)
}

fn probability(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|p| (0.0..=1.0).contains(p)).ok_or("expected a number from 0 to 1")
}

fn weight(text: &str) -> Result<(Operator, u32), String> {
    let (operator, weight) = text.split_once('=').ok_or("expected OPERATOR=N, such as EU=10")?;
    Ok((
        operator.trim().parse()?,
        weight.trim().parse().map_err(|_| format!("`{weight}` is no weight"))?,
    ))
}
