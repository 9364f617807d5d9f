//! Figures. Snapshots are drawn from the made-up results in `drawn/`, so that they change only
//! when the drawing does.

use proptest::prelude::*;
use recapture_io::{Example, FONT, Format, Response, run};
use resvg::usvg::{self, Font, FontData, FontKey, Group, Node, Rect};

use crate::support::{request, respond, seeded};

pub fn stored(name: &str) -> Response {
    let path = format!("{}/tests/it/drawn/{name}.json", env!("CARGO_MANIFEST_DIR"));
    Response::from_json(&std::fs::read_to_string(path).unwrap()).unwrap()
}

pub fn example(example: &Example) -> Response {
    let by = example
        .by
        .map(|by| format!(" --by {by}"))
        .unwrap_or_default();
    run(&request(&format!("{}{by}", example.command)).input(example.input())).unwrap()
}

/// The names of a response's figures, as the refusal of an unknown one lists them.
pub fn names(response: &Response) -> Vec<String> {
    let error = response.figure(Some("?"), Format::Svg).unwrap_err();
    let list = error.remedy().unwrap().trim_start_matches("Choose from ");
    let names = list
        .split([' ', ',', '.'])
        .filter(|name| !["", "or"].contains(name));
    names.map(str::to_owned).collect()
}

pub fn svg(response: &Response, name: &str) -> String {
    String::from_utf8(response.figure(Some(name), Format::Svg).unwrap()).unwrap()
}

struct BuiltInFont;

impl usvg::FontResolver for BuiltInFont {
    fn select_font(&self, _: &Font) -> Option<FontKey> {
        Some(FontKey(0))
    }

    fn select_fallback(&self, _: char, _: &Font, _: &[FontKey]) -> Option<FontKey> {
        None
    }

    fn load(&self, _: FontKey) -> Option<FontData> {
        Some(FontData::new(FONT, 0))
    }
}

/// Each text with the box that its ink takes, as another program lays it out.
fn labels(group: &Group) -> Vec<(String, Rect)> {
    let of_node = |node: &Node| match node {
        Node::Group(group) => labels(group),
        Node::Text(text) => {
            let ink = text
                .flattened()
                .bounding_box()
                .and_then(|ink| ink.transform(text.abs_transform()));
            Vec::from_iter(ink.map(|ink| (text.chunks()[0].text().to_owned(), ink)))
        }
        _ => Vec::new(),
    };
    group.children().iter().flat_map(of_node).collect()
}

/// Every figure is well-formed, and no label touches another or leaves the drawing.
#[track_caller]
pub fn assert_legible(response: &Response) {
    let resolvers = usvg::Resolvers {
        font: &BuiltInFont,
        ..Default::default()
    };
    for name in names(response) {
        let text = svg(response, &name);
        let drawing = text.split("</style>").last().unwrap();
        assert!(
            !drawing.contains("NaN") && !drawing.contains("inf,"),
            "{name}"
        );
        let tree = usvg::Tree::from_str(&text, &Default::default(), &resolvers).unwrap();
        let labels = labels(tree.root());
        assert!(!labels.is_empty(), "{name}");
        for (place, (label, ink)) in labels.iter().enumerate() {
            let is_inside = ink.left() >= 0.0
                && ink.top() >= 0.0
                && ink.right() <= tree.size().width()
                && ink.bottom() <= tree.size().height();
            assert!(is_inside, "{name}: {label} is cut off");
            for (other, other_ink) in &labels[..place] {
                assert!(
                    ink.intersect(other_ink).is_none(),
                    "{name}: {label} touches {other}"
                );
            }
        }
    }
}

#[test]
fn each_figure_matches_its_snapshot() {
    let figures = [
        ("schnabel", "marked-share running likelihood methods"),
        ("stratified", "recoveries strata"),
        ("closed", "frequencies"),
        ("removal", "depletion"),
        ("lists", "overlaps posterior"),
        ("open", "size survival"),
        ("groups", "groups"),
        ("programme", "over-time sites"),
        (
            "simulation",
            "boxes histogram versus versus-sd bias coverage",
        ),
        ("plan", "precision guess"),
    ];
    for (source, names) in figures {
        let response = stored(source);
        assert_legible(&response);
        for name in names.split(' ') {
            let text = svg(&response, name);
            let lines: Vec<&str> = text
                .lines()
                .filter(|line| !line.starts_with("<style>"))
                .collect();
            insta::assert_snapshot!(name, lines.join("\n"));
        }
    }
}

#[test]
fn each_example_has_its_designs_main_figure() {
    for found in Example::ALL {
        let main = match found.command {
            _ if found.by.is_some() => "groups",
            "petersen" => "likelihood",
            "schnabel" => "marked-share",
            "stratified" => "recoveries",
            "closed" => "frequencies",
            "lists" => "overlaps",
            _ => "size",
        };
        let response = example(found);
        assert_eq!(names(&response)[0], main, "{}", found.name);
        assert_legible(&response);
    }
}

#[test]
fn simulations_and_plans_have_their_figures() {
    let grid = "simulate --design petersen --population 300,900 --marked 50 --caught 20,40,80 --replicates 50 --method petersen,chapman";
    for (line, figures) in [
        (
            grid,
            "boxes histogram versus versus-mean versus-sd bias sd rmse coverage",
        ),
        (
            "simulate --preset goldfish --replicates 200",
            "boxes histogram versus bias sd rmse coverage",
        ),
        (
            "plan --design petersen --population 500 --precision 25%",
            "precision guess",
        ),
    ] {
        let response = run(&request(line)).unwrap();
        assert_eq!(names(&response).join(" "), figures);
        assert_legible(&response);
    }
}

#[test]
fn without_recaptures_the_interval_is_open_and_the_curve_has_no_maximum() {
    let response = respond("petersen", "marked,caught,recaptured\n50,41,0\n").unwrap();
    assert!(svg(&response, "methods").contains(">no upper limit<"));
    assert!(!svg(&response, "likelihood").contains("maximum,"));
    assert_legible(&response);
}

#[test]
fn the_likelihood_peaks_at_johnsons_341() {
    let response = example(&Example::named("goldfish").unwrap());
    assert!(svg(&response, "likelihood").contains("maximum, near 341<"));
}

#[test]
fn two_hundred_groups_with_long_names_are_all_named() {
    let row = |site: u64| {
        format!(
            "Upper Clearwater River below the old mill {site},{},30,{}\n",
            40 + site * site,
            site % 9
        )
    };
    let file =
        "site,marked,caught,recaptured\n".to_owned() + &(1..=200).map(row).collect::<String>();
    let response = respond("petersen --by site", file).unwrap();
    let groups = svg(&response, "groups");
    assert!((1..=200).all(|site| groups.contains(&format!(" {site}</text>"))));
    assert!(svg(&response, "likelihood").contains("Only the first 12 panels"));
    assert_legible(&response);
}

#[test]
fn names_stay_text() {
    let file =
        "site,marked,caught,recaptured\n</text><script>,50,41,6\nA & 'B' \u{ffff}湖,50,41,7\n";
    let response = respond("petersen --by site", file).unwrap();
    assert!(svg(&response, "groups").contains(">&lt;/text&gt;&lt;script&gt;<"));
    assert_legible(&response);
}

#[test]
fn a_drawing_embeds_its_font_and_a_picture_is_three_times_its_size() {
    let response = stored("removal");
    let drawing = svg(&response, "depletion");
    assert!(drawing.contains("src:url(data:font/ttf;base64,") && drawing.len() < 20_000);
    assert!(drawing.contains("width=\"658\""));
    let picture = response.render(Format::Png).unwrap();
    assert_eq!(
        (&picture[1..4], &picture[16..20]),
        (&b"PNG"[..], &(3 * 658u32).to_be_bytes()[..])
    );
}

fn count() -> impl Strategy<Value = u64> {
    (0u64..10, 0u32..12).prop_map(|(digit, power)| digit * 10u64.pow(power))
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn any_two_samples_are_drawn_legibly(studies in prop::collection::vec((count(), count(), count(), "[A-Za-z ]{0,60}"), 1..4)) {
        let row = |(site, (marked, caught, recaptured, name)): (usize, &(u64, u64, u64, String))| {
            format!("s{site}{name},{},{},{}\n", marked + 1, caught + 1, recaptured.min(marked).min(caught))
        };
        let rows: String = studies.iter().enumerate().map(row).collect();
        assert_legible(&respond("petersen --by site", format!("site,marked,caught,recaptured\n{rows}")).unwrap());
    }
}
