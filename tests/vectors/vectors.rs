//! Batches against the cases, in loops that the compiler has vectorised, on each copy of those loops
//! that the processor can run. `scripts/check-neon` runs this on 64-bit Arm.

#[path = "../../kinemacro/tests/runtime/batch.rs"]
mod runtime_batch;
#[path = "../../kinemacro/tests/runtime/dispatch.rs"]
mod runtime_dispatch;

use kinemacro::__private::on_each_copy;
use kinemacro::order::Acceleration;
use kinemacro::{BatchError, Point, Real};
use serde_json::Value;

/// More than one chunk, and no multiple of a vector's length.
const SAMPLES: usize = 301;

/// The sample whose inputs are spoilt. It lies inside a vector of any length.
const SPOILT: usize = 69;

/// A point's position, velocity and acceleration.
type Motion<T> = [[T; 2]; 3];

fn motion<T: Real>(point: &Point<T, Acceleration>) -> Motion<T> {
    let (p, v, a) = (point.position(), point.velocity(), point.acceleration());
    [[p.x, p.y], [v.x, v.y], [a.x, a.y]]
}

/// `solve` takes all of `q`, `qd` and `qdd`, and gives the motion of `point`.
fn check<T: Real + Into<f64>, const N: usize>(
    json: &str,
    inputs: [&str; N],
    point: &str,
    tolerance: f64,
    solve: impl Fn(&[Vec<[T; N]>; 3], &mut [Motion<T>]) -> Result<(), BatchError>,
) {
    let samples: Vec<Value> = serde_json::from_str(json).unwrap();
    let samples: Vec<&Value> = samples.iter().cycle().take(SAMPLES).collect();
    let number = |value: &Value| value.as_f64().unwrap();
    let mut given = ["at", "speed", "accel"].map(|key| {
        let row = |sample: &&Value| inputs.map(|it| T::from_subset(&number(&sample[key][it])));
        samples.iter().map(row).collect::<Vec<_>>()
    });
    given[0][SPOILT][0] = T::from_subset(&f64::NAN);

    on_each_copy(&mut |copy| {
        let mut out = vec![Motion::default(); SAMPLES];
        let outcome = solve(&given, &mut out);
        assert!(
            matches!(outcome, Err(BatchError::Failed { count: 1, first: SPOILT, .. })),
            "{copy}: {outcome:?}"
        );
        for (i, (sample, found)) in samples.iter().zip(out).enumerate() {
            let points = sample["expect"]["points"].as_object().unwrap();
            for (order, found) in ["position", "velocity", "acceleration"].into_iter().zip(found) {
                let all = points.values().flat_map(|point| point[order].as_array().unwrap());
                let allowed = tolerance * all.map(|x| number(x).abs()).fold(0.0, f64::max);
                for (axis, found) in found.map(Into::<f64>::into).into_iter().enumerate() {
                    let expected = number(&points[point][order][axis]);
                    assert!(
                        if i == SPOILT {
                            found.is_nan()
                        } else {
                            (found - expected).abs() <= allowed
                        },
                        "{copy}, sample {i}: the {order} has {found} for {expected}"
                    );
                }
            }
        }
    });
}

/// A test for each case, with its inputs and a point that depends on all of the solution.
macro_rules! cases {
    ($($name:ident: $mech:literal $json:literal $inputs:tt $point:ident;)*) => {$(
        kinemacro::mechanism!(mod $name = $mech);

        #[test]
        fn $name() {
            cases!(@check f64, 1e-10, $name $json $inputs $point);
            cases!(@check f32, 1e-4, $name $json $inputs $point);
        }
    )*};
    (@check $real:ty, $tolerance:literal, $name:ident $json:literal $inputs:tt $point:ident) => {
        check::<$real, _>(include_str!($json), $inputs, stringify!($point), $tolerance, |given, out| {
            let [q, qd, qdd] = given.each_ref().map(|rows| cases!(@slice rows $inputs));
            $name::batch::acceleration(q, qd, qdd, out, |state| motion(&state.$point))
        })
    };
    (@slice $rows:ident [$input:literal]) => { $rows.as_flattened() };
    (@slice $rows:ident $inputs:tt) => { $rows.as_slice() };
}

cases! {
    jansen: "../cases/dyads/jansen.mech" "../cases/dyads/jansen.json" ["theta"] T;
    shaper: "../cases/textbook/shaper.mech" "../cases/textbook/shaper.json" ["theta"] S;
    leg: "../cases/control/five_bar_leg.mech" "../cases/control/five_bar_leg.json" ["rear", "front"] C;
    change_point: "../cases/hard/parallelogram.mech" "../cases/hard/parallelogram.json" ["theta"] C;
    geared: "../cases/hard/geared_five_bar.mech" "../cases/hard/geared_five_bar.json" ["theta"] P;
    triad: "../cases/hard/stephenson_triad.mech" "../cases/hard/stephenson_triad.json" ["theta"] D;
}
