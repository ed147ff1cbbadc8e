//! The generator's own tree of a Petri net and of its atoms, and their text.

use serde::{Deserialize, Serialize};

use crate::Random;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct PetriNet {
    pub places: Vec<Place>,
    /// The arcs of each transition.
    pub transitions: Vec<Vec<Arc>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Place {
    pub tokens: u32,
    /// No transition fires that would leave more tokens than this.
    pub capacity: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Arc {
    pub kind: ArcKind,
    pub place: usize,
    pub weight: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum ArcKind {
    Input,
    Output,
    /// Needs so many tokens, and leaves them.
    Read,
    /// Needs fewer tokens than this.
    Inhibitor,
    /// Empties the place before the outputs are added.
    Reset,
}

#[derive(Clone, Debug)]
pub(crate) enum NetAtom {
    /// A place has a token.
    Marked(usize),
    /// A sum of places with factors, against a constant plus perhaps one place.
    Compare {
        left: Vec<(u32, usize)>,
        relation: &'static str,
        right: (u32, Option<usize>),
    },
    Fireable(Vec<usize>),
    Deadlock,
}

impl PetriNet {
    /// A small net, which need not be bounded. Each kind of arc is on or off for the whole net, so
    /// that the plain nets, to which most lemmas apply, are frequent too.
    pub fn generate(random: &mut Random) -> PetriNet {
        let has_capacities = random.chance(0.25);
        let place = |random: &mut Random| {
            let tokens = *random.pick(&[0, 0, 1, 1, 2, 3]);
            let is_capped = has_capacities && random.chance(0.5);
            Place { tokens, capacity: is_capped.then(|| tokens.max(1) + random.below(2) as u32) }
        };
        let places: Vec<Place> = (0..random.between(2, 5)).map(|_| place(random)).collect();
        let mut kinds = vec![ArcKind::Input, ArcKind::Output];
        let special = [ArcKind::Read, ArcKind::Inhibitor, ArcKind::Reset];
        kinds.extend(special.into_iter().filter(|_| random.chance(0.35)));
        let transition = |random: &mut Random| {
            let more: Vec<ArcKind> = (0..random.below(3)).map(|_| *random.pick(&kinds)).collect();
            let mut arcs: Vec<Arc> = Vec::new();
            for kind in [ArcKind::Input, ArcKind::Output].into_iter().chain(more) {
                let place = random.below(places.len());
                let weight = if kind == ArcKind::Reset { 1 } else { *random.pick(&[1, 1, 1, 2]) };
                // Tools differ on whether a read arc's tokens come on top of another arc's.
                let clashes = |arc: &Arc| {
                    arc.place == place
                        && (arc.kind == kind || [arc.kind, kind].contains(&ArcKind::Read))
                };
                if !arcs.iter().any(clashes) {
                    arcs.push(Arc { kind, place, weight });
                }
            }
            arcs
        };
        let transitions = (0..random.between(2, 6)).map(|_| transition(random)).collect();
        PetriNet { places, transitions }
    }

    pub fn atom(&self, random: &mut Random) -> NetAtom {
        let (places, transitions) = (self.places.len(), self.transitions.len());
        let count = random.between(1, 2);
        match random.below(10) {
            0 => NetAtom::Deadlock,
            1 | 2 => NetAtom::Marked(random.below(places)),
            3..6 => NetAtom::Fireable((0..count).map(|_| random.below(transitions)).collect()),
            _ => NetAtom::Compare {
                left: (0..count)
                    .map(|_| (*random.pick(&[1, 1, 2]), random.below(places)))
                    .collect(),
                relation: random.pick::<&str>(&["<", "<=", "=", "!=", ">=", ">"]),
                right: (random.below(4) as u32, random.chance(0.3).then(|| random.below(places))),
            },
        }
    }

    /// The net in PNML.
    pub fn text(&self) -> String {
        let label = |name: &str, value: &dyn ToString| {
            format!("<{name}><text>{}</text></{name}>", value.to_string())
        };
        let mut xml = "<pnml><net id=\"net\" \
            type=\"http://www.pnml.org/version-2009/grammar/ptnet\"><page id=\"page\">\n"
            .to_owned();
        for (number, place) in self.places.iter().enumerate() {
            let marking = label("initialMarking", &place.tokens);
            let capacity = place.capacity.map_or(String::new(), |most| label("capacity", &most));
            xml += &format!("<place id=\"p{number}\">{marking}{capacity}</place>\n");
        }
        for (number, arcs) in self.transitions.iter().enumerate() {
            xml += &format!("<transition id=\"t{number}\"/>\n");
            for (index, arc) in arcs.iter().enumerate() {
                let mut ends = [format!("p{}", arc.place), format!("t{number}")];
                if arc.kind == ArcKind::Output {
                    ends.reverse();
                }
                let ([source, target], weight) = (ends, label("inscription", &arc.weight));
                let labels = match arc.kind {
                    ArcKind::Input | ArcKind::Output => weight,
                    ArcKind::Read => weight + "<type value=\"read\"/>",
                    ArcKind::Inhibitor => weight + "<type value=\"inhibitor\"/>",
                    ArcKind::Reset => label("arctype", &"reset"),
                };
                xml += &format!(
                    "<arc id=\"a{number}_{index}\" source=\"{source}\" target=\"{target}\">{labels}</arc>\n"
                );
            }
        }
        xml + "</page></net></pnml>\n"
    }
}

impl NetAtom {
    pub fn text(&self) -> String {
        match self {
            NetAtom::Marked(place) => format!("p{place}"),
            NetAtom::Deadlock => "deadlock".to_owned(),
            NetAtom::Fireable(transitions) => {
                let names: Vec<String> = transitions.iter().map(|t| format!("t{t}")).collect();
                format!("fireable({})", names.join(", "))
            }
            NetAtom::Compare { left, relation, right: (constant, place) } => {
                let term = |&(factor, place): &(u32, usize)| match factor {
                    1 => format!("p{place}"),
                    _ => format!("{factor} * p{place}"),
                };
                let left: Vec<String> = left.iter().map(term).collect();
                let place = place.map_or(String::new(), |place| format!("p{place} + "));
                format!("({} {relation} {place}{constant})", left.join(" + "))
            }
        }
    }
}
