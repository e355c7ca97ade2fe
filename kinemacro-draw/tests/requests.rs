//! A request that the command could not make gives an error or a drawing, and never a panic.

use kinemacro_draw::{Diagram, Error, Figures, Request};
use kinemacro_engine::dynamics::Run;

const GEARED: &str = include_str!("../../tests/cases/hard/geared_five_bar.mech");

fn draw(change: impl Fn(&mut Request)) -> Result<String, Error> {
    let (mechanism, mut request) = (GEARED.parse()?, Request::default());
    request.steps = Some(2);
    change(&mut request);
    let figures = Figures::new("geared", &mechanism, &request)?;
    Ok(figures.svg(Diagram::Plots)? + &figures.report())
}

#[test]
fn wrong_lists_names_and_numbers_are_refused() {
    let changes: [fn(&mut Request); 10] = [
        |it| it.run = Some(Run::new(&[0.0], 1.0, 2)),
        |it| it.at = vec![None; 2],
        |it| it.speeds = vec![1.0; 2],
        |it| it.accelerations = vec![1.0; 2],
        |it| it.over = vec![None; 2],
        |it| it.over = vec![Some([0.0, f64::INFINITY])],
        |it| it.speeds = vec![f64::NAN],
        |it| it.steps = Some(0),
        |it| it.against = Some("nothing".into()),
        |it| it.centrodes = Some(["ground".into(), String::new()]),
    ];
    for change in changes {
        assert!(matches!(draw(change), Err(Error::Request(_))));
    }
    assert!(matches!(draw(|it| it.over = vec![Some([1.0; 2])]), Err(Error::EmptyRange { .. })));
    assert!(matches!(draw(|it| it.steps = Some(u32::MAX)), Err(Error::TooManyPoses { .. })));
}

#[test]
fn extreme_numbers_do_not_panic() {
    for size in [f64::MIN_POSITIVE, 1e17, f64::MAX] {
        let _ = draw(|it| it.at = vec![Some(size)]);
        let _ = draw(|it| (it.over, it.steps) = (vec![Some([-size, size])], None));
        assert!(draw(|it| (it.speeds, it.accelerations) = (vec![size], vec![-size])).is_ok());
    }
}
