//! The rules for questions about formulas alone.

use certl_certificate::equivalence::{
    EquivalenceCertificate, Inference, Lemma, LemmaId, Outcome, Refutation, Rewrite, State,
};
use certl_certificate::{Bytes, Certificate};
use certl_logic::{Formula, Nnf, NodeId, Normal, Paths};
use certl_model::{Conjecture, Settings};
use certl_validator::equivalence::validate;

use crate::explicit::forge::Forge;

fn formula(text: &str) -> Formula {
    text.parse().unwrap()
}

fn equiv(left: &str, right: &str) -> Conjecture {
    Conjecture::Equiv(formula(left), formula(right))
}

/// `rule: cause`, or `accepted`.
fn outcome(conjecture: &Conjecture, certificate: EquivalenceCertificate) -> String {
    let verdict = validate(conjecture, &Certificate::Equivalence(certificate));
    verdict.map_or_else(|why| format!("{}: {}", why.rule, why.cause), |_| "accepted".to_owned())
}

#[track_caller]
fn assert_starts(outcome: &str, start: &str) {
    assert!(outcome.starts_with(start), "{outcome}");
}

fn one_step(left: &str, right: &str, law: &str, position: &[u8], p: &str) -> String {
    let (position, substitution) = (Bytes(position.to_vec()), vec![("p".into(), p.into())]);
    let step = Rewrite { law: law.into(), reversed: false, position, substitution };
    outcome(&equiv(left, right), EquivalenceCertificate::Chain(vec![step]))
}

#[test]
fn rewrite() {
    let (left, right) = ("q & EF EF AX a", "q & EF AX a");
    assert_eq!(one_step(left, right, "ef-idempotent", &[1], "AX a"), "accepted");
    for (law, position, p, cause) in [
        ("af-over-or", &[1][..], "AX a", "there is no such law"),
        ("ef-idempotent", &[1], "EX a", "the law under this substitution does not match"),
        ("ef-idempotent", &[0], "AX a", "the law under this substitution does not match"),
        ("ef-idempotent", &[2], "AX a", "there is no such place"),
        ("and-commutes", &[], "q", "the substitution leaves out"),
    ] {
        assert_starts(
            &one_step(left, right, law, position, p),
            &format!("rewrite: step 0: {cause}"),
        );
    }
    // `EF EF p` is `EF p` for state formulas only.
    assert_starts(
        &one_step("EF EF Y a", "EF Y a", "ef-idempotent", &[], "Y a"),
        "rewrite: step 0: the substitution holds",
    );
}

#[test]
fn chain() {
    assert_starts(&one_step("EF EF a", "AF a", "ef-idempotent", &[], "a"), "chain");
}

/// A refutation that is written lemma by lemma.
#[derive(Clone, Default)]
struct Script {
    normal: Normal,
    lemmas: Vec<Lemma>,
}

impl Script {
    fn id(&mut self, text: &str) -> NodeId {
        *self.normal.add_each(&formula(text), Paths::Maximal).last().unwrap()
    }

    fn lemma(&mut self, clause: &[&str], inference: Inference) -> LemmaId {
        let clause = clause.iter().map(|text| self.id(text)).collect();
        self.lemmas.push(Lemma { clause, inference });
        LemmaId(self.lemmas.len() as u32 - 1)
    }

    fn unfold(&mut self, of: &str, clause: &[&str]) -> LemmaId {
        let of = self.id(of);
        self.lemma(clause, Inference::Unfolding(of))
    }

    fn resolve(&mut self, clause: &[&str], premises: &[LemmaId]) -> LemmaId {
        self.lemma(clause, Inference::Resolution(premises.to_vec()))
    }

    fn eliminate(
        &mut self,
        until: &str,
        region: &str,
        [unmet, closed]: [LemmaId; 2],
        clause: &[&str],
    ) -> LemmaId {
        let (until, region) = (self.id(until), self.id(region));
        self.lemma(clause, Inference::Eventuality { until, region, unmet, closed })
    }

    fn against(&self, conjecture: &Conjecture) -> String {
        let refutation = Refutation {
            atoms: self.normal.atoms().iter().map(|atom| atom.text().into()).collect(),
            formulas: self.normal.nodes().iter().copied().step_by(2).collect(),
            lemmas: self.lemmas.clone(),
        };
        outcome(conjecture, EquivalenceCertificate::Cases(vec![Outcome::Refuted(refutation)]))
    }

    /// The outcome for one more lemma. It is sound if all that is wrong is the conclusion.
    fn then(&self, last: impl FnOnce(&mut Script) -> LemmaId) -> String {
        let mut script = self.clone();
        last(&mut script);
        let outcome = script.against(&Conjecture::Sat(formula("unrelated")));
        let own = format!("lemma {}: ", self.lemmas.len());
        if outcome.starts_with("conclusion") {
            "sound".to_owned()
        } else {
            outcome.replace(&own, "")
        }
    }
}

#[test]
fn unfolding() {
    let unfold = |of, clause: &[&str]| Script::default().then(|script| script.unfold(of, clause));
    assert_eq!(unfold("A[p U q]", &["!A[p U q]", "q", "AX A[p U q]"]), "sound");
    assert_eq!(unfold("X Y p", &["!X Y p", "p"]), "sound");
    for (of, clause) in [
        ("E[p U q]", &["!E[p U q]", "q", "AX E[p U q]"][..]),
        ("EG p", &["!EG p", "AX EG p"]),
        ("p | q", &["!(p | q)", "p"]),
        ("p | q", &["p", "q"]),
        ("Z p", &["!Z p", "Y TRUE"]),
        ("Y X p", &["!Y X p", "X p"]),
        ("p", &["!p"]),
    ] {
        assert_starts(&unfold(of, clause), "unfolding: the clause is no");
    }
}

#[test]
fn resolution() {
    let mut script = Script::default();
    let split = script.unfold("(p & q) | (p & r)", &["!((p & q) | (p & r))", "p & q", "p & r"]);
    let first = script.unfold("p & q", &["!(p & q)", "p"]);
    let second = script.unfold("p & r", &["!(p & r)", "p"]);
    let resolve =
        |premises: &[LemmaId]| script.then(|s| s.resolve(&["!((p & q) | (p & r))", "p"], premises));
    assert_eq!(resolve(&[first, second, split]), "sound");
    assert_starts(&resolve(&[first, split]), "resolution: a branch stays open");
    assert_starts(&resolve(&[split, first]), "resolution: a premise leaves two branches");
    assert_starts(&resolve(&[LemmaId(3)]), "resolution: a premise is no earlier lemma");
}

#[test]
fn successor() {
    let mut script = Script::default();
    let either = script.resolve(&["p", "!p"], &[]);
    let step = |clause: &[&str]| script.then(|s| s.lemma(clause, Inference::Successor(either)));
    for clause in [["EX p", "AX !p"], ["EX p", "EX !p"], ["X p", "X !p"]] {
        assert_eq!(step(&clause), "sound");
    }
    for clause in [&["AX p", "AX !p"][..], &["EX p"], &["X p", "AX !p"], &["X p"], &["p", "AX !p"]]
    {
        assert_starts(&step(clause), "successor: the clause leaves out");
    }
}

#[test]
fn eventuality() {
    let mut script = Script::default();
    let mut premises = |region: &str, next: &str| {
        let denied = format!("!{region}");
        [script.unfold(region, &[&denied, "!p"]), script.unfold(region, &[&denied, next])]
    };
    let (some, all) = (premises("EG !p", "EX EG !p"), premises("AG !p", "AX AG !p"));
    let linear = premises("G !p", "X G !p");
    let eliminate = |until: &str, region: &str, premises| {
        script.then(|s| {
            s.eliminate(until, region, premises, &[&format!("!{until}"), &format!("!{region}")])
        })
    };
    assert_eq!(eliminate("A[q U p]", "EG !p", some), "sound");
    assert_eq!(eliminate("E[q U p]", "AG !p", all), "sound");
    assert_eq!(eliminate("(q U p)", "G !p", linear), "sound");
    for (until, region, premises, cause) in [
        ("E[q U p]", "EG !p", some, "a step may leave"),
        ("(q U p)", "EG !p", some, "a step may leave"),
        ("A[p U q]", "EG !p", some, "the goal may be met"),
        ("A[q W p]", "EG !p", some, "the formula is no until"),
        ("A[q U p]", "G !p", linear, "the region of a CTL operator"),
    ] {
        assert_starts(&eliminate(until, region, premises), &format!("eventuality: {cause}"));
    }
    // A premise may assume the until, and may not assume its negation.
    for (assumed, outcome) in [("!A[q U p]", "sound"), ("A[q U p]", "eventuality: the goal may")] {
        let mut script = script.clone();
        let premises = [script.resolve(&["!EG !p", "!p", assumed], &some[..1]), some[1]];
        let clause = ["!A[q U p]", "!EG !p"];
        assert_starts(
            &script.then(|s| s.eliminate("A[q U p]", "EG !p", premises, &clause)),
            outcome,
        );
    }
    let overstated = script.then(|s| s.eliminate("A[q U p]", "EG !p", some, &["!A[q U p]"]));
    assert_starts(&overstated, "eventuality: the clause says more");
}

#[test]
fn conclusion() {
    let implies = |left, right| Conjecture::Implies(formula(left), formula(right));
    let mut script = Script::default();
    assert_starts(&script.against(&implies("AG p", "p")), "conclusion");
    script.unfold("AG p", &["!AG p", "p"]);
    assert_eq!(script.against(&implies("AG p", "p")), "accepted");
    assert_starts(&script.against(&implies("p", "AG p")), "conclusion");

    // `F G p` on every path does not give `AF AG p`, though the converse is true.
    let mut script = Script::default();
    script.resolve(&["F G p", "!F G p"], &[]);
    assert_eq!(script.against(&implies("AF AG p", "F G p")), "accepted");
    assert_starts(&script.against(&implies("F G p", "AF AG p")), "conclusion");
}

#[test]
fn well_formed() {
    let mut script = Script::default();
    let path = script.id("X p");
    script.normal.insert(Nnf::EX(path));
    assert_starts(&script.against(&Conjecture::Sat(formula("p"))), "well_formed: a CTL operator");

    let mut script = Script::default();
    script
        .lemmas
        .push(Lemma { clause: vec![NodeId::new(2)], inference: Inference::Resolution(vec![]) });
    assert_starts(&script.against(&Conjecture::Sat(formula("p"))), "well_formed: there is no such");
    assert_starts(&script.against(&equiv("p", "q")), "well_formed: it answers another kind");
}

fn first_atom() -> Nnf {
    let mut script = Script::default();
    let atom = script.id("p");
    script.normal.node(atom)
}

fn refuting(left: &str, right: &str, refutation: Refutation) -> String {
    let outcomes = vec![Outcome::Refuted(refutation)];
    outcome(
        &Conjecture::Implies(formula(left), formula(right)),
        EquivalenceCertificate::Cases(outcomes),
    )
}

#[test]
fn the_table_may_hold_a_negated_atom() {
    let [not_p, p, always] = [2, 3, 4].map(NodeId::new);
    let formulas = vec![Nnf::True, first_atom().dual(), Nnf::AR(NodeId::FALSE, not_p)];
    let lemmas = vec![Lemma { clause: vec![!always, !p], inference: Inference::Unfolding(always) }];
    let refutation = Refutation { atoms: vec!["p".into()], formulas, lemmas };
    assert_eq!(refuting("AG !p", "!p", refutation), "accepted");
}

#[test]
fn a_refutation_may_not_ask_for_too_much_work() {
    let atoms = vec!["p".repeat(1 << 20)[..].into()];
    let formulas = vec![first_atom(); 20];
    let outcome = refuting("p", "p", Refutation { atoms, formulas, lemmas: Vec::new() });
    assert!(outcome.contains("too much work"), "{outcome}");
}

#[test]
fn model() {
    let conjecture = Conjecture::Sat(formula("p & AX !p"));
    let states = vec![
        State { labels: vec!["p".into()], successors: vec![1] },
        State { labels: Vec::new(), successors: vec![1] },
    ];
    let mut forge = Forge::with("init a\na {p} -> b\nb {} -> b", "p & AX !p", Settings::default());
    forge = forge.set("p", &[0]).set("!p", &[1]).set("AX !p", &[0]).set("p & AX !p", &[0]);
    forge.conclusions.push(certl_certificate::Conclusion::verdict(NodeId::FALSE, false));
    let Certificate::Check(proofs) = forge.certificate() else { unreachable!() };
    let with = |change: &dyn Fn(&mut Vec<_>, &mut certl_certificate::CheckCertificate)| {
        let (mut states, mut proofs) = (states.clone(), proofs.clone());
        change(&mut states, &mut proofs);
        outcome(&conjecture, EquivalenceCertificate::Cases(vec![Outcome::Model(states, proofs)]))
    };
    assert_eq!(with(&|_, _| {}), "accepted");
    assert_starts(&with(&|_, proofs| proofs.proofs.clear()), "model: it is not proved");
    assert_starts(&with(&|states, _| states[0].successors.clear()), "model: deadlock");
    assert_starts(&with(&|states, _| states[0].successors.push(7)), "model");
    assert_starts(&with(&|states, _| states.clear()), "model");
    assert_ne!(with(&|states, _| states[0].successors.push(0)), "accepted");
}
