//! Each reader says where a property is written.

use certl_model::{Format, Property, Source};

use crate::read;

fn places(properties: &[Property]) -> String {
    let place = |property: &Property| {
        let position = property.position.as_ref().unwrap();
        format!("{}:{}:{}", position.file, position.line, position.column)
    };
    properties.iter().map(place).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_model_s_own_properties_have_their_places() {
    let json = r#"{"init": ["s"], "states": [{"name": "s", "successors": ["s"]}],
"specs": [{"name": "é", "formula": "TRUE"}, {"formula": "FALSE"}]}"#;
    let tapaal = "<pnml><net id='n' type='P/T net'><place id='p' name='p' initialMarking='1'/></net>\n \
        <query name='q' query='EF p = 1'/></pnml>";
    for (format, text, expected) in [
        (Format::Kripke, "spec  TRUE\r\ninit s\n\ns -> s\n spec x: TRUE", "m:1:7 m:5:7"),
        (Format::Json, json, "m:2:36 m:2:57"),
        (Format::Smv, "MODULE a\n LTLSPEC TRUE\nMODULE main VAR x : a; SPEC TRUE", "m:3:24 m:2:2"),
        (Format::Pnml, tapaal, "m:2:2"),
    ] {
        assert_eq!(places(read(text, format).properties()), expected, "{text}");
    }
}

#[test]
fn so_have_those_of_a_file_and_equality_ignores_them() {
    let mut net =
        read("<pnml><net id='n'><page id='g'><place id='p'/></page></net></pnml>", Format::Pnml);
    let contest = "<property-set>\n\n  <property><id>a</id><formula><true/></formula></property></property-set>";
    for (name, text, expected) in [
        ("f.ctl", "# two\n\n  a: EF p\nAG p", "f.ctl:3:3 f.ctl:4:1"),
        ("f.q", "\nEF p = 1\nAG p = 0", "f.q:2:1 f.q:3:1"),
        ("f.xml", contest, "f.xml:3:3"),
    ] {
        assert_eq!(places(&net.specification(&Source::new(name, text)).unwrap()), expected);
    }
    let listed = net.specification(&Source::new("f", "EF p")).unwrap();
    assert_eq!(listed, [net.property("EF p").unwrap()]);
}
