//! `certl laws`: the textbook laws, a user's own, the distributive ones, and new ones.

use std::path::PathBuf;

use certl::Decide;
use certl_explain::html;
use certl_explain::output::settlement::{answer, listing};
use certl_logic::{Binary, Formula, Notation};
use certl_model::{Error, Kind, Property, Source, Verdict};
use certl_report::{Answer, Exit, Failure, Output, Report, print, write_atomically};
use certl_rewriter::Limits;
use certl_rewriter::laws::{self, Distribution, Law, MAX_DISCOVERY_SIZE, Relation};
use serde_json::{Value, json};

use crate::limits::FormulaLimits;

/// Prove or refute laws: the textbook's, your own, or new ones
#[derive(clap::Args)]
#[command(after_help = "Examples:
  certl laws
  certl laws my-laws.txt --output junit
  certl laws --distributive --report distributive.html
  certl laws --discover --size 4")]
pub struct Arguments {
    /// A list to check in place of the built-in one, with a `[name:] formula` on each line
    #[arg(group = "task")]
    file: Option<PathBuf>,
    /// Tabulate how each operator distributes over & and |
    #[arg(long, group = "task")]
    distributive: bool,
    /// With --distributive, write a page that draws the countermodels
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// Search all small formulas for laws
    #[arg(long, group = "task")]
    discover: bool,
    /// The most symbols on one side of a discovered law [default: 3]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=MAX_DISCOVERY_SIZE as i64))]
    size: Option<u8>,
    /// The format of the results: text, json or junit
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    output: Output,
    /// How to print formulas: plain, unicode or latex
    #[arg(long, default_value = "plain")]
    notation: Notation,
    /// Exit with 1 in place of 0 if there is a warning
    #[arg(long)]
    deny_warnings: bool,
    #[command(flatten)]
    limits: FormulaLimits,
}

impl Arguments {
    /// Proves or refutes each law, and validates each proof.
    pub fn run(self) -> Result<Exit, Failure> {
        if self.size.is_some() && !self.discover {
            return Err(Failure::bad_input("`--size` goes with `--discover`"));
        }
        if self.report.is_some() && !self.distributive {
            return Err(Failure::bad_input("`--report` goes with `--distributive`"));
        }
        let (mut report, limits) = (Report::new("certl"), self.limits.into());
        report.validated = true;
        report.deny_warnings = self.deny_warnings;
        report.notation = self.notation;
        if self.distributive {
            return self.tabulate(limits);
        } else if self.discover {
            discover(self.size.unwrap_or(3).into(), limits, &mut report)?;
        } else if let Some(path) = &self.file {
            let source = Source::read(path)?;
            report.audit.inputs.push(source.input().clone());
            let (list, warnings) = Property::read_list_with_warnings(&source)?;
            report.warnings = warnings;
            if list.is_empty() {
                return Err(Error::in_file(path.display(), "no law to check").into());
            }
            check(list, limits, &mut report)?;
        } else {
            let property = |law: &Law| Property::new(&law.name, statement(law));
            check(Law::table().iter().map(property).collect(), limits, &mut report)?;
        }
        report.print(self.output)
    }

    fn tabulate(&self, limits: Limits) -> Result<Exit, Failure> {
        if !matches!(self.output, Output::Text | Output::Json) {
            return Err(Failure::bad_input("`--distributive` prints text or json"));
        }
        let table = laws::distributions(limits).map_err(Failure::rejected)?;
        if let Some(path) = &self.report {
            write_atomically(path, html::of_distributions(&table)?.as_bytes())?;
        }
        print(&match self.output {
            Output::Json => {
                format!("{:#}\n", json!({"results": table.iter().map(row_json).collect::<Value>()}))
            }
            _ => table_text(&table),
        })?;
        let is_open = table.iter().any(|row| row.relation() == Relation::Unknown);
        Ok(if is_open { Exit::Unknown } else { Exit::Holds })
    }
}

fn statement(law: &Law) -> Formula {
    Formula::binary(Binary::Iff, &law.left, &law.right)
}

fn check(list: Vec<Property>, limits: Limits, report: &mut Report) -> Result<(), Failure> {
    let mut decide = Decide::new(limits);
    decide.use_laws = false;
    for (index, property) in list.into_iter().enumerate() {
        let conjecture = laws::conjecture(&property.formula.map_err(Failure::bad_input)?);
        let decided = decide.run(conjecture)?;
        let mut answer = answer(&decided.settlement);
        answer.name = Some(property.name)
            .filter(|name| !name.is_empty())
            .unwrap_or(format!("law{}", index + 1));
        answer.position = property.position;
        let named = |warning| format!("in `{}`: {warning}", answer.name);
        report.warnings.extend(decided.warnings().into_iter().map(named));
        report.results.push(answer);
    }
    Ok(())
}

fn discover(size: usize, limits: Limits, report: &mut Report) -> Result<(), Failure> {
    let found = laws::discover(size, limits).map_err(Failure::rejected)?;
    let answer =
        |law: &Law| Answer::of_formula(&law.name, Kind::Ctl, statement(law), Verdict::Holds);
    report.results = found.laws.iter().map(answer).collect();
    if found.undecided > 0 {
        let reason = Verdict::Unknown("a limit was reached".to_owned());
        report.results.push(Answer::new(
            "candidates",
            Kind::Ctl,
            &format!("{} more", found.undecided),
            reason,
        ));
    } else if found.laws.is_empty() {
        return Err(Failure::bad_input(format!("no law has size {size}; try `--size 3`")));
    }
    Ok(())
}

fn row_json(row: &Distribution) -> Value {
    let countermodel = |holds: &Formula| {
        let mut witnesses = row.settlement.witnesses.iter();
        witnesses.find(|witness| witness.case.holds == *holds).map(ToString::to_string)
    };
    json!({
        "operator": row.operator.to_string(),
        "connective": row.connective.to_string(),
        "left": row.inside.to_string(),
        "right": row.outside.to_string(),
        "relation": row.relation().symbol(),
        "only_left_holds": countermodel(&row.inside),
        "only_right_holds": countermodel(&row.outside),
    })
}

fn table_text(table: &[Distribution]) -> String {
    let mut text = format!("{:10}{:9}over |\n", "operator", "over &");
    for pair in table.chunks(2) {
        let [and, or] = [0, 1].map(|index| pair[index].relation().symbol());
        text += &format!("{:10}{and:9}{or}\n", pair[0].operator.to_string());
    }
    text += "\nThe connective is inside the operator on the left of each sign, and outside on the right.\n";
    for witness in table.iter().flat_map(|row| &row.settlement.witnesses) {
        let (holds, fails) = (&witness.case.holds, &witness.case.fails);
        text +=
            &format!("\n`{holds}` does not imply `{fails}`:\n{}\n", listing(witness).join("\n"));
    }
    text
}
