use std::collections::BTreeSet;

use certl_generator::arbitrary::{WithDeadlocks, WithFairness};
use certl_generator::{
    AllStructures, Export, Format, Graph, Random, Shape, Structure, StructureRecipe,
};
use clap::ValueEnum;
use quickcheck::{Arbitrary, Gen};

fn recipe(shape: Shape, states: usize) -> StructureRecipe {
    let mut recipe = StructureRecipe::default();
    (recipe.shape, recipe.states, recipe.self_loops) = (shape, states, 0.0);
    recipe
}

fn edges(shape: Shape, states: usize) -> Vec<Vec<usize>> {
    let structure = recipe(shape, states).generate(&mut Random::new(1));
    structure.states.into_iter().map(|state| state.successors).collect()
}

fn reachable(structure: &Structure, from: usize) -> BTreeSet<usize> {
    let (mut found, mut open) = (BTreeSet::new(), vec![from]);
    while let Some(state) = open.pop() {
        if found.insert(state) {
            open.extend(&structure.states[state].successors);
        }
    }
    found
}

fn assert_well_formed(structure: &Structure) {
    assert!(structure.states.iter().any(|state| state.initial), "{structure:?}");
    for state in &structure.states {
        assert!(state.successors.is_sorted_by(|a, b| a < b), "{structure:?}");
        assert!(
            state.successors.iter().all(|&next| next < structure.states.len()),
            "{structure:?}"
        );
        assert!(state.labels.iter().all(|&atom| atom < structure.atoms.len()), "{structure:?}");
    }
}

#[test]
fn a_seed_gives_the_same_structure_in_every_release() {
    let structure = StructureRecipe::default().generate(&mut Random::new(2026));
    assert_eq!(
        Export::new(&structure, &[]).text(Format::Kripke).unwrap(),
        include_str!("seed-2026.kripke")
    );
}

#[test]
fn every_shape_is_total_and_keeps_its_unreachable_states_so() {
    for (&shape, states) in
        Shape::value_variants().iter().flat_map(|shape| (1..40).map(move |n| (shape, n)))
    {
        let mut recipe = recipe(shape, states);
        (recipe.unreachable, recipe.initial) = (states / 3, 2);
        let structure = recipe.generate(&mut Random::new(states as u64));
        assert_well_formed(&structure);
        assert_eq!((structure.states.len(), structure.has_deadlock()), (states, false));
        for start in (0..states).filter(|&state| structure.states[state].initial) {
            assert!(
                reachable(&structure, start).iter().all(|&state| state < states - states / 3),
                "{shape:?}"
            );
        }
    }
}

#[test]
fn the_regular_shapes_have_their_edges() {
    assert_eq!(edges(Shape::Chain, 3), [[1], [2], [2]]);
    assert_eq!(edges(Shape::Lasso, 4)[..3], [[1], [2], [3]]);
    assert_eq!(edges(Shape::Tree, 4), [vec![1, 2], vec![3], vec![2], vec![3]]);
    assert_eq!(edges(Shape::Grid, 4), [vec![1, 2], vec![3], vec![3], vec![3]]);
    let count = |shape| edges(shape, 100).concat().len();
    assert!(count(Shape::Sparse) < 150 && count(Shape::Dense) > 7000);
}

#[test]
fn layers_are_strongly_connected_and_lead_only_onward() {
    let structure = recipe(Shape::Layers, 25).generate(&mut Random::new(3));
    for state in 0..25 {
        assert_eq!(reachable(&structure, state), (state - state % 5..25).collect());
    }
}

#[test]
fn a_stream_gives_any_state_of_a_huge_structure_at_once() {
    let graph = recipe(Shape::Chain, 1_000_000_000).stream(&mut Random::new(0));
    assert_eq!(graph.state(999_999_998).successors, [999_999_999]);
    assert_eq!(graph.state(12_345), graph.state(12_345));
}

#[test]
fn the_exhaustive_mode_lists_each_structure_once() {
    for (deadlocks, count) in [(false, 3 * 3 * 4), (true, 4 * 4 * 4)] {
        let all = AllStructures::new(2, 1, deadlocks).unwrap();
        let distinct: BTreeSet<Structure> = (0..all.count()).map(|index| all.get(index)).collect();
        assert_eq!((all.count(), distinct.len()), (count, count));
        assert_eq!(distinct.iter().any(Structure::has_deadlock), deadlocks);
    }
    assert!(
        AllStructures::new(9, 2, false).is_err()
            && AllStructures::new(usize::MAX, 2, false).is_err()
    );
}

#[test]
fn shrinking_keeps_structures_well_formed_and_ends_at_one_state() {
    let source = &mut Gen::from_size_and_seed(100, 1);
    for _ in 0..50 {
        let mut structure = Structure::arbitrary(source);
        for smaller in structure.shrink() {
            assert_well_formed(&smaller);
            assert!(!smaller.has_deadlock());
        }
        while let Some(smaller) = structure.shrink().next() {
            structure = smaller;
        }
        assert_eq!((structure.states.len(), structure.states[0].labels.len()), (1, 0));
    }
    assert!((0..20).any(|_| WithDeadlocks::arbitrary(source).0.has_deadlock()));
    assert!(!WithFairness::arbitrary(source).0.fairness.is_empty());
}
