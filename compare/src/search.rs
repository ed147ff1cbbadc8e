//! From a comparison to its certificate.

use certl_certificate::comparison::{ComparisonCertificate as Proof, Difference, Part};
use certl_certificate::explicit::Numbers;
use certl_certificate::{Certificate, CheckCertificate};
use certl_checker::Options;
use certl_model::Verdict;
use certl_model::comparison::{Comparison, LabelledGraph, Observed, Relation, Side, Vertex};
use certl_validator::Rejection;
use certl_validator::comparison::{self as rules, Quotient};

use crate::antichain::{Traces, inclusion};
use crate::bisimulation::Bisimilarity;
use crate::effort::{Effort, GaveUp};
use crate::formulas::{Formulas, Id};
use crate::separate::{Separation, separate};
use crate::simulation::Game;
use crate::stutter::Stuttering;
use crate::word;

const SIDES: [Side; 2] = [Side::Left, Side::Right];

/// Brackets may nest 1,000 deep in a formula that is read, and an observation may bring its own.
const MAX_NESTING: u32 = 900;

/// The most symbols of a formula that is printed.
const MAX_SYMBOLS: u64 = 50_000;

#[allow(clippy::large_enum_variant, reason = "a comparison makes just one")]
enum Found {
    Related(Proof),
    /// A formula, and the model in which it holds.
    Different(Vec<Part>, Side),
}

/// A certificate that two models are related, or that they are not. The options limit the search
/// for the relation, and then each of the two proofs of a distinguishing formula.
pub fn compare(comparison: &Comparison, options: &Options) -> Result<Certificate, GaveUp> {
    let observed = comparison.observed();
    let initial = SIDES.map(|side| comparison.side(side).initial.clone());
    let search = Search {
        graph: &observed.graph,
        labels: &observed.labels,
        initial,
        effort: &Effort::new(options),
    };
    let found = match observed.relation {
        Relation::Bisimulation => search.bisimulation()?,
        Relation::Stutter => search.stutter()?,
        relation => {
            let classes = Bisimilarity::new(search.graph, search.effort)?.classes();
            let quotient = rules::bisimulation(search.graph, &classes).map_err(unproved)?;
            let initial = search.initial.each_ref().map(|vertices| quotient.classes_of(vertices));
            let search = Search { graph: &quotient.graph, initial, ..search };
            match relation {
                Relation::Simulation => search.simulation(classes)?,
                _ => search.traces(classes, relation.is_symmetric())?,
            }
        }
    };
    let proof = match found {
        Found::Related(proof) => proof,
        Found::Different(formula, holds_in) => {
            let prove = |side| prove(comparison, printable(&formula)?, side, options);
            let (left, right) = (prove(Side::Left)?, prove(Side::Right)?);
            Proof::Difference(Difference {
                formula,
                holds_in_left: holds_in == Side::Left,
                left,
                right,
            })
        }
    };
    Ok(Certificate::Comparison(Box::new(proof)))
}

/// The classes of the coarsest stuttering equivalence if that is the relation, and else of
/// bisimilarity. The validator's rules have confirmed that they are such an equivalence.
pub fn quotient(observed: &Observed) -> Result<Quotient, Rejection> {
    const UNLIMITED: &str = "refinement keeps no pairs, and there is no time limit";
    let (graph, effort) = (&observed.graph, &Effort::new(&Options::default()));
    match observed.relation {
        Relation::Stutter => {
            rules::stutter(graph, &Stuttering::new(graph, effort).expect(UNLIMITED).proof(graph))
        }
        _ => rules::bisimulation(
            graph,
            &Bisimilarity::new(graph, effort).expect(UNLIMITED).classes(),
        ),
    }
}

fn unproved(cause: impl ToString) -> GaveUp {
    GaveUp::Unproved(cause.to_string())
}

fn prove(
    comparison: &Comparison,
    formula: &[Part],
    side: Side,
    options: &Options,
) -> Result<CheckCertificate, GaveUp> {
    let question = rules::question(comparison, formula, side).map_err(unproved)?;
    let outcome = certl_checker::check(&question, options).map_err(unproved)?;
    match (outcome.findings.verdict(&question, 0), outcome.certificate) {
        (Verdict::Unknown(reason), _) => Err(unproved(reason)),
        (_, Certificate::Check(proofs)) => Ok(proofs),
        _ => Err(unproved("the engines gave another kind of certificate")),
    }
}

/// The formula, if its text is one that `certl check` can read back.
fn printable(formula: &[Part]) -> Result<&[Part], GaveUp> {
    let mut measures: Vec<(u64, u32)> = Vec::new();
    for part in formula {
        use Part::*;
        let of = |operand: u32| measures[operand as usize];
        measures.push(match *part {
            And(a, b) | Or(a, b) | EU(a, b) => {
                (of(a).0.saturating_add(of(b).0), 1 + of(a).1.max(of(b).1))
            }
            Not(a) | EX(a) | AX(a) | EF(a) | AF(a) | EG(a) | AG(a) | X(a) | G(a) => {
                (of(a).0.saturating_add(1), of(a).1)
            }
            _ => (1, 0),
        });
    }
    match measures.last() {
        Some(&(symbols, nesting)) if symbols <= MAX_SYMBOLS && nesting <= MAX_NESTING => {
            Ok(formula)
        }
        _ => Err(GaveUp::TooLarge),
    }
}

struct Search<'a> {
    graph: &'a LabelledGraph,
    labels: &'a [Vec<bool>],
    /// The initial vertices of each side, in ascending order.
    initial: [Vec<Vertex>; 2],
    effort: &'a Effort,
}

impl Search<'_> {
    fn initial(&self, side: Side) -> &[Vertex] {
        &self.initial[side as usize]
    }

    fn bisimulation(&self) -> Result<Found, GaveUp> {
        let bisimilarity = Bisimilarity::new(self.graph, self.effort)?;
        let unmatched = |side: Side| {
            Some((bisimilarity.unmatched(self.initial(side), self.initial(side.other()))?, side))
        };
        let Some(((_, vertex), side)) =
            SIDES.into_iter().filter_map(unmatched).min_by_key(|found| found.0.0)
        else {
            return Ok(Found::Related(Proof::Bisimulation(bisimilarity.classes())));
        };
        // Where steps would have to be counted for too long, an until may still tell the two apart.
        match self.formula(&bisimilarity, vertex, side, true) {
            Err(GaveUp::TooLarge) => match self.stutter_with_loops()? {
                Found::Related(_) => Err(GaveUp::TooLarge),
                different => Ok(different),
            },
            found => found,
        }
    }

    /// Without `X`, a deadlock is as good as a self-loop.
    fn stutter_with_loops(&self) -> Result<Found, GaveUp> {
        let mut graph = LabelledGraph::default();
        for vertex in self.graph.vertices() {
            let successors = self.graph.successors(vertex);
            let self_loop = successors.is_empty().then_some(vertex);
            graph.push(self.graph.label(vertex), successors.iter().copied().chain(self_loop));
        }
        Search { graph: &graph, initial: self.initial.clone(), ..*self }.stutter()
    }

    fn stutter(&self) -> Result<Found, GaveUp> {
        let stuttering = Stuttering::new(self.graph, self.effort)?;
        for side in SIDES {
            let mut taken: Vec<_> =
                self.initial(side.other()).iter().map(|&v| stuttering.block(v)).collect();
            taken.sort_unstable();
            let is_unmatched =
                |&&vertex: &&Vertex| taken.binary_search(&stuttering.block(vertex)).is_err();
            if let Some(&vertex) = self.initial(side).iter().find(is_unmatched) {
                return self.formula(&stuttering, vertex, side, true);
            }
        }
        Ok(Found::Related(Proof::Stutter(stuttering.proof(self.graph))))
    }

    fn simulation(&self, classes: Numbers) -> Result<Found, GaveUp> {
        let [lower, upper] = &self.initial;
        let game = Game::new(self.graph, lower, upper, self.effort)?;
        match game.relation(lower, upper) {
            Ok(pairs) => Ok(Found::Related(Proof::Simulation(classes, pairs))),
            Err(vertex) => match self.formula(&game, vertex, Side::Left, false) {
                Err(GaveUp::TooLarge) => self.missing_trace_in_ctl(),
                found => found,
            },
        }
    }

    /// A formula that denies a trace has only literals beside its `X` and `G`, so it says the same
    /// with `A` before each.
    fn missing_trace_in_ctl(&self) -> Result<Found, GaveUp> {
        let Found::Different(formula, side) = self.traces(Numbers::default(), false)? else {
            return Err(GaveUp::TooLarge);
        };
        let universal = |part| match part {
            Part::X(operand) => Part::AX(operand),
            Part::G(operand) => Part::AG(operand),
            other => other,
        };
        Ok(Found::Different(formula.into_iter().map(universal).collect(), side))
    }

    fn traces(&self, classes: Numbers, both_ways: bool) -> Result<Found, GaveUp> {
        let mut family = Vec::new();
        for side in SIDES.into_iter().filter(|&side| both_ways || side == Side::Left) {
            let initial = self.initial(side.other());
            match inclusion(self.graph, self.initial(side), initial, self.effort)? {
                Traces::Included(inclusions) => family.extend(inclusions),
                Traces::Missing(word) => {
                    let other = word::Model { graph: self.graph, labels: self.labels, initial };
                    return Ok(Found::Different(other.denial(&word)?, side.other()));
                }
            }
        }
        Ok(Found::Related(Proof::Traces(classes, family)))
    }

    /// A formula that is true at an initial vertex of one side and at none of the other, so that its
    /// negation holds in the other. Where it may, and holds in all of its own side, it is given itself.
    fn formula(
        &self,
        separation: &dyn Separation,
        vertex: Vertex,
        side: Side,
        may_hold_here: bool,
    ) -> Result<Found, GaveUp> {
        let (own, others) = (self.initial(side), self.initial(side.other()));
        let mut formulas = Formulas::new(self.graph, self.labels)?;
        let root =
            separate(&mut formulas, separation, (vec![vertex], others.to_vec()), self.effort)?;
        let count = |formulas: &Formulas, formula: Id, vertices: &[Vertex]| {
            vertices.iter().filter(|&&vertex| formulas.holds(formula, vertex)).count()
        };
        let root = formulas.simplified(root, |all, formula| {
            count(all, formula, own) > 0 && count(all, formula, others) == 0
        });
        let holds_here = may_hold_here && count(&formulas, root, own) == own.len();
        let parts = formulas.parts(root, holds_here);
        printable(&parts)?;
        Ok(Found::Different(parts, if holds_here { side } else { side.other() }))
    }
}
