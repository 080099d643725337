//! XLIFF 1.2 and 2, and the dialects of Trados and memoQ.

use chiasm::Options;

use super::{assert_refused, endless, forcing, text, translated, under};
use crate::common::{assert_mentions, encoded, observed, pairs};

const STATE: &str = r#" state="needs-review-translation" state-qualifier="mt-suggestion""#;

pub fn first(units: &str) -> String {
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<xliff version="1.2" xmlns="urn:oasis:names:tc:xliff:document:1.2" xmlns:sdl="urn:sdl" xmlns:mq="MQXliff">
<file original="a" datatype="plaintext" source-language="es" target-language="en"><body>
{units}
</body></file></xliff>
"#
    )
}

pub fn second(units: &str) -> String {
    let root = r#"<xliff xmlns="urn:oasis:names:tc:xliff:document:2.0" version="2.0" srcLang="es" trgLang="en">"#;
    format!("{root}<file id=\"f\">\n{units}\n</file></xliff>\n")
}

/// `[old|new]` marks each change that translating must make, and `STATE` stands for a machine translation's state.
#[track_caller]
fn assert_changes(marked: &str) {
    let [file, expected] = [0, 1].map(|side| {
        let parts = marked.split(['[', ']']).enumerate();
        let parts = parts.map(|(index, part)| if index % 2 == 0 { part } else { part.split('|').nth(side).unwrap() });
        String::from_iter(parts).replace("STATE", STATE)
    });
    assert_eq!(translated(&file, "confidence=false"), expected);
    assert_eq!(translated(&expected, ""), expected);
}

#[test]
fn version_1_gets_targets_and_their_state() {
    assert_changes(&first(
        r#"<trans-unit id="1">
          <source xml:space="preserve"> La casa es grande. </source>[|
          <target xml:space="preserve"STATE> The house is big. </target>]
          <note>El gato</note><alt-trans><source>El gato</source><target/></alt-trans>
        </trans-unit>
        <trans-unit id='2'><source>El coche es nuevo.</source><target[/>|STATE>The car is new.</target>]</trans-unit>
        <trans-unit id="3"><source>La mesa es peque&#241;a.</source>
          <target state='[new|needs-review-translation]'[| state-qualifier="mt-suggestion"]
            >[La mesa es pequeña.|The table is small.]</target></trans-unit>
        <trans-unit id="4"><source>El gato</source><target>Finished</target></trans-unit>
        <trans-unit id="5"><source>El gato</source><target state="needs-translation">Someone's draft</target></trans-unit>
        <trans-unit id="6" translate="no"><source>El gato</source></trans-unit>
        <trans-unit id="7" approved="yes"><source>El gato</source><target/></trans-unit>
        <trans-unit id="8"><source/></trans-unit>
        <group translate="no"><group><trans-unit id="9"><source>El gato</source></trans-unit></group>
          <trans-unit id="10" translate="yes"><source>El coche es nuevo.</source>[|<targetSTATE>The car is new.</target>]
        </trans-unit></group>"#,
    ));
}

#[test]
fn version_2_gets_targets_and_their_state() {
    assert_changes(&second(
        r#"<unit id="1"><segment[| state="translated" subState="chiasm:mt"]>
            <source>La casa es grande.</source>[|
            <target>The house is big.</target>]</segment>
          <ignorable><source> </source></ignorable>
          <segment state="[initial|translated]"[| subState="chiasm:mt"]><source>El coche es nuevo.</source>
            <target order="3">[El coche es nuevo.|The car is new.]</target></segment></unit>
        <unit id="2"><segment state="final"><source>El gato</source><target>El gato</target></segment></unit>
        <group id="g" translate="no"><unit id="3"><segment><source>El gato</source></segment></unit></group>"#,
    ));
    let unnamed =
        second("<unit id='1'><segment><source>El gato</source></segment></unit>").replace(" trgLang=\"en\"", "");
    assert_mentions(translated(&unnamed, "languages=es,en_GB"), &["srcLang=\"es\" trgLang=\"en-GB\">"]);
    assert_refused(&unnamed, "languages=fr,en", &["file:2:", "source language is `es`"]);
    let (options, messages) = observed("");
    assert_mentions(text(&under(&options, &unnamed).unwrap()), &["trgLang=\"und\""]);
    assert_mentions(messages(), &["`languages`"]);
}

#[test]
fn trados_segments_are_filled_one_by_one() {
    let draft = r#"[| conf="Draft" origin="mt" origin-system="Chiasm"]"#;
    assert_changes(&first(&format!(
        r#"<trans-unit id="1"><source>El gato. La casa es grande. El perro.</source>
          <seg-source><mrk mtype="seg" mid="1">El gato.</mrk> <mrk mtype="seg" mid="2_x0020_a">La casa es grande.</mrk>
            <mrk mtype="seg" mid="3">El perro.</mrk></seg-source>
          <target[| state="needs-review-translation"]><mrk mtype="seg" mid="1">Mine.</mrk>
            <mrk mtype="seg" mid="2_x0020_a"[/>|>The house is big.</mrk>] <mrk mtype="seg" mid="3"/></target>
          <sdl:seg-defs><sdl:seg id="1" conf="Translated"/><sdl:seg id="2 a"{draft}/><sdl:seg id="3" locked="true"/>
          </sdl:seg-defs></trans-unit>
        <trans-unit id="2"><source><g id="5">El coche es nuevo.</g></source>
          <seg-source><g id="5"><mrk mtype="seg" mid="4">El coche es nuevo.</mrk></g></seg-source>[|
          <targetSTATE><g id="5"><mrk mtype="seg" mid="4">The car is new.</mrk></g></target>]
          <sdl:seg-defs><sdl:seg id="4"{draft} /></sdl:seg-defs></trans-unit>"#
    )));
}

#[test]
fn memoq_units_get_its_status() {
    assert_changes(&first(
        r#"<trans-unit id="1" mq:status="[NotStarted|MachineTranslated]"><source>El coche es nuevo.</source>
          <target[|STATE]>[El coche es nuevo.|The car is new.]</target></trans-unit>
        <trans-unit id="2" mq:status="NotStarted" mq:locked="locked"><source>El gato</source><target/></trans-unit>
        <trans-unit id="3" mq:status="ManuallyConfirmed"><source>El gato</source><target>El gato</target></trans-unit>"#,
    ));
}

fn unit(source: &str) -> String {
    first(&format!("<trans-unit id=\"1\"><source>{source}</source></trans-unit>"))
}

fn target(file: &str) -> &str {
    file.split_once(&format!("<target{STATE}>")).unwrap().1.split_once("</target>").unwrap().0
}

#[test]
fn inline_codes_come_back_around_their_words() {
    let pairs = [
        [r#"<g id="7" ctype='bold'>"#, "</g>"],
        [r#"<bpt id="1">&lt;b&gt;</bpt>"#, r#"<ept id="1">&lt;/b&gt;</ept>"#],
        [r#"<bx id="1" rid="r"/>"#, r#"<ex id="2" rid="r"/>"#],
        [r#"<x id="START_B" equiv-text="&lt;b&gt;"/>"#, r#"<x id="CLOSE_B" equiv-text="&lt;/b&gt;"/>"#],
        [r#"<mrk mtype="term">"#, "</mrk>"],
    ];
    for [open, close] in pairs {
        let file = translated(&unit(&format!("El perro {open}negro{close} come carne.")), "");
        assert_eq!(target(&file), format!("The {open}black{close} dog eats meat."));
    }
    let words = [
        r#"<x id="1" equiv-text="{{ name | title }}"/>"#,
        r#"<ph id="1">%s</ph>"#,
        r#"<mrk mtype="protected">El gato</mrk>"#,
    ];
    for word in words {
        let file = translated(&unit(&format!("{word} lee un libro.")), "");
        assert_eq!(target(&file), format!("{word} reads a book."));
    }
    // Text that looks like our own spelling of a code is still text.
    let file = translated(&unit(r#"El gato &lt;x1/&gt; duerme<x id="9"/>."#), "");
    assert_mentions(target(&file), &["&lt;x1/&gt;", r#"<x id="9"/>"#, "cat"]);
}

#[test]
fn text_is_escaped_once_and_for_the_encoding() {
    let file = under(&forcing("R&D"), unit("El gato <g id='1'>duerme</g>")).unwrap();
    assert_eq!(target(text(&file)).replace(' ', ""), "TheR&amp;D<gid='1'>sleeps</g>");
    assert_mentions(target(&translated(&unit("<![CDATA[El gato < el perro]]>"), "")), &["cat &lt; the dog"]);
    let latin = encoded(&unit("El niño y el gato").replace("UTF-8", "ISO-8859-1"), "windows-1252");
    let written = under(&forcing("fé€"), latin).unwrap();
    assert_mentions(encoding_rs::WINDOWS_1252.decode(written.bytes()).0, &["El niño", "fé", "&#8364;"]);
}

#[test]
fn entities_are_never_expanded() {
    let folder = crate::common::Folder::new();
    let outside = folder.write("outside", "hidden");
    let doctype =
        format!("<!DOCTYPE xliff [<!ENTITY e SYSTEM 'file://{}'><!ENTITY i 'inner'>]><xliff ", outside.display());
    let file = translated(&unit("&e; lee un libro &i;").replace("<xliff ", &doctype), "");
    assert_mentions(target(&file), &["&e;", "&i;", "reads a book"]);
    assert!(!file.contains("hidden"));
}

#[test]
fn a_failed_segment_stays_and_machine_translations_are_not_learned() {
    let file = unit(&endless());
    let document = under(&Options::new(), &file).unwrap();
    assert_eq!(text(&document), file);
    assert_mentions(&document.failures()[0], &["file:4:"]);
    let done = "<source>El gato</source><target>The cat</target>";
    let files = [
        first(&format!(
            "<trans-unit id='1'>{done}</trans-unit><trans-unit id='2'><source>La casa</source></trans-unit>"
        )),
        second(&format!("<unit id='1'><segment>{done}</segment><segment><source>La casa</source></segment></unit>")),
    ];
    for file in files {
        assert_eq!(pairs(translated(&file, ""), "").unwrap(), "El gato=The cat");
    }
}

#[test]
fn malformed_xml_names_its_line() {
    for source in ["El <g id='1'>gato", "a & b", "a &nbsp; b", "a < b", "<g id=1>a</g>", "<x id='<'/>", "a\x01", "&#1;"]
    {
        assert_refused(unit(source), "", &["file:4:"]);
    }
    let whole = unit("El gato");
    assert_refused(&whole[..whole.find("</trans-unit>").unwrap()], "", &["file:4:", "ends inside"]);
    assert_refused(whole.clone() + "<xliff/>", "", &["file:6:", "second root"]);
    assert_refused(whole + "\nmore", "", &["file:7:", "outside"]);
}
