use certl_logic::Logic;
use certl_model::{Format, Kind, Model, Net, Source};

use crate::{assert_refused, read};

fn document(body: &str) -> String {
    format!("<pnml><net id='n'>{body}</net></pnml>")
}

fn net(text: &str) -> Net {
    let Model::Net(net) = read(text, Format::Pnml) else { panic!("not a net") };
    net
}

const STANDARD: &str = r#"<?xml version="1.0" encoding="ISO-8859-1"?>
<p:pnml xmlns:p="http://www.pnml.org/version-2009/grammar/pnml"><p:net id="n" type="ptnet">
  <p:page id="one">
    <p:place id="a"><p:name><p:text>stock</p:text></p:name><p:initialMarking><p:text> 3 </p:text></p:initialMarking></p:place>
    <p:transition id="t"/>
    <p:arc id="x" source="a" target="t"/><p:arc id="x2" source="a" target="t"/>
    <p:page id="two">
      <p:place id="b-1"/>
      <p:referenceTransition id="r1" ref="t"/><p:referenceTransition id="r2" ref="r1"/>
      <p:arc id="y" source="r2" target="b-1"><p:inscription><p:text>5</p:text></p:inscription></p:arc>
      <p:arc id="z" source="b-1" target="t" type="inhibitor"><p:inscription><p:text>4</p:text></p:inscription></p:arc>
    </p:page>
    <p:toolspecific tool="x"><p:place id="decoy"/></p:toolspecific>
  </p:page>
</p:net></p:pnml>"#;

#[test]
fn pages_references_weights_and_inhibitors_are_read() {
    let standard = net(STANDARD);
    assert_eq!(
        (standard.places(), standard.initial()),
        (&["stock".to_owned(), "b-1".to_owned()][..], &[3, 0][..])
    );
    let transition = &standard.transitions()[0];
    assert_eq!(transition.effect, [(0, -2), (1, 5)]);
    assert_eq!(
        [[2, 3], [1, 0], [2, 4]].map(|marking| transition.is_enabled(&marking)),
        [true, false, false]
    );

    let pipe = document(
        "<token id='Default'/><place id='a'><initialMarking><value>Default,3</value></initialMarking><capacity><value>0</value></capacity></place>
         <place id='b'><initialMarking><value>Default,0</value></initialMarking></place><transition id='t'><priority><value>1</value></priority></transition>
         <arc id='1' source='a' target='t'><inscription><value>Default,2</value></inscription><type value='normal'/></arc>
         <arc id='2' source='t' target='b'><inscription><value>5</value></inscription></arc>
         <arc id='3' source='b' target='t'><inscription><value>Default,4</value></inscription><type value='inhibition'/></arc>",
    );
    let tapaal = document(
        "<place id='a' initialMarking='3' invariant='&lt; inf'/><place id='b' initialMarking='0'/><transition id='t'/>
         <arc source='a' target='t' type='timed' inscription='[0,inf)' weight='2'/><arc source='t' target='b' type='normal' inscription='1' weight='5'/>
         <arc source='b' target='t' type='tapnInhibitor' inscription='[0,inf)' weight='4'/>",
    );
    for editor in [net(&pipe), net(&format!("\n<!DOCTYPE pnml SYSTEM 'pnml.dtd'>{tapaal}"))] {
        assert_eq!(
            (editor.initial(), editor.transitions()),
            (standard.initial(), standard.transitions())
        );
    }
}

#[test]
fn what_would_change_the_firing_rule_is_refused_by_name() {
    let arc = |arc: &str| document(&format!("<place id='p'/><transition id='t'/>\n{arc}"));
    let laughs = "<!DOCTYPE a [<!ENTITY x 'xx'><!ENTITY y '&x;&x;'>]><pnml>&y;</pnml>";
    assert_refused(
        Format::Pnml,
        &[
            (
                &document(
                    "<place id='p'><initialMarking><text>4294967296</text></initialMarking></place>",
                ),
                "from 0 to 4294967295",
            ),
            (&document("<place id='p' initialMarking='3' capacity='2'/>"), "above its capacity"),
            (&document("<place id='p'/><transition id='p'/>"), "the id `p` is used twice"),
            (
                &document("<transition id='a' priority='1'/><transition id='b' priority='2'/>"),
                "priorities",
            ),
            (&arc("<arc source='p' target='t' type='flush'/>"), "m:2:1: arcs of type `flush`"),
            (&arc("<arc source='p' target='t' inscription='[2,5]'/>"), "time nets"),
            (
                &arc("<arc source='p' target='tt'/>"),
                "no place or transition `tt`; did you mean `t`?",
            ),
            (&arc("<arc source='p' target='p'/>"), "must join a place and a transition"),
            (&arc("<referencePlace id='r' ref='r'/><arc source='r' target='t'/>"), "form a cycle"),
            ("<pnml><net/><net/></pnml>", "a second net"),
            ("<pnml>\n<net></pnml>", "m:2:6: not XML"),
            (laughs, "entity declarations are not supported"),
            (&"<page><!-- </page> -->".repeat(100_000), "nest more than 500 deep"),
        ],
    );
}

#[test]
fn atoms_are_comparisons_fireability_and_deadlock() {
    let net = net(STANDARD);
    let table = [
        ("stock", true),
        ("a >= 3", true),
        ("b-1", false),
        ("a - b-1 = 3", true),
        ("(a + \"b-1\") > 3", false),
        ("2*(a - 1) ≤ 4", true),
        ("a != 3", false),
        ("a < 3", false),
        ("-a > -4", true),
        ("fireable(t)", true),
        ("deadlock", false),
    ];
    for (text, expected) in table {
        let formula = net.formula(text, Logic::Ctl).unwrap();
        let proposition = net.proposition(formula.atoms().next().unwrap()).unwrap();
        assert_eq!(net.satisfies(net.initial(), &proposition), expected, "{text}");
        assert_eq!(net.formula(&formula.to_string(), Logic::Ctl).unwrap(), formula);
    }
    assert_eq!(
        net.formula("AF a=1->(a<->a<2)", Logic::Ctl).unwrap().to_string(),
        "AF (a = 1) -> (a <-> a < 2)"
    );
    for (text, words) in [
        ("stok > 1", "the net has no place `stok`; did you mean `stock`?"),
        ("fireable(a)", "no transition `a`"),
        ("a + a", "expected a comparison"),
        ("a <= 99999999999999999999", "too large"),
        ("2000000000 * a > 0", "too large"),
    ] {
        assert!(net.formula(text, Logic::Ctl).unwrap_err().message.contains(words), "{text}");
    }
}

#[test]
fn the_contests_properties_are_read() {
    let mut model = read(STANDARD, Format::Pnml);
    let mut specify = |id: &str, formula: &str| {
        let text = format!(
            "<property-set>\n<property><id>{id}</id><formula>{formula}</formula></property></property-set>"
        );
        model
            .specification(&Source::new("p.xml", text))
            .map(|mut all| all.remove(0))
            .map_err(|error| error.to_string())
    };
    let few = "<integer-le><tokens-count><place>a</place><place>b-1</place></tokens-count><integer-constant>3</integer-constant></integer-le>";
    let fires = "<is-fireable><transition>t</transition></is-fireable>";
    let until = format!(
        "<exists-path><until><before>{few}</before><reach><negation>{fires}</negation></reach></until></exists-path>"
    );
    assert_eq!(specify("u", &until).unwrap().text, "E[a + \"b-1\" <= 3 U !fireable(t)]");
    let always = format!("<all-paths><globally>{fires}</globally></all-paths>");
    assert_eq!(specify("N-CTLFireability-00", &always).unwrap().kind, Kind::Ctl);
    assert_eq!(specify("N-LTLFireability-00", &always).unwrap().kind, Kind::Ltl);
    assert_eq!(
        specify("b", "<place-bound><place>a</place></place-bound>").unwrap().kind,
        Kind::Other
    );
    assert!(
        specify("x", "<is-live/>")
            .unwrap_err()
            .starts_with("p.xml:2:30: expected a formula, found `<is-live>`")
    );
    assert!(specify("x", &fires.replace(">t<", ">u<")).unwrap_err().contains("no transition `u`"));
}
