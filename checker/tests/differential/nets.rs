//! Random nets, against a firing rule of the test's own.

use certl_checker::Options;
use certl_logic::Formula;
use certl_model::{Deadlocks, Format, Model, Property, Question, Settings, Source, Verdict};
use quickcheck::{Arbitrary, Gen};

use crate::cases::{below, formula, pick, run};
use crate::engines::{ENGINES, confirmed};
use crate::naive::Naive;

const PLACES: usize = 4;
type Marking = [u32; PLACES];

/// For each place: the tokens taken, the tokens given, and the inhibitor's weight or 0.
type Transition = [(u32, u32, u32); PLACES];

const ATOMS: [&str; 8] = [
    "p0 >= 1",
    "p0 + p1 <= 2",
    "p2 = p3",
    "p1 != 1",
    "2 * p3 > p0 - p2",
    "fireable(t0)",
    "fireable(t0, t1)",
    "deadlock",
];

#[derive(Clone, Debug)]
pub struct NetCase {
    initial: Marking,
    transitions: Vec<Transition>,
    /// Pairs of a transition and a place that it resets.
    resets: Vec<(usize, usize)>,
    /// 0 for none.
    capacities: Marking,
    pub deadlocks: Deadlocks,
    pub formulas: Vec<String>,
}

impl Arbitrary for NetCase {
    fn arbitrary(random: &mut Gen) -> NetCase {
        let transition = |random: &mut Gen| {
            let mut arcs = [(0, 0, 0); PLACES];
            // No transition gives more than it takes, so the net is bounded.
            for _ in 0..pick(random, &[0, 1, 1, 1, 1, 2, 2]) {
                arcs[below(random, PLACES)].0 += 1;
                arcs[below(random, PLACES)].1 += pick(random, &[0, 1, 1, 1]);
            }
            arcs[below(random, PLACES)].2 = pick(random, &[0, 0, 0, 1, 2]);
            arcs
        };
        let atoms = ATOMS.map(|text| Formula::from(certl_logic::Atom::Expression(text.into())));
        let deadlocks =
            pick(random, &[Deadlocks::Stop, Deadlocks::Stop, Deadlocks::Loop, Deadlocks::Prune]);
        let property = |random: &mut Gen| {
            let (size, is_star) =
                (1 + below(random, 5), deadlocks != Deadlocks::Stop && below(random, 4) == 0);
            formula(random, size, is_star, &atoms).to_string()
        };
        let mut initial = [0; PLACES];
        (0..pick(random, &[1, 2, 2, 3])).for_each(|_| initial[below(random, PLACES)] += 1);
        let resets = pick(random, &[0, 0, 1, 2]);
        NetCase {
            initial,
            resets: (0..resets).map(|_| (below(random, 2), below(random, PLACES))).collect(),
            capacities: initial.map(|tokens| pick(random, &[0, 0, 0, 0, 0, tokens.max(1), 3])),
            transitions: (0..2 + below(random, 3)).map(|_| transition(random)).collect(),
            deadlocks,
            formulas: (0..3).map(|_| property(random)).collect(),
        }
    }
}

pub fn pnml(places: &[u32], transitions: &[&[(u32, u32, u32)]]) -> Model {
    extended(places, transitions, &[], &[])
}

fn extended(
    places: &[u32],
    transitions: &[&[(u32, u32, u32)]],
    resets: &[(usize, usize)],
    capacities: &[u32],
) -> Model {
    let mut text = String::from("<pnml><net id='n'>");
    for (p, tokens) in places.iter().enumerate() {
        let capacity = capacities.get(p).unwrap_or(&0);
        text += &format!(
            "<place id='p{p}' capacity='{capacity}'><initialMarking><text>{tokens}</text></initialMarking></place>"
        );
    }
    for (t, arcs) in transitions.iter().enumerate() {
        text += &format!("<transition id='t{t}'/>");
        for (p, &(taken, given, inhibits)) in arcs.iter().enumerate() {
            let (p, t) = (format!("p{p}"), format!("t{t}"));
            let all = [
                (&p, &t, "normal", taken),
                (&t, &p, "normal", given),
                (&p, &t, "inhibitor", inhibits),
            ];
            for (from, to, kind, weight) in all.into_iter().filter(|arc| arc.3 > 0) {
                text += &format!(
                    "<arc source='{from}' target='{to}' type='{kind}' weight='{weight}'/>"
                );
            }
        }
    }
    for (t, p) in resets {
        text += &format!("<arc source='p{p}' target='t{t}' type='reset'/>");
    }
    Model::parse(&Source::new("net.pnml", text + "</net></pnml>"), Format::Pnml).unwrap()
}

pub fn ask(mut model: Model, formulas: &[impl AsRef<str>], settings: Settings) -> Question {
    let properties: Vec<Property> =
        formulas.iter().map(|text| model.property(text.as_ref()).unwrap()).collect();
    Question::new(model, properties, settings).unwrap()
}

impl NetCase {
    pub fn question(&self, all_states: bool) -> Question {
        let transitions: Vec<&[_]> = self.transitions.iter().map(|arcs| &arcs[..]).collect();
        let settings = Settings::default().deadlocks(self.deadlocks).all_states(all_states);
        let net = extended(&self.initial, &transitions, &self.resets, &self.capacities);
        ask(net, &self.formulas, settings)
    }

    /// Gives each place so many times its tokens and its capacity.
    pub fn multiply_tokens(&mut self, factor: u32) {
        self.initial.iter_mut().chain(&mut self.capacities).for_each(|tokens| *tokens *= factor);
    }

    /// The same questions about a net with other tokens, other resets, or one transition changed.
    pub fn vary(&self, random: &mut Gen) -> NetCase {
        let (mut case, other) = (self.clone(), NetCase::arbitrary(random));
        match below(random, 4) {
            0 => (case.initial, case.capacities) = (other.initial, other.capacities),
            3 => case.resets = other.resets,
            1 => case.transitions[0] = other.transitions[0],
            _ => case.transitions.push(other.transitions[0]),
        }
        case
    }

    fn fire(&self, transition: usize, marking: Marking) -> Option<Marking> {
        let arcs = self.transitions[transition];
        let is_enabled = (0..PLACES)
            .all(|p| marking[p] >= arcs[p].0 && (arcs[p].2 == 0 || marking[p] < arcs[p].2));
        let left =
            |p| if self.resets.contains(&(transition, p)) { 0 } else { marking[p] - arcs[p].0 };
        let next: Marking = is_enabled.then(|| std::array::from_fn(|p| left(p) + arcs[p].1))?;
        (0..PLACES)
            .all(|p| self.capacities[p] == 0 || next[p] <= self.capacities[p])
            .then_some(next)
    }

    /// For each property its verdict, and the number of markings that satisfy it.
    pub fn expected(&self, question: &Question) -> Vec<(Verdict, usize)> {
        let (mut markings, mut successors) = (vec![self.initial], Vec::new());
        while let Some(&marking) = markings.get(successors.len()) {
            let number = |next: Marking| {
                markings.iter().position(|known| *known == next).unwrap_or_else(|| {
                    markings.push(next);
                    markings.len() - 1
                })
            };
            let mut row: Vec<usize> = (0..self.transitions.len())
                .filter_map(|t| self.fire(t, marking))
                .map(number)
                .collect();
            row.sort_unstable();
            row.dedup();
            successors.push(row);
        }
        let atom = |text: &str, state: usize| {
            let (m, fires) = (markings[state], |t| self.fire(t, markings[state]).is_some());
            let is_dead = !(0..self.transitions.len()).any(fires);
            let values = [
                m[0] >= 1,
                m[0] + m[1] <= 2,
                m[2] == m[3],
                m[1] != 1,
                2 * m[3] + m[2] > m[0],
                fires(0),
                fires(0) || fires(1),
                is_dead,
            ];
            values[ATOMS.iter().position(|known| *known == text).unwrap()]
        };
        let naive = Naive::new(successors, &atom, self.deadlocks, &[]);
        let formulas =
            question.properties().iter().map(|property| property.formula.as_ref().unwrap());
        formulas
            .map(|f| {
                (
                    naive.holds(f, &[0]).into(),
                    naive.satisfying(f).into_iter().filter(|&s| s).count(),
                )
            })
            .collect()
    }
}

#[test]
fn nets_have_the_naive_verdicts_under_each_engine() {
    fn agree(case: NetCase) {
        let question = case.question(false);
        let expected = case.expected(&question);
        for engine in ENGINES {
            let findings = confirmed(&question, &Options::default().engine(engine));
            for (index, (verdict, _)) in expected.iter().enumerate() {
                assert_eq!(findings.verdict(&question, index), *verdict, "{engine:?}");
            }
        }
        let question = case.question(true);
        let findings = confirmed(&question, &Options::default());
        for (index, (_, count)) in expected.iter().enumerate() {
            assert_eq!(findings.satisfying(&question, index).unwrap().len(), *count);
        }
    }
    run(6, 1500, agree as fn(NetCase));
}
