//! Large and unbounded models, and the limits.

use std::time::Duration;

use certl_certificate::{Certificate, Evidence};
use certl_checker::{Engine, Options, Technique, check, survey};
use certl_model::{
    Deadlocks, Format, KripkeBuilder, Model, Question, Settings, Source, StateId, Verdict,
};

use crate::engines::{ENGINES, confirmed};
use crate::nets::{ask, pnml};

/// The first letter of each verdict.
pub fn letters(question: &Question, options: &Options) -> String {
    let findings = confirmed(question, options);
    let letter = |index| match findings.verdict(question, index) {
        Verdict::Holds => 'h',
        Verdict::Fails => 'f',
        Verdict::Unknown(_) => 'u',
    };
    (0..question.properties().len()).map(letter).collect()
}

/// Independent rings, each of `length` places with `tokens` tokens.
pub fn rings(count: usize, length: usize, tokens: u32) -> Model {
    let places: Vec<u32> =
        (0..count * length).map(|p| if p % length == 0 { tokens } else { 0 }).collect();
    let step = |from: usize| {
        let to = from - from % length + (from + 1) % length;
        (0..places.len()).map(|p| (u32::from(p == from), u32::from(p == to), 0)).collect::<Vec<_>>()
    };
    let transitions: Vec<_> = (0..places.len()).map(step).collect();
    pnml(&places, &transitions.iter().map(Vec::as_slice).collect::<Vec<_>>())
}

#[test]
fn a_long_chain_needs_no_deep_stack() {
    const LENGTH: u32 = 200_000;
    let mut builder = KripkeBuilder::new();
    for number in 0..LENGTH {
        let state = builder.state(&number.to_string(), (number + 1 == LENGTH).then_some("end"));
        builder.edge(state, StateId((number + 1).min(LENGTH - 1))).initial(StateId(0));
    }
    let formulas = ["EF end", "AF end", "EG !end", "AG EF end", "A F G end", "E G F !end"];
    let question = ask(builder.build().unwrap().into(), &formulas, Settings::default());
    for engine in [Engine::Explicit, Engine::Local] {
        assert_eq!(letters(&question, &Options::default().engine(engine)), "hhfhhf");
    }
}

#[test]
fn deep_and_shared_formulas_are_checked() {
    let next = "AX ".repeat(5000) + "p0 + p1 = 1";
    let wide = ["EF p1"; 5000].join(" & EX TRUE & ");
    let nested = (0..60).fold("p0".to_owned(), |inner, _| format!("(EF p1 <-> {inner})"));
    let question = ask(rings(1, 2, 1), &[next, wide, nested], Settings::default());
    for engine in ENGINES {
        assert_eq!(letters(&question, &Options::default().engine(engine)), "hhh");
    }
}

#[test]
fn the_certificate_does_not_depend_on_the_threads() {
    let formulas = [
        "AG EF p0 = 5",
        "AG (p1 >= 2 -> AF p2 >= 1)",
        "EF AG p3 < 5",
        "AG E[p4 <= 5 U p8 = 3]",
        "AG AF p0 + p1 + p2 = 5",
    ];
    let question = ask(rings(4, 3, 5), &formulas, Settings::default());
    for engine in [Engine::Explicit, Engine::Auto] {
        let options = |threads| Options::default().engine(engine).threads(threads);
        let certificates =
            [1, 3].map(|threads| check(&question, &options(threads)).unwrap().certificate);
        assert!(certificates[0] == certificates[1]);
        assert_eq!(letters(&question, &options(2)), "hffhh");
    }
}

#[test]
fn markings_of_any_width_are_counted() {
    // 13 rings would be 2^13 markings of one word; the long rings need 2, 3, 4 and 6.
    for (count, length, tokens, reachable) in [
        (13, 2, 1, 8192),
        (2, 50, 1, 2500),
        (2, 80, 1, 6400),
        (1, 100, 2, 5050),
        (2, 170, 1, 28_900),
    ] {
        let found = survey(rings(count, length, tokens), &Options::default()).unwrap();
        assert_eq!((found.reachable, found.deadlocks), (f64::from(reachable), Some(0)));
    }
}

#[test]
fn a_place_that_outgrows_its_field_is_widened() {
    // A sample walk fires too few transitions to see how full the last place gets.
    let model = pnml(&[100_000, 0], &[&[(1, 0, 0), (0, 3, 0)]]);
    let question =
        ask(model, &["EF (p1 = 300000 & deadlock)", "AF p1 = 299999"], Settings::default());
    for engine in ENGINES {
        assert_eq!(letters(&question, &Options::default().engine(engine)), "hf");
    }
}

#[test]
fn token_counts_never_wrap() {
    let model = pnml(&[u32::MAX - 2], &[&[(0, 1, 0)]]);
    let question = ask(model, &["AF p0 = 7 | AG EF p0 = 7 | EG EX TRUE"], Settings::default());
    let verdict =
        |engine| confirmed(&question, &Options::default().engine(engine)).verdict(&question, 0);
    for engine in [Engine::Explicit, Engine::Local] {
        assert!(
            matches!(verdict(engine), Verdict::Unknown(why) if why.contains("more than 4294967295 tokens"))
        );
    }
    // An interval may have no upper end.
    assert_eq!(verdict(Engine::Auto), Verdict::Holds);
    let model = pnml(&[u32::MAX - 2], &[&[(0, 1, 0)]]);
    let question = ask(model, &["EF p0 = 7"], Settings::default());
    assert_eq!(confirmed(&question, &Options::default()).verdict(&question, 0), Verdict::Fails);
}

#[test]
fn an_unbounded_net_ends_at_either_limit() {
    // True, but by no finite set of markings and no linear invariant.
    let model = pnml(&[0, 0], &[&[(0, 1, 0)], &[(1, 0, 0), (0, 1, 0)], &[(0, 0, 0), (1, 0, 0)]]);
    let question = ask(model, &["AG EF p0 + p1 = 0"], Settings::default());
    for engine in ENGINES {
        let options = Options::default().engine(engine);
        for (options, limit) in [
            (options.clone().max_memory(2 << 20), "memory"),
            (options.timeout(Duration::from_millis(20)), "time"),
        ] {
            let verdict = confirmed(&question, &options).verdict(&question, 0);
            assert_eq!(verdict, Verdict::Unknown(format!("the {limit} limit was reached")));
        }
    }
}

#[test]
fn a_huge_net_gets_small_proofs() {
    // 3^70 markings, which is over 10^33.
    let formulas = [
        "EF (p2 & p101 & p209)",
        "AG p0 + p1 + p2 = 1",
        "EG !p1",
        "AG (p4 -> AF p5)",
        "AG !deadlock | AG EF p7",
    ];
    let question = ask(rings(70, 3, 1), &formulas, Settings::default());
    assert_eq!(letters(&question, &Options::default()), "hhhfh");
    let Certificate::Check(certificate) =
        check(&question, &Options::default()).unwrap().certificate
    else {
        panic!()
    };
    for proof in certificate.proofs {
        assert!(matches!(proof.evidence, Evidence::Explicit(proof) if proof.states.count < 2000));
    }
}

#[test]
fn a_refused_deadlock_of_a_net_leaves_no_verdict() {
    let settings = Settings::default().deadlocks(Deadlocks::Refuse);
    let stuck = ask(pnml(&[1], &[&[(1, 0, 0)]]), &["p0"], settings.clone());
    for engine in ENGINES {
        let options = Options::default().engine(engine);
        assert_eq!(letters(&stuck, &options), "u");
        assert_eq!(confirmed(&stuck, &options).holds(stuck.deadlock_free().unwrap()), Some(false));
        assert_eq!(letters(&ask(rings(2, 2, 1), &["p0"], settings.clone()), &options), "h");
    }
}

/// The search is long enough to turn to saturation.
#[test]
fn processes_that_move_on_their_own_are_counted_and_checked() {
    let follower = |at: usize| format!("r{at} : process runner(r{}.place);\n", at - 1);
    let text = format!(
        "MODULE runner(ahead) VAR place : 0..6;
         ASSIGN init(place) := 0; next(place) := place < ahead ? place + 1 : place;
         MODULE main VAR r0 : process runner(6); {} INVARSPEC r23.place <= r0.place",
        (1..24).map(follower).collect::<String>()
    );
    let model = Model::parse(&Source::new("runners.smv", text), Format::Smv).unwrap();
    // No runner overtakes, so a state is a choice of 24 places among 7, with repetition.
    assert_eq!(survey(model.clone(), &Options::default()).unwrap().reachable, 593_775.0);
    let properties = model.properties().to_vec();
    let question = Question::new(model, properties, Settings::default()).unwrap();
    assert_eq!(letters(&question, &Options::default()), "h");
    let outcome = check(&question, &Options::default().engine(Engine::Symbolic)).unwrap();
    assert!(outcome.techniques(&question, 0).contains(&Technique::Saturation));
}

#[test]
fn a_short_lasso_is_found_among_a_trillion_markings() {
    let formulas = [
        "G F p0 = 1",
        "G (p0 = 1 -> F p3 = 1)",
        "F G p77 = 0",
        "E (G F p1 = 1 & G F p78 = 1)",
        "EF A F G p5 = 1 | E (F G p6 = 1 & F p42 = 1)",
    ];
    let question = ask(rings(20, 4, 1), &formulas, Settings::default().deadlocks(Deadlocks::Loop));
    assert_eq!(letters(&question, &Options::default().engine(Engine::Local)), "fffhh");
}
