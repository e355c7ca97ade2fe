//! A program for `scripts/check-roots`, which reads its assembly and runs it in an emulator.

#![no_std]
#![no_main]

use core::hint::black_box;
use kinemacro::analysis::length;
use kinemacro::nalgebra::Vector2;
use kinemacro::{Error, Real, mechanism};

mechanism!(mod leg = "../../tests/cases/control/five_bar_leg.mech");
mechanism!(mod four_bar = "../../tests/cases/dyads/crank_rocker.mech");

/// Whether the roots are right. What the results do not depend on is kept for the assembly.
fn is_right<T: Real>(root_of_two: T, tolerance: f64) -> Result<bool, Error> {
    let number = |x: f64| black_box(T::from_subset(&x));
    let (q, rates) = ([-2.5, -0.6].map(number), [1.0, 2.0].map(number));
    let state = black_box(leg::Params::default()).build()?.acceleration(q, rates, rates)?;
    black_box((state.efforts(&Default::default())?, state.reactions(&Default::default())?));
    black_box(leg::ik::position([state.leg_length.value(), state.leg_angle.value()])?);

    let state = four_bar::velocity(number(0.7), number(1.0))?;
    black_box((state.centres()?, state.rubbing(), state.coupler.slowest_point(&state.B, &state.C)));
    if cfg!(feature = "norm") {
        black_box(state.C.velocity().norm());
    }
    // The loop closes: the coupler and the rocker have the lengths of the definition.
    let closes = [(state.B, 0.12), (state.D, 0.08)].iter().all(|(pin, expected)| {
        (state.C.relative_to(pin).distance() - number(*expected)).abs()
            < number(tolerance * expected)
    });
    Ok(closes && length(Vector2::new(number(1.0), number(1.0))) == root_of_two)
}

/// The exit status.
// SAFETY: nothing else has this name.
#[unsafe(no_mangle)]
extern "C" fn status() -> u32 {
    let single = is_right(core::f32::consts::SQRT_2, 1e-4) == Ok(true);
    let double =
        !cfg!(feature = "double") || is_right(core::f64::consts::SQRT_2, 1e-10) == Ok(true);
    u32::from(!(single && double))
}

// The entry points, which end with Linux's `exit`.
#[cfg(target_arch = "arm")]
core::arch::global_asm!(
    ".global _start",
    ".thumb_func",
    "_start: bl status",
    "movs r7, #1",
    "svc 0"
);
#[cfg(any(target_arch = "riscv32", target_arch = "riscv64"))]
core::arch::global_asm!(".global _start", "_start: call status", "li a7, 93", "ecall");

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {}
}
