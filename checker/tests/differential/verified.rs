//! The checker that is proved in Coq against the validator: wherever both cover a proof, they
//! reject the same certificates and give the same verdicts.
//!
//! `verified/build` makes it. `CERTL_FORGERIES` sets the number of cases, for a campaign.

use std::io::Write;
use std::path::Path;

use certl_certificate::{Certificate, Evidence};
use certl_model::{Question, Verdict};
use certl_validator::validate;
use certl_verified::{Checker, NOT_COVERED};
use quickcheck::{Arbitrary, Gen};

use crate::cases::{Case, below};
use crate::forgeries::{families, forge, mutate, prove, vary};
use crate::nets::NetCase;

/// The forgeries that are made from one honest certificate. Each comparison starts a process.
const FORGERIES: usize = 8;

struct Comparison {
    checker: Checker,
    verdicts: usize,
    rejections: usize,
    not_covered: usize,
}

impl Comparison {
    /// `None` if the checker is not built, and need not be.
    fn new() -> Option<Comparison> {
        let program =
            concat!(env!("CARGO_MANIFEST_DIR"), "/../verified/bin/certl-verified-checker");
        if !Path::new(program).exists() {
            assert!(std::env::var_os("CERTL_REQUIRE_PEERS").is_none(), "run verified/build");
            std::io::stderr()
                .write_all(b"skipped the verified checker: it is not built\n")
                .unwrap();
            return None;
        }
        let checker = Checker::new(program);
        Some(Comparison { checker, verdicts: 0, rejections: 0, not_covered: 0 })
    }

    fn compare(&mut self, question: &Question, certificate: &Certificate) {
        let reply = self.checker.confirm(question, certificate.clone());
        let (findings, reply) = match (validate(question, certificate), reply) {
            (Ok(findings), Ok(reply)) => (findings, reply),
            (Err(_), Err(failure)) if failure.message.contains("rule `") => {
                return self.rejections += 1;
            }
            // The verified checker has exact arithmetic, and does not read other evidence.
            (Err(rejection), Ok(_)) if rejection.rule == "limit" || !is_explicit(certificate) => {
                return self.not_covered += 1;
            }
            differing => panic!("{differing:?} of {certificate:?} for {question:?}"),
        };
        for (index, judgement) in reply.judgements.iter().enumerate() {
            match (&judgement.verdict, findings.verdict(question, index)) {
                (Verdict::Unknown(_), Verdict::Unknown(_)) => {}
                (Verdict::Unknown(why), _) if why.starts_with(NOT_COVERED) => self.not_covered += 1,
                (verified, validated) => {
                    let vacuous =
                        validated == Verdict::Holds && findings.is_vacuous(question, index);
                    assert_eq!(
                        (verified, judgement.vacuous, judgement.satisfying.as_deref()),
                        (&validated, vacuous, findings.satisfying(question, index)),
                        "property {index} by {certificate:?} for {question:?}"
                    );
                    self.verdicts += 1;
                }
            }
        }
    }

    /// Compares on an honest certificate, and on forgeries of it for this and for other questions.
    fn family(&mut self, random: &mut Gen, asked: Question, varied: impl Fn(&mut Gen) -> Question) {
        let honest = prove(random, &asked);
        self.compare(&asked, &honest);
        for turn in 0..FORGERIES {
            let question = if turn % 2 == 0 { asked.clone() } else { varied(random) };
            if let Some(forged) = forge(random, &honest, mutate) {
                self.compare(&question, &forged);
            }
        }
    }

    /// Guards against a comparison that never gets a verdict or a rejection, or leaves out much.
    fn conclude(&self) {
        let Comparison { verdicts, rejections, not_covered, .. } = *self;
        println!(
            "{verdicts} verdicts and {rejections} rejections agree; {not_covered} not covered"
        );
        assert!(
            verdicts > 3 * families() && rejections > families() && 20 * not_covered < verdicts
        );
    }
}

fn is_explicit(certificate: &Certificate) -> bool {
    let Certificate::Check(check) = certificate else { return true };
    check.proofs.iter().all(|proof| matches!(proof.evidence, Evidence::Explicit(_)))
}

#[test]
fn both_checkers_agree_on_graphs() {
    let Some(mut comparison) = Comparison::new() else { return };
    let random = &mut Gen::from_size_and_seed(10, 21);
    for _ in 0..families() {
        let (case, all_states) = (Case::arbitrary(random), below(random, 3) == 0);
        let varied = |random: &mut Gen| vary(random, &case).question(all_states);
        comparison.family(random, case.question(all_states), varied);
    }
    comparison.conclude();
}

#[test]
fn both_checkers_agree_on_nets() {
    let Some(mut comparison) = Comparison::new() else { return };
    let random = &mut Gen::from_size_and_seed(10, 22);
    for _ in 0..families() {
        let (case, all_states) = (NetCase::arbitrary(random), below(random, 4) == 0);
        let varied = |random: &mut Gen| case.vary(random).question(all_states);
        comparison.family(random, case.question(all_states), varied);
    }
    comparison.conclude();
}
