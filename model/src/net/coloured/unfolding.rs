//! Makes a place/transition net of a coloured one, without the parts that can never be used.

use std::collections::BTreeSet;

use roxmltree::Node as Element;
use rustc_hash::FxHashSet;

use super::bindings::{Census, Plan, Test, Work};
use super::sorts::{DOT, Declarations, Sort};
use super::terms::{Bag, Binding, Term, Tokens};
use super::{MAX_ARCS, MAX_PLACES};
use crate::Error;
use crate::net::pnml::{Dialect, Drawing, DrawnArc, DrawnNode};
use crate::net::transition::{Link, Role};
use crate::net::{Arc, Net, Transition};
use crate::xml::child;

struct Place {
    sort: Sort,
    /// The number of its first colour among the colours of all places.
    first: u32,
    /// By colour.
    tokens: Vec<u32>,
    capacity: Option<u32>,
}

struct Inscribed {
    place: usize,
    role: Role,
    bag: Bag,
}

/// A transition with its labels read.
struct Rule {
    guard: Term,
    arcs: Vec<Inscribed>,
}

/// A transition of the unfolded net, over the colours of all places.
struct Instance {
    /// The coloured transition.
    node: usize,
    transition: Transition,
    title: String,
}

struct Unfolding<'a> {
    drawing: &'a Drawing<'a>,
    declarations: Declarations<'a>,
    places: Vec<Place>,
    work: Work,
}

pub(in crate::net) fn unfold<'a>(drawing: &'a Drawing<'a>, net: &mut Net) -> Result<(), Error> {
    let declarations = Declarations::read(drawing.source, &drawing.declarations)?;
    let mut unfolding =
        Unfolding { drawing, declarations, places: Vec::new(), work: Work::default() };
    drawing.places.iter().try_for_each(|place| unfolding.place(place.element))?;
    let rules = (0..).zip(&drawing.transitions).map(|(number, node)| unfolding.rule(number, node));
    let rules: Vec<Rule> = rules.collect::<Result<_, _>>()?;
    let instances = unfolding.instances(&rules, net)?;

    let Unfolding { declarations, places, .. } = unfolding;
    let initial: Vec<u32> = places.iter().flat_map(|place| place.tokens.clone()).collect();
    let (is_used, can_fire) = usable(&initial, &instances);
    for (number, place) in (0..).zip(&places) {
        let name = |colour| declarations.colour_name(&place.sort, colour);
        let colours = (place.sort != [DOT]).then_some(&name as &dyn Fn(u32) -> String);
        add_places(net, number, &place.tokens, colours, |at| is_used[(place.first + at) as usize])
            .map_err(|message| drawing.error(drawing.places[number as usize].element, message))?;
    }
    // A place with no colours is listed too, since others may have them.
    net.colours = (0..)
        .zip(&places)
        .flat_map(|(number, place)| {
            (0..place.tokens.len() as u32).map(move |colour| (number, colour))
        })
        .zip(&is_used)
        .filter_map(|(colour, &is_used)| is_used.then_some(colour))
        .collect();
    add_transitions(net, instances, &can_fire, &is_used);
    Ok(())
}

/// Adds the places that one node of the file stands for: each colour that is kept.
pub(in crate::net) fn add_places(
    net: &mut Net,
    node: u32,
    tokens: &[u32],
    colour_name: Option<&dyn Fn(u32) -> String>,
    is_kept: impl Fn(u32) -> bool,
) -> Result<(), String> {
    let first = net.places.len() as u32;
    for (colour, &tokens) in (0..).zip(tokens) {
        let mut name = net.place_names.nodes[node as usize].key.clone();
        if let Some(colour_name) = colour_name {
            name = format!("{name}({})", colour_name(colour));
            let place = is_kept(colour).then_some(net.places.len() as u32);
            if !net.place_names.add_colour(name.clone(), place) {
                return Err(format!("`{name}` would be the name of two places"));
            }
            net.colours.extend(place.map(|_| (node, colour)));
        }
        if is_kept(colour) {
            net.places.push(name);
            net.initial.push(tokens);
        }
    }
    net.place_names.nodes[node as usize].members = first..net.places.len() as u32;
    Ok(())
}

/// Adds the instances that can fire. A colour that is not used never has a token, so an arc that
/// inhibits or resets it does nothing, and they have no other arc to it.
fn add_transitions(net: &mut Net, instances: Vec<Instance>, can_fire: &[bool], is_used: &[bool]) {
    let mut kept = 0..;
    let numbers: Vec<Option<u32>> =
        is_used.iter().map(|&used| used.then(|| kept.next())?).collect();
    let renumber = |place: &mut u32| numbers[*place as usize].map(|new| *place = new).is_some();
    net.transition_names.nodes.iter_mut().for_each(|node| node.members = 0..0);
    for (instance, _) in instances.into_iter().zip(can_fire).filter(|(_, can_fire)| **can_fire) {
        let Instance { node, mut transition, title } = instance;
        for arcs in [&mut transition.inputs, &mut transition.inhibitors, &mut transition.resets] {
            arcs.retain_mut(|arc| renumber(&mut arc.place));
        }
        transition.effect.retain_mut(|(place, _)| renumber(place));
        let number = net.transitions.len() as u32;
        let members = &mut net.transition_names.nodes[node].members;
        *members = if members.end == 0 { number } else { members.start }..number + 1;
        net.transitions.push(transition);
        net.steps.push(title);
    }
}

/// Which colours may get a token, and which instances may fire, if a token were never used up.
fn usable(initial: &[u32], instances: &[Instance]) -> (Vec<bool>, Vec<bool>) {
    let mut waiting = vec![Vec::new(); initial.len()];
    let mut missing = Vec::new();
    let mut marked: Vec<u32> = (0..).zip(initial).filter(|p| *p.1 > 0).map(|p| p.0).collect();
    for (number, Instance { transition, .. }) in (0_u32..).zip(instances) {
        transition.inputs.iter().for_each(|arc| waiting[arc.place as usize].push(number));
        missing.push(transition.inputs.len());
        if transition.inputs.is_empty() {
            marked.extend(transition.outputs());
        }
    }
    let mut is_used = vec![false; initial.len()];
    while let Some(place) = marked.pop() {
        is_used[place as usize] = true;
        for number in std::mem::take(&mut waiting[place as usize]) {
            missing[number as usize] -= 1;
            if missing[number as usize] == 0 {
                let outputs = instances[number as usize].transition.outputs();
                marked.extend(outputs.filter(|&place| !is_used[place as usize]));
            }
        }
    }
    (is_used, missing.into_iter().map(|missing| missing == 0).collect())
}

impl<'a> Unfolding<'a> {
    fn place(&mut self, element: Element<'a, 'a>) -> Result<(), Error> {
        let drawing = self.drawing;
        let sort = match child(element, "type") {
            Some(label) => self.declarations.sort(self.declarations.structure(label)?)?,
            None => vec![DOT],
        };
        let size = self.declarations.size(&sort) as usize;
        let first = self.places.last().map_or(0, |last| last.first + last.tokens.len() as u32);
        if first as usize + size > MAX_PLACES {
            return Err(
                drawing.error(element, format!("the net unfolds to over {MAX_PLACES} places"))
            );
        }
        let marking = match child(element, "hlinitialMarking") {
            Some(label) => self.declarations.bag_label(label, &sort)?,
            None => self.uncoloured(element, drawing.number(element, "initialMarking")?, size)?,
        };
        let mut census = Census::default();
        marking.visit(&mut |term| census.count(term));
        if !census.variables.is_empty() {
            return Err(drawing.error(element, "an initial marking cannot have a variable"));
        }
        self.work.charge(marking.extent().0).map_err(|why| drawing.error(element, why))?;
        let mut tokens = vec![0_u32; size];
        for (colour, count) in marking.tokens(&[]) {
            let total =
                u32::try_from(count).ok().and_then(|n| n.checked_add(tokens[colour as usize]));
            let too_many = || drawing.error(element, format!("more than {} tokens", u32::MAX));
            tokens[colour as usize] = total.ok_or_else(too_many)?;
        }
        let capacity = drawing.capacity(element, tokens[0])?;
        if capacity.is_some() && size > 1 {
            return Err(drawing.error(element, "a capacity is not supported on a coloured place"));
        }
        self.places.push(Place { sort, first, tokens, capacity });
        Ok(())
    }

    /// A plain number in a coloured net counts tokens of the place's one colour.
    fn uncoloured(&self, element: Element, tokens: u32, colours: usize) -> Result<Bag, Error> {
        if tokens > 0 && colours > 1 {
            return Err(self.drawing.error(element, "say which colours these tokens have"));
        }
        Ok(Bag::Times(tokens, Bag::One(Term::Constant(0)).into()))
    }

    fn rule(&mut self, number: u32, node: &DrawnNode<'a>) -> Result<Rule, Error> {
        if self.drawing.choices(node.element)? != (false, false) {
            return Err(self.drawing.error(node.element, "XOR is not supported in a coloured net"));
        }
        let mut guards = Vec::new();
        for &element in [node.element].iter().chain(&node.copies) {
            if let Some(label) = child(element, "condition") {
                guards.push(self.declarations.truth(self.declarations.structure(label)?)?);
            }
        }
        let arcs = self.drawing.arcs_of(number).iter().map(|arc| {
            Ok(Inscribed { place: arc.place as usize, role: arc.role, bag: self.inscription(arc)? })
        });
        Ok(Rule { guard: Term::And(guards), arcs: arcs.collect::<Result<_, Error>>()? })
    }

    fn inscription(&mut self, arc: &DrawnArc<'a>) -> Result<Bag, Error> {
        let (drawing, place) = (self.drawing, &self.places[arc.place as usize]);
        let (element, colours) = (arc.element.unwrap_or(drawing.root), place.tokens.len());
        // TAPAAL's inhibitor arcs count all the tokens on a place, and go by their weight.
        let is_counted = arc.role == Role::Inhibit && drawing.dialect == Dialect::Tapaal;
        match (arc.role, child(element, "hlinscription").filter(|_| !is_counted)) {
            (Role::Reset, None) => Ok(Bag::All(colours as u32)),
            (Role::Inhibit, None) if drawing.weight(arc)? == 1 => Ok(Bag::All(colours as u32)),
            (Role::Inhibit, None) if colours == 1 && drawing.weight(arc)? > 0 => {
                self.uncoloured(element, drawing.weight(arc)?, colours)
            }
            (Role::Inhibit | Role::Reset, _) => Err(drawing.error(
                element,
                "in a coloured net, this arc can only be about a place with no token at all",
            )),
            (_, Some(label)) => self.declarations.bag_label(label, &place.sort),
            (_, None) => self.uncoloured(element, drawing.weight(arc)?, colours),
        }
    }

    /// For each place, whether a transition may give it a colour that it does not need from it.
    fn gains_colours(&mut self, rules: &[Rule]) -> Result<Vec<bool>, String> {
        let mut gains = vec![false; self.places.len()];
        for rule in rules {
            for output in rule.arcs.iter().filter(|arc| arc.role == Role::Give) {
                let inputs =
                    rule.arcs.iter().filter(|arc| arc.place == output.place && arc.needs());
                let needed: Vec<&Bag> = inputs.flat_map(|arc| arc.bag.summands()).collect();
                let given = output.bag.summands();
                self.work.charge((rule.arcs.len() + needed.len() * given.len()) as u64)?;
                gains[output.place] |= given.iter().any(|summand| !needed.contains(summand));
            }
        }
        Ok(gains)
    }

    /// The instances of all rules. Of the bindings that give a rule the same arcs, the first counts.
    fn instances(&mut self, rules: &[Rule], net: &Net) -> Result<Vec<Instance>, Error> {
        let drawing = self.drawing;
        let gains = self.gains_colours(rules).map_err(|why| drawing.error(drawing.root, why))?;
        let Unfolding { declarations, places, work, .. } = self;
        let sizes: Vec<u32> =
            declarations.variables.iter().map(|v| declarations.size(&v.sort)).collect();
        let capacity =
            |colour: u32| places[places.partition_point(|p| p.first <= colour) - 1].capacity;
        let (mut instances, mut size, mut binding) = (Vec::new(), 0, vec![0; sizes.len()]);
        let (mut links, mut tokens) = (Vec::new(), Tokens::new());
        for (node, rule) in rules.iter().enumerate() {
            let census = rule.census();
            let cost =
                census.operators + rule.arcs.iter().map(|arc| arc.bag.extent().0).sum::<u64>();
            let mut seen: FxHashSet<Vec<Link>> = FxHashSet::default();
            let visit = |binding: &Binding, work: &mut Work| {
                work.charge(cost)?;
                rule.link(places, binding, &mut tokens, &mut links)?;
                if seen.contains(&links) {
                    return Ok(());
                }
                size += 1 + links.len();
                if size > MAX_ARCS {
                    return Err(format!("the net unfolds to over {MAX_ARCS} transitions and arcs"));
                }
                seen.insert(links.clone());
                let title = net.transition_names.nodes[node].title();
                instances.push(Instance {
                    node,
                    transition: Transition::from_links(&links, capacity)?,
                    title: title + &describe(declarations, &census.variables, binding),
                });
                Ok(())
            };
            Plan::new(rule.tests(places, &gains), &census.variables, &sizes, work)
                .and_then(|plan| plan.each(&mut binding, work, visit))
                .map_err(|why| drawing.error(drawing.transitions[node].element, why))?;
        }
        Ok(instances)
    }
}

impl Inscribed {
    fn needs(&self) -> bool {
        matches!(self.role, Role::Take | Role::Read)
    }
}

impl Rule {
    fn census(&self) -> Census {
        let mut census = Census::default();
        self.guard.visit(&mut |term| census.count(term));
        self.arcs.iter().for_each(|arc| arc.bag.visit(&mut |term| census.count(term)));
        census
    }

    /// The guard, and that a place which gains no colours had those at the start that it must have.
    fn tests<'r>(&'r self, places: &'r [Place], gains_colours: &[bool]) -> Vec<Test<'r>> {
        let mut tests: Vec<Test> = self.guard.conjuncts().into_iter().map(Test::Holds).collect();
        for arc in self.arcs.iter().filter(|arc| arc.needs() && !gains_colours[arc.place]) {
            for summand in arc.bag.summands() {
                if let Bag::One(term) = summand {
                    tests.push(Test::Available(term, &places[arc.place].tokens));
                }
            }
        }
        tests
    }

    /// Replaces `links` with the sorted arcs under a binding. `tokens` is only a buffer.
    fn link(
        &self,
        places: &[Place],
        binding: &Binding,
        tokens: &mut Tokens,
        links: &mut Vec<Link>,
    ) -> Result<(), String> {
        links.clear();
        for arc in &self.arcs {
            tokens.clear();
            arc.bag.add_to(tokens, 1, binding);
            tokens.sort_unstable();
            for same in tokens.chunk_by(|a, b| a.0 == b.0) {
                let weight = u32::try_from(same.iter().map(|entry| entry.1).sum::<u64>());
                let weight = weight.map_err(|_| format!("a weight is over {}", u32::MAX))?;
                let place = places[arc.place].first + same[0].0;
                links.extend((weight > 0).then_some((Arc { place, weight }, arc.role)));
            }
        }
        links.sort_unstable();
        Ok(())
    }
}

/// A binding as a trace shows it: `(x=red, y=2)`.
fn describe(declarations: &Declarations, variables: &BTreeSet<usize>, binding: &Binding) -> String {
    let pair = |&number: &usize| {
        let variable = &declarations.variables[number];
        let colour = declarations.colour_name(&variable.sort, binding[number]);
        match variable.sort.len() {
            1 => format!("{}={colour}", variable.name),
            _ => format!("{}=({colour})", variable.name),
        }
    };
    let pairs: Vec<String> = variables.iter().map(pair).collect();
    if pairs.is_empty() { String::new() } else { format!("({})", pairs.join(", ")) }
}
