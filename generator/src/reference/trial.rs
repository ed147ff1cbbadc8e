//! One random question as text, with the interpreter's answers.

use super::formula::Judge;
use super::program::{Interpreter, Scoped};
use super::system::{Fault, Meaning, Mode, System};
use crate::Random;
use crate::petri::{NetAtom, PetriNet};
use crate::program::expressions::Expressions;
use crate::program::modules::{Generated, Style, program};
use crate::program::tree::{Claim, Item};
use crate::program::types::Sort;
use crate::temporal::{Formulas, Operators, Temporal};

/// The properties of one trial.
const PROPERTIES: usize = 8;

/// A kind of model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Kind {
    /// A graph in the Kripke format.
    Graph,
    /// A net in PNML.
    Net,
    /// An SMV program.
    Program,
}

/// What a question should get.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expected {
    /// The model is not valid.
    Refusal,
    /// It is.
    Answers {
        /// Whether a state with no successor is reachable.
        has_deadlock: bool,
        /// The name of each property, and whether it holds.
        verdicts: Vec<(String, bool)>,
    },
}

/// A question. A property's name starts with its logic: `ctl`, `ltl`, `star` or `invariant`.
#[derive(Clone, Debug)]
pub struct Trial {
    /// The model's file, which may have properties of its own.
    pub model: String,
    /// More properties, as `name: formula`.
    pub formulas: Vec<String>,
    /// More fairness constraints.
    pub fairness: Vec<String>,
    /// The interpreter's answer.
    pub expected: Expected,
}

impl Trial {
    /// A question that is small enough to interpret. Where paths may stop it has only CTL and
    /// invariants, and `is_fair` must be false.
    pub fn generate(random: &mut Random, kind: Kind, mode: Mode, is_fair: bool) -> Trial {
        loop {
            let mut maker = Maker { random, mode, is_fair };
            let trial = match kind {
                Kind::Graph => maker.graph(),
                Kind::Net => maker.net(),
                Kind::Program => maker.program(),
            };
            if let Some(trial) = trial {
                return trial;
            }
        }
    }
}

/// A graph: each state's atoms as bits, and its successors. The first few states are initial.
struct Graph {
    initial: usize,
    states: Vec<(usize, Vec<usize>)>,
}

const GRAPH_ATOMS: [&str; 3] = ["p", "q", "r"];

impl Meaning for Graph {
    type State = usize;
    type Input = ();
    type Atom = usize;

    fn initial(&self) -> Result<Vec<usize>, Fault> {
        Ok((0..self.initial).collect())
    }

    fn steps(&self, &state: &usize) -> Result<Vec<((), usize)>, Fault> {
        Ok(self.states[state].1.iter().map(|&next| ((), next)).collect())
    }

    fn idle(&self) {}

    fn holds(&self, atom: &usize, &state: &usize, (): &(), _: &usize) -> Result<bool, Fault> {
        Ok(self.states[state].0 >> atom & 1 == 1)
    }
}

impl Graph {
    fn text(&self) -> String {
        let names = |states: &mut dyn Iterator<Item = usize>| {
            states.map(|state| format!("s{state}")).collect::<Vec<_>>().join(", ")
        };
        let mut text =
            format!("atoms {}\ninit {}\n", GRAPH_ATOMS.join(", "), names(&mut (0..self.initial)));
        for (number, (bits, successors)) in self.states.iter().enumerate() {
            let atoms = (0..GRAPH_ATOMS.len()).filter(|atom| bits >> atom & 1 == 1);
            let labels: Vec<&str> = atoms.map(|atom| GRAPH_ATOMS[atom]).collect();
            let arrow = if successors.is_empty() { "" } else { " -> " };
            let successors = names(&mut successors.iter().copied());
            text += &format!("s{number} {{{}}}{arrow}{successors}\n", labels.join(", "));
        }
        text
    }
}

struct Maker<'a> {
    random: &'a mut Random,
    mode: Mode,
    is_fair: bool,
}

/// Properties with their names and verdicts.
type Judged<Atom> = Vec<(String, Claim<Atom>, bool)>;

impl Maker<'_> {
    fn graph(&mut self) -> Option<Trial> {
        let size = self.random.between(1, 7);
        let state = |random: &mut Random| {
            let degree = *random.pick(&[0, 1, 1, 1, 2, 2, 2, 3]);
            (
                random.below(1 << GRAPH_ATOMS.len()),
                (0..degree).map(|_| random.below(size)).collect(),
            )
        };
        let states = (0..size).map(|_| state(self.random)).collect();
        let graph = Graph { initial: self.random.between(1, size.min(2)), states };
        let atom = &mut |random: &mut Random, _| random.below(GRAPH_ATOMS.len());
        self.with_formulas(&graph, graph.text(), atom, &|&atom| GRAPH_ATOMS[atom].to_owned())
    }

    fn net(&mut self) -> Option<Trial> {
        let net = PetriNet::generate(self.random);
        self.with_formulas(&net, net.text(), &mut |random, _| net.atom(random), &NetAtom::text)
    }

    /// A trial whose properties and fairness are all given beside the model.
    fn with_formulas<M: Meaning>(
        &mut self,
        meaning: &M,
        model: String,
        atom: &mut dyn FnMut(&mut Random, bool) -> M::Atom,
        text: &dyn Fn(&M::Atom) -> String,
    ) -> Option<Trial> {
        let count = if self.is_fair { self.random.between(1, 2) } else { 0 };
        let fairness: Vec<M::Atom> = (0..count).map(|_| atom(self.random, false)).collect();
        let (judged, expected) = self.judge(meaning, &fairness, atom, false).ok()?;
        let formulas =
            judged.iter().filter_map(|(name, claim, _)| line(name, claim, text)).collect();
        Some(Trial { model, formulas, fairness: fairness.iter().map(text).collect(), expected })
    }

    fn program(&mut self) -> Option<Trial> {
        let style = Style {
            valuations: 160,
            wide_words: self.random.chance(0.3),
            fairness: self.is_fair,
            constrained: 0.55,
            specifications: false,
        };
        let Generated { mut tree, of_states, of_steps } = program(self.random, style);
        let atom = &mut |random: &mut Random, may_step: bool| -> Scoped {
            let names = if may_step && random.chance(0.5) { &of_steps } else { &of_states };
            let depth = random.below(2);
            (0, Expressions { random, names, wide: style.wide_words }.of(Sort::Boolean, depth))
        };
        let text = &|(_, atom): &Scoped| atom.atom_text();
        let mut fairness = Vec::new();
        let answered = Interpreter::new(&tree).and_then(|interpreter| {
            let mut constraints = interpreter.fairness();
            if self.is_fair && (constraints.is_empty() || self.random.chance(0.2)) {
                constraints.push(atom(self.random, true));
                fairness.extend(constraints.last().map(text));
            }
            self.judge(&interpreter, &constraints, atom, true)
        });
        let (judged, expected) = match answered {
            Err(Fault::TooLarge) => return None,
            Err(Fault::Invalid) => (Vec::new(), Expected::Refusal),
            Ok(answered) => answered,
        };
        // Half of the properties go into the file, as far as SMV has a section for them.
        let main = tree.0.iter_mut().find(|module| module.name == "main")?;
        let mut formulas = Vec::new();
        for (index, (name, claim, _)) in judged.into_iter().enumerate() {
            match line(&name, &claim, text) {
                Some(line) if index % 2 == 1 => formulas.push(line),
                _ => main
                    .items
                    .push(Item::Specification { name: Some(name), claim: unscoped(claim) }),
            }
        }
        Some(Trial { model: tree.text(), formulas, fairness, expected })
    }

    /// Makes properties, and answers them. Those at even positions are ones that an SMV file may have.
    fn judge<M: Meaning>(
        &mut self,
        meaning: &M,
        fairness: &[M::Atom],
        atom: &mut dyn FnMut(&mut Random, bool) -> M::Atom,
        is_program: bool,
    ) -> Result<(Judged<M::Atom>, Expected), Fault> {
        let system = System::explore(meaning, self.mode)?;
        // A model that cannot move, or under `refuse` one that gets no verdict, tests little.
        let has_deadlock = !system.deadlocks.is_empty();
        let is_dull = system.states.len() < 2 || (self.mode == Mode::Refuse) == has_deadlock;
        if is_dull && self.random.chance(0.7) {
            return Err(Fault::TooLarge);
        }
        let judge = Judge::new(&system, self.mode, fairness)?;
        let mut judged = Vec::new();
        while judged.len() < PROPERTIES {
            let is_in_file = is_program && judged.len() % 2 == 0;
            let operators = Operators { bounds: true, beyond_nusmv: !is_in_file };
            let (choice, depth) = (self.random.below(8), self.random.between(1, 3));
            let mut formulas = Formulas { random: self.random, operators, atom };
            let (logic, claim) = match choice {
                0 if is_in_file => ("invariant", Claim::Invariant(atom(self.random, true))),
                1 | 2 if !is_in_file && self.mode != Mode::Stop => {
                    ("star", Claim::CtlStar(formulas.ctl_star(depth)))
                }
                3..6 if self.mode != Mode::Stop => ("ltl", Claim::Ltl(formulas.ltl(depth))),
                _ => ("ctl", Claim::Ctl(formulas.ctl(depth))),
            };
            match judge.verdict(&claim) {
                Ok(holds) => judged.push((format!("{logic}{}", judged.len()), claim, holds)),
                Err(Fault::TooLarge) => {}
                Err(Fault::Invalid) => unreachable!("the generator's atoms have no faults"),
            }
        }
        let verdicts = judged.iter().map(|(name, _, holds)| (name.clone(), *holds)).collect();
        Ok((judged, Expected::Answers { has_deadlock, verdicts }))
    }
}

/// A property as the command line takes it. An invariant has no such form.
fn line<Atom>(name: &str, claim: &Claim<Atom>, text: &dyn Fn(&Atom) -> String) -> Option<String> {
    match claim {
        Claim::Ctl(formula) | Claim::Ltl(formula) | Claim::CtlStar(formula) => {
            Some(format!("{name}: {}", formula.text(text)))
        }
        Claim::Invariant(_) => None,
    }
}

/// A property of `main`, without the note that it is.
fn unscoped<Atom>(claim: Claim<(usize, Atom)>) -> Claim<Atom> {
    fn formula<Atom>(scoped: Temporal<(usize, Atom)>) -> Temporal<Atom> {
        let inner = |operand: Box<_>| Box::new(formula(*operand));
        match scoped {
            Temporal::Atom((_, atom)) => Temporal::Atom(atom),
            Temporal::Not(a) => Temporal::Not(inner(a)),
            Temporal::Boolean(connective, a, b) => {
                Temporal::Boolean(connective, inner(a), inner(b))
            }
            Temporal::Modal(modality, a) => Temporal::Modal(modality, inner(a)),
            Temporal::Spanning(span, a, b) => Temporal::Spanning(span, inner(a), inner(b)),
            Temporal::Ctl(quantifier, a) => Temporal::Ctl(quantifier, inner(a)),
            Temporal::Quantified(quantifier, a) => Temporal::Quantified(quantifier, inner(a)),
        }
    }
    match claim {
        Claim::Ctl(scoped) => Claim::Ctl(formula(scoped)),
        Claim::Ltl(scoped) => Claim::Ltl(formula(scoped)),
        Claim::CtlStar(scoped) => Claim::CtlStar(formula(scoped)),
        Claim::Invariant((_, atom)) => Claim::Invariant(atom),
    }
}
