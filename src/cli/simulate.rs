//! `certl simulate`: a walk through a model, at random or chosen step by step.

use std::io::BufRead;
use std::path::PathBuf;

use certl::files::{Files, save_trace};
use certl_explain::{Choice, Choices, End, Simulation};
use certl_model::{Deadlocks, Question, Settings, printable, suggestion};
use certl_report::arguments::ModelArguments;
use certl_report::{Exit, Failure, Report, print, warn};

use crate::output::Plain;

const EXAMPLES: &str = "\
Examples:
  certl simulate model.smv --steps 50 --seed 7 --trace run.vcd
  certl simulate net.pnml --take register --take approve --steps 0
  certl simulate net.pnml --interactive";

/// The most choices that are printed. Any can be taken by its number or name.
const SHOWN_CHOICES: usize = 40;

/// Walk through a model, to see whether it does what you think
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    model: ModelArguments,
    /// The number of random steps
    #[arg(long, value_name = "N", default_value_t = 20, value_parser = clap::value_parser!(u32).range(..=1_000_000))]
    steps: u32,
    /// The same seed gives the same walk
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// First take this step: a transition, a graph's state, or a choice by its number
    #[arg(long, value_name = "STEP")]
    take: Vec<String>,
    /// Choose each step on standard input, in place of the random ones
    #[arg(short, long, conflicts_with_all = ["steps", "output"])]
    interactive: bool,
    /// Save the walk as .vcd or .itf.json
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// The format of the walk; json is the Informal Trace Format
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    output: Plain,
}

impl Arguments {
    pub fn run(self) -> Result<Exit, Failure> {
        let mut audit = Report::new("certl").audit;
        let model = self.model.read(&mut audit)?;
        Files::reading(&audit.inputs).trace(self.trace.as_deref())?;
        model.warnings().iter().for_each(|warning| warn(warning));
        // `prune` leaves deadlocks as they are, and goes with fairness, which a finite walk ignores.
        let question =
            Question::new(model, Vec::new(), Settings::default().deadlocks(Deadlocks::Prune))?;
        let mut walk = Simulation::new(&question, self.seed)?;
        let starts = walk.choices()?.choices.len();
        if starts == 1 || (self.take.is_empty() && !self.interactive) {
            walk.take_any()?;
        }
        for step in &self.take {
            let choice = named(walk.choices()?, step)
                .map_err(|why| Failure::bad_input(format!("--take: {why}")))?;
            walk.take(choice);
        }
        if self.interactive {
            converse(&mut walk)?;
        }
        for _ in (0..self.steps).filter(|_| !self.interactive) {
            if !walk.take_any()? {
                break;
            }
        }
        let Some(trace) = walk.trace()? else {
            return if starts == 0 {
                Err(Failure::bad_input("the model has no initial state"))
            } else {
                Ok(Exit::Holds)
            };
        };
        if let Some(path) = &self.trace {
            save_trace(path, &trace)?;
        }
        match self.output {
            Plain::Json => print(&certl_explain::output::itf(&trace))?,
            Plain::Text if self.interactive => {}
            Plain::Text => {
                print(&(lines(&walk, 0) + if trace.end == End::Deadlock { DEADLOCK } else { "" }))?
            }
        }
        Ok(Exit::Holds)
    }
}

const DEADLOCK: &str = "   the walk ends here, at a deadlock\n";

fn one_line(text: &str) -> String {
    printable(text).replace('\n', "\\n")
}

/// The walk from a position on.
fn lines(walk: &Simulation, from: usize) -> String {
    let line = |(position, choice): (usize, &Choice)| {
        format!("{position:<2} {}\n", one_line(&choice.text))
    };
    walk.taken().iter().enumerate().skip(from).map(line).collect()
}

/// The choice with this name, or else with this number, counting from 1.
fn named(Choices { mut choices, .. }: Choices, answer: &str) -> Result<Choice, String> {
    let matching: Vec<usize> =
        (0..choices.len()).filter(|&at| choices[at].name.as_deref() == Some(answer)).collect();
    let number = answer.parse::<usize>().ok().filter(|number| (1..=choices.len()).contains(number));
    match (&matching[..], number) {
        (&[only], _) => Ok(choices.swap_remove(only)),
        ([], Some(number)) => Ok(choices.swap_remove(number - 1)),
        ([], None) => {
            let hint = suggestion(answer, choices.iter().filter_map(|choice| choice.name.as_ref()));
            Err(format!("`{answer}` is none of the {} choices here{hint}", choices.len()))
        }
        (several, _) => Err(format!(
            "{} choices are called `{answer}`; give a number, such as {}",
            several.len(),
            several[0] + 1
        )),
    }
}

fn converse(walk: &mut Simulation) -> Result<(), Failure> {
    print(
        "Give a choice by its number or name. An empty line takes any, `back` undoes one, and `quit` ends.\n",
    )?;
    print(&lines(walk, 0))?;
    let mut answers = std::io::stdin().lock().lines();
    loop {
        let offered = walk.choices()?;
        let numbered = (1..).zip(&offered.choices).take(SHOWN_CHOICES);
        let menu: String = numbered
            .map(|(number, choice)| format!("   {number}) {}\n", one_line(&choice.text)))
            .collect();
        let is_all = offered.are_all && offered.choices.len() <= SHOWN_CHOICES;
        let note = if menu.is_empty() {
            DEADLOCK
        } else if is_all {
            ""
        } else {
            "   ... and more\n"
        };
        print(&format!("{menu}{note}? "))?;
        let Some(answer) = answers.next().transpose().map_err(Failure::bad_input)? else {
            return print("\n");
        };
        match (named(offered, answer.trim()), answer.trim()) {
            (_, "") => _ = walk.take_any()?,
            (Ok(choice), _) => walk.take(choice),
            (_, "back" | "b") => _ = walk.back(),
            (_, "quit" | "q") => return Ok(()),
            (Err(why), _) => print(&format!("{}\n", one_line(&why)))?,
        }
        print(&lines(walk, walk.taken().len().saturating_sub(1)))?;
    }
}
