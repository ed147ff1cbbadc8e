//! The adapter for NuSMV.

use std::path::Path;

use certl_logic::{Binary, Formula, Node, Unary};
use certl_model::{Deadlocks, Property};

use super::answer::Answer;
use super::process::Run;
use super::protocol::write;
use crate::{Case, Error, Export, Format, Query};

/// Ends a case in the output of a batch.
const MARKER: &str = "certl-case-ends";

/// The most states for each of which NuSMV is asked.
const MAX_STATEWISE: usize = 8;

/// Writes the cases, and gives the arguments that check them.
pub(super) fn prepare(cases: &[&Case], folder: &Path) -> Result<Vec<String>, Error> {
    let mut script = String::new();
    for (id, case) in cases.iter().enumerate() {
        let text = match case.query() {
            Some(query) => program(&query).map_err(Error::at(folder))?,
            None => case.to_string(),
        };
        write(folder, &format!("{id}.smv"), &text)?;
        script +=
            &format!("read_model -i {id}.smv\ngo\ncheck_ctlspec\ncheck_ltlspec\ncheck_invar\n");
        script += &format!("print_reachable_states\necho {MARKER}\nreset\n");
    }
    write(folder, "batch.txt", &format!("set on_failure_script_quits\n{script}quit\n"))?;
    Ok(["-dcx", "-source", "batch.txt"].map(String::from).into())
}

/// NuSMV gives verdicts only. So in a small structure every state is made initial, and has a
/// specification of its own.
fn program(query: &Query) -> std::io::Result<String> {
    let (mut structure, mut properties) = (query.structure.clone(), Vec::new());
    let formula = match *query.formula.node(query.formula.root()) {
        Node::Unary(Unary::A, path) => query.formula.subformula(path),
        _ => query.formula.clone(),
    };
    for (index, state) in structure.states.iter_mut().enumerate() {
        if state.successors.is_empty() && query.deadlocks == Deadlocks::Loop {
            state.successors.push(index);
        }
    }
    if structure.states.len() > MAX_STATEWISE {
        return Export::new(&structure, &[Property::new("", formula)]).text(Format::Smv);
    }
    for (index, state) in structure.states.iter_mut().enumerate() {
        let mut here = format!("at_s{index}");
        while structure.atoms.contains(&here) {
            here.push('_');
        }
        properties.push(Property::new(
            "",
            Formula::binary(Binary::Implies, &Formula::atom(&here), &formula),
        ));
        state.initial = true;
        state.labels.push(structure.atoms.len());
        structure.atoms.push(here);
    }
    Export::new(&structure, &properties).text(Format::Smv)
}

/// How many cases of a batch the output covers.
pub(super) fn progress(output: &str) -> usize {
    output.matches(MARKER).count()
}

pub(super) fn answers(cases: &[&Case], run: &Run) -> Vec<Option<Answer>> {
    let [case] = cases else {
        let mut parts = run.stdout.split(MARKER).take(progress(&run.stdout));
        return cases.iter().map(|case| answer(case, parts.next()?)).collect();
    };
    let is_refusal = run.stderr.contains("aborting 'source")
        && !run.stderr.to_lowercase().contains("internal error");
    vec![match run.status.and_then(|status| status.code()) {
        Some(0) => answer(case, &run.stdout),
        Some(_) if is_refusal && matches!(case, Case::Program(_)) => {
            Some(Answer::Rejected(complaint(&run.stderr)))
        }
        _ => None,
    }]
}

fn answer(case: &Case, output: &str) -> Option<Answer> {
    // A verdict ends its formula, which takes several lines if it has a `case`.
    let verdict = |line: &str| line.trim_end().rsplit_once(" is ")?.1.parse().ok();
    let verdicts: Vec<bool> = output.lines().filter_map(verdict).collect();
    match case {
        Case::Program(_) => {
            let count = output.lines().find_map(|line| line.strip_prefix("reachable states: "));
            let reachable = count.and_then(|rest| rest.split(' ').next()?.parse().ok());
            Some(Answer::Program { verdicts, reachable })
        }
        _ if case.states() > MAX_STATEWISE => {
            let [holds] = verdicts[..] else { return None };
            Some(Answer::Query { holds: Some(holds), satisfying: None })
        }
        _ => (verdicts.len() == case.states())
            .then_some(Answer::Query { holds: None, satisfying: Some(verdicts) }),
    }
}

/// Whether two answers about a program with an array differ only in the order of their verdicts.
/// NuSMV sorts them by the variables that they depend on, which certl may count otherwise there.
pub(super) fn is_reordered(case: &Case, expected: &Answer, found: &Answer) -> bool {
    let sorted = |answer: &Answer| {
        let Answer::Program { mut verdicts, reachable } = answer.clone() else { return None };
        verdicts.sort_unstable();
        Some((verdicts, reachable))
    };
    sorted(expected).is_some_and(|ours| Some(ours) == sorted(found))
        && case.to_string().contains("array")
}

/// The error among the warnings.
fn complaint(stderr: &str) -> String {
    let is_noise = |line: &str| {
        let line = line.to_lowercase();
        line.is_empty()
            || ["warning", "*", "nusmv terminated", "aborting"]
                .iter()
                .any(|start| line.starts_with(start))
    };
    let lines: Vec<&str> = stderr.lines().map(str::trim).filter(|line| !is_noise(line)).collect();
    lines.join(" ").chars().take(300).collect()
}
