//! Synthesis, tolerances and tables as a library. Expected values are those of a slider-crank in
//! closed form: s = r cos θ + √(l² − r² sin² θ).

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::thread;

use kinemacro_engine::synth::{Design, Fit, Function, Hooks, Linkage, Motion, QuickReturn};
use kinemacro_engine::table::Table;
use kinemacro_engine::tolerance::Study;
use kinemacro_engine::{Error, Mechanism};

const SLIDER_CRANK: &str = "
    param r = 50 mm;
    param l = 150 mm;
    ground { A: (0, 0) }
    link crank  { A, B: r }
    link rod    { B, C: l }
    link slider { C }
    slide guide: slider on ground along A at 0 deg;
    input theta = angle(crank);
    output s = travel(guide);
    assemble { theta: 0 deg, C: (200 mm, 0) }";

fn travel(r: f64, l: f64, theta: f64) -> f64 {
    r * theta.cos() + (l * l - (r * theta.sin()).powi(2)).sqrt()
}

/// The travels with a crank of 40 mm and a rod of 130 mm, each off by `noise` one way or the other.
fn measured(noise: f64) -> Table {
    let row = |at: i32| {
        let theta = 0.5 * f64::from(at);
        format!("{theta},{}\n", travel(0.04, 0.13, theta) + noise * (-1f64).powi(at))
    };
    let text = "theta [rad],s [m]\n".to_owned() + &String::from_iter((0..12).map(row));
    Table::read("measured.csv", text.as_bytes()).unwrap()
}

fn assert_params(design: &Design, wanted: &[f64]) {
    let mechanism: Mechanism = design.text().parse().unwrap();
    assert_eq!(mechanism.params().count(), wanted.len());
    for ((name, value), wanted) in mechanism.params().zip(wanted) {
        assert!((value - wanted).abs() < 1e-9, "{name} is {value}, not {wanted}");
    }
}

#[test]
fn a_function_generator_has_the_lengths_that_made_its_pairs() {
    let pairs = [0.5, 1.0, 2.0].map(|theta| [theta, travel(0.04, 0.13, theta)]);
    let tabled = Function::from_table(&measured(0.0), None, None, None).unwrap();
    for function in [Function::new(Linkage::SliderCrank, &pairs), tabled] {
        assert_params(&function.design().unwrap(), &[0.04, 0.13, 0.0]);
    }
}

#[test]
fn a_fit_finds_the_lengths_that_made_its_target() {
    assert_params(&Fit::new(SLIDER_CRANK, measured(0.0)).design().unwrap(), &[0.04, 0.13]);
}

#[test]
fn hooks_see_every_start_and_do_not_change_the_result() {
    struct Threads(AtomicU32);
    impl Hooks for Threads {
        fn search(&self, _: u32, try_start: &(dyn Fn() -> bool + Sync)) {
            let work = || {
                while try_start() {
                    self.0.fetch_add(1, Relaxed);
                }
            };
            thread::scope(|scope| (0..3).for_each(|_| _ = scope.spawn(work)));
        }
    }
    let (mut fit, threads) = (Fit::new(SLIDER_CRANK, measured(1e-4)), Threads(0.into()));
    fit.restarts = 5;
    assert_eq!(fit.design_with(&threads).unwrap(), fit.design().unwrap());
    assert_eq!(threads.0.into_inner(), 6);
}

#[test]
fn advice_names_settings_as_the_caller_spells_them() {
    let mut fit = Fit::new(SLIDER_CRANK, measured(1e-4));
    (fit.restarts, fit.max_error) = (0, vec![("s".into(), 1e-6)]);
    let error = fit.design().unwrap_err();
    assert!(error.help().starts_with("accept it with `max_error`,"), "{error}");
    let Error::NoFit { help, .. } = error else { panic!("{error}") };
    assert!(help.worded(str::to_uppercase).starts_with("accept it with `MAX_ERROR`,"));
}

#[test]
fn a_senseless_setting_is_refused_by_name() {
    let pairs = [[0.5, 1.2], [1.0, 1.5], [1.5, 1.8]];
    let function = |change: fn(&mut Function)| {
        let mut problem = Function::new(Linkage::FourBar, &pairs);
        change(&mut problem);
        problem.design()
    };
    let mut motion = Motion::new(&[[0.0; 3], [0.1, f64::INFINITY, 1.0]]);
    motion.moving = vec![[0.0; 2], [0.1, 0.0]];
    let mut fit = Fit::new(SLIDER_CRANK, measured(0.0));
    fit.bounds.push(("r".into(), [f64::NAN, 1.0]));
    for (outcome, wanted) in [
        (function(|it| it.pairs[1][0] = f64::NAN), "pairs"),
        (function(|it| it.chebyshev = Some(0)), "chebyshev"),
        (function(|it| it.ground = Some(-1.0)), "ground"),
        (function(|it| it.length_unit = Some("kg".into())), "length_unit"),
        (function(|it| it.linkage = Linkage::SlottedLever), "linkage"),
        (QuickReturn::new(0.5).design(), "ratio"),
        (motion.design(), "poses"),
        (fit.design(), "bounds"),
    ] {
        let is_named = matches!(outcome, Err(Error::Setting { name, .. }) if name == wanted);
        assert!(is_named, "{wanted}: {outcome:?}");
    }
}

#[test]
fn bands_follow_from_the_derivatives_of_the_closed_form() {
    let mut study = Study::new(&SLIDER_CRANK.parse().unwrap(), &[]).unwrap();
    study.set_tolerance("r", 1e-4).unwrap();
    study.set_tolerance("l", 2e-4).unwrap();
    let cycle = study.cycle(&[0.0], &[], Some(12)).unwrap();
    assert_eq!(cycle.len(), 13);
    for sample in cycle {
        let (r, l, (sin, cos)) = (0.05, 0.15, sample.q[0].sin_cos());
        let root = f64::sqrt(l * l - r * r * sin * sin);
        let [by_r, by_l] = [1e-4 * (cos - r * sin * sin / root), 2e-4 * l / root];
        let spread = &sample.spreads.unwrap()[0];
        assert!((spread.worst_case - by_r.abs() - by_l.abs()).abs() < 1e-15);
        assert!((spread.rss - by_r.hypot(by_l)).abs() < 1e-15);
        assert!((spread.sensitivities[2] + r * sin * (1.0 + r * cos / root)).abs() < 1e-12);
    }
    assert!(study.sample(&[]).spreads.is_err());
    assert!(study.cycle(&[0.0], &[], Some(u32::MAX)).is_err());
}
