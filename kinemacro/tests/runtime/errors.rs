//! What errors say.

use kinemacro::__private as rt;

#[test]
fn messages_name_the_cause_and_the_mend() {
    let texts = [
        (
            rt::unreachable("C", "`coupler` and `rocker`"),
            "joint `C` (of `coupler` and `rocker`) cannot close: the pose is out of reach; keep \
             the inputs within the mechanism's range",
        ),
        (
            rt::singular("C", ""),
            "joint `C` is at a dead centre or another singular pose, where the inputs do not \
             determine its motion; move the inputs off this pose",
        ),
        (
            rt::no_convergence("C", "`plate`"),
            "the iteration for joint `C` (of `plate`) did not converge: the pose is out of reach \
             or nearly singular; move the inputs towards the assembled pose",
        ),
        (
            rt::not_finite("C"),
            "an argument for `C` is NaN, infinite or too large for the float type; pass a finite \
             value of ordinary size",
        ),
        (
            rt::invalid_param("C", "it must be positive"),
            "invalid value of `C`: it must be positive",
        ),
        (
            rt::indeterminate("C"),
            "the reaction at `C` is statically indeterminate; remove the redundant link or joint, \
             or ask for the efforts alone",
        ),
    ];
    for (error, text) in texts {
        assert_eq!(error.to_string(), text);
        assert_eq!(error.joint(), "C");
    }
}

#[test]
fn several_parameters_are_quoted_one_by_one() {
    let error = rt::invalid_param("thigh, shin", "the triangle must close");
    assert_eq!(error.to_string(), "invalid value of `thigh`, `shin`: the triangle must close");
}

#[test]
fn the_first_failed_check_is_the_fault() {
    let errors = ["a", "b", "c"].map(rt::not_finite);
    assert_eq!(rt::first_fault([false; 3], &errors), errors[0]);
    assert_eq!(rt::first_fault([true, false, false], &errors), errors[1]);
    assert_eq!(rt::first_fault([true, true, false], &errors), errors[2]);
}
