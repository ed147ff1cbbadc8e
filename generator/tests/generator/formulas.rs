use certl_generator::arbitrary::{Ctl, CtlStar, Ltl};
use certl_generator::{Case, Cases, FormulaRecipe, Logic, Oracle, Plan, Query, Random};
use certl_generator::{StructureRecipe, Weights, all_formulas, operator_count};
use certl_logic::{Formula, Fragment};
use quickcheck::{Arbitrary, Gen};

const LOGICS: [Logic; 3] = [Logic::Ctl, Logic::Ltl, Logic::CtlStar];

fn depth(formula: &Formula) -> usize {
    let operands = formula.node(formula.root()).operands();
    operands.map(|a| 1 + depth(&formula.subformula(a))).max().unwrap_or(0)
}

#[test]
fn a_seed_gives_the_same_formulas_in_every_release() {
    let formulas =
        LOGICS.map(|logic| FormulaRecipe::new(logic).generate(&mut Random::new(2026)).to_string());
    assert_eq!(formulas, ["AX EG AG A[q U q]", "X G (!q U q)", "E[q U q] xor E[p U q]"]);
}

#[test]
fn formulas_have_the_size_and_depth_asked_for_and_read_back() {
    for (logic, seed) in
        LOGICS.into_iter().flat_map(|logic| (0..200).map(move |seed| (logic, seed)))
    {
        let mut recipe = FormulaRecipe::new(logic);
        (recipe.size, recipe.depth) = (seed as usize % 16, 4);
        let formula = recipe.generate(&mut Random::new(seed));
        assert_eq!(formula.to_string().parse::<Formula>().unwrap(), formula);
        assert!(depth(&formula) <= 4, "{formula}");
        match logic {
            Logic::CtlStar => {
                assert!(!formula.path_formulas()[formula.root().index()], "{formula}")
            }
            _ => assert_eq!(operator_count(&formula), recipe.size, "{formula}"),
        }
        let allowed = [
            Fragment::Propositional,
            if logic == Logic::Ctl { Fragment::Ctl } else { Fragment::Ltl },
        ];
        assert!(logic == Logic::CtlStar || allowed.contains(&formula.fragment()), "{formula}");
    }
}

#[test]
fn weights_choose_the_operators() {
    let mut recipe = FormulaRecipe::new(Logic::Ctl);
    recipe.weights.retain(|_| false);
    recipe.weights.set("eg".parse().unwrap(), 1).unwrap();
    assert!(recipe.generate(&mut Random::new(0)).to_string().starts_with("EG EG EG EG "));
    assert!(recipe.weights.set("U".parse().unwrap(), 1).unwrap_err().contains("not in this logic"));
}

#[test]
fn steering_avoids_formulas_with_one_value_everywhere() {
    let mut recipe = FormulaRecipe::new(Logic::Ctl);
    recipe.size = 6;
    let (mut plain, mut steered) = (0, 0);
    for seed in 0..100 {
        let random = &mut Random::new(seed);
        let structure = StructureRecipe::default().generate(random);
        let set = |formula: &Formula| {
            Oracle::default().satisfying(&Query::new(structure.clone(), formula.clone())).unwrap()
        };
        let is_flat =
            |formula: Formula| usize::from(set(&formula).windows(2).all(|two| two[0] == two[1]));
        plain += is_flat(recipe.generate(random));
        steered += is_flat(recipe.steered(random, set));
    }
    assert!(steered * 3 < plain, "{steered} against {plain}");
}

#[test]
fn the_twin_of_a_case_differs_in_form_and_not_in_meaning() {
    for logic in LOGICS {
        let cases: Vec<Case> = Cases::random(Plan::new(logic), 4, 400).unwrap().iter().collect();
        for pair in cases.chunks(2) {
            let [Case::Query(a), Case::Query(b)] = pair else { panic!("{pair:?}") };
            let set = |query| Oracle::default().certify(query).unwrap().satisfying;
            assert_eq!(set(a), set(b), "{} and {}", a.formula, b.formula);
        }
        assert!(cases.chunks(2).filter(|pair| pair[0] != pair[1]).count() > 150);
    }
}

#[test]
fn the_exhaustive_mode_lists_each_formula_and_case() {
    // Two atoms, 7 unary operators over each, and 11 binary ones over each pair.
    assert_eq!(all_formulas(&Weights::new(Logic::Ctl), 1, 2).unwrap().len(), 2 + 7 * 2 + 11 * 4);
    let mut plan = Plan::new(Logic::Ctl);
    (plan.states, plan.atoms, plan.size) = (2, 1, 1);
    let cases: std::collections::HashSet<Case> = Cases::exhaustive(&plan).unwrap().iter().collect();
    assert_eq!(cases.len(), (2 + 36) * (1 + 7 + 11));
}

#[test]
fn shrinking_a_formula_stays_in_its_logic_and_ends_at_a_leaf() {
    let source = &mut Gen::from_size_and_seed(100, 2);
    for _ in 0..50 {
        let mut formula = Ctl::arbitrary(source);
        assert!(formula.shrink().all(|smaller| smaller.0.is_ctl()));
        while let Some(smaller) = formula.shrink().next() {
            formula = smaller;
        }
        assert_eq!(operator_count(&formula.0), 0);
        assert!(
            Ltl::arbitrary(source)
                .shrink()
                .all(|smaller| smaller.0.fragment() != Fragment::CtlStar)
        );
        assert!(
            CtlStar::arbitrary(source)
                .shrink()
                .all(|CtlStar(f)| !f.path_formulas()[f.root().index()])
        );
    }
}
