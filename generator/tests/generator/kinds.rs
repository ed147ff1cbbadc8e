//! Cases about nets, Boolean networks and formulas alone.

use std::collections::BTreeSet;

use certl_checker::Options;
use certl_generator::{Case, Cases, Logic, NetQuery, Nets, Oracle, Plan, Task};
use certl_model::{
    Conjecture, Deadlocks, Format, Model, Property, Question, Settings, Source, Verdict,
};

fn holds(model: Model, properties: Vec<Property>, deadlocks: Deadlocks) -> bool {
    let question =
        Question::new(model, properties, Settings::default().deadlocks(deadlocks)).unwrap();
    let outcome = certl_checker::check(&question, &Options::default().threads(1)).unwrap();
    let verdict = outcome.validated(&question).unwrap().findings.verdict(&question, 0);
    assert!(matches!(verdict, Verdict::Holds | Verdict::Fails), "{verdict:?}");
    verdict == Verdict::Holds
}

fn net_holds(query: &NetQuery) -> bool {
    let mut model = Model::parse(&Source::new("net", query.pnml()), Format::Pnml).unwrap();
    let properties = model.specification(&Source::new("xml", query.xml().unwrap())).unwrap();
    assert_eq!(
        model.warnings().len(),
        usize::from(!query.pnml().contains("initialMarking")),
        "{:?}",
        model.warnings()
    );
    holds(
        model,
        properties,
        if query.examination().starts_with("LTL") { Deadlocks::Loop } else { Deadlocks::Stop },
    )
}

#[test]
fn each_examination_gets_both_verdicts_and_twin_nets_get_the_same() {
    let mut seen = BTreeSet::new();
    for (nets, logic) in
        [(Nets::All, Logic::Ctl), (Nets::Contest, Logic::Ltl), (Nets::Workflow, Logic::Ctl)]
    {
        let net = |case| if let Case::Net(query) = case { query } else { unreachable!() };
        let queries: Vec<NetQuery> =
            Cases::nets(nets, Plan::swarm(logic), 0, 240).unwrap().iter().map(net).collect();
        assert_eq!(
            queries.iter().any(|query| query.pnml().contains("inhibitor")),
            nets == Nets::All
        );
        for pair in queries.chunks(2) {
            let verdict = net_holds(&pair[0]);
            assert_eq!(verdict, net_holds(&pair[1]), "{}{}", pair[0], pair[1]);
            seen.insert((pair[0].examination(), verdict));
        }
    }
    assert_eq!(seen.len(), 2 * 7, "{seen:?}");
}

/// The generator unfolds a network by itself, so this also holds the reader of `.bnet` to account.
#[test]
fn a_network_means_what_its_unfolding_does() {
    let mut holding = 0;
    for case in Cases::networks(Plan::swarm(Logic::Ctl), 0, 300).unwrap().iter() {
        let Case::Network(query) = case else { unreachable!() };
        let source = Source::new("network.bnet", query.bnet());
        let mut model =
            Model::parse(&source, Format::of("network.bnet".as_ref()).unwrap()).unwrap();
        let set = Oracle::default().satisfying(&query.unfolded()).unwrap();
        let (atoms, state) = (query.unfolded().structure.atoms, holding % set.len());
        let literal =
            |(bit, name)| format!("{}{name}", if state >> bit & 1 == 1 { "" } else { "!" });
        let here = atoms.iter().enumerate().map(literal).collect::<Vec<_>>().join(" & ");
        let property = model.property(&format!("({here}) -> ({})", query.formula())).unwrap();
        assert_eq!(holds(model, vec![property], Deadlocks::Loop), set[state], "{query}");
        holding += usize::from(set[state]);
    }
    assert!((60..240).contains(&holding), "{holding}");
}

#[test]
fn formulas_for_a_solver_are_often_satisfiable_and_often_not() {
    for logic in [Logic::Ctl, Logic::Ltl] {
        let mut plan = Plan::swarm(logic);
        plan.size = 10;
        let is_satisfiable = |case: &Case| {
            let Case::Formula(query) = case else { unreachable!() };
            let settled =
                certl_rewriter::settle(&Conjecture::Sat(query.formula.clone()), Default::default());
            settled.verdict() == Verdict::Holds
        };
        let satisfiable =
            Cases::formulas(Task::Sat, plan, 0, 100).unwrap().iter().filter(is_satisfiable).count();
        assert!((20..=85).contains(&satisfiable), "{satisfiable}");
    }
}
