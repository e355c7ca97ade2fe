//! Any bytes, as a definition, must end in errors or in code, and a solved pose must be finite.

#![no_main]

mod mutate;

use kinemacro_core::expr::Order;
use kinemacro_core::model::Model;
use kinemacro_core::solution::Evaluator;
use kinemacro_core::{compile, emit, syntax};

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    match std::str::from_utf8(&data[..size]).map(|text| mutate::rework(text, seed)) {
        Ok(text) if !seed.is_multiple_of(4) && text.len() <= max_size => {
            data[..text.len()].copy_from_slice(text.as_bytes());
            text.len()
        }
        _ => libfuzzer_sys::fuzzer_mutate(data, size, max_size),
    }
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = syntax::decode(bytes);
    let explain = |errors: Vec<kinemacro_core::syntax::diagnostic::Diagnostic>| {
        assert!(!errors.is_empty());
        for error in errors {
            assert!(!error.help.is_empty() && !error.span.excerpt("file", &text).is_empty());
        }
    };
    let Ok(model) = Model::from_text(&text).map_err(explain) else {
        return;
    };
    let Ok(compiled) = compile(&model).map_err(explain) else {
        return;
    };
    let rust = emit::rust::module_body(&compiled, &quote::quote!(kinemacro));
    assert!(!rust.to_string().contains(":: core :: compile_error !"));
    emit::c::header(&compiled, "fuzzed", emit::c::Precision::Float);

    for solution in compiled.inverses.iter().chain([&compiled.forward]) {
        let mut evaluator = solution.with_instance(0, |it| Evaluator::new(it, [&[]; 3]));
        let assembled = &solution.assembled.inputs;
        for factor in [1.0, 1.1, -3.0] {
            let q: Vec<f64> = assembled.iter().map(|value| value * factor).collect();
            if let Ok(motion) = evaluator.solve(Order::Acceleration, &q, &q, &q) {
                assert!(
                    motion.numbers(Order::Acceleration).iter().all(|number| number.is_finite())
                );
            }
        }
    }
});
