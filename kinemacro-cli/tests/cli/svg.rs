//! Reads a drawing back, as a reader would measure it.

use kurbo::{Point, Rect, Vec2};
use roxmltree::{Document, Node};

pub struct Drawing<'a>(Document<'a>);

fn number(node: Node<'_, '_>, attribute: &str) -> f64 {
    let text = node.attribute(attribute).expect("an attribute");
    text.parse().expect("a number")
}

fn words(node: Node<'_, '_>) -> String {
    let texts = node.descendants().filter(Node::is_text);
    texts.filter_map(|text| text.text()).collect()
}

/// The centre of a circle, or the corners of a path.
fn points(node: Node<'_, '_>) -> Vec<Point> {
    let Some(path) = node.attribute("d") else {
        return vec![Point::new(number(node, "cx"), number(node, "cy"))];
    };
    let pairs = path.split(['M', ' ', 'Z']).filter(|pair| !pair.is_empty());
    let point = |pair: &str| {
        let (x, y) = pair.split_once(',').expect("two coordinates");
        Point::new(x.parse().expect("x"), y.parse().expect("y"))
    };
    pairs.map(point).collect()
}

/// Roughly the box that a line takes in Helvetica.
fn text_box(node: Node<'_, '_>) -> Rect {
    let runs = node.descendants().filter(Node::is_text);
    let width = |run: Node<'_, '_>| {
        let em = |letter| {
            if "ijlIJftr .,:′()/²·°".contains(letter) { 0.28 } else { 0.54 }
        };
        let ems: f64 = run.text().unwrap_or_default().chars().map(em).sum();
        ems * number(run.parent().expect("an element"), "font-size")
    };
    let width: f64 = runs.map(width).sum();
    let share = match node.attribute("text-anchor") {
        Some("middle") => 0.5,
        Some("end") => 1.0,
        _ => 0.0,
    };
    let (x, y) = (number(node, "x") - share * width, number(node, "y"));
    let size = number(node, "font-size");
    Rect::new(x, y - 0.75 * size, x + width, y + 0.2 * size)
}

impl<'a> Drawing<'a> {
    #[track_caller]
    pub fn read(text: &'a str) -> Self {
        Self(Document::parse(text).expect("well-formed XML"))
    }

    fn elements(&self, tags: &[&str]) -> Vec<Node<'_, 'a>> {
        let all = self.0.descendants();
        all.filter(|node| tags.contains(&node.tag_name().name())).collect()
    }

    pub fn title(&self) -> String {
        words(self.elements(&["title"])[0])
    }

    pub fn texts(&self) -> Vec<String> {
        self.elements(&["text"]).into_iter().map(words).collect()
    }

    /// The points of each mark of this class, and of this name if one is given.
    pub fn marks(&self, class: &str, name: Option<&str>) -> Vec<Vec<Point>> {
        let mut marks = self.elements(&["path", "circle"]);
        marks.retain(|mark| mark.attribute("class") == Some(class));
        marks.retain(|mark| name.is_none() || mark.attribute("data-name") == name);
        marks.into_iter().map(points).collect()
    }

    /// The middle of the first mark of one of these classes that has this name.
    pub fn find(&self, classes: &[&str], name: &str) -> Option<Point> {
        let mut marks = classes.iter().flat_map(|class| self.marks(class, Some(name)));
        let corners = marks.next()?;
        let sum: Vec2 = corners.iter().map(|corner| corner.to_vec2()).sum();
        Some((sum / corners.len() as f64).to_point())
    }

    /// Pixels to the SI unit, from the scale bar and the text beside it.
    pub fn scale(&self) -> f64 {
        let bar = &self.marks("scale", None)[0];
        let is_beside = |text: &Node<'_, '_>| {
            text_box(*text).inflate(10.0, 5.0).contains(bar[2]) && number(*text, "x") > bar[2].x
        };
        let text = self.elements(&["text"]).into_iter().find(is_beside);
        let text = words(text.expect("a scale"));
        let (amount, unit) = text.split_once(' ').unwrap_or((&text, ""));
        let amount = amount.parse::<f64>().expect("a number");
        (bar[2].x - bar[1].x) / amount * if unit == "mm" { 1e3 } else { 1.0 }
    }

    /// The corners of the curve of this name, in the numbers of its plot's grid.
    pub fn plotted(&self, name: &str) -> Vec<Point> {
        let curve = self.marks("curve", Some(name)).remove(0);
        curve.iter().map(|&at| self.reading(at)).collect()
    }

    /// What the numbers beside and under a plot say of a point in it.
    pub fn reading(&self, at: Point) -> Point {
        let frames = self.marks("axis", None).into_iter().filter(|it| it.len() == 4);
        let mut areas = frames.map(|corners| Rect::from_points(corners[0], corners[2]));
        let area = areas.find(|it| it.inflate(1.0, 1.0).contains(at)).expect("a plot");
        let (mut across, mut up) = (Vec::new(), Vec::new());
        for text in self.elements(&["text"]) {
            let Ok(value) = words(text).replace('−', "-").replace('°', "").parse::<f64>() else {
                continue;
            };
            // The middle of a number is a third of its size above its base line.
            let place = Point::new(number(text, "x"), number(text, "y") - 3.5);
            if area.inflate(1.0, 1.0).contains(place - Vec2::new(0.0, 12.0))
                && place.y > area.y1 + 5.0
            {
                across.push((place.x, value));
            } else if area.inflate(1.0, 1.0).contains(place + Vec2::new(5.0, 0.0)) {
                up.push((place.y, value));
            }
        }
        let read = |ticks: Vec<(f64, f64)>, pixel: f64| {
            let (first, last) = (ticks[0], ticks[ticks.len() - 1]);
            first.1 + (last.1 - first.1) * (pixel - first.0) / (last.0 - first.0)
        };
        Point::new(read(across, at.x), read(up, at.y))
    }

    /// Marks and text that leave the page, and text that meets other text.
    pub fn faults(&self) -> Vec<String> {
        let root = self.0.root_element();
        let page = Rect::new(0.0, 0.0, number(root, "width"), number(root, "height"));
        let mut faults = Vec::new();
        for mark in self.elements(&["path", "circle"]) {
            if !points(mark).iter().all(|&point| page.contains(point)) {
                faults.push(format!("{:?} is cut off", mark.attribute("class")));
            }
        }
        let texts = self.elements(&["text"]);
        let boxes: Vec<_> = texts.iter().map(|&text| text_box(text)).collect();
        for (at, &bounds) in boxes.iter().enumerate() {
            if !page.contains_rect(bounds) || boxes[..at].iter().any(|it| it.overlaps(bounds)) {
                faults.push(format!("`{}` is not clear", words(texts[at])));
            }
        }
        faults
    }
}
