//! The geometry of the figures.

use roxmltree::{Document, Node};

use crate::Desk;

const CURVE: &str = "#0072B2";
const CEILING: &str = "#D55E00";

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
