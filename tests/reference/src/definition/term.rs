//! An expression as a tree, and its value with two derivatives.

use super::Measure;

/// A value and its first two derivatives by time.
type Jet = [f64; 3];

/// An expression of numbers and measures.
#[derive(Clone, Debug)]
pub enum Term {
    /// In SI.
    Number(f64),
    /// A number of the pose.
    Measure(Measure),
    /// An operator or a function, by its spelling, and its operands.
    Apply(String, Vec<Term>),
}

impl Term {
    pub(super) fn apply(name: &str, operands: impl Into<Vec<Term>>) -> Term {
        Term::Apply(name.into(), operands.into())
    }

    /// Its value where each measure has the one that `read` gives. A ratio needs a moving state,
    /// and its second derivative is NaN.
    pub fn jet(&self, read: &dyn Fn(&Measure) -> Jet) -> Jet {
        let (name, operands) = match self {
            Term::Number(number) => return [*number, 0.0, 0.0],
            Term::Measure(measure) => return read(measure),
            Term::Apply(name, operands) => (name.as_str(), operands),
        };
        let jets: Vec<Jet> = operands.iter().map(|operand| operand.jet(read)).collect();
        let (a, b) = (jets[0], jets[jets.len() - 1]);
        let x = a[0];
        match name {
            "+" => [0, 1, 2].map(|order| a[order] + b[order]),
            "-" => [0, 1, 2].map(|order| a[order] - b[order]),
            "*" => [x * b[0], a[1] * b[0] + x * b[1], a[2] * b[0] + 2.0 * a[1] * b[1] + x * b[2]],
            "/" => quotient(a, b),
            "ratio" => quotient([a[1], a[2], f64::NAN], [b[1], b[2], f64::NAN]),
            "atan2" => {
                let square = [x * x + b[0] * b[0], 2.0 * (x * a[1] + b[0] * b[1]), 0.0];
                let rate = quotient([b[0] * a[1] - x * b[1], b[0] * a[2] - x * b[2], 0.0], square);
                [x.atan2(b[0]), rate[0], rate[1]]
            }
            _ => {
                let (rest, secant) = (1.0 - x * x, x.cos().powi(-2));
                let [value, slope, bend] = match name {
                    "abs" => [x.abs(), x.signum(), 0.0],
                    "sqrt" => [x.sqrt(), 0.5 / x.sqrt(), -0.25 / (x * x.sqrt())],
                    "sin" => [x.sin(), x.cos(), -x.sin()],
                    "cos" => [x.cos(), -x.sin(), -x.cos()],
                    "tan" => [x.tan(), secant, 2.0 * secant * x.tan()],
                    "asin" => [x.asin(), rest.powf(-0.5), x * rest.powf(-1.5)],
                    "acos" => [x.acos(), -rest.powf(-0.5), -x * rest.powf(-1.5)],
                    "atan" => [x.atan(), (1.0 + x * x).recip(), -2.0 * x * (1.0 + x * x).powi(-2)],
                    _ => panic!("there is no function {name}"),
                };
                [value, slope * a[1], slope * a[2] + bend * a[1] * a[1]]
            }
        }
    }

    /// Its measures with their weights, and a constant, if it is their sum.
    pub(super) fn as_sum(&self) -> Option<(Vec<(f64, Measure)>, f64)> {
        let (name, operands) = match self {
            Term::Number(number) => return Some((Vec::new(), *number)),
            Term::Measure(Measure::Formula(_)) => return None,
            Term::Measure(Measure::Sum(terms)) => return Some((terms.clone(), 0.0)),
            Term::Measure(measure) => return Some((vec![(1.0, measure.clone())], 0.0)),
            Term::Apply(name, operands) => (name.as_str(), operands),
        };
        let sums: Vec<_> = operands.iter().map(Term::as_sum).collect::<Option<_>>()?;
        let scaled = |at: usize, by: f64| {
            Vec::from_iter(sums[at].0.iter().map(|it| (it.0 * by, it.1.clone())))
        };
        let are_fixed: Vec<_> = sums.iter().map(|sum| sum.0.is_empty()).collect();
        let terms = match (name, &are_fixed[..]) {
            _ if !are_fixed.contains(&false) => Vec::new(),
            ("+", _) => [scaled(0, 1.0), scaled(1, 1.0)].concat(),
            ("-", _) => [scaled(0, 1.0), scaled(1, -1.0)].concat(),
            ("*", [true, _]) => scaled(1, sums[0].1),
            ("*", [_, true]) => scaled(0, sums[1].1),
            ("/", [_, true]) => scaled(0, sums[1].1.recip()),
            _ => return None,
        };
        Some((terms, self.jet(&|_| [0.0; 3])[0]))
    }
}

fn quotient(a: Jet, b: Jet) -> Jet {
    let value = a[0] / b[0];
    let rate = (a[1] - value * b[1]) / b[0];
    [value, rate, (a[2] - 2.0 * rate * b[1] - value * b[2]) / b[0]]
}
