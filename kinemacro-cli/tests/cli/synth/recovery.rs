//! Definitions with wrong dimensions, and the paths that the right ones trace. The paths come from
//! intersecting circles, with no use of the compiler. The benchmark shares this file.

use fastrand::Rng;

pub type Xy = [f64; 2];

/// The point `a` from `p` and `b` from `q`, on the left (1) or the right (−1) of the line between.
pub fn meet(p: Xy, a: f64, q: Xy, b: f64, side: f64) -> Xy {
    let span = distance(p, q);
    let turn = ((span * span + a * a - b * b) / (2.0 * span * a)).acos();
    step(p, a, direction(p, q) + side * turn)
}

pub fn step(from: Xy, length: f64, angle: f64) -> Xy {
    [from[0] + length * angle.cos(), from[1] + length * angle.sin()]
}

pub fn direction(from: Xy, to: Xy) -> f64 {
    (to[1] - from[1]).atan2(to[0] - from[0])
}

pub fn distance(from: Xy, to: Xy) -> f64 {
    (to[1] - from[1]).hypot(to[0] - from[0])
}

/// A mechanism whose dimensions are to be found again.
pub struct Case {
    pub name: &'static str,
    /// The name, the true value and the unit of each parameter.
    pub params: &'static [(&'static str, f64, &'static str)],
    pub statements: &'static str,
    /// By this part, up or down, every dimension is wrong.
    pub error: f64,
    /// That of the path, as a heading has it.
    pub unit: &'static str,
    /// The traced point, from the parameters in their own units and the crank's angle.
    pub trace: fn(&[f64], f64) -> Xy,
}

pub const CRANK_ROCKER: Case = Case {
    name: "crank_rocker",
    params: &[
        ("d", 100.0, " mm"),
        ("a", 40.0, " mm"),
        ("b", 120.0, " mm"),
        ("c", 80.0, " mm"),
        ("r", 50.0, " mm"),
        ("beta", 30.0, " deg"),
    ],
    statements: "\
ground { A: (0, 0), D: (d, 0) }
link crank   { A, B: a }
link coupler { B, C: b, P: polar(r, beta) }
link rocker  { D, C: c }
input theta = angle(crank);
assemble { theta: 40 deg, C: (140 mm, 70 mm) }
",
    error: 0.2,
    unit: " [mm]",
    trace: |it, theta| {
        let b = step([0.0; 2], it[1], theta);
        let c = meet(b, it[2], [it[0], 0.0], it[3], 1.0);
        step(b, it[4], direction(b, c) + it[5].to_radians())
    },
};

pub const JANSEN: Case = Case {
    name: "jansen",
    params: &[
        ("zx", 38.0, ""),
        ("zy", 7.8, ""),
        ("om", 15.0, ""),
        ("mu", 50.0, ""),
        ("ml", 61.9, ""),
        ("zu", 41.5, ""),
        ("zw", 40.1, ""),
        ("uw", 55.8, ""),
        ("zl", 39.3, ""),
        ("wk", 39.4, ""),
        ("lk", 36.7, ""),
        ("lt", 49.0, ""),
        ("kt", 65.7, ""),
    ],
    statements: "\
ground { O: (0, 0), Z: (-zx, -zy) }
link crank { O, M: om }
link j     { M, U: mu }
link k     { M, L: ml }
link hip   { Z, U: zu, W: left(Z, U, zw, uw) }
link c     { Z, L: zl }
link f     { W, K: wk }
link foot  { L, K: lk, T: left(L, K, lt, kt) }
input theta = angle(crank);
output toe_x = x(T);
output toe_y = y(T);
assemble { theta: 0 deg, U: (-24, 31), L: (-27, -45), K: (-59, -28) }
",
    error: 0.05,
    unit: "",
    trace: |it, theta| {
        let (z, m) = ([-it[0], -it[1]], step([0.0; 2], it[2], theta));
        let (u, l) = (meet(z, it[5], m, it[3], 1.0), meet(z, it[8], m, it[4], -1.0));
        let k = meet(meet(z, it[6], u, it[7], 1.0), it[9], l, it[10], -1.0);
        meet(l, it[11], k, it[12], 1.0)
    },
};

impl Case {
    pub fn truth(&self) -> Vec<f64> {
        self.params.iter().map(|param| param.1).collect()
    }

    pub fn definition(&self, values: &[f64]) -> String {
        let params = self.params.iter().zip(values);
        let params =
            params.map(|((name, _, unit), value)| format!("param {name} = {value}{unit};\n"));
        params.collect::<String>() + self.statements
    }

    /// The definition with every dimension wrong. `seed` says which are too large.
    pub fn spoilt(&self, seed: u64) -> String {
        let mut random = Rng::with_seed(seed);
        let spoil =
            |value: f64| value * (1.0 + if random.bool() { self.error } else { -self.error });
        self.definition(&self.truth().into_iter().map(spoil).collect::<Vec<_>>())
    }

    /// The true path at every 10°.
    pub fn target(&self) -> String {
        let rows = (0..360).step_by(10).map(|degrees| {
            let [x, y] = (self.trace)(&self.truth(), f64::from(degrees).to_radians());
            format!("{degrees},{x},{y}\n")
        });
        format!("theta [deg],x{0},y{0}\n", self.unit) + &rows.collect::<String>()
    }

    /// The worst distance of a fitted definition's path from the true one at every degree, as a
    /// part of the path's width.
    pub fn misfit(&self, fitted: &str) -> f64 {
        let values: Vec<f64> = self.params.iter().map(|it| default(fitted, it.0)).collect();
        let angles = (0..360).map(|degrees| f64::from(degrees).to_radians());
        let wanted: Vec<Xy> = angles.clone().map(|at| (self.trace)(&self.truth(), at)).collect();
        let width = wanted.iter().map(|&it| distance(it, wanted[0])).fold(0.0, f64::max);
        let misses =
            angles.zip(wanted).map(|(at, wanted)| distance((self.trace)(&values, at), wanted));
        misses.map(f64::abs).max_by(f64::total_cmp).expect("some angles") / width
    }
}

/// The number in the default of a parameter.
pub fn default(definition: &str, name: &str) -> f64 {
    let (_, rest) = definition.split_once(&format!("param {name} = ")).expect("the parameter");
    let number = rest.split([' ', ';', '°']).next().unwrap_or_default();
    number.parse().expect("a number")
}
