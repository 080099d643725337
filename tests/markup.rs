//! Tags, emphasis and accelerators stay out of the search, and come back around the right words.

use chiasm::text::Side;
use chiasm::{Decoder, Sentence};
use proptest::prelude::*;

use crate::common::raw::{SPANISH, assert_translations, best, released, spanish, trained};
use crate::common::{options, seeded};

#[track_caller]
fn assert_in_both_formats(cases: &[(&str, &str)]) {
    [SPANISH.clone(), released("es-en")].iter().for_each(|model| assert_translations(model, "", cases));
}

#[test]
fn a_pair_goes_around_the_translation_of_its_words() {
    assert_in_both_formats(&[
        ("El <b>gato negro</b> duerme.", "The <b>black cat</b> sleeps."),
        ("<i>El gato duerme.</i>", "<i>The cat sleeps.</i>"),
        ("El <g1>gato</g1> <g id=\"2\">negro</g> duerme.", "The <g id=\"2\">black</g> <g1>cat</g1> sleeps."),
        ("<b>El <i>gato</i> negro</b> duerme.", "<b>The black <i>cat</i></b> sleeps."),
        (
            "El <a\thref=\"a>b\" title='la casa'>gato</a> duerme.",
            "The <a\thref=\"a>b\" title='la casa'>cat</a> sleeps.",
        ),
        (
            "El <bpt id='1'>casa</bpt>gato<ept id='1'>y</ept> negro duerme.",
            "The black <bpt id='1'>casa</bpt>cat<ept id='1'>y</ept> sleeps.",
        ),
        ("<b> Coche</b> <i>rojo </i>", "<i>Red </i><b> car</b>"),
        ("El <b>g</b>ato duerme.", "The <b>cat</b> sleeps."),
        ("Veo un gato <0>negro.</0>", "I see a <0>black</0> cat."),
        ("El \u{2068}gato\u{2069} negro duerme.", "The black \u{2068}cat\u{2069} sleeps."),
    ]);
}

#[test]
fn markdown_comes_back_as_tags_do() {
    assert_in_both_formats(&[
        ("El **gato negro** duerme.", "The **black cat** sleeps."),
        ("El *gato* _negro_ ~~duerme~~.", "The _black_ *cat* ~~sleeps~~."),
        ("**El *gato*** duerme.", "**The *cat*** sleeps."),
        ("El [gato negro](casa/el_(gato)) duerme.", "The [black cat](casa/el_(gato)) sleeps."),
        ("## El gato\n- La casa\n- El perro", "## The cat\n- The house\n- The dog"),
        ("El [gato][casa] duerme.", "The [cat][casa] sleeps."),
        ("| El gato | El perro |", "| The cat | The dog |"),
        ("a) El gato duerme.", "a) The cat sleeps."),
        ("Veo *.txt y *.png.", "I see *.txt and *.png."),
    ]);
}

#[test]
fn a_tag_that_holds_nothing_keeps_its_place_and_its_spaces() {
    assert_in_both_formats(&[
        (
            "El gato <x1/> duerme en <x2/>, y el perro<x3/> come.",
            "The cat <x1/> sleeps in <x2/>, and the dog<x3/> eats.",
        ),
        (
            "<img src=a.png>El gato <b></b>duerme.<!-- la casa -->",
            "<img src=a.png>The cat <b></b>sleeps.<!-- la casa -->",
        ),
        ("<p>El gato</p><p>El perro<br>La casa</p>", "<p>The cat</p><p>The dog<br>The house</p>"),
        ("El gato<sup>1</sup> duerme.", "The cat<sup>1</sup> sleeps."),
        ("El gato <ph id='1'>casa</ph> duerme.", "The cat <ph id='1'>casa</ph> sleeps."),
        ("El gato\u{1b}[1m duerme.\u{1b}[0m", "The cat\u{1b}[1m sleeps.\u{1b}[0m"),
        ("{% if casa %}El gato{% endif %}", "{% if casa %}The cat{% endif %}"),
        (" <b></b> ", " <b></b> "),
    ]);
}

#[test]
fn ill_nested_tags_keep_their_order() {
    assert_in_both_formats(&[
        ("<b>El gato <i>duerme</b> en la cocina</i>.", "<b>The cat <i>sleeps</b> in the kitchen</i>."),
        ("El gato</g1> duerme en <g2>la cocina.", "The cat</g1> sleeps in <g2>the kitchen."),
    ]);
}

#[test]
fn a_zone_gathers_the_words_of_a_pair_only_where_they_scatter() {
    let text = |line| best(&SPANISH, &Sentence::new(&SPANISH, line).unwrap());
    let (plain, tagged) = (text("El gato negro duerme."), text("El <b>gato</b> negro <i>duerme</i>."));
    assert_eq!((plain.score(), plain.links(), plain.phrases()), (tagged.score(), tagged.links(), tagged.phrases()));
    let tokens = Vec::from_iter(tagged.tokens().iter().map(|token| &tagged.text()[token.clone()]));
    assert_eq!(tokens, ["The", "black", "cat", "sleeps", "."]);
    let gathered = text("El gato <b>negro duerme</b>.");
    assert!(
        gathered.text().contains("<b>black sleeps</b>") || gathered.text().contains("<b>sleeps black</b>"),
        "{gathered:?}"
    );
}

#[test]
fn tokens_have_their_bytes_in_the_line_and_training_sees_no_markup() {
    let line = " <b>El</b> ni&ntilde;o ga\u{ad}to _lee";
    let sentence = Sentence::new(&SPANISH, line).unwrap();
    let tokens = Vec::from_iter(sentence.tokens().iter().map(|token| (&*token.text, &line[token.range.clone()])));
    assert_eq!(tokens, [("el", "El"), ("niño", "ni&ntilde;o"), ("gato", "ga\u{ad}to"), ("lee", "lee")]);
    assert_eq!(SPANISH.processor(Side::Source).tokenize(line), sentence.tokens());
    let model = trained("el <b>_Lobo</b>\tthe <b>Wo_lf</b>\nel\tthe", "");
    assert_translations(&model, "", &[("el Lobo", "the Wolf")]);
}

#[test]
fn a_model_of_format_1_keeps_its_tokeniser() {
    let tokens = released("es-en").processor(Side::Source).tokenize_to_string("El <b>gato</b> --gato");
    assert_eq!(tokens, "el <b>￭ gato ￭</b> --￭ gato");
}

#[test]
fn an_accelerator_comes_back_once() {
    assert_in_both_formats(&[
        ("_Coche rojo", "Red _car"),
        ("Ga_to", "Ca_t"),
        ("El pe&rro", "The &dog"),
        ("El &amp;perro", "The &amp;dog"),
        ("La ~Casa", "The ~house"),
        ("El perro(_P)", "The _dog"),
        ("Zo_rk", "Zo_rk"),
        ("Abrir la puerta", "Open the door"),
    ]);
    let model = trained("Open the file\t打开文件\nOpen\t打开\nthe file\t文件", "");
    assert_translations(&model, "", &[("Open the _file", "打开文件(_F)")]);
    assert_translations(&trained("เปิ_ด\tOpen", ""), "", &[("เ_ปิด", "_Open")]);
}

#[test]
fn entities_and_invisible_marks_hide_no_word() {
    assert_in_both_formats(&[
        ("El ni&ntilde;o lee un libro.", "The boy reads a book."),
        ("El NI&#209;O lee &lt;b&gt; y Z&uuml;rk.", "The BOY reads &lt;b&gt; and Z&uuml;rk."),
        ("El ga\u{ad}to\u{200f} du\u{200b}erme en la co&shy;ci\u{2060}na.", "The cat sleeps in the kitchen."),
        ("El libro cuesta 12&nbsp;euros.", "The book costs 12&nbsp;euros."),
    ]);
}

#[test]
fn what_the_model_writes_is_escaped_among_tags() {
    let model = trained("pan y queso\tbread &amp; cheese\npan\tbread\nqueso\tcheese", "");
    assert_translations(
        &model,
        "min-match=none",
        &[("pan y queso", "bread & cheese"), ("<b>pan</b> y queso", "<b>bread</b> &amp; cheese")],
    );
}

/// A line of `words` with tags numbered from `next`, which nest.
fn tagged(words: &[&str], choices: &mut impl Iterator<Item = usize>, next: &mut usize) -> String {
    let choice = choices.next().unwrap_or(0);
    *next += 1;
    let number = *next;
    match (choice % 4, words) {
        (1, _) => format!("<g{number}>{}</g{number}>", tagged(words, choices, next)),
        (2, [word]) => format!("{word} <x{number}/>"),
        (_, [word]) => word.to_string(),
        _ => {
            let (left, right) = words.split_at(1 + choice / 4 % (words.len() - 1));
            format!("{} {}", tagged(left, choices, next), tagged(right, choices, next))
        }
    }
}

/// The tags of `line` in sorted order. Its pairs must nest, and none may be empty.
fn sound_tags(line: &str) -> Vec<&str> {
    let (mut tags, mut open) = (Vec::new(), Vec::<(&str, bool)>::new());
    for (tag, text) in line.split('<').skip(1).map(|part| part.split_once('>').unwrap()) {
        match tag.strip_prefix('/') {
            Some(name) => assert_eq!(open.pop(), Some((name, true)), "{line}"),
            None => open.extend((!tag.ends_with('/')).then_some((tag, false))),
        }
        open.iter_mut().for_each(|(_, has_text)| *has_text |= !text.trim().is_empty());
        tags.push(tag);
    }
    assert!(open.is_empty(), "{line}");
    tags.sort_unstable();
    tags
}

#[test]
fn random_tags_come_back_well_nested_and_never_empty() {
    let systems = ["system=hierarchical rule-span=4", "direction=normal,reverse"];
    let models = [vec![SPANISH.clone()], systems.map(|it| spanish(&format!("order=3 {it}"))).into()].concat();
    let words =
        Vec::from_iter("el gato negro duerme en la casa blanca de mi hermana por favor zork %s 12 , .".split(' '));
    let lines = (prop::collection::vec(prop::sample::select(words), 1..9), prop::collection::vec(0..64usize, 30));
    proptest!(seeded(100), |((words, choices) in lines)| {
        let line = tagged(&words, &mut choices.into_iter(), &mut 0);
        for model in &models {
            for translation in Decoder::new(model, &options("nbest=3 beam=10")).unwrap().translate(&line).unwrap() {
                prop_assert_eq!(sound_tags(translation.text()), sound_tags(&line));
                let mut tokens = translation.tokens().iter().map(|token| &translation.text()[token.clone()]);
                prop_assert!(tokens.all(|token| !token.contains('<')), "{:?}", translation);
            }
        }
    });
}

/// Bits of every kind of markup, to be joined in any order.
const BITS: &str = "el gato Zork 7 1,5 猫 <b> </b> <i> </i> <x/> <p> </p> <br> <code> </code> <!-- --> < > * ** _ __ ~ & \
    &amp; &nbsp; &#10; &lt; [ ] ](a) ( ) (_F) \" ' ` ¿ ? . , : { } {n,plural,one{ }other{ {$n-> *[a] # %s %d % - -- --a=BB / \
    \\n \\ \u{ad} \u{200b} \u{200d} \u{2068} \u{2069} \u{301} \u{a0} \t \n \r \u{1f}";

fn any_line() -> impl Strategy<Value = String> {
    let bits = Vec::from_iter(BITS.split(' ').chain([" "; 20]));
    prop::collection::vec(prop::sample::select(bits), 0..14).prop_map(|bits| bits.concat())
}

#[test]
fn a_model_that_copies_words_gives_any_line_back() {
    let mut decoder = Decoder::new(&trained("el gato\tel gato", ""), &options("reordering=monotone")).unwrap();
    let decoder = std::cell::RefCell::new(&mut decoder);
    proptest!(seeded(3000), |(line in any_line())| {
        let translations = decoder.borrow_mut().translate(&line).unwrap();
        prop_assert_eq!(translations[0].text(), &line);
    });
}

#[test]
fn any_line_is_translated_with_its_tokens_in_order() {
    let decoder = std::cell::RefCell::new(Decoder::new(&SPANISH, &options("beam=4 nbest=2")).unwrap());
    proptest!(seeded(3000), |(line in any_line())| {
        let sentence = Sentence::new(&SPANISH, &line).unwrap();
        for translation in decoder.borrow_mut().translate_sentence(&sentence).unwrap() {
            crate::points::check_tokens(&sentence, &translation);
            for tag in ["<b>", "</b>", "<x/>", "<p>", "<br>", "\t", "\n"] {
                prop_assert_eq!(translation.text().matches(tag).count(), line.matches(tag).count(), "{:?}", translation);
            }
        }
    });
}
