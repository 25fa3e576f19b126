//! The geometry of the figures, and the options that change them.

use roxmltree::{Document, Node};

use crate::{Desk, stderr, stdout};

const CURVE: &str = "#0072B2";
const CEILING: &str = "#D55E00";
const LARGER_HIGH_CODE: &str = "@tests/fixtures/v2/larger-high-code.json";
const DISTRIBUTIONS: &str = "@tests/fixtures/v1/distributions.json";

fn number(node: Node, attribute: &str) -> f64 {
    node.attribute(attribute).unwrap().parse().unwrap()
}

fn points(node: Node) -> Vec<[f64; 2]> {
    let mut points = Vec::new();
    for pair in node.attribute("points").unwrap_or("").split_whitespace() {
        let (x, y) = pair.split_once(',').unwrap();
        points.push([x, y].map(|value| value.parse().unwrap()));
    }
    points
}

/// The heights along the longest line of a colour. They grow downwards.
fn heights(figure: &Document, colour: &str) -> Vec<f64> {
    let has_colour = |node: &Node| node.attribute("stroke") == Some(colour);
    let lines = figure.descendants().filter(has_colour).map(points);
    let longest = lines.max_by_key(Vec::len).unwrap();
    longest.iter().map(|[_, y]| *y).collect()
}

fn top(heights: &[f64]) -> f64 {
    heights.iter().copied().fold(f64::MAX, f64::min)
}

#[test]
fn the_ceiling_bends_one_way_and_no_data_reaches_the_legend() {
    let svg = Desk::new().text("plot rate paper-2 --method paper");
    let figure = Document::parse(&svg).unwrap();
    let ceiling = heights(&figure, CEILING);
    assert!(ceiling.len() > 50);
    for three in ceiling[1..].windows(3) {
        assert!(
            three[2] - three[1] < three[1] - three[0] + 0.03,
            "{three:?}"
        );
    }
    let data_top = top(&ceiling).min(top(&heights(&figure, CURVE)));
    for label in ["best rate", "optimum", "one-bit", "seed"] {
        let is_label = |node: &Node| node.text().is_some_and(|text| text.starts_with(label));
        let entry = figure.descendants().find(is_label).unwrap();
        assert!(number(entry, "y") < data_top, "{label}");
    }
}

#[test]
fn a_narrow_range_of_n_fills_the_panel() {
    let desk = Desk::new();
    let svg = desk.text("plot rate paper-2 --method paper --n 100..120");
    let figure = Document::parse(&svg).unwrap();
    let curve = heights(&figure, CURVE);
    let bottom = curve.iter().copied().fold(0.0, f64::max);
    assert_eq!(curve.len(), 21);
    assert!(bottom - top(&curve) > number(figure.root_element(), "height") / 2.0);

    for flat in ["26", "1", "1..3"] {
        let svg = desk.text(&format!("plot rate paper-6 --method paper --n {flat}"));
        assert!(!svg.contains("NaN") && !svg.contains("inf"), "{svg}");
    }
}

#[test]
fn the_windows_of_every_record_fit_a_page() {
    for users in 2..=12 {
        let svg = Desk::new().text(&format!("plot windows @records/t{users}.json"));
        let figure = Document::parse(&svg).unwrap();
        let [width, height] = ["width", "height"].map(|side| number(figure.root_element(), side));
        assert!(height < 1.3 * width, "{users} users: {width} by {height}");
        assert!(svg.contains(&format!(">user {users}<")));
        for [x, y] in figure.descendants().flat_map(points) {
            assert!((0.0..width).contains(&x) && (0.0..height).contains(&y));
        }
    }
}

/// The top left and the bottom right corner of the one panel, read off its axes.
fn panel(figure: &Document) -> [[f64; 2]; 2] {
    let axes = figure.descendants().find(is_axes).map(points).unwrap();
    [axes[0], axes[2]]
}

fn is_axes(node: &Node) -> bool {
    node.attribute("stroke") == Some("#000000") && points(*node).len() == 3
}

/// The points of a line, or the centre of a dot.
fn places(node: Node) -> Vec<[f64; 2]> {
    if node.has_tag_name("circle") {
        return vec![[number(node, "cx"), number(node, "cy")]];
    }
    points(node)
}

#[test]
fn the_legend_stays_above_the_panel_and_the_data_within_it() {
    let desk = Desk::new();
    desk.write("skewed", "[[5,6,9,10],[2,3,5,8,12,15]]");
    desk.write("one-user", "[[0,1,2]]");
    let mut inputs = Vec::from_iter((2..=8).map(|users| format!("paper-{users} --method paper")));
    inputs.extend((2..=12).map(|users| format!("@records/t{users}.json")));
    inputs.extend(["1..3", "26", "200..400"].map(|n| format!("paper-6 --method paper --n {n}")));
    inputs.extend(
        [
            "skewed",
            "one-user --title Title",
            LARGER_HIGH_CODE,
            DISTRIBUTIONS,
        ]
        .map(String::from),
    );

    for input in inputs {
        let svg = desk.text(&format!("plot rate {input}"));
        let figure = Document::parse(&svg).unwrap();
        let [[left, top], [right, bottom]] = panel(&figure);
        let elements = Vec::from_iter(figure.root_element().children().filter(Node::is_element));
        // The title and the legend are drawn before the axes, and the data after them.
        let (above, rest) = elements.split_at(elements.iter().position(is_axes).unwrap());

        let labels = Vec::from_iter(above.iter().filter(|node| node.has_tag_name("text")));
        assert!(labels.len() >= 3, "{input}");
        for &label in labels {
            let descender = number(label, "font-size") / 2.0;
            assert!(number(label, "y") + descender < top, "{input}");
        }
        for [_, y] in above.iter().copied().flat_map(places) {
            assert!(y < top, "{input}");
        }
        let is_tick = |node: &Node| node.attribute("stroke") == Some("#000000");
        let data = rest.iter().copied().filter(|node| !is_tick(node));
        let data = Vec::from_iter(data.flat_map(places));
        assert!(!data.is_empty(), "{input}");
        for [x, y] in data {
            let is_inside = (left..=right).contains(&x) && (top..=bottom).contains(&y);
            assert!(is_inside, "{input}: {x}, {y}");
        }
    }
}

#[test]
fn a_figure_is_small_and_can_stand_inline_on_any_page() {
    let mut jobs = vec!["records".to_string(), "rate @records/t2.json".into()];
    jobs.extend((2..=12).map(|users| format!("windows @records/t{users}.json")));
    for job in jobs {
        let svg = Desk::new().text(&format!("plot {job}"));
        assert!(svg.starts_with("<svg ") && svg.len() < 60_000, "{job}");
        let figure = Document::parse(&svg).unwrap();
        let root = figure.root_element();

        let background = root.first_element_child().unwrap();
        assert_eq!(background.attribute("fill"), Some("#FFFFFF"));
        for side in ["width", "height"] {
            assert_eq!(number(background, side), number(root, side));
        }
        // Nothing has a name or a style that the page, or a second figure, could share.
        let shapes = ["rect", "text", "polyline", "polygon", "circle"];
        for node in root.descendants().skip(1).filter(Node::is_element) {
            assert!(shapes.contains(&node.tag_name().name()), "{job}");
            for name in ["id", "class", "style"] {
                assert!(!node.has_attribute(name), "{job}");
            }
        }
    }
}

/// The options that say what to glue and how to read it, with values to try.
const OPTIONS: [(&str, &[&str]); 8] = [
    ("--method", &["paper", "weighted", "per-word"]),
    ("--as-given", &[""]),
    ("--n", &["5..40"]),
    ("--g", &["3"]),
    ("--score", &["1,2"]),
    ("--effort", &["0.01"]),
    ("--dimension", &["3"]),
    ("--words", &["bits"]),
];

#[test]
fn an_option_changes_a_certificates_figure_or_gets_a_note() {
    let desk = Desk::new();
    // The user that is best glued is not the first, so that --as-given can make a difference.
    desk.write("seed", r#"{"dimension": 2, "codes": [[0, 3], [1, 2, 3]]}"#);
    let mut jobs = vec!["records".to_string()];
    for method in ["paper", "weighted", "per-word"] {
        desk.text(&format!(
            "improve seed --method {method} --effort 0.05 -o {method}"
        ));
        jobs.extend(["rate", "windows"].map(|figure| format!("{figure} {method}")));
    }
    for job in jobs {
        let plain = desk.text(&format!("plot {job}"));
        for (option, values) in OPTIONS {
            for value in values {
                let arguments = format!("plot {job} {option} {value}");
                let run = desk.run(arguments.trim_end());
                let is_noted = stderr(&run).contains(&format!("note: {option} changes nothing"));
                assert_eq!(stdout(&run) == plain, is_noted, "{arguments}");
            }
        }
    }
}

#[test]
fn a_figure_that_needs_no_gpu_notes_the_flags_for_one_and_opens_none() {
    let desk = Desk::new();
    for job in ["plot records", "plot windows @records/t2.json", "bounds"] {
        let arguments = format!("{job} --backend gpu --adapter no-such-adapter");
        desk.refuses(0, &arguments, "note: --backend, --adapter change nothing");
        let run = desk
            .run(&format!("{job} --backend cpu --adapter 1"))
            .success();
        assert_eq!(stderr(&run).matches("--adapter").count(), 1, "{job}");
    }
    desk.refuses(0, "plot records --threads 1", "--threads changes nothing");
}
