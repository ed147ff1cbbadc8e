//! Random SMV modules: declarations, assignments, constraints and specifications.
//!
//! A variable's initial and next values read only those of variables that are declared before it,
//! with `main`'s before any instance's. So no program has a circle.

use super::expressions::{Expressions, Name};
use super::tree::{
    Binary, Claim, Declaration, Expression, Item, Module, Moment, Section, Storage, Tree,
};
use super::types::{Domain, Sort};
use crate::Random;
use crate::temporal::{Formulas, Operators};

/// What a program may have.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Style {
    /// About the most valuations of all variables together.
    pub valuations: usize,
    /// Words whose integers NuSMV cannot hold.
    pub wide_words: bool,
    pub fairness: bool,
    /// How likely a module is to have an input, and to have a `TRANS`, which may give a deadlock.
    pub constrained: f64,
    pub specifications: bool,
}

impl Style {
    /// For a comparison with NuSMV, and small enough for the explicit engine.
    pub const NUSMV: Style = Style {
        valuations: 800,
        wide_words: false,
        fairness: true,
        constrained: 0.25,
        specifications: true,
    };
}

/// A program, with what its properties may read.
pub(crate) struct Generated {
    pub tree: Tree,
    pub of_states: Vec<Name>,
    /// The same, with inputs and next values.
    pub of_steps: Vec<Name>,
}

/// A whole program: `main`, and perhaps a module that it instantiates.
pub(crate) fn program(random: &mut Random, style: Style) -> Generated {
    let mut room = style.valuations;
    let instances = *random.pick(&[0, 0, 1, 2, 2]);
    let processes = instances > 0 && random.chance(0.5);
    let mut main = Draft::new(style, &["x", "y", "z", "v#1"]);
    main.items.push(Item::Constants);
    let count = if instances == 0 { random.between(2, 4) } else { random.between(1, 2) };
    main.declare(random, count, 1, &mut room);

    let mut modules = Vec::new();
    if instances > 0 {
        modules.push(instantiate(random, &mut main, instances, processes, &mut room));
    }
    main.behave(random, processes);
    let (of_states, of_steps) = (main.readable.clone(), main.step_names(main.variables.len()));
    if style.specifications {
        (0..random.between(2, 4)).for_each(|_| main.specify(random, &of_states));
    }
    let main = Module { name: "main", parameters: &[], items: main.items };
    modules.insert(random.below(modules.len() + 1), main);
    Generated { tree: Tree(modules), of_states, of_steps }
}

/// Makes the module `cell`, and declares its instances in `main`.
fn instantiate(
    random: &mut Random,
    main: &mut Draft,
    instances: usize,
    processes: bool,
    room: &mut usize,
) -> Module {
    let mut cell = Draft::new(main.style, &["a", "b"]);
    let argument = Sort::any(random);
    let shared =
        main.variables.iter().find(|v| v.role == Role::State && v.name.bounds.is_empty()).cloned();
    cell.readable.push(Name::scalar("given", argument));
    cell.readable.extend(main.readable.iter().map(|name| name.inside("owner")));
    cell.readable.extend(shared.iter().map(|shared| Name::scalar("shared", shared.name.sort)));
    let inherited = cell.readable.len();
    let count = random.between(1, 2);
    cell.declare(random, count, instances, room);
    cell.behave(random, processes);
    if let Some(shared) = shared.as_ref().filter(|_| processes) {
        // Each process may assign the same variable, since only one runs at a time.
        let value = cell.over(random, &cell.readable).value(shared.domain, 1);
        let target = Name::scalar("shared", shared.name.sort).reference();
        cell.items.push(Item::Assign { moment: Moment::Next, target, value });
    }
    if cell.style.specifications && random.chance(0.25) {
        // NuSMV 2.6 looks in `main` for the names in an index of such a property.
        cell.specify(random, &Name::elements(&cell.readable));
    }

    let visible = main.readable.clone();
    for name in ["left", "right"].into_iter().take(instances) {
        let is_process = processes && random.chance(0.9);
        let shared = match &shared {
            Some(shared) => Expression::name(&shared.name.path),
            None => Expression::integer(0),
        };
        let given = main.over(random, &visible).of(argument, 1);
        let arguments = vec![given, shared, Expression::name("self")];
        main.items.push(Item::Instance { name, module: "cell", is_process, arguments });
        main.readable.extend(cell.readable[inherited..].iter().map(|own| own.inside(name)));
    }
    Module { name: "cell", parameters: &["given", "shared", "owner"], items: cell.items }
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

/// A module in the making.
struct Draft {
    style: Style,
    spare_names: &'static [&'static str],
    variables: Vec<Variable>,
    readable: Vec<Name>,
    inputs: Vec<Name>,
    items: Vec<Item>,
}

impl Draft {
    fn new(style: Style, spare_names: &'static [&'static str]) -> Draft {
        let (variables, readable, inputs, items) = Default::default();
        Draft { style, spare_names, variables, readable, inputs, items }
    }

    fn over<'a>(&self, random: &'a mut Random, names: &'a [Name]) -> Expressions<'a> {
        Expressions { random, names, wide: self.style.wide_words }
    }

    /// Declares up to `count` variables, as far as `room` allows for all `copies` of the module.
    fn declare(&mut self, random: &mut Random, count: usize, copies: usize, room: &mut usize) {
        for &text in self.spare_names.iter().take(count) {
            let mut domain = Domain::any(random);
            let shapes: [&[(i128, i128)]; 4] =
                [&[(0, 1)], &[(1, 3)], &[(-1, 0)], &[(0, 1), (1, 2)]];
            let mut bounds =
                if random.chance(0.2) { random.pick(&shapes).to_vec() } else { vec![] };
            let valuations = |domain: Domain, bounds: &[(i128, i128)]| {
                let elements: i128 = bounds.iter().map(|(low, high)| high - low + 1).product();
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
            let storage = if role == Role::Frozen { Storage::Frozen } else { Storage::State };
            let name = Name { bounds: bounds.clone(), ..Name::scalar(text, domain.sort()) };
            self.items.push(Item::Variable(Declaration { name: text, storage, bounds, domain }));
            let earlier = self.readable.len();
            self.variables.push(Variable { name: name.clone(), domain, role, earlier });
            self.readable.push(name);
        }
        if random.chance(self.style.constrained) {
            let domain = *random.pick(&[Domain::Boolean, Domain::Range(0, 2), Domain::Symbols(2)]);
            let (name, storage) = ("input", Storage::Input);
            self.items.push(Item::Variable(Declaration { name, storage, bounds: vec![], domain }));
            self.inputs.push(Name::scalar(name, domain.sort()));
        }
    }

    /// Adds definitions, assignments and constraints.
    fn behave(&mut self, random: &mut Random, processes: bool) {
        for text in ["d", "e"].into_iter().take(random.below(3)) {
            let sort = Sort::any(random);
            let body = self.over(random, &self.readable).of(sort, 2);
            self.items.push(Item::Define(text, body));
            self.readable.push(Name::scalar(text, sort));
        }
        for index in 0..self.variables.len() {
            self.assign(random, index);
        }
        let step = self.step_names(self.variables.len());
        let with_inputs = self.step_names(0);
        let readable = self.readable.clone();
        let fairness = if self.style.fairness { 1.0 } else { 0.0 };
        for (section, probability, names) in [
            (Section::Init, 0.15, &readable),
            (Section::Invar, 0.1, &readable),
            (Section::Trans, self.style.constrained, &step),
            (Section::Fairness, 0.25 * fairness, &with_inputs),
            (Section::Justice, 0.1 * fairness, &readable),
        ] {
            if random.chance(probability) {
                let mut expressions = self.over(random, names);
                let [a, b] = [2, 1].map(|depth| expressions.of(Sort::Boolean, depth));
                let either = a.binary(Binary::Or, b).sorted(Sort::Boolean);
                self.items.push(Item::Constraint(section, either));
            }
        }
        if processes && random.chance(0.6 * fairness) {
            self.items.push(Item::Constraint(Section::Fairness, Expression::name("running")));
        }
    }

    /// What a step may read: the state, the inputs, and the next values of the first variables.
    fn step_names(&self, variables: usize) -> Vec<Name> {
        let names = self.variables[..variables].iter().map(|variable| &variable.name);
        let scalars = names.filter(|name| name.bounds.is_empty());
        let next = scalars.map(|name| Name { is_next: true, ..name.clone() });
        self.readable.iter().chain(&self.inputs).cloned().chain(next).collect()
    }

    fn assign(&mut self, random: &mut Random, index: usize) {
        let Variable { name, domain, role, earlier } = self.variables[index].clone();
        let (earlier, step) = (self.readable[..earlier].to_vec(), self.step_names(index));
        for element in Name::elements(&[name]) {
            for (moment, is_assigned, names, depth) in [
                (Moment::Initial, role != Role::Derived && random.chance(0.8), &earlier, 0),
                (Moment::Next, role == Role::State && random.chance(0.92), &step, 2),
                (Moment::Always, role == Role::Derived, &earlier, 1),
            ] {
                if is_assigned {
                    let value = self.over(random, names).value(domain, depth);
                    self.items.push(Item::Assign { moment, target: element.reference(), value });
                }
            }
        }
    }

    fn specify(&mut self, random: &mut Random, names: &[Name]) {
        let atom = &mut |random: &mut Random, _| self.over(random, names).of(Sort::Boolean, 1);
        let mut formulas =
            Formulas { random, operators: Operators { bounds: true, beyond_nusmv: false }, atom };
        let claim = match formulas.random.below(5) {
            depth @ 0..3 => Claim::Ctl(formulas.ctl(depth + 1)),
            3 => Claim::Ltl(formulas.ltl(2)),
            _ => Claim::Invariant(self.over(random, names).of(Sort::Boolean, 2)),
        };
        self.items.push(Item::Specification { name: None, claim });
    }
}
