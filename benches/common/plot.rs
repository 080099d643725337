//! Line plots as SVG, with a cost on a logarithmic axis.

use std::path::Path;

const COLOURS: [&str; 3] = ["#0072b2", "#d55e00", "#009e73"];

/// The cost, the value, and a label.
pub type Point = (f64, f64, String);

/// Writes the plot into `docs`.
pub fn draw(file: &str, caption: &str, lines: &[(&str, Vec<Point>)]) {
    let range = |part: fn(&Point) -> f64| {
        let values = || lines.iter().flat_map(|line| &line.1).map(part);
        let (low, high) = (values().fold(f64::MAX, f64::min), values().fold(f64::MIN, f64::max));
        (low - (high - low) / 12.0, (high - low) * 7.0 / 6.0)
    };
    let ((left, width), (bottom, height)) = (range(|point| point.0.ln()), range(|point| point.1));
    let place =
        |point: &Point| (70.0 + 550.0 * (point.0.ln() - left) / width, 320.0 - 300.0 * (point.1 - bottom) / height);
    let text = |x: f64, y: f64, colour: &str, text: &str| {
        format!("<text x='{x:.0}' y='{y:.0}' fill='{colour}'>{text}</text>\n")
    };
    let mut svg = String::from(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 640 370' font-family='sans-serif' font-size='12' text-anchor='middle'>\n<path d='M0 0h640v370H0z' fill='#fff'/>\n",
    );
    for share in [0.0, 0.25, 0.5, 0.75, 1.0] {
        let (x, y) = (70.0 + 550.0 * share, 320.0 - 300.0 * share);
        svg += &format!("<path d='M{x} 20v300M70 {y}h550' stroke='#ddd'/>\n");
        svg += &text(x, 336.0, "#333", &format!("{:.2}", (left + width * share).exp()));
        svg += &text(42.0, y + 4.0, "#333", &format!("{:.2}", bottom + height * share));
    }
    svg += &text(345.0, 360.0, "#333", caption);
    for (row, ((name, points), colour)) in lines.iter().zip(COLOURS).enumerate() {
        let path = String::from_iter(points.iter().map(place).map(|(x, y)| format!("{x:.0},{y:.0} ")));
        svg += &format!("<polyline points='{path}' fill='none' stroke='{colour}' stroke-width='2'/>\n");
        for (point, (x, y)) in points.iter().zip(points.iter().map(place)) {
            svg += &format!(
                "<circle cx='{x:.0}' cy='{y:.0}' r='3' fill='{colour}'/>{}",
                text(x, y - 7.0, colour, &point.2)
            );
        }
        svg += &text(540.0, 275.0 + 16.0 * row as f64, colour, name);
    }
    std::fs::write(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs").join(file), svg + "</svg>\n").unwrap();
}
