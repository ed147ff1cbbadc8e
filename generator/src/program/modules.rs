//! Random SMV modules: declarations, assignments, constraints and specifications.

use super::expressions::{Expressions, Name};
use super::syntax::Syntax;
use super::types::{Domain, SYMBOLS, Sort};
use crate::Random;

/// The most valuations of all variables together, so that the explicit engine can list them.
const MAX_VALUATIONS: usize = 800;

/// A whole program: `main`, and perhaps a module that it instantiates.
pub(super) fn program(random: &mut Random) -> Syntax {
    let mut room = MAX_VALUATIONS;
    let instances = *random.pick(&[0, 0, 1, 2, 2]);
    let processes = instances > 0 && random.chance(0.5);
    let mut main = Module::new(&["x", "y", "z", "v#1"]);
    main.line("CONSTANTS", format!("{};", SYMBOLS.join(", ")).into());
    let count = if instances == 0 { random.between(2, 4) } else { random.between(1, 2) };
    main.declare(random, count, 1, &mut room);

    let mut modules = Vec::new();
    if instances > 0 {
        modules.push(instantiate(random, &mut main, instances, processes, &mut room));
    }
    main.behave(random, processes);
    for _ in 0..random.between(2, 4) {
        main.specify(random, &main.readable.clone());
    }
    modules.insert(random.below(modules.len() + 1), main.finish("main"));
    Syntax::Sequence(modules)
}

/// Makes the module `cell`, and declares its instances in `main`.
fn instantiate(
    random: &mut Random,
    main: &mut Module,
    instances: usize,
    processes: bool,
    room: &mut usize,
) -> Syntax {
    let mut cell = Module::new(&["a", "b"]);
    let argument = Sort::any(random);
    let shared =
        main.variables.iter().find(|v| v.role == Role::State && v.name.bounds.is_empty()).cloned();
    cell.readable.push(Name::scalar("given", argument));
    cell.readable.extend(
        main.readable
            .iter()
            .map(|name| Name { text: format!("owner.{}", name.text), ..name.clone() }),
    );
    cell.readable.extend(shared.iter().map(|shared| Name::scalar("shared", shared.name.sort)));
    let inherited = cell.readable.len();
    let count = random.between(1, 2);
    cell.declare(random, count, instances, room);
    cell.behave(random, processes);
    if let Some(shared) = shared.as_ref().filter(|_| processes) {
        // Each process may assign the same variable, since only one runs at a time.
        let value = Expressions { random, names: &cell.readable }.value(shared.domain, 1);
        cell.line("ASSIGN", Syntax::fill("next(shared) := {};", [value]));
    }
    if random.chance(0.25) {
        // NuSMV 2.6 looks in `main` for the names in an index of such a property.
        cell.specify(random, &Name::elements(&cell.readable));
    }

    let visible = main.readable.clone();
    for instance in ["left", "right"].into_iter().take(instances) {
        let keyword = if processes && random.chance(0.9) { "process " } else { "" };
        let given = Expressions { random, names: &visible }.of(argument, 1);
        let shared = shared.as_ref().map_or("TRUE", |shared| &shared.name.text);
        main.line(
            "VAR",
            Syntax::fill(&format!("{instance} : {keyword}cell({{}}, {shared}, self);"), [given]),
        );
        let own = cell.readable[inherited..].iter();
        main.readable.extend(
            own.map(|name| Name { text: format!("{instance}.{}", name.text), ..name.clone() }),
        );
    }
    cell.finish("cell(given, shared, owner)").optional()
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    State,
    Frozen,
    /// Assigned by `x := ...`.
    Derived,
}

#[derive(Clone)]
struct Variable {
    name: Name,
    domain: Domain,
    role: Role,
    /// How many of the module's readable names precede it. Reading only those avoids circles.
    earlier: usize,
}

struct Module {
    spare_names: &'static [&'static str],
    variables: Vec<Variable>,
    readable: Vec<Name>,
    inputs: Vec<Name>,
    lines: Vec<Syntax>,
}

impl Module {
    fn new(spare_names: &'static [&'static str]) -> Module {
        Module { spare_names, variables: vec![], readable: vec![], inputs: vec![], lines: vec![] }
    }

    /// Each line has a section of its own, so that shrinking can drop any of them.
    fn line(&mut self, section: &str, body: Syntax) {
        self.lines.push(Syntax::fill(&format!("  {section} {{}}\n"), [body]).optional());
    }

    fn finish(self, header: &str) -> Syntax {
        Syntax::fill(&format!("MODULE {header}\n{{}}"), [Syntax::Sequence(self.lines)])
    }

    /// Declares up to `count` variables, as far as `room` allows for all `copies` of the module.
    fn declare(&mut self, random: &mut Random, count: usize, copies: usize, room: &mut usize) {
        for text in self.spare_names.iter().take(count) {
            let mut domain = Domain::any(random);
            let shapes: [&[(i64, i64)]; 4] = [&[(0, 1)], &[(1, 3)], &[(-1, 0)], &[(0, 1), (1, 2)]];
            let mut bounds =
                if random.chance(0.2) { random.pick(&shapes).to_vec() } else { vec![] };
            let valuations = |domain: Domain, bounds: &[(i64, i64)]| {
                let elements: i64 = bounds.iter().map(|(low, high)| high - low + 1).product();
                domain.values().len().saturating_pow(elements as u32 * copies as u32)
            };
            if valuations(domain, &bounds) > *room / 4 {
                domain = Domain::Boolean;
            }
            if valuations(domain, &bounds) > *room / 4 {
                bounds.clear();
            }
            *room /= valuations(domain, &bounds);
            let role = match random.below(12) {
                0 if !self.variables.is_empty() => Role::Frozen,
                1 if !self.variables.is_empty() => Role::Derived,
                _ => Role::State,
            };
            let arrays: String =
                bounds.iter().map(|(low, high)| format!("array {low}..{high} of ")).collect();
            let section = if role == Role::Frozen { "FROZENVAR" } else { "VAR" };
            self.line(section, format!("{text} : {arrays}{};", domain.text()).into());
            let name = Name { text: (*text).into(), sort: domain.sort(), bounds };
            self.variables.push(Variable {
                name: name.clone(),
                domain,
                role,
                earlier: self.readable.len(),
            });
            self.readable.push(name);
        }
        if random.chance(0.25) {
            let domain = *random.pick(&[Domain::Boolean, Domain::Range(0, 2), Domain::Symbols(2)]);
            self.line("IVAR", format!("input : {};", domain.text()).into());
            self.inputs.push(Name::scalar("input", domain.sort()));
        }
    }

    /// Adds definitions, assignments and constraints.
    fn behave(&mut self, random: &mut Random, processes: bool) {
        for text in ["d", "e"].into_iter().take(random.below(3)) {
            let sort = Sort::any(random);
            let body = Expressions { random, names: &self.readable }.of(sort, 2);
            self.line("DEFINE", Syntax::fill(&format!("{text} := {{}};"), [body]));
            self.readable.push(Name::scalar(text, sort));
        }
        for index in 0..self.variables.len() {
            self.assign(random, index);
        }
        let step = self.step_names(self.variables.len());
        let with_inputs = [&self.readable[..], &self.inputs].concat();
        let readable = self.readable.clone();
        for (section, probability, names) in [
            ("INIT", 0.15, &readable),
            ("INVAR", 0.1, &readable),
            ("TRANS", 0.25, &step),
            ("FAIRNESS", 0.25, &with_inputs),
            ("JUSTICE", 0.1, &readable),
        ] {
            if random.chance(probability) {
                let mut expressions = Expressions { random, names };
                let either = [expressions.of(Sort::Boolean, 2), expressions.of(Sort::Boolean, 1)];
                self.line(section, Syntax::fill("({} | {})", either).sorted(Sort::Boolean));
            }
        }
        if processes && random.chance(0.6) {
            self.line("FAIRNESS", "running".into());
        }
    }

    /// What a step may read: the state, the inputs, and the next values of the first variables.
    fn step_names(&self, variables: usize) -> Vec<Name> {
        let scalars =
            self.variables[..variables].iter().filter(|variable| variable.name.bounds.is_empty());
        let next = scalars.map(|variable| {
            Name::scalar(format!("next({})", variable.name.text), variable.name.sort)
        });
        self.readable.iter().chain(&self.inputs).cloned().chain(next).collect()
    }

    fn assign(&mut self, random: &mut Random, index: usize) {
        let Variable { name, domain, role, earlier } = self.variables[index].clone();
        let (earlier, step) = (self.readable[..earlier].to_vec(), self.step_names(index));
        for Name { text: element, .. } in Name::elements(&[name]) {
            let targets = [
                (
                    format!("init({element})"),
                    role != Role::Derived && random.chance(0.8),
                    &earlier,
                    0,
                ),
                (format!("next({element})"), role == Role::State && random.chance(0.92), &step, 2),
                (element, role == Role::Derived, &earlier, 1),
            ];
            for (target, _, names, depth) in targets.into_iter().filter(|target| target.1) {
                let value = Expressions { random, names }.value(domain, depth);
                self.line("ASSIGN", Syntax::fill(&format!("{target} := {{}};"), [value]));
            }
        }
    }

    fn specify(&mut self, random: &mut Random, names: &[Name]) {
        let (section, sort, depth) = *random.pick(&[
            ("SPEC", Sort::Ctl, 2),
            ("SPEC", Sort::Ctl, 1),
            ("CTLSPEC", Sort::Ctl, 3),
            ("LTLSPEC", Sort::Ltl, 2),
            ("INVARSPEC", Sort::Boolean, 2),
        ]);
        let body = Expressions { random, names }.of(sort, depth);
        self.line(section, body);
    }
}
