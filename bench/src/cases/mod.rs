//! The mechanisms, each with its rivals. All sides take the same samples, report failure, and give
//! the same numbers.

/// Enters the generated code and the rivals of a mechanism, for position only and for all orders.
macro_rules! enter {
    (
        $suite:ident, $module:ident, $samples:expr,
        read: |$state:ident| $position:expr, $motion:expr;
        $(model: $model:expr;)?
        newton: $newton:ident from $start:expr;
        $(hand: $hand:ty; textbook: $textbook:expr;)?
    ) => {
        enter!(@order $suite, $module, $samples, Position, position, position_near, position, false, |q, _qd, _qdd| (q),
            |$state| $position, [$($model)?], $newton, $start, $($hand, $textbook)?);
        enter!(@order $suite, $module, $samples, All, acceleration, acceleration_near, motion, true, |q, qd, qdd| (q, qd, qdd),
            |$state| $motion, [$($model)?], $newton, $start, $($hand, $textbook)?);
    };
    (
        @order $suite:ident, $module:ident, $samples:expr, $orders:ident, $function:ident, $near:ident, $take:ident,
        $rates:literal, |$q:ident, $qd:ident, $qdd:ident| ($($given:ident),*), |$state:ident| $read:expr,
        [$($model:expr)?], $newton:ident, $start:expr, $($hand:ty, $textbook:expr)?
    ) => {{
        use $crate::suite::{Orders, Solver};
        let mut task = $suite.task(stringify!($module), Orders::$orders, $samples);
        task.each(Solver::Scalar, #[inline(always)] |$q, $qd, $qdd| {
            let $state = &$module::$function::<T>($($given),*).ok()?;
            Some($read)
        });
        task.chain(
            |$q, $qd, $qdd| $module::$function::<T>($($given),*).ok().map(|state| *state.as_ref()),
            #[inline(always)] |$q, $qd, $qdd, last| {
                let $state = &$module::$near::<T>($($given,)* last).ok()?;
                Some((*$state.as_ref(), $read))
            },
        );
        task.all(Solver::Batch, |$q, $qd, $qdd, out| {
            $module::batch::$function($($given,)* out, |$state| $read).is_ok()
        });
        enter!(@model task, $function, |$q, $qd, $qdd| ($($given),*), |$state| $read, $($model)?);
        let mut unknowns = $start.map($crate::plane::n::<T>);
        task.each(Solver::Newton, #[inline(always)] move |q, qd, qdd| {
            Some($newton::<T, $rates>(&mut unknowns, [q, qd, qdd])?.$take())
        });
        $(
            use $crate::rivals::hand::{expert, plain, unpaired, vectorised};
            task.each(Solver::Hand, #[inline(always)] |q, qd, qdd| Some(plain::<T, _, $hand>([q, qd, qdd])?.$take()));
            task.each(Solver::Expert, #[inline(always)] |q, qd, qdd| Some(expert::<T, _, $hand>([q, qd, qdd])?.$take()));
            task.each(Solver::Expert, #[inline(always)] |q, qd, qdd| Some(unpaired(expert::<T, _, $hand>([q, qd, qdd])?.$take())));
            task.all(Solver::ExpertBatch, |q, qd, qdd, out| {
                // Returned or copied whole, a pair of `f32` would halve the lanes.
                vectorised::<T, _, $hand, _, _>([q, qd, qdd], out, #[inline(always)] |result, out| {
                    let numbers = result.$take();
                    for at in 0..numbers.len() {
                        out[at] = numbers[at];
                    }
                })
            });
            task.each(Solver::Textbook, #[inline(always)] |q, qd, qdd| Some($textbook([q, qd, qdd])?.$take()));
        )?
    }};
    (@model $task:ident, $function:ident, |$q:ident, $qd:ident, $qdd:ident| ($($given:ident),*),
        |$state:ident| $read:expr, $model:expr) => {
        let model = std::hint::black_box($model);
        $task.each(Solver::Model, #[inline(always)] move |$q, $qd, $qdd| {
            let $state = &model.$function($($given),*).ok()?;
            Some($read)
        });
    };
    (@model $($without:tt)*) => {};
}

pub mod crank_rocker;
mod engine_midpoint;
mod five_bar_leg;
mod inverses;
mod jansen;
mod shaper;
pub mod stephenson_triad;

use crate::plane::Number;
use crate::suite::Suite;

/// Enters every mechanism, in one precision.
pub fn enter<T: Number>(suite: &mut Suite) {
    crank_rocker::enter::<T>(suite);
    engine_midpoint::enter::<T>(suite);
    shaper::enter::<T>(suite);
    jansen::enter::<T>(suite);
    five_bar_leg::enter::<T>(suite);
    stephenson_triad::enter::<T>(suite);
    inverses::enter::<T>(suite);
}
