//! Holds explanations of random cases to the model: each step is an edge, each reason is true where
//! it is given, and each lasso is fair and satisfies its formula.

use certl::generator::{Case, Cases, Format, Logic, Oracle, Plan, Query, State, Structure};
use certl::logic::{Formula, Fragment, Node, Unary};
use certl::model::Deadlocks;
use serde_json::Value;

use crate::Folder;

struct Auditor<'a> {
    query: &'a Query,
    lassos: usize,
}

/// The state of `s3`, or of `state = 3`.
fn number(name: &str) -> usize {
    name.trim_start_matches(|c: char| !c.is_ascii_digit()).parse().unwrap()
}

impl Auditor<'_> {
    fn after(&self, from: usize, step: &Value) -> usize {
        let to = step["state"].as_str().or(step["changes"]["state"].as_str()).map_or(from, number);
        let successors = &self.query.structure.states[from].successors;
        let stutters =
            successors.is_empty() && self.query.deadlocks == Deadlocks::Loop && to == from;
        assert!(successors.contains(&to) || stutters, "no edge from {from} to {to}");
        to
    }

    fn reasons(&mut self, state: usize, reasons: &Value) {
        for reason in reasons.as_array().into_iter().flatten() {
            assert!(!matches!(reason["end"].as_str(), Some("cut")), "{reason}");
            let formula: Formula = reason["formula"]
                .as_str()
                .unwrap()
                .replace("no fair path", "AF FALSE")
                .parse()
                .unwrap_or(Formula::constant(true));
            let query = Query { formula, ..self.query.clone() };
            assert!(Oracle::default().satisfying(&query).unwrap()[state], "{reason} in {state}");
            match reason["by"].as_str().unwrap() {
                "path" => self.path(state, &query.formula, reason),
                "branches" => {
                    for step in reason["steps"].as_array().unwrap() {
                        self.reasons(self.after(state, step), &step["reasons"]);
                    }
                }
                _ => self.reasons(state, &reason["reasons"]),
            }
        }
    }

    fn path(&mut self, start: usize, formula: &Formula, reason: &Value) {
        let mut states = vec![start];
        for step in reason["steps"].as_array().unwrap() {
            states.push(self.after(states[states.len() - 1], step));
        }
        for inner in reason["at"].as_array().unwrap() {
            self.reasons(states[inner["position"].as_u64().unwrap() as usize], &inner["reasons"]);
        }
        if let Some(entry) = reason["loop"].as_u64() {
            assert_eq!(states.pop(), states.get(entry as usize).copied());
            self.lasso(&states, entry as usize, formula);
        }
    }

    /// The lasso alone, as a structure, has a fair path, and that satisfies a formula with no inner quantifier.
    fn lasso(&mut self, states: &[usize], entry: usize, formula: &Formula) {
        let state = |(at, &state): (usize, &usize)| State {
            initial: at == 0,
            labels: self.query.structure.states[state].labels.clone(),
            successors: vec![if at + 1 < states.len() { at + 1 } else { entry }],
        };
        let structure = Structure {
            states: states.iter().enumerate().map(state).collect(),
            ..self.query.structure.clone()
        };
        let is_linear = match *formula.node(formula.root()) {
            Node::Unary(Unary::E, path) => formula.subformula(path).fragment() == Fragment::Ltl,
            ref node => {
                node.operands().all(|a| formula.subformula(a).fragment() == Fragment::Propositional)
            }
        };
        let formula = if is_linear { formula.clone() } else { "EG TRUE".parse().unwrap() };
        assert!(
            Oracle::default().satisfying(&Query::new(structure, formula)).unwrap()[0],
            "{states:?}"
        );
        self.lassos += 1;
    }
}

fn audit(engine: &str, format: Format) {
    let (folder, mut lassos) = (Folder::with(&[]), 0);
    for (logic, fair, deadlocks) in [
        (Logic::Ctl, false, Deadlocks::Stop),
        (Logic::Ctl, true, Deadlocks::Prune),
        (Logic::Ltl, false, Deadlocks::Loop),
        (Logic::Ltl, true, Deadlocks::Prune),
        (Logic::CtlStar, true, Deadlocks::Refuse),
    ] {
        let mut plan = Plan::new(logic);
        (plan.fair, plan.deadlocks) = (fair, deadlocks);
        let count = std::env::var("CERTL_WITNESS_CASES").map_or(50, |count| count.parse().unwrap());
        for case in Cases::random(plan, 8, count).unwrap().iter().step_by(2) {
            let Case::Query(query) = &case else { unreachable!() };
            let Ok(text) = query.text(format) else { continue };
            let model = format!("m.{}", format.extension());
            folder.write(&model, &text);
            let ran = folder.certl(&format!("check {model} --engine {engine} --deadlocks {deadlocks} --explain --output json"), &[]);
            let result = &ran.json()["results"][0];
            assert!(
                result["explanation"].is_object() || result["vacuous"] == true,
                "{case}{ran:?}"
            );
            let Some(start) = result["explanation"]["initial"].as_str().map(number) else {
                continue;
            };
            let mut auditor = Auditor { query, lassos };
            let holds = Oracle::default().satisfying(query).unwrap()[start];
            println!("{case}{result}");
            assert!(
                query.structure.states[start].initial && holds == (result["verdict"] == "holds")
            );
            auditor.reasons(start, &result["explanation"]["reasons"]);
            lassos = auditor.lassos;
        }
    }
    assert!(lassos >= 15, "{lassos}");
}

#[test]
fn explanations_of_the_explicit_engine_are_true() {
    audit("explicit", Format::Kripke);
}

#[test]
fn explanations_of_the_local_engine_are_true() {
    audit("local", Format::Kripke);
}

#[test]
fn explanations_of_the_symbolic_engine_are_true() {
    audit("symbolic", Format::Smv);
}
