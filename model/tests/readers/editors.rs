//! What editors save, against the same net drawn plainly.

use std::collections::BTreeSet;

use certl_model::{Format, Kind, Model, Net, Source};

use crate::{assert_refused, read};

fn net(text: &str) -> Net {
    let Model::Net(net) = read(text, Format::Pnml) else { panic!("not a net") };
    net
}

/// `a=1 b` are places, `[t]` is a transition and `a>t` an arc.
fn nodes(short: &str) -> String {
    let node = |word: &str| match (word.split_once('>'), word.split_once('=')) {
        (Some((from, to)), _) => format!("<arc source='{from}' target='{to}'/>"),
        (_, Some((id, tokens))) => format!("<place id='{id}' initialMarking='{tokens}'/>"),
        _ if word.starts_with('[') => {
            format!("<transition id='{}'/>", word.trim_matches(['[', ']']))
        }
        _ => format!("<place id='{word}'/>"),
    };
    short.split_whitespace().map(node).collect()
}

fn document(body: &str) -> String {
    format!("<pnml><net id='n'>{body}</net></pnml>")
}

/// The reachable markings, each as its tokens in order, as in `a b b`.
pub fn reachable(net: &Net) -> BTreeSet<String> {
    let (mut seen, mut stack) = (BTreeSet::new(), vec![net.initial().to_vec()]);
    while let Some(marking) = stack.pop() {
        if seen.insert(marking.clone()) {
            for transition in net.transitions().iter().filter(|t| t.is_enabled(&marking)) {
                let mut next = marking.clone();
                transition.fire(&mut next).unwrap();
                stack.push(next);
            }
        }
    }
    let tokens = |marking: Vec<u32>| {
        let places = net.places().iter().zip(marking);
        let mut all: Vec<_> =
            places.flat_map(|(place, n)| vec![place.as_str(); n as usize]).collect();
        all.sort_unstable();
        all.join(" ")
    };
    seen.into_iter().map(tokens).collect()
}

fn assert_reaches(text: &str, markings: &[&str]) {
    let expected: BTreeSet<String> = markings.iter().map(|&marking| marking.to_owned()).collect();
    let net = net(text);
    assert_eq!(reachable(&net), expected, "{text}");
    assert_eq!(net.warnings(), [""; 0], "{text}");
}

pub fn holds(model: &mut Model, atom: &str) -> bool {
    let formula = model.property(atom).unwrap_or_else(|error| panic!("{error}")).formula.unwrap();
    let Model::Net(net) = model else { panic!("not a net") };
    net.satisfies(net.initial(), &net.proposition(formula.atoms().next().unwrap()).unwrap())
}

fn woped(id: &str, note: &str, inside: &str) -> String {
    format!(
        "<transition id='{id}'>{inside}<toolspecific tool='WoPeD'>{note}</toolspecific></transition>"
    )
}

#[test]
fn each_operator_of_woped_next_chooses_on_its_own_sides() {
    let around = nodes("a=1 b=1 x y a>t b>t t>x t>y");
    let (all, split) = (["a b", "x y"], ["a b", "x", "y"]);
    let join = ["a b", "a x y", "b x y", "x x y y"];
    let both = ["a b", "a x", "a y", "b x", "b y", "x x", "x y", "y y"];
    let table: [(&[u32], &[&str]); 4] =
        [(&[101, 102, 106], &all), (&[104, 108], &split), (&[105, 109], &join), (&[107], &both)];
    for (kinds, markings) in table {
        for kind in kinds {
            let operator = woped("t", &format!("<operator type='{kind}'/>"), "");
            assert_reaches(&document(&(operator + &around)), markings);
        }
    }
    // WoPeD has expanded its operators already, and Yasper has a type for them.
    let expanded = woped("t", "<operator id='u' type='107'/>", "");
    assert_reaches(&document(&(expanded + &around)), &all);
    let diamond = "<transition id='t'><type><text>XOR</text></type></transition>";
    assert_reaches(&document(&(around + diamond)), &both);
}

#[test]
fn a_subprocess_is_replaced_by_its_page() {
    let sub = |id| woped(id, "<subprocess>true</subprocess>", "");
    let page = |id: &str, body: &str| format!("<page id='{id}'><net>{body}</net></page>");
    let inner = page("u", &nodes("m o n [v] [w] m>v v>n n>w w>o"));
    let outer = page("s", &(nodes("i=1 o m [t] i>t t>m m>u u>o") + &sub("u") + &inner));
    // The page may come first, and the token that it shows on the entry place is the outer one.
    let around = nodes("i=1 o i>s s>o");
    assert_reaches(&document(&format!("{outer}{}{around}", sub("s"))), &["i", "m", "n", "o"]);
    assert_reaches(&document(&format!("{}{}{around}", page("s", ""), sub("s"))), &["i", "o"]);

    let content = format!("<page id='p'>{}</page>", nodes("from to [t] from>t t>to"));
    let next = woped("s", "<subprocess collapsed='true'/>", &content);
    assert_reaches(&document(&(next + &around)), &["i", "from", "to", "o"]);
}

#[test]
fn arcs_have_each_editors_direction_and_markings_each_spelling() {
    let yasper = |kind: &str| {
        let arc = format!("<arc source='t' target='b'><type><text>{kind}</text></type></arc>");
        format!(
            "<net type='http://www.yasper.org/specs/epnml-1.1'>{}{arc}</net>",
            nodes("a=1 b=2 [t] a>t")
        )
    };
    assert_reaches(&yasper("inhibitor"), &["a b b"]);
    assert_reaches(&yasper("reset"), &["a b b", ""]);
    assert_reaches(&yasper("biflow"), &["a b b", "b b"]);
    let reset = "<arc source='b' target='t'><arctype><text>reset</text></arctype></arc>";
    assert_reaches(&document(&(nodes("a=1 b=2 [t] a>t t>b") + reset)), &["a b b", "b"]);
    for marking in [
        "<initialMarking tokens='2'/>",
        "<initialMarking value='2'/>",
        "<initialMarking>2</initialMarking>",
        "<initialMarking><token><value>2</value></token></initialMarking>",
        "<initialMarking><graphics/><value>Red,0,Default,2</value></initialMarking>",
    ] {
        assert_reaches(&document(&format!("<place id='a'>{marking}</place>")), &["a a"]);
    }
}

#[test]
fn a_capacity_is_tested_after_firing() {
    let shelf = |arcs: &str| {
        document(
            &(nodes("a=3 [t] a>t")
                + "<place id='s' capacity='2' initialMarking='1'/>"
                + &nodes(arcs)),
        )
    };
    assert_reaches(&shelf("t>s"), &["a a a s", "a a s s"]);
    assert_reaches(&shelf("t>s t>s"), &["a a a s"]);
    assert_reaches(&shelf("s>t t>s t>s"), &["a a a s", "a a s s"]);
    assert_reaches(&shelf("t>s t>s t>s t>s"), &["a a a s"]);
}

#[test]
fn classes_of_tokens_are_kept_apart() {
    let text = document(
        "<token id='Red'/><token id='Blue'/><place id='a' initialMarking='Red,1,Blue,2'/><place id='b'/>
         <transition id='t'/><arc source='a' target='t' inscription='Red,1,Blue,1'/>
         <arc source='t' target='b' inscription='Red,0,Blue,1'/>",
    );
    assert_reaches(&text, &["a(Blue) a(Blue) a(Red)", "a(Blue) b(Blue)"]);
    let mut model = read(&text, Format::Pnml);
    assert!(holds(&mut model, "a = 3") && holds(&mut model, "a(Blue) = 2 * \"a(Red)\""));
}

const COMPONENTS: &str = "<pnml><shared-place name='key' initialMarking='2' invariant='&lt; inf'/>
    <shared-transition name='meet'/><constant name='Two' value='2'/>
    <net id='L' active='true'><place id='p' name='p' initialMarking='1'/><place id='key' name='key'/>
      <transition id='meet' name='meet'/><arc source='p' target='meet' type='timed' inscription='[0,inf)'/>
      <arc source='key' target='meet' type='timed' inscription='[0, inf)' weight='Two'/></net>
    <net id='R' active='true'><place id='p' name='p'/><place id='q' name='only'/>
      <transition id='meet' name='meet'/><arc source='meet' target='p' inscription='1'/></net>
    <net id='Off' active='false'><place id='p' name='p' initialMarking='1'/></net>
    <query name='scope' query='EF L.p = 0 &amp;&amp; R.p = 1'/><query name='off' active='false' query='EF Off.p'/>
    <query name='traces' type='HyperLTL'><formula/></query>
    <query name='linear' type='LTL'><formula><all-paths><globally><true/></globally></all-paths></formula></query>
    </pnml>";

#[test]
fn components_share_what_is_declared_shared() {
    assert_reaches(COMPONENTS, &["L.p key key", "R.p"]);
    let mut model = read(COMPONENTS, Format::Pnml);
    for atom in ["L.key = key", "only = R.only", "fireable(R.meet)", "is-fireable(\"meet\")"] {
        assert!(holds(&mut model, atom), "{atom}");
    }
    assert!(model.property("p = 1").unwrap_err().message.contains("ambiguous"));
    let own: Vec<_> = model.properties().iter().map(|p| (&*p.name, &*p.text, p.kind)).collect();
    assert_eq!(
        own,
        [
            ("scope", "EF (L.p = 0 & R.p = 1)", Kind::Ctl),
            ("traces", "HyperLTL", Kind::Other),
            ("linear", "AG TRUE", Kind::Ltl)
        ]
    );
}

#[test]
fn the_operator_of_a_query_file_covers_the_rest() {
    let mut model = read(&document(&nodes("a=1 b")), Format::Pnml);
    let mut texts = |text: &str| {
        let properties =
            model.specification(&Source::new("m.q", text)).map_err(|e| e.to_string())?;
        Ok::<_, String>(properties.into_iter().map(|p| p.text).collect::<Vec<_>>().join("; "))
    };
    assert_eq!(texts("AG a == 1\n  || b == 1\n").unwrap(), "AG (a = 1 | b = 1)");
    assert_eq!(texts("EF a & b\nEF a & EF b").unwrap(), "EF (a & b); EF a & EF b");
    assert!(texts("control: AG a").unwrap_err().starts_with("m.q:1:1: games"));
}

#[test]
fn an_id_wins_over_a_name_and_the_user_is_told() {
    let named = |kind: &str, id: &str, name: &str| format!("<{kind} id='{id}' name='{name}'/>");
    let body = [
        nodes("a=1 b b>u"),
        "<referencePlace id='r' ref='a'/>".to_owned(),
        named("place", "c", "r"),
        named("place", "d", "2"),
        named("transition", "u", "sign"),
        named("transition", "v", "sign"),
    ];
    let mut model = read(&document(&body.concat()), Format::Pnml);
    for atom in ["fireable(sign)", "\"2\" = 0", "a * 02 = 02", "(a + b) * 3 = 3 * 1"] {
        assert!(holds(&mut model, atom), "{atom}");
    }
    assert!(!holds(&mut model, "fireable(u)") && model.warnings().is_empty());
    assert!(holds(&mut model, "r = 1") && holds(&mut model, "2 > a"));
    let warnings = model.warnings();
    assert_eq!(warnings[0], "`r` is read as the id of place `a`, not as the name of `c`");
    assert!(warnings[1].starts_with("`2` is read as a number, though the net has a place"));
    assert!(model.property("a * b = 0").unwrap_err().message.contains("product of two places"));
}

#[test]
fn what_is_not_known_to_be_harmless_gets_one_warning() {
    let body = "<place id='a' initialMarking='1' fluid='yes'><graphics><any/></graphics></place>
        <transition id='t'><toolspecific tool='Sim'><weight/></toolspecific><server/></transition>
        <transition id='u' guard='true'><server/><toolspecific tool='Other' version='1'/></transition>";
    let warnings = net(&document(body)).warnings();
    let starts: Vec<_> = warnings.iter().map(|w| w.split(" is ignored").next().unwrap()).collect();
    assert_eq!(
        starts,
        [
            "m:1:19: the attribute `fluid` of `<place>`",
            "m:2:28: `weight` in the `<toolspecific>` of Sim",
            "m:2:77: `<server>` in `<transition>`"
        ]
    );
    assert!(net(&document(&nodes("a"))).warnings()[0].contains("no token"));

    let mut model = read(&document(&nodes("a=1")), Format::Pnml);
    let mut specify = |inside: &str| {
        let text = format!("<property-set><property>{inside}</property></property-set>");
        model.specification(&Source::new("p.xml", text)).map_err(|error| error.to_string())?;
        Ok::<_, String>(model.warnings().concat())
    };
    let bounded =
        "<formula><exists-path><finally steps='2'><true/></finally></exists-path></formula>";
    assert!(specify(bounded).unwrap().contains("the attribute `steps` of `<finally>`"));
    assert!(
        specify("<fair/><formula><true/></formula>").unwrap().contains("`<fair>` in a property")
    );
    assert!(
        specify("<formula><control><true/></control></formula>").unwrap_err().contains("games")
    );
    assert!(specify(&bounded.repeat(2)).unwrap_err().contains("a second `<formula>`"));
    assert!(specify("<formula><deadlock><true/></deadlock></formula>").is_err());
}

#[test]
fn what_is_known_to_matter_is_refused() {
    let priority = |id: &str, priority: u32| {
        format!(
            "<transition id='{id}'><toolspecific tool='StochasticPetriNet'>
             <property key='priority'>{priority}</property></toolspecific></transition>"
        )
    };
    let marking = |inside: &str| format!("<place id='a'>{inside}</place>");
    let table = [
        ("<transition id='t' guard='x&lt;2'/>".to_owned(), "guard"),
        ("<transition id='t'><guard><text>x</text></guard></transition>".to_owned(), "guard"),
        (priority("t", 0) + &priority("u", 1), "priorities"),
        ("<transition id='t' player='1'/>".to_owned(), "games"),
        ("<feature isStochastic='true'/>".to_owned(), "time nets"),
        ("<place id='a' invariant='&lt;= infinite'/>".to_owned(), "time nets"),
        (nodes("a [t]") + "<arc source='a' target='t' inscription='(0,inf):1'/>", "time nets"),
        (nodes("a [t]") + "<arc source='t' target='a' type='inhibitor'/>", "leads from a place"),
        (nodes("a [t]") + "<resetArc source='a' target='t'/>", "`<resetArc>` is not supported"),
        (
            nodes("a [t]")
                + "<arc source='a' target='t' inscription='[1,2]'><inscription>2</inscription></arc>",
            "time nets",
        ),
        (nodes("a [t]") + "<arc source='a' target='t' type='normal' arctype='reset'/>", "both"),
        (
            "<place id='a' initialMarking='1'><initialMarking>2</initialMarking></place>".into(),
            "twice",
        ),
        (marking("<valueTokens><token/></valueTokens>"), "tokens that carry values"),
        (marking("<initialMarking count='1'/>"), "expected one `<text>`"),
        (marking("<initialMarking><token/><token/></initialMarking>"), "expected one `<text>`"),
        (marking(&"<initialMarking>1</initialMarking>".repeat(2)), "a second `<initialMarking>`"),
        (marking("<type><text>store</text></type>"), "stores"),
        ("<place id='a' initialMarking='R,1,B,1' capacity='3'/>".to_owned(), "capacity"),
        (nodes("a=R,1,B,1 [t] a>t"), "which colour"),
        ("<token id='R' enabled='false'/>".to_owned() + &nodes("a=R,1"), "not enabled"),
        (woped("t", "<operator type='103'/>", ""), "type `103`"),
        (woped("t", "<operator id='t' type='106'/>", ""), "AND in one version"),
        (format!("<page id='stale'><net>{}</net></page>", nodes("a")), "`<net>` is not supported"),
        (woped("s", "", &format!("<page>{}</page>", nodes("a b"))), "one start place"),
    ];
    for (body, words) in table {
        assert_refused(Format::Pnml, &[(&document(&body), words)]);
    }
}

#[test]
fn the_declared_encoding_gives_the_names() {
    let name = |encoding: &str, name: &[u8]| {
        let head = format!("<?xml version='1.0' encoding='{encoding}'?><net><place id='");
        let source = Source::decode("m", [head.as_bytes(), name, b"'/></net>"].concat());
        let source = source.map_err(|error| error.message)?;
        assert_eq!(source.input().legacy_line, None);
        Ok::<_, String>(net(source.text()).places()[0].clone())
    };
    assert_eq!(name("KOI8-R", b"\xc4\xc1").unwrap(), "да");
    assert_eq!(name("Shift_JIS", b"\x95\x5c").unwrap(), "表");
    assert_eq!(name("ISO-2022-JP", b"\x1b$BI=\x1b(B").unwrap(), "表");
    assert_eq!(name("ISO8859_2", b"\xb3").unwrap(), "ł");
    assert_eq!(name("windows-1251", "да".as_bytes()).unwrap(), "да");
    assert_eq!(name("x-unknown", b"a").unwrap(), "a");
    assert!(name("x-unknown", b"\xe9").unwrap_err().contains("`x-unknown` is not known"));
    assert!(name("EUC-JP", b"\xa4").unwrap_err().contains("not valid `EUC-JP`"));
}

#[test]
fn soundness_needs_a_workflow_net_and_its_own_marking() {
    use certl_model::{Examination, Question, Settings};
    let ask = |short: &str, formula: Option<&str>| {
        let mut model = read(&document(&nodes(short)), Format::Pnml);
        let mut properties =
            vec![model.examination(Examination::Soundness).map_err(|e| e.message)?];
        properties.extend(formula.map(|text| model.property(text).unwrap()));
        let question =
            Question::new(model, properties, Settings::default()).map_err(|e| e.message)?;
        Ok::<_, String>(question.warnings().concat())
    };
    assert_eq!(ask("i o=2 [t] i>t t>o", None).unwrap(), "");
    assert_eq!(ask("i=1 o [t] i>t t>o", Some("EF o")).unwrap(), "");
    assert!(ask("i o=2 [t] i>t t>o", Some("EF o")).unwrap_err().contains("separate runs"));
    assert!(ask("i o [t] [u] i>t t>o", None).unwrap().contains("`u` is on no path"));
    assert!(ask("i j o [t] i>t j>t t>o", None).unwrap_err().ends_with("this has `i` and `j`"));
    assert!(
        ask("i o [t] i>t t>o o>t", None).unwrap_err().contains("one sink place, and this has none")
    );
}
