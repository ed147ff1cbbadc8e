//! The `.bnet` format.

use certl_logic::Logic;
use certl_model::{Network, Source};

fn read(text: &str) -> Result<Network, String> {
    Network::parse(&Source::new("n.bnet", text)).map_err(|error| error.to_string())
}

#[test]
fn a_file_is_read_as_tools_and_people_write_it() {
    for text in [
        "targets,factors\na, b & !in\nb, a",
        "# a comment\n\nTargets, Functions\r\n  a ,b&&!in # another\r\nb,\t(a || FALSE)\r\n",
        "targets\tfactors\na\tb & !in\nb\ta",
        "a; all(b, !in)\nb; a",
    ] {
        let network = read(text).unwrap();
        let names: Vec<&str> = network.circuit().variables().iter().map(|v| &v.name[..]).collect();
        assert_eq!((names, network.inputs()), (vec!["a", "b", "in"], 1), "{text}");
    }
    let deep = format!("a, {}a{}", "(".repeat(500_000), " | b)".repeat(500_000));
    assert_eq!(read(&deep).unwrap().inputs(), 1);
}

#[test]
fn a_fault_has_its_place_and_its_cause() {
    for (text, expected) in [
        ("targets, factors\n", "2:1: expected a line `target, function`"),
        ("a, b\nb, a\na, 1", "3:1: `a` has a function already"),
        ("targets, factors, probabilities\na, a, 1", "1:1: probabilistic"),
        ("a, b, 0.5", "1:5: expected `&`, `|` or the end of the line, found `,`"),
        ("a = b", "1:2: expected `,` and the function of `a`"),
        ("1, a", "1:1: expected the name"),
        ("a,", "1:3: expected a variable, `0`, `1`, `!` or `(`, found the end"),
        ("a, (b | c", "1:10: expected `&`, `|` or `)`"),
        ("a, b)", "1:5: expected `&`, `|` or the end of the line, found `)`"),
        ("a, b and c", "1:6: expected `&`, `|` or the end of the line, found `and`"),
        ("a, b | 2", "1:8: `2` is no Boolean value"),
        ("a, b[-2]", "1:5: time delays"),
        ("a, timeis(3)", "1:4: the operator `timeis` is not supported"),
        ("a, sumgt(b, c)", "1:14: expected `,` and a number"),
    ] {
        let error = read(text).err().unwrap_or_default();
        assert!(error.starts_with(&format!("n.bnet:{expected}")), "{text}: {error}");
    }
    let many: String = (0..30_001).map(|n| format!("v{n}, 1\n")).collect();
    assert!(read(&many).unwrap_err().starts_with("n.bnet:30001:1: a network has at most 30000"));
}

#[test]
fn atoms_are_the_variables_and_steady() {
    let mut network = read("A, !p53\np53, A").unwrap();
    let formula = |text| network.formula(text, Logic::CtlStar).map_err(|error| error.message);
    assert_eq!(
        formula("AG (A = 0 => p53 != 0 | steady)").unwrap().to_string(),
        "AG (!\"A\" -> p53 | steady)"
    );
    assert_eq!(
        formula("EF p35").unwrap_err(),
        "the network has no variable `p35`; did you mean `p53`?"
    );
    let temporal = formula("EF p53").unwrap();
    assert!(
        network.narrow_initial(&temporal).unwrap_err().message.contains("no temporal operator")
    );
}
