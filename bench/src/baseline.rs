//! The plain checker that certl is measured against: one thread, a hash map of markings, and
//! textbook labelling in linear time. It writes no certificate.

use std::collections::HashMap;

use certl_logic::{Nnf, NodeId};
use certl_model::{Model, Net, Question};
use certl_report::Report;
use certl_report::arguments::QuestionArguments;

use crate::Outcome;

/// Prints `true` or `false` for each property.
pub fn run(arguments: &QuestionArguments) -> Outcome {
    for holds in verdicts(&arguments.load(&mut Report::new("baseline"))?)? {
        println!("{holds}");
    }
    Ok(())
}

fn verdicts(question: &Question) -> Outcome<Vec<bool>> {
    let Model::Net(net) = question.model() else { return Err("the baseline is for nets".into()) };
    let (graph, normal) = (Graph::explore(net)?, question.normal());
    let roots: Vec<NodeId> = question.goals().iter().flatten().map(|goal| goal.root).collect();
    let mut sets: HashMap<NodeId, Vec<bool>> = HashMap::new();
    let not = |set: &[bool]| set.iter().map(|member| !member).collect::<Vec<_>>();
    for formula in normal.subformulas(roots.iter().copied()) {
        let of = |operand: NodeId| &sets[&operand][..];
        let states = 0..graph.markings.len();
        let set = match normal.node(formula) {
            Nnf::True | Nnf::False => states.map(|_| formula == NodeId::TRUE).collect(),
            node @ (Nnf::Atom(atom) | Nnf::NotAtom(atom)) => {
                let proposition = net.proposition(&normal.atoms()[atom.index()])?;
                let wanted = node == Nnf::Atom(atom);
                graph.markings.iter().map(|m| net.satisfies(m, &proposition) == wanted).collect()
            }
            Nnf::And(a, b) => of(a).iter().zip(of(b)).map(|(a, b)| a & b).collect(),
            Nnf::Or(a, b) => of(a).iter().zip(of(b)).map(|(a, b)| a | b).collect(),
            Nnf::EX(a) => graph.exists_next(of(a)),
            Nnf::AX(a) => not(&graph.exists_next(&not(of(a)))),
            Nnf::EU(a, b) => graph.until(of(a), of(b), false),
            Nnf::AU(a, b) => graph.until(of(a), of(b), true),
            Nnf::AR(a, b) => not(&graph.until(&not(of(a)), &not(of(b)), false)),
            Nnf::ER(a, b) => not(&graph.until(&not(of(a)), &not(of(b)), true)),
            _ => return Err("the baseline is for CTL under `--deadlocks stop`".into()),
        };
        sets.insert(formula, set);
    }
    Ok(roots.iter().map(|root| sets[root][0]).collect())
}

/// The reachable markings. The initial one is the first.
struct Graph {
    markings: Vec<Vec<u32>>,
    successors: Vec<Vec<u32>>,
    predecessors: Vec<Vec<u32>>,
}

impl Graph {
    fn explore(net: &Net) -> Outcome<Graph> {
        let mut numbers = HashMap::from([(net.initial().to_vec(), 0)]);
        let (mut markings, mut successors) = (vec![net.initial().to_vec()], Vec::new());
        while let Some(marking) = markings.get(successors.len()).cloned() {
            let mut row = Vec::new();
            for transition in net.transitions().iter().filter(|t| t.is_enabled(&marking)) {
                let mut next = marking.clone();
                transition.fire(&mut next).map_err(|place| net.overflow(place))?;
                row.push(*numbers.entry(next).or_insert_with_key(|next| {
                    markings.push(next.clone());
                    markings.len() as u32 - 1
                }));
            }
            successors.push(row);
        }
        let mut predecessors = vec![Vec::new(); markings.len()];
        for (state, row) in (0..).zip(&successors) {
            row.iter().for_each(|&next| predecessors[next as usize].push(state));
        }
        Ok(Graph { markings, successors, predecessors })
    }

    fn exists_next(&self, goal: &[bool]) -> Vec<bool> {
        self.successors.iter().map(|row| row.iter().any(|&next| goal[next as usize])).collect()
    }

    /// Searches backward from the goal. A state joins once one successor has, or all of them.
    fn until(&self, hold: &[bool], goal: &[bool], all: bool) -> Vec<bool> {
        let needed = |row: &Vec<u32>| if all { row.len() } else { 1 };
        let mut missing: Vec<usize> = self.successors.iter().map(needed).collect();
        let mut found = goal.to_vec();
        let mut stack: Vec<usize> = (0..goal.len()).filter(|&state| goal[state]).collect();
        while let Some(state) = stack.pop() {
            for before in self.predecessors[state].iter().map(|&before| before as usize) {
                if hold[before] && !found[before] {
                    missing[before] -= 1;
                    if missing[before] == 0 {
                        found[before] = true;
                        stack.push(before);
                    }
                }
            }
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use certl_model::Settings;

    use super::*;

    #[test]
    fn the_baseline_answers_a_generated_net() {
        let folder = tempfile::tempdir().unwrap();
        let problem = crate::models::rings(2, folder.path()).unwrap();
        let (mut model, _) = Model::read(&problem.model, None).unwrap();
        let formulas = problem.properties.iter().filter(|word| *word != "-f");
        let properties = formulas.map(|text| model.property(text).unwrap()).collect();
        let question = Question::new(model, properties, Settings::default()).unwrap();
        assert_eq!(verdicts(&question).unwrap(), [true, false, false, true, true, true]);
    }
}
