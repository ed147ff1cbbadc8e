//! Random coloured nets, against an interpreter that fires bindings and never unfolds.

use std::collections::{BTreeMap, BTreeSet};

use certl_logic::Atom;
use certl_model::{Format, Model, Net};
use quickcheck::{Arbitrary, Gen, QuickCheck};

use crate::editors::{holds, reachable};
use crate::{assert_refused, read};

/// Sort 0 is the cycle `a b c`, and sort 1 the range 4 to 5. A colour is written as in a name.
const COLOURS: [&[&str]; 2] = [&["a", "b", "c"], &["4", "5"]];
const RANGE: &str = "<finiteintrange start='4' end='5'/>";
/// The factors of each place's sort, and the sort of each variable.
const PLACES: [&[usize]; 4] = [&[0], &[1], &[0, 1], &[0, 0]];
const VARIABLES: [usize; 3] = [0, 0, 1];

const DECLARATIONS: &str = "<declaration><structure><declarations>
    <variabledecl id='v0' name='x'><usersort declaration='s0'/></variabledecl>
    <variabledecl id='v1' name='y'><usersort declaration='s0'/></variabledecl>
    <variabledecl id='v2' name='n'><usersort declaration='s1'/></variabledecl>
    <namedsort id='s01'><productsort><usersort declaration='s0'/><usersort declaration='s1'/></productsort></namedsort>
    <namedsort id='s00'><productsort><usersort declaration='s0'/><usersort declaration='s0'/></productsort></namedsort>
    <namedsort id='s0'><cyclicenumeration><feconstant id='c0' name='a'/><feconstant id='c1' name='b'/>
      <feconstant id='c2' name='c'/></cyclicenumeration></namedsort>
    <namedsort id='s1'><finiteintrange start='4' end='5'/></namedsort>
    <partition id='halves'><usersort declaration='s0'/>
      <partitionelement id='low'><useroperator declaration='c0'/></partitionelement>
      <partitionelement id='high'><useroperator declaration='c1'/><useroperator declaration='c2'/></partitionelement>
    </partition></declarations></structure></declaration>";

type Binding = [usize; 3];
/// A place, and the position of each factor of the colour.
type Token = (usize, Vec<usize>);
type Marking = BTreeMap<Token, u32>;

fn below(random: &mut Gen, bound: usize) -> usize {
    *random.choose(&(0..bound).collect::<Vec<_>>()).unwrap()
}

fn apply(operator: &str, operands: &[String]) -> String {
    let inner: String = operands.iter().map(|term| format!("<subterm>{term}</subterm>")).collect();
    format!("<{operator}>{inner}</{operator}>")
}

fn label(name: &str, term: &str) -> String {
    format!("<{name}><text>not read</text><structure>{term}</structure></{name}>")
}

#[derive(Clone, Debug)]
enum Colour {
    Constant(usize, usize),
    Variable(usize),
    Next(Box<Colour>),
    Previous(Box<Colour>),
}

impl Colour {
    fn random(random: &mut Gen, sort: usize, is_closed: bool) -> Colour {
        match below(random, 8) {
            0 => Colour::Next(Colour::random(random, sort, is_closed).into()),
            1 => Colour::Previous(Colour::random(random, sort, is_closed).into()),
            2..7 if !is_closed => Colour::Variable(if sort == 0 { below(random, 2) } else { 2 }),
            _ => Colour::Constant(sort, below(random, COLOURS[sort].len())),
        }
    }

    fn xml(&self) -> String {
        match self {
            Colour::Constant(0, at) => format!("<useroperator declaration='c{at}'/>"),
            Colour::Constant(_, at) => {
                format!(
                    "<finiteintrangeconstant value='{}'>{RANGE}</finiteintrangeconstant>",
                    at + 4
                )
            }
            Colour::Variable(variable) => format!("<variable refvariable='v{variable}'/>"),
            Colour::Next(of) => apply("successor", &[of.xml()]),
            Colour::Previous(of) => apply("predecessor", &[of.xml()]),
        }
    }

    fn value(&self, sort: usize, binding: Binding) -> usize {
        let last = COLOURS[sort].len() - 1;
        match self {
            Colour::Constant(_, at) => *at,
            Colour::Variable(variable) => binding[*variable],
            Colour::Next(of) if of.value(sort, binding) == last => 0,
            Colour::Next(of) => of.value(sort, binding) + 1,
            Colour::Previous(of) => of.value(sort, binding).checked_sub(1).unwrap_or(last),
        }
    }
}

#[derive(Clone, Debug)]
enum Guard {
    Compare(&'static str, usize, Colour, Colour),
    IsHigh(Colour),
    Not(Box<Guard>),
    Both(&'static str, Box<Guard>, Box<Guard>),
}

impl Guard {
    fn random(random: &mut Gen) -> Guard {
        let relations = [
            "equality",
            "inequality",
            "lessthan",
            "lessthanorequal",
            "greaterthan",
            "greaterthanorequal",
        ];
        let sort = below(random, 2);
        match below(random, 8) {
            0 => Guard::Not(Guard::random(random).into()),
            1 => Guard::IsHigh(Colour::random(random, 0, false)),
            2 | 3 => {
                let connective = ["and", "or", "imply"][below(random, 3)];
                Guard::Both(connective, Guard::random(random).into(), Guard::random(random).into())
            }
            _ => {
                let [left, right] = [(); 2].map(|()| Colour::random(random, sort, false));
                Guard::Compare(relations[below(random, 6)], sort, left, right)
            }
        }
    }

    fn xml(&self) -> String {
        match self {
            Guard::Compare(relation, _, left, right) => apply(relation, &[left.xml(), right.xml()]),
            Guard::IsHigh(colour) => {
                let class = apply("partitionelementof", &[colour.xml()]);
                let class = class.replacen('>', " refpartition='halves'>", 1);
                apply("equality", &["<useroperator declaration='high'/>".to_owned(), class])
            }
            Guard::Not(guard) => apply("not", &[guard.xml()]),
            Guard::Both(connective, left, right) => apply(connective, &[left.xml(), right.xml()]),
        }
    }

    fn holds(&self, binding: Binding) -> bool {
        match self {
            Guard::Compare(relation, sort, left, right) => {
                let (left, right) = (left.value(*sort, binding), right.value(*sort, binding));
                match *relation {
                    "equality" => left == right,
                    "inequality" => left != right,
                    "lessthan" => left < right,
                    "lessthanorequal" => left <= right,
                    "greaterthan" => left > right,
                    _ => left >= right,
                }
            }
            Guard::IsHigh(colour) => colour.value(0, binding) > 0,
            Guard::Not(guard) => !guard.holds(binding),
            Guard::Both("and", left, right) => left.holds(binding) && right.holds(binding),
            Guard::Both("or", left, right) => left.holds(binding) || right.holds(binding),
            Guard::Both(_, left, right) => !left.holds(binding) || right.holds(binding),
        }
    }
}

#[derive(Clone, Debug)]
enum Bag {
    One(Colour),
    All,
    High,
    Times(u32, Box<Bag>),
    Plus(Box<Bag>, Box<Bag>),
    Minus(Box<Bag>, Box<Bag>),
    Pair(Box<Bag>, Box<Bag>),
}

impl Bag {
    fn random(random: &mut Gen, sort: &[usize], is_closed: bool) -> Bag {
        let (choice, times) = (below(random, 20), below(random, 3) as u32);
        let mut bag = |sort: &[usize]| Box::new(Bag::random(random, sort, is_closed));
        match choice {
            0 => Bag::All,
            1 if sort == [0] => Bag::High,
            2 => Bag::Times(times, bag(sort)),
            3 | 4 => Bag::Plus(bag(sort), bag(sort)),
            5 => Bag::Minus(bag(sort), bag(sort)),
            _ if sort.len() == 2 => Bag::Pair(bag(&sort[..1]), bag(&sort[1..])),
            _ => Bag::One(Colour::random(random, sort[0], is_closed)),
        }
    }

    fn xml(&self, sort: &[usize]) -> String {
        match self {
            Bag::One(colour) => colour.xml(),
            Bag::All => format!("<all>{}</all>", user_sort(sort)),
            Bag::High => "<useroperator declaration='high'/>".to_owned(),
            Bag::Times(times, bag) => {
                apply("numberof", &[format!("<numberconstant value='{times}'/>"), bag.xml(sort)])
            }
            Bag::Plus(left, right) => apply("add", &[left.xml(sort), right.xml(sort)]),
            Bag::Minus(left, right) => apply("subtract", &[left.xml(sort), right.xml(sort)]),
            Bag::Pair(left, right) => {
                apply("tuple", &[left.xml(&sort[..1]), right.xml(&sort[1..])])
            }
        }
    }

    /// How many tokens of one colour it has.
    fn count(&self, sort: &[usize], colour: &[usize], binding: Binding) -> u32 {
        let count = |bag: &Bag| bag.count(sort, colour, binding);
        match self {
            Bag::One(term) => (term.value(sort[0], binding) == colour[0]).into(),
            Bag::All => 1,
            Bag::High => (colour[0] > 0).into(),
            Bag::Times(times, bag) => times * count(bag),
            Bag::Plus(left, right) => count(left) + count(right),
            Bag::Minus(left, right) => count(left).saturating_sub(count(right)),
            Bag::Pair(left, right) => {
                left.count(&sort[..1], &colour[..1], binding)
                    * right.count(&sort[1..], &colour[1..], binding)
            }
        }
    }
}

fn user_sort(sort: &[usize]) -> String {
    format!("<usersort declaration='s{}'/>", sort.iter().map(usize::to_string).collect::<String>())
}

/// Every choice of a colour from each of these sorts.
fn tuples(sorts: &[usize]) -> Vec<Vec<usize>> {
    let Some((&last, others)) = sorts.split_last() else { return vec![Vec::new()] };
    let extend =
        |start: Vec<usize>| (0..COLOURS[last].len()).map(move |at| [&start[..], &[at]].concat());
    tuples(others).into_iter().flat_map(extend).collect()
}

#[derive(Clone, Debug)]
struct Rule {
    guard: Option<Guard>,
    inputs: Vec<(usize, Bag)>,
    outputs: Vec<(usize, Bag)>,
}

#[derive(Clone, Debug)]
struct Case {
    initial: Vec<(usize, Bag)>,
    rules: Vec<Rule>,
}

impl Arbitrary for Case {
    fn arbitrary(random: &mut Gen) -> Case {
        let arc = |random: &mut Gen| {
            let place = below(random, PLACES.len());
            (place, Bag::random(random, PLACES[place], false))
        };
        let rule = |random: &mut Gen| {
            let inputs: Vec<_> = (0..=below(random, 2)).map(|_| arc(random)).collect();
            let mut outputs: Vec<_> = (0..below(random, 2)).map(|_| arc(random)).collect();
            // A place that is only looked at is a table, which prunes bindings.
            outputs.extend(inputs.get(1).filter(|_| below(random, 2) == 0).cloned());
            Rule { guard: (below(random, 2) == 0).then(|| Guard::random(random)), inputs, outputs }
        };
        let initial =
            (0..PLACES.len()).map(|place| (place, Bag::random(random, PLACES[place], true)));
        Case { initial: initial.collect(), rules: (0..3).map(|_| rule(random)).collect() }
    }
}

fn tokens(arcs: &[(usize, Bag)], binding: Binding) -> Marking {
    let mut marking = Marking::new();
    for (place, bag) in arcs {
        for colour in tuples(PLACES[*place]) {
            let count = bag.count(PLACES[*place], &colour, binding);
            *marking.entry((*place, colour)).or_default() += count;
        }
    }
    marking.retain(|_, count| *count > 0);
    marking
}

impl Case {
    fn xml(&self) -> String {
        let mut text = format!("<pnml><net id='n'>{DECLARATIONS}<page id='g'>");
        for (place, bag) in &self.initial {
            let sort = label("type", &user_sort(PLACES[*place]));
            let marking = label("hlinitialMarking", &bag.xml(PLACES[*place]));
            text += &format!("<place id='p{place}'>{sort}{marking}</place>");
        }
        for (t, rule) in self.rules.iter().enumerate() {
            let guard = rule.guard.as_ref().map_or(String::new(), |g| label("condition", &g.xml()));
            text += &format!("<transition id='t{t}'>{guard}</transition>");
            for (arcs, ends) in
                [(&rule.inputs, ["source", "target"]), (&rule.outputs, ["target", "source"])]
            {
                for (place, bag) in arcs {
                    let inscription = label("hlinscription", &bag.xml(PLACES[*place]));
                    text += &format!(
                        "<arc {}='p{place}' {}='t{t}'>{inscription}</arc>",
                        ends[0], ends[1]
                    );
                }
            }
        }
        text + "</page></net></pnml>"
    }

    fn successors(&self, rule: usize, marking: &Marking) -> BTreeSet<Marking> {
        let rule = &self.rules[rule];
        let fire = |binding: Vec<usize>| {
            let (binding, mut next) = (binding.try_into().unwrap(), marking.clone());
            rule.guard.as_ref().is_none_or(|guard| guard.holds(binding)).then_some(())?;
            for (token, count) in tokens(&rule.inputs, binding) {
                let left = next.get_mut(&token)?;
                *left = left.checked_sub(count)?;
            }
            for (token, count) in tokens(&rule.outputs, binding) {
                *next.entry(token).or_default() += count;
            }
            next.retain(|_, count| *count > 0);
            Some(next)
        };
        tuples(&VARIABLES).into_iter().filter_map(fire).collect()
    }
}

/// The same marking of the unfolded net, which must have a place for each of its tokens.
fn unfolded(net: &Net, marking: &Marking) -> Vec<u32> {
    let mut tokens = vec![0; net.places().len()];
    for ((place, colour), &count) in marking {
        let parts: Vec<_> =
            PLACES[*place].iter().zip(colour).map(|(&s, &at)| COLOURS[s][at]).collect();
        let name = format!("p{place}({})", parts.join(","));
        tokens[net.places().iter().position(|known| *known == name).unwrap()] = count;
    }
    tokens
}

#[test]
fn the_unfolded_net_has_the_steps_and_the_atoms_of_the_coloured_one() {
    fn agree(case: Case) {
        let Model::Net(net) = read(&case.xml(), Format::Pnml) else { panic!("not a net") };
        let mut markings = vec![tokens(&case.initial, [0; 3])];
        assert_eq!(net.initial(), unfolded(&net, &markings[0]));
        for at in 0..25 {
            let Some(marking) = markings.get(at).cloned() else { break };
            let flat = unfolded(&net, &marking);
            let holds = |atom: String| {
                net.satisfies(&flat, &net.proposition(&Atom::Expression(atom.into())).unwrap())
            };
            let mut expected = BTreeSet::new();
            for rule in 0..case.rules.len() {
                let successors = case.successors(rule, &marking);
                assert_eq!(holds(format!("fireable(t{rule})")), !successors.is_empty());
                for next in successors {
                    expected.insert(unfolded(&net, &next));
                    markings.extend((!markings.contains(&next)).then_some(next));
                }
            }
            let fire = |transition: &certl_model::Transition| {
                let mut next = flat.clone();
                transition.fire(&mut next).map(|()| next).unwrap()
            };
            let found = net.transitions().iter().filter(|t| t.is_enabled(&flat)).map(fire);
            assert_eq!(found.collect::<BTreeSet<_>>(), expected);
            for place in 0..PLACES.len() {
                let total: u32 = marking.iter().filter(|t| t.0.0 == place).map(|t| t.1).sum();
                assert!(holds(format!("p{place} = {total}")));
            }
        }
    }
    QuickCheck::new().rng(Gen::from_size_and_seed(10, 3)).tests(400).quickcheck(agree as fn(Case));
}

fn small(place: &str, rest: &str) -> String {
    let sort = label("type", &user_sort(&[0]));
    format!("<net>{DECLARATIONS}<place id='p'>{sort}{place}</place>{rest}</net>")
}

fn taking(term: &str) -> String {
    format!("<transition id='t'/><arc source='p' target='t'>{}</arc>", label("hlinscription", term))
}

#[test]
fn a_colour_that_never_comes_has_a_name_and_no_place() {
    let marking = label("hlinitialMarking", "<useroperator declaration='high'/>");
    let inhibited = "<transition id='u'/><arc source='p' target='u' type='inhibitor'/>";
    let rest = taking("<variable refvariable='v0'/>") + inhibited;
    let mut model = read(&small(&marking, &rest), Format::Pnml);
    for atom in ["p(a) = 0", "p( b )", "p = 2", "fireable(t)"] {
        assert!(holds(&mut model, atom), "{atom}");
    }
    assert!(!holds(&mut model, "fireable(u)"));
    assert!(model.property("p(d) = 0").unwrap_err().message.contains("no place `p(d)`"));
    let Model::Net(net) = model else { panic!("not a net") };
    assert_eq!(Vec::from_iter(reachable(&net)), ["", "p(b)", "p(b) p(c)", "p(c)"]);
    assert_eq!((net.drawn_size(), net.colours()), ((1, 2), &[(0, 1), (0, 2)][..]));
}

#[test]
fn guards_prune_bindings_before_they_are_whole() {
    let range = "<finiteintrange start='1' end='100'/>";
    let variable = |at: usize| format!("<variable refvariable='w{at}'/>");
    let declared = (0..20).map(|at| format!("<variabledecl id='w{at}'>{range}</variabledecl>"));
    let declared = label(
        "declaration",
        &apply("declarations", &[]).replace("><", &format!(">{}<", declared.collect::<String>())),
    );
    let steps = (1..20)
        .map(|at| apply("equality", &[variable(at), apply("successor", &[variable(at - 1)])]));
    let guard = label("condition", &apply("and", &steps.collect::<Vec<_>>()));
    let text = format!(
        "<net>{declared}<place id='p'>{}</place><transition id='t'>{guard}</transition>
         <arc source='t' target='p'>{}</arc></net>",
        label("type", range),
        label("hlinscription", &variable(19))
    );
    let Model::Net(net) = read(&text, Format::Pnml) else { panic!("not a net") };
    assert_eq!(net.transitions().len(), 100);
}

#[test]
fn a_term_that_is_wrong_or_too_large_is_refused() {
    let huge = "<finiteintrange start='0' end='2999'/>";
    let many = (0..3).fold("<useroperator declaration='c0'/>".to_owned(), |term, _| {
        apply("numberof", &["<numberconstant value='4294967295'/>".to_owned(), term])
    });
    let circle =
        "<declarations><namedsort id='o'><usersort declaration='o'/></namedsort></declarations>";
    let table = [
        (taking("<variable refvariable='v2'/>"), "the sort of `4`, where that of `a` is needed"),
        (taking("<variable refvariable='v9'/>"), "no variable `v9`"),
        (taking("<useroperator declaration='c7'/>"), "no colour `c7`"),
        (taking("<cardinality/>"), "`<cardinality>` is not supported"),
        (taking(&many), "too large"),
        ("<transition id='t'/><arc source='p' target='t'/>".to_owned(), "which colours"),
        (
            "<transition id='t'/><arc source='p' target='t' type='inhibitor' weight='2'/>".into(),
            "no token at all",
        ),
        (
            "<transition id='t'><condition><text>x=y</text></condition></transition>".into(),
            "no `<structure>`",
        ),
        (label("declaration", circle), "defined by itself"),
        (
            format!(
                "<place id='q'>{}</place>",
                label("type", &format!("<productsort>{huge}{huge}</productsort>"))
            ),
            "more than 5000000 colours",
        ),
    ];
    for (rest, words) in table {
        assert_refused(Format::Pnml, &[(&small("", &rest), words)]);
    }
    let open = label("hlinitialMarking", "<variable refvariable='v0'/>");
    assert_refused(Format::Pnml, &[(&small(&open, ""), "cannot have a variable")]);
}
