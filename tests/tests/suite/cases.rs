//! Every sample of every case, through each way of solving it.

use crate::check_each;
use crate::evaluated::Evaluated;
use crate::generated::Subject;
use kinemacro::__private::on_each_copy;
use kinemacro_tests::{Case, Order, Precision, close, numbers};

/// Runs `check` on each case in both precisions and all three orders.
fn each_function(check: impl Fn(&Case, &Subject, Precision, Order) -> Result<(), String>) {
    check_each(Case::all(), |case| {
        let subject = Subject::named(&case.name);
        for precision in Precision::ALL {
            for order in Order::ALL {
                check(&case, &subject, precision, order)
                    .map_err(|what| format!("{}, {order:?}, {precision:?}: {what}", case.name))?;
            }
        }
        Ok(())
    });
}

#[test]
fn scalar() {
    each_function(|case, subject, precision, order| {
        case.samples.iter().try_for_each(|sample| {
            let motion = subject
                .solve(precision, order, &sample.drive)
                .map_err(|error| error.to_string())?;
            case.check(sample, &motion, order, precision)?;
            case.definition.check_closure(&motion, precision.tolerance())
        })
    });
}

#[test]
fn batch() {
    each_function(|case, subject, precision, order| {
        // Long enough to fill several vectors and leave some over.
        let samples = case.samples.iter().cycle().take(37);
        let drives: Vec<_> = samples.clone().map(|sample| sample.drive.clone()).collect();
        let mut runs = Vec::new();
        on_each_copy(&mut |copy| runs.push((copy, subject.batch(precision, order, &drives))));
        for (copy, (motions, outcome)) in runs {
            outcome.map_err(|error| format!("{copy}: {error}"))?;
            for (sample, motion) in samples.clone().zip(&motions) {
                case.check(sample, motion, order, precision)
                    .and_then(|()| case.definition.check_closure(motion, precision.tolerance()))
                    .map_err(|what| format!("{copy}: {what}"))?;
            }
        }
        Ok(())
    });
}

#[test]
fn jacobians() {
    each_function(|case, subject, precision, order| {
        case.samples.iter().try_for_each(|sample| {
            let jacobian = subject
                .jacobian(precision, order, &sample.drive)
                .map_err(|error| error.to_string())?;
            close(&jacobian, &numbers(&sample.json["expect"]["jacobian"]), precision.tolerance())
        })
    });
}

#[test]
fn evaluator() {
    check_each(Case::all(), |case| {
        Evaluated::with(&case.text, &case.definition, |evaluated| {
            for sample in &case.samples {
                for order in Order::ALL {
                    case.check(
                        sample,
                        &evaluated.solve(order, &sample.drive)?,
                        order,
                        Precision::F64,
                    )?;
                }
            }
            Ok(())
        })
        .map_err(|what| format!("{}: {what}", case.name))
    });
}
